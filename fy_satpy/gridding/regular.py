"""Gridding a geostationary or lat/lon image: each cell's source index is computed directly, once for all bands."""

from collections.abc import Sequence
from dataclasses import dataclass

import dask.array as da
import numpy as np
from dask.highlevelgraph import HighLevelGraph
from dask.task_spec import Task, TaskRef
from pyresample.geometry import AreaDefinition

from fy_satpy.core import cache
from fy_satpy.core.arrays import Array, Number, split
from fy_satpy.core.lazy import DaskArray
from fy_satpy.gridding.locators import Locator, locator_for
from fy_satpy.gridding.target import Target
from fy_satpy.gridding.tiling import AVERAGING_RATIO, Place, Plan, Sampling, as_planes, cut, references
from fy_satpy.kernels.machine_code import loop

_TILE_SAMPLES = 1024  # on a side
_MESH = 33
_WINDOW_BYTES = 500
_CELLS_AT_ONCE = 1 << 15


def source_index(locator: Locator, target: Target, rows: slice, cols: slice, samples: int) -> Array:
    """Return where the samples of a tile lie in the source. Frames share the result, so it must not be changed."""
    down, across = ((np.arange(s.start * samples, s.stop * samples) + 0.5) / samples - 0.5 for s in (rows, cols))

    def locate() -> Array:
        index = np.empty((2, len(down), len(across)), np.float32)
        for part in split(len(down), max(_CELLS_AT_ONCE // len(across), 1)):
            index[0, part], index[1, part] = locator.locate(*target.lonlat(down[part], across))
        return index

    key = ("index", locator.token, target.token, rows.start, rows.stop, cols.start, cols.stop, samples)
    return cache.once(key, locate, 8 * len(down) * len(across))


@dataclass
class _Marker:
    """Gives a class to each cell that holds the centre of a pixel of it, in the tile whose first cell is `corner`."""

    value: int
    source: Target
    target: Target
    corner: tuple[int, int]

    def mark(self, image: Array, window: tuple[slice, ...], tile: Array) -> None:
        target, is_marked = self.target, image == self.value
        for line in np.flatnonzero(is_marked.any(axis=1)):
            pixels = np.array([line + window[0].start]), np.flatnonzero(is_marked[line]) + window[1].start
            lon, lat = (angle.ravel() for angle in np.broadcast_arrays(*self.source.lonlat(*pixels)))
            if target.is_lonlat:
                cols, rows = (lon - target.left) % 360 / target.dx, (target.top - lat) / target.dy
            else:
                cols, rows = target.cells(lon, lat) + 0.5
            rows, cols = rows - self.corner[0], cols - self.corner[1]
            inside = (rows >= 0) & (rows < tile.shape[0]) & (cols >= 0) & (cols < tile.shape[1])
            tile[rows[inside].astype(int), cols[inside].astype(int)] = self.value


@dataclass
class _Gatherer:
    """Makes one tile from chunks that begin at the source rows `starts` and the source column `left`."""

    window: tuple[slice, ...]
    starts: list[int]
    left: int
    samples: int
    nearest: bool
    fill: Number
    marker: "_Marker | None"

    def __call__(self, index: Array, chunks: Sequence[Array]) -> Array:
        rows, cols = self.window
        cols_in_chunks = slice(cols.start - self.left, cols.stop - self.left)
        image = as_planes(cut(chunks, self.starts, rows, cols_in_chunks), self.fill)
        tile = np.empty((len(image), index.shape[1] // self.samples, index.shape[2] // self.samples), np.float32)
        loop("gathering.gather")(image, rows.start, cols.start, index, self.samples, self.nearest, tile)
        if self.marker:
            self.marker.mark(image[0], self.window, tile[0])
        return tile


class RegularPlan(Plan[tuple[slice, ...]]):
    def __init__(self, area: AreaDefinition, target: Target) -> None:
        self.locator = locator_for(area)
        super().__init__(target, self.locator.grid.token)
        ratio = target.metres / self.locator.grid.metres
        self.samples = min(round(ratio), _TILE_SAMPLES) if ratio >= AVERAGING_RATIO else 1
        self.tile_rows, self.tile_cols = target.tiles(_TILE_SAMPLES // self.samples)
        key = ("windows", self.locator.token, target.token, target.metres, self.samples)
        self.needs = cache.once(key, self._windows, _WINDOW_BYTES * len(self.tile_rows) * len(self.tile_cols))
        if self.needs:
            self.rows, self.cols = (
                slice(min(part.start for part in parts), max(part.stop for part in parts))
                for parts in zip(*self.needs.values(), strict=True)
            )

    def _windows(self) -> dict[Place, tuple[slice, ...]]:
        places = np.ndindex(len(self.tile_rows), len(self.tile_cols))
        windows = {(row, col): self._window(self.tile_rows[row], self.tile_cols[col]) for row, col in places}
        return {place: window for place, window in windows.items() if window}

    def _window(self, rows: slice, cols: slice) -> tuple[slice, ...] | None:
        """Return the source rows and columns of a tile, from a mesh over it and a margin for what lies between."""
        mesh = [np.linspace(part.start - 0.5, part.stop - 0.5, _MESH) for part in (rows, cols)]
        step = max(rows.stop - rows.start, cols.stop - cols.start) / (_MESH - 1) * self.target.metres
        lon, lat = self.target.lonlat(*mesh)
        located = np.broadcast_arrays(*self.locator.locate(lon, lat, slack=2 * step / 6e6))
        seen = np.isfinite(located[0] + located[1])
        if not seen.any():
            return None
        window = []
        for positions, length in zip(located, self.locator.grid.shape, strict=True):
            steps = [np.abs(np.diff(np.where(seen, positions, np.nan), axis=axis)).ravel() for axis in (0, 1)]
            margin = 2 + np.fmax.reduce(np.concatenate(steps), initial=0) * (0.5 if seen.all() else 1.5)
            if np.isnan(lon).any():  # the tile reaches the edge of its own projection, where steps grow without bound
                margin = length
            low, high = positions[seen].min() - margin, positions[seen].max() + margin
            window.append(slice(int(np.clip(low, 0, length)), int(np.clip(high + 1, 0, length))))
        return tuple(window) if all(part.stop > part.start for part in window) else None

    def _tasks(self, image: DaskArray, sampling: Sampling) -> tuple[dict[Place, Task], list[DaskArray]]:
        nearest, fill, prevailing = sampling
        samples = 1 if nearest else self.samples
        nearest = nearest or samples > 1 or not self.locator.interpolates
        name = f"index-{samples}-{self.token}"
        starts = self.rows.start + np.cumsum([0, *image.chunks[-2]])
        indices, tasks = {}, {}
        for number, ((row, col), window) in enumerate(self.needs.items()):
            key, rows, cols = (name, number), self.tile_rows[row], self.tile_cols[col]
            indices[key] = Task(key, source_index, self.locator, self.target, rows, cols, samples)
            blocks = np.flatnonzero((starts[:-1] < window[0].stop) & (starts[1:] > window[0].start))
            corner = (rows.start, cols.start)
            marker = None if prevailing is None else _Marker(prevailing, self.locator.grid, self.target, corner)
            gatherer = _Gatherer(window, starts[blocks].tolist(), self.cols.start, samples, nearest, fill, marker)
            tasks[row, col] = Task(None, gatherer, TaskRef(key), references(image, blocks))
        holder = da.Array(HighLevelGraph({name: indices}, {name: set()}), name, ((1,) * len(indices),), dtype=object)
        return tasks, [holder, image]
