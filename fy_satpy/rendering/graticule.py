"""Meridians and parallels on a figure, with their labels."""

from typing import Any

import numpy as np
from matplotlib import patheffects, ticker
from matplotlib.axes import Axes
from pyresample.geometry import AreaDefinition

from fy_satpy.core.arrays import Array, wrap
from fy_satpy.rendering.overlays import Stroke
from fy_satpy.vectors import segments

_COLOUR = "#b4b4b480"  # a mid grey shows faintly on both white and black
_WIDTH = 0.7
_GLOBE_DEGREES = 20
_LABELLED_DEGREES = 60  # from the globe's centre; beyond it labels would crowd


def _degrees(value: float, positive: str, negative: str) -> str:
    value = round(value, 6)
    return f"{abs(value):g}°{'' if abs(value) in (0, 180) else positive if value > 0 else negative}"


def on_box(axes: Axes, area: AreaDefinition) -> None:
    west, south, east, north = area.area_extent
    for axis, span in ((axes.xaxis, east - west), (axes.yaxis, north - south)):
        axis.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 3, 6, 10] if span > 100 else [1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(lambda value, _: _degrees(wrap(value), "E", "W"))
    axes.yaxis.set_major_formatter(lambda value, _: _degrees(value, "N", "S"))
    axes.grid(color=_COLOUR, linewidth=_WIDTH * 0.72)


def _on_globe(lines: Array, area: AreaDefinition) -> Array:
    return segments.on_grid(segments.divided(lines.astype(float), segments.STEP_DEGREES), area)


def globe_lines(area: AreaDefinition) -> Stroke:
    meridians = [[(lon, -80), (lon, 80)] for lon in range(-180, 180, _GLOBE_DEGREES)]
    parallels = [[(-180, lat), (180, lat)] for lat in range(-80, 81, _GLOBE_DEGREES)]
    return Stroke(_on_globe(np.array(meridians + parallels), area), _COLOUR, _WIDTH)


def label_globe(axes: Axes, area: AreaDefinition, centre: float) -> None:
    """Name the meridians along the equator, and the parallels at the western limb."""
    axes.set(xticks=[], yticks=[])
    casing = [patheffects.withStroke(linewidth=1.4, foreground="#000000a0")]
    style: dict[str, Any] = {"color": "#e6e6e6", "fontsize": 7.5, "in_layout": False, "path_effects": casing}
    for lon in range(-180, 180, _GLOBE_DEGREES):
        if abs(wrap(lon - centre)) <= _LABELLED_DEGREES:
            place = area.get_projection_coordinates_from_lonlat(lon, 0)
            text = _degrees(lon, "E", "W")
            axes.annotate(text, place, (2, 2), textcoords="offset points", **style)
    left, _, _, top = area.area_extent
    for lat in range(-_LABELLED_DEGREES, _LABELLED_DEGREES + 1, _GLOBE_DEGREES):
        if lat:
            col, row = _on_globe(np.array([[(centre - 90, lat), (centre, lat)]]), area)[0, 0]
            place = (left + col * area.pixel_size_x, top - row * area.pixel_size_y)
            has_room = abs(lat) > _GLOBE_DEGREES  # in the space beside the globe
            shift, side = ((-3, lat / 10), "right") if has_room else ((5, 0), "left")
            text = _degrees(lat, "N", "S")
            axes.annotate(text, place, shift, textcoords="offset points", ha=side, va="center", **style)
