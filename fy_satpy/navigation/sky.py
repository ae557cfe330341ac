"""The sun and the moon, as seen from the ground. Angles are in degrees."""

import datetime as dt

import ephem
import numpy as np
from pyorbital import astronomy

from fy_satpy.core.arrays import Array
from fy_satpy.navigation import times as timing


def sun_angles(times: Array, lon: Array, lat: Array) -> tuple[Array, Array]:
    """Return the sun's zenith angle and azimuth (0-360, clockwise from north), for one time per line."""
    with np.errstate(invalid="ignore"):
        altitude, azimuth = astronomy.get_alt_az(times[:, None], lon.astype(np.float64), lat.astype(np.float64))
    return 90 - np.degrees(altitude), np.degrees(azimuth) % 360


def glint_angle(sun_zenith: Array, sun_azimuth: Array, view_zenith: Array, view_azimuth: Array) -> Array:
    """Return the angle between the line of sight and the sun's mirror image in a level surface."""
    sun, view, between = (np.radians(a, dtype=float) for a in (sun_zenith, view_zenith, sun_azimuth - view_azimuth))
    cosine = np.cos(sun) * np.cos(view) - np.sin(sun) * np.sin(view) * np.cos(between)
    return np.asarray(np.degrees(np.arccos(np.clip(cosine, -1, 1))))


def sun_distance(time: dt.datetime) -> float:
    """Return the distance from the Earth to the sun, in astronomical units."""
    return float(ephem.Sun(time).earth_distance)


def moon_illumination(times: Array, start: dt.datetime, end: dt.datetime) -> Array:
    """Return the lit share of the moon's disk in %, at times in or near the span of one granule."""
    span = max((end - start).total_seconds(), 1.0)
    ends = [100 * ephem.Moon(time).moon_phase for time in (start, end)]
    return np.asarray(np.interp(timing.seconds_since(start, times), [0, span], ends), np.float32)
