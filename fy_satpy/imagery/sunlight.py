"""Modifiers that divide by the light of the sun."""

import math
from functools import cache

import numpy as np
import xarray as xr

from fy_satpy.calibration import planck, saturation
from fy_satpy.core.arrays import Array
from fy_satpy.imagery.mesh import smooth
from fy_satpy.imagery.pixelwise import Datasets, Modifier, modified, pixelwise, require_calibration
from fy_satpy.navigation.interpolation import RADIAN
from fy_satpy.navigation.sky import sun_distance

_NIR_LOWEST_SUN = 85
_NIR_NIGHT = 88


def _cosine(zenith: Array) -> Array:
    return np.asarray(np.cos(zenith * RADIAN), np.float32)


def _sunlit(band: Array, cosine: Array, limit: float, dark: float) -> Array:
    is_high = cosine.size and cosine.min() >= limit
    gain = 1 / cosine if is_high else np.clip((cosine - dark) / (limit - dark), 0, 1) / np.maximum(cosine, limit)
    return np.asarray(saturation.filled(band) * gain)


class SunZenithCorrected(Modifier):
    """Divide by the cosine of the sun's zenith angle up to `correction_limit`, then fade to black at `max_sza`."""

    def __call__(self, datasets: Datasets, optional_datasets: Datasets | None = None, **info: object) -> xr.DataArray:
        self.check_geolocation(datasets)
        band, zenith = datasets
        limit, dark = (math.cos(math.radians(self.attrs[key])) for key in ("correction_limit", "max_sza"))
        cosine = band.copy(deep=False, data=smooth(_cosine, band, zenith))
        return modified(self, band, pixelwise(_sunlit, band, cosine, limit=limit, dark=dark))


def _distance(band: xr.DataArray) -> float:
    return float(band.attrs.get("earth_sun_distance") or sun_distance(band.attrs["start_time"]))


def _apparent(reflectance: Array, zenith: Array, distance: float) -> Array:
    return np.asarray(reflectance * distance**2 / np.where(zenith < 90, _cosine(zenith), np.nan), np.float32)


class Apparent(Modifier):
    """Apparent reflectance, `reflectance * d**2 / cos(sun zenith)`, with d in astronomical units; NaN at night.

    GHI L1 product card V1.0, section 3.1 (3). Each pixel's own angle is used.
    """

    def __call__(self, datasets: Datasets, optional_datasets: Datasets | None = None, **info: object) -> xr.DataArray:
        self.check_geolocation(datasets)
        band, zenith = datasets
        require_calibration(band, self, "reflectance")
        return modified(self, band, pixelwise(_apparent, band, zenith, distance=_distance(band)))


@cache
def _irradiance(shortest: float, longest: float) -> float:
    """Return the mean of the ASTM E-490 spectrum, which pyspectral ships, in W m-2 µm-1."""
    from pyspectral.solar import SolarIrradianceSpectrum

    spectrum = SolarIrradianceSpectrum()
    return float(np.interp(np.linspace(shortest, longest, 200), spectrum.wavelength, spectrum.irradiance).mean())


def _reflected_share(band: Array, window: Array, zenith: Array, wavenumber: float, sunlight: float) -> Array:
    seen, emitted = (planck.radiance(t, wavenumber) * planck.per_micrometre(wavenumber) for t in (band, window))
    contrast = sunlight * _cosine(np.minimum(zenith, _NIR_LOWEST_SUN)) - emitted
    contrast = np.where((contrast > 0) & (zenith < _NIR_NIGHT), contrast, np.nan)
    return np.asarray(100 * (seen - emitted) / contrast, np.float32)


class NearInfraredReflectance(Modifier):
    """Reflectance r in % of a band near 3.8 µm, from `L = r * sunlight + (1 - r) * B(T)`.

    T is the temperature at 10.8 µm. Absorption by the air is not corrected.
    """

    def __call__(self, datasets: Datasets, optional_datasets: Datasets | None = None, **info: object) -> xr.DataArray:
        self.check_geolocation(datasets)
        band = datasets[0]
        require_calibration(band, self, "brightness_temperature")
        shortest, centre, longest = band.attrs["wavelength"][:3]
        sunlight = _irradiance(shortest, longest) / (np.pi * _distance(band) ** 2)
        values = pixelwise(_reflected_share, *datasets, wavenumber=1e4 / centre, sunlight=sunlight)
        return modified(self, band, values, units="%", standard_name="toa_bidirectional_reflectance")


class AlreadyCorrected(Modifier):
    """Leave surface reflectance as it is, where a recipe asks for a correction that it has had."""

    def __call__(self, datasets: Datasets, optional_datasets: Datasets | None = None, **info: object) -> xr.DataArray:
        return modified(self, datasets[0], datasets[0].data)
