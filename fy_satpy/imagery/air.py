"""What the sun's height and the air do to a colour picture, at the nodes of a mesh."""

from collections.abc import Sequence

import numpy as np

from fy_satpy.calibration import rayleigh
from fy_satpy.core.arrays import Array
from fy_satpy.imagery.pixelwise import ramp
from fy_satpy.navigation.interpolation import RADIAN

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


def terms(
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
