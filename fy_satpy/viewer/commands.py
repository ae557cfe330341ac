"""The `quicklook` and `grid` commands for what is on screen."""

import datetime as dt
import shlex
import subprocess
from collections.abc import Sequence

from fy_satpy.pipeline.request import Request
from fy_satpy.system import paths
from fy_satpy.viewer.folder import Frame

Flags = Sequence[str]


def _stamp(time: dt.datetime) -> str:
    return f"{time:%Y-%m-%dT%H:%M:%S}Z"


def for_screen(
    files: Sequence[str], request: Request, frame: Frame, bounds: Sequence[float], look: Flags
) -> dict[str, str]:
    """`look` has the flags that only a figure takes."""
    derivation, passes = request.derivation, [item for one in frame.observations for item in one.passes]
    used = derivation.flags([frame.product])["expressions"]
    assert isinstance(used, tuple)
    asked = [*used, *(() if frame.product in derivation.expressions else [frame.product])]
    last = max(item.granules[-1][0].start_time for item in passes) + dt.timedelta(seconds=1)
    words = [*files, *(word for product in asked for word in ("-p", product))]
    words += [word for condition in derivation.keep for word in ("--keep", condition.text)]
    words += [flag for flag, is_set in (("--clear", derivation.clear), ("--celsius", derivation.celsius)) if is_set]
    words += ["--start", _stamp(frame.time), "--end", _stamp(last), "--bounds", *(f"{edge:g}" for edge in bounds)]
    join = subprocess.list2cmdline if paths.IS_WINDOWS else shlex.join
    return {"quicklook": join(["fy-satpy", "quicklook", *words, *look]), "grid": join(["fy-satpy", "grid", *words])}
