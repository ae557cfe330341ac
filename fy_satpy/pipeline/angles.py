"""The zenith angles of sun and satellite at an observation's pixels, also where its files hold none."""

from functools import partial

import dask.array as da
import numpy as np
import xarray as xr
from dask.base import tokenize
from pyresample.geometry import AreaDefinition, BaseDefinition, SwathDefinition

from fy_satpy.catalog.observations import Observation
from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, Index, lengths, split
from fy_satpy.core.sources import Windowed
from fy_satpy.gridding.locators import view_of
from fy_satpy.gridding.target import Target
from fy_satpy.navigation import sky, times

VIEW_ZENITH, SUN_ZENITH = ANGLES = "satellite_zenith_angle", "solar_zenith_angle"

_EDGE_ZENITH = 66  # about what MERSI's outermost pixels have
_ROWS_AT_ONCE = 64


def _from_geometry(area: AreaDefinition, line_times: Array | None, rows: Index, cols: Index) -> Array:
    grid, view, result = Target(area), view_of(area), np.empty((len(rows), len(cols)), np.float32)
    assert view
    x, y = grid.left + (cols + 0.5) * grid.dx, grid.top - (rows + 0.5) * grid.dy
    for part in split(len(rows), _ROWS_AT_ONCE):
        lon, lat = view.lonlat(*np.broadcast_arrays(x / view.height, y[part, None] / view.height))
        angles = view.look_angles(lon, lat) if line_times is None else sky.sun_angles(line_times[rows[part]], lon, lat)
        result[part] = angles[0]
    return result


def computed_angle(name: str, observation: Observation, area: BaseDefinition) -> xr.DataArray | None:
    """Return an angle on a geostationary area, whose lines are spread evenly over the observation's time."""
    if not isinstance(area, AreaDefinition) or not view_of(area):
        return None
    start, seconds = observation.start_time, (observation.end_time - observation.start_time).total_seconds()
    lines = times.after(start, np.linspace(0, seconds, area.height)) if name == SUN_ZENITH else None
    source = Windowed(partial(_from_geometry, area, lines), area.shape)
    key = f"{name}-{tokenize(Target(area).token, lines)}"
    values = lazy.from_source(source, lengths(split(area.height, 4 * _ROWS_AT_ONCE)), key)
    return xr.DataArray(values, dims=("y", "x"), attrs={"name": name, "units": "degree", "area": area})


def coarse_angle(name: str, observation: Observation, area: BaseDefinition) -> xr.DataArray | None:
    """Return an angle that is good enough to rank by. `area` is where the observation's data lie."""
    if (computed := computed_angle(name, observation, area)) is not None:
        return computed
    scene = observation.of(observation.lead.label).open()
    if sizes := [key.get("resolution") for key in scene.available_dataset_ids() if key["name"] == name]:
        with scene.loading([name]):
            scene.load([name], resolution=max(sizes) or "*")
        stored: xr.DataArray = scene[name]
        return stored
    if name == VIEW_ZENITH and isinstance(area, SwathDefinition):  # by the distance from the middle of the swath
        across = da.from_array(np.abs(np.linspace(-_EDGE_ZENITH, _EDGE_ZENITH, area.shape[1], dtype=np.float32)))
        values = da.broadcast_to(across, area.shape, chunks=area.lons.chunks)
        return xr.DataArray(values, dims=("y", "x"), attrs={"area": area})
    return None
