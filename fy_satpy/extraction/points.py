"""Named places, from a station file, a DataFrame or pairs of numbers."""

import logging
import os
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from fy_satpy.core.arrays import Array
from fy_satpy.errors import FengYunError, FileError
from fy_satpy.extraction.degrees import read_degrees
from fy_satpy.extraction.sheets import Sheet, cell_text, sheets_of

LOG = logging.getLogger(__name__)

MAX_POINTS = 200_000
_HEADER_WITHIN = 50  # rows
_AXES = ("longitude", "latitude")
_HEADINGS = {  # of several names or numbers, the first listed is taken
    "longitude": "lon longitude long lng 经度 經度 东经 西经",
    "latitude": "lat latitude 纬度 緯度 北纬 南纬",
    "name": "站名 站点名称 台站名称 台站名 站点名 测站名称 stationname sitename "
    "name 名称 站点 台站 station site 地名 地点 城市 city",
    "number": "站号 区站号 台站号 站点编号 站点号 站点代码 站码 stationid stationidc stationidd "
    "stationnumber stationno stationcode siteid stid wmo wmoid station 编号 id number code",
}
_SUMMARIES = ("total", "sum", "mean", "average", "合计", "总计", "平均")
_UNIT = re.compile(r"[(\[/°].*|[_ ](deg|degrees?|dd|e|n|w|s)$")
_NO_HEADER = "no header names a longitude and a latitude. Head the columns name, lon, lat or 站名, 经度, 纬度"

PointsLike: TypeAlias = "Points | str | os.PathLike[str] | pd.DataFrame | Iterable[Iterable[float | str]]"


@dataclass(frozen=True, eq=False)
class Points:
    names: tuple[str, ...]
    lon: Array
    lat: Array
    numbers: tuple[str, ...] | None = None
    """The stations' numbers, where they have names too."""

    def __len__(self) -> int:
        return len(self.names)


def _normal(heading: str) -> str:
    return unicodedata.normalize("NFKC", heading[:100]).lower()


def _columns(header: Sequence[str]) -> dict[str, int] | None:
    """Return the position of each column that matters, or None if this row is no header."""
    words = [re.sub(r"[\W_]", "", _UNIT.sub("", _normal(cell))) for cell in header]
    found = {
        role: [column for known in headings.split() for column, word in enumerate(words) if word == known]
        for role, headings in _HEADINGS.items()
    }
    if not all(found[axis] for axis in _AXES):
        return None
    for axis in _AXES:
        if len(found[axis]) > 1:
            listed = " and ".join(f"'{header[column]}'" for column in found[axis])
            raise FengYunError(f"the columns {listed} could each be the {axis}. Keep one")
    found["number"] = [column for column in found["number"] if column not in found["name"][:1]]
    return {role: columns[0] for role, columns in found.items() if columns}


def _warn_of_minutes(points: Points) -> None:
    """Lists of stations often write 116°28' as 116.28, which only many points together give away."""
    fractions, whole = np.modf(np.abs(np.concatenate([points.lon, points.lat])))
    if fractions.max() < 0.5999 and len(np.unique(fractions.round(4))) >= 20 and len(np.unique(whole)) >= 4:
        LOG.warning(
            "No coordinate of the points has decimals past .59, so they may be minutes. They are read as decimal "
            "degrees: if 116.28 means 116°28', write it so"
        )


def _read(sheet: Sheet, header: Sequence[str]) -> Points:
    columns = _columns(header)
    if columns is None:
        raise FengYunError(_NO_HEADER)
    headings = {axis: _normal(header[columns[axis]]) for axis in _AXES}
    names: list[str] = []
    numbers, places = [], []
    for row, cells in sheet.rows:
        if not any(cells) or (cells[0].startswith("#") and not any(cells[1:])):
            continue
        if len(names) == MAX_POINTS:
            raise FengYunError(f"there are more points than the limit of {MAX_POINTS:,}")
        if (sheet.is_delimited and any(cells[len(header) :])) or (sheet.is_spaced and len(cells) < len(header)):
            raise FengYunError(
                f"row {row} has {len(cells)} cells, and the header {len(header)}. Fill each cell, and put quotation "
                "marks around one that holds the separator"
            )
        if (label := next(filter(None, cells))).lower() in _SUMMARIES:
            raise FengYunError(f"row {row}: '{label}' sums up other rows, and is no point. Delete it")
        texts = {role: cells[column] if column < len(cells) else "" for role, column in columns.items()}
        try:
            places.append([read_degrees(texts[axis], axis, headings[axis]) for axis in _AXES])
        except FengYunError as error:
            raise FengYunError(f"row {row}: {error}") from None
        names.append(texts.get("name") or texts.get("number") or str(len(places)))
        numbers.append(texts.get("number", ""))
    if not names:
        raise FengYunError("there is no point")
    lon, lat = np.array(places).T.copy()
    points = Points(tuple(names), lon, lat, tuple(numbers) if {"name", "number"} <= set(columns) else None)
    _warn_of_minutes(points)
    return points


def _from_file(path: Path) -> Points:
    tables = []
    for sheet in sheets_of(path):
        filled = (cells for _, cells in sheet.rows if any(cells))  # reads the sheet only up to its header
        if header := next(filter(_columns, islice(filled, _HEADER_WITHIN)), None):
            tables.append((sheet, header))
            if sheet.is_delimited:
                break
    if not tables:
        raise FengYunError(_NO_HEADER)
    if len(tables) > 1:
        titles = " and ".join(f"'{sheet.title}'" for sheet, _ in tables)
        raise FengYunError(f"the sheets {titles} each list points. Join them, or hide all but one")
    return _read(*tables[0])


def _from_frame(frame: pd.DataFrame) -> Points:
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    cells = frame.iloc[: MAX_POINTS + 1].astype(object)
    rows = (list(map(cell_text, row)) for row in cells.where(cells.notna(), None).to_numpy())
    return _read(Sheet(enumerate(rows, 1)), list(map(str, frame.columns)))


def _pair(number: int, pair: object) -> tuple[int, list[str]]:
    cells = list(islice(pair, 3)) if isinstance(pair, Iterable) and not isinstance(pair, str | bytes) else []
    if len(cells) != 2:
        raise FengYunError(f"row {number} is no pair. Give a list such as [(116.47, 39.81)], longitude first")
    return number, [str(number), *map(cell_text, cells)]


def read_points(given: PointsLike) -> Points:
    """Return the points of a CSV, TXT or XLSX file, of a DataFrame with such columns, or of (lon, lat) pairs.

    A point with neither name nor number is named by its place in the list, from 1.
    """
    if isinstance(given, Points):
        return given
    try:
        if isinstance(given, str | os.PathLike):
            return _from_file(Path(given))
        if isinstance(given, pd.DataFrame):
            return _from_frame(given)
        pairs = enumerate(given if isinstance(given, Iterable) else [given], 1)
        return _read(Sheet(_pair(*pair) for pair in pairs), ("name", "lon", "lat"))
    except FengYunError as error:
        cause = str(error) if str(error).endswith("?") else f"{error}."
        if isinstance(given, str | os.PathLike):
            raise FileError(os.fspath(given), cause) from error
        raise FengYunError(f"The points cannot be used: {cause}") from error
