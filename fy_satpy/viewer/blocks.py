"""Neighbouring tiles, and those of other zooms, need the same pixels. Each block of them is computed once."""

from functools import partial

import numpy as np
import xarray as xr

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, Index, lengths, runs, selector, split
from fy_satpy.core.sources import Source
from fy_satpy.io.chunks import SharedChunks

_HEIGHT, _WIDTH = 128, 700
_BUDGET = 112 * 2**20  # a disk at 4 km has 91 MB in three colours


class _Remembered(Source):
    def __init__(self, source: Source) -> None:
        super().__init__(source.shape, source.dtype, source.leading)
        self._source, self._blocks = source, SharedChunks(_BUDGET)

    def _block(self, top: int, left: int) -> Array:
        rows, cols = (
            np.arange(top, min(top + _HEIGHT, self.shape[0])),
            np.arange(left, min(left + _WIDTH, self.shape[1])),
        )
        return self._blocks.get((top, left), partial(self._source.read, rows, cols))

    def read(self, rows: Index, cols: Index) -> Array:
        if len(rows) > 1 and rows[-1] - rows[0] >= 2 * len(rows):  # a sample, which would compute all blocks
            return self._source.read(rows, cols)
        values = np.empty((*self.leading, len(rows), len(cols)), self.dtype)
        for down in runs(rows // _HEIGHT):
            for across in runs(cols // _WIDTH):
                top, left = rows[down.start] // _HEIGHT * _HEIGHT, cols[across.start] // _WIDTH * _WIDTH
                block = self._block(int(top), int(left))[..., selector(rows[down] - top), :]
                values[..., down, across] = block[..., selector(cols[across] - left)]
        return values


def remembered(data: xr.DataArray) -> xr.DataArray:
    array = lazy.as_dask(data)
    if (source := lazy.source_of(array)) is None:
        return data
    heights = lengths(split(source.shape[0], _HEIGHT))
    return data.copy(deep=False, data=lazy.from_source(_Remembered(source), heights, f"remembered-{array.name}"))
