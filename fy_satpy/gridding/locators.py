"""From longitude and latitude to the rows and columns of a geostationary, lat/lon or other area."""

import numpy as np
from pyresample.geometry import AreaDefinition

from fy_satpy.core.arrays import Array
from fy_satpy.gridding.target import Target, is_lonlat
from fy_satpy.navigation import hammer
from fy_satpy.navigation.geostationary import View

_TIE_BREAK = 1e-6  # of a cell: a centre on the edge between two source cells always takes the same one


class Locator:
    interpolates = True

    def __init__(self, area: AreaDefinition) -> None:
        self.grid = Target(area)
        self.token = (area.crs_wkt, self.grid.token)

    def locate(self, lon: Array, lat: Array, slack: float = 0.0) -> tuple[Array, Array]:
        """Return fractional rows and columns, or NaN. Places up to `slack` radians behind the limb get them too."""
        cols, rows = self.grid.cells(*np.broadcast_arrays(lon, lat))
        return rows, cols


class _LonLat(Locator):
    interpolates = False  # a gridded product keeps its values

    def locate(self, lon: Array, lat: Array, slack: float = 0.0) -> tuple[Array, Array]:
        grid = self.grid
        gap = (360 - grid.shape[1] * grid.dx) / 2  # wrap opposite the area's middle
        cols = ((lon - grid.left + gap + _TIE_BREAK * grid.dx) % 360 - gap) / grid.dx
        return np.floor((grid.top - lat) / grid.dy + _TIE_BREAK), np.floor(cols)


class _Hammer(Locator):
    interpolates = False

    def locate(self, lon: Array, lat: Array, slack: float = 0.0) -> tuple[Array, Array]:
        grid, (x, y) = self.grid, hammer.project(lon, lat)
        return np.floor((grid.top - y) / grid.dy + _TIE_BREAK), np.floor((x - grid.left) / grid.dx + _TIE_BREAK)


class _Geostationary(Locator):
    def __init__(self, area: AreaDefinition, view: View) -> None:
        super().__init__(area)
        self.view = view

    def locate(self, lon: Array, lat: Array, slack: float = 0.0) -> tuple[Array, Array]:
        grid, height = self.grid, self.view.height
        east, north, clearance = self.view.scan_angles(lon, lat, np.float32)
        cols = east * (height / grid.dx) - (grid.left / grid.dx + 0.5)
        rows = (grid.top / grid.dy - 0.5) - north * (height / grid.dy)
        rows[clearance <= -slack] = np.nan
        return rows, cols


def view_of(area: AreaDefinition) -> View | None:
    """Return the satellite's view, if the area is in FY-4's kind of projection."""
    operation, ellipsoid = area.crs.coordinate_operation, area.crs.ellipsoid
    if operation is None or operation.method_name != "Geostationary Satellite (Sweep Y)":
        return None
    values = {parameter.name: parameter.value for parameter in operation.params}
    if values["False easting"] or values["False northing"] or area.crs.axis_info[0].unit_conversion_factor != 1:
        return None
    radii = ellipsoid.semi_major_metre, ellipsoid.semi_minor_metre
    return View(values["Longitude of natural origin"], values["Satellite Height"] + radii[0], *radii)


def locator_for(area: AreaDefinition) -> Locator:
    if is_lonlat(area):
        return _LonLat(area)
    if hammer.is_hammer(area):
        return _Hammer(area)
    view = view_of(area)
    return _Geostationary(area, view) if view else Locator(area)
