"""The files of one FY-4 frame: their common region, line times and angles."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from fy_satpy.core.arrays import Array
from fy_satpy.core.sources import Mapped, Windowed
from fy_satpy.core.specs import FieldSpec
from fy_satpy.errors import DamagedFileError
from fy_satpy.navigation import sky, times
from fy_satpy.navigation.interpolation import Spacing
from fy_satpy.readers.directions import direction, region_angle, stored_angle
from fy_satpy.readers.fields import Field
from fy_satpy.readers.fy4.file import Fy4File
from fy_satpy.readers.fy4.placement import Placement
from fy_satpy.readers.handler import Siblings


class Frame(Siblings[Fy4File]):
    def __init__(self, files: Sequence[Fy4File]) -> None:
        super().__init__(files)
        self.geo = next((file for file in self.files if not file.has_bands), None)
        self.fields = self.lead.family_spec.fields
        self._gapless_times: dict[int, Array] = {}
        placement = Placement(self.lead)
        self.region, self.fallbacks = placement.region(), placement.fallbacks
        for file in self.files[1:]:
            if file.shape != self.shape(file.resolution) or not self._is_in_place(file):
                raise self._misfit(file, f"shape {file.shape} or place", self.shape(file.resolution))

    def _is_in_place(self, file: Fy4File) -> bool:
        try:
            other = Placement(file).region()
        except DamagedFileError:
            if file.has_bands:
                raise
            return True  # a GEO file need not say where it lies
        return (other.top, other.left) == (self.region.top, self.region.left)

    def shape(self, resolution: int) -> tuple[int, int]:
        rows, cols = (side * self.lead.resolution // resolution for side in self.lead.shape)
        return rows, cols

    def line_times(self, resolution: int) -> tuple[Array, list[str]]:
        """Return when each line began, and the fallback if one was needed."""
        count = self.shape(resolution)[0]
        for file in sorted(self.files, key=lambda file: file.resolution != resolution):
            if file.line_times is not None:
                return file.line_times[np.arange(count) * file.shape[0] // count, 0], []
        evenly = times.evenly(self.lead.start_time, self.lead.end_time, count)
        return evenly, ["acq_time spread evenly between the header's times, as no file has line times"]

    def computed_angle(self, info: FieldSpec, resolution: int) -> Field:
        if info.of == "sun" and resolution not in self._gapless_times:
            self._gapless_times[resolution] = times.without_gaps(self.line_times(resolution)[0], self.lead.start_time)
        line_times = self._gapless_times[resolution] if info.of == "sun" else None
        which, shape = ("zenith", "azimuth").index(info.angle), self.shape(resolution)
        source = Windowed(partial(region_angle, which, self.region, shape, line_times), shape)
        return Field(source, fallbacks=["angles computed from time and place"])

    def angle(self, info: FieldSpec, resolution: int) -> Field:
        """Return a zenith angle or azimuth from the GEO file, else computed."""
        around, tilt = (self.geo.hdf.find(key) if self.geo else None for key in info.pair)
        if not (self.geo and around and tilt and around.shape == tilt.shape == self.geo.shape):
            return self.computed_angle(info, resolution)
        shape, step = self.shape(resolution), self.geo.resolution / resolution
        spacing = None if shape == self.geo.shape else Spacing(step, (step - 1) / 2, shape[0])
        field = direction(info.angle, around, tilt, spacing, shape, lowest=0.0)  # as computed azimuths run
        if spacing:
            field.fallbacks.append("angles interpolated from the GEO file")
        return field

    def glint(self, info: FieldSpec, resolution: int) -> Field:
        variable = self.geo.hdf.find(*info.keys) if self.geo else None
        if variable and variable.shape == self.shape(resolution):
            return stored_angle("zenith", variable)
        names = ("solar_zenith_angle", "solar_azimuth_angle", "satellite_zenith_angle", "satellite_azimuth_angle")
        angles = [self.angle(self.fields[name], resolution) for name in names]
        source = Mapped(sky.glint_angle, *(angle.source for angle in angles))
        return Field(source, fallbacks=["glint from the sun and satellite angles", *angles[0].fallbacks])
