"""Positions and angles as files store them, at their own spacing or interpolated."""

import numpy as np

from fy_satpy.core.arrays import Array, Index
from fy_satpy.core.sources import Source
from fy_satpy.io.scaling import Stored
from fy_satpy.io.variable import Variable
from fy_satpy.navigation.interpolation import Direction, Spacing
from fy_satpy.readers.fields import ANGLE_LIMITS, Field, physical


class _Position(Source):
    """A longitude within ±180, or a latitude. A place at exactly 0, 0 is a lost pixel."""

    def __init__(self, own: Source, other: Source) -> None:
        super().__init__(own.shape)
        self.own = own
        self.other = other

    def read(self, rows: Index, cols: Index) -> Array:
        degrees = self.own.read(rows, cols)
        is_zero = degrees == 0
        if is_zero.any():
            degrees[is_zero & (self.other.read(rows, cols) == 0)] = np.nan
        if np.fmax.reduce(degrees, axis=None, initial=0) > 180:
            degrees[degrees > 180] -= 360
        return degrees


def stored_angle(angle: str, variable: Variable) -> Field:
    return physical(Stored(variable), ANGLE_LIMITS[angle])


def stored_direction(angle: str, around: Variable, tilt: Variable) -> Field:
    """Return a `longitude`, `latitude`, `azimuth` or `zenith` from the stored pair that it belongs to."""
    own, other = (around, tilt) if angle in ("longitude", "azimuth") else (tilt, around)
    field = stored_angle(angle, own)
    if angle.endswith("itude"):
        field.source = _Position(field.source, Stored(other))
    return field


def _lowest_azimuth(variable: Variable) -> float:
    """Tell 0-360 from ±180 by the type: hundredths of a degree up to 360 do not fit a signed 16-bit integer."""
    return -180.0 if variable.dtype.kind == "i" else 0.0


def direction(angle: str, around: Variable, tilt: Variable, spacing: Spacing | None, shape: tuple[int, int]) -> Field:
    """Return one angle of a stored pair, interpolated if the pair has another `spacing` than the image."""
    field = stored_direction(angle, around, tilt)
    if spacing:
        is_position = angle.endswith("itude")
        names = ("longitude", "latitude") if is_position else ("azimuth", "zenith")
        arounds, tilts = (stored_direction(name, around, tilt).source for name in names)
        field.source = Direction(
            angle, arounds, tilts, spacing, shape, -180.0 if is_position else _lowest_azimuth(around)
        )
    return field
