"""The contents of an AWX file (NSMC's distribution format 2.1). Each length is tested against the file's size."""

import datetime as dt
import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fy_satpy.errors import DamagedFileError, ForeignFileError, IncompleteFileError
from fy_satpy.io.attributes import Attributes, clean_text
from fy_satpy.io.chunks import Contiguous
from fy_satpy.io.file import AWX, HdfFile, truncated
from fy_satpy.io.location import Location
from fy_satpy.io.variable import Variable

IMAGE, GRID = 1, 3
DATA, TABLE = "Data", "Calibration Table"

_FIRST_BYTES, _NUMBERS_AT, _EXTENSION_BYTES = 40, 48, 128
_FIRST = "First Header Length, Second Header Length, Padding Length, Record Length, Header Records, Data Records"
_CLOCK = ("Year", "Month", "Day", "Hour", "Minute")
_START, _END = ([f"{which} {part}" for part in _CLOCK] for which in ("Start", "End"))
_SECOND = {
    IMAGE: [
        *_START,
        *("Channel", "Projection", "Width", "Height", "First Line", "First Pixel", "Sampling"),
        *("North", "South", "West", "East", "Centre Latitude", "Centre Longitude"),
        *("Standard Latitude 1", "Standard Latitude 2", "Resolution X", "Resolution Y", "Has Graticule", "Graticule"),
        *("Palette Length", "Calibration Length", "Location Length", "Spare"),
    ],
    GRID: [
        *("Element", "Cell Bytes", "Base", "Scale", "Time Range", *_START, *_END),
        *("North", "West", "South", "East", "Step Unit", "Step X", "Step Y", "Width", "Height"),
        *(f"{word}{kind}" for kind in ("Land", "Cloud", "Water", "Ice") for word in ("Has ", "")),
        *("Limits Given", "Upper Limit", "Lower Limit", "Spare"),
    ],
}
_OTHER_CATEGORIES = {2: "a polar satellite's image", 4: "points, such as winds", 5: "graphics"}
_COMPRESSIONS = {1: "run-length", 2: "LZW", 3: "special"}
_CELL_TYPES = {1: "u1", 2: "i2", 4: "i4"}


@dataclass(frozen=True)
class _Entry:
    offset: int
    stored: np.dtype

    def attributes(self, location: Location) -> Attributes:
        return Attributes({})

    def storage(self, location: Location) -> Contiguous:
        return Contiguous(self.offset, self.stored)


def damaged(file: object, cause: str) -> DamagedFileError:
    return DamagedFileError(file, f"its AWX header is damaged: {cause}. Fetch the file again.")


def unread(file: object, what: str) -> ForeignFileError:
    return ForeignFileError(file, f"is an AWX file with {what}, which is not read.")


def _numbers(location: Location, head: bytes, offset: int, order: str, names: Sequence[str]) -> dict[str, int]:
    if len(head) < offset + 2 * len(names):
        cause = f"is truncated: it ends after {len(head)} bytes, inside its header. Fetch it again."
        raise IncompleteFileError(location, cause)
    return dict(zip(names, struct.unpack_from(f"{order}{len(names)}h", head, offset), strict=True))


def _require_readable(location: Location, category: int, compression: int) -> None:
    if category in _OTHER_CATEGORIES:
        raise unread(location, _OTHER_CATEGORIES[category])
    if category not in _SECOND:
        raise damaged(location, f"there is no category {category}")
    if compression in _COMPRESSIONS:
        raise unread(location, f"{_COMPRESSIONS[compression]} compression")
    if compression:
        raise damaged(location, f"there is no compression {compression}")


def _data_offset(location: Location, fields: Mapping[str, int]) -> int:
    """Return where the data begin, once all lengths agree with each other and with the file's size."""
    record, cell = fields["Record Length"], fields.get("Cell Bytes", 1)
    blocks = [fields.get(f"{name} Length", 0) for name in ("Palette", "Calibration", "Location")]
    offset, second = record * fields["Header Records"], fields["Second Header Length"]
    if cell not in _CELL_TYPES:
        raise damaged(location, f"a cell cannot have {cell} bytes")
    if min(fields["Width"], fields["Height"]) < 1 or fields["Width"] * cell != record:
        raise damaged(location, f"{fields['Height']} rows of {fields['Width']} cells fit no records of {record} bytes")
    if fields["Height"] != fields["Data Records"]:
        raise damaged(location, f"it has {fields['Height']} rows, but {fields['Data Records']} records of data")
    needed = _NUMBERS_AT - _FIRST_BYTES + 2 * len(_SECOND[fields["Category"]]) + sum(blocks)
    is_ordered = min(*blocks, fields["Padding Length"]) >= 0 and needed <= second <= offset - _FIRST_BYTES
    if fields["First Header Length"] != _FIRST_BYTES or not is_ordered:
        raise damaged(location, f"its parts do not fit the {offset} bytes before its data")
    expected = offset + record * fields["Height"]
    if location.size < expected:
        raise truncated(location, location.size, expected)
    if location.size - expected >= record:  # so the data may begin a row or more later than it says
        raise damaged(location, f"it describes {expected} bytes, but the file has {location.size}")
    return offset


def _time(fields: Mapping[str, int], names: Sequence[str]) -> dt.datetime | None:
    year, month, day, hour, minute = (fields.get(name, 0) for name in names)
    try:
        return dt.datetime(year, month, day, hour, minute)
    except ValueError:
        return None


def _times(location: Location, fields: Mapping[str, int]) -> dict[str, str]:
    """Return the times under the names that NSMC's HDF files use. An image gives only its start."""
    start, end = _time(fields, _START), _time(fields, _END)
    if start is None:
        raise damaged(location, f"its start, {[fields[name] for name in _START]}, is no time")
    return {
        f"Observing {which} {part}": format(time, layout)
        for which, time in (("Beginning", start), ("Ending", max(end or start, start)))
        for part, layout in (("Date", "%Y-%m-%d"), ("Time", "%H:%M:%S"))
    }


def read_contents(location: Location, head: bytes) -> HdfFile:
    order = "<" if head[12:14] == b"\0\0" else ">"
    fields = _numbers(location, head, 14, order, [*_FIRST.split(", "), "Category", "Compression"])
    fields |= _numbers(location, head, 38, order, ["Quality"])
    _require_readable(location, fields["Category"], fields["Compression"])
    fields |= _numbers(location, head, _NUMBERS_AT, order, _SECOND[fields["Category"]])
    offset = _data_offset(location, fields)

    def variable(name: str, shape: tuple[int, ...], code: str, start: int) -> Variable:
        return Variable(location, name, shape, np.dtype(code), _Entry(start, np.dtype(order + code)))

    variables = [variable(DATA, (fields["Height"], fields["Width"]), _CELL_TYPES[fields.get("Cell Bytes", 1)], offset)]
    if entries := fields.get("Calibration Length", 0) // 2:
        start = _NUMBERS_AT + 2 * len(_SECOND[IMAGE]) + fields["Palette Length"]
        variables.append(variable(TABLE, (entries,), "u2", start))
    texts = {"Short Name": head[:12], "Format": head[30:38], "Satellite Name": head[_FIRST_BYTES:_NUMBERS_AT]}
    extension = _FIRST_BYTES + fields["Second Header Length"] + fields["Padding Length"]
    if extension + _EXTENSION_BYTES <= offset:
        texts["File Name"] = head[extension : extension + 64]
    kept = {name: value for name, value in fields.items() if name not in (*_START, *_END, "Spare")}
    attrs = {**{name: clean_text(text) for name, text in texts.items()}, **_times(location, fields), **kept}
    return HdfFile(location, Attributes(attrs), variables, {}, AWX)
