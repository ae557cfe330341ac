"""VIRR's bands at each calibration."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fy_satpy.calibration.curves import apply_polynomial
from fy_satpy.calibration.planck import BandTemperature
from fy_satpy.core.arrays import Array, Index, split
from fy_satpy.core.sources import Source
from fy_satpy.io.scaling import Stored, fill_value
from fy_satpy.readers.mersi.bands import Band
from fy_satpy.readers.virr.coefficients import HIGHEST_INFRARED_COUNT, HIGHEST_SOLAR_COUNT, VirrCoefficients

_CELLS_AT_ONCE = 1 << 19  # with fewer, dask's threads spend their time waiting for Python's lock
_BUFFER_CELLS = 1024  # if numpy's buffer holds several lines, it first copies each line's scale to all its cells


@dataclass(eq=False)
class _Calibrated(Source):
    """A polynomial of the counts, after each line's scale and offset if any, and as a `temperature` if given."""

    stored: Stored
    highest: int
    polynomial: Sequence[float]
    by_line: tuple[Array, Array] | None = None
    temperature: BandTemperature | None = None

    def __post_init__(self) -> None:
        super().__init__(self.stored.shape)
        self.fill = fill_value(self.stored.variable) or 0

    def _calibrate(self, counts: Array, rows: Index, values: Array) -> None:
        values[...] = counts
        low, high = counts.min(initial=1), counts.max(initial=1)
        if not (low > 0 and high <= self.highest) or low <= self.fill <= high:  # the extremes spare most masking
            values[(counts <= 0) | (counts > self.highest) | (counts == self.fill)] = np.nan
        if self.by_line:
            scales, offsets = self.by_line
            values *= scales[rows, None]
            values += offsets[rows, None]
        apply_polynomial(values, self.polynomial)
        if self.temperature:
            self.temperature.in_place(values)

    def read(self, rows: Index, cols: Index) -> Array:
        counts = self.stored.read(rows, cols)
        values = np.empty(counts.shape, np.float32)
        with np.errstate(all="ignore"):
            np.setbufsize(_BUFFER_CELLS)  # until this block ends
            for part in split(len(rows), _CELLS_AT_ONCE // (len(cols) + 1) + 1):
                self._calibrate(counts[part], rows[part], values[part])
        return values


class VirrBand(Band):
    coefficients_type = VirrCoefficients
    coefficients: VirrCoefficients

    def _solar(self, calibration: str) -> Source:
        polynomial = self.coefficients.solar_line()
        factor = self.coefficients.irradiance() / (100 * np.pi) if calibration == "radiance" else 1
        return _Calibrated(self.stored, HIGHEST_SOLAR_COUNT, [term * factor for term in polynomial])

    def _infrared(self, calibration: str) -> Source:
        found = self.coefficients
        temperature = None if calibration == "radiance" else found.temperature()
        return _Calibrated(self.stored, HIGHEST_INFRARED_COUNT, found.nonlinearity(), found.line_scales(), temperature)
