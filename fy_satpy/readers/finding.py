"""The result of one check, and what the checks share."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fy_satpy.core.arrays import Array, Index
from fy_satpy.navigation import sky, times
from fy_satpy.readers.handler import FengYunFile

OK, NOTE, CONTRADICTION = "ok", "note", "contradiction"

_SAMPLES = 60
_TIME_SLACK = 5  # seconds
_SUN_TOLERANCE = 0.5  # degrees; the sun moves that far in two minutes


@dataclass(frozen=True)
class Finding:
    check: str
    status: str
    detail: str


def compare(check: str, subject: str, differences: Array, tolerance: float, unit: str) -> Finding:
    """Judge differences by their 99th percentile, so that a few bad pixels do not decide."""
    known = np.abs(differences[np.isfinite(differences)])
    if not known.size:
        return Finding(check, NOTE, f"{subject}: no valid values to compare")
    worst = float(np.percentile(known, 99))
    detail = f"{subject} differ by {worst:.3g} {unit} (99th percentile; allowed {tolerance:g})"
    return Finding(check, OK if worst <= tolerance else CONTRADICTION, detail)


def mesh(shape: tuple[int, ...]) -> tuple[Index, Index]:
    rows, cols = (np.unique(np.linspace(0, length - 1, _SAMPLES).astype(np.intp)) for length in shape)
    return rows, cols


def separation(first: Sequence[Array], second: Sequence[Array]) -> Array:
    """Return the angle between two directions, each as longitude and latitude, all in degrees."""
    lon1, lat1, lon2, lat2 = (np.radians(angle, dtype=np.float64) for angle in (*first, *second))
    half = np.sin((lat1 - lat2) / 2) ** 2 + np.cos(lat1) * np.cos(lat2) * np.sin((lon1 - lon2) / 2) ** 2
    return np.asarray(np.degrees(2 * np.arcsin(np.sqrt(np.minimum(half, 1)))))


def compare_sun(line_times: Array, *values: Array) -> Finding:
    """Take longitude, latitude, and the stored zenith angle and azimuth."""
    lon, lat, zenith, azimuth = values
    computed = sky.sun_angles(line_times, lon, lat)
    apart = separation((azimuth, 90 - zenith), (computed[1], 90 - computed[0]))
    return compare("sun angles", "the stored and the computed direction", apart, _SUN_TOLERANCE, "degrees")


def compare_times(subject: str, file: FengYunFile, line_starts: Array) -> Finding:
    seconds = times.seconds_since(file.start_time, line_starts)
    if not np.isfinite(seconds).any():
        return Finding("line times", NOTE, f"{subject} holds no valid time")
    duration = (file.end_time - file.start_time) / dt.timedelta(seconds=1)
    first, last = np.nanmin(seconds), np.nanmax(seconds)
    status = OK if first >= -_TIME_SLACK and last <= duration + _TIME_SLACK else CONTRADICTION
    detail = f"{subject} runs from {first:.1f} to {last:.1f} s of the header's {duration:.1f} s"
    return Finding("line times", status, detail)
