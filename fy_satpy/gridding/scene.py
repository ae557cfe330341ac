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
    """Put all loaded images of a Scene on one map grid.

    ```python
    import fy_satpy

    scene = fy_satpy.open_scene("fy-satpy-demo/input")
    scene.load(["6"])
    gridded = fy_satpy.regrid(scene, bounds=(110, 27, 120, 33), res=0.02)
    ```

    The call reads only a coarse mesh of positions, to find the part of the data that the grid needs. That part is
    read later, when you use the values.

    The result's arrays can be pickled, and can be computed with dask.distributed. Satpy's GeoTIFF writer does not work
    with dask.distributed, but its `cf` writer does.

    Args:
        scene: A Scene with datasets loaded.
        bounds: The outer edges of the grid, as `(west, south, east, north)` in degrees. If west is greater than east,
            the grid crosses the date line. The default is the box around the data.
        res: The cell size, as a number in degrees or in the units of `crs`. Text such as `"2km"` is not accepted.
            The default is the resolution of the finest dataset.
        area: A pyresample area, instead of `bounds`, `res` and `crs`.
        crs: A projection, in any form that pyproj understands. The default is longitude and latitude, EPSG:4326.
        max_cells: The largest number of cells to accept. The default is 2 billion. `None` removes the limit.

    Returns:
        A new Scene with the images on the grid, and with the composites that you asked `scene` to load.

    Raises:
        OutsideDataError: If the grid does not touch the data.
        FengYunError: If no image with positions is loaded, if the grid is too large, or if `area` is given together
            with `bounds`, `res` or `crs`.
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
