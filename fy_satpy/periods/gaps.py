"""The usual interval of a series of times, and where it is broken."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

_MINUTE = dt.timedelta(minutes=1)
_DAY = dt.timedelta(days=1)
_ALIKE = 0.2  # months, and the thirds of a month, are not all of one length

Gap = tuple[dt.datetime, dt.datetime]
"""The times on both sides of it."""


class Rhythm(NamedTuple):
    usual: dt.timedelta | None = None
    gaps: Sequence[Gap] | None = None
    """None if the times are too irregular to have gaps."""
    daily_pauses: Sequence[tuple[dt.time, dt.time]] = ()
    """These come on most days, as the night does in a product of daylight, and are no gaps."""


def to_minutes(length: dt.timedelta) -> dt.timedelta:
    return round(length / _MINUTE) * _MINUTE


def _usual(steps: Sequence[dt.timedelta]) -> dt.timedelta | None:
    """Return the shortest step that at least half of all are like."""
    counts = Counter(steps)
    for step in sorted(counts):
        alike = Counter({other: count for other, count in counts.items() if abs(other - step) <= _ALIKE * step})
        if step and alike.total() >= max(len(steps) / 2, 2):
            return alike.most_common(1)[0][0]
    return None


def _clock(gap: Gap) -> tuple[dt.time, dt.time]:
    return gap[0].time().replace(second=0, microsecond=0), gap[1].time().replace(second=0, microsecond=0)


def rhythm(times: Sequence[dt.datetime], longest_pause: dt.timedelta) -> Rhythm:
    """Take rising times. A step up to `longest_pause` belongs to the schedule, however rare it is."""
    steps = {(before, after): to_minutes(after - before) for before, after in pairwise(times)}
    usual = _usual(list(steps.values()))
    if usual is None and 2 * sum(step <= longest_pause for step in steps.values()) <= len(steps):
        return Rhythm()
    if usual and usual > longest_pause and sum(1.5 * step < usual for step in steps.values()) > _ALIKE * len(steps):
        return Rhythm()  # so many may be missing that the usual step is itself a gap
    limit = max(1.5 * (usual or _MINUTE), longest_pause + _MINUTE)
    gaps = [gap for gap, step in steps.items() if step > limit]
    repeats = Counter(_clock(gap) for gap in gaps if steps[gap] < _DAY)
    daily = [clock for clock, count in repeats.items() if count >= max(2, (times[-1] - times[0]) / _DAY / 2)]
    return Rhythm(usual, [gap for gap in gaps if steps[gap] >= _DAY or _clock(gap) not in daily], daily)
