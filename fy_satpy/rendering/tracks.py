"""A storm's track: where it is at a time, the way it has come, and the box that follows it."""

import datetime as dt
import zlib
from dataclasses import dataclass

import numpy as np
from pyresample.geometry import AreaDefinition

from fy_satpy.core.arrays import Array, wrap
from fy_satpy.vectors import segments

Size = tuple[float, float]
"""Width and height, in degrees."""

USUAL_BOX = (20.0, 16.0)  # holds the cloud of a large typhoon


def minutes_of(time: dt.datetime) -> float:
    """Seconds do not count, since a frame begins a little after its nominal time."""
    return time.replace(tzinfo=dt.UTC).timestamp() // 60


@dataclass(frozen=True, eq=False)
class Track:
    name: str
    minutes: Array
    """Of each fix, rising."""
    places: Array
    """(fix, longitude or latitude). Longitudes run on across the date line."""

    def covers(self, time: dt.datetime) -> bool:
        return bool(self.minutes[0] <= minutes_of(time) <= self.minutes[-1])

    def place(self, time: dt.datetime) -> Array:
        """Linear between fixes. Before the first and after the last, it is that fix."""
        return np.array([np.interp(minutes_of(time), self.minutes, axis) for axis in self.places.T])

    def fixes_until(self, time: dt.datetime) -> Array:
        return np.asarray(self.places[self.minutes <= minutes_of(time)])

    def line_until(self, time: dt.datetime) -> Array:
        points = np.vstack([self.fixes_until(time), self.place(time)])
        return segments.divided(segments.joining(points, np.zeros(len(points))), segments.STEP_DEGREES)

    def stamp(self, time: dt.datetime) -> str:
        """Changes with all that figures up to this time show of the track."""
        shown = (self.minutes[self.minutes <= minutes_of(time)], self.fixes_until(time), self.place(time))
        return f"{zlib.crc32(b''.join(part.tobytes() for part in shown) + bytes([self.covers(time)])):08x}"

    def reach(self, box: Size) -> tuple[float, float, float, float]:
        """Return bounds that hold the box wherever it goes."""
        (west, south), (east, north) = self.places.min(axis=0), self.places.max(axis=0)
        width, left = min(east - west + box[0], 360), float(wrap(west - box[0] / 2))
        bottom, top = min(south - box[1] / 2, 90 - box[1]), max(north + box[1] / 2, box[1] - 90)
        return left, float(max(bottom, -90)), float(left + width), float(min(top, 90))

    def centred(self, grid: AreaDefinition, time: dt.datetime) -> AreaDefinition:
        """Move a lat/lon grid onto the storm, in whole cells so that the ground does not shimmer. A pole stops it."""
        (lon, lat), cell = self.place(time), grid.pixel_size_x
        width, height = grid.width * cell, grid.height * cell
        west = round(float(wrap(lon - width / 2)) / cell) * cell
        south = max(min(round((lat - height / 2) / cell) * cell, 90 - height), -90)
        return grid.copy(area_extent=(west, south, west + width, south + height))
