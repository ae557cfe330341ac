"""How the values of a figure become colours."""

import difflib

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.colors import Colormap, ListedColormap, LogNorm, Normalize, PowerNorm

from fy_satpy.errors import FengYunError
from fy_satpy.imagery.enhancements import as_float, temperature_limits
from fy_satpy.rendering.pictures import to_rgba

_NDVI_RANGE = (-0.1, 0.9)
_NDVI_OF_LAND = (0.1, 0.9)
_STORM_KELVIN = (180, 320)
_RAMP_STEPS = 1400


def colours_named(name: str) -> Colormap:
    if name not in colormaps:
        close = difflib.get_close_matches(name, list(colormaps)) or ["viridis", "turbo", "gray_r"]
        raise FengYunError(f"--cmap {name} is none of Matplotlib's colour maps. Try {', '.join(close)}.")
    return colormaps[name]


def is_coloured_temperature(data: xr.DataArray) -> bool:
    is_single = data.sizes.get("bands", 1) == 1
    return is_single and data.attrs.get("standard_name") == "colorized_ir_clouds"


def _enhanced_ramp(data: xr.DataArray, limits: tuple[float, float]) -> Colormap:
    """Return the colours that the dataset's own enhancement gives to values between limits."""
    edges = np.linspace(*limits, _RAMP_STEPS + 1, dtype=np.float32)
    attrs = {key: value for key, value in data.attrs.items() if key != "area"}
    ramp = xr.DataArray((edges[None, 1:] + edges[None, :-1]) / 2, dims=("y", "x"), attrs=attrs)
    return ListedColormap(to_rgba(ramp.chunk()).to_numpy()[:3, 0].T / 255)


def scale_of(data: xr.DataArray, limits: tuple[float, float] | None, colours: str | None) -> tuple[Colormap, Normalize]:
    """Return the scale that suits the data, but for what the user has chosen. Given limits are linear."""
    norm, usual = _usual(data, has_limits=bool(limits))
    chosen = colours or usual
    return colours_named(chosen) if isinstance(chosen, str) else chosen, Normalize(*limits) if limits else norm


def _usual(data: xr.DataArray, has_limits: bool) -> tuple[Normalize, Colormap | str]:
    if is_coloured_temperature(data):
        return Normalize(*_STORM_KELVIN), _enhanced_ramp(data, _STORM_KELVIN)
    if data.attrs.get("standard_name") == "normalized_difference_vegetation_index":
        # Between other limits, the edge of the blue would no longer be that of water.
        return Normalize(*_NDVI_RANGE), _enhanced_ramp(data, _NDVI_OF_LAND if has_limits else _NDVI_RANGE)
    kind, wavelength = data.attrs.get("calibration"), (data.attrs.get("wavelength") or [0, 0])[1]
    values = as_float(data).to_numpy()
    if kind == "brightness_temperature":
        black, white = temperature_limits(data.attrs, values)
        return (Normalize(black, white), "gray") if black < white else (Normalize(white, black), "gray_r")
    valid = values[np.isfinite(values)]
    low, middle, high = np.percentile(valid, [1, 25, 99]) if valid.size else (0, 0, 1)
    is_low_light = data.attrs.get("sensor") == "mersi-ll" and kind in ("reflectance", "radiance") and wavelength < 1
    if is_low_light and high > 0:
        return LogNorm(max(low, middle / 10, high * 1e-7), high, clip=True), "gray"
    if kind == "reflectance" and wavelength and data.attrs.get("units") == "%":  # a mix of bands has no wavelength
        return PowerNorm(1 / 1.5, 0, 100, clip=True), "gray"
    colours = ("gray_r" if wavelength > 3 else "gray") if kind else "viridis"
    return Normalize(low, high if high > low else low + 1), colours
