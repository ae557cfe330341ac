"""File names. They only select candidates: what a file is, its attributes decide."""

import datetime as dt
import re
from collections.abc import Iterable
from contextlib import suppress

from trollsift import parse

from fy_satpy.io.location import file_name

_RELAY_PREFIX = re.compile(r"^Z_SATE_C_[A-Z]{4}_\d{14}_P_")
_EXTENSION = re.compile(r"\.(HDF[45]?|H[45])$")
_NETCDF = re.compile(r"FY4[A-Z]-_.*\.NC")  # as NSMC names them; our own outputs have no hyphen there
_SPAN = re.compile(r"_(20\d{12})_(20\d{12})_")
_SATELLITE = re.compile(r"FY[-_ ]?([1-4])[-_ ]?([A-Z])")
_IN_BEIJING_TIME = re.compile(r"_FY\d[A-Z]\.AWX")  # names that end with the satellite
_STAMP = re.compile(r"_(20\d{6})_?(\d{4})?")


def canonical(file: object) -> str:
    """Return a file's name in upper case, without a relay's prefix, and with `.HDF` for any HDF extension."""
    return _EXTENSION.sub(".HDF", _RELAY_PREFIX.sub("", file_name(file).upper()))


def is_data_file(file: object) -> bool:
    """Tell whether a name is that of an HDF or AWX file, or of an FY-4 NetCDF file, which is HDF5 too."""
    name = canonical(file)
    if _NETCDF.fullmatch(name):
        return True
    return name.endswith((".HDF", ".AWX")) and not name.startswith("._")  # macOS leaves ._ files beside the real ones


def match(file: object, patterns: Iterable[str]) -> dict[str, object] | None:
    """Return the fields of the first pattern that a file's name fits."""
    if is_data_file(file):
        for pattern in patterns:
            with suppress(ValueError):
                return dict(parse(pattern, canonical(file)))
    return None


def platform(text: str) -> str | None:
    """Return the first satellite that text names, spelt like `FY-3D`."""
    found = _SATELLITE.search(text.upper())
    return f"FY-{found[1]}{found[2]}" if found else None


def words(file: object) -> list[str]:
    return [word.strip("-") for word in re.split(r"[_.]", canonical(file))]


def version(file: object) -> int | None:
    found = re.search(r"_V(\d{1,4})\.(HDF|NC)", canonical(file))
    return int(found[1]) if found else None


def start_minute(file: object) -> dt.datetime | None:
    """Return the time in a name, in UTC."""
    if found := _STAMP.search(name := canonical(file)):
        with suppress(ValueError):
            ahead = dt.timedelta(hours=8 if _IN_BEIJING_TIME.search(name) else 0)
            return dt.datetime.strptime(found[1] + (found[2] or "0000"), "%Y%m%d%H%M") - ahead
    return None


def span(file: object) -> tuple[dt.datetime, dt.datetime] | None:
    """Return the start and end that an FY-4 file's name gives."""
    if found := _SPAN.search(canonical(file)):
        with suppress(ValueError):
            start, end = (dt.datetime.strptime(stamp, "%Y%m%d%H%M%S") for stamp in found.groups())
            return (start, end) if start <= end else None
    return None


def slug(text: str, separator: str = "_") -> str:
    """Return text with only ASCII letters, digits and `separator` in it, which is safe in a path."""
    return re.sub(r"[^A-Za-z0-9]", separator, text)
