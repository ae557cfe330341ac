"""What is drawn over a picture, and with which pens."""

import datetime as dt
import logging
import os
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from pyresample.geometry import AreaDefinition

from fy_satpy.core.arrays import Array
from fy_satpy.gridding.target import cell_metres
from fy_satpy.navigation.latlon import Extent
from fy_satpy.rendering import coastlines
from fy_satpy.rendering.tracks import Track
from fy_satpy.vectors import segments

if TYPE_CHECKING:
    from fy_satpy.vectors.regions import Region

LOG = logging.getLogger(__name__)

_COAST_COLOUR = "#ffe98a"
_FILE_COLOURS = ("#ff5ad2", "#3ce6ff", "#ff8a2a", "#8cff5a")
_COAST_WIDTH, _LINE_WIDTH, _DOT_WIDTH = 0.8, 1.5, 6.0
_OUTLINE_COLOUR, _TRACK_COLOUR = "#ffffff", "#ff3b30"
_TRACK_WIDTH, _RING_SHARE = 2.0, 0.015  # the ring's radius, of the longer side
_CASING_COLOUR, _CASING_WIDTH = "#00000099", 1.3
_DOT_CELLS = 1e-3  # a line of no length would get no round cap


@dataclass(frozen=True, eq=False)
class Stroke:
    """Segments in cells of a grid, with a colour and a width in pixels."""

    segments: Array
    colour: str
    width: float


def _cased(lines: Array, colour: str, width: float) -> Iterator[Stroke]:
    """A light line on a wider, dark one shows on both cloud and sea."""
    if len(lines):
        yield Stroke(lines, _CASING_COLOUR, width + _CASING_WIDTH)
        yield Stroke(lines, colour, width)


def track_strokes(track: Track, time: dt.datetime, area: AreaDefinition) -> list[Stroke]:
    """Return the way so far, a dot on each fix, and a ring round the storm, which leaves its eye in sight."""

    def cells(places: Array) -> Array:
        return segments.on_grid(np.stack([places, places], axis=1), area)

    strokes = list(_cased(segments.on_grid(track.line_until(time), area), _TRACK_COLOUR, _TRACK_WIDTH))
    strokes += _cased(cells(track.fixes_until(time)) + np.array([[0, 0], [_DOT_CELLS, 0]]), _TRACK_COLOUR, _DOT_WIDTH)
    angles = np.linspace(0, 2 * np.pi, 33)
    squeeze = np.cos(np.radians(area.area_extent[1] / 2 + area.area_extent[3] / 2)) if area.crs.is_geographic else 1
    ring = _RING_SHARE * max(area.shape) * np.stack([np.cos(angles), np.sin(angles) * max(squeeze, 0.2)], axis=1)
    for centre, _ in cells(track.place(time)[None]) if track.covers(time) else ():
        strokes += _cased(segments.joining(centre + ring, np.zeros(len(ring))), _TRACK_COLOUR, _TRACK_WIDTH)
    return strokes


@dataclass(frozen=True, eq=False)
class Overlays:
    """Coastlines or not, and the name, lines and points of each of the user's files. It pickles."""

    coastlines: bool = False
    files: tuple[tuple[str, Array, Array], ...] = ()
    outline: Array | None = None
    """Of the region that a figure shows."""

    @classmethod
    def read(cls, coastlines: bool, files: Iterable[str | os.PathLike[str]]) -> "Overlays":
        if not (paths := list(files)):
            return cls(coastlines)
        from fy_satpy.vectors.outlines import read_outlines  # loads a second GDAL

        return cls(coastlines, tuple((str(path), *read_outlines(path)) for path in paths))

    def with_outline(self, region: "Region | None") -> "Overlays":
        if region is None:
            return self
        from fy_satpy.vectors.outlines import outline_of

        return replace(self, outline=outline_of(region.shapes))

    def __bool__(self) -> bool:
        return self.coastlines or bool(self.files) or self.outline is not None

    @property
    def flags(self) -> dict[str, object]:
        """As an output records them: a file by its name and lines, wherever it lies."""
        files = (
            f"{os.path.basename(name)} ({zlib.crc32(lines.tobytes() + points.tobytes()):08x})"
            for name, lines, points in self.files
        )
        return {"--coastlines": self.coastlines, "--overlay": tuple(files)}

    def strokes(self, area: AreaDefinition, near: Extent | None = None) -> list[Stroke]:
        """Return what to draw on an area, from the bottom up. `near` is the box around one tile of a larger map."""
        strokes: list[Stroke] = []
        if self.coastlines:
            shores = segments.near(coastlines.shores(cell_metres(area)), near)
            strokes += _cased(segments.on_grid(shores, area), _COAST_COLOUR, _COAST_WIDTH)
        if self.outline is not None:
            strokes += _cased(segments.on_grid(self.outline, area), _OUTLINE_COLOUR, _LINE_WIDTH)
        for number, (name, *shapes) in enumerate(self.files):
            lines, points = (segments.on_grid(segments.near(shape, near), area) for shape in shapes)
            if not len(lines) + len(points) and not near:
                LOG.warning("No line or point of %s lies on the map", name)
            colour = _FILE_COLOURS[number % len(_FILE_COLOURS)]
            strokes += _cased(lines, colour, _LINE_WIDTH)
            strokes += _cased(points + np.array([[0, 0], [_DOT_CELLS, 0]]), colour, _DOT_WIDTH)
        return strokes
