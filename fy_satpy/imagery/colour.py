"""Compositors of sunlit bands."""

from collections.abc import Sequence
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr
from satpy.composites.core import CompositeBase, GenericCompositor, IncompatibleAreas

from fy_satpy import lazy
from fy_satpy.arrays import Array
from fy_satpy.imagery.pixelwise import aligned, pixelwise

_DARK = 0.5  # % reflectance, below which a ratio of pixels is noise
_RATIO_LIMITS = (0.5, 1.5)


def _block_mean(fine: Array, factor: int) -> Array:
    """Return the mean of each block of pixels; NaN if one of them is."""
    total = sum(fine[row::factor, col::factor] for row in range(factor) for col in range(factor))
    return np.asarray(total / factor**2, np.float32)


def _enlarged(coarse: Array, factor: int) -> Array:
    return coarse.repeat(factor, axis=-1).repeat(factor, axis=-2)


def _stack(*bands: Array) -> Array:
    rgb = np.stack(bands).astype(np.float32, copy=False)
    missing = np.isnan(bands[0] + bands[1] + bands[2])
    if missing.any():
        np.copyto(rgb, np.nan, where=missing)
    return rgb


def _sharpen(rgb: Array, fine: Array, factor: int) -> Array:
    mean = _block_mean(fine, factor)
    ratio = fine / _enlarged(np.where(mean > _DARK, mean, np.nan), factor)
    np.copyto(ratio, 1, where=np.isnan(ratio))
    result = _enlarged(rgb, factor)
    result *= np.clip(ratio, *_RATIO_LIMITS, out=ratio)
    return result


def _fineness(fine: xr.DataArray, coarse: xr.DataArray) -> int:
    """Return how many times finer one image is than another of the same ground."""
    factor = max(fine.shape[0] // coarse.shape[0], 1)
    extents = [getattr(data.attrs.get("area"), "area_extent", (0,) * 4) for data in (fine, coarse)]
    if fine.shape != (coarse.shape[0] * factor, coarse.shape[1] * factor) or not np.allclose(extents[0], extents[1]):
        raise IncompatibleAreas("The bands do not cover the same ground")
    return int(factor)


def _chunked_like(fine: xr.DataArray, heights: Sequence[int], factor: int) -> Any:
    return lazy.as_dask(fine).rechunk((tuple(height * factor for height in heights), -1))


class TrueColour(GenericCompositor):
    """Red, green and blue. A finer optional band gives the detail, and leaves each coarse pixel's mean as it is."""

    def __call__(self, datasets: Sequence[xr.DataArray], optional_datasets: Any = None, **attrs: Any) -> xr.DataArray:
        self.check_geolocation(datasets)
        return self._image(datasets, [data.data for data in datasets], next(iter(optional_datasets or []), None), attrs)

    def _image(
        self, sources: Sequence[xr.DataArray], bands: Sequence[Any], fine: xr.DataArray | None, attrs: Any
    ) -> xr.DataArray:
        like, meta = sources[0], np.empty((0, 0, 0), np.float32)
        _, *bands = aligned(like, *bands)
        chunks = bands[0].chunks
        rgb = da.map_blocks(_stack, *bands, new_axis=0, chunks=((3,), *chunks), meta=meta)
        attrs = self._get_updated_attrs(sources, attrs, "RGB")
        if fine is not None and fine.shape[0] > like.shape[0]:
            factor = _fineness(fine, like)
            like, detail = fine, _chunked_like(fine, chunks[0], factor)
            rgb = da.map_blocks(_sharpen, rgb, detail, factor=factor, chunks=((3,), *detail.chunks), meta=meta)
            attrs.update(area=fine.attrs["area"], resolution=fine.attrs["resolution"])
        coords = {name: coord for name, coord in like.coords.items() if name != "acq_time"}
        return xr.DataArray(rgb, dims=("bands", "y", "x"), coords={**coords, "bands": list("RGB")}, attrs=attrs)


def _mix(*bands: Array, weights: Sequence[float]) -> Array:
    return np.asarray(sum(weight * band for weight, band in zip(weights, bands, strict=True) if weight), np.float32)


class SimulatedTrueColour(TrueColour):
    """True colour from red, blue and near infrared, for an instrument with no green band.

    `red` and `green` are the weights of those three. A finer red band gives the detail; it comes first, or
    Satpy would reuse the coarser one that the correction of the blue band asks for.
    """

    def __call__(self, datasets: Sequence[xr.DataArray], optional_datasets: Any = None, **attrs: Any) -> xr.DataArray:
        red, blue, infrared = datasets
        self.check_geolocation([blue, infrared])
        factor, chunks = _fineness(red, blue), (lazy.as_dask(blue).chunks[0], (blue.shape[1],))
        coarse_red = _chunked_like(red, chunks[0], factor)
        if factor > 1:
            coarse_red = coarse_red.map_blocks(
                _block_mean, factor=factor, chunks=chunks, meta=np.empty((0, 0), np.float32)
            )
        coarse_red = blue.copy(deep=False, data=coarse_red)
        mixed = [pixelwise(_mix, coarse_red, blue, infrared, weights=self.attrs[colour]) for colour in ("red", "green")]
        return self._image([blue, infrared], [*mixed, blue.data], red, attrs)


def as_composite(compositor: CompositeBase, like: xr.DataArray, values: Any) -> xr.DataArray:
    """Return one band of values under a compositor's name."""
    dropped = ("wavelength", "calibration", "modifiers", "long_name", "dataset_attributes")
    attrs = {key: value for key, value in like.attrs.items() if key not in dropped}
    return xr.DataArray(values, dims=like.dims, coords=like.coords, attrs={**attrs, **compositor.attrs})


def _normalised_difference(first: Array, second: Array) -> Array:
    total = first + second
    return np.asarray((first - second) / np.where(total > 0, total, np.nan), np.float32)


class NormalisedDifference(CompositeBase):
    """`(a - b) / (a + b)`."""

    def __call__(self, datasets: Sequence[xr.DataArray], optional_datasets: Any = None, **attrs: Any) -> xr.DataArray:
        self.check_geolocation(datasets)
        return as_composite(self, datasets[0], pixelwise(_normalised_difference, *datasets))
