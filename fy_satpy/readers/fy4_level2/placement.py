"""Where on the disk a product lies. The grid is that of Level 1, so that their areas are equal."""

import re

from fy_satpy.errors import ForeignFileError
from fy_satpy.io.attributes import Attributes
from fy_satpy.io.variable import Variable
from fy_satpy.navigation.geostationary import DiskGrid, Region, View
from fy_satpy.readers.fy4.placement import NOMINAL_DISTANCE, WGS84, distance_of, named_longitude, unplaced
from fy_satpy.readers.handler import FengYunFile

EXTENT = "geospatial_lat_lon_extent"

_SIZE = re.compile(r"(\d{1,5}) ?(K?)M\b", re.ASCII)
_NO_NUMBER = 65535


def _metres(text: str) -> int:
    found = _SIZE.match(text.upper())
    return int(found[1]) * (1000 if found[2] else 1) if found else 0


class Placement:
    def __init__(self, file: FengYunFile, image: Variable) -> None:
        """`image` is the variable whose shape the file's fields have."""
        self._file = file
        self.fallbacks: list[str] = []
        cell = file.spec.frame.cell
        grid = DiskGrid(*file.family_spec.grids[cell])
        # Layers, which are few, come first or last.
        is_layers_last = len(image.shape) == 3 and image.shape[2] < image.shape[0]
        rows, cols = image.shape[:2] if is_layers_last else image.shape[-2:]
        self.shape = (rows, cols)
        self.resolution = self._resolution(image, grid.size * cell)
        side = grid.size * cell // self.resolution
        if "DISK" in file.header.words and self.shape != (side, side):
            raise unplaced(self._file, f"its shape {self.shape} is not that of the disk at {self.resolution} m")
        top, left = self._first("line", rows, side), self._first("pixel", cols, side)
        self.region = Region(self._view(), grid, *(n * self.resolution / cell for n in (top, left, rows, cols)))

    def _resolution(self, image: Variable, disk: int) -> int:
        header = self._file.header
        texts = [*header.words, image.attrs.text("resolution"), header.hdf.attrs.text("spatial_resolution")]
        metres = next(filter(None, map(_metres, texts)), 0)
        if not metres:
            raise unplaced(self._file, "neither its name nor its attributes give the resolution")
        if disk % metres:
            raise ForeignFileError(self._file.filename, f"has cells of {metres} m, for which no grid is known.")
        return metres

    def _first(self, word: str, count: int, side: int) -> int:
        if count == side:
            return 0
        attrs = extent.attrs if (extent := self._file.hdf.find(EXTENT)) else Attributes({})
        first, last = (attrs.number(f"{end}_{word}_number") for end in ("begin", "end"))
        if first is None or first == _NO_NUMBER:
            raise unplaced(self._file, f"it is a region, and {EXTENT} has no begin_{word}_number")
        if last not in (None, _NO_NUMBER, first + count - 1):
            raise unplaced(self._file, f"its shape {self.shape} does not fit its {word}s {first:g} to {last:g}")
        if first < 0 or first + count > side:
            raise unplaced(self._file, f"an image of {self.shape} at {self.resolution} m would lie off the disk")
        return int(first)

    def _scalar(self, name: str) -> float | None:
        variable = self._file.hdf.find(name)
        # Through text, a float32 104.7 becomes the 104.7 of Level 1's attribute.
        return float(str(variable.read_all().ravel()[0])) if variable and variable.size == 1 else None

    def _view(self) -> View:
        longitude = self._scalar("nominal_satellite_subpoint_lon")
        if not longitude or not 1 <= abs(longitude) <= 180:
            longitude = named_longitude(self._file)
            self.fallbacks.append("satellite longitude from the file name")
        if longitude is None:
            raise unplaced(self._file, "nominal_satellite_subpoint_lon does not give the satellite's longitude")
        distance = distance_of(self._scalar("nominal_satellite_height"), WGS84[0])
        if distance is None:
            self.fallbacks.append("nominal satellite height, as the file gives none")
        return View(longitude, distance or NOMINAL_DISTANCE, *WGS84)
