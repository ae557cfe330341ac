"""Quicklooks and animations of passes."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import xarray as xr
from satpy import Scene

from fy_satpy.arrays import Array
from fy_satpy.batch import products
from fy_satpy.batch.job import image_of
from fy_satpy.batch.passes import Pass
from fy_satpy.gridding import coverage, target
from fy_satpy.gridding.scene import areas_of, outside, regrid, touches
from fy_satpy.navigation.latlon import METRES_PER_DEGREE
from fy_satpy.output import figure

_LONGEST_SIDE = 1200  # cells; a figure shows no more


def _loaded(item: Pass, product: str, destripe: bool = False, cell_metres: float = 0) -> Scene:
    scene = item.open()
    if not products.load(scene, [product], destriped=destripe, cell_metres=cell_metres):
        raise products.unknown([product], set(products.on_offer(scene)))
    return scene


def _grid(areas: Sequence[Any], bounds: Sequence[float] | None, res: float | None) -> Any:
    if res is None:
        box = target.check_bounds(bounds) if bounds else coverage.extent_of(areas)
        finest = min(map(coverage.resolution_of, areas)) / METRES_PER_DEGREE
        res = finest * math.ceil(max(box.east - box.west, box.north - box.south) / _LONGEST_SIDE / finest)
    return coverage.grid_for(areas, bounds, res, None, target.MAX_CELLS)


def _gridded(item: Pass, product: str, grid: Any, destripe: bool = False) -> xr.DataArray:
    return image_of(regrid(_loaded(item, product, destripe, target.cell_metres(grid)), area=grid), product)


def quicklook(item: Pass, product: str, bounds: Sequence[float] | None, destripe: bool) -> Array:
    grid = _grid(areas_of(_loaded(item, product)), bounds, None)
    return figure.Artist().draw(_gridded(item, product, grid, destripe))


def frames(passes: Sequence[Pass], product: str, bounds: Sequence[float] | None, res: float | None) -> Iterator[Array]:
    """Yield the figure of each pass that touches the grid: all on one grid, and with the stretch of the first."""
    areas = [areas_of(_loaded(item, product))[0] for item in passes]
    grid = _grid(areas, bounds, res)
    shown = [item for item, area in zip(passes, areas, strict=True) if touches([area], grid)]
    if not shown:
        raise outside(areas)
    artist = figure.Artist()
    for item in shown:
        yield artist.draw(_gridded(item, product, grid))
