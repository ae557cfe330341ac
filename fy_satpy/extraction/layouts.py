"""Which columns of a list hold the points: by their headings, or as `--columns` says."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeAlias

from fy_satpy.errors import FengYunError
from fy_satpy.extraction.degrees import AXES, Notation
from fy_satpy.extraction.headings import PAIR, Meaning, coordinate_of, label_rank, unit_of

Columns: TypeAlias = str | Mapping[str, str | int] | Iterable[str]

USAGE = (
    "by heading or number, as --columns name=站名,lon=X,lat=3, or all in their order, as --columns id,name,-,lon,lat"
)
_LABELS = {"name": "name", "id": "number", "number": "number", "station": "number"}
_OTHER_AXIS = dict(zip(AXES, AXES[::-1], strict=True))
_SKIPS = ("", "-", "_")
_PARTS = ("degrees", "minutes", "seconds", "side")


@dataclass(frozen=True)
class Choice:
    """What `--columns` says."""

    columns: tuple[tuple[Meaning, str], ...] = ()
    """Each with its heading, or its number from 1."""
    width: int | None = None
    """The count of columns, if all are listed."""

    @property
    def headings(self) -> list[str]:
        return [column for _, column in self.columns if not column.isdecimal()]

    def numbered(self, header: Sequence[str]) -> "Choice":
        return replace(self, columns=tuple((one, str(_position(column, header) + 1)) for one, column in self.columns))

    def meanings(self, header: Sequence[str]) -> dict[int, Meaning]:
        return {_position(column, header): meaning for meaning, column in self.columns}


@dataclass(frozen=True)
class Coordinate:
    parts: Mapping[str, int]
    """The columns of its degrees, and of any minutes, seconds and side."""
    meaning: Meaning


@dataclass(frozen=True)
class Layout:
    coordinates: Mapping[str, Coordinate]
    """Both axes, or their pair."""
    labels: Mapping[str, int]
    """The columns of the name and the number."""

    @property
    def degrees(self) -> list[int]:
        return [coordinate.parts["degrees"] for coordinate in self.coordinates.values()]


def plain(heading: str) -> str:
    return "".join(heading.replace("\uff08", "(").replace("\uff09", ")").casefold().split())


def _position(column: str, header: Sequence[str]) -> int:
    if column.isdecimal():
        return int(column) - 1
    found = [number for number, heading in enumerate(header) if plain(heading) == plain(column)]
    if len(found) != 1:
        raise FengYunError(f"{len(found)} columns are headed '{column}'. Give --columns its number, from 1")
    return found[0]


def _role(key: str) -> Meaning:
    meaning = Meaning(_LABELS[key.lower()]) if key.lower() in _LABELS else coordinate_of(key)
    if meaning is None or meaning.part == "foreign":
        raise FengYunError(
            f"--columns: '{key}' is none of name, id, lon, lat, lon_min, lon_sec, lon_dm, lon_dms, the same for lat, "
            f"lonlat and latlon. Name the columns {USAGE}."
        )
    return replace(meaning, rank=-1)


def choice_of(given: Columns | None) -> Choice:
    if given is None:
        return Choice()
    width = None
    if isinstance(given, Mapping):
        items = [(str(key).strip(), str(column).strip()) for key, column in given.items()]
    else:
        texts = re.split("[,\uff0c]", given) if isinstance(given, str) else list(map(str, given))
        parts = [[part.strip() for part in text.split("=", 1)] for text in texts]
        items = [(key, column[0] if column else str(number)) for number, (key, *column) in enumerate(parts, 1)]
        width = None if any("=" in text for text in texts) else len(texts)
    columns = tuple((_role(key), column) for key, column in items if key not in _SKIPS)
    roles, places = {(meaning.role, meaning.part) for meaning, _ in columns}, {column for _, column in columns}
    if not 0 < len(columns) == len(roles) == len(places) or any(not place.strip("0") for place in places):
        raise FengYunError(f"--columns takes each column once, and counts from 1. Name them {USAGE}.")
    return Choice(columns, width)


def _meanings(header: Sequence[str], choice: Choice) -> dict[int, Meaning]:
    """Return what the columns say of coordinates. A unit alone belongs to the coordinate before it."""
    chosen, found = choice.meanings(header), dict[int, Meaning]()
    boxed = {plain(heading).replace("max", "min") for heading in header if "max" in plain(heading)}
    for column in sorted({*range(len(header)), *chosen}):
        heading = header[column] if column < len(header) else ""
        own, before = None if plain(heading) in boxed else coordinate_of(heading), found.get(column - 1)
        if column in chosen:
            said, meaning = own or unit_of(heading) or Meaning(""), chosen[column]
            packing = meaning.notation.packing or said.notation.packing
            notation = Notation(packing, meaning.notation.is_negative or said.notation.is_negative)
            part = "foreign" if said.part == "foreign" and meaning.role in AXES and not packing else meaning.part
            own = replace(meaning, part=part, notation=notation, is_shifted=said.is_shifted)
        elif column < (choice.width or 0):
            own = None
        elif before and before.part == "minutes" and re.fullmatch(r"(.*[\W_]|lat|lon|lng)?s\W*\d?", plain(heading)):
            if own or unit_of(heading):  # after minutes, an s is not the south
                own = Meaning(own.role if own else before.role, "seconds")
        elif not own and before and before.role in AXES:
            unit = unit_of(heading)
            is_stray = before.part == "degrees" and found.get(column - 2, before).role == _OTHER_AXIS[before.role]
            is_stray = is_stray and found[column - 2].part == "degrees"  # as the min of lon, lat, min, max
            if unit and (before.part, unit.part) in pairwise(_PARTS) and not is_stray:
                own = replace(unit, role=before.role)
        if own:
            found[column] = own
    return found


def _roles(meanings: Iterable[Meaning]) -> tuple[str, ...]:
    """Return both axes, their pair, or nothing."""
    whole = [meaning for meaning in meanings if meaning.part in ("degrees", "foreign")]
    roles = {meaning.role for meaning in whole}
    if any(meaning.role == PAIR and meaning.rank < 0 for meaning in whole) or not roles.issuperset(AXES):
        return (PAIR,) if PAIR in roles else ()
    return AXES


def roles_in(header: Sequence[str], choice: Choice) -> tuple[str, ...]:
    """Return the coordinates that a row names, if it can be the header."""
    if not set(map(plain, choice.headings)) <= set(map(plain, header)):
        return ()
    return _roles(_meanings(header, choice).values())


def _coordinate(role: str, meanings: Mapping[int, Meaning], header: Sequence[str]) -> Coordinate:
    own = {column: meaning for column, meaning in meanings.items() if meaning.role == role}
    whole = [column for column, meaning in own.items() if meaning.part in ("degrees", "foreign")]
    best = min(whole, key=lambda column: (own[column].rank, own[column].part == "foreign"))
    if own[best].part == "foreign":
        raise FengYunError(f"the column '{header[best]}' is not in degrees. Convert it")

    def owner(column: int) -> int:
        return best if own[column].rank < 0 else max((one for one in whole if one < column), default=whole[0])

    parts = {}
    for part in _PARTS:
        found = [column for column, meaning in own.items() if meaning.part == part]
        found = [column for column in found if part == "degrees" or owner(column) == best]
        found = [column for column in found if own[column].rank == min(own[one].rank for one in found)]
        if len(found) > 1:
            listed = " and ".join(f"'{header[column]}'" for column in found)
            what = "coordinates" if role == PAIR else role
            raise FengYunError(f"the columns {listed} could each be the {what}. Choose {USAGE}")
        if found:
            parts[part] = found[0]
    return Coordinate(parts, own[best])


def layout_of(header: Sequence[str], choice: Choice) -> Layout:
    meanings = _meanings(header, choice)
    roles = _roles(meanings.values())
    if not roles:
        raise FengYunError(f"no header names a longitude and a latitude. Name the columns {USAGE}")
    coordinates = {role: _coordinate(role, meanings, header) for role in roles}
    chosen = [one.meaning for one in coordinates.values()]
    if len({one.qualifier for one in chosen}) > 1 and all(one.rank >= 0 for one in chosen):
        listed = " and ".join(f"'{header[one.parts['degrees']]}'" for one in coordinates.values())
        raise FengYunError(f"the columns {listed} may not be of one place. Choose {USAGE}")
    labels = {meaning.role: column for column, meaning in meanings.items() if meaning.role in _LABELS.values()}
    for role in ("name", "number") if choice.width is None else ():
        free = (column for column in range(len(header)) if column not in meanings and column not in labels.values())
        ranked = [(rank, column) for column in free if (rank := label_rank(header[column], role)) is not None]
        if ranked:
            labels.setdefault(role, min(ranked)[1])
    return Layout(coordinates, labels)
