"""Positions and angles as files store them, at their own spacing or interpolated."""

import numpy as np

from fy_satpy.arrays import Array
from fy_satpy.hdf.scaling import Stored
from fy_satpy.hdf.variable import Variable
from fy_satpy.navigation.interpolation import Direction, Spacing
from fy_satpy.readers.fields import ANGLE_LIMITS, Field, physical
from fy_satpy.sources import Mapped


def _tidy_positions(degrees: Array) -> Array:
    """Blank lines of zeros, which is how a lost scan can be left, and bring longitudes into ±180."""
    if degrees.shape[1] > 2:
        for line in np.flatnonzero(degrees[:, 0] == 0):
            if not degrees[line].any():
                degrees[line] = np.nan
    if np.fmax.reduce(degrees, axis=None, initial=0) > 180:
        degrees[degrees > 180] -= 360
    return degrees


def stored_angle(angle: str, variable: Variable) -> Field:
    field = physical(Stored(variable), ANGLE_LIMITS[angle])
    if angle.endswith("itude"):
        field.source = Mapped(_tidy_positions, field.source)
    return field


def _lowest_azimuth(variable: Variable) -> float:
    """Tell 0-360 from ±180 by the type: hundredths of a degree up to 360 do not fit a signed 16-bit integer."""
    return -180.0 if variable.dtype.kind == "i" else 0.0


def direction(angle: str, around: Variable, tilt: Variable, spacing: Spacing | None, shape: tuple[int, int]) -> Field:
    """Return a `longitude`, `latitude`, `azimuth` or `zenith` from the stored pair that it belongs to."""
    is_position = angle.endswith("itude")
    variable = around if angle in ("longitude", "azimuth") else tilt
    if spacing is None:
        return stored_angle(angle, variable)
    arounds = stored_angle("longitude" if is_position else "azimuth", around).source
    tilts = stored_angle("latitude" if is_position else "zenith", tilt).source
    lowest = -180.0 if is_position else _lowest_azimuth(around)
    return Field(Direction(angle, arounds, tilts, spacing, shape, lowest), variable)
