"""One image from several passes: in each cell, the most nadir view wins."""

from collections.abc import Sequence
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr
from pyresample.geometry import SwathDefinition
from satpy import Scene

from fy_satpy.errors import FengYunError
from fy_satpy.gridding.scene import TileResampler
from fy_satpy.lazy import DaskArray

_ZENITH = "satellite_zenith_angle"
_EDGE_ZENITH = 66  # about what MERSI's outermost pixels have
_UNKNOWN_ZENITH = np.float32(180)


def view_zenith(scene: Scene, area: Any, grid: Any) -> DaskArray:
    """Return a pass's view zenith angle on the grid. `scene` is a fresh one; `area` is where its data lie."""
    if _ZENITH in scene.available_dataset_names():
        scene.load([_ZENITH])
        zenith, area = scene[_ZENITH], scene[_ZENITH].attrs["area"]
    elif isinstance(area, SwathDefinition):  # by the distance from the middle of the swath
        across = da.from_array(np.abs(np.linspace(-_EDGE_ZENITH, _EDGE_ZENITH, area.shape[1], dtype=np.float32)))
        zenith = xr.DataArray(da.broadcast_to(across, area.shape, chunks=area.lons.chunks), dims=("y", "x"))
    else:
        return da.full(grid.shape, _UNKNOWN_ZENITH)
    gridded = TileResampler(area, grid).resample(zenith).data
    return da.where(da.isnan(gridded), _UNKNOWN_ZENITH, gridded)


def combine(layers: Sequence[tuple[xr.DataArray, DaskArray]]) -> xr.DataArray:
    """Combine one product's gridded passes, each with its view zenith angle."""
    first = layers[0][0]
    kinds = {(data.attrs.get("units"), data.shape, data.dtype) for data, _ in layers}
    if len(kinds) > 1:
        platforms = ", ".join(sorted({data.attrs["platform_name"] for data, _ in layers}))
        raise FengYunError(f"'{first.attrs['name']}' is not the same quantity on {platforms}, so it makes no mosaic.")
    values, best = first.data, np.float32(np.inf)
    for data, zenith in layers:
        valid = da.isfinite(data.data) if data.dtype.kind == "f" else data.data != data.attrs["_FillValue"]
        wins = valid.all(axis=tuple(range(data.ndim - 2))) & (zenith < best)
        values, best = da.where(wins, data.data, values), da.where(wins, zenith, best)
    result = first.copy(data=values)
    result.attrs["end_time"] = max(data.attrs["end_time"] for data, _ in layers)
    for key, separator in (("platform_name", ", "), ("fallbacks", "; ")):
        result.attrs[key] = separator.join(sorted({data.attrs[key] for data, _ in layers if key in data.attrs}))
    return result
