"""Checks of a MERSI granule against itself and the sun."""

from collections.abc import Callable, Iterator

import numpy as np

from fy_satpy.core.arrays import Array, Index
from fy_satpy.readers.datasets import Dataset
from fy_satpy.readers.fields import Field
from fy_satpy.readers.finding import NOTE, Finding, compare, compare_sun, compare_times, mesh, separation
from fy_satpy.readers.mersi.geolocation import nodes_in, read_altitude, read_direction
from fy_satpy.readers.mersi.granule import Granule, stored_scan_times

_KM_PER_DEGREE = 111.2
_POSITION_TOLERANCE = 1.0  # km
_POSITIONS = ("Longitude", "Latitude")
_HIGHEST_GROUND = 8850  # m
_ZENITH_AT_NADIR, _ZENITH_AT_EDGE = 3, 70  # degrees; a line between them lies above every MERSI's view angles


def _parallax(granule: Granule, resolution: int, rows: Index, cols: Index) -> Array:
    """Return how many km terrain moves each pixel. Where its height or view angle is unknown, take the largest."""
    off_centre = np.abs(2 * cols / granule.shape(resolution)[1] - 1)
    steepest = np.interp(off_centre, [0, 1], [_ZENITH_AT_NADIR, _ZENITH_AT_EDGE])

    def read(name: str, reader: Callable[[Granule, Dataset], Field | None], largest: Array | float) -> Array:
        field = reader(granule, granule.describe(name, resolution))
        values = field.source.read(rows, cols) if field else np.nan
        return np.where(np.isnan(values), largest, values)

    height = read("altitude", read_altitude, _HIGHEST_GROUND)
    zenith = read("satellite_zenith_angle", read_direction, steepest)
    return np.asarray(np.abs(height) / 1000 * np.tan(np.radians(np.minimum(zenith, _ZENITH_AT_EDGE))))


def _positions(granule: Granule) -> Iterator[Finding]:
    """Compare each file's positions, at their own nodes, with those of the finest. Tie points ignore terrain."""
    found = filter(None, (nodes_in(file, _POSITIONS) for file in granule.files))
    sources = sorted(found, key=lambda nodes: nodes.step * nodes.file.resolution)
    if len(sources) < 2:
        yield Finding("positions", NOTE, "there are no two sources of positions to compare")
    for nodes in sources[1:]:
        resolution = nodes.file.resolution
        rows, cols = (index // nodes.step * nodes.step for index in mesh(nodes.file.shape))
        own, best = (
            [source.direction(angle.lower(), granule, resolution).source.read(rows, cols) for angle in _POSITIONS]
            for source in (nodes, sources[0])
        )
        distances = separation(own, best) * _KM_PER_DEGREE
        unexplained = np.maximum(distances - _parallax(granule, resolution, rows, cols), 0)
        subject = f"{nodes.description} and {sources[0].description}, terrain aside,"
        yield compare("positions", subject, unexplained, _POSITION_TOLERANCE, "km")


def _sun(granule: Granule) -> Iterator[Finding]:
    resolution = max(file.resolution for file in granule.files)
    names = ("longitude", "latitude", "solar_zenith_angle", "solar_azimuth_angle")
    fields = [read_direction(granule, granule.describe(name, resolution)) for name in names]
    rows, cols = mesh(granule.shape(resolution))
    values = [field.source.read(rows, cols) for field in fields if field]
    if len(values) == len(names):
        yield compare_sun(granule.line_times(resolution)[rows], *values)


def run(granule: Granule) -> Iterator[Finding]:
    yield from _positions(granule)
    yield from _sun(granule)
    for file in granule.files:
        for scan_times in stored_scan_times(file):
            yield compare_times(file.file_type, file, scan_times)
