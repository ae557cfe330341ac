"""A cross-track scanner on a circular orbit above the turning WGS84 ellipsoid."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property

import ephem
import numpy as np

from fy_satpy.core.arrays import Array

_A, _B = 6378.137, 6356.752314  # km
_GM = 398600.44
_EARTH_TURN = 7.292115e-5  # radians a second


def _unit(lon: float, lat: float) -> Array:
    return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def direction_of(body: str, time: dt.datetime) -> Array:
    """Return the Earth-fixed unit vector towards the `Sun` or `Moon`."""
    greenwich = ephem.Observer()
    greenwich.date = time
    seen = getattr(ephem, body)(time)
    return _unit(seen.g_ra - greenwich.sidereal_time(), seen.g_dec)


@dataclass
class Ground:
    """The places that one scan sees, and the direction from each to the satellite."""

    lon: Array
    lat: Array
    to_satellite: Array

    @cached_property
    def _frame(self) -> tuple[Array, ...]:
        lon, lat = np.radians(self.lon).astype(np.float32), np.radians(self.lat).astype(np.float32)
        return np.sin(lon), np.cos(lon), np.sin(lat), np.cos(lat)

    def angles(self, vector: Array) -> tuple[Array, Array]:
        """Return the zenith angle and azimuth (±180) of an Earth-fixed direction, in degrees."""
        sin_lon, cos_lon, sin_lat, cos_lat = self._frame
        x, y, z = vector.astype(np.float32)
        outward, east = x * cos_lon + y * sin_lon, y * cos_lon - x * sin_lon
        north, up = z * cos_lat - outward * sin_lat, z * sin_lat + outward * cos_lat
        return np.degrees(np.arctan2(np.sqrt(east**2 + north**2), up)), np.degrees(np.arctan2(east, north))


@dataclass(frozen=True)
class Scanner:
    altitude: float
    """In km."""
    period: float
    """Seconds from one scan to the next."""
    scan_angles: tuple[float, float]
    """Degrees from nadir to the outer edges of the first and last pixel."""

    def scan(self, centre: tuple[float, float], heading: float, seconds: float, shape: tuple[int, int]) -> Ground:
        """Return the scan that comes `seconds` after the satellite passed `centre` (lon, lat) on `heading`."""
        lon, lat, course = np.radians([*centre, heading])
        lat = np.arctan2((_B / _A) ** 2 * np.sin(lat), np.cos(lat))
        start = _unit(lon, lat)
        onward = np.cos(course) * _unit(lon, lat + np.pi / 2) + np.sin(course) * _unit(lon + np.pi / 2, 0)
        radius = 6371 + self.altitude
        rate = np.sqrt(_GM / radius**3)
        up = np.cos(rate * seconds) * start + np.sin(rate * seconds) * onward
        forward = np.cos(rate * seconds) * onward - np.sin(rate * seconds) * start
        right = np.cross(forward, up)
        rows, cols = shape
        scan_width = 6371 * rate * self.period / self.altitude  # scans just meet at nadir
        pitch = ((np.arange(rows) + 0.5) / rows - 0.5)[:, None] * scan_width
        roll = np.radians(self.scan_angles[0] + (np.arange(cols) + 0.5) / cols * np.ptp(self.scan_angles))
        across = np.sin(roll) * right[:, None] - np.cos(roll) * up[:, None]
        sight = np.cos(pitch) * across[:, None, :] + np.sin(pitch) * forward[:, None, None]
        axes = np.array([_A, _A, _B])
        origin, ray = radius * up / axes, sight / axes[:, None, None]
        square, dot = np.einsum("ijk,ijk->jk", ray, ray), np.einsum("i,ijk->jk", origin, ray)
        reach = (-dot - np.sqrt(dot**2 - square * (origin @ origin - 1))) / square
        x, y, z = radius * up[:, None, None] + reach * sight
        turn = _EARTH_TURN * seconds
        back = np.array([[np.cos(turn), np.sin(turn), 0], [-np.sin(turn), np.cos(turn), 0], [0, 0, 1]])
        lons = np.degrees(np.arctan2(y, x) - turn)
        lons -= 360 * np.rint(lons / 360)
        lats = np.degrees(np.arctan2(z * (_A / _B) ** 2, np.sqrt(x * x + y * y)))
        return Ground(lons, lats, np.einsum("li,ijk->ljk", -back, sight))
