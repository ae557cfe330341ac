"""Quicklooks and animations of passes."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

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


def _loaded(item: Pass, product: str, destripe: bool) -> Scene:
    scene = item.open()
    if not products.load(scene, [product], destriped=destripe):
        raise products.unknown([product], set(products.on_offer(scene)))
    return scene


def _grid(areas: Sequence[Any], bounds: Sequence[float] | None, res: float | None) -> Any:
    if res is None:
        box = target.check_bounds(bounds) if bounds else coverage.extent_of(areas)
        finest = min(map(coverage.resolution_of, areas)) / METRES_PER_DEGREE
        res = finest * math.ceil(max(box.east - box.west, box.north - box.south) / _LONGEST_SIDE / finest)
    return coverage.grid_for(areas, bounds, res, None, target.MAX_CELLS)


def quicklook(item: Pass, product: str, bounds: Sequence[float] | None, destripe: bool) -> Array:
    scene = _loaded(item, product, destripe)
    data = image_of(regrid(scene, area=_grid(areas_of(scene), bounds, None)), product)
    return figure.Artist().draw(data)


def frames(passes: Sequence[Pass], product: str, bounds: Sequence[float] | None, res: float | None) -> Iterator[Array]:
    """Yield the figure of each pass that touches the grid: all on one grid, and with the stretch of the first."""
    areas = [areas_of(_loaded(item, product, False))[0] for item in passes]
    grid = _grid(areas, bounds, res)
    shown = [item for item, area in zip(passes, areas, strict=True) if touches([area], grid)]
    if not shown:
        raise outside(areas)
    artist = figure.Artist()
    for item in shown:
        data = image_of(regrid(_loaded(item, product, False), area=grid), product)
        yield artist.draw(data)
