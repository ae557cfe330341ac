"""Named places, from a station file, a DataFrame or pairs of numbers."""

import logging
import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from fy_satpy.core.arrays import Array
from fy_satpy.errors import FengYunError, FileError
from fy_satpy.extraction.degrees import AXES, is_side, joined, looks_like_degrees, read_degrees, split_pair
from fy_satpy.extraction.headings import PAIR, Meaning
from fy_satpy.extraction.layouts import USAGE, Choice, Columns, Coordinate, Layout, choice_of, layout_of, roles_in
from fy_satpy.extraction.listings import Listing, cell_at, listing_in, with_units
from fy_satpy.extraction.sheets import Rows, Sheet, cell_text

LOG = logging.getLogger(__name__)

MAX_POINTS = 200_000
_SUMMARIES = ("total", "sum", "mean", "average", "合计", "总计", "平均")
_NOTE = re.compile(
    r"[(\uff08*]?(附?注[释意]?|备注|说明|(数据|资料)?来源|"
    r"[制填]表\w*|notes?|(data )?sources?|remarks?) ?\d*([:\uff1a]|$)",
    re.IGNORECASE,
)
_PROSE = re.compile(r"^[*※①-⑳]|^\d\d?[.、)\uff09] ?\D|[。:\uff1a\uff0c]|\.$|[\u4e00-\u9fff]{12}|(\S+ ){4}")
_RULE = re.compile(r"[-=_:+/`\u2014\u2500]+")
_ROWS_TO_JUDGE = 1000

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


def _warn_of_minutes(points: Points, layout: Layout) -> None:
    """Lists of stations often write 116°28' as 116.28, which only many points together give away."""
    if any(one.meaning.notation.packing or "minutes" in one.parts for one in layout.coordinates.values()):
        return
    fractions, whole = np.modf(np.abs(np.concatenate([points.lon, points.lat])))
    if fractions.max() < 0.5999 and len(np.unique(fractions.round(4))) >= 20 and len(np.unique(whole)) >= 4:
        LOG.warning(
            "No coordinate of the points has decimals past .59, so they may be minutes. They are read as decimal "
            "degrees: if 116.28 means 116°28', give --columns lon_dd.mm=N,lat_dd.mm=N"
        )


def _check_row(cells: Sequence[str], sheet: Sheet, width: int) -> None:
    if (sheet.is_delimited and any(cells[width:])) or (sheet.is_spaced and len(cells) < width):
        raise FengYunError(
            f"it has {len(cells)} cells, and the list {width} columns. Fill each cell, and put quotation marks around "
            "one that holds the separator"
        )
    if (label := next(filter(None, cells))).lower() in _SUMMARIES:
        raise FengYunError(f"'{label}' sums up other rows, and is no point. Delete it")


def _is_aside(row: int, cells: Sequence[str], layout: Layout) -> bool:
    """Tell whether a row that is no point is a rule of dashes, a note, or the header again."""
    first, *others = filter(None, cells)
    if _RULE.fullmatch("".join(cells)) or _NOTE.match(first) or (first.startswith("#") and not others):
        return True
    if not others and _PROSE.search(first) and not re.search(r"\d[.,°]\d+\D+\d", first):
        LOG.warning("Row %d of the points has no coordinates, and is taken for a note: %s", row, first[:60])
        return True
    if any(looks_like_degrees(cell_at(cells, column)) or not cell_at(cells, column) for column in layout.degrees):
        return False
    with suppress(FengYunError):
        return bool(roles_in(cells, Choice())) and _form(layout_of(cells, Choice())) == _form(layout)
    return False


def _form(layout: Layout) -> object:
    return {role: (one.parts, one.meaning.notation) for role, one in layout.coordinates.items()}


def _with_neighbours(layout: Layout, rows: Sequence[Sequence[str]], choice: Choice) -> Layout:
    """Judge the columns beside the coordinates by their cells, since their headings may not tell."""
    if PAIR in layout.coordinates:
        return layout
    rows = [cells for cells in rows if all(looks_like_degrees(cell_at(cells, column)) for column in layout.degrees)]
    own = layout.coordinates
    taken = {*layout.labels.values(), *(column for one in own.values() for column in one.parts.values())}
    after = {axis: max(one.parts.values()) + 1 for axis, one in own.items()}
    before = {axis: min(one.parts.values()) - 1 for axis, one in own.items()}
    for beside in (after, before):
        if rows and all(is_side(cell_at(cells, beside[axis]), axis) for cells in rows for axis in AXES):
            sided = {axis: Coordinate({"side": beside[axis], **one.parts}, one.meaning) for axis, one in own.items()}
            return Layout(sided, layout.labels)
    are_whole = all(re.fullmatch(r"-?\d{1,3}(\.0*)?°?", cells[column]) for cells in rows for column in layout.degrees)
    if rows and are_whole and taken.isdisjoint(after.values()) and choice.width is None:
        next_cells = [cell_at(cells, column) for cells in rows for column in after.values()]
        if all(re.fullmatch(r"[0-5]?\d([.,]\d*)?\D?", cell) for cell in next_cells):
            raise FengYunError(
                f"columns {after[AXES[0]] + 1} and {after[AXES[1]] + 1} may hold minutes or seconds. List all columns "
                "in their order, with - for one to pass over, as --columns name,lon,lon_min,lat,lat_min,-"
            )
    return layout


def _readings(text: str, meaning: Meaning) -> dict[tuple[str, ...], list[float]]:
    """Return the place in one cell, for each order of the axes that it allows."""
    parts, readings, errors = split_pair(text), {}, []
    if not parts:
        raise FengYunError(f"'{text[:60]}' is not two coordinates, such as 114.05, 30.6")
    for order in [meaning.order] if meaning.order else [AXES, AXES[::-1]]:
        try:
            readings[order] = [read_degrees(parts[order.index(axis)], axis, meaning.notation) for axis in AXES]
        except FengYunError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    return readings


def _place(cells: Sequence[str], layout: Layout) -> dict[tuple[str, ...], list[float]]:
    if pair := layout.coordinates.get(PAIR):
        return _readings(cell_at(cells, pair.parts["degrees"]), pair.meaning)
    place = []
    for axis, one in layout.coordinates.items():
        texts = {part: cell_at(cells, column) for part, column in one.parts.items()}
        place.append(read_degrees(joined(axis, **texts), axis, one.meaning.notation))
    return {AXES: place}


def _settled(places: Sequence[dict[tuple[str, ...], list[float]]], layout: Layout) -> list[list[float]]:
    """Rows that allow only one order of the axes settle it for the others."""
    orders = {order for place in places if len(place) == 1 for order in place}
    if len(orders) != 1 and any(len(place) > 1 for place in places):
        column = layout.degrees[0] + 1
        raise FengYunError(
            f"either number in column {column} could be the longitude. Give --columns lonlat={column} if it comes "
            f"first, or --columns latlon={column}"
        )
    order = orders.pop()
    return [place.get(order) or next(iter(place.values())) for place in places]


def _body(listing: Listing, choice: Choice) -> tuple[Layout, Rows]:
    """Return the layout, and the rows without those of units."""
    rows: Rows = (row for row in listing.sheet.rows if any(row[1]))
    first, header, units = list(islice(rows, _ROWS_TO_JUDGE)), listing.header, None
    if first and (fuller := with_units(header, first[0][1])):
        choice, header, units = choice.numbered(header), fuller, first[0][1]
    layout = _with_neighbours(layout_of(header, choice), [cells for _, cells in first], choice)
    return layout, (row for row in chain(first, rows) if row[1] not in (units, listing.header))


def points_and_rows(listing: Listing, choice: Choice) -> tuple[Points, list[tuple[int, list[str]]]]:
    """Return the points, and the number and cells of each one's row."""
    layout, rows = _body(listing, choice)
    if max(layout.labels.values(), default=0) >= len(listing.header):
        raise FengYunError(f"there are only {len(listing.header)} columns. Name them {USAGE}")
    names: list[str] = []
    numbers, places, used = [], [], []
    for row, cells in rows:
        try:
            _check_row(cells, listing.sheet, len(listing.header))
            places.append(_place(cells, layout))
        except FengYunError as error:
            if _is_aside(row, cells, layout):
                continue
            raise FengYunError(f"row {row}: {error}") from None
        if len(places) > MAX_POINTS:
            raise FengYunError(f"there are more points than the limit of {MAX_POINTS:,}")
        texts = {role: cell_at(cells, column) for role, column in layout.labels.items()}
        names.append(texts.get("name") or texts.get("number") or str(len(places)))
        numbers.append(texts.get("number", ""))
        used.append((row, cells))
    if not names:
        raise FengYunError("there is no point")
    lon, lat = np.array(_settled(places, layout)).T.copy()
    points = Points(tuple(names), lon, lat, tuple(numbers) if len(layout.labels) == 2 else None)
    _warn_of_minutes(points, layout)
    if any(one.meaning.is_shifted for one in layout.coordinates.values()):
        LOG.warning("The points are in GCJ-02 or BD-09 but are read as WGS 84, so they may lie a kilometre or so off")
    return points, used


def _read(listing: Listing, choice: Choice) -> Points:
    return points_and_rows(listing, choice)[0]


def _of_frame(frame: pd.DataFrame) -> Listing:
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    cells = frame.iloc[: 2 * MAX_POINTS].astype(object)
    rows = (list(map(cell_text, row)) for row in cells.where(cells.notna(), None).to_numpy())
    levels = (label if isinstance(label, tuple) else (label,) for label in frame.columns)
    header = [" ".join(str(one) for one in label if not str(one).startswith("Unnamed: ")) for label in levels]
    return Listing(Sheet(enumerate(rows, 1)), header)


def _pair(number: int, pair: object) -> tuple[int, list[str]]:
    cells = list(islice(pair, 3)) if isinstance(pair, Iterable) and not isinstance(pair, str | bytes) else []
    if len(cells) != 2:
        raise FengYunError(f"row {number} is no pair. Give a list such as [(116.47, 39.81)], longitude first")
    return number, [str(number), *map(cell_text, cells)]


def read_points(given: PointsLike, columns: Columns | None = None) -> Points:
    """Return the points of a CSV, TXT or XLSX file, of a DataFrame with such columns, or of (lon, lat) pairs.

    `columns` names those that their headings do not. A point with neither name nor number is named by its place in
    the list, from 1.
    """
    choice = choice_of(columns)
    if columns is not None and not isinstance(given, str | os.PathLike | pd.DataFrame):
        raise FengYunError("--columns names the columns of a list. Give --points too.")
    if isinstance(given, Points):
        return given
    try:
        if isinstance(given, str | os.PathLike):
            return _read(listing_in(Path(given), choice), choice)
        if isinstance(given, pd.DataFrame):
            return _read(_of_frame(given), choice)
        pairs = enumerate(given if isinstance(given, Iterable) else [given], 1)
        return _read(Listing(Sheet(_pair(*pair) for pair in pairs), ["name", "lon", "lat"]), choice)
    except FengYunError as error:
        cause = str(error) if str(error).endswith("?") else f"{error}."
        if isinstance(given, str | os.PathLike):
            raise FileError(os.fspath(given), cause) from error
        raise FengYunError(f"The points cannot be used: {cause}") from error
