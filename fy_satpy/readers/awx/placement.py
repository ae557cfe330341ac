"""Where an AWX image or grid lies. Its header gives a centre and a resolution, and rough limits that test them."""

import copy
import zlib
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from pyproj import CRS, Proj
from pyproj.exceptions import ProjError
from pyresample.geometry import AreaDefinition

from fy_satpy.core.arrays import Array, Index, wrap
from fy_satpy.io import awx
from fy_satpy.navigation.latlon import METRES_PER_DEGREE, Extent
from fy_satpy.readers.header import Header

Edges = tuple[float, float, float, float]
"""West, south, east and north."""

_RADIUS = 6378137  # both projections are of a sphere
_LAMBERT, _MERCATOR, _LATLON = 1, 2, 4
_OTHER_PROJECTIONS = {0: "no projection", 3: "the stereographic projection", 5: "the equal-area projection"}
_GRID_STEPS = {0: 0.01, 9: 0.5625}  # degrees
_OTHER_STEPS = {1: "steps in kilometres", 2: "steps in metres"}
_FINEST = 1e-4  # degrees
_UNKNOWN = 99.99
_ROUNDING = 0.011  # degrees; the header counts hundredths


class _UnplacedError(Exception):
    pass


@dataclass(frozen=True)
class Placement:
    label: str
    proj: str
    """Empty for latitude and longitude."""
    edges: Edges
    shape: tuple[int, int]
    resolution: int
    """Nominal, in metres."""
    misfit: float = 0
    """By how many pixels the header's limits miss the image, beyond their rounding."""

    @cached_property
    def name(self) -> str:
        """What tells it from any other grid, fit for a file name."""
        digest = zlib.crc32(repr((self.proj, self.edges, self.shape)).encode()) % 0x10000
        return f"{self.label}{self.shape[1]}x{self.shape[0]}-{digest:04x}"

    @cached_property
    def _area(self) -> AreaDefinition:
        if not self.proj:
            return Extent(*self.edges).area(self.shape)
        return AreaDefinition(self.name, self.name, self.label, CRS(self.proj), *self.shape[::-1], self.edges)

    def area(self) -> AreaDefinition:
        return copy.copy(self._area)

    def lonlat(self, rows: Index, cols: Index) -> tuple[Array, Array]:
        """Return the positions where rows and columns cross."""
        return self.lonlat_at(*np.meshgrid(rows, cols, indexing="ij"))

    def lonlat_at(self, rows: Index, cols: Index) -> tuple[Array, Array]:
        left, bottom, right, top = self.edges
        x, y = left + (cols + 0.5) * (right - left) / self.shape[1], top - (rows + 0.5) * (top - bottom) / self.shape[0]
        return Proj(self.proj)(x, y, inverse=True) if self.proj else (x, y)


def _around(centre: tuple[float, float], steps: tuple[float, float], shape: tuple[int, int]) -> Edges:
    across, down = steps[0] * shape[1] / 2, steps[1] * shape[0] / 2
    return centre[0] - across, centre[1] - down, centre[0] + across, centre[1] + down


def _latlon(centre: tuple[float, float], steps: tuple[float, float], shape: tuple[int, int]) -> Placement:
    west, south, east, north = (round(edge, 6) for edge in _around(centre, steps, shape))
    if min(steps) < _FINEST or max(north, -south) > 90 + steps[1] or east - west > 360 + 2 * steps[0]:
        raise _UnplacedError(f"{Extent(west, south, east, north)} is no part of the Earth")
    return Placement("latlon", "", (west, south, east, north), shape, round(steps[1] * METRES_PER_DEGREE))


def _between(limits: Edges, shape: tuple[int, int]) -> tuple[tuple[float, float], tuple[float, float]]:
    """Return the centre and steps, given the centres of the outer pixels."""
    west, south, east, north = limits
    east += 360 if east < west else 0
    steps = (east - west) / max(shape[1] - 1, 1), (north - south) / max(shape[0] - 1, 1)
    return ((west + east) / 2, (south + north) / 2), steps


@lru_cache(maxsize=64)
def _grid(limits: Edges, steps: tuple[float, float], shape: tuple[int, int]) -> Placement:
    centre, found = _between(limits, shape)
    if any(abs(one - other) * (n - 1) > _ROUNDING for one, other, n in zip(steps, found, shape[::-1], strict=True)):
        raise _UnplacedError(f"its corners do not fit steps of {steps[0]:g} and {steps[1]:g} degrees")
    return _latlon(centre, steps, shape)


def _misfit(placement: Placement, limits: Edges | None) -> float:
    """North is at the top middle, south and west at the bottom left, and east at the top right."""
    if limits is None:
        return 0
    height, width = placement.shape
    lon, lat = placement.lonlat(np.array([0, height - 1]), np.array([0, (width - 1) / 2, width - 1]))
    apart = wrap(np.subtract([lon[1, 0], lat[1, 0], lon[0, 2], lat[0, 1]], limits), -180)
    return float(max(np.abs(apart).max() - _ROUNDING, 0) * METRES_PER_DEGREE / placement.resolution)


def _latlon_image(
    centre: tuple[float, float], steps: tuple[float, float], shape: tuple[int, int], limits: Edges | None, is_fy4: bool
) -> Placement:
    """FY-2's images round their limits. FY-4's have a false resolution, and exact limits."""
    with suppress(_UnplacedError):
        if not is_fy4 and _misfit(stated := _latlon(centre, steps, shape), limits) < 1:
            return stated
    if limits:
        middle, found = _between(limits, shape)
        apart = np.abs(wrap(np.subtract(middle, centre), -180)).max()
        if apart < _ROUNDING + max(found) and abs(found[0] - found[1]) * min(shape) < 2 * _ROUNDING + max(found):
            return _latlon(middle, found, shape)
    raise _UnplacedError("its limits fit neither its centre nor its size")


@lru_cache(maxsize=64)
def _image(
    projection: int,
    centre: tuple[float, float],
    parallels: tuple[float, float],
    steps: tuple[float, float],
    shape: tuple[int, int],
    limits: Edges | None,
    is_fy4: bool,
) -> Placement:
    """`steps` are in kilometres, or in degrees."""
    if projection == _LATLON:
        return _latlon_image(centre, steps, shape, limits, is_fy4)
    if min(steps) <= 0 or max(map(abs, (centre[1], *(parallels if projection == _LAMBERT else ())))) >= 90:
        raise _UnplacedError(f"its centre {centre}, standard latitudes or resolution {steps} cannot be")
    if projection == _LAMBERT:  # the resolution holds on the ground at the centre
        label, proj = "lambert", f"+proj=lcc +lat_1={parallels[0]} +lat_2={parallels[1]} +lat_0={centre[1]}"
    else:  # it holds at the equator, whatever the standard latitudes say
        label, proj = "mercator", "+proj=merc +lat_ts=0"
    to_map = Proj(proj := f"{proj} +lon_0={centre[0]} +R={_RADIUS} +units=m")
    metres = 1000 * (to_map.get_factors(*centre).parallel_scale if projection == _LAMBERT else 1)
    edges = _around(to_map(*centre), (steps[0] * metres, steps[1] * metres), shape)
    if not np.abs(edges).max() <= np.pi * _RADIUS:
        raise _UnplacedError("it is larger than the Earth")
    placement = Placement(label, proj, edges, shape, round(steps[1] * 1000))
    return replace(placement, misfit=_misfit(placement, limits))


def place(header: Header) -> Placement:
    hdf, is_fy4 = header.hdf, header.platform.startswith("FY-4")

    def whole(name: str) -> int:
        return int(hdf.attrs.number(name) or 0)

    def pair(first: str, second: str) -> tuple[float, float]:
        return whole(first) / 100, whole(second) / 100

    shape, limits = (whole("Height"), whole("Width")), (*pair("West", "South"), *pair("East", "North"))
    try:
        if whole("Category") == awx.GRID:
            if (unit := whole("Step Unit")) not in _GRID_STEPS:
                raise awx.unread(hdf.location, _OTHER_STEPS.get(unit, f"the unknown step unit {unit}"))
            return _grid(limits, (whole("Step X") * _GRID_STEPS[unit], whole("Step Y") * _GRID_STEPS[unit]), shape)
        if (projection := whole("Projection")) not in (_LAMBERT, _MERCATOR, _LATLON):
            raise awx.unread(hdf.location, _OTHER_PROJECTIONS.get(projection, f"the unknown projection {projection}"))
        centre, steps = pair("Centre Longitude", "Centre Latitude"), pair("Resolution X", "Resolution Y")
        parallels = pair("Standard Latitude 1", "Standard Latitude 2")
        known = None if _UNKNOWN in (limits[1], limits[3]) or not any(limits) else limits
        return _image(projection, centre, parallels, steps, shape, known, is_fy4)
    except (_UnplacedError, ProjError) as error:
        raise awx.damaged(hdf.location, f"it cannot be placed on the Earth, as {error}") from None
