"""One NOM file of FY-2, with all channels or one, and where its disk lies."""

import datetime as dt
import math
from functools import cached_property

import numpy as np

from fy_satpy.calibration import tables
from fy_satpy.core import config
from fy_satpy.core.arrays import Array
from fy_satpy.errors import ForeignFileError, MissingDataError
from fy_satpy.io.variable import Variable
from fy_satpy.navigation import times
from fy_satpy.navigation.geostationary import DiskGrid, Region, View
from fy_satpy.readers.fy4.placement import NOMINAL_DISTANCE, WGS84, unplaced
from fy_satpy.readers.handler import DISK, FengYunFile
from fy_satpy.readers.header import Header

WHOLE = "ALL"
RESOLUTION, SIDE = 5000, 2288
SUBPOINT = 1144
"""The line and pixel under the satellite, counted from 0, as two public readers have it. It may be 1143."""

_STEP = 140e-6  # radians
_JULIAN_EPOCH = dt.datetime(1858, 11, 17)
_LONGEST_SCAN = 3600  # seconds
_LEVELS = {"solar": 64, "infrared": 1024}


def side_at(resolution: int) -> int:
    return SIDE * RESOLUTION // resolution


class VissrFile(FengYunFile):
    def __init__(self, header: Header) -> None:
        self.bands = config.bands(header.spec, header.platform)
        keys = {(name, size): band.stored_as(name, size).key for name, band in self.bands.items() for size in band.at}
        self.held = {image: key for image, key in keys.items() if header.hdf.mentions(key)}
        if not self.held:
            raise ForeignFileError(header.hdf.location, "holds no channel of VISSR. Give the FDI file.")
        only = next(iter(self.held.values())).removeprefix("NOMChannel") if len(self.held) == 1 else WHOLE
        super().__init__(header, header.spec.file_types[only])
        self.region = self._region()

    @property
    def sector(self) -> str:
        return DISK

    def _region(self) -> Region:
        attrs = self.hdf.attrs
        longitude, latitude = attrs.number("NOMCenterLon"), attrs.number("NOMCenterLat") or 0
        if not longitude or abs(longitude) > 180 or abs(latitude) > 0.01:
            raise unplaced(self, f"its subpoint, {longitude} E and {latitude} N, is not a nominal one")
        for name in ("SamplingAngle", "SteppingAngle"):
            if (step := attrs.number(name)) and abs(step / _STEP - 1) * SUBPOINT > 0.25:
                raise unplaced(self, f"its {name} is {step:g} radians, not {_STEP:g}")
        grid = DiskGrid(SUBPOINT, 65536 / math.degrees(_STEP))
        return Region(View(round(longitude, 4), NOMINAL_DISTANCE, *WGS84), grid, 0, 0, SIDE, SIDE)

    def image(self, key: str, resolution: int) -> Variable:
        variable = self.hdf.require(key)
        if variable.shape != (shape := (side_at(resolution),) * 2):
            raise variable.misshapen(shape)
        return variable

    def table(self, name: str) -> tuple[Array, list[str]]:
        """Return a band's value for each count, and the fallback if one was needed."""
        kind, fallbacks = self.bands[name].kind, []
        stored = self.values_of(self.hdf.require(f"CALChannel{name}")).ravel()[: _LEVELS[kind]]
        table = tables.reflectances(stored) if kind == "solar" else tables.temperatures(stored)
        if table is None and kind == "solar":
            table, fallbacks = tables.reflectances(100 * stored), ["the visible table is taken as fractions, not %"]
        if table is None or len(table) != _LEVELS[kind]:
            raise MissingDataError(self.filename, f"'CALChannel{name}' is implausible. Only its counts can be read.")
        return table, fallbacks

    @cached_property
    def line_times(self) -> Array | None:
        """The file has five times along each line that meets the Earth. This is the earliest."""
        variable = self.hdf.find("NOMOBSTIME")
        if variable is None or len(variable.shape) != 2 or variable.shape[0] != SIDE or not variable.size:
            return None
        seconds = (variable.read_all().astype(np.float64) - (self.start_time - _JULIAN_EPOCH) / dt.timedelta(1)) * 86400
        earliest = np.fmin.reduce(np.where(np.abs(seconds) < _LONGEST_SCAN, seconds, np.nan), axis=1)
        return times.after(self.start_time, earliest) if np.isfinite(earliest).any() else None
