"""MERSI's bands at each calibration."""

from dataclasses import replace
from functools import partial

import numpy as np

from fy_satpy.calibration import plausibility
from fy_satpy.calibration.curves import Chain, Polynomial, Step, replacing, times
from fy_satpy.calibration.saturation import SATURATED
from fy_satpy.core.arrays import Array, Index
from fy_satpy.core.sources import Mapped, Source, Windowed, by_line
from fy_satpy.errors import MissingDataError
from fy_satpy.io.scaling import Scaling, Stored, fill_value
from fy_satpy.io.variable import Variable
from fy_satpy.readers.datasets import Dataset
from fy_satpy.readers.fields import Field, converted, integers
from fy_satpy.readers.mersi.coefficients import Coefficients
from fy_satpy.readers.mersi.granule import Granule
from fy_satpy.readers.options import Options

_FULL_SCALE = 4095  # 12 bits
_HIGHEST_RADIANCE_COUNT = 65532  # infrared bands store scaled radiance in 16 bits
_LOW_LIGHT_LIMITS = (-1, 1000)  # W m-2 sr-1; the band saturates at 90, and noise dips just below 0


def _reserved(variable: Variable) -> tuple[int, int, int]:
    """Return the counts for missing, saturated and dead detector, as this dataset's type holds them."""
    dtype = variable.dtype
    if dtype.kind == "f" or dtype == np.int32 or fill_value(variable) == 65535:
        return 65535, 65534, 65533
    top = -1 if dtype.kind == "i" else 256**dtype.itemsize - 1
    return top, top - 1, top - 2


def _linear(counts: Array, offset: Array, gain: Array) -> Array:
    return np.asarray(offset + gain * counts)


def _without_margins(source: Source, stored: Stored, width: int, rows: Index, cols: Index) -> Array:
    """Read a band without the zeros that pad the ends of its lines. Elsewhere, 0 is a value."""
    values = source.read(rows, cols)
    in_margin = (cols < width) | (cols >= source.shape[1] - width)
    if in_margin.any():
        is_padding = stored.read(rows, cols[in_margin]) == 0
        values[:, in_margin] = np.where(is_padding, np.nan, values[:, in_margin])
    return values


class Band:
    coefficients_type = Coefficients

    def __init__(self, granule: Granule, info: Dataset, options: Options) -> None:
        files = granule.band_files(info.resolution)
        self.file = files[0]
        self.info = info
        self.options = options
        self.coefficients = self.coefficients_type(info.name, files, options.own(info.name))
        stored_as = self.file.bands[info.name].stored_as(info.name, info.resolution)
        self.stored = Stored(self.file.hdf.require(stored_as.key), stored_as.layer)
        if self.stored.shape != self.file.shape:
            cause = f"'{stored_as.key}' has the shape {self.stored.shape}, unlike other bands."
            raise MissingDataError(self.file.filename, cause)

    def field(self) -> Field | None:
        variable, calibration = self.stored.variable, self.info.calibration
        if calibration == "counts":
            if variable.dtype.kind == "f":
                return None
            return integers(self.stored, variable, default_fill=_reserved(variable)[0])
        kinds = {"solar": self._solar, "infrared": self._infrared, "low_light": self._low_light}
        source = kinds[self.coefficients.band.kind](calibration)
        return Field(source, variable, fallbacks=self.coefficients.fallbacks, doubts=self.coefficients.doubts)

    def _scaling(self, zero_is_invalid: bool) -> Scaling:
        scaling = Scaling.of(self.stored.variable, self.stored.layer, dtype=np.float64)
        return replace(scaling, invalid=(*scaling.invalid, *_reserved(self.stored.variable), *[0] * zero_is_invalid))

    def _apply(self, first: Step, ceiling: float | None, *later: Step) -> Source:
        """Calibrate. Saturated pixels that are not to be masked get `ceiling`, where one is known, from `first`."""
        saturated = _reserved(self.stored.variable)[1]
        if self.options.mask_saturated or ceiling is None:
            return converted(self.stored, partial(replacing, Chain([first, *later]), saturated, SATURATED))
        return converted(self.stored, Chain([partial(replacing, first, saturated, ceiling), *later]))

    def _solar(self, calibration: str) -> Source:
        scaling = self._scaling(zero_is_invalid=True)
        counts = plausibility.counts_up_to(_FULL_SCALE) * scaling.slope + scaling.intercept
        judged = None if self.stored.dtype.kind == "f" else counts  # floats have no known range
        polynomial = self.coefficients.solar_polynomial(judged)
        factor = self.coefficients.irradiance() / (100 * np.pi) if calibration == "radiance" else 1.0
        if polynomial:
            return self._apply(scaling, counts[-1], Polynomial(tuple(factor * term for term in polynomial)))
        gain, space = self.coefficients.gain_and_space_view(judged)
        offset = by_line(-factor * gain * space, self.stored.shape[1])
        return Mapped(np.add, self._apply(scaling, counts[-1], times(factor * gain)), offset)

    def _judge_radiance(self, scaling: Scaling) -> None:
        highest, wavenumber = _HIGHEST_RADIANCE_COUNT, 1e4 / self.coefficients.band.wavelength[1]
        if not plausibility.is_radiance(scaling.intercept, scaling.slope, (highest, highest), wavenumber):
            cause = f"{scaling.describe(self.stored.variable, self.stored.layer)} do not fit the Earth's temperatures"
            if scaling.slope == 1:
                cause = "it has no Slope"
            self.coefficients.doubts.append(f"{self.file.filename}: check band {self.info.name}, as {cause}")

    def _infrared(self, calibration: str) -> Source:
        scaling = self._scaling(zero_is_invalid=True)
        true_slope = self.file.constants.infrared_slope
        if true_slope and scaling.slope == 1 and self.stored.dtype.kind != "f":
            scaling = replace(scaling, slope=true_slope)
            self.coefficients.fallbacks.append(f"slope {true_slope} in place of the declared 1")
        own = self.coefficients.own.polynomial
        if self.stored.dtype.kind != "f" and not own:
            self._judge_radiance(scaling)
        to_radiance: Step = Chain([scaling, Polynomial(own)]) if own else scaling
        hottest = None if self.options.mask_saturated else self.file.constants.saturation.get(self.info.name)
        if calibration == "radiance" and hottest is None:
            return self._apply(to_radiance, None)
        temperature = self.coefficients.temperature()
        later = [] if calibration == "radiance" else [temperature]
        return self._apply(to_radiance, hottest and temperature.radiance(hottest), *later)

    def _low_light(self, calibration: str) -> Source:
        padded, margin = self._padded_low_light(calibration), self.file.constants.low_light_margin
        return Windowed(partial(_without_margins, padded, self.stored, margin), padded.shape)

    def _padded_low_light(self, calibration: str) -> Source:
        scaling = self._scaling(zero_is_invalid=False)
        factor = 1.0 if calibration == "radiance" else 100 * np.pi / self.coefficients.irradiance()
        ceiling = self.file.constants.saturation[self.info.name]
        if self.stored.dtype.kind == "f":  # radiance already
            own = Polynomial(self.coefficients.own.polynomial or (0, 1))
            return self._apply(Chain([replace(scaling, limits=_LOW_LIGHT_LIMITS), own]), ceiling, times(factor))
        rows = self.coefficients.low_light_polynomials()
        if len(rows) == 1:
            return self._apply(Chain([scaling, Polynomial(tuple(rows[0]))]), ceiling, times(factor))
        lines = np.repeat(rows * factor, self.file.rows_per_scan, axis=0)
        offset, gain = (by_line(column, self.stored.shape[1]) for column in lines.T)
        typical_offset, typical_gain = np.nanmedian(rows, axis=0)
        return Mapped(_linear, self._apply(scaling, (ceiling - typical_offset) / typical_gain), offset, gain)
