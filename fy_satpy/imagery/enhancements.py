"""Enhancements of single bands. Satpy imports this for every image of any reader, so it stays light."""

from typing import Any

import numpy as np

_TEMPERATURES = (200, 315)
_WATER_VAPOUR_TEMPERATURES = (200, 270)
_SHORTWAVE_TEMPERATURES = (210, 330)


def _wavelength(attrs: Any) -> float:
    return float((attrs.get("wavelength") or (0, 0))[1])


def temperature_range(attrs: Any) -> tuple[float, float]:
    """Return the coldest and warmest temperature that a band's picture spans."""
    if 5.5 < _wavelength(attrs) < 7.7:
        return _WATER_VAPOUR_TEMPERATURES
    return _SHORTWAVE_TEMPERATURES if 0 < _wavelength(attrs) < 5 else _TEMPERATURES


def temperature(image: Any) -> None:
    """Show cold as white, on a scale that does not depend on the scene."""
    coldest, warmest = temperature_range(image.data.attrs)
    image.crude_stretch(warmest, coldest)


def radiance(image: Any) -> None:
    """Stretch between percentiles, with cold as white in the infrared."""
    is_infrared = _wavelength(image.data.attrs) > 3
    image.stretch("linear")
    if is_infrared:
        image.invert(True)


def low_light(image: Any, darkest: float, brightest: float) -> None:
    """Show the logarithm, from moonlit sea to sunlit cloud."""
    image.data = np.log10(image.data.clip(min=darkest)).assign_attrs(image.data.attrs)
    image.crude_stretch(float(np.log10(darkest)), float(np.log10(brightest)))
