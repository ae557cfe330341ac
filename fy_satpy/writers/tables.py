"""Tables as CSV, XLSX or GeoJSON. Rows are written as they come, and text stays text in a spreadsheet."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import pandas as pd

from fy_satpy.errors import FengYunError
from fy_satpy.system import paths
from fy_satpy.writers import atomic, csv_text

_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f]")
_MOST_XLSX_ROWS = 1_048_576

Tables = Iterable[pd.DataFrame]


def _rows(table: pd.DataFrame) -> Iterator[list[object]]:
    """Yield plain Python values, with None where there is none. A float32 keeps its own few digits."""
    short = {name: table[name].astype(str).astype(float) for name in table.select_dtypes("float32")}
    times = table.select_dtypes(["datetime", "datetimetz"])
    texts = {name: times[name].dt.strftime("%Y-%m-%dT%H:%M:%S.%f").str[:-3] + "Z" for name in times}
    cells = table.assign(**short, **texts).astype(object)
    yield from cells.where(cells.notna(), None).to_numpy().tolist()


def _write_csv(path: Path, columns: Sequence[str], tables: Tables) -> None:
    """The byte-order mark makes Excel read Chinese rightly."""
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        pd.DataFrame(columns=columns).to_csv(stream, index=False, lineterminator="\r\n")
        stream.writelines(csv_text.lines(tables))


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
    for number, row in enumerate((row for table in tables for row in _rows(table)), 2):
        if number > _MOST_XLSX_ROWS:
            raise FengYunError(f"A spreadsheet holds {_MOST_XLSX_ROWS:,} rows, and this has more. Write a .csv file.")
        sheet.append(list(map(cell, row)))
    book.save(path)


def _write_geojson(path: Path, columns: Sequence[str], tables: Tables) -> None:
    with path.open("w", encoding="utf-8") as stream:
        stream.write('{"type": "FeatureCollection", "features": [')
        for number, row in enumerate(row for table in tables for row in _rows(table)):
            values = dict(zip(columns, row, strict=True))
            point = {"type": "Point", "coordinates": [values["lon"], values["lat"]]}
            feature = {"type": "Feature", "geometry": point, "properties": values}
            stream.write(f"{',' * bool(number)}\n{json.dumps(feature, ensure_ascii=False, allow_nan=False)}")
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


def write_table(output: atomic.Destination, columns: Sequence[str], tables: Tables) -> None:
    """Write parts of a table, whose times are in UTC, as one file."""
    check_columns(output, columns)
    parts = (table if list(table) == list(columns) else table.reindex(columns=columns) for table in tables)
    with output.staged() as partial, atomic.writing(output.path):
        _WRITERS[output.path.suffix.lower()](partial, columns, parts)
