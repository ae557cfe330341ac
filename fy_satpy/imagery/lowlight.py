"""Pictures from MERSI-LL's low-light band, which runs from sunlight to moonlight within one swath."""

import dask.array as da
import numpy as np
import xarray as xr
from satpy.composites.core import CompositeBase, GenericCompositor

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array
from fy_satpy.core.lazy import DaskArray
from fy_satpy.imagery.colour import as_composite
from fy_satpy.imagery.pixelwise import Datasets, aligned, pixelwise, ramp

_TWILIGHT_BEGINS = 87.541  # where Satpy's gain curve leaves its daytime form
_TWILIGHT_SCALE = 1.297  # makes the reciprocal of that curve meet the cosine there
_SUN_MINUS_FULL_MOON = -14.0  # magnitudes

# Illumination as a share of an overhead sun's. In the first, the band shows noise; in the second, clouds.
_USABLE_LIGHT = (1e-7, 1e-6)
_FAINTEST_WHITE = 2.2e-7  # the lowest radiance of the guide's table 2, 3e-5 W m-2 sr-1
_WARM, _COLD = 300, 215


def _cosine_or_twilight(zenith: Array, gain: Array) -> Array:
    light = np.where(zenith < _TWILIGHT_BEGINS, 0, _TWILIGHT_SCALE / np.where(np.isnan(zenith), 1, gain))
    return np.asarray(np.maximum(np.cos(np.radians(zenith)), light), np.float32)


def _on_level_ground(zenith: DaskArray) -> DaskArray:
    """Return the light of a source at this zenith angle, as a share of its light from overhead."""
    from satpy.composites.viirs import NCCZinke

    gain = NCCZinke("gain").gain_factor(zenith)
    return da.map_blocks(_cosine_or_twilight, zenith, gain, meta=np.empty((0, 0), np.float32))


def illumination(band: xr.DataArray, sun: xr.DataArray, moon: xr.DataArray, lit_percent: xr.DataArray) -> DaskArray:
    """Return the light of sun and moon, as a share of an overhead sun's."""
    _, sun_zenith, moon_zenith = aligned(band, sun, moon)
    phase = da.degrees(da.arccos(da.nanmean(lazy.as_dask(lit_percent).astype(np.float64)) / 50 - 1))
    dimming = 0.026 * phase + 4e-9 * phase**4  # magnitudes below the full moon
    moonlight = (10 ** (0.4 * (_SUN_MINUS_FULL_MOON - dimming))).astype(np.float32)
    return _on_level_ground(sun_zenith) + moonlight * _on_level_ground(moon_zenith)


class NearConstantContrast(CompositeBase):
    """Reflectance in %, divided by the light of sun and moon, so that a surface looks the same at any hour.

    Satpy's own compositor gives the twilight curve. Its daytime gain is far from 1/cos, so that one surface would
    be several times brighter under a high moon than under a low sun; here the daytime light is the cosine.
    """

    def __call__(self, datasets: Datasets, optional_datasets: Datasets | None = None, **attrs: object) -> xr.DataArray:
        self.check_geolocation(datasets[:3])
        return as_composite(self, datasets[0], pixelwise(np.divide, datasets[0], illumination(*datasets)))


def _between_bounds(reflectance: Array, light: Array) -> Array:
    return np.asarray(np.sqrt(np.clip(reflectance / (100 * (light + _FAINTEST_WHITE)), 0, 1)), np.float32)


class DynamicContrast(CompositeBase):
    """The square root of the signal as a share of a white surface's, in 0-1.

    White is never taken to be fainter than the band can see, so a moonless night shows lights and not noise.
    Satpy's error-function stretch does not serve: it leaves twilight, where MERSI-LL flies, almost black.
    """

    def __call__(self, datasets: Datasets, optional_datasets: Datasets | None = None, **attrs: object) -> xr.DataArray:
        self.check_geolocation(datasets[:3])
        return as_composite(self, datasets[0], pixelwise(_between_bounds, datasets[0], illumination(*datasets)))


def _blend(reflectance: Array, light: Array, kelvin: Array, infrared_share: float) -> Array:
    infrared = np.clip((_WARM - kelvin) / (_WARM - _COLD), 0, 1)
    visible = np.clip(reflectance / light / 85, 0, 1) ** (1 / 1.8)
    weight = (1 - infrared_share) * ramp(np.log(light), *np.log(_USABLE_LIGHT).tolist())
    blend = np.where(np.isnan(visible), infrared, infrared + weight * (visible - infrared))
    return np.asarray(np.where(np.isnan(infrared), visible, blend), np.float32)


class DayNight(GenericCompositor):
    """Near-constant contrast where there is light, and the infrared window where there is none, as RGB in 0-1.

    Blue takes more of the infrared, so low cloud is yellowish and high cloud white.
    """

    def __call__(self, datasets: Datasets, optional_datasets: Datasets | None = None, **attrs: object) -> xr.DataArray:
        band, window, sun, moon, lit_percent = datasets
        self.check_geolocation([band, window, sun, moon])
        light = illumination(band, sun, moon, lit_percent)
        shares = (0.15, 0.2, 0.45)
        colours = [band.copy(deep=False, data=pixelwise(_blend, band, light, window, infrared_share=s)) for s in shares]
        image: xr.DataArray = super().__call__(colours, **attrs)
        return image
