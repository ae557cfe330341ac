"""What part of the Earth data cover, and the grid that holds them."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
from pyproj import CRS
from pyresample.geometry import AreaDefinition, SwathDefinition

from fy_satpy.core.arrays import Array, wrap
from fy_satpy.errors import OutsideDataError
from fy_satpy.gridding import target
from fy_satpy.gridding.locators import view_of
from fy_satpy.gridding.outline import outline_of
from fy_satpy.gridding.projection import edges_around, shortest_span
from fy_satpy.navigation import hammer
from fy_satpy.navigation.latlon import Extent

Geometry: TypeAlias = AreaDefinition | SwathDefinition

_MESH = 101
_LIMB_POINTS = 3600
_RIM_POINTS = 36_001
_NO_GAP_DEGREES = 90  # data that leave a narrower gap in longitude get the usual map of the whole globe
_NO_GAP_IN_BOX_DEGREES = 1.01 * 360 / (_MESH - 1)


def resolution_of(area: Geometry) -> float:
    """Return the nominal size of a pixel, in metres."""
    if isinstance(area, SwathDefinition):
        return outline_of(area).resolution
    return float(f"{target.cell_metres(area):.{6 if area.crs.is_geographic else 3}g}")


def _limb(area: AreaDefinition) -> tuple[Array, Array]:
    """Return the places at the edge of a geostationary disk that lie within the area."""
    view = view_of(area)
    if view is None:
        return np.empty(0), np.empty(0)
    turns, arc = np.linspace(0, 2 * np.pi, _LIMB_POINTS), np.arccos(view.equatorial_radius / view.distance)
    lat = np.degrees(np.arcsin(np.sin(arc) * np.sin(turns)))
    lon = view.longitude + np.degrees(np.arctan2(np.sin(arc) * np.cos(turns), np.cos(arc)))
    x, y = (angle * view.height for angle in view.scan_angles(lon, lat)[:2])
    left, bottom, right, top = area.area_extent
    inside = (left <= x) & (x <= right) & (bottom <= y) & (y <= top)
    return lon[inside], lat[inside]


def _hammer_outline(area: AreaDefinition) -> tuple[Array, Array]:
    """Return the edge of the world within the area, and the area's axes, where its sides bulge furthest."""
    lon, lat = hammer.rim(_RIM_POINTS)
    x, y = hammer.project(lon, lat)
    left, bottom, right, top = area.area_extent
    inside = (left <= x) & (x <= right) & (bottom <= y) & (y <= top)
    rows = np.clip([-0.5, top / area.pixel_size_y - 0.5, area.height], -0.5, area.height - 0.5)
    cols = np.clip([-0.5, -left / area.pixel_size_x - 0.5, area.width], -0.5, area.width - 0.5)
    axes = target.Target(area).lonlat(rows, cols)
    valid = np.isfinite(axes[0] + axes[1])
    return np.append(lon[inside], axes[0][valid]), np.append(lat[inside], axes[1][valid])


def sample_points(area: Geometry) -> tuple[Array, Array]:
    if isinstance(area, SwathDefinition):
        return outline_of(area).points()
    mesh = [np.linspace(-0.5, length - 0.5, _MESH) for length in area.shape]
    lon, lat = np.broadcast_arrays(*target.Target(area).lonlat(*mesh))
    limb, valid = _hammer_outline(area) if hammer.is_hammer(area) else _limb(area), np.isfinite(lon + lat)
    return np.append(lon[valid], limb[0]), np.append(lat[valid], limb[1])


def _all_points(areas: Sequence[Geometry]) -> tuple[Array, Array]:
    lon, lat = (np.concatenate(angles) for angles in zip(*map(sample_points, areas), strict=True))
    if not lon.size:
        if all(isinstance(area, AreaDefinition) for area in areas):
            raise OutsideDataError("The data lie wholly off the Earth, so they cannot be mapped.")
        raise OutsideDataError("The data have no valid position, so they cannot be mapped. Check their GEO file.")
    return lon, lat


def extent_of(areas: Sequence[Geometry]) -> Extent:
    """Return the smallest lon/lat box around areas. Across the date line, its east runs on past 180."""
    if all(isinstance(area, AreaDefinition) and target.is_lonlat(area) and area == areas[0] for area in areas):
        return Extent(*map(float, areas[0].area_extent))
    return extent_around(*_all_points(areas))


def extent_around(lon: Array, lat: Array) -> Extent:
    span = shortest_span(wrap(lon), 360, _NO_GAP_DEGREES)
    west, east = span if span and np.abs(lat).max() < 90 else (-180, 180)
    return Extent(west, float(lat.min()), east, float(lat.max()))


def grid_for(
    areas: Iterable[Geometry],
    bounds: Sequence[float] | None,
    res: float | None,
    crs: CRS | str | int | None,
    max_cells: int | None,
) -> AreaDefinition:
    """Return the grid for these settings. Whatever is None comes from the areas."""
    areas, crs = list(areas), target.parse_crs(crs)
    box = None if bounds is None else target.check_bounds(bounds)
    unit = target.unit_metres(crs)
    size = min(map(resolution_of, areas)) / unit if res is None else target.check_res(res)
    if crs.is_geographic and not crs.is_derived:
        edges = box or extent_of(areas)
        are_lonlat = all(isinstance(area, AreaDefinition) and target.is_lonlat(area) for area in areas)
        snap = box is None and not (res is None and are_lonlat)  # else the data keep their own cells
        return target.make_area(crs, (edges.west, edges.south, edges.east, edges.north), size, max_cells, snap)
    lon, lat = _all_points([box.area((1, 1))] if box else areas)
    edges_in_plane = edges_around(crs, lon, lat, size, _NO_GAP_IN_BOX_DEGREES if box else _NO_GAP_DEGREES)
    return target.make_area(crs, edges_in_plane, size, max_cells, snap=True)
