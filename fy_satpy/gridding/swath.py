"""Gridding a swath: each tile is painted by the parts of the scans that touch it."""

from collections.abc import Sequence
from dataclasses import dataclass

import dask.array as da
import numpy as np
from dask.task_spec import Task
from pyresample.geometry import SwathDefinition

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, Number, lengths, runs, split
from fy_satpy.core.lazy import DaskArray
from fy_satpy.gridding.outline import outline_of
from fy_satpy.gridding.target import Target
from fy_satpy.gridding.tiling import AVERAGING_RATIO, Place, Plan, Sampling, as_planes, cut, references
from fy_satpy.kernels.machine_code import loop
from fy_satpy.kernels.signatures import Placement

_LARGEST_TILE = 2048
_TILE_PIXELS = 2560  # on a side: what one tile of a coarse grid may read
_CHUNK_ROWS = 400
_SCANS_PER_CHUNK = 10
_SCAN_REACH = 0.75  # past the half pixel of its footprint, to close the slit between scans that just fail to meet
_LONGEST_QUAD_PIXELS = 12  # a pixel at the swath's edge is 6 times as long as at nadir
_LONGEST_QUAD_METRES = 20_000  # a cliff stretches it further
_STRETCH, _CYLINDER_STRETCH = 4, 12  # Mercator's is 11.6 at its top
_PIXELS_TO_AVERAGE = 3
_LISTED = 3088  # cells at a time, which stay in the processor's cache; at a power of two, its rows would collide


@dataclass
class _Painter:
    """Makes one tile from chunks that begin at the rows `starts`."""

    shape: tuple[int, int]
    place: Placement
    spans: Array
    starts: list[int]
    has_scans: bool
    averages: bool
    nearest: bool
    fill: Number

    def _pieces(self, *chunks: Sequence[Array]) -> list[tuple[Array, list[Array]]]:
        """Return spans together with the arrays that they index."""
        if self.has_scans:
            owners = np.searchsorted(self.starts, self.spans[:, 0], side="right") - 1
            return [
                (self.spans[owners == n] - [start, start, 0, 0], [arrays[n] for arrays in chunks])
                for n, start in enumerate(self.starts)
            ]
        pieces = []
        for top, bottom, left, right in self.spans.tolist():
            used = [n for n, start in enumerate(self.starts) if start < bottom and start + chunks[0][n].shape[-2] > top]
            window = [self.starts[n] for n in used], slice(top, bottom), slice(left, right)
            whole = np.array([[0, bottom - top, 0, right - left]])
            pieces.append((whole, [cut([arrays[n] for n in used], *window) for arrays in chunks]))
        return pieces

    def _room(self) -> list[Array]:
        """Return the arrays that painting works in: for a span's mesh with its rim, its quads' boxes, and cells."""
        height, width = (int((self.spans[:, end] - self.spans[:, end - 1]).max()) for end in (1, 3))
        listed = max(_LISTED, self.shape[1])
        shapes = ((2, height + 2, width + 2), (4, width + 1), (5, listed), (4, listed))
        return list(map(np.empty, shapes, (np.float32, np.int32, np.uint32, np.float32)))

    def __call__(self, all_xs: Sequence[Array], all_ys: Sequence[Array], images: Sequence[Array]) -> Array:
        shape = (len(as_planes(images[0][..., :1, :1], self.fill)), *self.shape)
        tile, ranks = np.full(shape, np.nan, np.float32), np.zeros(shape, np.uint8)
        sums, counts = np.zeros(shape if self.averages else 0), np.zeros(shape if self.averages else 0, np.int32)
        reach, room = _SCAN_REACH if self.has_scans else 0.5, self._room()
        for spans, (xs, ys, image) in self._pieces(all_xs, all_ys, images):
            xs, ys = np.ascontiguousarray(xs, np.float32), np.ascontiguousarray(ys, np.float32)
            inputs = xs, ys, as_planes(image, self.fill), np.ascontiguousarray(spans, np.int64)
            loop("painting.paint")(*inputs, reach, self.place, self.nearest, tile, ranks, *room)
            if self.averages:
                loop("painting.accumulate")(*inputs, self.place, sums, counts)
        if self.averages:
            averaged = (counts >= _PIXELS_TO_AVERAGE) | ((counts > 0) & (ranks == 0))
            tile[averaged] = sums[averaged] / counts[averaged]
        return tile


class SwathPlan(Plan[Array]):
    def __init__(self, swath: SwathDefinition, target: Target) -> None:
        self._positions = [lazy.as_dask(array) for array in (swath.lons, swath.lats)]
        super().__init__(target, [array.name for array in self._positions])
        self.outline = outline_of(swath)
        self._ratio = target.metres / self.outline.resolution
        self.tile_rows, self.tile_cols = target.tiles(int(np.clip(_TILE_PIXELS / self._ratio, 32, _LARGEST_TILE)))
        self.needs = self._find_spans()
        if self.needs:
            spans = np.concatenate(list(self.needs.values()))
            self.rows = slice(int(spans[:, 0].min()), int(spans[:, 1].max()))
            self.cols = slice(int(spans[:, 2].min()), int(spans[:, 3].max()))

    def _find_spans(self) -> dict[Place, Array]:
        outline, target = self.outline, self.target
        row, half_height, col, half_width = outline.boxes(target)
        needs = {}
        for tile_row, rows in enumerate(self.tile_rows):
            distance = row - (rows.start + rows.stop - 1) / 2
            scans, patches = np.nonzero(np.abs(distance) <= half_height + (rows.stop - rows.start) / 2)
            middles, reaches = col[scans, patches], half_width[scans, patches]
            for tile_col, cols in enumerate(self.tile_cols):
                distance = middles - (cols.start + cols.stop - 1) / 2
                if target.is_lonlat:
                    distance -= np.rint(distance * target.dx / 360) * 360 / target.dx
                touching = np.abs(distance) <= reaches + (cols.stop - cols.start) / 2
                if touching.any():
                    needs[tile_row, tile_col] = self._spans(scans[touching], patches[touching])
        return needs

    def _spans(self, scans: Array, patches: Array) -> Array:
        """Return the rows and columns to paint: of each scan or, without scans, of each unbroken stretch."""
        outline = self.outline
        stretches = scans if outline.rows_per_scan else np.cumsum(np.diff(scans, prepend=scans[0]) > 1)
        firsts = np.flatnonzero(np.diff(stretches, prepend=-1))
        tops, bottoms = outline.first_rows[scans[firsts]], outline.last_rows[np.maximum.reduceat(scans, firsts)] + 1
        lefts = outline.col_edges[np.minimum.reduceat(patches, firsts)]
        rights = outline.col_edges[np.maximum.reduceat(patches, firsts) + 1] + 1
        return np.column_stack([tops, bottoms, lefts, rights])

    def _heights(self) -> list[int]:
        """Follow the positions' own chunks where they hold whole scans."""
        scan, stops = self.outline.rows_per_scan or 1, np.cumsum(self._positions[0].chunks[0])
        rows = np.arange(self.rows.start, self.rows.stop)
        if (stops % scan).any():
            parts = split(len(rows), scan * _SCANS_PER_CHUNK if scan > 1 else _CHUNK_ROWS)
        else:
            parts = runs(np.searchsorted(stops, rows, side="right"))
        return lengths(parts)

    def _placement(self, rows: slice, cols: slice) -> Placement:
        target, middle = self.target, (cols.stop - cols.start - 1) / 2
        longest = max(_LONGEST_QUAD_PIXELS * self.outline.resolution, _LONGEST_QUAD_METRES) / target.metres
        if not target.is_lonlat:  # the positions are in cells already, and a projection may stretch them
            longest *= _CYLINDER_STRETCH if target.period else _STRETCH
            return Placement(False, cols.start + middle, middle, 1.0, float(rows.start), -1.0, longest)
        lon, lat = target.left + (cols.start + middle + 0.5) * target.dx, target.top - (rows.start + 0.5) * target.dy
        return Placement(True, lon, middle, 1 / target.dx, lat, 1 / target.dy, longest * max(target.dx / target.dy, 1))

    def _tasks(self, image: DaskArray, sampling: Sampling) -> tuple[dict[Place, Task], list[DaskArray]]:
        nearest, fill, _ = sampling
        xs, ys = map(self.crop, self._positions)
        if not self.target.is_lonlat:
            options = {"new_axis": 0, "chunks": ((2,), *xs.chunks), "meta": np.empty((0, 0, 0), np.float32)}
            xs, ys = da.map_blocks(self.target.cells, xs, ys, name=f"cells-{self.token}", **options)
        starts = np.cumsum([0, *image.chunks[-2]])
        has_scans, averages = bool(self.outline.rows_per_scan), self._ratio >= AVERAGING_RATIO and not nearest
        tasks = {}
        for (row, col), whole_spans in self.needs.items():
            rows, cols = self.tile_rows[row], self.tile_cols[col]
            spans = whole_spans - [self.rows.start, self.rows.start, self.cols.start, self.cols.start]
            blocks = np.flatnonzero(((starts[:-1, None] < spans[:, 1]) & (starts[1:, None] > spans[:, 0])).any(axis=1))
            shape = (rows.stop - rows.start, cols.stop - cols.start)
            place = self._placement(rows, cols)
            painter = _Painter(shape, place, spans, starts[blocks].tolist(), has_scans, averages, nearest, fill)
            tasks[row, col] = Task(None, painter, *(references(array, blocks) for array in (xs, ys, image)))
        return tasks, [xs, ys, image]
