"""Checks of an FY-2 disk against its geometry and the sun."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from fy_satpy.core.arrays import Array, split
from fy_satpy.readers.finding import CONTRADICTION, NOTE, OK, Finding, compare, compare_times, mesh
from fy_satpy.readers.vissr.file import RESOLUTION, SIDE, SUBPOINT
from fy_satpy.readers.vissr.frame import Frame

_SHIFTS = (0, -1, 1, -2, 2)
_LIMB_PIXELS = 300  # of the 6,800 around the limb; a shift by one pixel moves over 2,100 of them
_ANGLE_TOLERANCE = 0.5  # degrees


def _on_earth(frame: Frame) -> Array:
    lines = np.arange(SIDE)
    return np.concatenate(
        [np.isfinite(frame.region.lonlat(lines[part], lines, (SIDE, SIDE))[0]) for part in split(SIDE, 64)]
    )


def _outline(frame: Frame) -> Finding:
    """Values in space show a misplaced disk. Gaps on the Earth do not: a scan may cover only the north."""
    bands = (frame.band(name, RESOLUTION, "counts") for name in reversed(frame.lead.bands))
    if (band := next(filter(None, bands), None)) is None:
        return Finding("outline", NOTE, "no channel at 5 km shows the disk's outline")
    has_value, on_earth = band.source.read(np.arange(SIDE), np.arange(SIDE)) != band.fill, _on_earth(frame)
    in_space = int((has_value & ~on_earth).sum())
    if in_space <= _LIMB_PIXELS:
        return Finding("outline", OK, f"{in_space} pixels with values lie outside the disk around pixel {SUBPOINT}")
    if has_value[~on_earth].mean() > 0.5:
        return Finding("outline", NOTE, "the file does not mark space, so the disk's outline cannot be tested")
    misses = {shift: (has_value & ~np.roll(on_earth, shift, (0, 1))).sum() for shift in product(_SHIFTS, repeat=2)}
    down, right = min(misses, key=misses.__getitem__)
    detail = f"{in_space} pixels with values lie outside the disk around line and pixel {SUBPOINT}"
    if misses[down, right] <= _LIMB_PIXELS:
        detail += f"; the file's disk lies around line {SUBPOINT + down} and pixel {SUBPOINT + right}"
    return Finding("outline", CONTRADICTION, detail)


def run(frame: Frame) -> Iterator[Finding]:
    yield _outline(frame)
    for file in frame.files:
        if file.line_times is not None:
            yield compare_times(file.file_type, file, file.line_times)
    rows, cols = mesh((SIDE, SIDE))
    for name, info in frame.lead.family_spec.fields.items():
        if stored := frame.stored_angle(info):
            apart = stored.source.read(rows, cols) - frame.computed_angle(info, RESOLUTION).source.read(rows, cols)
            yield compare("angles", f"the stored and the computed {name}", apart, _ANGLE_TOLERANCE, "degrees")
