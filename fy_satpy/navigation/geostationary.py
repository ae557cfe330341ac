"""The FY-4 nominal grid: the CGMS geostationary projection, with sweep axis y."""

import copy
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import DTypeLike
from pyresample.geometry import AreaDefinition

from fy_satpy.core.arrays import Array, Values


@dataclass(frozen=True)
class View:
    """The Earth as seen from above `longitude`. Lengths are in metres; scan angles in radians, east and north."""

    longitude: float
    distance: float
    """From the Earth's centre."""
    equatorial_radius: float
    polar_radius: float

    @property
    def height(self) -> float:
        return self.distance - self.equatorial_radius

    def _to_ground(self, lon: Array, lat: Array, dtype: DTypeLike) -> tuple[Array, Array, Array]:
        """Return Earth-centred x (towards the satellite), y and z, in equatorial radii."""
        lon, lat = np.radians(lon - self.longitude), np.radians(lat)
        squash = (self.polar_radius / self.equatorial_radius) ** 2
        normal = 1 / np.sqrt(1 - (1 - squash) * np.sin(lat) ** 2)
        ring = (normal * np.cos(lat)).astype(dtype)
        z = (normal * squash * np.sin(lat)).astype(dtype)
        return ring * np.cos(lon).astype(dtype), ring * np.sin(lon).astype(dtype), z

    def scan_angles(self, lon: Array, lat: Array, dtype: DTypeLike = np.float64) -> tuple[Array, Array, Array]:
        """Return both scan angles of places, and their clearance: positive where the satellite sees them.

        `lon` and `lat` broadcast, so a regular grid costs little trigonometry.
        """
        with np.errstate(invalid="ignore"):
            x, y, z = self._to_ground(lon, lat, dtype)
        radii = self.distance / self.equatorial_radius
        ahead = radii - x
        return np.arctan(y / ahead), np.arctan(z / np.sqrt(ahead * ahead + y * y)), x - 1 / radii

    def lonlat(self, east: Array, north: Array) -> tuple[Array, Array]:
        """Return where lines of sight meet the ellipsoid, or NaN in space."""
        stretch = (self.equatorial_radius / self.polar_radius) ** 2
        inward = np.cos(east) * np.cos(north)
        quadratic = np.cos(north) ** 2 + stretch * np.sin(north) ** 2
        with np.errstate(invalid="ignore"):
            root = np.sqrt((self.distance * inward) ** 2 - quadratic * (self.distance**2 - self.equatorial_radius**2))
        reach = (self.distance * inward - root) / quadratic
        x, y, z = self.distance - reach * inward, reach * np.sin(east) * np.cos(north), reach * np.sin(north)
        return self.longitude + np.degrees(np.arctan2(y, x)), np.degrees(np.arctan(stretch * z / np.hypot(x, y)))

    def look_angles(self, lon: Array, lat: Array) -> tuple[Array, Array]:
        """Return the satellite's zenith angle and azimuth (0-360, clockwise from north), in degrees."""
        x, y, z = self._to_ground(lon, lat, np.float64)
        x, y, z = self.distance / self.equatorial_radius - x, -y, -z
        lon, lat = np.radians(lon - self.longitude), np.radians(lat)
        outward = x * np.cos(lon) + y * np.sin(lon)
        east = y * np.cos(lon) - x * np.sin(lon)
        north = z * np.cos(lat) - outward * np.sin(lat)
        up = z * np.sin(lat) + outward * np.cos(lat)
        return np.degrees(np.arctan2(np.hypot(east, north), up)), np.degrees(np.arctan2(east, north)) % 360


@dataclass(frozen=True)
class DiskGrid:
    """The full disk at one resolution: scan angle in degrees = `(index - offset) * 65536 / factor`."""

    offset: float
    factor: float

    @property
    def size(self) -> int:
        return round(2 * self.offset + 1)

    @property
    def step(self) -> float:
        return float(np.radians(65536 / self.factor))

    def locate(self, view: View, lon: Array, lat: Array) -> tuple[Array, Array]:
        """Return the fractional 0-based line and column of places, or NaN where they are out of sight."""
        east, north, clearance = view.scan_angles(lon, lat)
        hidden = np.where(clearance > 0, 0, np.nan)
        return self.offset - north / self.step + hidden, self.offset + east / self.step + hidden


@dataclass(frozen=True)
class Region:
    """A rectangle of the disk. `top`, `left`, `height` and `width` count cells of `grid`."""

    view: View
    grid: DiskGrid
    top: float
    left: float
    height: float
    width: float

    def _angles(self, down: Values, right: Values) -> tuple[Values, Values]:
        """Return the scan angles at fractions of the region's height and width."""
        middle = self.grid.size / 2
        east = (self.left + right * self.width - middle) * self.grid.step
        return east, (middle - self.top - down * self.height) * self.grid.step

    def lonlat(self, rows: Array, cols: Array, shape: tuple[int, int]) -> tuple[Array, Array]:
        """Return the positions of pixel centres in an image of the region that has this shape."""
        return self.view.lonlat(*self._angles((rows[:, None] + 0.5) / shape[0], (cols + 0.5) / shape[1]))

    def area(self, name: str, shape: tuple[int, int]) -> AreaDefinition:
        return copy.copy(self._area(name, shape))

    @lru_cache(maxsize=16)  # noqa: B019  # a region is a few numbers
    def _area(self, name: str, shape: tuple[int, int]) -> AreaDefinition:
        view = self.view
        radii = {"a": view.equatorial_radius, "b": view.polar_radius}
        projection = {"proj": "geos", "sweep": "y", "lon_0": view.longitude, "h": view.height, **radii, "units": "m"}
        extent = [angle * view.height for angle in (*self._angles(1, 0), *self._angles(0, 1))]
        return AreaDefinition(name, name, "geos", projection, shape[1], shape[0], extent)
