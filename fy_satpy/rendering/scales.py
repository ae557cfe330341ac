"""How the values of a figure become colours."""

import difflib
import hashlib
import os
import re
from pathlib import Path
from typing import Literal

import msgspec
import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.colors import (
    BoundaryNorm,
    Colormap,
    LinearSegmentedColormap,
    ListedColormap,
    LogNorm,
    Normalize,
    PowerNorm,
    is_color_like,
)
from msgspec.structs import replace

from fy_satpy.core import config
from fy_satpy.core.arrays import Array
from fy_satpy.core.constants import ZERO_CELSIUS
from fy_satpy.core.differences import is_named_a_difference
from fy_satpy.core.specs import ScaleSpec
from fy_satpy.errors import FengYunError
from fy_satpy.imagery.enhancements import as_float, temperature_limits
from fy_satpy.rendering.colour_tables import ColourTable, read_colour_table
from fy_satpy.rendering.pictures import to_rgba

Limits = tuple[float, float] | Literal["auto"] | None
Colours = str | ColourTable | None
Scale = tuple[Colormap, Normalize]

_NDVI = "normalized_difference_vegetation_index"
_NDVI_OF_LAND = (0.1, 0.9)
_STORM_KELVIN = (180, 320)
_RAMP_STEPS = 1400
_OTHER_ZERO = {"degC": ("K", -ZERO_CELSIUS), "K": ("degC", ZERO_CELSIUS)}
_OWN_ENHANCEMENT = "enhancement"


def colours_named(name: str) -> Colormap:
    if name not in colormaps:
        close = difflib.get_close_matches(name, list(colormaps)) or ["viridis", "turbo", "gray_r"]
        raise FengYunError(f"--cmap {name} is none of Matplotlib's colour maps. Try {', '.join(close)}.")
    return colormaps[name]


def parse_colours(given: str | os.PathLike[str] | None) -> Colours:
    """Return the name of a colour map, or the table in a file."""
    if given is None or (isinstance(given, str) and given in colormaps):
        return given
    path = Path(os.path.expanduser(given))
    return read_colour_table(path) if path.suffix or len(path.parts) > 1 or os.path.isfile(path) else str(given)


def digest() -> str:
    """Return what changes with the fixed scales, for a figure's record."""
    return hashlib.sha256(msgspec.json.encode(config.scales())).hexdigest()[:12]


def is_coloured_temperature(data: xr.DataArray) -> bool:
    is_single = data.sizes.get("bands", 1) == 1
    return is_single and data.attrs.get("standard_name") == "colorized_ir_clouds"


def _enhanced_ramp(data: xr.DataArray, limits: tuple[float, float]) -> Colormap:
    """Return the colours that the dataset's own enhancement gives to values between limits."""
    edges = np.linspace(*limits, _RAMP_STEPS + 1, dtype=np.float32)
    attrs = {key: value for key, value in data.attrs.items() if key != "area"}
    ramp = xr.DataArray((edges[None, 1:] + edges[None, :-1]) / 2, dims=("y", "x"), attrs=attrs)
    return ListedColormap(to_rgba(ramp.chunk()).to_numpy()[:3, 0].T / 255)


def _spelling(units: object) -> str:
    return re.sub(r"[\s^*]", "", str(units))


def _in_units(spec: ScaleSpec, units: object) -> ScaleSpec | None:
    sizes = {_spelling(name): size for name, size in spec.units.items()}
    name, shift = _spelling(units), 0.0
    if name not in sizes and name in _OTHER_ZERO:
        name, shift = _OTHER_ZERO[name]
    if name not in sizes:
        return None
    return replace(spec, values=tuple(value / sizes[name] + shift for value in spec.values))


def _fixed_scale(data: xr.DataArray) -> ScaleSpec | None:
    """Return the scale that the YAML has for the data, in their units."""
    attrs = data.attrs
    # A recipe's result inherits its first input's attributes, whatever it has computed.
    is_recipe = "prerequisites" in attrs and not (attrs.get("is_quantity") or attrs.get("modifiers"))
    is_count = attrs.get("statistic") == "count" or attrs.get("calibration") == "counts"
    if is_recipe or is_count or "expression" in attrs or is_named_a_difference(attrs):
        return None
    is_sum = "time: sum" in attrs.get("cell_methods", "")
    for key, spec in reversed(config.scales().items()):
        is_named = spec.names and re.fullmatch(spec.names, str(attrs.get("name")), re.IGNORECASE)
        is_meant = (is_named or attrs.get("standard_name") in spec.standard_names) and (spec.is_amount or not is_sum)
        if is_meant and (fitting := _in_units(spec, attrs.get("units"))):
            _check_colours(key, spec)
            return fitting
    return None


def _check_colours(key: str, spec: ScaleSpec) -> None:
    if isinstance(spec.colours, str):
        unknown = [] if spec.colours in (*colormaps, _OWN_ENHANCEMENT) else [spec.colours]
    else:
        unknown = [colour for colour in spec.colours if not is_color_like(colour)]
    if unknown := unknown or ([spec.below] if spec.below and not is_color_like(spec.below) else []):
        raise FengYunError(f"The scale `{key}` in scales/*.yaml has '{unknown[0]}', which Matplotlib does not know.")


def _ramp(spec: ScaleSpec, data: xr.DataArray, has_limits: bool) -> Colormap:
    low, high = spec.values[0], spec.values[-1]
    if spec.colours == _OWN_ENHANCEMENT:
        named = data.assign_attrs(standard_name=next(iter(spec.standard_names), data.attrs.get("standard_name")))
        # Between other limits, the edge of the blue would no longer be that of water.
        return _enhanced_ramp(named, _NDVI_OF_LAND if has_limits and _NDVI in spec.standard_names else (low, high))
    if isinstance(spec.colours, str):
        return colours_named(spec.colours)
    is_even = spec.steps or len(spec.values) != len(spec.colours)
    places = np.linspace(0, 1, len(spec.colours)) if is_even else (np.array(spec.values) - low) / (high - low)
    return LinearSegmentedColormap.from_list("ramp", list(zip(places, spec.colours, strict=True)), _RAMP_STEPS)


def _built(spec: ScaleSpec, data: xr.DataArray) -> Scale:
    colours, norm = _ramp(spec, data, has_limits=False), Normalize(spec.values[0], spec.values[-1])
    if spec.steps:
        each = colours(np.linspace(0, 1, len(spec.values))) if isinstance(spec.colours, str) else spec.colours
        colours = ListedColormap(each[:-1]).with_extremes(over=each[-1])
        edges = np.minimum(spec.values, np.array(spec.values, np.float32))  # a stored 0.7 is a little under 0.7
        norm = BoundaryNorm(edges, colours.N)
    colours = colours.with_extremes(under=spec.below)
    colours.colorbar_extend = spec.extend  # type: ignore[assignment]
    return colours, norm


def _percentiles(values: Array) -> tuple[float, float, float]:
    valid = values[np.isfinite(values)]
    low, middle, high = np.percentile(valid, [1, 25, 99]) if valid.size else (0, 0, 1)
    return float(low), float(middle), float(high)


def _stretch(values: Array) -> tuple[float, float]:
    low, _, high = _percentiles(values)
    return low, high if high > low else low + 1


def scale_of(data: xr.DataArray, limits: Limits, colours: Colours) -> Scale:
    """Return the scale that suits the data, but for what the user has chosen."""
    values = as_float(data).to_numpy()
    ends = _stretch(values) if limits == "auto" else limits
    if isinstance(colours, ColourTable):
        own = colours.values
        levels = tuple(np.interp(own, (own[0], own[-1]), ends).tolist()) if ends else own
        return _built(
            ScaleSpec(levels, colours.colours, {}, steps=colours.steps, below="none" if colours.steps else None), data
        )
    spec = _fixed_scale(data)
    if spec and not ends:
        return _built(replace(spec, colours=colours or spec.colours), data)
    if spec and ends and (limits != "auto" or spec.colours == _OWN_ENHANCEMENT):
        return _ramp(replace(spec, colours=colours or spec.colours), data, has_limits=True), Normalize(*ends)
    norm, usual = _usual(data, values)
    chosen = colours or usual
    if ends and not (limits == "auto" and isinstance(norm, LogNorm)):  # which is a stretch already
        norm = Normalize(*ends)
    return colours_named(chosen) if isinstance(chosen, str) else chosen, norm


def _usual(data: xr.DataArray, values: Array) -> tuple[Normalize, Colormap | str]:
    zero = ZERO_CELSIUS if data.attrs.get("converted_from") == "K" else 0
    if is_coloured_temperature(data):
        ends = (_STORM_KELVIN[0] - zero, _STORM_KELVIN[1] - zero)
        return Normalize(*ends), _enhanced_ramp(data, ends)
    kind, wavelength = data.attrs.get("calibration"), (data.attrs.get("wavelength") or [0, 0])[1]
    if kind == "brightness_temperature":
        attrs = {**data.attrs, "units": "K"} if zero else data.attrs
        black, white = (end - zero for end in temperature_limits(attrs, values + zero))
        return (Normalize(black, white), "gray") if black < white else (Normalize(white, black), "gray_r")
    if data.attrs.get("sensor") == "mersi-ll" and kind in ("reflectance", "radiance") and wavelength < 1:
        low, middle, high = _percentiles(values)
        if high > 0:
            return LogNorm(max(low, middle / 10, high * 1e-7), high, clip=True), "gray"
    if kind == "reflectance" and wavelength and data.attrs.get("units") == "%":  # a mix of bands has no wavelength
        return PowerNorm(1 / 1.5, 0, 100, clip=True), "gray"
    return Normalize(*_stretch(values)), ("gray_r" if wavelength > 3 else "gray") if kind else "viridis"


def passed_ends(scale: Scale, data: xr.DataArray) -> str:
    """Return a colour bar's `extend`: the ends that the data pass, and those of a fixed scale that any data can."""
    (colours, norm), values = scale, as_float(data).to_numpy()
    low, high = np.array([norm.vmin, norm.vmax], values.dtype)
    is_under = str(colours.colorbar_extend) in ("min", "both") or (values < low).any()
    is_over = str(colours.colorbar_extend) in ("max", "both") or (values > high).any()
    if is_under and is_over:
        return "both"
    return "min" if is_under else "max" if is_over else "neither"


def on_white(colours: Colormap) -> Colormap:
    """In a figure, what is clear must not look like the background, which means no data."""
    rgba = colours(np.arange(-1, colours.N + 1))
    if (rgba[:, 3] == 1).all():
        return colours
    rgb = 1 - rgba[:, 3:] * (1 - rgba[:, :3])
    return ListedColormap(rgb[1:-1]).with_extremes(under=rgb[0], over=rgb[-1])
