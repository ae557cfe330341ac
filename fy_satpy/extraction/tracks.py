"""A storm's track, from a list of points that also has times."""

import datetime as dt
import logging
import os
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fy_satpy.errors import FengYunError, FileError
from fy_satpy.extraction.layouts import Choice, plain
from fy_satpy.extraction.listings import cell_at, listing_in
from fy_satpy.extraction.points import points_and_rows
from fy_satpy.pipeline.parsing import BEIJING, File, parse_start
from fy_satpy.rendering.tracks import Track, minutes_of

LOG = logging.getLogger(__name__)

_ZONE = re.compile(r"(?P<beijing>北京时间?|bjt|(?:utc|gmt)\+0?8(?::?00)?)|世界时间?|(?:utc|gmt)(?![+-]\d)")
_PARTS = {
    "time": r"(iso|obs|valid|fix)?(date)?time(stamp)?|dtg|yyyymmddhh(mm)?|(日期|观测|定位)?(时间|时次|时刻)",
    "date": "date|yyyymmdd|日期|年月日",
    "year": "year|yyyy|年份?",
    "month": "month|mon|月份?",
    "day": "day|dd|日",
    "hour": "hour|hh|hhmm|小?时",
    "minute": "minute|分钟?",
}
_LONGEST_GAP_MINUTES = 48 * 60


def _time_columns(header: Sequence[str]) -> dict[str, int]:
    found: dict[str, int] = {}
    for column, heading in enumerate(map(plain, header)):
        word = re.sub(r"\(.*|[\W_]", "", _ZONE.sub("", heading)) or ("time" if _ZONE.search(heading) else "")
        for part in (part for part, pattern in _PARTS.items() if re.fullmatch(pattern, word)):
            if part != "minute" or found.get("hour") == column - 1:  # else it is of a coordinate
                found.setdefault(part, column)
    if not ({"time", "date"} & found.keys() or found.keys() >= {"year", "month", "day"}):
        raise FengYunError("no column is headed time or 时间, nor are there year, month, day and hour")
    return found


def _zone_of(heading: str, zone: dt.tzinfo | None) -> dt.tzinfo | None:
    if named := _ZONE.search(plain(heading)):
        return BEIJING if named["beijing"] else dt.UTC
    if re.search(r"(utc|gmt)[+-]\d", plain(heading)):
        raise FengYunError(f"the zone of '{heading}' is not read. Take it out of the heading, and give it as --tz")
    return zone


def _time_text(cells: Sequence[str], columns: dict[str, int]) -> str:
    own = {part: cell_at(cells, column) for part, column in columns.items()}
    if re.match(r"\d{4}\D|\d{8}", own.get("time", "")):
        return own["time"]
    day = "-".join(own[part] for part in ("year", "month", "day") if part in own)
    clock = own.get("time") or ":".join(own[part] for part in ("hour", "minute") if part in own)
    clock = clock.zfill(4) if clock.isdecimal() and len(clock) == 3 else clock  # a spreadsheet makes 600 of 0600
    date = own.get("date", day)
    return f"{date.removesuffix(' 00:00:00')} {clock}".strip() if clock else date


def _read(path: Path, zone: dt.tzinfo | None) -> Track:
    listing = listing_in(path, Choice())
    columns = _time_columns(listing.header)
    for part in ("date", "hour", "time"):
        zone = _zone_of(listing.header[columns[part]], zone) if part in columns else zone
    points, rows = points_and_rows(listing, Choice())
    fixes: dict[float, tuple[float, float]] = {}
    for (row, cells), lon, lat in zip(rows, points.lon, points.lat, strict=True):
        try:
            time = parse_start(_time_text(cells, columns), zone)
        except FengYunError as error:
            raise FengYunError(f"row {row}: {error}") from None
        assert time
        if fixes.setdefault(minutes_of(time), (lon, lat)) != (lon, lat):
            raise FengYunError(f"row {row} gives a second place for {time:%Y-%m-%d %H:%M} UTC. Give one storm's track")
    minutes = np.array(sorted(fixes))
    places = np.array([fixes[minute] for minute in minutes])
    places[:, 0] = np.unwrap(places[:, 0], period=360)
    if (np.diff(minutes) > _LONGEST_GAP_MINUTES).any():
        LOG.warning("%s has a gap of over two days, and is still drawn as one track", path)
    return Track(path.name, minutes, places)


def read_track(file: File, zone: dt.tzinfo | None = None) -> Track:
    """Read a CSV, TXT or XLSX file. A time without a zone is in that of its heading, else in `zone`, else UTC."""
    try:
        return _read(Path(file), zone)
    except FengYunError as error:
        # A station list's advice names an option that figures lack.
        cause = re.sub(r"\. [^.]*--columns.*", ". Head the columns time, lon and lat", str(error))
        raise FileError(os.fspath(file), cause if cause.endswith((".", "?")) else f"{cause}.") from error
