"""Planck's law by wavenumber. Radiance is in mW m-2 sr-1 (cm-1)-1, and wavenumber in cm-1."""

from dataclasses import dataclass

import numpy as np

from fy_satpy.core.arrays import Array

C1 = 1.191042972e-5  # 2hc², from the SI values of h and c
C2 = 1.438776877  # hc/k


def radiance(temperature: Array | float, wavenumber: Array | float) -> Array:
    with np.errstate(all="ignore"):
        return np.asarray(C1 * wavenumber**3 / np.expm1(C2 * wavenumber / temperature))


def temperature(radiance: Array, wavenumber: float) -> Array:
    """Return the temperature of a black body, or NaN where the radiance is not positive."""
    with np.errstate(all="ignore"):
        return np.where(radiance > 0, C2 * wavenumber / np.log1p(C1 * wavenumber**3 / radiance), np.nan)


def per_micrometre(wavenumber: float) -> float:
    """Return the factor from mW m-2 sr-1 (cm-1)-1 to W m-2 sr-1 µm-1."""
    return wavenumber**2 * 1e-7


@dataclass(frozen=True)
class BandTemperature:
    """Brightness temperature `a * Te + b`, with Te from Planck's law at the band's equivalent wavenumber.

    MERSI-LL L1 user guide V3.2, section 6.2.
    """

    wavenumber: float
    a: float = 1.0
    b: float = 0.0

    def __call__(self, radiance: Array) -> Array:
        return self.a * temperature(radiance, self.wavenumber) + self.b

    def in_place(self, values: Array) -> None:
        """Replace radiances by their temperatures, in single precision and to within 0.001 K."""
        values[values <= 0] = np.nan
        np.divide(np.float32(C1 * self.wavenumber**3), values, out=values)
        values += 1
        np.log(values, out=values)
        np.divide(np.float32(self.a * C2 * self.wavenumber), values, out=values)
        values += np.float32(self.b)

    def radiance(self, temperature: float) -> float:
        return float(radiance((temperature - self.b) / self.a, self.wavenumber))
