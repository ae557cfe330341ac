"""Datasets as pictures, through Satpy's enhancements."""

from collections.abc import Callable
from functools import partial

import dask
import dask.array as da
import numpy as np
import xarray as xr
from satpy.enhancements.enhancer import get_enhanced_image
from trollimage.xrimage import XRImage

from fy_satpy.core.arrays import Array, split
from fy_satpy.core.constants import ZERO_CELSIUS
from fy_satpy.imagery.enhancements import as_float, before_tone, radiance, spread, stretch_between, temperature, tone
from fy_satpy.rendering.classes import Classes, is_class_field
from fy_satpy.rendering.enhancers import enhancer_for, entry_for

_CACHE_FRIENDLY_CELLS = 1 << 16
_QUANTILES = 256


def is_picture(data: xr.DataArray) -> bool:
    """Tell a composite, which is saved as an image, from a quantity, which keeps its values."""
    return "prerequisites" in data.attrs and not data.attrs.get("is_quantity")


def _eight_bit(values: Array, enhance: Callable[[Array], Array]) -> Array:
    """Return grey or RGB as RGBA, a few rows at a time. A pixel is transparent if none of its bands has a value."""
    rgba = np.zeros((4, *values.shape[1:]), np.uint8)
    for rows in split(values.shape[1], max(_CACHE_FRIENDLY_CELLS // max(values.shape[2], 1), 1)):
        used = np.flatnonzero(~np.isnan(values[:, rows]).all(axis=(0, 1)))
        if len(used):
            cols = slice(used[0], used[-1] + 1)
            shown = enhance(values[:, rows, cols])
            missing = np.isnan(shown)
            if missing.any():
                np.copyto(shown, 0, where=missing)
            shown *= 255
            rgba[:3, rows, cols] = np.rint(shown, out=shown)
            np.multiply(~missing.all(axis=0), np.uint8(255), out=rgba[3, rows, cols])
    return rgba


def finalise(image: XRImage) -> xr.DataArray:
    """Return what trollimage's `finalize` does, as RGBA. The usual images take one pass instead of its ten."""
    if image.mode in ("L", "RGB") and image.data.dtype.kind == "f" and isinstance(image.data.data, da.Array):
        data, reflectances = image.data.transpose("bands", "y", "x"), before_tone(image)
        clipped = partial(np.clip, a_min=0, a_max=1)
        values, enhance = (data.data.rechunk({0: -1}), clipped) if reflectances is None else (reflectances, tone)
        meta = np.empty((0, 0, 0), np.uint8)
        rgba = values.map_blocks(partial(_eight_bit, enhance=enhance), chunks=((4,), *values.chunks[1:]), meta=meta)
        coords = {name: coord for name, coord in data.coords.items() if "bands" not in coord.dims}
        return xr.DataArray(rgba, {**coords, "bands": list("RGBA")}, data.dims, attrs=data.attrs)
    final, mode = image.finalize(fill_value=None, dtype=np.uint8)
    result: xr.DataArray = final.transpose("bands", "y", "x")
    return result.isel(bands=[0, 0, 0, 1]) if mode == "LA" else result


def _from_zero(values: Array) -> tuple[float, float]:
    finite = values[np.isfinite(values)]
    low, high = float(finite.min(initial=0)), float(finite.max(initial=0))
    return low, high if high > low else 1


def _enhanced(data: xr.DataArray) -> XRImage:
    """Satpy's default stretch would divide by zero for a period that is all dry, or has one count everywhere."""
    if (statistic := data.attrs.get("statistic")) and not is_picture(data):
        steps = [step.get("kwargs") for step in entry_for(data.attrs)["operations"]]
        if (is_amount := statistic in ("count", "sum", "total")) or steps == [{"stretch": "linear"}]:
            stretch_between(image := XRImage(data), _from_zero if is_amount else spread)
            return image
    return get_enhanced_image(data, enhance=enhancer_for(data.attrs))


def to_rgba(data: xr.DataArray) -> xr.DataArray:
    """Return the enhanced image as uint8 (bands, y, x), transparent where there is no value."""
    if is_class_field(data):
        values, meta = data.chunk().data, np.empty((0, 0, 0), np.uint8)
        rgba = values.map_blocks(Classes.of(data).rgba, new_axis=0, chunks=((4,), *values.chunks), meta=meta)
        return xr.DataArray(rgba, dims=("bands", "y", "x"))
    data = as_float(data)
    if data.attrs.get("converted_from") == "K":  # the fixed scales are in kelvin
        data = (data + ZERO_CELSIUS).assign_attrs(data.attrs, units="K")
    image = _enhanced(data)
    if image.mode == "L" and not is_picture(data):  # the stretch of a constant field is 0 / 0
        image.data = image.data.fillna(0.5).where(data.notnull()).assign_attrs(image.data.attrs)
    return finalise(image)


class FrozenEnhancement:
    """Enhances a series of images alike: a stretch that depends on the data is taken from the first alone."""

    def __init__(self) -> None:
        self._stretches: dict[int, list[dict[str, object]]] = {}
        self._quantiles: dict[int, list[Array]] = {}

    def _equalise(self, number: int, image: XRImage) -> None:
        bands, shares = image.data.transpose("bands", ...), np.linspace(0, 1, _QUANTILES)
        if number not in self._quantiles:
            self._quantiles[number] = [np.nanquantile(band, shares) for band in bands.to_numpy()]
        pairs = zip(bands.data, self._quantiles[number], strict=True)
        even = [band.map_blocks(partial(np.interp, xp=levels, fp=shares), dtype=float) for band, levels in pairs]
        image.data = bands.copy(data=da.stack(even))

    def to_rgba(self, data: xr.DataArray) -> xr.DataArray:
        image = XRImage(as_float(data))
        for number, operation in enumerate(entry_for(data.attrs)["operations"]):
            if number in self._stretches:
                for linear in self._stretches[number]:
                    image.data = (image.data * linear["scale"] + linear["offset"]).assign_attrs(image.data.attrs)
                continue
            options, earlier = operation.get("kwargs", {}), len(image.data.attrs.get("enhancement_history", ()))
            if options.get("stretch") == "histogram":
                self._equalise(number, image)
                continue
            operation["method"](image, *operation.get("args", []), **options)
            if options.get("stretch") in ("linear", "crude") or operation["method"] in (temperature, radiance):
                [self._stretches[number]] = dask.compute(image.data.attrs["enhancement_history"][earlier:])
        return finalise(image)
