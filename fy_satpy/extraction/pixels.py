"""Which pixel of a grid or a swath a point lies in."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from pyproj import Geod, Transformer
from pyresample.geometry import AreaDefinition, BaseDefinition, SwathDefinition

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, Index, runs
from fy_satpy.extraction.picking import block, pick
from fy_satpy.gridding.locators import locator_for, view_of
from fy_satpy.gridding.outline import Outline, outline_of
from fy_satpy.gridding.target import Target
from fy_satpy.navigation import hammer
from fy_satpy.navigation.geostationary import View
from fy_satpy.navigation.latlon import wgs84

_EARTH = Geod(ellps="WGS84")
_ROWS_AT_ONCE = 400
_POINTS_AT_ONCE = 512
_GAP_STEPS = 2.5  # a next line that is further ahead than this leaves ground unseen


@dataclass(frozen=True)
class Pixels:
    """The pixels of the points that an image covers."""

    points: Index
    rows: Index
    cols: Index
    lon: Array
    """Of the pixels' centres."""
    lat: Array
    distance_km: Array
    view_zenith: Array | None = None
    """Where the geometry tells it, as a geostationary one does."""
    goes_round: bool = False
    """Whether the first column follows the last."""


def _kilometres(lon: Array, lat: Array, other_lon: Array, other_lat: Array) -> Array:
    ends = [np.array(angle, np.float64) for angle in np.broadcast_arrays(lon, lat, other_lon, other_lat)]
    flat = [angle.ravel().tolist() for angle in ends]
    metres = _EARTH.inv(flat[0], flat[1], flat[2], flat[3])[2]
    return np.reshape(metres, ends[0].shape) / 1000


def _in_space(lon: Array, lat: Array, squash: float = 1 - _EARTH.es) -> Array:
    """Return Earth-centred coordinates along a last axis, in equatorial radii."""
    lon, lat = np.radians(lon, dtype=np.float64), np.radians(lat, dtype=np.float64)
    sine = np.sin(lat)
    normal = 1 / np.sqrt(1 - (1 - squash) * sine**2)
    ring = normal * np.cos(lat)
    return np.stack([ring * np.cos(lon), ring * np.sin(lon), normal * squash * sine], axis=-1)


def _cells(area: AreaDefinition, view: View | None, lon: Array, lat: Array) -> tuple[Array, Array]:
    """Return the whole rows and columns that hold places, which may be outside the grid, or NaN."""
    grid = Target(area)
    if view is None:
        rows, cols = locator_for(area).locate(lon, np.maximum(lat, -90 + 1e-4))  # the pole is in the last row
        return np.rint(rows), np.rint(cols)
    east, north, clearance = view.scan_angles(lon, lat)
    rows = np.floor((grid.top - north * view.height) / grid.dy)
    return np.where(clearance > 0, rows, np.nan), np.floor((east * view.height - grid.left) / grid.dx)


def _centres(area: AreaDefinition, view: View | None, rows: Array, cols: Array) -> tuple[Array, Array]:
    """Return the positions of cells, or NaN where they are off the Earth or the grid."""
    grid = Target(area)
    inside = (rows >= 0) & (rows < grid.shape[0]) & (cols >= 0) & (cols < grid.shape[1])
    x, y = grid.left + (cols + 0.5) * grid.dx, grid.top - (rows + 0.5) * grid.dy
    if view:
        x, y = view.lonlat(x / view.height, y / view.height)
    elif not grid.is_lonlat:
        inside &= ~(hammer.is_hammer(area) & hammer.is_off_earth(x, y))
        transformer = Transformer.from_crs(area.crs, wgs84(), always_xy=True)
        x, y = np.reshape(transformer.transform(x.ravel().tolist(), y.ravel().tolist()), (2, *inside.shape))
    inside &= np.isfinite(x + y)
    return np.where(inside, x, np.nan), np.where(inside, y, np.nan)


@lru_cache(maxsize=8)
def _on_grid(wkt: str, shape: tuple[int, int], extent: tuple[float, ...], places: bytes) -> Pixels:
    """Take plain values, so that frames of one geometry share the result."""
    area = AreaDefinition("grid", "grid", "grid", wkt, shape[1], shape[0], extent)
    view, grid = view_of(area), Target(area)
    lon, lat = np.frombuffer(places).reshape(2, -1)
    rows, cols = _cells(area, view, lon, lat)
    points = np.flatnonzero((rows >= 0) & (rows < shape[0]) & (cols >= 0) & (cols < shape[1]))
    rows, cols, lon, lat = rows[points].astype(np.intp), cols[points].astype(np.intp), lon[points], lat[points]
    off = np.flatnonzero(np.isnan(_centres(area, view, rows, cols)[0]))
    if off.size:  # at the limb, a cell's centre may be in space
        down, across = np.mgrid[-1:2, -1:2].reshape(2, -1)
        around = _centres(area, view, rows[off, None] + down, cols[off, None] + across)
        nearest = np.nan_to_num(_kilometres(lon[off, None], lat[off, None], *around), nan=np.inf)
        step = np.where(np.isfinite(nearest.min(axis=1)), nearest.argmin(axis=1), len(down) // 2)
        rows[off] += down[step]
        cols[off] += across[step]
    centre_lon, centre_lat = _centres(area, view, rows, cols)
    distance = _kilometres(lon, lat, centre_lon, centre_lat)
    kept = np.isfinite(distance)
    lon, lat = centre_lon[kept], centre_lat[kept]
    zenith = view.look_angles(lon, lat)[0] if view else None
    goes_round = grid.is_lonlat and abs(shape[1] * grid.dx - 360) < grid.dx / 2
    return Pixels(points[kept], rows[kept], cols[kept], lon, lat, distance[kept], zenith, goes_round)


def _touched(outline: Outline, lon: Array, lat: Array) -> Iterator[tuple[Index, Index, list[Index]]]:
    """Yield, some scans at a time, the scan and the number of each patch that has points near it, and those points."""
    directions, middles = _in_space(lon, lat, squash=1), _in_space(outline.lon, outline.lat, squash=1)
    least_cosines = np.cos(np.radians(np.minimum(outline.radius, 180)))
    for group in runs(outline.first_rows // _ROWS_AT_ONCE):
        found = []
        for scan in range(group.start, group.stop):
            is_near = middles[scan] @ directions.T >= least_cosines[scan, :, None]
            found += [(scan, patch, np.flatnonzero(is_near[patch])) for patch in np.flatnonzero(is_near.any(axis=1))]
        if found:
            scans, patches, nearby = zip(*found, strict=True)
            yield np.array(scans), np.array(patches), list(nearby)


def _nearest(swath: SwathDefinition, outline: Outline, lon: Array, lat: Array) -> tuple[Index, Index]:
    """Compare each point with every pixel of the patches near it. The row is -1 where there is none."""
    places = _in_space(lon, lat)
    least, (rows, cols) = np.full(len(lon), np.inf), np.full((2, len(lon)), -1)
    for scans, patches, nearby in _touched(outline, lon, lat):
        lines = [np.arange(outline.first_rows[scan], outline.last_rows[scan] + 1) for scan in scans]
        columns = [np.arange(outline.col_edges[patch], outline.col_edges[patch + 1] + 1) for patch in patches]
        down, across = np.unique(np.concatenate(lines)), np.unique(np.concatenate(columns))
        positions = [block(lazy.as_dask(array), down, across) for array in (swath.lons, swath.lats)]
        for own_rows, own_cols, near in zip(lines, columns, nearby, strict=True):
            top, left = np.searchsorted(down, own_rows[0]), np.searchsorted(across, own_cols[0])
            window = slice(top, top + len(own_rows)), slice(left, left + len(own_cols))
            centres = _in_space(positions[0][window].ravel(), positions[1][window].ravel())
            lengths = np.einsum("ij,ij->i", centres, centres)
            for start in range(0, len(near), _POINTS_AT_ONCE):
                some = near[start : start + _POINTS_AT_ONCE]
                # The squared distance, less the point's own squared length.
                scores = np.fmin(lengths - 2 * places[some] @ centres.T, np.inf)
                best, score = scores.argmin(axis=1), scores.min(axis=1)
                wins = score < least[some]
                row, col = np.divmod(best[wins], len(own_cols))
                least[some[wins]], rows[some[wins]], cols[some[wins]] = score[wins], own_rows[row], own_cols[col]
    return rows, cols


def _is_covered(offset: Array, steps: Array, size: float) -> Array:
    """Tell points that lie at most half a pixel past the edge of the data, or of a hole in them.

    `offset` leads from the nearest centre to the point, and `steps` to the centres above, below, left and right.
    """
    lengths = np.linalg.norm(steps, axis=-1)
    reach = np.nan_to_num(np.fmax(lengths[:, 0::2], lengths[:, 1::2]), nan=size / 2)
    covered: Array = np.linalg.norm(offset, axis=-1) <= np.hypot(*reach.T)
    for side in range(4):
        outward, squared = -steps[:, side ^ 1], lengths[:, side ^ 1] ** 2
        is_edge = np.isnan(lengths[:, side])
        if side < 2:
            usual = np.maximum(lengths[:, side ^ 1], size)  # the step to a scan that overlaps may be very short
            is_edge |= (steps[:, side] * outward).sum(axis=-1) > _GAP_STEPS * usual * lengths[:, side ^ 1]
        covered &= ~(is_edge & ((offset * outward).sum(axis=-1) > squared / 2))
    return covered


def _on_swath(swath: SwathDefinition, lon: Array, lat: Array) -> Pixels:
    outline = outline_of(swath)
    rows, cols = _nearest(swath, outline, lon, lat)
    points = np.flatnonzero(rows >= 0)
    down, across = rows[points, None] + [0, -1, 1, 0, 0], cols[points, None] + [0, 0, 0, -1, 1]
    inside = down.clip(0, swath.shape[0] - 1), across.clip(0, swath.shape[1] - 1)
    lons, lats = (pick(lazy.as_dask(array), *inside) for array in (swath.lons, swath.lats))
    centres = _in_space(np.where((inside[0] == down) & (inside[1] == across), lons, np.nan), lats)
    offset = _in_space(lon[points], lat[points]) - centres[:, 0]
    covered = _is_covered(offset, centres[:, 1:] - centres[:, :1], outline.resolution / _EARTH.a)
    points, lons, lats = points[covered], lons[covered, 0], lats[covered, 0]
    return Pixels(points, rows[points], cols[points], lons, lats, _kilometres(lon[points], lat[points], lons, lats))


def locate(area: BaseDefinition, lon: Array, lat: Array) -> Pixels:
    """Return the cell of a grid that holds each point, or the pixel of a swath whose centre is nearest."""
    if isinstance(area, SwathDefinition):
        return _on_swath(area, lon, lat)
    places = np.array([lon, lat], np.float64).tobytes()
    return _on_grid(area.crs_wkt, area.shape, tuple(map(float, area.area_extent)), places)
