"""Images that are computed from others window by window, so that a grid computes only the pixels that it needs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import dask.array as da
import numpy as np
from dask.base import tokenize
from numpy.typing import DTypeLike

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, Index
from fy_satpy.core.lazy import DaskArray
from fy_satpy.core.sources import Source, Windowed

Function = Callable[..., Array]
"""Takes the rows and the columns of the result, then what it needs of each input."""


@dataclass(frozen=True)
class Blocks:
    """Each `coarse` pixels of the result cover the ground of `fine` pixels of the input."""

    fine: int = 1
    coarse: int = 1

    def needed(self, pixels: Index) -> Index:
        blocks = pixels if self.coarse == 1 else np.unique(pixels // self.coarse)
        return (blocks[:, None] * self.fine + np.arange(self.fine)).ravel()

    def within(self, pixels: Index) -> Index:
        """Return where the result's pixels lie among those of the whole blocks that hold them."""
        return np.asarray(np.unique(pixels // self.coarse, return_inverse=True)[1] * self.coarse + pixels % self.coarse)


@dataclass(frozen=True, eq=False)
class Nodes:
    """The input's pixels `index` lie at `position` among the result's, which are interpolated between them."""

    index: Index
    position: Array

    def _around(self, pixels: Index) -> tuple[Index, Index]:
        after = np.searchsorted(self.position, pixels, side="right")
        return np.maximum(after - 1, 0), np.minimum(after, len(self.index) - 1)

    def needed(self, pixels: Index) -> Index:
        return self.index[np.union1d(*self._around(pixels))]

    def weights(self, pixels: Index) -> tuple[Index, Index, Array]:
        """Return each pixel's nodes before and after it, among those needed, and the share of the second."""
        before, after = self._around(pixels)
        used, span = np.union1d(before, after), self.position[after] - self.position[before]
        share = np.divide(pixels - self.position[before], span, out=np.zeros(len(pixels)), where=span > 0)
        return np.searchsorted(used, before), np.searchsorted(used, after), share.astype(np.float32)


Axis = Blocks | Nodes
"""How an axis of an input lies along that of the result. `needed` gives the pixels that the result's are made from."""


@dataclass(frozen=True)
class Input:
    array: DaskArray
    down: Axis = Blocks()
    across: Axis = Blocks()


def _of_sources(function: Function, inputs: Sequence[tuple[Source, Axis, Axis]], rows: Index, cols: Index) -> Array:
    parts = (source.read(down.needed(rows), across.needed(cols)) for source, down, across in inputs)
    return function(rows, cols, *parts)


def _of_chunks(function: Function, parts: Sequence[Index], cols: Index, *chunks: Array, block_id: Index) -> Array:
    return function(parts[block_id[-2]], cols, *chunks)


def computed(
    function: Function,
    inputs: Sequence[Input],
    shape: Sequence[int],
    heights: Sequence[int],
    dtype: DTypeLike = np.float32,
) -> DaskArray:
    """Return an array of `shape`, in full-width chunks. `function` must not change what it is given."""
    name = f"computed-{tokenize(function, [(i.array.name, i.down, i.across) for i in inputs], shape, heights)}"
    sources = [(source, i.down, i.across) for i in inputs if (source := lazy.source_of(i.array))]
    if len(sources) == len(inputs):
        return lazy.from_source(Windowed(partial(_of_sources, function, sources), shape, dtype), heights, name)
    parts, cols = np.split(np.arange(shape[-2]), np.cumsum(heights)[:-1]), np.arange(shape[-1])
    taken = []
    for item in inputs:
        needed = [item.down.needed(rows) for rows in parts]
        whole_pixels = item.array.rechunk(dict.fromkeys(range(item.array.ndim - 2), -1))
        taken.append(lazy.take(whole_pixels, np.concatenate(needed), item.across.needed(cols), list(map(len, needed))))
    return da.map_blocks(
        partial(_of_chunks, function, parts, cols),
        *taken,
        new_axis=list(range(len(shape) - max(array.ndim for array in taken))),
        chunks=(*((length,) for length in shape[:-2]), tuple(heights), (shape[-1],)),
        meta=np.empty((0,) * len(shape), dtype),
        name=name,
    )


def of_values(function: Function, rows: Index, cols: Index, *values: Array) -> Array:
    return function(*values)


def by_pixel(
    function: Function, *arrays: DaskArray, leading: tuple[int, ...] = (), dtype: DTypeLike = np.float32
) -> DaskArray:
    """Return a function of images of one shape. With `leading`, it makes several bands."""
    shape, heights = (*leading, *arrays[0].shape[-2:]), arrays[0].chunks[-2]
    return computed(partial(of_values, function), [Input(array) for array in arrays], shape, heights, dtype)
