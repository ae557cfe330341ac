"""Web tiles: 256 x 256 pixels of the Mercator projection, in 2^zoom columns from 180 W and as many rows from 85 N."""

import io
import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from PIL import Image
from pyproj import CRS
from pyresample.geometry import AreaDefinition

from fy_satpy.core.arrays import Array
from fy_satpy.errors import FengYunError
from fy_satpy.navigation.latlon import Extent

SIDE, MAX_ZOOM = 256, 18

_HALF_WORLD = math.pi * 6378137
_MARGIN = 0.1  # of a tile; wider than any pen


@cache
def _mercator() -> CRS:
    return CRS.from_epsg(3857)


@dataclass(frozen=True)
class Tile:
    zoom: int
    x: int
    y: int

    @classmethod
    def parse(cls, *texts: str) -> "Tile":
        zoom, x, y = (int(text) if text.isascii() and text.isdigit() and len(text) < 8 else -1 for text in texts)
        if not 0 <= zoom <= MAX_ZOOM:
            raise FengYunError(f"The zoom is a whole number from 0 to {MAX_ZOOM}, not '{texts[0][:20]}'.")
        if not (0 <= x < 2**zoom and 0 <= y < 2**zoom):
            raise FengYunError(f"At zoom {zoom}, a tile's X and Y are whole numbers from 0 to {2**zoom - 1}.")
        return cls(zoom, x, y)

    @property
    def area(self) -> AreaDefinition:
        size = 2 * _HALF_WORLD / 2**self.zoom
        left, top = self.x * size - _HALF_WORLD, _HALF_WORLD - self.y * size
        return AreaDefinition("tile", "Web tile", "tile", _mercator(), SIDE, SIDE, (left, top - size, left + size, top))

    @property
    def surroundings(self) -> Extent:
        shares = (np.array([[self.x], [self.y]]) + np.array([-_MARGIN, 1 + _MARGIN])) / 2**self.zoom
        (west, east), (north, south) = (
            360 * shares[0] - 180,
            np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * shares[1])))),
        )
        return Extent(west, south, east, north)


def as_png(rgba: Array) -> bytes:
    Image.fromarray(rgba).save(stream := io.BytesIO(), "PNG", compress_level=1)
    return stream.getvalue()


@cache
def blank() -> bytes:
    return as_png(np.zeros((SIDE, SIDE, 4), np.uint8))
