"""Gridding Hammer tiles: each output tile reads its own pixels, file by file.

A box of longitude and latitude is a slanted strip of the Hammer plane. Full-width chunks of the rectangle around it
would open tiles that it does not touch, and grow with the number of tiles.
"""

from dataclasses import dataclass

import numpy as np
from dask.task_spec import Task

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, Number
from fy_satpy.core.lazy import DaskArray
from fy_satpy.core.sources import Source
from fy_satpy.gridding.locators import Locator
from fy_satpy.gridding.regular import RegularPlan, source_index
from fy_satpy.gridding.target import Target
from fy_satpy.gridding.tiling import Place, Sampling, as_planes
from fy_satpy.navigation import hammer


@dataclass
class _Picker:
    """Makes tiles from a source whose first pixel is `origin` of the locator's area."""

    source: Source
    origin: tuple[int, int]
    locator: Locator
    target: Target
    samples: int
    fill: Number

    def _pick(self, rows: Array, cols: Array) -> Array:
        source, (top, left) = self.source, self.origin
        side = max(round(hammer.TILE_METRES / self.locator.grid.metres), 1)
        inside = (rows >= top) & (rows < top + source.shape[0]) & (cols >= left) & (cols < left + source.shape[1])
        files = np.where(inside, rows // side * (self.locator.grid.shape[1] // side + 1) + cols // side, -1)
        values = np.full((*source.leading, *rows.shape), self.fill, source.dtype)
        for file in np.flatnonzero(np.bincount(files[inside].astype(np.intp))):
            here = files == file
            down, across = rows[here].astype(np.int32) - top, cols[here].astype(np.int32) - left
            window = source.read(np.arange(down.min(), down.max() + 1), np.arange(across.min(), across.max() + 1))
            values[..., here] = window[..., down - down.min(), across - across.min()]
        return values

    def __call__(self, rows: slice, cols: slice) -> Array:
        planes = as_planes(self._pick(*source_index(self.locator, self.target, rows, cols, self.samples)), self.fill)
        if self.samples == 1:
            return planes
        cells = planes.reshape(len(planes), rows.stop - rows.start, self.samples, -1, self.samples)
        with np.errstate(invalid="ignore"):
            means = np.nansum(cells, axis=(2, 4), dtype=np.float64) / (~np.isnan(cells)).sum(axis=(2, 4))
        return np.asarray(means, np.float32)


class TiledPlan(RegularPlan):
    def _tasks(self, image: DaskArray, sampling: Sampling) -> tuple[dict[Place, Task], list[DaskArray]]:
        source = lazy.source_of(image)
        if source is None or sampling.prevailing is not None:
            return super()._tasks(image, sampling)
        origin, samples = (self.rows.start, self.cols.start), 1 if sampling.nearest else self.samples
        picker = _Picker(source, origin, self.locator, self.target, samples, sampling.fill)
        return {(row, col): Task(None, picker, self.tile_rows[row], self.tile_cols[col]) for row, col in self.needs}, []
