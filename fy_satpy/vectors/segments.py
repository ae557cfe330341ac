"""Lines as arrays of straight segments, shaped (segment, end, x or y), and their way onto a grid."""

import numpy as np
from pyproj import Transformer
from pyresample.geometry import AreaDefinition

from fy_satpy.core.arrays import Array, wrap
from fy_satpy.gridding.target import period_of
from fy_satpy.navigation.latlon import Extent, wgs84

STEP_DEGREES = 0.2  # a segment this short is straight in any projection
_MOST_PIECES = 2000
_ROUND_TRIP_DEGREES = 0.05
_MARGIN_CELLS = 16  # wider than any pen


def joining(points: Array, line_numbers: Array) -> Array:
    """Return the segments between successive points of the same line."""
    starts = np.flatnonzero(line_numbers[1:] == line_numbers[:-1])
    return np.stack([points[starts], points[starts + 1]], axis=1).astype(np.float64)


def divided(segments: Array, step: float) -> Array:
    """Cut segments into pieces no longer than `step` along either axis."""
    spans = np.abs(segments[:, 1] - segments[:, 0])
    counts = np.clip(np.ceil(np.maximum(spans[:, 0], spans[:, 1]) / step), 1, _MOST_PIECES).astype(int)
    whole = np.repeat(segments, counts, axis=0)
    numbers = np.arange(len(whole)) - np.repeat(np.cumsum(counts) - counts, counts)
    shares = ((numbers[:, None] + np.arange(2)) / np.repeat(counts, counts)[:, None])[..., None]
    return np.asarray(whole[:, :1] * (1 - shares) + whole[:, 1:] * shares)


def the_short_way(segments: Array) -> Array:
    """Let a step from 179 to -179 degrees cross the date line. One of a whole turn still goes round the Earth."""
    step = segments[:, 1, 0] - segments[:, 0, 0]
    result = segments.copy()
    result[:, 1, 0] -= 360 * np.sign(step) * ((np.abs(step) > 180) & (np.abs(step) < 360))
    return result


def transformed(points: Array, transformer: Transformer, direction: str = "FORWARD") -> Array:
    """Return points in another CRS, with NaN for those that it does not reach."""
    x, y = transformer.transform(points[..., 0].copy(), points[..., 1].copy(), direction=direction)
    result = np.stack([x, y], axis=-1)
    return np.where(np.isfinite(result), result, np.nan)


def touching(segments: Array, left: float, top: float, right: float, bottom: float) -> Array:
    """Tell which segments, in cells, may leave ink in a window."""
    low, high = np.minimum(segments[:, 0], segments[:, 1]), np.maximum(segments[:, 0], segments[:, 1])
    across = (high[:, 0] >= left - _MARGIN_CELLS) & (low[:, 0] <= right + _MARGIN_CELLS)
    return np.asarray(across & (high[:, 1] >= top - _MARGIN_CELLS) & (low[:, 1] <= bottom + _MARGIN_CELLS))


def _is_faithful(lonlat: Array, projected: Array, transformer: Transformer) -> Array:
    """Tell real segments from those that leap a cut of the projection, or that it folds in from the far side."""
    middle = lonlat.mean(axis=1)
    placed = transformed(middle, transformer)
    length = np.hypot(*(projected[:, 1] - projected[:, 0]).T)
    is_whole = np.hypot(*(placed - projected.mean(axis=1)).T) <= 0.3 * length + 1e-6  # a leap gives 0.5
    error = transformed(placed, transformer, "INVERSE") - middle
    distance = np.hypot(wrap(error[:, 0]) * np.cos(np.radians(middle[:, 1])), error[:, 1])
    return np.asarray(is_whole & (distance < _ROUND_TRIP_DEGREES))


def on_grid(lonlat: Array, area: AreaDefinition) -> Array:
    """Return the short lon/lat segments that an area shows, in cells from its upper left corner."""
    left, _, right, top = area.area_extent
    transformer = Transformer.from_crs(wgs84(), area.crs, always_xy=True)
    is_plain = area.crs.equals(wgs84(), ignore_axis_order=True)
    projected = lonlat if is_plain else transformed(lonlat, transformer)
    turns, period = range(1), period_of(transformer, area.crs) or 0
    if period:
        turns = range(int(min(left, right) // period) - 1, int(max(left, right) // period) + 3)
    parts = []
    for turn in turns:
        cells = (projected - (left - period * turn, top)) / (area.pixel_size_x, -area.pixel_size_y)
        shown = np.flatnonzero(touching(cells, 0, 0, area.width, area.height))
        if not is_plain:
            shown = shown[_is_faithful(lonlat[shown], projected[shown], transformer)]
        parts.append(cells[shown])
    return np.concatenate(parts)


def near(lonlat: Array, box: Extent | None) -> Array:
    """Return the short segments that begin in or beside a box, which spares projecting all others."""
    if box is None or not len(lonlat):
        return lonlat
    lon, lat, margin = lonlat[:, 0, 0], lonlat[:, 0, 1], 2 * STEP_DEGREES
    found = np.flatnonzero((lat >= box.south - margin) & (lat <= box.north + margin))
    return np.asarray(lonlat[found[wrap(lon[found], box.west - margin) <= box.east + margin]])
