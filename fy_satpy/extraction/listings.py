"""Where in a file the list of points is: its sheet or delimiter, its header and its rows."""

from collections.abc import Sequence
from itertools import chain, zip_longest
from pathlib import Path
from typing import NamedTuple

from fy_satpy.errors import FengYunError
from fy_satpy.extraction.degrees import AXES, looks_like_degrees, split_pair
from fy_satpy.extraction.headings import PAIR, coordinate_of, unit_of
from fy_satpy.extraction.layouts import USAGE, Choice, layout_of, roles_in
from fy_satpy.extraction.sheets import Sheet, sheets_of

_HEADER_WITHIN = 50  # rows


class Listing(NamedTuple):
    sheet: Sheet
    """With the rows under the header."""
    header: list[str]
    """Its cells are empty if the list has none."""
    merit: tuple[int, ...] = (0,)
    """A title such as 站点经纬度 can pass for a header, and a wrong delimiter can leave one."""


def cell_at(cells: Sequence[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def with_units(header: Sequence[str], cells: Sequence[str]) -> list[str] | None:
    """Return the header joined with the row under it, if that holds the coordinates' units."""
    pairs = list(zip_longest(header, cells, fillvalue=""))
    own = [cell for heading, cell in pairs if cell and coordinate_of(heading)]
    if not own or not all(map(unit_of, own)) or any(map(looks_like_degrees, own)):
        return None
    joined = []
    for heading, cell in pairs:
        unit = unit_of(cell)
        if coordinate_of(heading):
            joined.append(f"{heading}({cell})" if cell else heading)
        elif unit and (not heading or cell.lower() not in ("m", "mm", "s", "(m)", "(mm)", "(s)")):  # as of a height
            joined.append(cell if unit.part in ("minutes", "seconds") else heading)
        else:
            joined.append(heading)
    return joined


def _by_header(sheet: Sheet, choice: Choice) -> Listing | None:
    seen: list[tuple[int, list[str]]] = []
    best: tuple[tuple[int, int], int] | None = None
    for row in (row for row in sheet.rows if any(row[1])):
        seen.append(row)
        if roles := roles_in(row[1], choice):
            merit = (len(roles), sum(map(bool, row[1])))
            best = (merit, len(seen) - 1) if best is None or merit > best[0] else best
        if roles == AXES or len(seen) == _HEADER_WITHIN:
            break
    if best is None:
        return None
    merit, at = best
    header = seen[at][1]
    if at and sum(map(bool, seen[at - 1][1])) > 1:  # cells that are merged over two rows have their text in the first
        above = ("" if coordinate_of(cell) else cell for cell in seen[at - 1][1])
        header = [own or upper for own, upper in zip_longest(header, above, fillvalue="")]
    return Listing(sheet._replace(rows=chain(seen[at + 1 :], sheet.rows)), header, merit)


def _by_position(sheet: Sheet, choice: Choice) -> Listing | None:
    """The list begins at the first row with numbers in the chosen columns. It may have a header all the same."""
    layout = layout_of([], choice)
    columns, seen = layout.degrees, list[tuple[int, list[str]]]()
    fits = split_pair if PAIR in layout.coordinates else looks_like_degrees
    for row in (row for row in sheet.rows if any(row[1])):
        seen.append(row)
        if all(fits(cell_at(row[1], column)) for column in columns):
            break
        if len(seen) == _HEADER_WITHIN:
            return None
    else:
        return None
    width = choice.width or len(seen[-1][1])
    for at, (_, cells) in enumerate(seen[:-1]):
        texts = {cell_at(cells, column) for column in columns}
        if len(texts) == len(columns) and all(text and not looks_like_degrees(text) for text in texts):
            return Listing(sheet._replace(rows=chain(seen[at + 1 :], sheet.rows)), cells)
    return Listing(sheet._replace(rows=chain(seen, sheet.rows)), [""] * width)


def listing_in(path: Path, choice: Choice) -> Listing:
    """An error's message is a cause."""
    find = _by_position if roles_in([], choice) else _by_header
    found: list[Listing] = []
    for sheet in sheets_of(path):
        if listing := find(sheet, choice):
            found.append(listing)
            if sheet.is_delimited and listing.merit[0] != 1:
                break
    if not found and find is _by_position:
        raise FengYunError("no row has coordinates where --columns puts them. It counts from 1")
    if not found:
        wanted = "".join(f"'{heading}', " for heading in choice.headings)
        raise FengYunError(f"no header names {wanted}a longitude and a latitude. Name the columns {USAGE}")
    best = max(found, key=lambda listing: listing.merit)
    rivals = [listing for listing in found if listing.merit[1:] != (1,)]  # a title alone is none
    if len(rivals) > 1 and not best.sheet.is_delimited:
        titles = " and ".join(f"'{listing.sheet.title}'" for listing in rivals)
        raise FengYunError(f"the sheets {titles} each list points. Join them, or hide all but one")
    return best
