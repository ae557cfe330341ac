"""The regular latitude/longitude (GLL) grids of Level 2 and 3 products."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from pyproj import CRS
from pyresample.geometry import AreaDefinition

METRES_PER_DEGREE = 100_000  # NSMC's convention: its 5000M products have cells of 0.05 degrees

_TILE_DEGREES = 10
_TILE_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_DECIMALS = 4  # corners are stored as float32


@cache
def wgs84() -> CRS:
    return CRS.from_epsg(4326)


@dataclass(frozen=True)
class Extent:
    """Outer cell edges, in degrees."""

    west: float
    south: float
    east: float
    north: float

    def __str__(self) -> str:
        return f"west {self.west:.2f}, south {self.south:.2f}, east {self.east:.2f}, north {self.north:.2f}"

    def area(self, shape: tuple[int, int]) -> AreaDefinition:
        edges = (self.west, self.south, self.east, self.north)
        return AreaDefinition("latlon", "Latitude/longitude grid", "latlon", wgs84(), shape[1], shape[0], edges)


def _edges(low: float, high: float, cells: int, step: float | None) -> tuple[float, float] | None:
    """Return the outer edges, given two corners that are either edges or cell centres."""
    span = high - low
    if span <= 0:
        return None
    centre_step = span / max(cells - 1, 1)
    if step is None:  # no usable resolution: take the reading that gives a round one
        step = next((s for s in (span / cells, centre_step) if abs(s - float(f"{s:.2g}")) * cells < s / 4), None)
    if step is not None and abs(span - cells * step) < step / 4:
        return round(low, _DECIMALS), round(high, _DECIMALS)
    if step is not None and abs(span - (cells - 1) * step) < step / 4:
        return round(low - step / 2, _DECIMALS), round(high + step / 2, _DECIMALS)
    return None


def from_corners(
    top_left: Sequence[float], bottom_right: Sequence[float], shape: tuple[int, int], steps: Sequence[float | None]
) -> Extent | None:
    """Return the extent that fits the corners (x, y), shape and resolution (x, y), or None if none does."""
    for x, y in ((0, 1), (1, 0)):  # some products swap X and Y
        west, east = top_left[x], bottom_right[x]
        across = _edges(west, east if east > west else east + 360, shape[1], steps[0])
        down = _edges(bottom_right[y], top_left[y], shape[0], steps[1])
        if across and down and down[0] >= -90 and down[1] <= 90 and across[1] - across[0] <= 360:
            return Extent(across[0], down[0], across[1], down[1])
    return None


def from_tile_code(code: str) -> Extent | None:
    """Return the extent of a 10-degree tile such as `30B0`, or None if the code is no tile's."""
    if not re.fullmatch(r"[0-9A-H]0[0-9A-Z]0", code):
        return None
    row, column = _TILE_DIGITS.index(code[0]), _TILE_DIGITS.index(code[2])
    north = _TILE_DEGREES * (row + 1 if row < 9 else 9 - row)
    west = _TILE_DEGREES * (column if column < 18 else 17 - column)
    return Extent(west, north - _TILE_DEGREES, west + _TILE_DEGREES, north)
