"""Positions and angles as files store them, at their own spacing or interpolated."""

from functools import partial

import numpy as np

from fy_satpy.core.arrays import Array, Index
from fy_satpy.core.sources import Source, Windowed
from fy_satpy.io.scaling import Stored
from fy_satpy.io.variable import Variable
from fy_satpy.navigation.interpolation import Spacing, read_interpolated
from fy_satpy.readers.fields import ANGLE_LIMITS, Field, physical


def _position(own: Source, other: Source, rows: Index, cols: Index) -> Array:
    """Read a longitude within ±180, or a latitude. A place at exactly 0, 0 is a lost pixel."""
    degrees = own.read(rows, cols)
    is_zero = degrees == 0
    if is_zero.any():
        degrees[is_zero & (other.read(rows, cols) == 0)] = np.nan
    if np.fmax.reduce(degrees, axis=None, initial=0) > 180:
        degrees[degrees > 180] -= 360
    return degrees


def stored_angle(angle: str, variable: Variable) -> Field:
    return physical(Stored(variable), ANGLE_LIMITS[angle])


def stored_direction(angle: str, around: Variable, tilt: Variable) -> Field:
    """Return a `longitude`, `latitude`, `azimuth` or `zenith` from the stored pair that it belongs to."""
    own, other = (around, tilt) if angle in ("longitude", "azimuth") else (tilt, around)
    field = stored_angle(angle, own)
    return field.through(_position, Stored(other)) if angle.endswith("itude") else field


def direction(angle: str, around: Variable, tilt: Variable, spacing: Spacing | None, shape: tuple[int, int]) -> Field:
    """Return one angle of a stored pair, interpolated if the pair has another `spacing` than the image."""
    field = stored_direction(angle, around, tilt)
    if spacing:
        is_position = angle.endswith("itude")
        names = ("longitude", "latitude") if is_position else ("azimuth", "zenith")
        arounds, tilts = (stored_direction(name, around, tilt).source for name in names)
        # Azimuths run to 360 unless they are signed integers, whose 16 bits would not hold that in hundredths.
        lowest = -180.0 if is_position or around.dtype.kind == "i" else 0.0
        field.source = Windowed(partial(read_interpolated, angle, arounds, tilts, spacing, lowest), shape)
    return field
