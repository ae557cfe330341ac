"""FY-2's tables from counts to values. Each function returns a table without its impossible entries, or None."""

import numpy as np

from fy_satpy.core.arrays import Array

_EARTHLY_KELVIN = (150, 400)  # real tables run on to 105 K, which no scene has
_SPANNED_KELVIN = (240, 280)  # by every infrared channel
_MOST_LACKING = 4  # entries amid the others
_WHITEST = (20, 160)  # %


def temperatures(kelvin: Array) -> Array | None:
    usable = np.where((kelvin >= _EARTHLY_KELVIN[0]) & (kelvin <= _EARTHLY_KELVIN[1]), kelvin, np.nan)
    places = np.flatnonzero(np.isfinite(usable))
    known = usable[places]
    if len(known) < len(kelvin) / 2 or known.min() > _SPANNED_KELVIN[0] or known.max() < _SPANNED_KELVIN[1]:
        return None
    steps = np.diff(known)
    has_holes = places[-1] - places[0] >= len(places) + _MOST_LACKING
    return usable if ((steps <= 0).all() or (steps >= 0).all()) and not has_holes else None


def reflectances(percent: Array) -> Array | None:
    is_rising = len(percent) > 1 and (np.diff(percent) >= 0).all()
    return percent if is_rising and percent[0] > -5 and _WHITEST[0] < percent[-1] < _WHITEST[1] else None


def looked_up(table: Array, counts: Array) -> Array:
    """Return each count's entry, or NaN for a count that has none."""
    is_listed = (counts >= 0) & (counts < len(table))
    return np.where(is_listed, table[np.where(is_listed, counts, 0)], np.nan)
