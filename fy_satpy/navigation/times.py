"""The ways in which FengYun files count time. Each function returns datetime64[ns], NaT where there is none."""

import datetime as dt
from contextlib import suppress

import numpy as np

from fy_satpy.core.arrays import Array

_NOON_2000 = dt.datetime(2000, 1, 1, 12)
_CENTURY = 100 * 365.25 * 86400


def after(epoch: dt.datetime, seconds: Array) -> Array:
    valid = np.abs(seconds) < _CENTURY
    microseconds = np.rint(np.where(valid, seconds, 0) * 1e6).astype("timedelta64[us]")
    return np.where(valid, np.datetime64(epoch, "ns") + microseconds, np.datetime64("NaT", "ns"))


def evenly(start: dt.datetime, end: dt.datetime, count: int) -> Array:
    """Return when each of so many lines began, if all took equally long."""
    return after(start, np.arange(count) * (end - start).total_seconds() / count)


def seconds_since(epoch: dt.datetime, times: Array) -> Array:
    return np.asarray((times - np.datetime64(epoch, "ns")) / np.timedelta64(1, "s"))


def from_seconds(seconds: Array) -> Array:
    """Decode seconds since noon of 1 January 2000."""
    return after(_NOON_2000, np.where(seconds > 0, seconds, np.nan))


def from_day_count(days: Array, milliseconds: Array) -> Array:
    return from_seconds(days * 86400 + milliseconds / 1000)


def from_hours(hours: Array, near: dt.datetime) -> Array:
    """Decode hours of the day, on whichever day brings them closest to `near`."""
    midnight = dt.datetime.combine(near.date(), dt.time())
    with np.errstate(invalid="ignore"):
        offset = (hours * 3600 - (near - midnight).total_seconds() + 43200) % 86400 - 43200
    return after(near, np.where((hours >= 0) & (hours <= 24), offset, np.nan))


def _ordinary_digits(numbers: Array) -> Array:
    """Decode at once the times of this century whose fields are all in range. A disk has thousands."""
    is_recent = (numbers >= 2 * 10**16) & (numbers < 21 * 10**15)
    whole = np.where(is_recent, numbers, 0).astype(np.int64)
    month, day, hour, minute, second = (whole // 10**power % 100 for power in (11, 9, 7, 5, 3))
    months = ((whole // 10**13 - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    is_date = is_recent & (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)
    times = days + ((hour * 60 + minute) * 60_000 + whole % 100_000).astype("timedelta64[ms]")
    is_valid = is_date & (hour < 24) & (minute < 60) & (second < 60)
    return np.where(is_valid, times, np.datetime64("NaT", "ms")).astype("datetime64[ns]")


def from_digits(numbers: Array) -> Array:
    """Decode integers that read YYYYMMDDhhmmssfff."""
    distinct, inverse = np.unique(numbers, return_inverse=True)
    decoded = _ordinary_digits(distinct)
    for position in np.flatnonzero(np.isnat(decoded)):
        digits = str(distinct[position])
        if len(digits) == 17 and digits.startswith("20"):
            with suppress(ValueError):
                decoded[position] = dt.datetime.strptime(digits, "%Y%m%d%H%M%S%f")
    return decoded[inverse]


def without_gaps(times: Array, default: dt.datetime) -> Array:
    """Give each line without a time one between its neighbours', or `default` if no line has any."""
    seconds = seconds_since(default, times)
    known = np.flatnonzero(np.isfinite(seconds))
    if not known.size:
        return after(default, np.zeros(len(times)))
    return after(default, np.interp(np.arange(len(times)), known, seconds[known]))
