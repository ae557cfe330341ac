"""Enhancements and their entries. Satpy imports this for every image of any reader, so it stays light."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import dask.array as da
import numpy as np
import xarray as xr

from fy_satpy.core import config
from fy_satpy.core.arrays import Array

if TYPE_CHECKING:
    from trollimage.xrimage import XRImage

    from fy_satpy.core.lazy import DaskArray

Limits = tuple[float, float]

_KELVIN = ("K", "kelvin", "Kelvin")
_EARTHLY_KELVIN = (150, 450)
_WINDOW_KELVIN = (180, 325)
_KELVIN_BY_MICRONS = {(0, 5): (200, 345), (5.5, 7.1): (180, 270), (7.1, 7.7): (180, 290)}
_SAMPLED_CELLS = 250_000
_KNEE, _WHITE = 6.0, 108.0  # % reflectance: the tone curve is straight below the first, and ends at the second
_VIVIDNESS = 1.2
_BEFORE_TONE = "_fy_satpy_before_tone"


def for_every_reader(entries: Mapping[str, Mapping[str, object]]) -> dict[str, Mapping[str, object]]:
    """Repeat each entry that names no reader for all of ours, so that images of Satpy's readers stay as they are."""
    return {
        f"fy_satpy_{name}_{reader}": {**entry, "reader": reader}
        for reader in config.names("readers")
        for name, entry in entries.items()
        if entry.get("reader", reader) == reader
    }


def as_float(data: xr.DataArray) -> xr.DataArray:
    if data.dtype.kind == "f":
        return data
    result = data.astype(np.float32).where(data != data.attrs.get("_FillValue"))
    result.attrs = {key: value for key, value in data.attrs.items() if key != "_FillValue"}
    return result


def tone(rgb: Array) -> Array:
    """Turn reflectances in %, as (colour, row, column), into brightness in 0-1, with slightly stronger colours."""
    shown = np.maximum(rgb, 0, dtype=np.float32)
    shown += _KNEE
    np.log(shown, out=shown)
    grey = (shown[0] + shown[1] + shown[2]) * ((_VIVIDNESS - 1) / 3 / _VIVIDNESS)
    grey += float(np.log(_KNEE)) / _VIVIDNESS
    shown -= grey
    shown *= _VIVIDNESS / float(np.log1p(_WHITE / _KNEE))
    return np.asarray(np.clip(shown, 0, 1, out=shown))


def daylight(image: "XRImage") -> None:
    data = image.data.chunk({"bands": -1})
    if data.sizes["bands"] == 3 and data.dims[0] == "bands":
        toned = data.data.map_blocks(tone, meta=np.empty((0, 0, 0), np.float32))
        image.data = data.copy(deep=False, data=toned)
        vars(image)[_BEFORE_TONE] = {toned.name: data.data}
    else:  # a user's recipe, with an alpha band
        image.crude_stretch(0, _WHITE)
        image.gamma(2.2)


def before_tone(image: "XRImage") -> "DaskArray | None":
    """Return the reflectances of an image that is their `tone`, and that nothing has changed since."""
    found: DaskArray | None = vars(image).get(_BEFORE_TONE, {}).get(image.data.data.name)
    return found


def _colours(stops: Sequence[Sequence[float]], values: Array) -> Array:
    levels, *channels = np.array(stops).T
    return np.concatenate([np.interp(values, levels, channel / 255) for channel in channels], dtype=np.float32)


def palette(image: "XRImage", stops: Sequence[Sequence[float]]) -> None:
    """Colour one band. Each stop is a value, then red, green and blue in 0-255."""
    data = image.data.isel(bands=[0, 0, 0]).assign_coords(bands=list("RGB"))
    band = image.data.data[:1]
    meta = np.empty((0, 0, 0), np.float32)
    image.data = data.copy(data=band.map_blocks(partial(_colours, stops), chunks=((3,), *band.chunks[1:]), meta=meta))


def _wavelength(attrs: Mapping[Hashable, Any]) -> float:
    return float((attrs.get("wavelength") or (0, 0))[1])


def spread(values: Array) -> Limits:
    """Return limits that leave out the rarest values, unless nothing else differs."""
    finite = values[np.isfinite(values)]
    for percentiles in ((0.5, 99.5), (0, 100)):
        low, high = np.percentile(finite, percentiles) if finite.size else (0, 0)
        if high > low:
            return float(low), float(high)
    return float(low) - 1, float(high) + 1


def temperature_limits(attrs: Mapping[Hashable, Any], values: Array) -> Limits:
    """Return the values to show as black and as white.

    Arithmetic keeps a band's attributes, so only the values tell a temperature from a difference.
    """
    if (attrs.get("units") or "K") not in _KELVIN:
        coldest, warmest = spread(values)
        return warmest, coldest
    finite = values[np.isfinite(values)]
    if finite.size and not _EARTHLY_KELVIN[0] < np.median(finite) < _EARTHLY_KELVIN[1]:
        return spread(finite)
    scales = (scale for (short, long), scale in _KELVIN_BY_MICRONS.items() if short < _wavelength(attrs) <= long)
    coldest, warmest = next(scales, _WINDOW_KELVIN)
    return float(finite.max(initial=warmest)), coldest


def _limits_of(limits: Callable[[Array], Limits], *parts: Array) -> Array:
    return np.array(limits(np.concatenate(parts, axis=None)))


def stretch_between(image: "XRImage", limits: Callable[[Array], Limits]) -> None:
    """Stretch each band, lazily, between the `limits` of a sample of its values that includes both extremes."""
    data = image.data = as_float(image.data)
    step, ends = max(round((image.width * image.height / _SAMPLED_CELLS) ** 0.5), 1), []
    for name, band in zip(image.mode, data.transpose("bands", ...), strict=True):
        parts = band.data[::step, ::step], "yx", band.min().data, "", band.max().data, ""
        found = da.blockwise(
            partial(_limits_of, limits), "e", *parts, new_axes={"e": 2}, concatenate=True, meta=np.empty(0)
        )
        ends.append(da.arange(2.0) if name == "A" else found)
    black, white = xr.DataArray(da.stack(ends, axis=1), {"bands": list(image.mode)}, ("end", "bands"))
    image.crude_stretch(black, white)


def temperature(image: "XRImage") -> None:
    """Show cold as white, on the band's own scale if that fits the values."""
    attrs = {key: value for key, value in image.data.attrs.items() if key in ("units", "wavelength")}
    stretch_between(image, partial(temperature_limits, attrs))


def radiance(image: "XRImage") -> None:
    """Stretch between percentiles, with cold as white in the infrared."""
    stretch_between(image, spread)
    if _wavelength(image.data.attrs) > 3:
        image.invert([name != "A" for name in image.mode])


def low_light(image: "XRImage", darkest: float, brightest: float) -> None:
    """Show the logarithm, from moonlit sea to sunlit cloud."""
    image.data = np.log10(image.data.clip(min=darkest)).assign_attrs(image.data.attrs)
    image.crude_stretch(float(np.log10(darkest)), float(np.log10(brightest)))
