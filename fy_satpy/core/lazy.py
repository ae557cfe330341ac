"""Dask arrays over sources, which remember their source so that a part of them stays cheap."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeAlias

import dask.array as da
import numpy as np
from dask.base import tokenize
from dask.highlevelgraph import HighLevelGraph, MaterializedLayer
from dask.task_spec import Task

from fy_satpy.core.arrays import Array, Index, lengths, runs, selector
from fy_satpy.core.sources import Selection, Source

if TYPE_CHECKING:
    import xarray as xr

DaskArray: TypeAlias = da.Array


class _SourceLayer(MaterializedLayer):
    source: Source


def _read_lines(source: Source, start: int, stop: int) -> Array:
    return source.read(np.arange(start, stop), np.arange(source.shape[1]))


def from_source(source: Source, heights: Sequence[int], name: str) -> DaskArray:
    """Return a source as a dask array of full-width chunks with the given heights."""
    stops = np.cumsum(heights).tolist()
    keys = [(name, *[0] * len(source.leading), block, 0) for block in range(len(heights))]
    tasks = {
        key: Task(key, _read_lines, source, stop - height, stop)
        for key, stop, height in zip(keys, stops, heights, strict=True)
    }
    layer = _SourceLayer(tasks)
    layer.source = source
    graph = HighLevelGraph({name: layer}, {name: set()})
    chunks = (*((length,) for length in source.leading), tuple(heights), (source.shape[1],))
    return da.Array(graph, name, chunks, meta=np.empty((0,) * len(chunks), source.dtype))


def source_of(array: DaskArray) -> Source | None:
    """Return the source behind an array, unless the array has been changed since it was read."""
    layer = getattr(array.dask, "layers", {}).get(array.name)
    return layer.source if isinstance(layer, _SourceLayer) else None


def take(array: DaskArray, rows: Index, cols: Index, heights: Sequence[int] | None = None) -> DaskArray:
    """Return some rows and columns of the last two axes, in full-width chunks.

    Without `heights`, the chunks end where those of `array` do.
    """
    if heights is None:
        blocks = np.searchsorted(np.cumsum(array.chunks[-2]), rows, side="right")
        heights = lengths(runs(blocks))
    source = source_of(array)
    if source is None:
        part = array[..., selector(cols)][..., selector(rows), :]
        return part.rechunk((*part.chunks[:-2], tuple(heights), -1))
    return from_source(Selection(source, rows, cols), heights, f"take-{tokenize(array.name, rows, cols, heights)}")


def as_dask(array: "xr.DataArray | Array | DaskArray") -> DaskArray:
    """Return a DataArray's or numpy array's values as a dask array."""
    data = array.data if hasattr(array, "dims") else array
    return data if isinstance(data, da.Array) else da.from_array(np.asarray(data))
