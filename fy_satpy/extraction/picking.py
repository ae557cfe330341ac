"""Scattered pixels of a lazy image, with little read around them."""

from collections.abc import Iterator

import numpy as np
from dask import threaded

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, Index
from fy_satpy.core.lazy import DaskArray

_CELLS_AT_ONCE = 1 << 21
_GAP_ROWS = 64  # pixels further apart are read separately, lest chunks where their rows and columns cross be read


def block(image: DaskArray, rows: Index, cols: Index) -> Array:
    """Return the values where sorted rows and columns cross."""
    if source := lazy.source_of(image):
        return source.read(rows, cols)
    # Threads of this process, so that this also works inside a task of a dask cluster.
    return np.asarray(lazy.take(image, rows, cols).compute(scheduler=threaded.get))


def _groups(members: Index, rows: Index, cols: Index) -> Iterator[tuple[Index, Index, Index]]:
    """Halve pixels, which are in order of rows, until each part's distinct rows and columns cross in few cells."""
    down, across = np.unique(rows[members]), np.unique(cols[members])
    if len(down) * len(across) <= _CELLS_AT_ONCE:
        yield members, down, across
    else:
        for half in np.array_split(members, 2):
            yield from _groups(half, rows, cols)


def pick(image: DaskArray, rows: Array, cols: Array) -> Array:
    """Return `image[rows, cols]`, for indices that broadcast."""
    shape = np.broadcast_shapes(rows.shape, cols.shape)
    rows, cols = (np.broadcast_to(index, shape).ravel() for index in (rows, cols))
    values, order = np.empty(len(rows), image.dtype), np.argsort(rows, kind="stable")
    source = lazy.source_of(image)
    for stretch in np.split(order, np.flatnonzero(np.diff(rows[order]) > _GAP_ROWS) + 1) if len(rows) else ():
        for members, down, across in _groups(stretch, rows, cols):
            where = np.searchsorted(down, rows[members]), np.searchsorted(across, cols[members])
            values[members] = source.pick(down, across, where)[0] if source else block(image, down, across)[where]
    return values.reshape(shape)
