"""The coefficients of one VIRR band: the user's, else the file's if they are plausible, else the satellite's table."""

from dataclasses import replace

import numpy as np

from fy_satpy.calibration import plausibility
from fy_satpy.calibration.curves import Polynomial
from fy_satpy.calibration.planck import BandTemperature
from fy_satpy.core.arrays import Array
from fy_satpy.errors import MissingDataError
from fy_satpy.readers.mersi.coefficients import Coefficients

_SCENES = np.linspace(220, 300, 5)  # K; where constants are compared
_PLAUSIBLE_KELVIN = 3  # NSMC's own table for FY-3C's band 3 lies 2 K from that band's response
_PLAUSIBLE_NONLINEARITY = 0.1  # of the radiance at 300 K
_FULL_SCALE = 1023  # 10 bits
HIGHEST_SOLAR_COUNT, HIGHEST_INFRARED_COUNT = 32767, 50000  # reported


def _band_temperature(wavenumber: float, a: float, b: float) -> BandTemperature:
    """VIRR's A and B mean `(Te - A) / B`, unlike MERSI's."""
    return BandTemperature(wavenumber, 1 / b, -a / b)


class VirrCoefficients(Coefficients):
    def _terms(self, count: int, name: str, may_be_padded: bool = False) -> list[float] | None:
        """Return this band's numbers from a list that has `count` for each band in turn."""
        values = self.files[0].numbers(name, name.replace("Emissive", "Emmisive")).ravel()
        needed = count * len(self.siblings)
        terms = values[count * list(self.siblings).index(self.name) :][:count]
        fits = len(values) == needed or (may_be_padded and len(values) > needed)
        return terms.tolist() if fits and np.isfinite(terms).all() else None

    def solar_line(self) -> tuple[float, ...]:
        if self.own.polynomial:
            return self.own.polynomial
        gain, offset = self._terms(2, "RefSB_Cal_Coefficients") or (0, 0)
        if plausibility.is_reflectance(offset + gain * plausibility.counts_up_to(_FULL_SCALE)):
            return offset, gain
        if tabulated := self.constants.solar_coefficients.get(self.name):
            self.fallbacks.append(f"solar coefficients from the table for {self.files[0].platform}")
            self.doubts.append(
                f"{self.files[0].filename} has no usable RefSB_Cal_Coefficients; the table's may not fit its date"
            )
            return tabulated
        raise self.missing("RefSB_Cal_Coefficients (absent, implausible or of an unknown shape)", "polynomial")

    def _by_line(self, key: str) -> Array:
        file = self.files[0]
        variable, shape = file.hdf.require(key), (file.shape[0], len(self.siblings))
        if variable.shape not in (shape, shape[::-1]):
            cause = f"'{variable.path}' has the shape {variable.shape}, not {shape}. Fetch the file again."
            raise MissingDataError(file.filename, cause)
        values = file.numbers(key)
        with np.errstate(over="ignore"):
            by_band = values.T if variable.shape == shape else values
            return np.array(by_band[list(self.siblings).index(self.name)], np.float32)

    def line_scales(self) -> tuple[Array, Array]:
        """Return each line's scale and offset from counts to linear radiance; NaN where it was not calibrated."""
        scales, offsets = (self._by_line(f"Emissive_Radiance_{kind}") for kind in ("Scales", "Offsets"))
        wavenumber = 1e4 / self.band.wavelength[1]
        usable = plausibility.is_radiance(offsets, scales, (_FULL_SCALE, HIGHEST_INFRARED_COUNT), wavenumber)
        if not usable.any():
            cause = f"has no usable Emissive_Radiance_Scales and _Offsets for band {self.name}. Use its counts."
            raise MissingDataError(self.files[0].filename, cause)
        if count := np.count_nonzero(~usable & np.isfinite(scales) & np.isfinite(offsets) & (scales != 0)):
            note = f"{count} lines of band {self.name} left empty, as their scales or offsets are implausible"
            self.fallbacks.append(note)
            self.doubts.append(f"{self.files[0].filename}: {note}")
        return np.where(usable, scales, np.float32("nan")), offsets

    def _scene_radiances(self) -> Array:
        return np.array(list(map(_band_temperature(*self._table_row()).radiance, _SCENES)))

    def nonlinearity(self) -> tuple[float, ...]:
        """Return radiance as a polynomial in linear radiance."""
        if self.own.polynomial:
            return self.own.polynomial
        terms, radiances = self._terms(3, "Prelaunch_Nonlinear_Coefficients", True), self._scene_radiances()
        if terms and np.abs(Polynomial(tuple(terms))(radiances)).max() < _PLAUSIBLE_NONLINEARITY * radiances.max():
            if not any(terms):
                self.fallbacks.append(f"no non-linear correction of band {self.name}, as the file's is zero")
            return terms[0], 1 + terms[1], terms[2]
        note = f"no non-linear correction of band {self.name}, as the file's is absent or implausible"
        self.fallbacks.append(note)
        self.doubts.append(f"{self.files[0].filename}: {note}")
        return 0, 1

    def stored_temperature(self) -> tuple[BandTemperature, float] | None:
        """Return the file's constants if they are plausible, and by how many K they depart from the table's."""
        (wavenumber,) = self._terms(1, "Emissive_Centroid_Wave_Number") or (0,)
        a, b = self._terms(2, "Emissive_BT_Coefficients") or (0, 0)
        if not 0 < wavenumber < 1e4 or b <= 0 or (a, b) == (0, 1):  # 0 and 1 only hold the place
            return None
        stored = _band_temperature(wavenumber, a, b)
        with np.errstate(all="ignore"):
            departure = float(np.abs(stored(self._scene_radiances()) - _SCENES).max())
        return (stored, departure) if departure < _PLAUSIBLE_KELVIN else None

    def temperature(self) -> BandTemperature:
        """Return the wavenumber, A and B. They are fitted together, so the file gives all three or none."""
        own = {key: value for key in ("wavenumber", "a", "b") if (value := getattr(self.own, key)) is not None}
        if stored := self.stored_temperature():
            return replace(stored[0], **own)
        if len(own) < 3:
            self.fallbacks.append(f"wavenumber and temperature correction from the table for {self.files[0].platform}")
        return replace(_band_temperature(*self._table_row()), **own)
