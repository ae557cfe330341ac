"""A map for looking at: title, time, graticule and colour bar."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr
from matplotlib import colormaps, ticker
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LogNorm, Normalize, PowerNorm
from matplotlib.figure import Figure

from fy_satpy.arrays import Array, wrap
from fy_satpy.imagery.enhancements import temperature_range
from fy_satpy.output.formats import description
from fy_satpy.output.rendering import FrozenEnhancement, as_float, is_picture

_DPI = 100
_WIDTH_INCHES = 10


@dataclass
class Stretch:
    """How values become colours."""

    norm: Normalize
    colours: str

    @classmethod
    def of(cls, data: xr.DataArray, values: Array) -> "Stretch":
        valid = values[np.isfinite(values)]
        low, middle, high = np.percentile(valid, [1, 25, 99]) if valid.size else (0, 0, 1)
        kind, wavelength = data.attrs.get("calibration"), (data.attrs.get("wavelength") or [0, 0])[1]
        if kind == "brightness_temperature":
            return cls(Normalize(*temperature_range(data.attrs)), "gray_r")
        is_low_light = data.attrs.get("sensor") == "mersi-ll" and kind in ("reflectance", "radiance") and wavelength < 1
        if is_low_light and high > 0:
            return cls(LogNorm(max(low, middle / 10, high * 1e-7), high, clip=True), "gray")
        if kind == "reflectance":
            return cls(PowerNorm(1 / 1.5, 0, 100, clip=True), "gray")
        colours = ("gray_r" if wavelength > 3 else "gray") if kind else "viridis"
        return cls(Normalize(low, high if high > low else low + 1), colours)


class Artist:
    """Draws datasets on a lat/lon grid, all with the stretch that suits the examples together."""

    def __init__(self, examples: Sequence[xr.DataArray]) -> None:
        together = xr.concat(examples, "x", coords="minimal", compat="override")
        self._enhancement = FrozenEnhancement()
        self._stretch = None if is_picture(together) else Stretch.of(together, as_float(together).to_numpy())
        if self._stretch is None:
            self._enhancement.to_rgba(together.chunk())

    def draw(self, data: xr.DataArray) -> Array:
        """Return the figure as RGB, with even sides, which video needs."""
        values = (
            as_float(data) if self._stretch else self._enhancement.to_rgba(data.chunk()).transpose("y", "x", "bands")
        )
        return _figure(data, values.to_numpy(), self._stretch)


def _degrees(value: float, positive: str, negative: str) -> str:
    value = round(value, 6)
    return f"{abs(value):g}°{'' if abs(value) in (0, 180) else positive if value > 0 else negative}"


def _figure(data: xr.DataArray, values: Array, stretch: Stretch | None) -> Array:
    west, south, east, north = data.attrs["area"].area_extent
    aspect = 1 / max(np.cos(np.radians((south + north) / 2)), 0.2)
    height = np.clip(0.8 * _WIDTH_INCHES * aspect * (north - south) / (east - west), 2, _WIDTH_INCHES) + 1.2
    figure = Figure(figsize=(_WIDTH_INCHES, round(height * 2) / 2), dpi=_DPI, layout="compressed")
    axes = figure.add_subplot(facecolor="#c9d6e3")
    tags = description(data)
    if stretch is None:
        axes.imshow(values, extent=(west, east, south, north), aspect=aspect)
    else:
        image = axes.imshow(
            values, colormaps[stretch.colours], stretch.norm, extent=(west, east, south, north), aspect=aspect
        )
        label = tags.get("long_name", tags["name"])[:60] + (f" ({tags['units'][:30]})" if "units" in tags else "")
        figure.colorbar(image, ax=axes, fraction=0.04, pad=0.02).set_label(label, parse_math=False)
    title = f"{tags['platform_name']} {tags['sensor'].upper()}  {tags['name']}{'  (synthetic)' * ('comment' in tags)}"
    axes.set_title(f"{title}\n{data.attrs['start_time']:%Y-%m-%d %H:%M:%S} UTC", parse_math=False)
    for axis, span in ((axes.xaxis, east - west), (axes.yaxis, north - south)):
        axis.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 3, 6, 10] if span > 100 else [1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(lambda value, _: _degrees(wrap(value), "E", "W"))
    axes.yaxis.set_major_formatter(lambda value, _: _degrees(value, "N", "S"))
    axes.grid(color="#e0a030", linewidth=0.6, linestyle=":")
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.array(canvas.buffer_rgba())[..., :3]
