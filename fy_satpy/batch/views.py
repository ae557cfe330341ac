"""Quicklooks and animations of passes."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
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
_FRAMES_FOR_STRETCH = 5  # spread over the series, which may run from night into day


def _loaded(item: Pass, product: str, destripe: bool = False, cell_metres: float = 0) -> tuple[Scene, Any]:
    scene = item.open()
    keys = products.load(scene, [product], destriped=destripe, cell_metres=cell_metres if item.is_uniform else 0)
    if not keys:
        raise products.unknown([product], set(products.on_offer(scene)))
    return scene, keys[product]


def _grid(areas: Sequence[Any], bounds: Sequence[float] | None, res: float | None) -> Any:
    if res is None:
        box = target.check_bounds(bounds) if bounds else coverage.extent_of(areas)
        finest = min(map(coverage.resolution_of, areas)) / METRES_PER_DEGREE
        res = finest * math.ceil(max(box.east - box.west, box.north - box.south) / _LONGEST_SIDE / finest)
    return coverage.grid_for(areas, bounds, res, None, target.MAX_CELLS)


def _gridded(item: Pass, product: str, grid: Any, destripe: bool = False) -> xr.DataArray:
    scene, key = _loaded(item, product, destripe, target.cell_metres(grid))
    return image_of(regrid(scene, area=grid), product, key).compute()


def quicklook(item: Pass, product: str, bounds: Sequence[float] | None, destripe: bool) -> Array:
    data = _gridded(item, product, _grid(areas_of(_loaded(item, product)[0]), bounds, None), destripe)
    return figure.Artist([data]).draw(data)


def frames(passes: Sequence[Pass], product: str, bounds: Sequence[float] | None, res: float | None) -> Iterator[Array]:
    """Yield the figure of each pass that touches the grid: all on one grid, and with one stretch."""
    areas = [areas_of(_loaded(item, product)[0])[0] for item in passes]
    grid = _grid(areas, bounds, res)
    shown = [item for item, area in zip(passes, areas, strict=True) if touches([area], grid)]
    if not shown:
        raise outside(areas)
    picks = np.unique(np.linspace(0, len(shown) - 1, _FRAMES_FOR_STRETCH).round().astype(int)).tolist()
    examples = {number: _gridded(shown[number], product, grid) for number in picks}
    artist = figure.Artist(list(examples.values()))
    for number, item in enumerate(shown):
        yield artist.draw(examples.pop(number) if number in examples else _gridded(item, product, grid))
