"""Positions and angles: as files store them, interpolated, or from a disk's geometry."""

from functools import partial

import numpy as np

from fy_satpy.calibration.curves import Chain, Step
from fy_satpy.core import cache
from fy_satpy.core.arrays import Array, Index, split, wrap
from fy_satpy.core.sources import Source, Windowed
from fy_satpy.io.scaling import Scaling, Stored
from fy_satpy.io.variable import Variable
from fy_satpy.navigation import sky
from fy_satpy.navigation.geostationary import Region
from fy_satpy.navigation.interpolation import Spacing, read_interpolated
from fy_satpy.readers.fields import ANGLE_LIMITS, Field, converted

_CELLS_AT_ONCE = 1 << 16
_HUNDREDTHS = 0.01
_INT16_FILLS = (-32768, -32767)  # often undeclared, and else 327.68 and 327.69 degrees
_LEAST_TURN = 327  # degrees, where an int16 of hundredths ends
_LEAST_SPAN = 90  # degrees


def _position(own: Source, other: Source, rows: Index, cols: Index) -> Array:
    """Read a longitude within ±180, or a latitude. A place at exactly 0, 0 is a lost pixel."""
    degrees = own.read(rows, cols)
    is_zero = degrees == 0
    if is_zero.any():
        degrees[is_zero & (other.read(rows, cols) == 0)] = np.nan
    if np.fmax.reduce(degrees, axis=None, initial=0) > 180:
        degrees[degrees > 180] -= 360
    return degrees


def _unsigned(stored: Array, scaling: Scaling) -> Array:
    """Scale int16 azimuths. Those above 327.67 degrees have overflowed to below -180, where no azimuth lies."""
    has_overflowed = (stored < -180 / _HUNDREDTHS) & ~np.isin(stored, np.array([*scaling.invalid, *_INT16_FILLS]))
    return scaling(np.where(has_overflowed, stored.view(np.uint16), stored))


def _within_turn(lowest: float, degrees: Array) -> Array:
    is_outside = (degrees < lowest) | (degrees > lowest + 360)
    if is_outside.any():
        degrees[is_outside] = wrap(degrees[is_outside], lowest)
    return degrees


def lowest_azimuth(variable: Variable) -> float:
    """Tell whether azimuths run from -180 or from 0: as declared, else from -180 if they are signed integers."""
    declared, slope = variable.attrs.numbers("valid_range"), variable.attrs.number("Slope") or 1
    span = (declared[1] - declared[0]) % 2**16 if declared.size == 2 else 0  # an int16 has 36000 as -29536
    is_a_turn = any(_LEAST_TURN < span * factor < 361 for factor in (1, slope))
    is_signed = declared[0] < 0 if is_a_turn else variable.dtype.kind == "i"  # a declared range is often false
    return -180.0 if is_signed else 0.0


def _doubts(variable: Variable, scaling: Scaling) -> list[str]:
    """Integers of 16 bits or more are there to hold fractions of a degree, over a quarter turn at least."""
    is_fine = variable.dtype.kind != "f" and variable.dtype.itemsize > 1
    if is_fine and not _LEAST_SPAN / 256**variable.dtype.itemsize < scaling.slope < 1:
        return [f"{variable.location.label}: {scaling.describe(variable)} do not fit an angle; check its values"]
    return []


def stored_angle(angle: str, variable: Variable, lowest: float | None = None) -> Field:
    """Return an angle in degrees. An azimuth is brought into the turn that begins at `lowest`, if that is given."""
    stored = Stored(variable)
    scaling = Scaling.of(variable, stored.layer, limits=ANGLE_LIMITS[angle])
    steps: list[Step] = [scaling]
    if angle == "azimuth" and variable.dtype == np.int16 and scaling.slope == _HUNDREDTHS and not scaling.intercept:
        steps = [partial(_unsigned, scaling=scaling)]
    if angle == "azimuth" and lowest is not None:
        steps.append(partial(_within_turn, lowest))
    return Field(converted(stored, Chain(steps)), variable, doubts=_doubts(variable, scaling))


def stored_direction(angle: str, around: Variable, tilt: Variable, lowest: float | None = None) -> Field:
    """Return a `longitude`, `latitude`, `azimuth` or `zenith` from the stored pair that it belongs to."""
    own, other = (around, tilt) if angle in ("longitude", "azimuth") else (tilt, around)
    field = stored_angle(angle, own, lowest)
    return field.through(_position, Stored(other)) if angle.endswith("itude") else field


def direction(
    angle: str, around: Variable, tilt: Variable, spacing: Spacing | None, shape: tuple[int, int], lowest: float
) -> Field:
    """Return one angle of a stored pair, interpolated if the pair has another `spacing` than the image.

    A longitude or azimuth lies in the turn that begins at `lowest`.
    """
    field = stored_direction(angle, around, tilt, lowest)
    if spacing:
        is_position = angle.endswith("itude")
        names = ("longitude", "latitude") if is_position else ("azimuth", "zenith")
        arounds, tilts = (stored_direction(name, around, tilt).source for name in names)
        field.source = Windowed(partial(read_interpolated, angle, arounds, tilts, spacing, lowest), shape)
    return field


def region_angle(
    which: int, region: Region, shape: tuple[int, int], line_times: Array | None, rows: Index, cols: Index
) -> Array:
    """Compute the zenith angle (0) or azimuth (1) of the satellite or, given the time of each line, of the sun."""

    def compute() -> Array:
        result = np.empty((len(rows), len(cols)), np.float32)
        for part in split(len(rows), max(_CELLS_AT_ONCE // len(cols), 1)):
            lon, lat = region.lonlat(rows[part], cols, shape)
            if line_times is None:
                result[part] = region.view.look_angles(lon, lat)[which]
            else:
                result[part] = sky.sun_angles(line_times[rows[part]], lon, lat)[which]
        return result

    if line_times is not None:
        return compute()
    key = ("view", which, region, shape, rows.tobytes(), cols.tobytes())
    return cache.once(key, compute, 4 * len(rows) * len(cols) + rows.nbytes + cols.nbytes).copy()
