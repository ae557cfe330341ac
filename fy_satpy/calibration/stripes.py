"""Finding the gain and offset by which each detector and mirror side departs from their mean.

Neighbouring lines see nearly the same ground, so the typical step from one line to the next, as a function of
brightness, is the difference between their detectors. Steps are taken within a scan, where the bow tie does no
harm. They also hold the scene's own slope along the track. The steps from scan to scan near nadir close the loop
of detectors, and so tell that slope, and the difference between the mirror sides, from stripes.
"""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from fy_satpy.core.arrays import Array

_BINS = 12
_FEWEST_PER_BIN = 25
_TRIMMED = 0.2  # of the steps at each end, where coasts and cloud edges are
_LARGEST_LIKELY_GAIN = 0.05  # holds the gain near 1 where a scene has too little contrast to show it
_LARGEST_LIKELY_OFFSET = 0.2  # of the dark end of the scene
_DARK_PERCENTILE = 5
_BIN_PRECISION = 1e-4
_NADIR_SHARE = 0.2  # of a line; there, one scan ends where the next begins
_ROUNDS = 2


@dataclass(frozen=True)
class Stripes:
    errors: Array
    """By mirror side and detector: the offset and the gain error, so that `seen = true + offset + gain * seen`."""

    def removed(self, values: Array, detectors: Array, sides: Array) -> Array:
        """Correct lines, given the detector and mirror side of each."""
        offset, gain = np.moveaxis(self.errors[sides, detectors], -1, 0).astype(values.dtype)
        return np.asarray(values - offset[..., None] - gain[..., None] * values)


def _step(before: Array, after: Array, largest_offset: float) -> Array:
    """Return the offset and slope of the typical step between two lines, against their brightness."""
    valid = np.isfinite(before + after)
    level, step = (before[valid] + after[valid]) / 2, after[valid] - before[valid]
    bins = min(_BINS, len(level) // _FEWEST_PER_BIN)
    if not bins:
        return np.full(2, np.nan)
    points = []
    for members in np.array_split(np.argsort(level, kind="stable"), bins):
        cut = int(_TRIMMED * len(members))
        kept = members[np.argsort(step[members], kind="stable")[cut : len(members) - cut]]
        points.append((level[kept].mean(), step[kept].mean(), 2 * step[kept].std() / np.sqrt(len(kept))))
    levels, steps, errors = np.array(points).T
    # Quantised counts can make a bin look exact. The last two rows say that offset and slope are probably small,
    # which decides them where the scene cannot, as when all that is near nadir is far brighter than its night side.
    errors = np.sqrt(errors**2 + (_BIN_PRECISION * levels) ** 2 + 1e-30)
    design, priors = np.column_stack([np.ones(bins), levels]), np.diag([1 / largest_offset, 1 / _LARGEST_LIKELY_GAIN])
    for _ in range(2):  # the second time, with errors as large as the misfit shows them to be
        rows = np.vstack([design / errors[:, None], priors])
        sizes = np.linalg.norm(rows, axis=0)
        line = np.linalg.lstsq(rows / sizes, np.append(steps / errors, [0, 0]))[0] / sizes
        errors = np.hypot(errors, steps - design @ line)
    return np.asarray(line)


def _errors(scans: Array, sides: Array) -> Array:
    count, width = scans.shape[1:]
    working = np.flatnonzero(np.isfinite(scans).any(axis=(0, 2)))
    errors = np.zeros((2, count, 2))
    if len(working) < 2:
        return errors
    dark = np.nanpercentile(np.abs(scans[..., ::4]), _DARK_PERCENTILE) if np.isfinite(scans[..., ::4]).any() else 0
    step = partial(_step, largest_offset=max(_LARGEST_LIKELY_OFFSET * dark, 1e-12))
    steps = np.array([step(scans[:, a], scans[:, b]) for a, b in pairwise(working)])
    pattern = np.vstack([[0, 0], np.cumsum(np.nan_to_num(steps), axis=0)])
    span, position = working[-1] - working[0], (working - working[0])[:, None]
    pattern -= position / span * pattern[-1]  # what rises evenly through a scan may be the scene
    nadir = scans[..., int(width * (1 - _NADIR_SHARE) / 2) : int(width * (1 + _NADIR_SHARE) / 2) + 1][:, working]
    nadir = nadir - pattern[:, :1] - pattern[:, 1:] * nadir
    within = step(nadir[:, :-1], nadir[:, 1:]) * (len(working) - 1) / span
    between = np.array([step(nadir[:-1][sides[:-1] == side, -1], nadir[1:][sides[:-1] == side, 0]) for side in (0, 1)])
    alternates = np.isfinite(between).all() and (sides[:-1] != sides[1:]).mean() > 0.5
    if np.isfinite(between).any() and np.isfinite(within).all() and (alternates or len(set(sides)) == 1):
        scene_slope = (span * within + np.nanmean(between, axis=0)) / count
        pattern += position * (within - scene_slope)
    errors[:, working] = pattern - pattern.mean(axis=0)
    if alternates:
        mirror = (between[0] - between[1]) / 2
        errors += (np.array([0, 1]) - sides.mean())[:, None, None] * mirror
    return errors


def estimate(scans: Array, sides: Array) -> Stripes:
    """Take consecutive scans as (scan, detector, column), in a unit that is linear in radiance, and each one's side."""
    detectors = np.arange(scans.shape[1])
    stripes = Stripes(np.zeros((2, len(detectors), 2)))
    for _ in range(_ROUNDS):
        stripes = Stripes(stripes.errors + _errors(stripes.removed(scans, detectors, sides[:, None]), sides))
    return stripes
