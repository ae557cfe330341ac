"""An image on the pixels of another image of the same observation, with no value changed."""

import math
from collections.abc import Iterable

import dask.array as da
import numpy as np
import xarray as xr
from pyresample.geometry import AreaDefinition, BaseDefinition

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Index
from fy_satpy.errors import FengYunError
from fy_satpy.gridding.scene import TileResampler


def _pixels_under(source: BaseDefinition, target: BaseDefinition) -> tuple[Index, Index] | None:
    """Return the rows and columns of `source` that hold the centres of those of `target`, if the two run alike."""
    if isinstance(source, AreaDefinition) and isinstance(target, AreaDefinition):
        if source.crs != target.crs:
            return None
        (x, y), (left, _, _, top) = target.get_proj_vectors(), source.area_extent
        rows, cols = (top - y) / source.pixel_size_y, (x - left) / source.pixel_size_x
    elif isinstance(source, AreaDefinition) or source.shape[0] * target.shape[1] != source.shape[1] * target.shape[0]:
        return None
    else:
        rows, cols = ((np.arange(new) + 0.5) * old / new for old, new in zip(source.shape, target.shape, strict=True))
    return np.floor(rows).astype(np.intp), np.floor(cols).astype(np.intp)


def finest(images: Iterable[xr.DataArray]) -> xr.DataArray:
    """Of equals, take one that has the times of its lines."""
    return min(images, key=lambda data: (data.attrs.get("resolution") or math.inf, "acq_time" not in data.coords))


def aligned(data: xr.DataArray, like: xr.DataArray) -> xr.DataArray:
    """Return `data` with the pixels, place and line times of `like`. It has no value where it does not reach."""
    source, target = data.attrs["area"], like.attrs["area"]
    if source is target:
        return data
    array, attrs = lazy.as_dask(data), {**data.attrs, "area": target}
    if (pixels := _pixels_under(source, target)) is None:
        if not isinstance(target, AreaDefinition):
            raise FengYunError(f"'{data.attrs['name']}' and '{like.attrs['name']}' do not have the same scans.")
        array = TileResampler(source, target).resample(data).data
    else:
        rows, cols = (index.clip(0, length - 1) for index, length in zip(pixels, source.shape, strict=True))
        array = lazy.take(array, rows, cols, lazy.as_dask(like).chunks[-2])
        down, across = rows == pixels[0], cols == pixels[1]
        if not (down.all() and across.all()):
            fill = np.nan if array.dtype.kind == "f" else attrs.setdefault("_FillValue", np.iinfo(array.dtype).max)
            inside = da.from_array(down, (array.chunks[-2],))[:, None] & across
            array = da.where(inside, array, array.dtype.type(fill))
    attrs.update({key: like.attrs[key] for key in ("resolution", "rows_per_scan") if key in like.attrs})
    coords = {name: coord for name, coord in like.coords.items() if set(coord.dims) <= {"y", "x"}}
    coords.update({name: coord for name, coord in data.coords.items() if coord.dims == ("bands",)})
    return xr.DataArray(array, coords, data.dims, attrs=attrs).rename(data.name)
