"""`regrid`: a Scene on a map grid."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import xarray as xr
from pyproj import CRS
from pyresample.geometry import AreaDefinition, SwathDefinition
from pyresample.resampler import BaseResampler
from satpy import Scene
from satpy.resample.base import prepare_resampler

from fy_satpy.core import lazy
from fy_satpy.core.classes import is_direction, space_codes
from fy_satpy.errors import FengYunError, OutsideDataError
from fy_satpy.gridding.coverage import Geometry, extent_of, grid_for
from fy_satpy.gridding.regular import RegularPlan
from fy_satpy.gridding.swath import SwathPlan
from fy_satpy.gridding.target import MAX_CELLS, Target, check_size
from fy_satpy.gridding.tiled import TiledPlan
from fy_satpy.gridding.tiling import Sampling
from fy_satpy.navigation import hammer
from fy_satpy.navigation.coordinates import with_coordinates


def takes_nearest(data: xr.DataArray) -> bool:
    """Tell flags, classes and counts, and directions, whose mean across north would be south."""
    described = f"{data.attrs.get('name')} {data.attrs.get('standard_name')}".lower()
    is_angle = str(data.attrs.get("units")).startswith("deg") and data.attrs["units"] != "degC"
    goes_round = is_direction(data.attrs) or (
        is_angle and not any(word in described for word in ("zen", "lat", "glint"))
    )
    is_flag = data.dtype.kind != "f" or "flag" in described or "mask" in described
    return is_flag or goes_round or data.attrs.get("resampling") == "nearest"


class TileResampler(BaseResampler):
    @cached_property
    def plan(self) -> SwathPlan | RegularPlan:
        source, target = self.source_geo_def, Target(self.target_geo_def)
        if isinstance(source, SwathDefinition):
            return SwathPlan(source, target)
        return (TiledPlan if hammer.is_hammer(source) else RegularPlan)(source, target)

    def resample(self, data: xr.DataArray, **kwargs: object) -> xr.DataArray:
        data = data.transpose(..., "y", "x") if data.dims[-2:] != ("y", "x") else data
        array, attrs = lazy.as_dask(data), {}
        array = array.astype(np.uint8) if array.dtype.kind == "b" else array
        if array.dtype.kind != "f":
            highest = min(np.iinfo(array.dtype).max, 2**53 - 1)  # a GeoTIFF keeps its no-data value as a double
            attrs["_FillValue"] = array.dtype.type(data.attrs.get("_FillValue", highest))
        sampling = Sampling(takes_nearest(data), attrs.get("_FillValue", np.nan), data.attrs.get("prevailing_value"))
        gridded = self.plan.apply(array, sampling)
        for code in space_codes(data.attrs):
            gridded = np.where(gridded == code, gridded.dtype.type(sampling.fill), gridded)
        coords = {name: c for name, c in data.coords.items() if name != "crs" and not {"y", "x"}.intersection(c.dims)}
        result = xr.DataArray(gridded, dims=data.dims, coords=coords, attrs=attrs).rename(data.name)
        return with_coordinates(result, self.target_geo_def)


def areas_of(scene: Scene) -> list[Geometry]:
    """Return the distinct areas of a Scene's datasets."""
    areas = list(dict.fromkeys(data.attrs["area"] for data in scene if data.attrs.get("area") is not None))
    if not areas:
        has_images = any(data.ndim > 1 for data in scene)
        cause = "its images have no navigation. Add the GEO file" if has_images else "no image is loaded"
        raise FengYunError(f"The Scene cannot be put on a grid: {cause}.")
    return areas


def touches(areas: Sequence[Geometry], grid: AreaDefinition) -> bool:
    return any(TileResampler(area, grid).plan.needs for area in areas)


def outside(areas: Sequence[Geometry]) -> OutsideDataError:
    return OutsideDataError(f"The box is outside the data, which cover {extent_of(areas)}.")


def regrid(
    scene: Scene,
    bounds: Sequence[float] | None = None,
    res: float | None = None,
    *,
    area: AreaDefinition | None = None,
    crs: CRS | str | int | None = None,
    max_cells: int | None = MAX_CELLS,
) -> Scene:
    """Return a Scene with all loaded datasets on one grid, and with the composites that were asked for.

    Only a coarse mesh of positions is read now. Computing the result reads just the part that the grid needs.

    Args:
        scene: A Scene with datasets loaded.
        bounds: The outer edges west, south, east, north, in degrees. West greater than east crosses the
            date line. By default, the data's.
        res: The size of a cell, in degrees, or in the units of `crs`. By default, that of the finest data.
        area: A pyresample area to use instead of `bounds`, `res` and `crs`.
        crs: A projection, as anything that pyproj understands. By default, EPSG:4326.
        max_cells: The largest grid to accept, or None for any.

    Raises:
        OutsideDataError: If the grid does not touch the data.
    """
    sources = areas_of(scene)
    if area is None:
        area = grid_for(sources, bounds, res, crs, max_cells)
    elif bounds is not None or res is not None or crs is not None:
        raise FengYunError("An area has its own bounds, resolution and projection. Give either it or them.")
    check_size(area.height, area.width, max_cells)
    gridded = scene.resample(area, resampler=TileResampler, reduce_data=False)
    # Satpy hands back the resamplers that it has just used, so no plan is made twice.
    if not any(prepare_resampler(source, area, resampler=TileResampler)[1].plan.needs for source in sources):
        raise outside(sources)
    return gridded
