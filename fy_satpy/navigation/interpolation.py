"""Positions and angles at another spacing than they are stored at.

Scans overlap off nadir, so nothing is interpolated from one scan into the next. Directions are
interpolated as unit vectors, which know no date line, pole or north.
"""

from dataclasses import dataclass

import numpy as np

from fy_satpy.core.arrays import Array, Index, split, wrap
from fy_satpy.core.sources import Source

_ROWS_AT_ONCE = 40  # keeps the intermediate arrays in the processor's cache
# np.radians and np.degrees are far slower than a product in float32.
RADIAN = np.float32(np.pi / 180)
DEGREE = np.float32(180 / np.pi)


@dataclass(frozen=True)
class Spacing:
    """Node `i` lies at pixel `origin + i * step`, down each scan and across it."""

    step: float
    origin: float
    rows_per_scan: int

    def along(self, rows: Index) -> "_Axis":
        scan, row = np.divmod(rows, self.rows_per_scan)
        nodes = round(self.rows_per_scan / self.step)
        return _Axis((row - self.origin) / self.step, nodes, scan * nodes, order=2)

    def across(self, cols: Index, nodes: int) -> "_Axis":
        return _Axis((cols - self.origin) / self.step, nodes, np.zeros_like(cols), order=4)


class _Axis:
    """Lagrange interpolation at `position` among `count` nodes, the first of which is node `base`."""

    def __init__(self, position: Array, count: int, base: Index, order: int) -> None:
        nearest = np.clip(np.rint(position), 0, count - 1).astype(np.intp)
        left = np.floor(position).astype(np.intp)
        away = np.where(position >= nearest, nearest - 1, nearest)
        self.nearest = base + nearest
        # Where a node is missing, the later stencils do without it. Each includes the nearest node.
        stencils = [(left - order // 2 + 1, order), (left, 2), (away, 2)]
        self._stencils = []
        for start, size in stencils:
            size = min(size, count)
            first = np.clip(start, 0, count - size)
            self._stencils.append((base + first, _lagrange_weights(position - first, size)))
        self.nodes: Index = np.unique(
            np.concatenate([first + tap for first, weights in self._stencils for tap in range(len(weights))])
        )

    def apply(self, values: Array, axis: int, part: slice = slice(None)) -> Array:
        """Interpolate `values`, which are given at `self.nodes` along `axis` of two."""
        result = self._with_stencil(0, values, axis, part)
        for stencil in (1, 2):
            missing = np.isnan(result)
            if not missing.any():
                break
            np.copyto(result, self._with_stencil(stencil, values, axis, part), where=missing)
        return result

    def _with_stencil(self, stencil: int, values: Array, axis: int, part: slice) -> Array:
        first, weights = self._stencils[stencil]
        first = np.searchsorted(self.nodes, first[part])
        anchor = values.take(first, axis)
        result: Array = anchor.copy()
        for tap in range(1, len(weights)):  # differences keep float32 exact to well under a metre
            term = values.take(first + tap, axis)
            term -= anchor
            term *= weights[tap, part, None] if axis == 0 else weights[tap, part]
            result += term
        return result


def _lagrange_weights(position: Array, size: int) -> Array:
    weights = np.ones((size, len(position)))
    for node in range(size):
        for other in set(range(size)) - {node}:
            weights[node] *= (position - other) / (node - other)
    return weights.astype(np.float32)


def read_nearest(nodes: Source, spacing: Spacing, rows: Index, cols: Index) -> Array:
    return nodes.read(spacing.along(rows).nearest, spacing.across(cols, nodes.shape[1]).nearest)


def read_interpolated(
    angle: str, arounds: Source, tilts: Source, spacing: Spacing, lowest: float, rows: Index, cols: Index
) -> Array:
    """Return one of the two angles of a direction, in degrees: `longitude`, `latitude`, `azimuth` or `zenith`.

    `arounds` is the longitude or azimuth at the nodes, and `tilts` the latitude or zenith angle.
    """
    along, across = spacing.along(rows), spacing.across(cols, arounds.shape[1])
    around, tilt = (np.radians(nodes.read(along.nodes, across.nodes), dtype=np.float64) for nodes in (arounds, tilts))
    flat, up = (np.cos(tilt), np.sin(tilt)) if angle.endswith("itude") else (np.sin(tilt), np.cos(tilt))
    is_around = angle in ("longitude", "azimuth")
    vector = [flat * np.cos(around), flat * np.sin(around)]
    if not is_around:
        vector.append(up)
    vector = [across.apply(component.astype(np.float32), 1) for component in vector]
    result = np.empty((len(rows), len(cols)), np.float32)
    for part in split(len(rows), _ROWS_AT_ONCE):
        x, y, *z = (along.apply(component, 0, part) for component in vector)
        if not is_around:
            length = np.sqrt(x * x + y * y)
            y, x = (z[0], length) if angle == "latitude" else (length, z[0])
        np.multiply(np.arctan2(y, x), DEGREE, out=result[part])
    return np.asarray(wrap(result, lowest)) if is_around and lowest != -180 else result
