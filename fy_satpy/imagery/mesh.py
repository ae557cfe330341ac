"""Smooth corrections, computed on a coarse mesh and interpolated.

The mesh is fixed by the image, not by its chunks, and has nodes on the first and last line of every scan.
"""

import math
from collections.abc import Callable
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr
from dask.base import tokenize
from pyresample.geometry import AreaDefinition

from fy_satpy import lazy
from fy_satpy.arrays import Array, Index, runs
from fy_satpy.gridding.target import cell_metres
from fy_satpy.lazy import DaskArray

_SPACING_METRES = 8000
_WIDEST_STEP = 16


def _nodes(length: int, step: int) -> Index:
    return np.unique(np.linspace(0, length - 1, math.ceil((length - 1) / step) + 1).round().astype(np.intp))


def _upsample(coarse: Array, row_nodes: Index, col_nodes: Index, rows: Index) -> Array:
    cols = np.arange(col_nodes[-1] + 1)
    wide = np.array([np.interp(cols, col_nodes, line) for line in coarse], np.float32)
    result = np.empty((len(rows), len(cols)), np.float32)
    below = np.searchsorted(row_nodes, rows, side="right") - 1
    for run in runs(below):
        node = below[run.start]
        following = min(node + 1, len(row_nodes) - 1)
        share = (rows[run] - row_nodes[node]) / max(row_nodes[following] - row_nodes[node], 1)
        np.multiply(share[:, None].astype(np.float32), wide[following] - wide[node], out=result[run])
        result[run] += wide[node]
    return result


class _Block:
    """Evaluates a function at one chunk's nodes, and interpolates it to the chunk's pixels."""

    def __init__(self, function: Callable[..., Array], parts: list[tuple[Index, Index]], col_nodes: Index) -> None:
        self.function = function
        self.parts = parts
        self.col_nodes = col_nodes

    def __call__(self, *inputs: Array, block_id: tuple[int, int]) -> Array:
        row_nodes, rows = self.parts[block_id[0]]
        with np.errstate(all="ignore"):
            coarse = self.function(*inputs)
            missing = np.isnan(coarse)
            result = _upsample(np.where(missing, 0, coarse), row_nodes, self.col_nodes, rows)
            if missing.any():  # as in space: the nodes that are left share the weight
                result /= _upsample(~missing, row_nodes, self.col_nodes, rows)
        return result


def smooth(function: Callable[..., Array], like: xr.DataArray, *inputs: xr.DataArray) -> DaskArray:
    """Return `function` of the `inputs`, in full-width chunks as high as those of `like`."""
    area, (height, width) = like.attrs.get("area"), like.shape
    is_grid = isinstance(area, AreaDefinition)
    metres = cell_metres(area) if is_grid else like.attrs.get("resolution") or _SPACING_METRES
    step = int(np.clip(_SPACING_METRES / metres, 1, _WIDEST_STEP))
    scan = like.attrs.get("rows_per_scan")
    scan = scan if scan and not is_grid and height % scan == 0 else height
    row_nodes, col_nodes = (np.arange(0, height, scan)[:, None] + _nodes(scan, step)).ravel(), _nodes(width, step)
    heights = lazy.as_dask(like).chunks[0]
    parts = []
    for rows in np.split(np.arange(height), np.cumsum(heights)[:-1]):
        first, last = np.searchsorted(row_nodes, rows[0], side="right") - 1, np.searchsorted(row_nodes, rows[-1])
        parts.append((row_nodes[first : last + 1], rows))
    picked = np.concatenate([nodes for nodes, _ in parts])
    coarse = [lazy.take(lazy.as_dask(data), picked, col_nodes, [len(nodes) for nodes, _ in parts]) for data in inputs]
    name = f"smooth-{tokenize(function, [array.name for array in coarse], heights)}"
    meta: Any = np.empty((0, 0), np.float32)
    return da.map_blocks(_Block(function, parts, col_nodes), *coarse, chunks=(heights, (width,)), meta=meta, name=name)
