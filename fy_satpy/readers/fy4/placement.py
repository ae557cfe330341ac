"""Where on the disk a file's image lies."""

import re
from dataclasses import dataclass

import numpy as np

from fy_satpy.errors import DamagedFileError
from fy_satpy.navigation.geostationary import DiskGrid, Region, View
from fy_satpy.readers.fy4.file import Fy4File
from fy_satpy.readers.handler import FengYunFile

WGS84 = (6378137.0, 6356752.314)
NOMINAL_DISTANCE = 42_164_000.0
# Files round these constants in different ways, as in a height of 35,786 km. Within so many metres they are the same.
_ROUNDED_DISTANCE, _ROUNDED_RADIUS = 150, 5


def _metres(value: float | None, low: float, high: float) -> float | None:
    """Return a length given in metres or kilometres, if it is plausible."""
    return next((value * scale for scale in (1, 1000) if value and low < value * scale < high), None)


def distance_of(height: float | None, equatorial: float) -> float | None:
    """Return the satellite's distance from the Earth's centre, given that or its height above the ground."""
    above_ground = _metres(height, 35.6e6, 36e6)
    distance = equatorial + above_ground if above_ground else _metres(height, 42e6, 42.4e6)
    return NOMINAL_DISTANCE if distance and abs(distance - NOMINAL_DISTANCE) < _ROUNDED_DISTANCE else distance


def unplaced(file: FengYunFile, cause: str) -> DamagedFileError:
    return DamagedFileError(file.filename, f"cannot be placed on the Earth: {cause}. Fetch the file again.")


def named_longitude(file: FengYunFile) -> float | None:
    return next((int(word[:4]) / 10 for word in file.header.words if re.fullmatch(r"\d{4}E", word, re.ASCII)), None)


@dataclass
class Placement:
    file: Fy4File

    def __post_init__(self) -> None:
        self.fallbacks: list[str] = []
        self.base = self.file.spec.frame.cell
        self.grid = DiskGrid(*self.file.family_spec.grids[self.base])
        self.height, self.width = (side * self.file.resolution / self.base for side in self.file.shape)
        self.view = self._view()

    def _longitude(self) -> float:
        for key in ("NOMSubSatLon", "NOMCenterLon"):
            if (longitude := self.file.hdf.attrs.number(key)) and abs(longitude) <= 180:
                return longitude
        if (longitude := named_longitude(self.file)) is not None:
            self.fallbacks.append("satellite longitude from the file name")
            return longitude
        raise unplaced(self.file, "neither NOMSubSatLon nor NOMCenterLon gives the satellite's longitude")

    def _view(self) -> View:
        attrs = self.file.hdf.attrs
        equatorial = _metres(attrs.number("Semi_major_axis", "Semimajor axis of ellipsoid", "dEA"), 6.37e6, 6.39e6)
        polar = _metres(attrs.number("Semi_minor_axis", "Semiminor axis of ellipsoid"), 6.35e6, 6.37e6)
        flattening = attrs.number("Inverse_flattening", "dObRecFlat") or 0
        if equatorial and not polar and 290 < flattening < 305:
            polar = equatorial * (1 - 1 / flattening)
        if not equatorial or not polar:
            self.fallbacks.append("WGS84 ellipsoid, as the file gives none")
            equatorial, polar = WGS84
        if max(abs(equatorial - WGS84[0]), abs(polar - WGS84[1])) < _ROUNDED_RADIUS:
            equatorial, polar = WGS84
        distance = distance_of(attrs.number("NOMSatHeight"), equatorial)
        if distance is None:
            self.fallbacks.append("nominal satellite height, as the file gives none")
        return View(self._longitude(), distance or NOMINAL_DISTANCE, equatorial, polar)

    def by_corners(self) -> tuple[float, float] | None:
        """Return the top and left cell that the corners on the Earth agree on."""
        lons, lats = (self.file.hdf.attrs.numbers(f"Corner-Point {axis}") for axis in ("Longitudes", "Latitudes"))
        if lons.size != 4 or lats.size != 4:
            return None
        valid = (np.abs(lats) <= 90) & (np.abs(lons) <= 360)
        lines, columns = self.grid.locate(self.view, np.where(valid, lons, np.nan), np.where(valid, lats, np.nan))
        tops = np.rint(lines) - np.array([0, 0, 1, 1]) * (np.ceil(self.height) - 1)
        lefts = np.rint(columns) - np.array([0, 1, 0, 1]) * (np.ceil(self.width) - 1)
        origins = np.column_stack([tops, lefts])[np.isfinite(lines)]
        if not len(origins):
            return None
        if np.ptp(origins, axis=0).max() > 1:
            raise unplaced(self.file, f"its corners do not fit its shape {self.file.shape} at {self.file.resolution} m")
        top, left = np.floor(np.median(origins, axis=0))
        return float(top), float(left)

    def _numbers(self, word: str) -> list[float | None]:
        numbers = (self.file.hdf.attrs.number(f"{end} {word} Number") for end in ("Begin", "End"))
        return [None if number == 65535 else number for number in numbers]

    def _numbered_metres(self) -> int:
        """Tell, from how many lines or pixels the numbers span, which resolution they count in."""
        for word, side in zip(("Line", "Pixel"), self.file.shape, strict=True):
            first, last = self._numbers(word)
            if first is not None and last is not None and last > first:
                implied = side * self.file.resolution / (last - first + 1)
                fitting = (metres for metres in self.file.family_spec.grids if abs(implied / metres - 1) < 0.1)
                return next(fitting, self.file.resolution)
        return self.file.resolution

    def _first_cell(self, word: str, cells: float) -> float | None:
        (first, last), lowest = self._numbers(word), self.file.spec.frame.first_number
        if cells == self.grid.size:
            return 0
        if first is None or first < lowest or first == last == 0:
            return None
        return float((first - lowest) * self._numbered_metres() / self.base)

    def by_numbers(self) -> tuple[float, float] | None:
        top, left = self._first_cell("Line", self.height), self._first_cell("Pixel", self.width)
        return None if top is None or left is None else (top, left)

    def region(self) -> Region:
        uses_corners = self.file.spec.frame.placed_by_corners
        origin = self.by_corners() if uses_corners else None
        if origin is None:
            origin = self.by_numbers()
            if uses_corners and (self.height, self.width) != (self.grid.size,) * 2:
                self.fallbacks.append("placed by line and pixel numbers, as no corner is valid")
        if origin is None:
            raise unplaced(self.file, "it has neither a valid corner nor its first line and pixel numbers")
        if min(origin) < 0 or max(origin[0] + self.height, origin[1] + self.width) > self.grid.size:
            cause = f"an image of {self.file.shape} at {self.file.resolution} m would lie off the disk"
            raise unplaced(self.file, cause)
        return Region(self.view, self.grid, *origin, self.height, self.width)
