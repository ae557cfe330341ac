"""The coordinates `crs`, `y` and `x` that Satpy gives an image."""

import numpy as np
import xarray as xr
from pyresample.geometry import AreaDefinition, BaseDefinition, SwathDefinition
from satpy.coords import add_crs_xy_coords

from fy_satpy.core import cache


def _of(area: BaseDefinition) -> xr.Coordinates:
    blank = xr.DataArray(np.broadcast_to(np.uint8(0), area.shape), dims=("y", "x"))
    coords: xr.Coordinates = add_crs_xy_coords(blank, area).coords
    return coords


def _shared(area: BaseDefinition) -> xr.Coordinates:
    if isinstance(area, SwathDefinition):  # its positions are no coordinates
        return xr.Coordinates({"crs": xr.Variable((), np.array(area.crs, object))}, indexes={})
    if type(area) is not AreaDefinition:
        return _of(area)
    corner, steps = tuple(area.pixel_upper_left), (area.pixel_size_x, area.pixel_size_y)
    key = ("coordinates", area.crs_wkt, area.shape, corner, steps)
    return cache.once(key, lambda: _of(area), 8 * sum(area.shape))


def with_coordinates(image: xr.DataArray, area: BaseDefinition, **more: xr.Variable) -> xr.DataArray:
    """Return an image that has none of these coordinates with those of its area, and `more`."""
    own, found = image.coords, _shared(area)
    # `assign_coords` would align what fits already, which takes as long as all else in loading a band.
    coords = xr.Coordinates({**own.variables, **more, **found.variables}, indexes={**own.xindexes, **found.xindexes})
    located = xr.DataArray(image.variable, coords)
    located.name = image.name
    return located
