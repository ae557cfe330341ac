"""The ground that each pixel stands for, in those parts of an image that some polygons may touch.

Footprints are quadrilaterals that share their corners, so together they cover the ground once.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from pyproj import Transformer
from pyresample.geometry import AreaDefinition, SwathDefinition

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, runs, split, wrap
from fy_satpy.extraction.picking import block
from fy_satpy.gridding.locators import view_of
from fy_satpy.gridding.outline import EARTH_RADIUS, longitude_reach, lonlat_of, outline_of, unit_vectors
from fy_satpy.gridding.target import Target
from fy_satpy.navigation import hammer
from fy_satpy.navigation.latlon import wgs84

_PATCH = 64  # pixels on a side
_WIDEST_PATCH_METRES = 1_000_000
_PATCH_MARGIN = 1.5  # a patch bulges past the circle through its corners
_WINDOW_ROWS, _WINDOW_COLS = 256, 2048
_HALVINGS = 30
_SLIT_PIXELS = 0.75  # scans that fail to meet by less than twice this are stretched until they do
_LONGEST_PIXELS, _LONGEST_METRES = 12, 20_000  # a longer step between neighbours is a gap in the swath


@dataclass(frozen=True)
class Footprints:
    """The corners of a window's pixels, shaped (corner, row, column), and NaN for a pixel without a place."""

    rows: slice
    cols: slice
    lon: Array
    lat: Array


def _quads(mesh: Array) -> Array:
    return np.stack([mesh[..., :-1, :-1], mesh[..., :-1, 1:], mesh[..., 1:, 1:], mesh[..., 1:, :-1]])


def _touched(tree: shapely.STRtree, lon: Array, lat: Array, radius: Array) -> Array:
    """Tell which circles on the globe may touch a polygon. All is in degrees."""
    _, south, _, north = shapely.total_bounds(tree.geometries)
    touched, near = np.zeros(lon.shape, bool), np.flatnonzero((lat + radius >= south) & (lat - radius <= north))
    lon, lat, radius = wrap(lon.ravel()[near]), lat.ravel()[near], radius.ravel()[near]
    reach = longitude_reach(lat, radius)
    for middle in (lon - 360, lon, lon + 360):
        some = np.flatnonzero(np.abs(middle) - reach < 180)
        boxes = shapely.box(*(edge[some] for edge in (middle - reach, lat - radius, middle + reach, lat + radius)))
        hits, owners = tree.query(boxes)
        touched.flat[near[some[hits[shapely.intersects(tree.geometries[owners], boxes[hits])]]]] = True
    return touched


def _windows(touched: Array, tops: Array, bottoms: Array, col_edges: Array) -> Iterator[tuple[slice, slice]]:
    """Join touched patches into windows that are worth one read."""
    at_once = max(_WINDOW_ROWS // int(bottoms[0] - tops[0]), 1)
    for band in split(len(touched), at_once):
        wanted = touched[band].any(axis=0)
        for run in runs(np.where(wanted, col_edges[:-1] // _WINDOW_COLS, -1)):
            if len(used := band.start + np.flatnonzero(touched[band, run].any(axis=1))):
                rows = slice(int(tops[used[0]]), int(bottoms[used[-1]]))
                yield rows, slice(int(col_edges[run.start]), int(col_edges[run.stop]))


class _Grid:
    def __init__(self, area: AreaDefinition) -> None:
        self.target, self._view, self._is_hammer = Target(area), view_of(area), hammer.is_hammer(area)
        self._transformer = Transformer.from_crs(area.crs, wgs84(), always_xy=True)

    def inverse(self, x: Array, y: Array) -> Array:
        if self._view:
            return np.array(self._view.lonlat(x / self._view.height, y / self._view.height))
        if self.target.is_lonlat:
            return np.array([x, np.clip(y, -90, 90)])
        places = np.array(self._transformer.transform(x, y))
        is_off = hammer.is_off_earth(x, y) if self._is_hammer else ~np.isfinite(places[0])
        return np.where(is_off, np.nan, places)

    def plane(self, rows: Array, cols: Array) -> tuple[Array, ...]:
        return np.meshgrid(self.target.left + cols * self.target.dx, self.target.top - rows * self.target.dy)

    def corners(self, rows: Array, cols: Array, needed: Array | np.bool = np.True_) -> Array:
        """Return the positions of cells' upper left corners. Those off the Earth are drawn in to its rim."""
        x, y = self.plane(rows, cols)
        places = self.inverse(x, y)
        if (off := np.isnan(places[0]) & needed).any():
            x, y, share = x[off], y[off], np.zeros(off.sum())
            for step in 0.5 ** np.arange(1, _HALVINGS):
                share += step * np.isfinite(self.inverse(x * (share + step), y * (share + step))[0])
            places[:, off] = self.inverse(x * share, y * share)
        return places


def _of_area(area: AreaDefinition, tree: shapely.STRtree) -> Iterator[Footprints]:
    grid = _Grid(area)
    side = int(np.clip(_WIDEST_PATCH_METRES / grid.target.metres, 1, _PATCH))
    row_edges, col_edges = (np.append(np.arange(0, length, side), length) for length in area.shape)
    touched = []
    for band in split(len(row_edges) - 1, _PATCH):
        corners = _quads(unit_vectors(*grid.corners(row_edges[band.start : band.stop + 1], col_edges)))
        centre = corners.mean(axis=0)
        radius = np.degrees(np.linalg.norm(corners - centre, axis=1).max(axis=0)) * _PATCH_MARGIN
        touched.append(_touched(tree, *lonlat_of(centre), radius))
    for rows, cols in _windows(np.concatenate(touched), row_edges[:-1], row_edges[1:], col_edges):
        down, across = np.arange(rows.start, rows.stop + 1), np.arange(cols.start, cols.stop + 1)
        has_place = np.isfinite(grid.inverse(*grid.plane(down[:-1] + 0.5, across[:-1] + 0.5))[0])
        lon, lat = map(_quads, grid.corners(down, across, _quads(np.pad(has_place, 1)).any(axis=0)))
        yield Footprints(rows, cols, np.where(has_place, lon, np.nan), lat)


def _between(centres: Array, axis: int, longest: float) -> tuple[Array, Array]:
    """Return each pixel's two edges: halfway to its neighbours or, without one, as far as on the other side."""
    steps = np.diff(centres, axis=axis, prepend=np.nan, append=np.nan)
    steps[:, np.linalg.norm(steps, axis=0) > longest] = np.nan
    before, after = np.delete(steps, -1, axis), np.delete(steps, 0, axis)
    before, after = np.where(np.isnan(before), after, before), np.where(np.isnan(after), before, after)
    return centres - before / 2, centres + after / 2


def _without_overlap(upper: Array, lower: Array) -> tuple[Array, Array]:
    """End each scan in the middle of its overlap with the next. Edges are shaped (xyz, scan, line, column)."""
    first, last = upper[:, :, :1], lower[:, :, -1:]
    along, seams = last - first, (last[:, :-1] + first[:, 1:]) / 2
    none, slit = np.full_like(first[:, :1], np.nan), _SLIT_PIXELS / upper.shape[2]

    def share(points: Array) -> Array:
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.asarray(((points - first) * along).sum(axis=0) / (along**2).sum(axis=0))

    start, end = share(np.concatenate([none, seams], axis=1)), share(np.concatenate([seams, none], axis=1))
    start, end = np.where((start > -slit) & (start < 0.5), start, 0), np.where((end > 0.5) & (end < 1 + slit), end, 1)
    tops, bottoms = share(upper), share(lower)
    new_tops, new_bottoms = np.clip(tops, start, end), np.clip(bottoms, start, end)
    new_tops[:, :1], new_bottoms[:, -1:] = start, end
    return upper + np.nan_to_num((new_tops - tops) * along), lower + np.nan_to_num((new_bottoms - bottoms) * along)


def _swath_corners(centres: Array, rows_per_scan: int | None, longest: float) -> Array:
    edges = []
    for side in _between(centres, 2, longest):
        if rows_per_scan:
            scans = side.reshape(3, -1, rows_per_scan, side.shape[-1])
            edges.append([edge.reshape(side.shape) for edge in _without_overlap(*_between(scans, 2, longest))])
        else:
            edges.append(list(_between(side, 1, longest)))
    (upper_left, lower_left), (upper_right, lower_right) = edges
    return np.stack([upper_left, upper_right, lower_right, lower_left], axis=1)


def _of_swath(swath: SwathDefinition, tree: shapely.STRtree) -> Iterator[Footprints]:
    outline, (height, width) = outline_of(swath), swath.shape
    touched = _touched(tree, outline.lon, outline.lat, outline.radius)
    bottoms, col_edges = np.append(outline.first_rows[1:], height), np.append(outline.col_edges[:-1], width)
    longest = max(_LONGEST_PIXELS * outline.resolution, _LONGEST_METRES) / EARTH_RADIUS
    margin = outline.rows_per_scan or 1
    for rows, cols in _windows(touched, outline.first_rows, bottoms, col_edges):
        down = np.arange(max(rows.start - margin, 0), min(rows.stop + margin, height))
        across = np.arange(max(cols.start - 1, 0), min(cols.stop + 1, width))
        centres = unit_vectors(*(block(lazy.as_dask(angle), down, across) for angle in (swath.lons, swath.lats)))
        corners = _swath_corners(centres, outline.rows_per_scan, longest)
        inner = [slice(a.start - b[0], a.stop - b[0]) for a, b in ((rows, down), (cols, across))]
        yield Footprints(rows, cols, *lonlat_of(corners[:, :, inner[0], inner[1]]))


def footprints_under(area: AreaDefinition | SwathDefinition, tree: shapely.STRtree) -> Iterator[Footprints]:
    """Yield windows that do not overlap, and hold every pixel that touches a polygon of the tree."""
    return _of_swath(area, tree) if isinstance(area, SwathDefinition) else _of_area(area, tree)
