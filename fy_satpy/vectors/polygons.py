"""Polygons of any CRS as valid ones in longitude and latitude, cut at the date line."""

import math

import numpy as np
import shapely
import shapely.affinity
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from fy_satpy.core.arrays import Array
from fy_satpy.gridding.target import unit_metres
from fy_satpy.navigation.latlon import METRES_PER_DEGREE, wgs84
from fy_satpy.vectors.segments import STEP_DEGREES

_LONGEST_RING_STEPS = 2_000_000  # a thousand times round the Earth


def polygons_in(geometries: object) -> Array:
    """Return the single polygons in some geometries, without their points and lines."""
    parts: Array = shapely.get_parts(geometries)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    found: Array = parts[(shapely.get_dimensions(parts) == 2) & ~shapely.is_empty(parts)]
    return found


def _joined(parts: list[shapely.Geometry]) -> shapely.Geometry:
    return parts[0] if len(parts) == 1 else shapely.union_all(parts)


def _folded(shape: shapely.Geometry) -> shapely.Geometry:
    """Bring what lies past 180 degrees back to the other side."""
    west, _, east, _ = shape.bounds
    if shape.is_empty or (west >= -180 and east <= 180):
        return shape
    turns = range(math.floor((west + 180) / 360), math.ceil((east + 180) / 360))
    moved = [shapely.affinity.translate(shape, -360 * turn) for turn in turns]
    return shapely.union_all(polygons_in(shapely.intersection(moved, shapely.box(-180, -90, 180, 90))))


def _round_pole(ring: Array, turns: int) -> Array:
    """Close a ring that goes round the Earth over the nearer pole."""
    pole = math.copysign(90, np.trapezoid(ring[:, 1], ring[:, 0]) * turns)
    first = int(np.argmax(ring[:-1, 1] * pole))
    ring = np.concatenate([ring[first:-1], ring[: first + 1] + np.array([360 * turns, 0])])
    return np.concatenate([ring, [(ring[-1, 0], pole), (ring[0, 0], pole)]])


class Unprojector:
    """Turns the polygons of one CRS into longitude and latitude. An edge is straight in that CRS."""

    def __init__(self, crs: CRS) -> None:
        self._is_geographic = crs.is_geographic
        self._step = STEP_DEGREES * METRES_PER_DEGREE / unit_metres(crs)
        self._transformer = Transformer.from_crs(crs, wgs84(), always_xy=True)
        self.has_guessed = False
        """Whether a ring was taken across the date line that would also be sound the long way round."""

    def _the_short_way(self, points: Array) -> Array:
        steps = np.diff(points[:, 0], prepend=points[0, 0])
        leaps = np.sign(steps) * ((np.abs(steps) > 180) & (np.abs(steps) < 360))
        if leaps.any():
            self.has_guessed |= bool(shapely.is_simple(shapely.linestrings(points)))
            points[:, 0] -= 360 * np.cumsum(leaps)
        return points

    def _inside(self, ring: shapely.Geometry) -> shapely.Geometry:
        if not ring.length < _LONGEST_RING_STEPS * self._step:
            raise ProjError("an outline is far longer than any on the Earth")
        points = shapely.get_coordinates(ring)
        if len(points) < 4 or not ring.length:
            return shapely.Polygon()
        line = shapely.linestrings(self._the_short_way(points) if self._is_geographic else points)
        lon, lat = self._transformer.transform(*shapely.get_coordinates(shapely.segmentize(line, self._step)).T)
        if not np.isfinite(lon + lat).all():
            raise ProjError("a polygon reaches off the Earth")
        points = np.column_stack([np.unwrap(lon, period=360), np.clip(lat, -90, 90)])
        if turns := round((points[-1, 0] - points[0, 0]) / 360):
            points = _round_pole(points, turns)
        shape = shapely.polygons(points)
        return _folded(shape if shape.is_valid else shapely.make_valid(shape, method="structure", keep_collapsed=False))

    def __call__(self, geometry: shapely.Geometry) -> shapely.MultiPolygon:
        parts = []
        for polygon in polygons_in(geometry):
            shell, *holes = map(self._inside, shapely.get_rings(polygon))
            parts.append(shapely.difference(shell, _joined(holes)) if holes else shell)
        return shapely.MultiPolygon(list(polygons_in(_joined(parts))))
