"""One image from several passes: in each cell, the most nadir view wins.

Passes are added one at a time to tiles in a scratch folder, so memory does not grow with their number.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr
from pyresample.geometry import AreaDefinition, BaseDefinition, SwathDefinition
from satpy import Scene

from fy_satpy.core.arrays import Array
from fy_satpy.core.lazy import DaskArray
from fy_satpy.errors import FengYunError
from fy_satpy.gridding.scene import TileResampler
from fy_satpy.pipeline.loading import Loaded
from fy_satpy.writers import atomic
from fy_satpy.writers.scheduling import store

_ZENITH = "satellite_zenith_angle"
_EDGE_ZENITH = 66  # about what MERSI's outermost pixels have
_UNKNOWN_ZENITH = np.float32(180)


def view_zenith(scene: Scene, area: BaseDefinition, grid: AreaDefinition) -> DaskArray:
    """Return a pass's view zenith angle on the grid. `scene` is a fresh one; `area` is where its data lie."""
    if _ZENITH in scene.available_dataset_names():
        scene.load(
            [_ZENITH], resolution=max(i["resolution"] for i in scene.available_dataset_ids() if i["name"] == _ZENITH)
        )
        zenith, area = scene[_ZENITH], scene[_ZENITH].attrs["area"]
    elif isinstance(area, SwathDefinition):  # by the distance from the middle of the swath
        across = da.from_array(np.abs(np.linspace(-_EDGE_ZENITH, _EDGE_ZENITH, area.shape[1], dtype=np.float32)))
        zenith = xr.DataArray(da.broadcast_to(across, area.shape, chunks=area.lons.chunks), dims=("y", "x"))
    else:
        return da.full(grid.shape, _UNKNOWN_ZENITH)
    return TileResampler(area, grid).resample(zenith).data


class Mosaic:
    """Of one product."""

    def __init__(self, folder: Path, first: xr.DataArray) -> None:
        self.folder, self.template, self.fill = folder, first, first.attrs.get("_FillValue", np.nan)
        self.chunks = (*((length,) for length in first.shape[:-2]), *first.data.chunks[-2:])
        self.added: list[Mapping[str, Any]] = []

    def __dask_tokenize__(self) -> str:
        return str(self.folder)

    def _tile(self, block_id: tuple[int, ...]) -> tuple[Path, Array, Array]:
        """Return where a tile is kept, its values so far, and their zenith angles."""
        path = self.folder.with_name(f"{self.folder.name}_{block_id[-2]}_{block_id[-1]}.npz")
        if path.exists():
            with np.load(path) as tile:
                return path, tile["values"], tile["zenith"]
        shape = [sizes[number] for sizes, number in zip(self.chunks, block_id, strict=True)]
        return path, np.full(shape, self.fill, self.template.dtype), np.array(np.inf, np.float32)

    def _merge(self, values: Array, zenith: Array, block_id: tuple[int, ...]) -> Array:
        valid = np.isfinite(values) & (values != self.fill)
        zenith = np.where(valid.all(axis=tuple(range(values.ndim - 2))), np.fmin(zenith, _UNKNOWN_ZENITH), np.inf)
        if np.isfinite(zenith).any():
            path, before, best = self._tile(block_id)
            with atomic.writing(path):
                np.savez(path, values=np.where(zenith < best, values, before), zenith=np.minimum(zenith, best))
        return np.zeros((1,) * values.ndim)

    def adding(self, data: xr.DataArray, zenith: DaskArray) -> DaskArray:
        """Return an array that adds a gridded pass when it is computed."""
        first = self.template
        if len({(d.attrs.get("units"), d.attrs.get("wavelength"), d.shape, d.dtype) for d in (first, data)}) > 1:
            platforms = f"{first.attrs['platform_name']} and {data.attrs['platform_name']}"
            raise FengYunError(f"'{first.attrs['name']}' is not the same quantity on {platforms}. It makes no mosaic.")
        self.added.append(data.attrs)
        arrays, ones = (data.data.rechunk(self.chunks), zenith.rechunk(self.chunks[-2:])), [1] * data.ndim
        return da.map_blocks(self._merge, *arrays, chunks=ones, meta=np.empty(0))

    def _values(self, block_id: tuple[int, ...]) -> Array:
        return self._tile(block_id)[1]

    def result(self) -> xr.DataArray:
        meta = np.empty((0,) * self.template.ndim, self.template.dtype)
        data = self.template.copy(deep=False, data=da.map_blocks(self._values, chunks=self.chunks, meta=meta))
        data.attrs["end_time"] = max(attrs["end_time"] for attrs in self.added)
        for key, separator in (("platform_name", ", "), ("fallbacks", "; ")):
            data.attrs[key] = separator.join(sorted({attrs[key] for attrs in self.added if key in attrs}))
        return data


def mosaics(
    loaded: Sequence[Loaded], wanted: Sequence[str], grid: AreaDefinition, folder: Path
) -> dict[str, xr.DataArray]:
    """Return a mosaic of each product. Their tiles lie in `folder`."""
    growing: dict[str, Mosaic] = {}
    for one in loaded:
        images, zenith = one.on_grid(wanted, grid), view_zenith(one.observation.open(), one.areas[0], grid)
        for name, data in images.items():
            growing.setdefault(name, Mosaic(folder / str(len(growing)), data))
        additions = [growing[name].adding(data, zenith) for name, data in images.items()]
        store(additions, [np.empty(addition.shape) for addition in additions])
    return {name: mosaic.result() for name, mosaic in growing.items()}
