"""What gridding a swath and gridding an area share: a dask array of tiles, each fed by its own chunks."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

import dask.array as da
import numpy as np
from dask.base import tokenize
from dask.highlevelgraph import HighLevelGraph
from dask.task_spec import List, Task, TaskRef

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, Number, lengths
from fy_satpy.core.lazy import DaskArray
from fy_satpy.gridding.target import Target

Place = tuple[int, int]
Need = TypeVar("Need")
AVERAGING_RATIO = 1.99  # cells this many times as wide as pixels get their mean


class Sampling(NamedTuple):
    nearest: bool
    fill: Number
    prevailing: int | None = None
    """A class, such as fire, that a cell takes if it holds any pixel of it."""


def as_planes(chunk: Array, fill: Number) -> Array:
    """Return a chunk as float32 (band, row, column). Integers become planes of 16 bits, which float32 holds exactly."""
    return np.ascontiguousarray(_planes(chunk.reshape(-1, *chunk.shape[-2:]), fill), np.float32)


def _planes(chunk: Array, fill: Number) -> Array:
    if chunk.dtype.kind == "f":
        return chunk
    if chunk.dtype.itemsize <= 2:
        return np.where(chunk == fill, np.float32(np.nan), chunk.view(f"u{chunk.dtype.itemsize}"))
    bits = chunk.view(f"u{chunk.dtype.itemsize}").astype(np.uint64)
    planes = [(bits >> np.uint64(shift)) & np.uint64(0xFFFF) for shift in range(0, 8 * chunk.dtype.itemsize, 16)]
    return np.concatenate([np.where(chunk == fill, np.nan, plane.astype(np.float32)) for plane in planes])


def _from_planes(planes: Array | None, shape: tuple[int, ...], dtype: np.dtype, fill: Number) -> Array:
    if planes is None:  # takes no memory, like a chunk of dask's own `full`
        return np.broadcast_to(np.full((), fill, dtype), shape)
    if dtype.kind != "f" and dtype.itemsize <= 2:
        unsigned = f"u{dtype.itemsize}"
        planes = np.where(np.isnan(planes), np.array(fill, dtype).view(unsigned), planes).astype(unsigned).view(dtype)
    elif dtype.kind != "f":
        parts = planes.reshape(-1, *shape)
        bits = sum(np.nan_to_num(part).astype(np.uint64) << np.uint64(16 * n) for n, part in enumerate(parts))
        planes = np.where(np.isnan(parts[0]), fill, np.asarray(bits).astype(f"u{dtype.itemsize}").view(dtype))
    return planes.reshape(*shape)


def cut(chunks: Sequence[Array], starts: Sequence[int], rows: slice, cols: slice) -> Array:
    """Return a window from full-width chunks that begin at the rows `starts`."""
    spans = (slice(max(rows.start - start, 0), rows.stop - start) for start in starts)
    return np.concatenate([chunk[..., span, cols] for chunk, span in zip(chunks, spans, strict=True)], axis=-2)


def references(array: DaskArray, blocks: Iterable[int]) -> List:
    return List(*(TaskRef((array.name, *[0] * (array.ndim - 2), int(block), 0)) for block in blocks))


class Plan(ABC, Generic[Need]):
    """How one source geometry goes onto one grid. All datasets of that geometry share it."""

    tile_rows: list[slice]
    tile_cols: list[slice]
    needs: dict[Place, Need]
    """What each tile that the source touches needs of it."""
    rows: slice
    cols: slice
    """The part of the source that any tile needs."""

    def __init__(self, target: Target, token: object) -> None:
        self.target = target
        self.token = tokenize(target.token, token)

    @abstractmethod
    def _tasks(self, image: DaskArray, sampling: Sampling) -> tuple[dict[Place, Task], list[DaskArray]]:
        """Return the task that makes each touched tile's planes, and the arrays that those read."""

    def _heights(self) -> Sequence[int] | None:
        return None

    def crop(self, array: DaskArray) -> DaskArray:
        array = array.rechunk(dict.fromkeys(range(array.ndim - 2), -1))
        rows, cols = np.arange(self.rows.start, self.rows.stop), np.arange(self.cols.start, self.cols.stop)
        return lazy.take(array, rows, cols, self._heights())

    def apply(self, array: DaskArray, sampling: Sampling) -> DaskArray:
        """Return an array, whose last two axes are the source's, on the grid."""
        name, fill = f"regrid-{tokenize(self.token, array.name, *sampling)}", sampling.fill
        dtype = np.dtype(np.float32) if array.dtype.kind == "f" else array.dtype
        tasks, inputs = self._tasks(self.crop(array), sampling) if self.needs else ({}, [])
        leading = array.shape[:-2]
        heights, widths = lengths(self.tile_rows), lengths(self.tile_cols)
        layer = {}
        for row, col in np.ndindex(len(heights), len(widths)):
            key = (name, *[0] * len(leading), row, col)
            shape = (*leading, heights[row], widths[col])
            layer[key] = Task(key, _from_planes, tasks.get((row, col)), shape, dtype, fill)
        graph = HighLevelGraph.from_collections(name, layer, dependencies=inputs)
        chunks = (*((length,) for length in leading), tuple(heights), tuple(widths))
        return da.Array(graph, name, chunks, meta=np.empty((0,) * array.ndim, dtype))
