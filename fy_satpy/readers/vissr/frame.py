"""The files of one FY-2 disk: its bands, angles and line times."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from fy_satpy.calibration import tables
from fy_satpy.core.arrays import Array
from fy_satpy.core.sources import Mapped, Windowed
from fy_satpy.core.specs import FieldSpec
from fy_satpy.errors import DamagedFileError, MissingDataError
from fy_satpy.io.scaling import Scaling, Stored
from fy_satpy.navigation import sky, times
from fy_satpy.readers.directions import region_angle
from fy_satpy.readers.fields import Field, converted, integers
from fy_satpy.readers.vissr.file import RESOLUTION, SIDE, SUBPOINT, VissrFile, side_at

_SAMPLED_EVERY = 300  # lines; a scan may cover only the north
_DIRECTIONS = ("solar_zenith_angle", "solar_azimuth_angle", "satellite_zenith_angle", "satellite_azimuth_angle")


class Frame:
    def __init__(self, files: Sequence[VissrFile]) -> None:
        self.files = sorted(files, key=lambda file: -len(file.held))
        self.lead = self.files[0]
        self.region = self.lead.region
        for file in self.files:
            if file.region != self.region:
                raise DamagedFileError(file.filename, f"has another subpoint than {self.lead.filename}.")

    def holder(self, name: str, resolution: int) -> VissrFile | None:
        return next((file for file in self.files if (name, resolution) in file.held), None)

    def band(self, name: str, resolution: int, calibration: str) -> Field | None:
        if (file := self.holder(name, resolution)) is None:
            return None
        variable = file.image(file.held[name, resolution], resolution)
        if variable.dtype.kind == "f":
            raise MissingDataError(file.filename, f"'{variable.path}' is no image of counts.")
        if calibration == "counts":
            return integers(Stored(variable), variable, 255 if file.bands[name].kind == "solar" else 65535)
        table, fallbacks = file.table(name)
        return Field(converted(Stored(variable), partial(tables.looked_up, table)), variable, fallbacks=fallbacks)

    def line_times(self, resolution: int) -> tuple[Array, list[str]]:
        count = side_at(resolution)
        for file in self.files:
            if file.line_times is not None:
                return file.line_times[np.arange(count) * SIDE // count], []
        evenly = times.evenly(self.lead.start_time, self.lead.end_time, count)
        return evenly, ["acq_time spread evenly between the header's times, as no file has line times"]

    def stored_angle(self, info: FieldSpec) -> Field | None:
        """Return an angle that a file holds in radians. One that mostly runs past a full turn is in another unit."""
        for file, key in ((file, key) for file in self.files for key in info.keys if file.hdf.mentions(key)):
            stored = Stored(file.image(key, RESOLUTION))
            sample = stored.read(np.arange(SUBPOINT % _SAMPLED_EVERY, SIDE, _SAMPLED_EVERY), np.arange(SIDE))
            is_past_a_turn = (sample > 2 * np.pi) & (sample <= 180)
            if stored.dtype.kind == "f" and is_past_a_turn.sum() <= ((sample > 0) & (sample <= np.pi)).sum():
                return Field(converted(stored, Scaling(180 / np.pi, limits=(0, 180))), stored.variable)
        return None

    def computed_angle(self, info: FieldSpec, resolution: int) -> Field:
        notes = ["angles computed from time and place"]
        if info.read == "glint":
            parts = (self.computed_angle(self.lead.family_spec.fields[name], resolution) for name in _DIRECTIONS)
            return Field(Mapped(sky.glint_angle, *(part.source for part in parts)), fallbacks=notes)
        lines = times.without_gaps(self.line_times(resolution)[0], self.lead.start_time) if info.of == "sun" else None
        which, shape = ("zenith", "azimuth").index(info.angle), (side_at(resolution), side_at(resolution))
        return Field(Windowed(partial(region_angle, which, self.region, shape, lines), shape), fallbacks=notes)

    def angle(self, info: FieldSpec, resolution: int) -> Field:
        return (self.stored_angle(info) if resolution == RESOLUTION else None) or self.computed_angle(info, resolution)
