"""Where a swath lies, from a coarse mesh of its positions.

The swath is cut into patches, one scan high and some tens of kilometres wide. Each is enclosed by a
circle on the globe, which knows no date line or pole.
"""

import weakref

import dask
import dask.threaded
import numpy as np
from pyresample.geometry import SwathDefinition

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, Index, lengths, split, wrap
from fy_satpy.gridding.target import Target

EARTH_RADIUS = 6_371_000

_PATCH_METRES = 32_000
_TERRAIN_METRES = 20_000  # how far a mountain at the swath's edge can shift a pixel out of its patch
_SCANLESS_PATCH = 8  # pixels on a side
_SCANS_AT_ONCE = 10
_CHUNKS_AT_ONCE = 4


def unit_vectors(lon: Array, lat: Array) -> Array:
    lon, lat = np.radians(lon, dtype=np.float64), np.radians(lat, dtype=np.float64)
    with np.errstate(invalid="ignore"):
        return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def lonlat_of(vectors: Array) -> tuple[Array, Array]:
    x, y, z = vectors
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def longitude_reach(lat: Array, radius: Array) -> Array:
    """Return how far circles on the globe reach to the east and west. All is in degrees."""
    with np.errstate(invalid="ignore", divide="ignore"):
        reach = np.degrees(np.arcsin(np.sin(np.radians(radius)) / np.cos(np.radians(lat))))
    return np.where(np.abs(lat) + radius < 90, reach, 360)


def _edges(length: int, step: int) -> Index:
    return np.append(np.arange(0, max(length - 1, 1), step), length - 1)


def _sample(swath: SwathDefinition, rows: Index, cols: Index) -> list[Array]:
    arrays = [lazy.as_dask(array) for array in (swath.lons, swath.lats)]
    sources = [source for array in arrays if (source := lazy.source_of(array))]
    if len(sources) == 2 and len(rows) <= 2 * _SCANS_AT_ONCE * _CHUNKS_AT_ONCE:
        return [source.read(rows, cols) for source in sources]
    heights = lengths(split(len(rows), 2 * _SCANS_AT_ONCE * _CHUNKS_AT_ONCE))
    # Threads of this process, so that this also works inside a task of a dask cluster.
    options = {"scheduler": dask.threaded.get} if len(sources) == 2 else {}
    return list(dask.compute(*(lazy.take(array, rows, cols, heights) for array in arrays), **options))


class Outline:
    def __init__(self, swath: SwathDefinition, rows_per_scan: int | None) -> None:
        height, width = swath.shape
        has_scans = rows_per_scan and rows_per_scan > 1 and height % rows_per_scan == 0
        self.rows_per_scan = rows_per_scan if has_scans else None
        self.resolution: float = getattr(swath.lons, "attrs", {}).get("resolution") or self._measure(swath)
        if self.rows_per_scan:
            self.first_rows = np.arange(0, height, self.rows_per_scan)
            self.last_rows = self.first_rows + self.rows_per_scan - 1
        else:
            edges = _edges(height, max(_SCANLESS_PATCH, int(_PATCH_METRES / self.resolution)))
            self.first_rows, self.last_rows = edges[:-1], edges[1:]
        self.col_edges = _edges(width, max(_SCANLESS_PATCH, int(_PATCH_METRES / self.resolution)))
        lon, lat = _sample(swath, np.column_stack([self.first_rows, self.last_rows]).ravel(), self.col_edges)
        self._corners = [(lon.ravel(), lat.ravel())]
        mesh = unit_vectors(lon, lat)
        corners = np.stack([mesh[:, row::2, cols] for row in (0, 1) for cols in (slice(-1), slice(1, None))])
        centre = corners.mean(axis=0)
        radius = np.linalg.norm(corners - centre, axis=1).max(axis=0)
        incomplete = np.flatnonzero(np.isnan(radius).any(axis=1))
        for part in split(len(incomplete), _SCANS_AT_ONCE):
            self._enclose_valid_pixels(swath, incomplete[part], centre, radius)
        self.lon, self.lat = lonlat_of(centre)
        margin = max(_TERRAIN_METRES, 1.5 * self.resolution) / EARTH_RADIUS
        self.radius = np.degrees(np.pi / 2 * np.where(radius > 0.1, radius, radius * 2 / np.pi) + margin)

    @staticmethod
    def _measure(swath: SwathDefinition) -> float:
        """Return the distance between neighbours in the middle of the swath."""
        height, width = swath.shape
        middle = np.clip([width // 2 - 1, width // 2], 0, None)
        mesh = unit_vectors(*_sample(swath, _edges(height, height // 50 + 1), middle))
        distances = np.linalg.norm(mesh[..., 1] - mesh[..., 0], axis=0) * EARTH_RADIUS
        return float(f"{np.median(distances[distances > 0]):.2g}") if (distances > 0).any() else 1000.0

    def _enclose_valid_pixels(self, swath: SwathDefinition, scans: Index, centre: Array, radius: Array) -> None:
        """Read whole scans, where a missing corner leaves a patch unknown."""
        lines = [np.arange(self.first_rows[scan], self.last_rows[scan] + 1) for scan in scans]
        lons, lats = _sample(swath, np.concatenate(lines), np.arange(swath.shape[1]))
        cuts = np.cumsum([len(rows) for rows in lines])[:-1]
        for scan, lon, lat in zip(scans, np.split(lons, cuts), np.split(lats, cuts), strict=True):
            for patch in np.flatnonzero(np.isnan(radius[scan])):
                cols = slice(self.col_edges[patch], self.col_edges[patch + 1] + 1)
                valid = np.isfinite(lon[:, cols] + lat[:, cols])
                if valid.any():
                    places = lon[:, cols][valid], lat[:, cols][valid]
                    points = unit_vectors(*places)
                    centre[:, scan, patch] = points.mean(axis=1)
                    radius[scan, patch] = np.linalg.norm(points - points.mean(axis=1, keepdims=True), axis=0).max()
                    extremes = [pick(angle) for angle in places for pick in (np.argmin, np.argmax)]
                    self._corners.append((places[0][extremes], places[1][extremes]))

    def points(self) -> tuple[Array, Array]:
        """Return positions that span the swath, with a pole if it is covered."""
        lon, lat = (np.concatenate(angles).astype(np.float64) for angles in zip(*self._corners, strict=True))
        poles = [pole for pole in (-90, 90) if (np.abs(self.lat - pole) < self.radius).any()]
        valid = np.isfinite(lon + lat)
        return np.append(lon[valid], [0] * len(poles)), np.append(lat[valid], poles)

    def boxes(self, target: Target) -> tuple[Array, Array, Array, Array]:
        """Return, for each patch, the middle and half-size of a box around it in rows, then in columns."""
        with np.errstate(invalid="ignore", divide="ignore"):
            if target.is_lonlat:
                row, col = (target.top - self.lat) / target.dy - 0.5, (self.lon - target.left) / target.dx - 0.5
                return row, self.radius / target.dy, col, longitude_reach(self.lat, self.radius) / target.dx
            turns = np.linspace(0, 2 * np.pi, 8, endpoint=False)[:, None, None]
            lat, radius = np.radians(self.lat), np.radians(self.radius) / np.cos(np.pi / 8)
            sine = np.sin(lat) * np.cos(radius) + np.cos(lat) * np.sin(radius) * np.cos(turns)
            east = np.arctan2(np.sin(turns) * np.sin(radius) * np.cos(lat), np.cos(radius) - np.sin(lat) * sine)
            cols, rows = target.cells(wrap(self.lon + np.degrees(east)), np.degrees(np.arcsin(sine)))
        (top, bottom), (left, right) = ((np.fmin.reduce(a), np.fmax.reduce(a)) for a in (rows, cols))
        return (top + bottom) / 2, (bottom - top) / 2, (left + right) / 2, (right - left) / 2


_OUTLINES: weakref.WeakKeyDictionary[SwathDefinition, Outline] = weakref.WeakKeyDictionary()


def outline_of(swath: SwathDefinition) -> Outline:
    """Return a swath's outline, which is kept for as long as the swath is."""
    if (outline := _OUTLINES.get(swath)) is None:
        outline = _OUTLINES[swath] = Outline(swath, getattr(swath.lons, "attrs", {}).get("rows_per_scan"))
    return outline
