"""Smooth corrections, computed on a coarse mesh and interpolated.

The mesh is fixed by the image, not by its chunks, and has nodes on the first and last line of every scan.
"""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
import xarray as xr
from pyresample.geometry import AreaDefinition

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, Index, runs
from fy_satpy.core.lazy import DaskArray
from fy_satpy.gridding.target import cell_metres
from fy_satpy.imagery.windows import Function, Input, Nodes, computed

Weights = tuple[Index, Index, Array]

_SPACING_METRES = 8000
_WIDEST_STEP = 16


def _spread(length: int, step: int) -> Index:
    return np.unique(np.linspace(0, length - 1, math.ceil((length - 1) / step) + 1).round().astype(np.intp))


class Mesh:
    """Nodes among the pixels of the first of `inputs`, for an image of `shape` that covers the same ground."""

    def __init__(self, inputs: Sequence[xr.DataArray], shape: Sequence[int], spacing: float = _SPACING_METRES) -> None:
        first = inputs[0]
        area, (height, width) = first.attrs.get("area"), first.shape
        is_grid = isinstance(area, AreaDefinition)
        metres = cell_metres(area) if is_grid else first.attrs.get("resolution") or spacing
        step = int(np.clip(spacing / metres, 1, _WIDEST_STEP))
        scan = first.attrs.get("rows_per_scan")
        scan = scan if scan and not is_grid and height % scan == 0 else height
        rows, cols = (np.arange(0, height, scan)[:, None] + _spread(scan, step)).ravel(), _spread(width, step)
        scale = shape[-2] / height
        self.down, self.across = (Nodes(index, (index + 0.5) * scale - 0.5) for index in (rows, cols))
        self.inputs = []
        for data in inputs:
            axes = (Nodes(nodes.index * len(data) // height, nodes.position) for nodes in (self.down, self.across))
            self.inputs.append(Input(lazy.as_dask(data), *axes))


def _bilinear(coarse: Array, down: Weights, across: Weights) -> Array:
    left = coarse.take(across[0], axis=1)
    wide = left + across[2] * (coarse.take(across[1], axis=1) - left)
    (above, below, share), result = down, np.empty((len(down[0]), wide.shape[1]), np.float32)
    for run in runs(above + below):
        upper = wide[above[run.start]]
        np.multiply(share[run, None], wide[below[run.start]] - upper, out=result[run])
        result[run] += upper
    return result


def interpolate(coarse: Array, down: Weights, across: Weights) -> Array:
    """Interpolate between nodes. Where some have no value, as in space, those that are left share the weight."""
    missing = np.isnan(coarse)
    result = _bilinear(np.where(missing, 0, coarse).astype(np.float32, copy=False), down, across)
    if missing.any():
        with np.errstate(all="ignore"):
            result /= _bilinear((~missing).astype(np.float32), down, across)
    return result


def at_pixels(function: Function, down: Nodes, across: Nodes, rows: Index, cols: Index, *at: Array) -> Array:
    with np.errstate(all="ignore"):
        return interpolate(function(*at), down.weights(rows), across.weights(cols))


def smooth(function: Function, like: xr.DataArray, *inputs: xr.DataArray) -> DaskArray:
    """Return `function` of the `inputs`, in full-width chunks as high as those of `like`."""
    mesh, heights = Mesh(inputs, like.shape), lazy.as_dask(like).chunks[-2]
    return computed(partial(at_pixels, function, mesh.down, mesh.across), mesh.inputs, like.shape[-2:], heights)
