"""GeoJSON, read without GDAL, which follows links, rewrites text that looks like a date and drops bad rings unsaid."""

import json
from contextlib import suppress
from typing import Any

import numpy as np
import shapely
from pyproj import CRS

from fy_satpy.core.arrays import Array
from fy_satpy.navigation.latlon import wgs84
from fy_satpy.vectors.crs import known_crs


def _members(item: object) -> dict[str, Any]:
    return {key.lower(): value for key, value in item.items()} if isinstance(item, dict) else {}


def _positions(positions: Any) -> Array:
    return np.array([(x, y) for x, y, *_ in positions], float).reshape(-1, 2)


def _line(positions: Any) -> shapely.LineString:
    return shapely.LineString(_positions(positions if len(positions) > 1 else positions * 2))


def _polygon(rings: Any) -> shapely.Polygon:
    """A ring of under three points, as simplifying leaves them, encloses nothing."""
    shell, *holes = [_positions(ring) for ring in rings or [[]]]
    return shapely.Polygon(shell, [hole for hole in holes if len(hole) >= 3]) if len(shell) >= 3 else shapely.Polygon()


def _esri_polygons(rings: Any) -> shapely.MultiPolygon:
    """Esri's JSON lists all rings together, and its holes run anticlockwise."""
    parts = [part for ring in rings if (part := _polygon([ring]))]
    shells = [part for part in parts if not part.exterior.is_ccw] or parts
    holes = [part.exterior for part in parts if part not in shells]
    return shapely.MultiPolygon([(shell.exterior, list(filter(shell.covers, holes))) for shell in shells])


def _geometry(item: object) -> shapely.Geometry:
    members = _members(item)
    match {**members, "type": str(members.get("type")).lower()}:
        case {"type": "point", "coordinates": [x, y, *_]} | {"x": x, "y": y}:
            return shapely.Point(x, y)
        case {"type": "multipoint", "coordinates": points} | {"points": points}:
            return shapely.multipoints(_positions(points))
        case {"type": "linestring", "coordinates": line}:
            return _line(line)
        case {"type": "multilinestring", "coordinates": lines} | {"paths": lines}:
            return shapely.MultiLineString([_line(line) for line in lines if line])
        case {"type": "polygon", "coordinates": rings}:
            return _polygon(rings)
        case {"type": "multipolygon", "coordinates": polygons}:
            return shapely.MultiPolygon([_polygon(rings) for rings in polygons])
        case {"type": "geometrycollection", "geometries": parts}:
            return shapely.GeometryCollection([_geometry(part) for part in parts if part is not None])
        case {"rings": rings}:
            return _esri_polygons(rings)
    raise ValueError("no geometry")


def _crs(content: dict[str, Any]) -> CRS | None:
    if not (crs := _members(content.get("crs"))):
        return None if {"spatialreference", "geometrytype"} & set(content) else wgs84()  # these are Esri's
    kind, properties = str(crs.get("type")).lower(), _members(crs.get("properties"))
    if kind not in ("name", "epsg"):
        raise ValueError("its CRS is a link, which is not followed")
    return known_crs(f"EPSG:{properties.get('code')}" if kind == "epsg" else str(properties.get("name")))


def _properties(feature: dict[str, Any]) -> dict[str, object]:
    properties = feature.get("properties", feature.get("attributes"))
    values = dict(properties) if isinstance(properties, dict) else {}
    if "id" in feature:
        values.setdefault("id", feature["id"])
    nested = {name: value for name, value in values.items() if isinstance(value, list | dict)}
    return values | {name: json.dumps(value, ensure_ascii=False) for name, value in nested.items()}


def parse_geojson(text: str) -> tuple[Array, dict[str, Array], CRS | None]:
    """Return the geometries, with None for any that is not sound in every part, the fields and the CRS."""
    content = _members(json.loads(text))
    if not {"features", "geometry", "geometries", "coordinates"} & set(content):
        raise ValueError("it is JSON, but not GeoJSON")
    features = [_members(feature) for feature in content.get("features", [content]) or ()]
    geometries = np.full(len(features), None, object)
    for number, feature in enumerate(features):
        with suppress(ValueError, TypeError, LookupError, shapely.errors.ShapelyError), np.errstate(invalid="ignore"):
            geometries[number] = _geometry(feature.get("geometry", feature))
    rows = [_properties(feature) for feature in features]
    names = dict.fromkeys(name for row in rows for name in row)
    return geometries, {name: np.array([row.get(name) for row in rows], object) for name in names}, _crs(content)
