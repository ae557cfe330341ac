"""A saturated pixel is NaN, but a NaN with its own bit pattern, so that a picture can tell it from a lost one."""

import numpy as np

from fy_satpy.core.arrays import Array

_BITS = np.uint32(0x7FC5A700)
SATURATED = float(_BITS.view(np.float32))

BEYOND_WHITE = 200.0
"""The reflectance in % that pictures give a saturated pixel."""
BEYOND_HOT = 400.0
"""The like, in K."""


def filled(values: Array, ceiling: float = BEYOND_WHITE) -> Array:
    """Return values with `ceiling` for their saturated pixels."""
    if values.dtype != np.float32:
        return values
    is_saturated = values.view(np.uint32) == _BITS
    return np.where(is_saturated, np.float32(ceiling), values) if is_saturated.any() else values


def ceiling_for(units: object) -> float:
    return BEYOND_HOT if units == "K" else BEYOND_WHITE
