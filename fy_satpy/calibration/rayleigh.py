"""Sunlight that air molecules scatter back to space."""

import numpy as np

from fy_satpy.core.arrays import Array

DEPOLARISATION = 0.0279

# Vermote and Tanré's fit of the multiple scattering in each Fourier term of azimuth. Each pair is the constant
# and the factor of ln(optical depth). Those of the first term go with 1, m+n, mn, m²+n² and m²n² in the two cosines.
_MEAN_TERM = (
    (0.33243832, -6.777104e-02),
    (0.16285370, 1.577425e-03),
    (-0.30924818, -1.240906e-02),
    (-0.10324388, 3.241678e-02),
    (0.11493334, -3.503695e-02),
)
_AZIMUTH_TERMS = ((0.19666292, -5.439061e-02), (0.14545937, -2.910845e-02))


def optical_depth(wavelength: float, altitude: Array | float = 0.0) -> Array | float:
    """Return the Rayleigh optical depth above `altitude` metres, at a wavelength in µm.

    Bodhaine et al. (1999), with the pressure of the standard atmosphere.
    """
    square = wavelength**2
    numerator = 1.0455996 - 341.29061 / square - 0.90230850 * square
    at_sea_level = 0.0021520 * numerator / (1 + 0.0027059889 / square - 85.968563 * square)
    return at_sea_level * (1 - 2.25577e-5 * altitude) ** 5.25588


def transmission(depth: Array | float, cosine: Array) -> Array:
    """Return the share of light that crosses the air once, directly or scattered. Half of what is scattered goes on."""
    return np.asarray(1 / (1 + depth / (2 * cosine)))


def path_reflectance(
    depth: Array | float, sun: Array, view: Array, azimuth: Array, depolarisation: float = DEPOLARISATION
) -> Array:
    """Return the reflectance (0-1) of the air over a black surface, with multiple scattering and polarisation.

    `sun` and `view` are cosines of zenith angles. `azimuth` is the difference in degrees between the azimuths
    of sun and satellite, so 0 is backscatter. Vermote and Tanré (1992).
    """
    anisotropy = 2 * (1 - depolarisation) / (2 + depolarisation)
    sines = np.sqrt((1 - sun**2) * (1 - view**2))
    turn = np.radians(azimuth)
    phases = (
        1 + anisotropy * (3 * sun**2 - 1) * (3 * view**2 - 1) / 8,
        1.5 * anisotropy * sun * view * sines * np.cos(turn),
        0.375 * anisotropy * sines**2 * np.cos(2 * turn),
    )
    once = -np.expm1(-depth * (1 / sun + 1 / view)) / (4 * (sun + view))
    repeatedly = np.expm1(-depth / sun) * np.expm1(-depth / view)
    logarithm = np.log(depth)
    geometry: tuple[Array | float, ...] = (1, sun + view, sun * view, sun**2 + view**2, (sun * view) ** 2)
    mean = sum(term * (a + b * logarithm) for term, (a, b) in zip(geometry, _MEAN_TERM, strict=True))
    fits = [mean, *(a + b * logarithm for a, b in _AZIMUTH_TERMS)]
    return np.asarray(sum(phase * (once + repeatedly * fit) for phase, fit in zip(phases, fits, strict=True)))
