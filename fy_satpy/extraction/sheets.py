"""The cells of a text table or a workbook, as text."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from fy_satpy.errors import FengYunError
from fy_satpy.io.text import decode

MAX_BYTES = 20 * 2**20
MAX_UNPACKED_BYTES = 100 * 2**20
_MOST_COLUMNS = 256
_MOST_ROWS = 1_048_576
_DELIMITERS = ",\t;\uff0c|"
_WORD = re.compile(r'"[^"]*"|\S+')

Rows = Iterator[tuple[int, list[str]]]
"""Each row's number, as an editor shows it, and its cells."""


class Sheet(NamedTuple):
    rows: Rows
    title: str = ""
    is_delimited: bool = False
    """A stray delimiter would shift its cells."""
    is_spaced: bool = False
    """So would an empty cell."""


def cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value).strip().strip("\u200b\ufeff")


def _delimited(text: str, delimiter: str) -> Rows:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if any("\n" in cell and delimiter in cell for cell in cells):
                raise csv.Error("a quotation mark above is not closed")
            yield reader.line_num, list(map(cell_text, cells))
    except csv.Error as error:
        raise FengYunError(f"row {reader.line_num}: {error}") from error


def _shown(cell: Any) -> str:
    """A format such as 00000 holds a station number's leading zeros."""
    text = cell_text(cell.value)
    if cell.data_type == "n" and text.isdigit() and re.fullmatch("0+", cell.number_format or ""):
        return text.zfill(len(cell.number_format))
    return text


def _not_a_workbook(error: Exception) -> FengYunError:
    return FengYunError(f"it is no sound XLSX workbook ({error}). Save it again, as XLSX or CSV")


def _worksheet(sheet: Any) -> Rows:
    try:
        sheet.reset_dimensions()  # some programs declare a wrong size
        for number, cells in enumerate(sheet.iter_rows(max_row=_MOST_ROWS), 1):
            yield number, list(map(_shown, cells[:_MOST_COLUMNS]))
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise _not_a_workbook(error) from error


def _workbook(raw: bytes) -> list[Sheet]:
    from openpyxl import load_workbook

    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(raw)).infolist()) > MAX_UNPACKED_BYTES:
            raise FengYunError(f"it unpacks past the limit of {MAX_UNPACKED_BYTES >> 20} MiB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions
            book = load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
    except FengYunError:
        raise
    except Exception as error:
        raise _not_a_workbook(error) from error
    return [Sheet(_worksheet(sheet), sheet.title) for sheet in book.worksheets if sheet.sheet_state == "visible"]


def sheets_of(path: Path) -> list[Sheet]:
    """Return a workbook's sheets, or the ways to split a text. An error's message is a cause."""
    try:
        with path.open("rb") as stream:
            raw = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise FengYunError(f"it cannot be read: {error.strerror}") from error
    if len(raw) > MAX_BYTES:
        raise FengYunError(f"it is past the limit of {MAX_BYTES >> 20} MiB for a list of points")
    if raw.startswith(b"PK\x03\x04"):
        return _workbook(raw)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise FengYunError("it is an old XLS workbook, or has a password. Save it as XLSX or CSV")
    text = decode(raw).rstrip("\x1a")
    delimited = [Sheet(_delimited(text, mark), is_delimited=True) for mark in _DELIMITERS if mark in text]
    if "\t" not in text:
        delimited.insert(0, Sheet(_delimited(text, "\t"), is_delimited=True))  # one column
    words = ([cell.strip('"') for cell in _WORD.findall(line)] for line in io.StringIO(text, newline=None))
    return [*delimited, Sheet(enumerate(words, 1), is_delimited=True, is_spaced=True)]
