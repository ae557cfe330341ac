"""Each output records its request and its inputs, so that a rerun knows whether to keep it, remake it or refuse."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path

from pyresample.geometry import AreaDefinition

from fy_satpy.catalog.identification import family_of
from fy_satpy.catalog.passes import Pass
from fy_satpy.errors import FengYunError
from fy_satpy.writers.existing import Existing, read_existing

_VERSION = 1
_GRID_FLAGS = {"--bounds", "--res", "--crs", "--area"}
_TIME_FLAGS = {"--start", "--end"}


@dataclass(frozen=True)
class Record:
    request: Mapping[str, str]
    """By flag; one that was not given is absent."""
    inputs: Mapping[str, list[str]]
    """By satellite, start and kind of file, whatever its name or place: its end, and what changes with its content."""

    @classmethod
    def of(cls, flags: Mapping[str, object], passes: Iterable[Pass]) -> "Record":
        inputs = {
            f"{item.label} {file.start_time:%Y-%m-%dT%H:%M:%S} {family_of(file).part(file)}": [
                f"{file.end_time:%Y-%m-%dT%H:%M:%S}",
                file.hdf.location.stamp,
            ]
            for item in passes
            for file in item.files
        }
        return cls({flag: _text(value) for flag, value in flags.items() if _is_given(value)}, inputs)

    def __str__(self) -> str:
        return json.dumps({"version": _VERSION, **asdict(self)}, separators=(",", ":"))


def _is_given(value: object) -> bool:
    return value is not None and value is not False and value != ()


def _text(value: object) -> str:
    if isinstance(value, tuple | list):
        return " ".join(map(_text, value))
    return "on" if value is True else f"{value:.10g}" if isinstance(value, float) else str(value)


def _parse(text: str) -> Record | None:
    try:
        content = json.loads(text)
        inputs = {key: [str(end), str(stamp)] for key, (end, stamp) in content["inputs"].items()}
        return Record(dict(content["request"]), inputs)
    except (ValueError, TypeError, KeyError, AttributeError):
        return None


def _refusal(path: Path, difference: str) -> FengYunError:
    return FengYunError(f"{path} exists, but {difference}. Choose another output, or replace it with --overwrite.")


def _without_record(path: Path, found: Existing, new: Record, grid: Callable[[], AreaDefinition] | None) -> str:
    if found.format not in (None, new.request.get("--format")):
        raise _refusal(path, f"its --format is {found.format}")
    if grid is None:
        return "which has no record of how it was made"
    if not found.is_on(wanted := grid()):
        size = " x ".join(map(str, reversed(found.shape or ())))
        asked = f"--bounds, --res, --crs or --area now give ({wanted.width} x {wanted.height})"
        raise _refusal(path, f"its grid ({size} cells) is not the one that {asked}")
    return "which is on the same grid, but has no record of its input"


def reason_to_keep(path: Path, new: Record, grid: Callable[[], AreaDefinition] | None = None) -> str | None:
    """Say why an existing output stays, or None if it is to be remade. Raises if it answers another request.

    `grid` gives the requested grid, where the output is a map.
    """
    found = read_existing(path)
    old = _parse(found.record)
    if old is None:
        return _without_record(path, found, new, grid)
    differing = {flag for flag in {*old.request, *new.request} if old.request.get(flag) != new.request.get(flag)}
    if old.inputs.keys() == new.inputs.keys():  # other times that pick the same data ask for the same output
        differing -= _TIME_FLAGS
    if differing and differing <= _GRID_FLAGS and grid and found.crs and found.is_on(grid()):
        differing = set()
    if differing:
        changes = (
            f"{flag} was {old.request.get(flag, 'not given')} and is now {new.request.get(flag, 'not given')}"
            for flag in sorted(differing)
        )
        raise _refusal(path, f"for another request: {'; '.join(changes)}")
    lost = [key for key, (end, _) in old.inputs.items() if new.inputs.get(key, [""])[0] < end]
    added = [key for key, state in new.inputs.items() if old.inputs.get(key) != state and key not in lost]
    if lost and added:
        raise _refusal(path, f"{added[0]} is new or changed, and remaking it would lose {lost[0]}, which is not given")
    if lost:
        return f"which was made from more data than are given now, such as {lost[0]}"
    return None if added else "which is up to date"
