"""Checks of an FY-4 frame against itself and the sun."""

from collections.abc import Iterator

import numpy as np

from fy_satpy.calibration import planck
from fy_satpy.navigation import times
from fy_satpy.readers.finding import CONTRADICTION, OK, Finding, compare, compare_sun, compare_times, mesh
from fy_satpy.readers.fy4.bands import Band
from fy_satpy.readers.fy4.file import Fy4File
from fy_satpy.readers.fy4.frame import Frame
from fy_satpy.readers.fy4.placement import Placement
from fy_satpy.readers.options import BandCoefficients

_REFLECTANCE_TOLERANCE = 0.1  # percentage points
_TEMPERATURE_TOLERANCE = 5.0  # K; only a band's nominal wavelength is known, not its response
_EARTHLY = (230, 320)


def _table(file: Fy4File, name: str, lead: Fy4File) -> Iterator[Finding]:
    band = Band(file, name, BandCoefficients(), lead)
    table, line = band.table, band.line
    if table is None or line is None:
        return
    subject, from_line = f"the table and coefficients of {name} in {file.file_type}", line(np.arange(len(table)))
    if band.is_solar:  # a table may stop at 0 and at 1.5 where the line runs on
        differences = np.where((from_line > 0) & (from_line < 1), 100 * (table - from_line), np.nan)
        yield compare("calibration table", subject, differences, _REFLECTANCE_TOLERANCE, "%")
    else:
        unit = 1 if band.is_per_wavenumber() else planck.per_micrometre(band.wavenumber)
        kelvin = planck.temperature(from_line / unit, band.wavenumber)
        earthly = np.logical_or(*((_EARTHLY[0] < values) & (values < _EARTHLY[1]) for values in (table, kelvin)))
        differences = np.where(earthly, table - kelvin, np.nan)
        yield compare("calibration table", subject, differences, _TEMPERATURE_TOLERANCE, "K")


def _corners(file: Fy4File) -> Iterator[Finding]:
    placement = Placement(file)
    by_corners, by_numbers = placement.by_corners(), placement.by_numbers()
    if by_corners and by_numbers:
        apart = float(np.abs(np.subtract(by_corners, by_numbers)).max())
        detail = f"the corners and the line and pixel numbers of {file.file_type} are {apart:g} cells apart"
        yield Finding("corners", OK if apart < 1 else CONTRADICTION, detail)


def run(frame: Frame) -> Iterator[Finding]:
    for file in frame.files:
        yield from _corners(file)
        if file.line_times is not None:
            yield compare_times(file.file_type, file, file.line_times[:, 0])
        for name in file.held:
            yield from _table(file, name, frame.lead)
    if frame.geo:
        resolution, (rows, cols) = frame.geo.resolution, mesh(frame.geo.shape)
        stored = [frame.angle(frame.fields[f"solar_{which}_angle"], resolution) for which in ("zenith", "azimuth")]
        if all(field.variable for field in stored):
            line_times = times.without_gaps(frame.line_times(resolution)[0], frame.lead.start_time)[rows]
            places = frame.region.lonlat(rows, cols, frame.geo.shape)
            yield compare_sun(line_times, *places, *(field.source.read(rows, cols) for field in stored))
