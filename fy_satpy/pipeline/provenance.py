"""Each output records its request and its inputs, so that a rerun knows whether to keep it, remake it or refuse."""

import glob
import json
import logging
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from pyresample.geometry import AreaDefinition

from fy_satpy.catalog.identification import family_of
from fy_satpy.catalog.observations import Observation
from fy_satpy.errors import FengYunError
from fy_satpy.writers.existing import Existing, read_existing

LOG = logging.getLogger(__name__)

_VERSION = 1
_TIME_IN_NAME = re.compile(r"\d{8}_\d{6}")
_GRID_FLAGS = {"--bounds", "--res", "--crs", "--area"}
_SETTINGS = {"scales", "fixes"}  # no part of what was asked for: where one has changed, the output is remade
_TIME_FLAGS = {"--start", "--end", "--last"}


@dataclass(frozen=True)
class Record:
    request: Mapping[str, str]
    """By flag; one that was not given is absent."""
    inputs: Mapping[str, list[str]]
    """By satellite, start and kind of file, whatever its name or place: its end, and what changes with its content."""
    unused: frozenset[str] = frozenset()
    """The labels of passes that add nothing. An output of an earlier version may list them among its inputs."""
    without_font: str = ""
    """The characters that a figure shows as boxes."""

    @classmethod
    def of(cls, flags: Mapping[str, object], observations: Iterable[Observation], unused: frozenset[str]) -> "Record":
        inputs = {
            f"{item.label} {file.start_time:%Y-%m-%dT%H:%M:%S} {family_of(file).part(file)}{item.suffix}": [
                f"{file.end_time:%Y-%m-%dT%H:%M:%S}",
                file.hdf.location.stamp + (f" for {observation.hold:g} s" if observation.hold else ""),
            ]
            for observation in observations
            for item in observation.passes
            for file in item.files
        }
        return cls({flag: _text(value) for flag, value in flags.items() if _is_given(value)}, inputs, unused)

    def __str__(self) -> str:
        content = {"version": _VERSION, "request": self.request, "inputs": self.inputs}
        boxes = {"without_font": self.without_font} if self.without_font else {}
        return json.dumps({**content, **boxes}, separators=(",", ":"))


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
        return Record(dict(content["request"]), inputs, without_font=str(content.get("without_font", "")))
    except (ValueError, TypeError, KeyError, AttributeError):
        return None


def _refusal(path: Path, difference: str) -> FengYunError:
    return FengYunError(f"{path} exists, but {difference}. Choose another output, or replace it with --overwrite.")


def _without_record(path: Path, found: Existing, new: Record, grid: Callable[[], AreaDefinition | None]) -> str:
    if found.format not in (None, new.request.get("--format")):
        raise _refusal(path, f"its --format is {found.format}")
    if (wanted := grid()) is None:
        return "which has no record of how it was made"
    if not found.is_on(wanted):
        size = " x ".join(map(str, reversed(found.shape or ())))
        asked = f"--bounds, --res, --crs or --area now give ({wanted.width} x {wanted.height})"
        raise _refusal(path, f"its grid ({size} cells) is not the one that {asked}")
    return "which is on the same grid, but has no record of its input"


def reason_to_keep(path: Path, new: Record, grid: Callable[[], AreaDefinition | None]) -> str | None:
    """Say why an existing output stays, or None if it is to be remade. Raises if it answers another request.

    `grid` gives the requested grid, where the output is a map.
    """
    found = read_existing(path)
    old = _parse(found.record)
    if old is None:
        return _without_record(path, found, new, grid)
    old = replace(old, inputs={key: state for key, state in old.inputs.items() if key.split()[0] not in new.unused})
    differing = {flag for flag in {*old.request, *new.request} if old.request.get(flag) != new.request.get(flag)}
    is_outdated, differing = bool(differing & _SETTINGS), differing - _SETTINGS
    if old.inputs.keys() == new.inputs.keys():  # other times that pick the same data ask for the same output
        differing -= _TIME_FLAGS
    if differing and differing <= _GRID_FLAGS and found.crs and (wanted := grid()) and found.is_on(wanted):
        differing = set()
    if differing:
        changes = (
            f"{flag} was {old.request.get(flag, 'not given')} and is now {new.request.get(flag, 'not given')}"
            for flag in sorted(differing)
        )
        raise _refusal(path, f"for another request: {'; '.join(changes)}")
    lost = [key for key, (end, _) in old.inputs.items() if new.inputs.get(key, [""])[0] < end]
    added = [key for key, state in new.inputs.items() if old.inputs.get(key) != state and key not in lost]
    if added and "--last" in new.request:  # its times move on, and leave the oldest inputs behind
        first = min(key.split()[1] for key in new.inputs)
        lost = [key for key in lost if key.split()[1] >= first]
    if lost and added:
        raise _refusal(path, f"{added[0]} is new or changed, and remaking it would lose {lost[0]}, which is not given")
    if lost:
        return f"which was made from more data than are given now, such as {lost[0]}"
    if added or is_outdated:
        return None
    if old.without_font:
        from fy_satpy.rendering.fonts import without_font  # loads Matplotlib

        is_no_better = without_font(old.without_font) == old.without_font
        return f"which has boxes for {old.without_font[:20]} until a font is installed" if is_no_better else None
    return "which is up to date"


def warn_of_partial_outputs(path: Path, whole: Record) -> None:
    """Name the outputs that were made from a part of the same data, and so got another time in their names."""
    starts = {re.sub("[-:]", "", key.split()[1]).replace("T", "_") for key in whole.inputs}
    if len(starts) < 2 or not _TIME_IN_NAME.search(path.name):
        return
    for other in sorted(path.parent.glob(_TIME_IN_NAME.sub("????????_??????", glob.escape(path.name)))):
        if other != path and _TIME_IN_NAME.findall(other.name)[0] in starts:
            with suppress(FengYunError):
                old = _parse(read_existing(other).record)
                if old and old.request == whole.request and old.inputs.keys() < whole.inputs.keys():
                    LOG.warning("%s holds only a part of what %s does, and can be deleted", other, path.name)


def recorded_inputs(path: Path, grid: AreaDefinition) -> Mapping[str, list[str]]:
    """Return the inputs of an existing output, if it lies on this grid."""
    found = read_existing(path)
    return old.inputs if (old := _parse(found.record)) and found.is_on(grid) else {}
