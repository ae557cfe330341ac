"""Blanking the cells of a grid whose centres lie outside some polygons."""

import math

import dask
import dask.array as da
import numpy as np
import shapely
import xarray as xr
from dask.base import tokenize
from pyresample.geometry import AreaDefinition
from rasterio.features import rasterize
from rasterio.transform import Affine

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, Number, split, wrap
from fy_satpy.errors import FengYunError
from fy_satpy.gridding.target import Target
from fy_satpy.vectors.polygons import polygons_in

_PATCH = 512  # cells on a side whose positions are held at once
_MARGIN_DEGREES = 1e-3


def _within(shapes: Array, west: float, south: float, east: float, north: float) -> Array:
    """Return new polygons, so that no two threads share a prepared one."""
    box = shapely.box(west - _MARGIN_DEGREES, south - _MARGIN_DEGREES, east + _MARGIN_DEGREES, north + _MARGIN_DEGREES)
    return polygons_in(shapely.intersection(shapes[shapely.intersects(shapely.envelope(shapes), box)], box))


def _inside_lonlat(shapes: Array, grid: Target, rows: Array, cols: Array) -> Array:
    left, top = grid.left + cols[0] * grid.dx, grid.top - rows[0] * grid.dy
    right, bottom = left + len(cols) * grid.dx, top - len(rows) * grid.dy
    inside = np.zeros((len(rows), len(cols)), np.uint8)
    for turn in range(math.floor((left + 180) / 360), math.ceil((right + 180) / 360)):
        west = left - 360 * turn
        if len(parts := _within(shapes, west, bottom, right - 360 * turn, top)):
            rasterize(parts, out=inside, transform=Affine(grid.dx, 0, west, 0, -grid.dy, top))
    return inside.astype(bool)


def _inside_projected(shapes: Array, grid: Target, rows: Array, cols: Array) -> Array:
    """Cells go to the polygons, since polygons may not survive the way into a projection."""
    inside = np.zeros((len(rows), len(cols)), bool)
    for down in split(len(rows), _PATCH):
        for across in split(len(cols), _PATCH):
            lon, lat = grid.lonlat(rows[down], cols[across])
            if (seen := np.isfinite(lon + lat)).any():
                lon, lat = wrap(lon[seen]), lat[seen]
                union = shapely.union_all(_within(shapes, lon.min(), lat.min(), lon.max(), lat.max()))
                shapely.prepare(union)
                inside[down, across][seen] = shapely.intersects_xy(union, lon, lat)
    return inside


def _blank(tile: Array, rows: Array, cols: Array, shapes: Array, grid: Target, fill: Number) -> Array:
    inside = (_inside_lonlat if grid.is_lonlat else _inside_projected)(shapes, grid, rows.ravel(), cols.ravel())
    return np.where(inside, tile, tile.dtype.type(fill))


def blanked(data: xr.DataArray, shapes: Array, stamp: str) -> xr.DataArray:
    """Return `data` without values outside `shapes`, which `stamp` stands for."""
    area = data.attrs.get("area")
    if not isinstance(area, AreaDefinition):
        raise FengYunError(f"'{data.attrs.get('name', data.name)}' must be on a grid before a shape can blank it.")
    image = data.transpose(..., "y", "x")
    array, grid, attrs = lazy.as_dask(image), Target(area), dict(data.attrs)
    fill = np.nan if array.dtype.kind == "f" else 0
    if array.dtype.kind in "iu":
        fill = attrs.setdefault("_FillValue", array.dtype.type(min(np.iinfo(array.dtype).max, 2**53 - 1)))
    rows, cols = (da.arange(array.shape[axis], chunks=(array.chunks[axis],)) for axis in (-2, -1))
    shared = dask.delayed(shapes, name=f"region-{stamp}", traverse=False)
    name = f"blanked-{tokenize(array.name, stamp, grid.token, fill)}"
    meta = np.empty((0,) * array.ndim, array.dtype)
    result = da.map_blocks(_blank, array, rows[:, None], cols[None, :], shared, grid, fill, name=name, meta=meta)
    image = image.copy(deep=False, data=result).transpose(*data.dims)
    image.attrs = attrs
    return image
