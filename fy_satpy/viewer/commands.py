"""The `quicklook` and `grid` commands for what is on screen."""

import datetime as dt
import shlex
import subprocess
from collections.abc import Mapping, Sequence

from fy_satpy.pipeline.request import Request
from fy_satpy.system import paths
from fy_satpy.viewer.folder import Frame

Flags = Mapping[str, Sequence[str]]
"""By flag, the words that give it."""


def _stamp(time: dt.datetime) -> str:
    return f"{time:%Y-%m-%dT%H:%M:%S}Z"


def times_of(frame: Frame) -> tuple[dt.datetime, dt.datetime]:
    """Return the `--start` and `--end` that pick a frame."""
    starts = (item.granules[-1][0].start_time for one in frame.observations for item in one.passes)
    return frame.time, max(starts) + dt.timedelta(seconds=1)


def for_screen(
    files: Sequence[str], request: Request, frame: Frame, bounds: Sequence[float], look: Flags
) -> dict[str, str]:
    """`look` has the flags that only a figure takes."""
    derivation, (first, last) = request.derivation, times_of(frame)
    used = derivation.flags([frame.product])["expressions"]
    assert isinstance(used, tuple)
    asked = [*used, *(() if frame.product in derivation.expressions else [frame.product])]
    words = [*files, *(word for product in asked for word in ("-p", product))]
    words += [word for condition in derivation.keep for word in ("--keep", condition.text)]
    words += [flag for flag, is_set in (("--clear", derivation.clear), ("--celsius", derivation.celsius)) if is_set]
    words += ["--start", _stamp(first), "--end", _stamp(last), "--bounds", *(f"{edge:g}" for edge in bounds)]
    drawn = [word for given in look.values() for word in given]
    join = subprocess.list2cmdline if paths.IS_WINDOWS else shlex.join
    return {"quicklook": join(["fy-satpy", "quicklook", *words, *drawn]), "grid": join(["fy-satpy", "grid", *words])}
