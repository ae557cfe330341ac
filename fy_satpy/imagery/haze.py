"""The haze of the air: the modifier `rayleigh_corrected`, and the terms that correct a colour picture."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import xarray as xr

from fy_satpy.calibration import rayleigh
from fy_satpy.core.arrays import Array
from fy_satpy.imagery.mesh import smooth
from fy_satpy.imagery.pixelwise import Datasets, Modifier, modified, pixelwise, ramp, require_calibration
from fy_satpy.navigation.interpolation import RADIAN

# The correction assumes flat air, which fails at grazing angles. It is whole up to the first angle, gone at the second.
_SUN_FADE = (75, 92)
_VIEW_FADE = (72, 90)
_STEEPEST = 88
# Cloud hides the air below it. The correction is whole up to this red reflectance in %, and gone at the second.
_CLOUD_FADE = (20, 70)

# The rest are for colour pictures.
_HAZE_REMOVED = 0.88  # the rest is the blue that the eye expects of the sea
_ROUND_EARTH = 0.0025  # the sun's path through the air is 40 times the vertical one at the horizon, and no more
_LOWEST_COSINES = (0.1, 0.2)  # for the air's reflectance, and for its transmission
_DUSK = (68, 91)  # sun zenith angles between which the picture fades to black
# Formulas for flat air overshoot at grazing angles. Between these zenith angles, this share of the haze is put back.
_LOW_SUN = (70, 88, 0.12)
_LIMB = (68, 86, 0.4)


def _cosine(zenith: Array) -> Array:
    flat = np.maximum(np.cos(zenith * RADIAN), 0)
    return np.asarray(np.minimum((flat + np.sqrt(flat * flat + _ROUND_EARTH)) / 2, 1))


def colour_terms(
    wavelengths: Sequence[float],
    sun: Array,
    sun_azimuth: Array,
    view: Array,
    view_azimuth: Array,
    altitude: Array | float = 0.0,
) -> Array:
    """Return, stacked: one over the sun's cosine, the fade into night, each band's haze in %, and its loss in 0-1."""
    sun_cosine, view_cosine = _cosine(sun), _cosine(view)
    share = np.full_like(sun, 100 * _HAZE_REMOVED)
    for zenith, (start, end, restored) in ((sun, _LOW_SUN), (view, _LIMB)):
        share = share * (1 - restored * ramp(zenith, start, end))
    metres = np.clip(np.nan_to_num(altitude), 0, 9000).astype(np.float32)
    depths = np.stack([np.atleast_2d(rayleigh.optical_depth(wavelength, metres)) for wavelength in wavelengths])
    for_haze, for_loss = ([np.maximum(c, lowest) for c in (sun_cosine, view_cosine)] for lowest in _LOWEST_COSINES)
    haze = share * rayleigh.path_reflectance(depths, for_haze[0], for_haze[1], sun_azimuth - view_azimuth)
    loss = 1 - rayleigh.transmission(depths, for_loss[0]) * rayleigh.transmission(depths, for_loss[1])
    fade = ramp(sun, *reversed(_DUSK))
    return np.concatenate([[1 / sun_cosine, fade * np.sqrt(fade)], haze, loss], dtype=np.float32)


def _path(
    wavelength: float, sun: Array, sun_azimuth: Array, view: Array, view_azimuth: Array, altitude: Array | float = 0.0
) -> Array:
    depth = rayleigh.optical_depth(wavelength, np.clip(np.nan_to_num(altitude), 0, 9000).astype(np.float32))
    cosines = [np.cos(np.radians(np.minimum(zenith, _STEEPEST))) for zenith in (sun, view)]
    fade = ramp(sun, *reversed(_SUN_FADE)) * ramp(view, *reversed(_VIEW_FADE))
    return np.asarray(100 * fade * rayleigh.path_reflectance(depth, cosines[0], cosines[1], sun_azimuth - view_azimuth))


def _clear_share(red: Array) -> Array:
    share = (_CLOUD_FADE[1] - red) * np.float32(1 / (_CLOUD_FADE[1] - _CLOUD_FADE[0]))
    return np.asarray(np.fmax(np.fmin(share, 1, out=share), 0, out=share))  # 1 where the red band has no value


def _subtract(band: Array, path: Array, share: Array | float = 1) -> Array:
    result = path * share
    return np.asarray(np.subtract(band, result, out=result))


class RayleighCorrected(Modifier):
    """Subtract the reflectance of the air from a band that is `sunz_corrected`.

    The prerequisites are the sun's zenith angle and azimuth, then the satellite's. The red band and the
    altitude are optional.
    """

    def __call__(self, datasets: Datasets, optional_datasets: Datasets | None = None, **info: object) -> xr.DataArray:
        optional = list(optional_datasets or [])
        self.check_geolocation([*datasets, *optional])
        band, *angles = datasets
        require_calibration(band, self, "reflectance")
        altitude = [data for data in optional if data.attrs["name"] == "altitude"]
        shares = [pixelwise(_clear_share, data) for data in optional if data.attrs["name"] != "altitude"]
        path = smooth(partial(_path, float(band.attrs["wavelength"][1])), band, *angles, *altitude)
        return modified(self, band, pixelwise(_subtract, band, path, *shares))
