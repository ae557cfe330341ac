"""Tables as CSV, XLSX or GeoJSON. Rows are written as they come, and text stays text in a spreadsheet."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fy_satpy.core.arrays import Array, split, wrap
from fy_satpy.errors import FengYunError
from fy_satpy.system import paths
from fy_satpy.writers import atomic

_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MOST_XLSX_ROWS = 1_048_576
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NEEDS_QUOTES = re.compile(r'[,"\r\n]')
_ROWS_AT_ONCE = 10_000

Tables = Iterable[pd.DataFrame]


def _times(column: pd.Series, missing: str | None) -> list[Any]:
    """Return ISO 8601, with Z or the zone's offset. The edges of periods are whole seconds."""
    where, times = column.factorize()
    local, unit = times.tz_localize(None), "s" if times.unit == "s" else "ms"
    texts = np.datetime_as_string(local.to_numpy(), unit).astype(object)  # type: ignore[call-overload]
    if str(times.tz) in ("UTC", "None"):
        texts += "Z"
    else:
        minutes = (local - times.tz_convert(None)).total_seconds().astype(int) // 60
        texts += [f"{'-' if offset < 0 else '+'}{abs(offset) // 60:02d}:{abs(offset) % 60:02d}" for offset in minutes]
    return list(np.append(texts, [missing])[where].tolist())  # what is missing has the place -1


def _rows(table: pd.DataFrame) -> Iterator[list[object]]:
    """Yield plain Python values, with None where there is no finite one. A float32 keeps its own few digits."""
    short = {name: table[name].astype(str).astype(float) for name in table.select_dtypes("float32")}
    texts = {name: _times(table[name], None) for name in table.select_dtypes(["datetime", "datetimetz"])}
    cells = table.assign(**short, **texts).astype(object)
    yield from cells.where(cells.notna() & ~cells.isin([np.inf, -np.inf]), None).to_numpy().tolist()


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _numbers(values: Array) -> list[str]:
    """A float32 keeps its own few digits."""
    bits, where = np.unique(values.view(f"u{values.itemsize}"), return_inverse=True)
    distinct = bits.view(values.dtype)
    texts = np.array(list(map(str, distinct.tolist() if values.itemsize == 8 else distinct)), object)
    texts[np.isnan(distinct)] = ""
    return list(texts[where].tolist())


def _csv_cells(column: pd.Series) -> list[str]:
    dtype = column.dtype
    if dtype.kind == "M":
        return _times(column, "")
    if isinstance(dtype, np.dtype) and dtype.kind in "fiu":
        return _numbers(column.to_numpy())
    if pd.api.types.is_string_dtype(dtype):
        where, distinct = column.astype("string").factorize()
        inert = ("'" + text if _FORMULA.match(text) else text for text in distinct.tolist())  # or Excel would run it
        texts = [*map(_quoted, inert), ""]  # what is missing has the place -1
        return list(np.array(texts, object)[where].tolist())
    return ["" if pd.isna(value) else _quoted(str(value)) for value in column.astype(object)]


def _content(column: pd.Series) -> object:
    """Return what is equal only for columns of the same text, unlike 0.0 and -0.0, or 1 and 1.0. Else None."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "fiu":
        return column.dtype, column.to_numpy().tobytes()
    if isinstance(column.dtype, pd.StringDtype):
        return column.to_numpy(object, na_value="").tolist()
    return None


def csv_lines(tables: Iterable[pd.DataFrame]) -> Iterator[str]:
    """Yield the rows of tables that have the same columns, many at a time. A repeated column, as of places, is kept."""
    before: dict[int, tuple[object, list[str]]] = {}
    for table in tables:
        for rows in split(len(table), _ROWS_AT_ONCE):
            for number, (_, column) in enumerate(table.iloc[rows].items()):
                content = _content(column)
                if content is None or number not in before or before[number][0] != content:
                    before[number] = content, _csv_cells(column)
            yield "\r\n".join(map(",".join, zip(*(cells for _, cells in before.values()), strict=True))) + "\r\n"


def _write_csv(path: Path, columns: Sequence[str], tables: Tables) -> None:
    """The byte-order mark makes Excel read Chinese rightly."""
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        pd.DataFrame(columns=columns).to_csv(stream, index=False, lineterminator="\r\n")
        stream.writelines(csv_lines(tables))


def _write_xlsx(path: Path, columns: Sequence[str], tables: Tables) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def cell(value: object) -> object:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", value))
        text.data_type = "s"  # or one that begins with = would be a formula
        return text

    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(list(map(cell, columns)))
    for row in (row for table in tables for row in _rows(table)):
        sheet.append(list(map(cell, row)))
    book.save(path)


def _point(lon: Any, lat: Any) -> dict[str, object] | None:
    if lon is None or lat is None:
        return None
    return {"type": "Point", "coordinates": [lon if abs(lon) <= 180 else round(wrap(lon), 10), lat]}


def _write_geojson(path: Path, columns: Sequence[str], tables: Tables) -> None:
    with path.open("w", encoding="utf-8") as stream:
        stream.write('{"type": "FeatureCollection", "features": [')
        for number, row in enumerate(row for table in tables for row in _rows(table)):
            values = dict(zip(columns, row, strict=True))
            feature = {"type": "Feature", "geometry": _point(values["lon"], values["lat"]), "properties": values}
            stream.write(",\n" if number else "\n")
            stream.write(json.dumps(feature, ensure_ascii=False, allow_nan=False))
        stream.write("\n]}\n")


_WRITERS = {".csv": _write_csv, ".xlsx": _write_xlsx, ".geojson": _write_geojson}


def table_destination(path: Path, overwrite: bool) -> atomic.Destination:
    """Refuse now what could not be written in the end."""
    if path.suffix.lower() not in _WRITERS or path.is_dir():
        raise FengYunError(f"-o {path}: a table is a file that ends in {', '.join(_WRITERS)}.")
    paths.require_allowed(path)
    output = atomic.Destination(path)
    if output.existed and not overwrite:
        raise FengYunError(f"{path} exists. Choose another output, or replace it with --overwrite.")
    return output


def check_columns(output: atomic.Destination, columns: Sequence[str]) -> None:
    if output.path.suffix.lower() == ".geojson" and "lon" not in columns:
        raise FengYunError(f"-o {output.path}: these rows are no points. Write a .csv or .xlsx file.")


def check_length(output: atomic.Destination, rows: int) -> None:
    if output.path.suffix.lower() == ".xlsx" and rows >= _MOST_XLSX_ROWS:  # the header takes one
        raise FengYunError(
            f"-o {output.path}: a spreadsheet holds {_MOST_XLSX_ROWS:,} rows, and this has more. Write a .csv file."
        )


def write_table(output: atomic.Destination, columns: Sequence[str], tables: Tables) -> None:
    """Write parts of a table, whose times are in UTC, as one file."""
    check_columns(output, columns)
    parts = (table if list(table) == list(columns) else table.reindex(columns=columns) for table in tables)
    with output.staged() as partial, atomic.writing(output.path):
        _WRITERS[output.path.suffix.lower()](partial, columns, parts)
