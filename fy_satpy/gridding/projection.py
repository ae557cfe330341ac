"""The part of a projection's plane that holds some places."""

import logging
import math

import numpy as np
from pyproj import CRS, Transformer

from fy_satpy.core.arrays import Array
from fy_satpy.errors import FengYunError
from fy_satpy.gridding import target
from fy_satpy.navigation.latlon import wgs84

LOG = logging.getLogger(__name__)

_METRES_PER_ARC_DEGREE = 111_200
_STEP_DEGREES = 0.001
_STRETCH_BEYOND_USE = 3  # a swath is wider than a UTM zone, and is still mapped well outside it
_STRETCH_WITHOUT_USE = 11.6  # as at the top of Web Mercator
_TORN = 20  # times the distance on the ground


def shortest_span(values: Array, period: float, least_gap: float) -> tuple[float, float] | None:
    """Return the ends of values on a circle, the second running on past the period. None if they go all round."""
    around = np.unique(values)
    gaps = np.diff(around, append=around[0] + period)
    if gaps.max() < least_gap:
        return None
    first = float(around[(gaps.argmax() + 1) % len(around)])
    return first, first + period - float(gaps.max())


class _Plane:
    def __init__(self, crs: CRS) -> None:
        self.crs = crs
        self.transformer = Transformer.from_crs(wgs84(), crs, always_xy=True)

    def project(self, lon: Array, lat: Array) -> Array:
        places = np.array(self.transformer.transform(lon, lat))
        return np.where(np.isfinite(places), places, np.nan)

    def is_meant_for(self, lon: Array, lat: Array) -> Array:
        use = self.crs.area_of_use
        if use is None:
            return np.zeros(lon.shape, bool)
        width = use.east - use.west + 360 * (use.east < use.west)
        return np.asarray(((lon - use.west) % 360 <= width) & (use.south <= lat) & (lat <= use.north))

    def is_overstretched(self, lon: Array, lat: Array) -> Array:
        """Tell places outside the area of use that the map enlarges too much in every direction."""
        near = np.clip(lat, -89.99, 89.99)
        here = self.project(lon, near)
        east = np.hypot(*(self.project(lon + _STEP_DEGREES, near) - here)) / np.cos(np.radians(near))
        north = np.hypot(*(self.project(lon, near + _STEP_DEGREES) - here))
        stretch = np.minimum(east, north) * target.unit_metres(self.crs) / (_STEP_DEGREES * _METRES_PER_ARC_DEGREE)
        limit = _STRETCH_BEYOND_USE if self.crs.area_of_use else _STRETCH_WITHOUT_USE
        return np.asarray((stretch > limit) & ~self.is_meant_for(lon, lat))

    def is_torn(self, lon: Array, lat: Array) -> bool:
        """Tell whether places lie on both sides of the meridian along which the map is cut open."""
        span = shortest_span(lon % 360, 360, 90)
        if span is None:
            return False
        lons = np.linspace(*span, 1001)[1:-1]
        steps = np.hypot(*np.diff(self.project(lons, np.full_like(lons, np.median(lat)))))
        ground = (lons[1] - lons[0]) * _METRES_PER_ARC_DEGREE / target.unit_metres(self.crs)
        return bool((steps > _TORN * ground).any())

    def __str__(self) -> str:
        use = self.crs.area_of_use
        meant = use and f" (meant for west {use.west:g}, south {use.south:g}, east {use.east:g}, north {use.north:g})"
        return f"The projection {self.crs.to_string()[:80]}{meant or ''}"


def _cut_at_usable_latitudes(plane: _Plane, lon: float, lats: Array, y: Array, res: float) -> Array:
    """Add to a cylinder's `y` the last whole cells before the latitudes `lats`, which are left out."""
    meridian = np.arange(-9000, 9001) / 100
    usable = meridian[~plane.is_overstretched(np.full_like(meridian, lon), meridian)][[0, -1]]
    low, high = plane.project(np.full(2, lon), usable)[1]
    if lats.min() < usable[0]:
        low = math.ceil(low / res) * res
        y = np.append(np.maximum(y, low), low)
    if lats.max() > usable[1]:
        high = math.floor(high / res) * res
        y = np.append(np.minimum(y, high), high)
    return y


def edges_around(crs: CRS, lon: Array, lat: Array, res: float, gap_degrees: float) -> tuple[float, float, float, float]:
    """Return left, bottom, right and top around the places that the projection can show.

    Where the map repeats from west to east, right runs on past its edge, unless the places leave no gap of
    `gap_degrees`.
    """
    plane = _Plane(crs)
    x, y = plane.project(lon, lat)
    left_out = plane.is_overstretched(lon, lat)
    shown = np.isfinite(x + y) & ~left_out
    if not shown.any():
        raise FengYunError(
            f"{plane} does not reach these places. Choose another, such as EPSG:3413 or EPSG:3031 near a pole."
        )
    if left_out.any():
        LOG.warning("%s cannot show all of these places, so the map leaves some out", plane)
    elif crs.area_of_use and not plane.is_meant_for(lon, lat).any():
        LOG.warning("%s is used outside its area, where it distorts", plane)
    x, y = x[shown], y[shown]
    left, right = x.min(), x.max()
    if period := target.period_of(plane.transformer, crs):
        if span := shortest_span(x, period, gap_degrees / 360 * period):
            left, right = span if span[0] > left else (left, right)
        else:
            equator = plane.project(np.arange(-1800, 1801) / 10, np.zeros(3601))[0]
            left = -180 if crs.is_geographic else np.nanmin(equator)
            right = left + period
        if left_out.any():
            y = _cut_at_usable_latitudes(plane, lon[shown][0], lat[left_out], y, res)
    elif plane.is_torn(lon[shown], lat[shown]):
        LOG.warning("%s is cut open across these places, so the map is very wide. Choose one centred on them", plane)
    return float(left), float(y.min()), float(right), float(y.max())
