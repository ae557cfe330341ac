"""The arguments of commands and functions, as people type them: files, names, times, sizes and areas."""

import datetime as dt
import logging
import os
import re
import tempfile
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from fy_satpy.errors import FengYunError
from fy_satpy.io.text import decode

if TYPE_CHECKING:
    from pyresample.geometry import AreaDefinition

    from fy_satpy.vectors.regions import Region

LOG = logging.getLogger(__name__)

File = str | os.PathLike[str]
Files = File | Iterable[File]
Products = str | float | Iterable[str | float]
Where = str | Sequence[str] | Mapping[str, object]

CALIBRATIONS = ("reflectance", "brightness_temperature", "radiance", "counts")
FRAME_RATES = (0.1, 50)
STATISTICS = ("mean", "min", "max", "sum", "count", "total", "max-ndvi", "nadir", "latest")
LANGUAGES = ("en", "zh")
PICTURE_FORMATS = ("png", "jpeg", "webp")
FORMATS = ("geotiff", "cog", "netcdf", *PICTURE_FORMATS)

BEIJING = dt.timezone(dt.timedelta(hours=8))
_NAMED_ZONE = re.compile(r"\(?(?:(?P<beijing>北京时间?|BJT)|世界时|(?:UTC|GMT)(?! ?[+-]))\)?|Z$")
_DATE = re.compile(r"(\d{4})(?:(\d\d)(\d\d)|(?: ?[-/.年] ?)(\d\d?)(?: ?[-/.月] ?)(\d\d?)(?!\d)(?: ?[日号])?)")
_OFFSET = re.compile(r" ?(?:UTC|GMT)? ?([+-])(\d\d?)(?::?([0-5]\d))?$")
_CLOCKS = (
    re.compile(r"(\d\d)(?:(\d\d)(?:(\d\d)(?:[.,](\d+))?)?)?"),
    re.compile(r"(\d\d?)(?:[:时点](?:(\d\d?)(?:[:分](?:(\d\d?)(?:[.,](\d+))?秒?)?)?)?)?"),
)
_WESTERN_ZONE = re.compile(r"-(?:0\d|1[0-2]):00|-0[239]:30")
_LARGEST_OFFSET = dt.timedelta(hours=14)

_SECONDS = {
    **dict.fromkeys(("min", "mins", "minute", "minutes", "分钟"), 60),
    **dict.fromkeys(("h", "hr", "hour", "hours", "小时"), 3600),
    **dict.fromkeys(("d", "day", "days", "天"), 86400),
}

_METRES = {"m": 1, "米": 1, "km": 1000, "公里": 1000, "千米": 1000}
_DEGREES = ("°", "d", "deg", "degree", "degrees", "度")
_COARSEST_DEGREES = 90
_COARSE_DEGREES = 10
_FINEST_METRES = 1

_SMALLEST_SIDE, _LARGEST_SIDE = 300, 6000

_LARGEST_AREA_FILE = 4 * 2**20
_SHAPE_SUFFIXES = (".shp", ".shx", ".dbf", ".zip", ".geojson", ".json", ".gpkg")


def paths_of(files: Files) -> list[str]:
    try:
        return [os.fsdecode(file) for file in ([files] if isinstance(files, str | os.PathLike) else files)]
    except TypeError as error:
        raise FengYunError(f"Give a path, a pattern or a list of them, not {type(files).__name__}.") from error


def names_of(products: Products) -> tuple[str, ...]:
    each = products if isinstance(products, Iterable) and not isinstance(products, str) else [products]
    if not (names := tuple(dict.fromkeys(map(str, each)))):
        raise FengYunError("Give at least one product. `fy-satpy info` lists them.")
    return names


def one_of(value: str | None, choices: Sequence[str], flag: str) -> str | None:
    if value is not None and value not in choices:
        raise FengYunError(f"{flag} is one of {', '.join(choices)}, not '{value}'.")
    return value


def region_of(shape: File | None, where: Where, name_field: str | None = None) -> "Region | None":
    if shape is None:
        if where or name_field:
            raise FengYunError("--where and --name-field are about the features of --shape. Give that too.")
        return None
    from fy_satpy.vectors.regions import read_region

    return read_region(os.fspath(shape), where, name_field)


def numbers_of(values: Iterable[float] | None, flag: str, *meanings: str) -> Any:
    """Return as many numbers as there are meanings, or None."""
    try:
        return None if values is None else tuple(float(value) for value, _ in zip(values, meanings, strict=True))
    except (TypeError, ValueError) as error:
        raise FengYunError(f"{flag} takes {len(meanings)} numbers ({', '.join(meanings)}), not {values}.") from error


def parse_range(given: Iterable[float] | Literal["auto"] | None) -> tuple[float, float] | Literal["auto"] | None:
    if not isinstance(given, str):
        ends: tuple[float, float] | None = numbers_of(given, "--range", "low", "high")
        return ends
    if given.lower() != "auto":
        raise FengYunError(f"--range takes 2 numbers (low, high) or auto, not {given}.")
    return "auto"


def _plain(text: str) -> str:
    """Turn the full-width digits and signs of a Chinese keyboard into ASCII."""
    return " ".join(unicodedata.normalize("NFKC", text).replace("\u2212", "-").replace("。", ".").split())


def _split_offset(rest: str) -> tuple[str, dt.tzinfo | None]:
    """Take a zone such as +08:00 from what follows a date."""
    match = _OFFSET.search(rest)
    if not match:
        return rest, None
    if match.start() == 0 and rest.startswith("-"):  # the hyphen may also just part the date from a time
        if not _WESTERN_ZONE.fullmatch(rest):
            return rest, None
        LOG.warning("%s after a date is taken as a time zone. For a time of day, write T%s", rest, rest[1:])
    offset = dt.timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
    if offset > _LARGEST_OFFSET:
        raise ValueError("no such zone")
    return rest[: match.start()], dt.timezone(offset if match[1] == "+" else -offset)


def _read_time(text: str, default: dt.time) -> dt.datetime:
    text = _plain(text).upper()
    zone: dt.tzinfo | None = None
    if named := _NAMED_ZONE.search(text):
        zone = BEIJING if named["beijing"] else dt.UTC
        text = f"{text[: named.start()]} {text[named.end() :]}".strip()
    if week := re.match(r"\d{4}-?W\d\d-?\d", text):
        text = f"{dt.date.fromisoformat(week[0])}{text[week.end() :]}"
    date = _DATE.match(text)
    if not date:
        raise ValueError("no date")
    day = dt.date(*(int(part) for part in date.groups() if part))
    rest, offset = _split_offset(text[date.end() :])
    if zone and offset and zone != offset:
        raise ValueError("two zones")
    if not rest:
        return dt.datetime.combine(day, default, zone or offset)
    clock = next(filter(None, (form.fullmatch(re.sub(r"^,? ?[T_/:-]? ?", "", rest)) for form in _CLOCKS)), None)
    if not clock or (date[2] and rest.isdigit() and len(rest) % 2):  # a digit is lost, and nobody knows which
        raise ValueError("no time of day")
    hour, minute, second, micro = (int(part or 0) for part in (*clock.groups()[:3], (clock[4] or "").ljust(6, "0")[:6]))
    if (hour, minute, second, micro) == (24, 0, 0, 0):
        day, hour = day + dt.timedelta(days=1), 0
    return dt.datetime.combine(day, dt.time(hour, minute, second, micro), zone or offset)


def _parse_time(value: str | dt.date | None, default: dt.time, zone: dt.tzinfo | None) -> dt.datetime | None:
    if value is None:
        return None
    try:
        if isinstance(value, dt.date):
            time = value if isinstance(value, dt.datetime) else dt.datetime.combine(value, default)
        else:
            time = _read_time(str(value), default)
        return (time if time.tzinfo else time.replace(tzinfo=zone or dt.UTC)).astimezone(dt.UTC).replace(tzinfo=None)
    except (ValueError, OverflowError) as error:
        is_ambiguous = re.match(r"\d\d?[-/.]\d\d?[-/.]\d", _plain(str(value)))
        cause = "does not say which number is the day" if is_ambiguous else "is no time"
        raise FengYunError(
            f"'{value}' {cause}. Put the year first, and give a time such as 2023-03-06T10:25 (UTC), "
            "2023-03-06T18:25+08:00 or 2023-03-06."
        ) from error


def parse_start(value: str | dt.date | None, zone: dt.tzinfo | None = None) -> dt.datetime | None:
    """Return a time in UTC, without a zone. A date alone is the first moment of that day."""
    return _parse_time(value, dt.time.min, zone)


def parse_end(value: str | dt.date | None, zone: dt.tzinfo | None = None) -> dt.datetime | None:
    """Return a time in UTC, without a zone. A date alone is the last moment of that day."""
    return _parse_time(value, dt.time.max, zone)


def parse_last(value: str | dt.timedelta | None) -> dt.timedelta | None:
    """Return a length of time, such as 30min, 6h or 2d."""
    if value is None or (isinstance(value, dt.timedelta) and value > dt.timedelta(0)):
        return value
    match = re.fullmatch(r"(\d{1,6}(?:\.\d+)?) ?(\D+)", _plain(str(value)).lower())
    if not match or match[2] not in _SECONDS or not float(match[1]):
        raise FengYunError(f"--last {value} is no length of time. Give one such as 30min, 6h or 2d.")
    return dt.timedelta(seconds=float(match[1]) * _SECONDS[match[2]])


def _with_unit(metres: float) -> str:
    return f"{metres / 1000:g}km" if metres >= 1000 else f"{metres:g}m"


def parse_res(value: str | float | None, crs: object = None) -> float | None:
    """Return a cell size in the units of `crs`, by default degrees. It may have a unit: 1 km is 0.01 degrees."""
    if value is None:
        return None
    from fy_satpy.gridding import target
    from fy_satpy.navigation.latlon import METRES_PER_DEGREE

    units = {**_METRES, **dict.fromkeys(_DEGREES, METRES_PER_DEGREE)}
    text = _plain(str(value)).lower()
    unit = max((name for name in units if text.endswith(name)), key=len, default="")
    try:
        number = target.check_res(float(text.removesuffix(unit)))
    except ValueError as error:
        raise FengYunError(f"--res {value} is no cell size. Give one such as 0.02, 250m or 2km.") from error
    projection = target.parse_crs(crs)
    unit_metres = target.unit_metres(projection)
    size = float(f"{number * units[unit] / unit_metres:.15g}") if unit else number
    if projection.is_geographic and size > _COARSEST_DEGREES:
        advice = "Give a smaller one" if unit else f"If you mean metres, write --res {_with_unit(number)}"
        raise FengYunError(f"--res {value} would be cells of {size:g} degrees. {advice}.")
    if not unit and projection.is_geographic and size > _COARSE_DEGREES:
        LOG.warning("--res %g is in degrees. For a length, write %gkm or %gm", size, size, size)
    if not unit and not projection.is_geographic and size * unit_metres < _FINEST_METRES:
        raise FengYunError(
            f"--res {value} is in the units of --crs, and would be cells of {size * unit_metres:g} m. "
            f"If you mean degrees, write --res {_with_unit(number * METRES_PER_DEGREE)}."
        )
    return target.check_res(size)


def _areas_in(path: str, name: str) -> object:
    import yaml
    from pyresample.area_config import load_area, load_area_from_string

    with open(path, "rb") as stream:
        raw = stream.read(_LARGEST_AREA_FILE + 1)
    if len(raw) > _LARGEST_AREA_FILE:
        raise FengYunError(f"it is past the limit of {_LARGEST_AREA_FILE // 2**20} MB")
    text, names = "\n".join(decode(raw).splitlines()) + "\n", [name] if name else []
    if re.search(r"^\s*REGION:.*\{\s*$", text, re.MULTILINE):  # pyresample reads its old format only from a file
        with tempfile.TemporaryDirectory(prefix="fy-satpy-") as scratch:
            copy = Path(scratch, "areas.cfg")
            copy.write_text(text, errors="replace")  # in the system's encoding, as pyresample will open it
            return load_area(str(copy), *names)
    try:  # pyresample would take faulty YAML for its old format, and find no area in it
        content = yaml.safe_load(text)
    except yaml.MarkedYAMLError as error:
        where = f"line {error.problem_mark.line + 1}" if error.problem_mark else "it"
        raise FengYunError(f"{where} is not YAML: {error.problem}") from error
    if not isinstance(content, dict):
        raise FengYunError("it holds no area")
    return load_area_from_string(text, *names)


def parse_area(value: "str | os.PathLike[str] | AreaDefinition | None") -> "AreaDefinition | None":
    """Return the area that is given by its name in Satpy, as FILE or as FILE:NAME."""
    if value is None:
        return None
    from pyresample.geometry import AreaDefinition
    from satpy.area import get_area_def

    if isinstance(value, AreaDefinition):
        return value
    if not isinstance(value, str | os.PathLike):
        raise FengYunError(f"An area is a name, a file or an AreaDefinition, not a {type(value).__name__}.")
    text = os.fspath(value)
    path, _, name = (text, "", "") if os.path.isfile(text) else text.rpartition(":")
    is_shape = any(Path(given).suffix.lower() in _SHAPE_SUFFIXES for given in (text, path))
    try:
        area = _areas_in(path, name) if path and os.path.isfile(path) else get_area_def(text)
    except Exception as error:  # pyresample passes on whatever its parsers raise
        if is_shape:
            raise FengYunError(
                f"--area takes a grid, and {text} looks like a vector file. For its outline, give it to --shape."
            ) from error
        reason = " ".join(str(error).split())[:200]
        raise FengYunError(f"--area {text} is neither a known area nor a readable area file ({reason}).") from error
    if not isinstance(area, AreaDefinition):
        raise FengYunError(f"--area {text} must give one area with a fixed extent. Pick one as FILE:NAME.")
    return area


def parse_size(value: str | int | tuple[int, int]) -> tuple[int, int | None]:
    """Return a figure's width and, if it is given, its height."""
    text = "x".join(map(str, value)) if isinstance(value, tuple | list) else str(value)
    match = re.fullmatch(r"(\d{1,9})(?:[xX](\d{1,9}))?", text)
    if not match or not all(_SMALLEST_SIDE <= int(side) <= _LARGEST_SIDE for side in match.groups() if side):
        raise FengYunError(f"--size is in pixels from {_SMALLEST_SIDE} to {_LARGEST_SIDE}, such as 1600 or 1920x1080.")
    return int(match[1]), int(match[2]) if match[2] else None
