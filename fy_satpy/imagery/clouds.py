"""Compositors that show clouds at any hour."""

from functools import partial

import numpy as np
import xarray as xr
from satpy.composites.core import CompositeBase

from fy_satpy.calibration import saturation
from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array
from fy_satpy.imagery import scales
from fy_satpy.imagery.colour import Rgb, as_composite
from fy_satpy.imagery.enhancements import tone
from fy_satpy.imagery.pixelwise import Datasets, ramp
from fy_satpy.imagery.windows import by_pixel

_DUSK = (74, 88)  # sun zenith angles between which true colour gives way to the infrared
_CLEAR, _WHITE = 293, 195  # K
_FOG_DIFFERENCE = (1.0, 4.5)  # K by which droplets look colder at 3.8 µm than in the window
_FOG_WARMTH = (235, 255)  # K; colder than this, that difference is noise
_NIGHT, _FOG = (np.array(colour, np.float32)[:, None, None] for colour in ((0.04, 0.07, 0.14), (0.45, 0.62, 0.82)))


def _night(window: Array, shortwave: Array | None) -> Array:
    ground = _NIGHT
    if shortwave is not None:
        fog = np.nan_to_num(ramp(window - shortwave, *_FOG_DIFFERENCE)) * ramp(window, *_FOG_WARMTH)
        ground = ground + fog * (_FOG - _NIGHT)
    return np.asarray(ground + np.clip((_CLEAR - window) / (_CLEAR - _WHITE), 0, 1) * (1 - ground), np.float32)


def _day_and_night(colour: Array, sun: Array, window: Array, shortwave: Array | None = None) -> Array:
    day, night = tone(colour), _night(saturation.filled(window, saturation.BEYOND_HOT), shortwave)
    # True colour is fading already, so the night is laid over it as light, and neither dims the other.
    blend = day + np.nan_to_num(ramp(sun, *_DUSK)) * night * (1 - day)
    return np.asarray(np.where(np.isnan(day), night, np.where(np.isnan(night), day, blend)), np.float32)


class DayNight(Rgb):
    """True colour by day and the infrared window by night, as RGB in 0-1.

    The prerequisites are true colour, the sun's zenith angle and the window. An optional band near 3.8 µm tints
    low cloud and fog.
    """

    def __call__(self, datasets: Datasets, optional_datasets: Datasets | None = None, **attrs: object) -> xr.DataArray:
        colour, sun, window = datasets
        infrared = [scales.rescaled(band, colour) for band in (window, *(optional_datasets or []))]
        rgb = by_pixel(_day_and_night, lazy.as_dask(colour), scales.smoothed(sun, colour), *infrared, leading=(3,))
        balance = {key: value for key, value in colour.attrs.items() if key.startswith("balance_")}
        return self._image(rgb, colour, [colour, window], {**attrs, **balance})


class Fog(Rgb):
    """The night half of `DayNight`: the infrared window, with low cloud and fog tinted by a band near 3.8 µm."""

    def __call__(self, datasets: Datasets, optional_datasets: Datasets | None = None, **attrs: object) -> xr.DataArray:
        window, shortwave = datasets
        rgb = by_pixel(_night, lazy.as_dask(window), scales.rescaled(shortwave, window), leading=(3,))
        return self._image(rgb, window, datasets, attrs)


class Temperatures(CompositeBase):
    """An infrared band under another name, for an enhancement to colour."""

    def __call__(self, datasets: Datasets, optional_datasets: Datasets | None = None, **attrs: object) -> xr.DataArray:
        with_hot_spots = partial(saturation.filled, ceiling=saturation.BEYOND_HOT)
        return as_composite(self, datasets[0], by_pixel(with_hot_spots, lazy.as_dask(datasets[0])))
