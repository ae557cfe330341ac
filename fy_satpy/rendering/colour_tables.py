"""A user's table of values and colours."""

import csv
import re
import unicodedata
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from matplotlib.colors import CSS4_COLORS, to_hex

from fy_satpy.errors import FengYunError
from fy_satpy.io.text import decode

_LARGEST_BYTES = 1 << 20
_HEX = re.compile(r"#([0-9a-f]{3}|[0-9a-f]{6}|[0-9a-f]{8})")
_NO_COMMENT = re.compile(rf"{_HEX.pattern}|#n/a|#[\w/]+[!?]")  # a colour, or a spreadsheet's error
_NAMES = {
    **{name: to_hex(name) for name in CSS4_COLORS},
    **dict.fromkeys(("none", "clear", "transparent", "透明"), "#ffffff00"),
}
_HEADINGS = (  # in the order in which a row is read
    "values?|level|threshold|min|low|lower|from|值|数值|阈值|下限",
    "max|high|upper|to|上限",
    "colou?r|hex|rgba?|颜色",
    *("r|red|红", "g|green|绿", "b|blue|蓝", "a|alpha"),
)
_ASIDE = re.compile("|id|no|index|label|name|notes?|description|序号|说明|名称|等级|备注")
_EXAMPLE = "A line is a value and a colour, such as `10,red`, `10,#ff0000` or `10 255 0 0`"

Rows = dict[int, list[str]]
"""The words of each line, by its number."""


@dataclass(frozen=True)
class ColourTable:
    values: tuple[float, ...]
    colours: tuple[str, ...]
    steps: bool
    path: Path = field(compare=False)

    def __str__(self) -> str:
        """Its content, as an output records it."""
        rows = (f"{value:.10g} {colour}" for value, colour in zip(self.values, self.colours, strict=True))
        return f"{'steps' if self.steps else 'ramp'} {', '.join(rows)}"


def _error(line: int, cause: str) -> FengYunError:
    return FengYunError(f"line {line}: {cause}")


def _is_number(word: str) -> bool:
    return bool(re.fullmatch(r"[-+]?(\d{1,20}(\.\d*)?|\.\d+)(e[-+]?\d{1,2})?", word))


def _cells(line: str) -> list[str]:
    delimiter = next((sign for sign in ";\t|," if sign in line), " ")
    cells = next(csv.reader([line.strip() if delimiter == " " else line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _words(cells: list[str], line: int) -> list[str]:
    words = []
    for cell in cells:
        if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3}(\.\d+)?|\.\d{3},\d+)", cell):
            raise _error(line, f"the comma in {cell} may mark decimals or thousands. Write a point, or nothing")
        if re.fullmatch(r"-?\d+,\d+", cell):
            words.append(cell.replace(",", "."))
        elif re.fullmatch(r"\([\d.]+\)", cell):  # perhaps a negative number, so it is not read without its brackets
            words.append(cell)
        elif (name := cell.replace(" ", "")) in _NAMES:
            words.append(name)
        else:
            words += re.sub(r"rgba?\(|[(),']", " ", cell).split()
    return words


def _columns(headings: list[str], line: int) -> list[int] | None:
    """Return the columns to read, if the headings name those of the colour."""
    plain = [re.sub(r"\s*[(\[].*", "", heading) for heading in headings]
    value, *others = ([n for n, word in enumerate(plain) if re.fullmatch(names, word)][:1] for names in _HEADINGS)
    upper, colour = others[0], [*others[2], *others[3], *others[4], *others[5]]
    if not (colour := colour if len(colour) >= 3 else others[1]):
        return None
    unnamed = [n for n, word in enumerate(plain) if not _ASIDE.fullmatch(word) and n not in (*colour, *upper)]
    if not value and (upper or len(unnamed) != 1):
        raise _error(line, "it is not clear which column says where each colour begins. Name that one `value`")
    return [*(value or unnamed), *upper, *colour]


def _is_row(words: list[str]) -> bool:
    """Tell a row, also a faulty one, from a title or header."""
    numbers, names = sum(map(_is_number, words)), sum(word in _NAMES for word in words)
    has_colour = any(map(_HEX.fullmatch, words)) or numbers >= 3 or (names == 1 and (numbers or len(words) <= 2))
    return bool(has_colour or any(map(_is_number, words[:1])))


def _rows(text: str) -> tuple[Rows, bool]:
    """Return the rows, and whether they are steps."""
    rows, steps, columns, width = Rows(), True, list[int](), 0
    for number, line in enumerate(unicodedata.normalize("NFKC", text).lower().replace("\u2212", "-").splitlines(), 1):
        cells = _cells(line)
        words = _words(cells, number)
        if not words or (words[0].startswith(("#", "//")) and not _NO_COMMENT.fullmatch(words[0])):
            continue
        if mode := re.fullmatch(r"interpolation: ?(\w+)", " ".join(words)):  # as QGIS writes it
            if mode[1] != "interpolated":
                raise _error(number, "only INTERPOLATION:INTERPOLATED is read. For steps, list where each begins")
            steps = False
            continue
        # Under one heading, r g b may be three cells.
        own = _words([cells[n] for n in columns if n < len(cells)] + cells[width:], number) if columns else words
        if rows or _is_row(own):
            if columns and len(columns) > 3 and any(cells[width:]):
                raise _error(number, "it has more cells than the header. Write numbers without a comma")
            rows[number] = own if steps else own[:5]  # QGIS ends a row with a label, often a number
        elif named := _columns(cells, number):
            columns, width = named, len(cells)
    return rows, steps


def _without_upper_ends(rows: Rows) -> Rows:
    """Tell `from to colour` by each row's ending before or where the next begins. The last may be left open."""
    *lower, last = ordered = sorted(rows.values(), key=lambda row: float(row[0]))
    if any(len(_channels(row[1:])) not in (1, 4, 5) or len(row) < 3 for row in lower):
        return rows
    if not all(float(row[0]) < float(row[1]) <= float(following[0]) for row, following in pairwise(ordered)):
        return rows
    is_open = len(_channels(last[1:])) < len(_channels(lower[0][1:])) and last[1:2] != ["inf"]
    return {line: row if row is last and is_open else [row[0], *row[2:]] for line, row in rows.items()}


def _channels(words: list[str]) -> list[float]:
    count = next((n for n, word in enumerate(words) if not _is_number(word)), len(words))
    return [float(word) for word in words[:count]]


def _colour(words: list[str], line: int, brightest: int) -> str:
    """What follows the colour is a label."""
    first, channels = "".join(words[:1]), _channels(words)
    if len(channels) in (3, 4):
        if not all(0 <= channel <= brightest for channel in channels):
            raise _error(line, f"red, green, blue and alpha are from 0 to 255, not {' '.join(words[: len(channels)])}")
        red, green, blue = (channel / brightest for channel in channels[:3])
        alpha = 1 if len(channels) == 3 else channels[3] / (255 if channels[3] > 1 else 1)
        return to_hex((red, green, blue, alpha), keep_alpha=True)
    for colour in (_NAMES.get("".join(words[:2])), _NAMES.get(first), first, f"#{first}" if len(first) == 6 else ""):
        if colour and _HEX.fullmatch(colour):
            return to_hex(colour, keep_alpha=True)
    raise _error(line, f"'{' '.join(words)[:40]}' is no colour. {_EXAMPLE}")


def _parse(text: str, path: Path) -> ColourTable:
    rows, steps = _rows(text)
    for line, words in rows.items():
        if len(words) == 2 and _is_number(words[1]) and not _is_number(words[0]):
            words.reverse()
        if not (words and _is_number(words[0])):
            raise _error(line, f"'{''.join(words[:1])[:40]}' is no value. {_EXAMPLE}")
    if len(rows) < 2:
        raise FengYunError(f"it has fewer than two colours. {_EXAMPLE}")
    rows = _without_upper_ends(rows)
    are_shares = all(channel <= 1 for words in rows.values() for channel in _channels(words[1:])[:3])
    colours: dict[float, str] = {}
    for line, words in rows.items():
        if float(words[0]) in colours:
            raise _error(line, f"{words[0]} has a colour already")
        colours[float(words[0])] = _colour(words[1:], line, 1 if are_shares else 255)
    values = tuple(sorted(colours))
    return ColourTable(values, tuple(colours[value] for value in values), steps, path)


def read_colour_table(path: Path) -> ColourTable:
    try:
        with path.open("rb") as file:
            raw = file.read(_LARGEST_BYTES + 1)
        if len(raw) > _LARGEST_BYTES:
            raise FengYunError("it is over 1 MiB, which is too large for a table of colours")
        return _parse(decode(raw), path)
    except OSError as error:
        raise FengYunError(f"--cmap {path}: {error.strerror}.") from error
    except (FengYunError, csv.Error) as error:
        raise FengYunError(f"--cmap {path}: {error}.") from error
