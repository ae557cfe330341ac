"""The coefficients of one MERSI band: the user's, else a file's, else the satellite's table."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from msgspec import structs

from fy_satpy.calibration import plausibility
from fy_satpy.calibration.curves import Polynomial
from fy_satpy.calibration.planck import BandTemperature
from fy_satpy.core.arrays import Array
from fy_satpy.core.specs import BandSpec
from fy_satpy.errors import FengYunError, MissingDataError
from fy_satpy.readers.mersi.file import MersiFile
from fy_satpy.readers.options import BandCoefficients, no_usable

_SOLAR_KEYS = ("VIS_Cal_Coeff", "VIS_Cal_Ceff", "VIR_Cal_Coeff", "RSB_Cal_Coeff")
_IRRADIANCE_KEYS = ("Solar_Irradiance", "Solar_Irradiance_LL")
_PLAUSIBLE_CORRECTION = 10  # K, by which A and B may move a temperature of 200 or 320 K
_LOW_LIGHT_GAINS = (1e-12, 0.1)  # W m-2 sr-1 a count; the band saturates at 90
_LOW_LIGHT_OFFSET = 10
_HIGHEST_SPACE_VIEW = 2048  # half of the counts
_PLAUSIBLE_WAVELENGTH = 0.01
_SAME_WAVELENGTH = 2e-5


def with_stored_wavelengths(bands: Mapping[str, BandSpec], files: Sequence[MersiFile]) -> dict[str, BandSpec]:
    """Move each band whose label is unconfirmed to the wavelength that a file plausibly gives it."""
    moved = dict(bands)
    for file in reversed(files):
        for name, (lowest, highest) in file.constants.unconfirmed_wavelengths.items():
            stored = file.numbers("Effect_Center_WaveLength").ravel()
            if len(stored) >= int(name) and lowest <= (centre := float(stored[int(name) - 1])) <= highest:
                label = bands[name].wavelength
                low, middle, high = (round(edge - label[1] + centre, 3) for edge in label)
                moved[name] = structs.replace(bands[name], wavelength=(low, middle, high))
    return moved


class Coefficients:
    """`files` are the granule's band files, the band's own first. `fallbacks` collects what was not in them."""

    def __init__(self, name: str, files: list[MersiFile], own: BandCoefficients) -> None:
        bands = files[0].bands
        self.name = name
        self.band = bands[name]
        self.files = files
        self.own = own
        self.constants = files[0].constants
        self.fallbacks: list[str] = []
        self.doubts: list[str] = []
        self.siblings = {key: band for key, band in bands.items() if band.kind == self.band.kind}

    def _table_row(self) -> tuple[float, float, float]:
        if self.name not in self.constants.infrared:
            raise FengYunError(f"platforms/{self.files[0].platform}.yaml: `infrared` lacks band {self.name}.")
        return self.constants.infrared[self.name]

    def missing(self, what: str, key: str) -> MissingDataError:
        return no_usable(self.files[0].filename, self.name, what, key)

    def _row(self, file: MersiFile, values: Array) -> Array | None:
        """Pick this band from values that run over all bands of its kind, or over those of the file."""
        in_file = [name for name, band in self.siblings.items() if file.resolution in band.at]
        for names in (list(self.siblings), in_file):
            if len(values) == len(names) and self.name in names:
                return np.asarray(values[names.index(self.name)])
        if self.band.kind == "solar" and len(values) == self.constants.padded_solar_rows:
            self.fallbacks.append(f"the first {len(self.siblings)} of {len(values)} rows taken for the solar bands")
            return np.asarray(values[list(self.siblings).index(self.name)])
        return None

    def _solar_rows(self) -> Iterator[tuple[MersiFile, Polynomial]]:
        for file in self.files:
            values = file.numbers(*_SOLAR_KEYS)
            if values.size % 3 or (values.ndim > 1 and values.shape[-1] != 3):
                continue
            row = self._row(file, values.reshape(-1, 3))
            if row is not None and np.isfinite(row).all():
                yield file, Polynomial(tuple(row * self.constants.reflectance_to_percent))

    def solar_polynomial(self, counts: Array | None) -> tuple[float, ...] | None:
        """Return reflectance in % as a polynomial in scaled counts, if it is plausible over `counts`."""
        if self.own.polynomial:
            return self.own.polynomial
        for file, row in self._solar_rows():
            if any(row.coefficients[1:]) if counts is None else plausibility.is_reflectance(row(counts)):
                if file is not self.files[0]:
                    self.fallbacks.append(f"solar coefficients from {file.file_type}")
                return row.coefficients
        return None

    def gain_and_space_view(self, counts: Array | None) -> tuple[float, Array]:
        """Read the coefficients in their other form: % for each count above the space view, which is given by line."""
        key = self.constants.gain_date_key
        for file, row in self._solar_rows() if key else ():
            try:
                days = (file.start_time.date() - dt.date.fromisoformat(file.hdf.attrs.text(str(key))[:10])).days
            except ValueError:
                continue
            gain, space = float(row(np.array(days))), self._space_view()
            if counts is not None and space is not None and plausibility.is_reflectance(gain * counts):
                note = f"solar coefficients read as a gain in days since {key}, for counts above the space view"
                self.fallbacks.append(note)
                self.doubts.append(f"{file.filename}: {note}. Only one source reports this form; check the values")
                return gain, space
        found = next((row.coefficients for _, row in self._solar_rows()), None)
        cause = "absent or of an unknown shape"
        if found is not None:
            cause = f"{', '.join(f'{term:g}' for term in found)} give no reflectance from these counts"
        raise self.missing(f"calibration coefficients ({cause})", "polynomial")

    def _space_view(self) -> Array | None:
        file = self.files[0]
        values = file.numbers("SV_DN_average")
        in_file = [name for name, band in file.bands.items() if file.resolution in band.at]
        for names in (list(file.bands), in_file):
            if values.shape in ((len(names), file.scans), (len(names), file.shape[0])):
                row = np.repeat(values[names.index(self.name)], file.shape[0] // values.shape[1])
                is_usable = (row > 0) & (row < _HIGHEST_SPACE_VIEW)
                return np.where(is_usable, row, np.nan) if is_usable.any() else None
        return None

    def low_light_polynomials(self) -> Array:
        """Return radiance as a polynomial in scaled counts: one row for the granule, or one for each scan."""
        if self.own.polynomial:
            return np.array([self.own.polynomial])
        file = self.files[0]
        values = file.numbers("LL_Cal_Coeff")
        if values.ndim == 3 and len(values) == 1 and values.shape[2] == file.scans:  # like IR_Cal_Coeff
            values = values[0].T
        values = np.atleast_2d(values.squeeze())
        if values.ndim == 2 and len(values) != file.scans and values.shape[1] == file.scans > 4:
            values = values.T
        if values.ndim == 2 and 2 <= values.shape[1] <= 4:
            offsets, gains = values[:, 0], values[:, 1]
            is_plausible = (gains > _LOW_LIGHT_GAINS[0]) & (gains < _LOW_LIGHT_GAINS[1])
            is_plausible &= np.abs(offsets) < _LOW_LIGHT_OFFSET
            if (~is_plausible & (gains > 0)).any():
                self.doubts.append(f"{file.filename}: implausible rows of LL_Cal_Coeff are not used")
            rows = np.where(is_plausible[:, None], values[:, :2], np.nan)
            usable = rows[np.isfinite(rows).all(axis=1)]
            if len(usable) and len(rows) == file.scans and len(np.unique(rows, axis=0)) > 1:
                return rows
            if len(np.unique(usable, axis=0)) == 1:
                return np.asarray(usable[:1])
        raise self.missing(f"LL_Cal_Coeff (absent, implausible, or of the unknown shape {values.shape})", "polynomial")

    def irradiance(self) -> float:
        if self.own.irradiance:
            return self.own.irradiance
        for file in self.files:
            for key in _IRRADIANCE_KEYS:
                value = self._row(file, file.numbers(key).ravel())
                if value is not None and plausibility.is_irradiance(value):
                    return float(value)
        if tabulated := self.constants.solar_irradiance.get(self.name):
            self.fallbacks.append(f"solar irradiance from the table for {self.files[0].platform}")
            return float(tabulated)
        raise self.missing("solar irradiance", "irradiance")

    def _stored_corrections(self) -> Iterator[tuple[MersiFile, float, float]]:
        for file in self.files:
            both = file.numbers("TBB_Trans_Coefficient").ravel()
            separate = [file.numbers(f"TBB_Trans_Coefficient_{letter}").ravel() for letter in "AB"]
            for slopes, offsets in (separate, np.array_split(both, 2)):
                a, b = self._row(file, slopes), self._row(file, offsets)
                if a is None or b is None:
                    continue
                if all(abs((float(a) - 1) * kelvin + float(b)) < _PLAUSIBLE_CORRECTION for kelvin in (200, 320)):
                    yield file, float(a), float(b)

    def _stored_wavenumber(self, file: MersiFile, expected: float, tolerance: float) -> float | None:
        """Return the file's value, unless it is far off, or nominal or rounded: 0.01 µm is up to 0.6 K."""
        for wavelength in file.numbers("Effect_Center_WaveLength").ravel().tolist():
            is_rough = any(abs(wavelength - n) < 1e-5 for n in (self.band.wavelength[1], np.round(wavelength, 2)))
            if abs(wavelength * expected / 1e4 - 1) < tolerance and not is_rough:
                return float(1e4 / wavelength)
        return None

    def temperature(self) -> BandTemperature:
        """Return the wavenumber, A and B. They are fitted together, so the table's A and B keep its wavenumber."""
        own = {key: value for key in ("wavenumber", "a", "b") if (value := getattr(self.own, key)) is not None}
        tabulated = BandTemperature(*self._table_row())
        source = self.constants.infrared_caveat or f"the table for {self.files[0].platform}"
        for file, a, b in self._stored_corrections():
            is_tabulated = abs(a - tabulated.a) < 1e-4 and abs(b - tabulated.b) < 1e-2
            tolerance = _SAME_WAVELENGTH if is_tabulated else _PLAUSIBLE_WAVELENGTH
            wavenumber = self._stored_wavenumber(file, tabulated.wavenumber, tolerance)
            if wavenumber is None and "wavenumber" not in own:
                self.fallbacks.append(f"wavenumber from {source}")
            return replace(BandTemperature(wavenumber or tabulated.wavenumber, a, b), **own)
        if len(own) < 3:
            self.fallbacks.append(f"wavenumber and temperature correction from {source}")
            if self.constants.infrared_caveat:
                self.doubts.append(f"The temperatures of {self.files[0].platform} rest on {source}")
        return replace(tabulated, **own)
