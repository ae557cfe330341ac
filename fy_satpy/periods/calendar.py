"""Time zones, and the period that a time belongs to. Times without a zone are in UTC."""

import datetime as dt
import re
import unicodedata
import zoneinfo
from dataclasses import dataclass

from fy_satpy.errors import FengYunError

Period = tuple[dt.datetime, dt.datetime]

_DAY = dt.timedelta(days=1)
_NEARLY_A_DAY = dt.timedelta(hours=23)
_CALENDAR = ("day", "5day", "10day", "month", "year", "all")
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([+-])?(\d\d?)(?::?([0-5]\d))?")
_NAMED = {"UTC": 0, "GMT": 0, "Z": 0, "BJT": 8, "北京时": 8, "北京时间": 8}
_LARGEST_OFFSET = dt.timedelta(hours=14)


def parse_zone(value: str | dt.tzinfo | None) -> dt.tzinfo | None:
    if value is None or isinstance(value, dt.tzinfo):
        return value
    text = unicodedata.normalize("NFKC", str(value)).replace("\N{MINUS SIGN}", "-").strip()
    if text.upper() in _NAMED:
        return dt.timezone(dt.timedelta(hours=_NAMED[text.upper()]))
    if found := _OFFSET.fullmatch(text.upper()):
        offset = dt.timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
        if offset <= _LARGEST_OFFSET:
            return dt.timezone(-offset if found[1] == "-" else offset)
    # Looking a name up first keeps paths out, and gives every system the same spelling.
    for name in (name for name in zoneinfo.available_timezones() if name.lower() == text.lower()):
        return zoneinfo.ZoneInfo(name)
    raise FengYunError(
        f"--tz {text[:60]} is no time zone. Give a name such as Asia/Shanghai, or an offset such as +08:00."
    )


def _parse_step(every: str) -> dt.timedelta | None:
    """Return the length of a period that is shorter than a day."""
    found = re.fullmatch(r"(\d{0,4})(h|hours?|min)", every)
    step = int(found[1] or 1) * dt.timedelta(minutes=1 if found[2] == "min" else 60) if found else None
    if every not in _CALENDAR and (not step or _DAY % step):
        raise FengYunError(
            f"--every {every[:60]} is no period. Give hour, a part of the day such as 3h or 30min, "
            f"or one of {', '.join(_CALENDAR)}."
        )
    return step


def _parse_day_start(value: str | dt.time | None) -> dt.timedelta:
    """Return when a day begins, from its midnight. One that begins after noon begins on the eve of its date."""
    found = re.fullmatch(
        r"([01]?\d|2[0-3])(?::?([0-5]\d)(?::00)?)?", unicodedata.normalize("NFKC", str(value or 0)).strip()
    )
    if not found:
        raise FengYunError(f"--day-start {value} is no time of day. Give one such as 20:00.")
    time = dt.timedelta(hours=int(found[1]), minutes=int(found[2] or 0))
    return time - _DAY if time > _DAY / 2 else time


def _next_month(day: dt.date) -> dt.date:
    return (day.replace(day=1) + 31 * _DAY).replace(day=1)


@dataclass(frozen=True)
class Calendar:
    every: str
    step: dt.timedelta | None
    zone: dt.tzinfo
    day_start: dt.timedelta

    @classmethod
    def parse(cls, every: str, zone: dt.tzinfo | None, day_start: str | dt.time | None) -> "Calendar":
        every = every.lower().replace(" ", "").replace("-", "").replace("days", "day")
        every = "day" if every == "1day" else every
        return cls(every, _parse_step(every), zone or dt.UTC, _parse_day_start(day_start))

    @property
    def flags(self) -> dict[str, object]:
        return {"--every": self.every, "--day-start": str(self.day_start % _DAY)[:-3] if self.day_start else None}

    def _start_of(self, day: dt.date) -> dt.datetime:
        local = dt.datetime.combine(day, dt.time(), self.zone) + self.day_start
        return local.astimezone(dt.UTC).replace(tzinfo=None)

    def _days(self, day: dt.date) -> tuple[dt.date, dt.date]:
        if self.every == "year":
            return dt.date(day.year, 1, 1), dt.date(day.year + 1, 1, 1)
        if self.every == "month":
            return day.replace(day=1), _next_month(day)
        if self.every in ("5day", "10day"):
            length = int(self.every.removesuffix("day"))
            first = day.replace(day=min((day.day - 1) // length * length + 1, 31 - length))
            return first, _next_month(day) if first.day == 31 - length else first + length * _DAY
        return day, day + _DAY

    def period_of(self, time: dt.datetime, length: dt.timedelta = dt.timedelta()) -> Period:
        """Return the start and the end, for what begins at `time`. `all` has no edges of its own."""
        if self.every == "all":
            return dt.datetime.min, dt.datetime.max
        if not self.step and time.hour == 0 and length >= _NEARLY_A_DAY:  # a product of whole UTC days keeps its date
            time = self._start_of(time.date())
        day = (time.replace(tzinfo=dt.UTC).astimezone(self.zone) - self.day_start).date()
        # Where the clocks change near a day's start, the wall time may point to its neighbour.
        day += _DAY * ((time >= self._start_of(day + _DAY)) - (time < self._start_of(day)))
        start, end = map(self._start_of, self._days(day))
        if self.step:
            start += (time - start) // self.step * self.step
            end = min(start + self.step, end)
        return start, end
