"""The features of a vector file as lines and points in longitude and latitude."""

import os

import numpy as np
import shapely
from pyproj import Transformer
from pyproj.exceptions import ProjError

from fy_satpy.core.arrays import Array
from fy_satpy.errors import FileError
from fy_satpy.gridding.target import unit_metres
from fy_satpy.navigation.latlon import METRES_PER_DEGREE, wgs84
from fy_satpy.vectors import segments
from fy_satpy.vectors.crs import offline
from fy_satpy.vectors.fields import FieldTable
from fy_satpy.vectors.layers import Layer, read_layers

_ON_THE_LINE_DEGREES = 1e-6


def _edges(lines: Array) -> Array:
    edges = segments.joining(*shapely.get_coordinates(lines, return_index=True))
    return np.asarray(edges[np.isfinite(edges).all(axis=(1, 2))])


def _without_cuts(edges: Array) -> Array:
    """Drop the edges of polygons along a pole, and those on the date line that have a twin on its other side."""
    lon, lat = edges[..., 0], edges[..., 1]
    is_cut: Array = np.abs(lat).min(axis=1) > 90 - _ON_THE_LINE_DEGREES
    east, west = (np.flatnonzero((np.abs(lon - side) < _ON_THE_LINE_DEGREES).all(axis=1)) for side in (180, -180))
    for own, other in ((east, west), (west, east)):
        middle = lat[own].mean(axis=1)
        begun = np.searchsorted(np.sort(lat[other].min(axis=1)), middle, side="right")
        is_cut[own] |= begun > np.searchsorted(np.sort(lat[other].max(axis=1)), middle)
    return np.asarray(edges[~is_cut])


def outline_of(polygons: Array) -> Array:
    """Return the edges of lon/lat polygons as short segments."""
    edges = _without_cuts(_edges(shapely.get_rings(shapely.get_parts(polygons))))
    return segments.divided(edges, segments.STEP_DEGREES)


def _lines_and_points(layer: Layer) -> tuple[Array, Array, Array]:
    """The third result tells which features reach off the Earth."""
    parts = layer.geometries
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    points, lines, polygons = (parts[shapely.get_dimensions(parts) == dimension] for dimension in range(3))
    edges, rings = _edges(lines), _edges(shapely.get_rings(polygons))
    if layer.crs.is_geographic:
        edges = segments.the_short_way(np.concatenate([edges, _without_cuts(rings)]))
    else:
        edges = np.concatenate([edges, rings])
    # An edge is straight in the file's own CRS.
    edges = segments.divided(edges, segments.STEP_DEGREES * METRES_PER_DEGREE / unit_metres(layer.crs))
    transformer = Transformer.from_crs(layer.crs, wgs84(), always_xy=True)
    edges = segments.the_short_way(segments.transformed(edges, transformer))
    places = segments.transformed(shapely.get_coordinates(points), transformer)
    is_off = np.zeros(len(layer.geometries), bool)
    if np.isnan(edges).any() or np.isnan(places).any():
        corners, owners = shapely.get_coordinates(layer.geometries, return_index=True)
        is_off[owners[np.isnan(segments.transformed(corners, transformer)).any(axis=1)]] = True
    return edges[np.isfinite(edges).all(axis=(1, 2))], places[np.isfinite(places).all(axis=1)], is_off


@offline()
def read_outlines(file: str | os.PathLike[str]) -> tuple[Array, Array]:
    """Return a file's lines and polygon edges as short segments, and its points as segments of no length."""
    layers = read_layers(file)
    try:
        lines, points, is_off = map(np.concatenate, zip(*map(_lines_and_points, layers), strict=True))
    except ProjError as error:
        raise FileError(file, f"has a CRS that cannot be turned into longitude and latitude ({error}).") from error
    table = FieldTable(file, layers)
    table.warn_of_lost()
    table.warn_of(is_off, "where their CRS cannot place them on the Earth")
    return lines, np.stack([points, points], axis=1)
