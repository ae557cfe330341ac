"""One Level 2 or 3 file: which product it is, and where it lies."""

import re
from collections.abc import Hashable
from functools import cached_property

import pandas as pd

from fy_satpy.core import config
from fy_satpy.core.specs import FileTypeSpec
from fy_satpy.errors import DamagedFileError, ForeignFileError
from fy_satpy.io.variable import Variable
from fy_satpy.navigation import hammer, latlon
from fy_satpy.readers import names
from fy_satpy.readers.handler import FengYunFile
from fy_satpy.readers.header import Header
from fy_satpy.readers.level2 import fires, positions

_NAME = re.compile(
    r"FY3[A-Z]_(?P<sensor>[^_]+)_(?P<area>[^_]+)_L[23]_(?P<product>[^_]+)_(?P<channel>[^_]+)_(?P<projection>[^_]+)"
    r"_\d{8}_(?P<period>[^_]+)_(?P<size>[^_]+)"
)
_PROJECTIONS = {"grid": r"GLL|HAM|GEOGRAPHIC|LAT\w*\W*LON|LON\w*\W*LAT", "orbit": r"ORB|NUL|NONE|SWATH|$"}
_METRES = {"K": 1000, "M": 1, "D": latlon.METRES_PER_DEGREE}
_AXES = {"longitude": r"(?<![a-z])lon(gitude)?$", "latitude": r"(?<![a-z])lat(itude)?$"}


def axis_of(variable: Variable) -> str | None:
    return next((axis for axis, pattern in _AXES.items() if re.search(pattern, variable.name.lower())), None)


class Level2File(FengYunFile):
    def __init__(self, header: Header) -> None:
        found = next(filter(None, (_NAME.match(names.canonical(name)) for name in header.known_names)), None)
        self.name_parts = found.groupdict() if found else {}
        is_fire_product = self.name_parts.get("product") == "GFR"
        has_image = any(len(v.shape) > 1 and min(sorted(v.shape)[-2:]) > fires.COLUMNS for v in header.hdf.variables)
        self.has_fires = header.hdf.mentions(fires.KEY) and (is_fire_product or not has_image)
        self.is_fire_table = (self.has_fires or is_fire_product) and not has_image
        kind, self.is_hammer = ("fires", False) if self.is_fire_table else self._layout(header)
        super().__init__(header, header.spec.file_types[kind])
        self.is_grid = kind == "grid"
        self.fallbacks: list[str] = []
        self.geo: Header | None = None
        """The Level 1 file that lends its positions, once a reader has found it."""

    def _layout(self, header: Header) -> tuple[str, bool]:
        """Return the file type, and whether it is a Hammer tile."""
        named = self.name_parts.get("projection", "")
        projection = (header.hdf.attrs.text("Projection Type") or named).upper()
        kind = next((kind for kind, pattern in _PROJECTIONS.items() if re.match(pattern, projection)), None)
        if kind is None:
            cause = f"is in the projection {projection[:30]}, which is not read. Order it as GLL (lat/lon) or HAM."
            raise ForeignFileError(header.hdf.location, cause)
        is_hammer = projection.startswith("HAM") or (named == "HAM" and kind == "orbit")
        if is_hammer and hammer.from_tile_code(self.name_parts.get("area", "")) is None:
            cause = "is in the projection HAM (Hammer), which is placed by a tile code, such as 30A0, in NSMC's name"
            raise ForeignFileError(header.hdf.location, f"{cause}. This file has none.")
        if named in ("HAM", "GLL") and is_hammer != (named == "HAM") and "HAM" in (named, projection[:3]):
            cause = f"its name gives the projection {named}, but its attributes {projection[:30]}."
            raise DamagedFileError(header.hdf.location, f"{cause} Fetch the file again.")
        return "grid" if is_hammer else kind, is_hammer

    @property
    def lists_fires(self) -> bool:
        return self.has_fires or self.is_fire_table

    def fires(self) -> pd.DataFrame | None:
        return fires.read(self.header) if self.lists_fires else None

    @cached_property
    def geo_kind(self) -> FileTypeSpec | None:
        """The kind of Level 1 file that an orbit product without a position for each pixel takes them from."""
        if self.file_type != "orbit" or any(axis_of(v) and v.shape == self.shape for v in self.hdf.variables):
            return None
        return positions.kind_for(self.header, self._named_metres or self._stated_metres)

    @property
    def geo_name(self) -> str:
        return positions.file_name(self.header, self.geo_kind.name) if self.geo_kind else ""

    def borrowed_positions(self) -> tuple[Variable, Variable] | None:
        if self.geo is None:
            return None
        pair = self.geo.hdf.require("Longitude"), self.geo.hdf.require("Latitude")
        for variable in pair:
            if variable.shape != self.shape:
                cause = f"'{variable.path}' has the shape {variable.shape}, but {self.filename} has {self.shape}."
                raise DamagedFileError(variable.location, f"{cause} Fetch both from the same processing.")
        return pair

    @property
    def sensor(self) -> str:
        if self.header.instrument == "MERSI" and (level1 := config.level1_reader(self.platform, "MERSI")):
            return level1.about.sensors[0]
        stated = re.match(r"[A-Za-z0-9 -]{0,30}", self.hdf.attrs.text("Sensor Name"))
        return names.slug((stated[0] if stated else "") or self.name_parts.get("sensor", "unknown"), "-").lower()

    @property
    def tile(self) -> latlon.Extent | None:
        code = self.name_parts.get("area", "")
        return hammer.from_tile_code(code) if self.is_hammer else latlon.from_tile_code(code)

    @cached_property
    def series(self) -> str:
        """What the files of one product have in common, whatever their tile and time."""
        if not self.name_parts:
            return names.slug(self.hdf.attrs.text("Dataset Name")[:40])
        parts = self.name_parts
        period = "" if parts["period"].isdigit() else parts["period"]
        area = "HAM" if self.is_hammer else "" if self.tile else parts["area"]
        words = (parts["product"], parts["channel"], area, period, parts["size"])
        return names.slug("_".join(word for word in (parts["sensor"].strip("-"), *words) if word not in ("", "MLT")))

    @property
    def slot(self) -> Hashable:
        return self.series, self.extent if self.is_grid else None

    @cached_property
    def shape(self) -> tuple[int, int]:
        """The image's lines and pixels: as declared if a dataset has them, else those of the largest dataset."""
        declared = (self.hdf.attrs.number("Data Lines"), self.hdf.attrs.number("Data Pixels"))
        images = [variable for variable in self.hdf.variables if len(variable.shape) in (2, 3) and variable.size]
        if not images:
            reasons = "".join(f" '{path}' {cause}." for path, cause in self.hdf.refused.items())
            raise DamagedFileError(self.filename, f"holds no image.{reasons} Fetch the file again.")
        sides = [part for image in images for part in (image.shape[:2], image.shape[-2:])]
        shape = next((part for part in sides if part == declared), max(sides, key=lambda part: part[0] * part[1]))
        return shape[0], shape[1]

    @cached_property
    def extent(self) -> latlon.Extent:
        if self.is_hammer and self.tile:
            side = hammer.TILE_METRES / self._named_metres if self._named_metres else self.shape[0]
            if self.shape != (side, side):
                cause = f"its shape {self.shape} is not the {side:g} by {side:g} cells of its Hammer tile."
                raise DamagedFileError(self.filename, f"{cause} Fetch the file again.")
            return self.tile
        attrs = self.hdf.attrs
        axes = {"X": "Longitude", "Y": "Latitude"}
        corners = [
            [attrs.number(f"{corner} {axis}", f"{corner} {alias}") or 0 for axis, alias in axes.items()]
            for corner in ("Left-Top", "Right-Bottom")
        ]
        if any(corners[0] + corners[1]):
            steps = [attrs.number(f"Resolution {axis}") or None for axis in "XY"]
            for candidate in (steps, steps[::-1], [None, None]):
                if extent := latlon.from_corners(corners[0], corners[1], self.shape, candidate):
                    return extent
        elif self.tile:
            self.fallbacks.append("extent from the tile code in the name")
            return self.tile
        elif self.name_parts.get("area") == "GBAL" and self.shape[1] == 2 * self.shape[0]:
            self.fallbacks.append("global extent from the name and shape")
            return latlon.Extent(-180, -90, 180, 90)
        cause = f"its corners {corners} fit neither the edges nor the cell centres of a grid of {self.shape}."
        raise DamagedFileError(self.filename, f"{cause} Fetch the file again.")

    @property
    def resolution(self) -> int | None:
        """In metres, where the file tells."""
        if self.is_grid:
            unit = 1 if self.is_hammer else latlon.METRES_PER_DEGREE
            return max(round((self.extent.north - self.extent.south) / self.shape[0] * unit), 1)
        return self.geo_kind.resolution if self.geo_kind else self._stated_metres

    @property
    def _named_metres(self) -> int | None:
        found = re.fullmatch(r"(\d{3,6})(K?)M", self.name_parts.get("size", ""), re.ASCII)
        return int(found[1]) * (1000 if found[2] else 1) if found else None

    @property
    def _stated_metres(self) -> int | None:
        size = self.hdf.attrs.number("Resolution X") or 0
        metres = size * _METRES.get(self.hdf.attrs.text("Unit Of Resolution")[:1].upper(), 0)
        return round(metres) if 10 <= metres <= 500_000 else None
