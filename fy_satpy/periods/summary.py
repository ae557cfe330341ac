"""What is asked of the observations of each period."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fy_satpy.core.arrays import Array
from fy_satpy.errors import FengYunError
from fy_satpy.periods.calendar import Calendar, Period
from fy_satpy.periods.reduction import Reduction, Window
from fy_satpy.periods.statistics import STATISTICS, Picker, Statistic, Total

if TYPE_CHECKING:
    from fy_satpy.catalog.observations import Observation

_USUAL_COVERAGE = 0.75
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Summary:
    calendar: Calendar
    statistic: Statistic
    min_coverage: float

    @classmethod
    def parse(
        cls, every: str | None, stat: str | None, min_coverage: float, zone: dt.tzinfo | None, day_start: object
    ) -> "Summary | None":
        if not isinstance(min_coverage, int | float) or not 0 <= min_coverage <= 1:
            raise FengYunError(f"--min-coverage is a share from 0 to 1, such as {_USUAL_COVERAGE}, not {min_coverage}.")
        if every is None and stat is None:
            if day_start is not None:
                raise FengYunError("--day-start sets the edges of periods. Give --every too.")
            return None
        if str(stat or "mean") not in STATISTICS:
            raise FengYunError(f"--stat is one of {', '.join(STATISTICS)}, not '{stat}'.")
        calendar = Calendar.parse(str(every or "all"), zone, None if day_start is None else str(day_start))
        return cls(calendar, STATISTICS[stat or "mean"], min_coverage)

    @property
    def picks(self) -> bool:
        return isinstance(self.statistic, Picker)

    @property
    def integrates(self) -> bool:
        return isinstance(self.statistic, Total)

    @property
    def flags(self) -> dict[str, object]:
        least = float(self.min_coverage) if self.integrates else None
        return {**self.calendar.flags, "--stat": self.statistic.name, "--min-coverage": least}

    def period_of(self, one: "Observation", start: dt.datetime | None = None) -> Period:
        """Return an observation's period, or that of one like it with another start."""
        return self.calendar.period_of(start or one.start_time, one.end_time - one.start_time)

    def edges(self, period: Period, observations: Sequence["Observation"]) -> Period:
        """`all` runs from the first observation to the end of the last, in whole seconds."""
        if self.calendar.every != "all":
            return period
        ends = (one.start_time + dt.timedelta(seconds=one.hold) if one.hold else one.end_time for one in observations)
        start, end = min(one.start_time for one in observations).replace(microsecond=0), max(ends)
        return start, max(end.replace(microsecond=0), start + dt.timedelta(seconds=1))

    def coverage(self, reduction: Reduction, product: str, period: Period, window: Window) -> Array:
        """Return the share of the period that a total has observed."""
        return np.minimum(reduction.weight(product, window) / (period[1] - period[0]).total_seconds(), 1)

    def result(self, reduction: Reduction, product: str, period: Period, window: Window) -> Array:
        values = reduction.result(product, window)
        if self.integrates:
            values[self.coverage(reduction, product, period, window) < self.min_coverage - _ROUNDING] = np.nan
        return values
