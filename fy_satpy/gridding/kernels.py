"""The inner loops of gridding. Images are float32 (band, row, column), with NaN for no value.

These stay in one file because numba notices a change only in the file of the function that it compiles.
"""

import math
from typing import NamedTuple

import numpy as np

from fy_satpy.arrays import Array
from fy_satpy.gridding.compiled import compiled, inlined

_INSIDE = 255  # the rank of a cell between a scan's pixel centres; beyond them, the rank falls with distance
_CURVED_DEGREES = 2.0  # a quad that spans more longitude is drawn in a plane around the pole
_CURVED_OVERLAP = 0.02  # of a pixel; closes the slits between curved and straight edges
_RADIAN = math.pi / 180


class Placement(NamedTuple):
    """Places a tile: `column = middle + (x - x_middle) * x_scale`, and `row = (y_top - y) * y_scale`."""

    is_lonlat: bool
    x_middle: float
    middle: float
    x_scale: float
    y_top: float
    y_scale: float
    longest: float
    """In rows. A longer quad joins pixels that are no neighbours, and is not drawn."""


@inlined
def _blend(a: float, b: float, c: float, d: float, u: float, v: float, nearest: bool) -> float:
    """Interpolate between a, b (upper) and c, d (lower). A missing pixel keeps its own footprint, and no more."""
    upper = a + u * (b - a)
    value = upper + v * (c + u * (d - c) - upper)
    if not nearest and value == value:
        return value
    closest = (a if u < 0.5 else b) if v < 0.5 else (c if u < 0.5 else d)
    if nearest or closest != closest:
        return closest
    total, weights = 0.0, 0.0
    for corner, weight in ((a, (1 - u) * (1 - v)), (b, u * (1 - v)), (c, (1 - u) * v), (d, u * v)):
        if corner == corner:
            total += weight * corner
            weights += weight
    return total / weights


@inlined
def _column(x: float, place: Placement) -> float:
    offset = x - place.x_middle
    if place.is_lonlat:
        offset -= 360 * np.rint(offset * (1 / 360))
    return place.middle + offset * place.x_scale


@compiled
def _to_polar_plane(column: float, row: float, place: Placement, hemisphere: float) -> tuple[float, float]:
    """Return a place as seen from above the pole, in units of rows."""
    distance = (90 - hemisphere * (place.y_top - row / place.y_scale)) * place.y_scale
    turn = (column - place.middle) / place.x_scale * _RADIAN
    return distance * math.cos(turn), distance * math.sin(turn)


@compiled
def _extend(x: float, y: float, inner_x: float, inner_y: float, reach: float, place: Placement) -> tuple[float, float]:
    """Continue the line from an inner node through an outer one."""
    if not (place.is_lonlat and abs(x - inner_x) > _CURVED_DEGREES * place.x_scale):
        return x + reach * (x - inner_x), y + reach * (y - inner_y)
    hemisphere = 1.0 if y < place.y_top * place.y_scale else -1.0
    p, q = _to_polar_plane(x, y, place, hemisphere)
    inner_p, inner_q = _to_polar_plane(inner_x, inner_y, place, hemisphere)
    p, q = p + reach * (p - inner_p), q + reach * (q - inner_q)
    latitude = hemisphere * (90 - math.hypot(p, q) / place.y_scale)
    return place.middle + math.atan2(q, p) / _RADIAN * place.x_scale, (place.y_top - latitude) * place.y_scale


@compiled
def _mesh(xs: Array, ys: Array, top: int, left: int, reach: float, place: Placement, x: Array, y: Array) -> None:
    """Fill `x` and `y` with a scan's pixel centres in cells of the tile, and a rim for their outer edges."""
    height, width = x.shape[0] - 2, x.shape[1] - 2
    for i in range(1, height + 1):
        line_x, line_y = xs[top + i - 1, left : left + width], ys[top + i - 1, left : left + width]
        mesh_x, mesh_y = x[i, 1:], y[i, 1:]
        for j in range(width):
            mesh_x[j] = _column(line_x[j], place)
            mesh_y[j] = (place.y_top - line_y[j]) * place.y_scale
        for rim, outer, inner in ((0, 1, min(2, width)), (width + 1, width, max(width - 1, 1))):
            x[i, rim], y[i, rim] = _extend(x[i, outer], y[i, outer], x[i, inner], y[i, inner], 0.5, place)
    for rim, outer, inner in ((0, 1, min(2, height)), (height + 1, height, max(height - 1, 1))):
        for j in range(width + 2):
            x[rim, j], y[rim, j] = _extend(x[outer, j], y[outer, j], x[inner, j], y[inner, j], reach, place)


@inlined
def _in_triangle(px: float, py: float, ux: float, uy: float, vx: float, vy: float) -> tuple[float, float]:
    """Express p in the two edges u and v that leave a corner."""
    scale = 1 / (ux * vy - uy * vx)
    return (px * vy - py * vx) * scale, (ux * py - uy * px) * scale


@compiled
def _polar_box(x: Array, y: Array, i: int, j: int, place: Placement, corners: Array) -> tuple[float, float, float]:
    """Fill `corners` with a quad in the polar plane. Return its hemisphere, and the first and last row it may touch."""
    hemisphere = 1.0 if y[i, j] < place.y_top * place.y_scale else -1.0
    for corner in range(4):
        row, col = i + corner // 2, j + corner % 2
        corners[0, corner], corners[1, corner] = _to_polar_plane(x[row, col], y[row, col], place, hemisphere)
    size = max(
        math.hypot(corners[0, 3] - corners[0, 0], corners[1, 3] - corners[1, 0]),
        math.hypot(corners[0, 2] - corners[0, 1], corners[1, 2] - corners[1, 1]),
    )
    if not size <= place.longest:
        return hemisphere, 0.0, -1.0
    return hemisphere, y[i, j] - 1.1 * size, y[i, j] + 1.1 * size


@compiled
def paint(
    xs: Array,
    ys: Array,
    image: Array,
    spans: Array,
    reach: float,
    place: Placement,
    nearest: bool,
    tile: Array,
    ranks: Array,
) -> None:
    """Map each cell of a tile back into the scans that cover it, and interpolate there.

    Four neighbouring pixel centres of one scan make a quad of two triangles, so terrain is followed exactly.
    Each row of `spans` is a scan's first row, row after the last, first column and column after the last.
    `reach` is how far, in pixels, a scan counts beyond its outer rows.
    """
    bands, height, width = tile.shape
    corners = np.empty((2, 4))
    for scan in range(len(spans)):
        top, bottom, left, right = spans[scan]
        x = np.empty((bottom - top + 2, right - left + 2), np.float32)
        y = np.empty_like(x)
        _mesh(xs, ys, top, left, reach, place, x, y)
        for i in range(bottom - top + 1):
            upper, lower = max(top + i - 1, top), min(top + i, bottom - 1)
            for j in range(right - left + 1):
                ax, bx, cx, dx = float(x[i, j]), float(x[i, j + 1]), float(x[i + 1, j]), float(x[i + 1, j + 1])
                ay, by, cy, dy = float(y[i, j]), float(y[i, j + 1]), float(y[i + 1, j]), float(y[i + 1, j + 1])
                x0, x1 = min(min(ax, bx), min(cx, dx)), max(max(ax, bx), max(cx, dx))
                y0, y1 = min(min(ay, by), min(cy, dy)), max(max(ay, by), max(cy, dy))
                hemisphere, slack = 0.0, 1e-6
                if place.is_lonlat and x1 - x0 > _CURVED_DEGREES * place.x_scale:
                    hemisphere, y0, y1 = _polar_box(x, y, i, j, place, corners)
                    ax, bx, cx, dx = corners[0, 0], corners[0, 1], corners[0, 2], corners[0, 3]
                    ay, by, cy, dy = corners[1, 0], corners[1, 1], corners[1, 2], corners[1, 3]
                    slack, span = _CURVED_OVERLAP, x1 - x0
                    x0, x1 = (x0 - slack * span, x1 + slack * span) if span < 170 * place.x_scale else (0.0, width)
                elif y1 - y0 > place.longest or (x1 - x0 > place.longest and not place.is_lonlat):
                    continue
                if not (
                    x1 >= 0
                    and y1 >= 0
                    and x0 < width
                    and y0 < height
                    and ax + bx + cx + dx + ay + by + cy + dy < np.inf
                ):
                    continue
                first, last = max(left + j - 1, left), min(left + j, right - 1)
                for row in range(math.ceil(max(y0, 0.0)), math.floor(min(y1, height - 1.0)) + 1):
                    for col in range(math.ceil(max(x0, 0.0)), math.floor(min(x1, width - 1.0)) + 1):
                        px, py = float(col), float(row)
                        if hemisphere:
                            px, py = _to_polar_plane(px, py, place, hemisphere)
                        u, v = _in_triangle(px - ax, py - ay, bx - ax, by - ay, cx - ax, cy - ay)
                        if not (min(u, v) >= -slack and u + v <= 1 + slack):
                            u, v = _in_triangle(px - dx, py - dy, cx - dx, cy - dy, bx - dx, by - dy)
                            if not (min(u, v) >= -slack and u + v <= 1 + slack):
                                continue
                            u, v = 1 - u, 1 - v
                        rank = _INSIDE if upper != lower else int(10 + 200 * (v if i == 0 else 1 - v))
                        for band in range(bands):
                            a, b = float(image[band, upper, first]), float(image[band, upper, last])
                            c, d = float(image[band, lower, first]), float(image[band, lower, last])
                            value = _blend(a, b, c, d, u, v, nearest)
                            if rank >= ranks[band, row, col] and value == value:
                                tile[band, row, col] = value
                                ranks[band, row, col] = rank


@compiled
def accumulate(xs: Array, ys: Array, image: Array, spans: Array, place: Placement, sums: Array, counts: Array) -> None:
    """Add each pixel of the spans to the cell that holds its centre."""
    bands, height, width = sums.shape
    for scan in range(len(spans)):
        top, bottom, left, right = spans[scan]
        for i in range(top, bottom):
            for j in range(left, right):
                col, row = _column(xs[i, j], place) + 0.5, (place.y_top - ys[i, j]) * place.y_scale + 0.5
                if 0 <= col < width and 0 <= row < height:
                    for band in range(bands):
                        if image[band, i, j] == image[band, i, j]:
                            sums[band, int(row), int(col)] += image[band, i, j]
                            counts[band, int(row), int(col)] += 1


@compiled
def gather(image: Array, top: int, left: int, index: Array, samples: int, nearest: bool, tile: Array) -> None:
    """Fill a tile from an image whose first pixel is (`top`, `left`) of the source.

    `index` holds the source's fractional row and column for `samples` x `samples` points of each cell,
    whose values are averaged.
    """
    bands, height, width = image.shape
    for band in range(bands):
        plane = image[band]
        for row in range(tile.shape[1]):
            for col in range(tile.shape[2]):
                total, count = 0.0, 0
                for i in range(row * samples, (row + 1) * samples):
                    for j in range(col * samples, (col + 1) * samples):
                        y, x = float(index[0, i, j]) - top, float(index[1, i, j]) - left
                        if not (-0.5 <= y < height - 0.5 and -0.5 <= x < width - 0.5):
                            continue
                        y, x = max(y, 0.0), max(x, 0.0)
                        upper, first = np.uint32(y), np.uint32(x)
                        lower, last = np.uint32(min(upper + 1, height - 1)), np.uint32(min(first + 1, width - 1))
                        a, b = float(plane[upper, first]), float(plane[upper, last])
                        c, d = float(plane[lower, first]), float(plane[lower, last])
                        value = _blend(a, b, c, d, x - first, y - upper, nearest)
                        if value == value:
                            total += value
                            count += 1
                tile[band, row, col] = total if count == 1 else total / count
