"""Bringing bands of different resolutions together: averaging, enlarging and sharpening."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import xarray as xr
from satpy.composites.core import IncompatibleAreas

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, Index, selector
from fy_satpy.core.lazy import DaskArray
from fy_satpy.imagery.mesh import at_pixels, smooth
from fy_satpy.imagery.windows import Blocks, Input, Nodes, computed, of_values

_DARK = 0.5  # % reflectance, below which a ratio of pixels is noise
_RATIO_LIMITS = (0.5, 1.5)


def fineness(fine: xr.DataArray, coarse: xr.DataArray) -> int:
    """Return how many times finer one image is than another of the same ground."""
    (height, width), factor = coarse.shape[-2:], max(fine.shape[-2] // coarse.shape[-2], 1)
    extents = [getattr(data.attrs.get("area"), "area_extent", (0,) * 4) for data in (fine, coarse)]
    if fine.shape[-2:] != (height * factor, width * factor) or not np.allclose(extents[0], extents[1]):
        raise IncompatibleAreas("The bands do not cover the same ground")
    return int(factor)


def coarsest(images: Sequence[xr.DataArray]) -> xr.DataArray:
    """Return the coarsest of images, which must cover the same ground."""
    found = min(images, key=lambda data: data.shape[-2])
    for data in images:
        fineness(data, found)
    return found


def _block_mean(fine: Array, factor: int) -> Array:
    """Return the mean of each block of pixels; NaN if one of them is."""
    total = sum(fine[row::factor, col::factor] for row in range(factor) for col in range(factor))
    return np.asarray(total / factor**2, np.float32)


def averaged(band: xr.DataArray, like: xr.DataArray) -> DaskArray:
    """Return a band at the resolution of `like`, which is no finer."""
    factor, array = fineness(band, like), lazy.as_dask(band)
    if factor == 1:
        return array
    inputs, mean = [Input(array, Blocks(factor), Blocks(factor))], partial(_block_mean, factor=factor)
    return computed(partial(of_values, mean), inputs, like.shape, lazy.as_dask(like).chunks[0])


def rescaled(band: xr.DataArray, like: xr.DataArray) -> DaskArray:
    """Return a band at the resolution of `like`: averaged if it is finer, and interpolated if it is coarser."""
    if band.shape[0] >= like.shape[-2]:
        return averaged(band, like)
    factor = fineness(like, band)
    down, across = (Nodes(index, (index + 0.5) * factor - 0.5) for index in map(np.arange, band.shape))
    inputs, heights = [Input(lazy.as_dask(band), down, across)], lazy.as_dask(like).chunks[-2]
    return computed(partial(at_pixels, np.asarray, down, across), inputs, like.shape[-2:], heights)


def smoothed(angle: xr.DataArray, like: xr.DataArray) -> DaskArray:
    """Return a zenith angle at the resolution of `like`, from a mesh of its pixels."""
    coarsest([angle, like])
    return smooth(np.asarray, like, angle)


def _repeated(coarse: Array, factor: int) -> Array:
    return coarse.repeat(factor, axis=-1).repeat(factor, axis=-2)


def _sharpened(blocks: Blocks, rows: Index, cols: Index, rgb: Array, fine: Array) -> Array:
    mean = _block_mean(fine, blocks.fine)
    ratio = fine / _repeated(np.where(mean > _DARK, mean, np.nan), blocks.fine)
    np.copyto(ratio, 1, where=np.isnan(ratio))
    result = _repeated(rgb, blocks.fine)
    result *= np.clip(ratio, *_RATIO_LIMITS, out=ratio)
    return result[:, selector(blocks.within(rows))][..., selector(blocks.within(cols))]


def sharpened(rgb: DaskArray, fine: xr.DataArray, factor: int) -> DaskArray:
    """Give colours the detail of a finer band. Each coarse pixel keeps its mean."""
    coarse, blocks = Blocks(1, factor), Blocks(factor, factor)
    inputs = [Input(rgb, coarse, coarse), Input(lazy.as_dask(fine), blocks, blocks)]
    heights = [height * factor for height in rgb.chunks[-2]]
    return computed(partial(_sharpened, blocks), inputs, (3, *fine.shape), heights)
