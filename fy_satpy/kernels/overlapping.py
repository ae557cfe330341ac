"""The inner loop that intersects pixels with a polygon."""

from fy_satpy.core.arrays import Array
from fy_satpy.kernels.compiled import compiled, inlined


@inlined
def _under_both(a0: float, a1: float, b0: float, b1: float) -> float:
    """Return the mean height of the lower of two straight lines, given by their ends."""
    d0, d1 = a0 - b0, a1 - b1
    if d0 * d1 >= 0:
        return min(a0 + a1, b0 + b1) / 2
    return (a0 + a1) / 2 - max(d0, d1) ** 2 / (2 * abs(d1 - d0))


@compiled
def shared_areas(xs: Array, ys: Array, edges: Array, areas: Array) -> None:
    """Fill `areas` with what each quadrilateral shares with a polygon.

    A polygon is the signed sum of the strips under its edges, so an intersection is that of what each two strips share.
    """
    for n in range(len(xs)):
        west, east = min(xs[n, 0], xs[n, 1], xs[n, 2], xs[n, 3]), max(xs[n, 0], xs[n, 1], xs[n, 2], xs[n, 3])
        base, total = min(ys[n, 0], ys[n, 1], ys[n, 2], ys[n, 3]), 0.0
        for e in range(len(edges)):
            left, right = min(edges[e, 0, 0], edges[e, 1, 0]), max(edges[e, 0, 0], edges[e, 1, 0])
            if right <= west or left >= east:
                continue
            x0, y0, x1, y1 = edges[e, 0, 0], edges[e, 0, 1] - base, edges[e, 1, 0], edges[e, 1, 1] - base
            if max(y0, y1) <= 0:
                continue
            for k in range(4):
                u0, v0, u1, v1 = xs[n, k - 1], ys[n, k - 1] - base, xs[n, k], ys[n, k] - base
                low, high = max(left, min(u0, u1)), min(right, max(u0, u1))
                if high > low:
                    a, b = (y1 - y0) / (x1 - x0), (v1 - v0) / (u1 - u0)
                    mean = _under_both(
                        y0 + a * (low - x0), y0 + a * (high - x0), v0 + b * (low - u0), v0 + b * (high - u0)
                    )
                    total += (high - low) * (mean if (x1 > x0) == (u1 > u0) else -mean)
        areas[n] = abs(total)
