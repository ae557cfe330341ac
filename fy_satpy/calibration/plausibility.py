"""Whether a calibration gives physical values over an instrument's counts. No image is needed to tell."""

import numpy as np

from fy_satpy.calibration import planck
from fy_satpy.core.arrays import Array

_DARKEST = 30  # %, either side of 0
_BRIGHTEST = (5, 300)  # %; ocean colour bands saturate early, and the gain of an aged band is raised
_COLDEST, _WARM, _HOTTEST = 240.0, 270.0, 600.0  # K
_IRRADIANCES = (50, 3000)  # W m-2 um-1; the sun gives 75 at 2.25 um, and 2100 at its peak


def counts_up_to(full_scale: float) -> Array:
    return np.linspace(0, full_scale, 5)


def is_reflectance(percent: Array) -> bool:
    """Judge the values at rising counts, from 0 to full scale. They must rise from dark to bright."""
    is_rising = bool((percent[1:] > percent[:-1]).all())
    return is_rising and abs(percent[0]) < _DARKEST and _BRIGHTEST[0] < percent[-1] < _BRIGHTEST[1]


def is_radiance(offset: Array | float, gain: Array | float, full_scale: tuple[int, int], wavenumber: float) -> Array:
    """Judge straight lines from counts to infrared radiance. They must reach from cold cloud to warm ground.

    `full_scale` is the least and the most that the highest count may be.
    """
    cold, warm, hottest = planck.radiance(np.array([_COLDEST, _WARM, _HOTTEST]), wavenumber)
    with np.errstate(all="ignore"):
        near, far = (offset + gain * count for count in full_scale)
        is_wide_enough = (np.minimum(offset, far) < cold) & (np.maximum(offset, far) > warm)
        return np.asarray(is_wide_enough & (np.maximum(np.abs(offset), np.abs(near)) < hottest))


def is_irradiance(value: Array | float) -> bool:
    return bool(_IRRADIANCES[0] < value < _IRRADIANCES[1])
