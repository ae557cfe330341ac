"""Integrals over a band's spectral response."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fy_satpy.calibration import planck
from fy_satpy.core.arrays import Array

_TEMPERATURES = 1 / np.linspace(1 / 50, 1 / 6000, 4000)


@dataclass(frozen=True, eq=False)
class SpectralResponse:
    """The spectral response of a band, as `read_response` returns it.

    Attributes:
        wavelength (ndarray): The wavelengths in µm, in rising order.
        response (ndarray): The relative response at each wavelength.
    """

    wavelength: Array
    response: Array

    @property
    def central_wavelength(self) -> float:
        """The mean wavelength in µm, weighted by the response."""
        moment = np.trapezoid(self.response * self.wavelength, self.wavelength)
        return float(moment / np.trapezoid(self.response, self.wavelength))

    def radiance(self, temperature: ArrayLike) -> Array:
        """Compute the radiance that the band receives from a black body.

        Args:
            temperature: One temperature or an array of them, in K.

        Returns:
            (ndarray): Radiance in mW m-2 sr-1 (cm-1)-1, averaged over wavenumber with the response as the weight.
        """
        kelvin = np.asarray(temperature, dtype=np.float64)
        wavenumbers = 1e4 / self.wavelength
        widths = np.convolve(-np.diff(wavenumbers), [0.5, 0.5])
        weights = widths * self.response / (widths * self.response).sum()
        total = np.zeros_like(kelvin)
        for wavenumber, weight in zip(wavenumbers, weights, strict=True):
            total += weight * planck.radiance(kelvin, wavenumber)
        return np.where(kelvin > 0, total, np.nan)

    def brightness_temperature(self, radiance: ArrayLike) -> Array:
        """Compute the temperature of a black body that gives this radiance in the band.

        Args:
            radiance: One radiance or an array of them, in mW m-2 sr-1 (cm-1)-1.

        Returns:
            (ndarray): Temperature in K. It is NaN outside 50 to 6000 K.
        """
        with np.errstate(all="ignore"):
            # The logarithm of radiance is almost linear in 1/T.
            curve = np.log(self.radiance(_TEMPERATURES))
            return np.asarray(1 / np.interp(np.log(radiance), curve, 1 / _TEMPERATURES, left=np.nan, right=np.nan))
