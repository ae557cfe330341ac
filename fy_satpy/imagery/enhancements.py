"""Enhancements and their entries. Satpy imports this for every image of any reader, so it stays light."""

from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from fy_satpy.core import config
from fy_satpy.core.arrays import Array

if TYPE_CHECKING:
    from trollimage.xrimage import XRImage

    from fy_satpy.core.lazy import DaskArray

_TEMPERATURES = (180, 315)
_WATER_VAPOUR_TEMPERATURES = (180, 270)
_SHORTWAVE_TEMPERATURES = (210, 330)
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


def temperature_range(attrs: Mapping[Hashable, Any]) -> tuple[float, float]:
    """Return the coldest and warmest temperature that a band's picture spans."""
    if 5.5 < _wavelength(attrs) < 7.7:
        return _WATER_VAPOUR_TEMPERATURES
    return _SHORTWAVE_TEMPERATURES if 0 < _wavelength(attrs) < 5 else _TEMPERATURES


def temperature(image: "XRImage") -> None:
    """Show cold as white, on a scale that does not depend on the scene."""
    coldest, warmest = temperature_range(image.data.attrs)
    image.crude_stretch(warmest, coldest)


def radiance(image: "XRImage") -> None:
    """Stretch between percentiles, with cold as white in the infrared."""
    is_infrared = _wavelength(image.data.attrs) > 3
    image.stretch("linear")
    if is_infrared:
        image.invert(True)


def low_light(image: "XRImage", darkest: float, brightest: float) -> None:
    """Show the logarithm, from moonlit sea to sunlit cloud."""
    image.data = np.log10(image.data.clip(min=darkest)).assign_attrs(image.data.attrs)
    image.crude_stretch(float(np.log10(darkest)), float(np.log10(brightest)))
