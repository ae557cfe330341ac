"""The inner loops that paint the scans of a swath onto a tile."""

import math

import numpy as np

from fy_satpy.core.arrays import Array
from fy_satpy.kernels.compiled import ONE, ZERO, Count, Real, blend, compiled, inlined
from fy_satpy.kernels.signatures import Placement

_INSIDE = 255  # the rank of a cell between a scan's pixel centres; beyond them, the rank falls with distance
_CURVED_DEGREES = 2.0  # a quad that spans more longitude is drawn in a plane around the pole
_CURVED_OVERLAP = 0.02  # of a pixel; closes the slits between curved and straight edges
_ROUNDING = np.float32(1e-5)  # of a pixel; a cell on an edge belongs to both quads rather than to neither
_RUN = 128  # quads that are tried together; a power of two
_NO_CELL = np.uint32(2**32 - 1)  # a cell is its row and its column, in 16 bits each
_RADIAN = math.pi / 180

Quad = tuple[float, float, float, float, float, float, float, float]
"""x and y of the corners a, b (upper) and c, d (lower)."""
Span = tuple[int, int, int, int]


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
def _mesh(xs: Array, ys: Array, span: Span, reach: float, place: Placement, x: Array, y: Array) -> None:
    """Fill `x` and `y` with a scan's pixel centres in cells of the tile, and a rim for their outer edges."""
    top, left, height, width = span[0], span[2], span[1] - span[0], span[3] - span[2]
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
def _in_quad(px: Real, py: Real, quad: Quad) -> tuple[Real, Real, Real]:
    """Return where a point lies between a quad's corners, 0-1 across and down, and how far inside it is."""
    ax, ay, bx, by, cx, cy, dx, dy = quad
    side_of_point = (cx - bx) * (py - by) - (cy - by) * (px - bx)
    is_far = side_of_point * ((cx - bx) * (ay - by) - (cy - by) * (ax - bx)) < 0  # beyond the diagonal from b to c
    ox, oy = (dx if is_far else ax), (dy if is_far else ay)
    px, py, bx, by, cx, cy = px - ox, py - oy, bx - ox, by - oy, cx - ox, cy - oy
    scale = ONE / (bx * cy - by * cx)
    to_b, to_c = (px * cy - py * cx) * scale, (bx * py - by * px) * scale
    return (ONE - to_c if is_far else to_b), (ONE - to_b if is_far else to_c), min(to_b, to_c)


@compiled
def _boxes(x: Array, y: Array, i: int, quads: int, shape: tuple[int, int], place: Placement, boxes: Array) -> None:
    """Fill `boxes` with the first row, rows, first column and columns of the cells that each quad of a strip may hold.

    A curved quad gets -1 rows.
    """
    upper_x, lower_x, upper_y, lower_y = x[i], x[i + 1], y[i], y[i + 1]
    first_rows, rows, first_cols, cols = boxes[0], boxes[1], boxes[2], boxes[3]
    height, width, tallest = np.float32(shape[0]), np.float32(shape[1]), np.float32(place.longest)
    widest = np.float32(_CURVED_DEGREES * place.x_scale if place.is_lonlat else place.longest)
    curved = np.int32(-1 if place.is_lonlat else 0)
    for j in range(quads):
        k = np.uint32(j + 1)
        ax, bx, cx, dx, ay, by, cy, dy = (
            upper_x[j],
            upper_x[k],
            lower_x[j],
            lower_x[k],
            upper_y[j],
            upper_y[k],
            lower_y[j],
            lower_y[k],
        )
        x0, x1 = min(min(ax, bx), min(cx, dx)), max(max(ax, bx), max(cx, dx))
        y0, y1 = min(min(ay, by), min(cy, dy)), max(max(ay, by), max(cy, dy))
        is_sound = (y1 - y0 <= tallest) & (abs(ax + bx + cx + dx + ay + by + cy + dy) < np.inf)
        top, left = np.ceil(min(max(ZERO, y0), height)), np.ceil(min(max(ZERO, x0), width))
        down = max(np.floor(min(height - ONE, y1)) - top + ONE, ZERO)
        across = max(np.floor(min(width - ONE, x1)) - left + ONE, ZERO)
        first_rows[j], first_cols[j], cols[j] = np.int32(top), np.int32(left), np.int32(across)
        rows[j] = (curved if x1 - x0 > widest else np.int32(down if across > 0 else ZERO)) if is_sound else np.int32(0)


@compiled
def _list_cells(boxes: Array, start: Count, stop: int, cells: Array) -> tuple[Count, Count]:
    """List the quad, row and column of candidate cells from quad `start` on. Return their number, and the next quad."""
    quads, rows, cols = cells[0], cells[1], cells[2]
    count = np.uint64(0)
    for j in range(np.uint64(start), np.uint64(stop)):
        top, down, left, across = boxes[0, j], boxes[1, j], boxes[2, j], boxes[3, j]
        if count + max(down, 0) * across > len(quads):
            if count == 0:  # this quad alone has more cells than the list holds, so it gives a row at a time
                for col in range(across):
                    quads[col], rows[col], cols[col] = j, top, left + col
                boxes[0, j], boxes[1, j], count = top + 1, down - 1, np.uint64(across)
            return np.int64(count), np.int64(j)
        for row in range(down):
            for col in range(across):
                quads[count], rows[count], cols[count] = j, top + row, left + col
                count += np.uint64(1)
    return np.int64(count), stop


@compiled
def _keep_inside(x: Array, y: Array, i: int, cells: Array, count: Count, places: Array) -> Count:
    """Keep the listed cells that lie in their quads, with where they lie. Return how many they are."""
    upper_x, lower_x, upper_y, lower_y = x[i], x[i + 1], y[i], y[i + 1]
    kept = np.uint64(0)
    for n in range(np.uint64(count)):
        j, row, col = cells[0, n], cells[1, n], cells[2, n]
        k = j + np.uint32(1)
        quad = (upper_x[j], upper_y[j], upper_x[k], upper_y[k], lower_x[j], lower_y[j], lower_x[k], lower_y[k])
        places[0, kept], places[1, kept], depth = _in_quad(np.float32(col), np.float32(row), quad)
        cells[0, kept], cells[1, kept], cells[2, kept] = j, row, col
        kept += np.uint64(depth >= -_ROUNDING)
    return np.int64(kept)


@compiled
def _largest_box(boxes: Array, start: int, stop: int) -> tuple[int, int]:
    """Return the most rows, and the most columns, that the boxes of these quads have."""
    rows, cols = boxes[1, start:stop], boxes[3, start:stop]
    down = across = np.int32(0)
    for n in range(len(rows)):
        down, across = max(down, rows[n]), max(across, cols[n] if rows[n] > 0 else np.int32(0))
    return int(np.int64(down)), int(np.int64(across))


@compiled
def _try_cell(x: Array, y: Array, i: int, boxes: Array, attempt: Span, found: Array, us: Array, vs: Array) -> None:
    """Try the same row and column of each box, from one quad up to another. Note the cells inside, and where."""
    start, stop, row, col = attempt
    ax, ay, bx, by = x[i, start:], y[i, start:], x[i, start + 1 :], y[i, start + 1 :]
    cx, cy, dx, dy = x[i + 1, start:], y[i + 1, start:], x[i + 1, start + 1 :], y[i + 1, start + 1 :]
    tops, rows, lefts, cols = boxes[0, start:], boxes[1, start:], boxes[2, start:], boxes[3, start:]
    for n in range(stop - start):
        quad = ax[n], ay[n], bx[n], by[n], cx[n], cy[n], dx[n], dy[n]
        cell_row, cell_col = np.int32(tops[n] + row), np.int32(lefts[n] + col)
        us[n], vs[n], depth = _in_quad(np.float32(cell_col), np.float32(cell_row), quad)
        is_inside = (np.int32(row) < rows[n]) & (np.int32(col) < cols[n]) & (depth >= -_ROUNDING)
        found[n] = np.uint32(cell_row << 16 | cell_col) if is_inside else _NO_CELL


@compiled
def _list_small(x: Array, y: Array, i: int, boxes: Array, run: Span, cells: Array, places: Array) -> Count:
    """Do what `_list_cells` and `_keep_inside` do, in the same order, but with the processor's vector instructions.

    `run` is the first quad, the one after the last, and the rows and columns of their largest box.
    """
    start, stop, down, across = run
    found, order, us, vs = cells[3], cells[4], places[2], places[3]
    for row in range(down):
        for col in range(across):
            first = (row * across + col) * _RUN
            _try_cell(x, y, i, boxes, (start, stop, row, col), found[first:], us[first:], vs[first:])
    count, end = np.uint64(0), np.uint64(down * across * _RUN)
    for quad in range(stop - start):
        slot = np.uint64(quad)
        while slot < end:
            order[count] = slot
            count += np.uint64(found[slot] != _NO_CELL)
            slot += np.uint64(_RUN)
    for n in range(count):
        tried = order[n]
        cells[0, n], cells[1, n], cells[2, n] = start + (tried & (_RUN - 1)), found[tried] >> 16, found[tried] & 0xFFFF
        places[0, n], places[1, n] = us[tried], vs[tried]
    return np.int64(count)


@compiled
def _near_pole(
    x: Array, y: Array, i: int, j: int, shape: tuple[int, int], place: Placement
) -> tuple[Quad, float, Span]:
    """Return a quad that is curved in longitude and latitude as seen from its pole, that pole, and its box of cells."""
    hemisphere = 1.0 if y[i, j] < place.y_top * place.y_scale else -1.0
    ax, ay = _to_polar_plane(x[i, j], y[i, j], place, hemisphere)
    bx, by = _to_polar_plane(x[i, j + 1], y[i, j + 1], place, hemisphere)
    cx, cy = _to_polar_plane(x[i + 1, j], y[i + 1, j], place, hemisphere)
    dx, dy = _to_polar_plane(x[i + 1, j + 1], y[i + 1, j + 1], place, hemisphere)
    size = max(math.hypot(dx - ax, dy - ay), math.hypot(cx - bx, cy - by))
    top = bottom = left = right = 0
    if size <= place.longest:
        top, bottom = max(math.ceil(y[i, j] - 1.1 * size), 0), min(math.floor(y[i, j] + 1.1 * size) + 1, shape[0])
        corners = x[i, j], x[i, j + 1], x[i + 1, j], x[i + 1, j + 1]
        x0, x1 = min(corners), max(corners)
        margin = _CURVED_OVERLAP * (x1 - x0) if x1 - x0 < 170 * place.x_scale else 360 * place.x_scale
        left, right = max(math.ceil(x0 - margin), 0), min(math.floor(x1 + margin) + 1, shape[1])
    return (ax, ay, bx, by, cx, cy, dx, dy), hemisphere, (top, bottom, left, right)


@compiled
def _list_curved(
    quad: Quad, hemisphere: float, j: int, row: int, box: Span, place: Placement, cells: Array, places: Array
) -> Count:
    """List the cells of one row that lie in a curved quad, with where they lie. Return how many they are."""
    count: Count = 0
    for col in range(box[2], box[3]):
        px, py = _to_polar_plane(col, row, place, hemisphere)
        places[0, count], places[1, count], depth = _in_quad(px, py, quad)
        cells[0, count], cells[1, count], cells[2, count] = j, row, col
        count += depth >= -_CURVED_OVERLAP
    return count


@compiled
def _fill(
    cells: Array,
    places: Array,
    count: Count,
    image: Array,
    span: Span,
    i: int,
    nearest: bool,
    tile: Array,
    ranks: Array,
) -> None:
    """Give cells the values between the pixels of strip `i` of a scan, unless they have better ones."""
    top, bottom, left, right = span
    above, below, last = max(top + i - 1, top), min(top + i, bottom - 1), right - left - 1
    for band in range(len(tile)):
        upper, lower, values, ranked = image[band, above, left:], image[band, below, left:], tile[band], ranks[band]
        for n in range(np.uint64(count)):
            j, row, col, u, v = cells[0, n], cells[1, n], cells[2, n], places[0, n], places[1, n]
            before, after = np.uint32(max(j - 1, 0)), np.uint32(min(j, last))
            value = blend(upper[before], upper[after], lower[before], lower[after], u, v, nearest)
            rank = _INSIDE if above != below else int(10 + 200 * (v if i == 0 else 1 - v))
            if value == value and (rank == _INSIDE or rank >= ranked[row, col]):
                values[row, col], ranked[row, col] = value, rank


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
    mesh: Array,
    boxes: Array,
    cells: Array,
    places: Array,
) -> None:
    """Map each cell of a tile back into the scans that cover it, and interpolate there.

    Four neighbouring pixel centres of one scan make a quad of two triangles, so terrain is followed exactly.
    Each row of `spans` is a scan's first row, row after the last, first column and column after the last.
    `reach` is how far, in pixels, a scan counts beyond its outer rows. The last four arrays are room to work in.
    """
    shape, x, y = (tile.shape[1], tile.shape[2]), mesh[0], mesh[1]
    for scan in range(len(spans)):
        span = spans[scan, 0], spans[scan, 1], spans[scan, 2], spans[scan, 3]
        quads = span[3] - span[2] + 1
        _mesh(xs, ys, span, reach, place, x, y)
        for i in range(span[1] - span[0] + 1):
            _boxes(x, y, i, quads, shape, place, boxes)
            for start in range(0, quads, _RUN):
                stop = min(start + _RUN, quads)
                down, across = _largest_box(boxes, start, stop)
                done: Count = np.int64(start if down else stop)
                while done < stop:
                    if down * across * _RUN <= cells.shape[1]:
                        count = _list_small(x, y, i, boxes, (start, stop, down, across), cells, places)
                        done = stop
                    else:
                        count, done = _list_cells(boxes, done, stop, cells)
                        count = _keep_inside(x, y, i, cells, count, places)
                    _fill(cells, places, count, image, span, i, nearest, tile, ranks)
            for j in range(quads):
                if boxes[1, j] < 0:
                    quad, hemisphere, box = _near_pole(x, y, i, j, shape, place)
                    for row in range(box[0], box[1]):
                        count = _list_curved(quad, hemisphere, j, row, box, place, cells, places)
                        _fill(cells, places, count, image, span, i, nearest, tile, ranks)


@compiled
def accumulate(xs: Array, ys: Array, image: Array, spans: Array, place: Placement, sums: Array, counts: Array) -> None:
    """Add each pixel of the spans to the cell that holds its centre."""
    bands, height, width = sums.shape
    for scan in range(len(spans)):
        top, bottom, left, right = spans[scan, 0], spans[scan, 1], spans[scan, 2], spans[scan, 3]
        for i in range(top, bottom):
            for j in range(left, right):
                col, row = _column(xs[i, j], place) + 0.5, (place.y_top - ys[i, j]) * place.y_scale + 0.5
                if 0 <= col < width and 0 <= row < height:
                    for band in range(bands):
                        if image[band, i, j] == image[band, i, j]:
                            sums[band, int(row), int(col)] += image[band, i, j]
                            counts[band, int(row), int(col)] += 1
