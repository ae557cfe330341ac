"""The Hammer grid of FY-3's land products: a world of 36,000 by 18,000 km, cut into tiles of 1000 km."""

import math
from functools import cache

import numpy as np
from pyproj import CRS
from pyresample.geometry import AreaDefinition

from fy_satpy.core.arrays import Array
from fy_satpy.navigation import latlon

TILE_METRES = 1_000_000

_HALF_HEIGHT = 9 * TILE_METRES
_METRES_PER_CODE_DEGREE = TILE_METRES / 10  # the codes are those of the 10-degree tiles


@cache
def crs() -> CRS:
    return CRS.from_proj4(f"+proj=hammer +R={_HALF_HEIGHT / math.sqrt(2):.4f} +units=m")


def is_hammer(area: AreaDefinition) -> bool:
    return bool(area.crs == crs())


def project(lon: Array, lat: Array) -> tuple[Array, Array]:
    """Return x and y in metres. The arguments broadcast."""
    half, north = np.radians((np.asarray(lon, np.float64) + 180) % 360 - 180) / 2, np.radians(lat, dtype=np.float64)
    scale = _HALF_HEIGHT / np.sqrt(1 + np.cos(north) * np.cos(half))
    return 2 * scale * np.cos(north) * np.sin(half), scale * np.sin(north)


def is_off_earth(x: Array, y: Array) -> Array:
    return np.asarray((x / 2) ** 2 + y**2 > _HALF_HEIGHT**2)


def rim(count: int) -> tuple[Array, Array]:
    """Return the longitudes and latitudes of places all along the edge of the world, just inside it."""
    lon, lat = np.meshgrid([-180 + 1e-9, 180 - 1e-9], np.linspace(-90, 90, count))
    return lon.ravel(), lat.ravel()


class Extent(latlon.Extent):
    """Outer cell edges, in metres."""

    def __str__(self) -> str:
        return f"x {self.west / 1000:g} to {self.east / 1000:g} km, y {self.south / 1000:g} to {self.north / 1000:g} km"

    def area(self, shape: tuple[int, int]) -> AreaDefinition:
        edges = (self.west, self.south, self.east, self.north)
        return AreaDefinition("hammer", "FY-3 Hammer grid", "hammer", crs(), shape[1], shape[0], edges)


def from_tile_code(code: str) -> Extent | None:
    """Return the extent of a tile such as `30A0`, or None if the code is no tile's."""
    tile = latlon.from_tile_code(code)
    if tile is None:
        return None
    return Extent(*(edge * _METRES_PER_CODE_DEGREE for edge in (tile.west, tile.south, tile.east, tile.north)))
