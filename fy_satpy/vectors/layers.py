"""Reading the user's shapefiles, GeoJSON and GeoPackages."""

import logging
import os
import shutil
import sqlite3
import zipfile
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

import numpy as np
import pyogrio
import shapely
from pyproj import CRS

from fy_satpy.core.arrays import Array
from fy_satpy.errors import FengYunError, FileError
from fy_satpy.navigation.latlon import wgs84
from fy_satpy.system import path_aliases, scratch
from fy_satpy.vectors.crs import known_crs
from fy_satpy.vectors.encodings import BYTE_FOR_BYTE, declared_encoding, decoded, encoding_of, text_of
from fy_satpy.vectors.geojson import parse_geojson

LOG = logging.getLogger(__name__)

_MAX_UNZIPPED_BYTES = 2 * 2**30
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_DBF_HEADER_BYTES = 32
_UTF8_NAME_FLAG = 0x800


@dataclass(frozen=True, eq=False)
class Layer:
    """Features: a flat shapely geometry for each, and its value of each field. Longitude or easting comes first."""

    geometries: Array
    """None where a feature has none that can be read."""
    fields: dict[str, Array]
    crs: CRS


def read_layers(file: str | os.PathLike[str]) -> list[Layer]:
    """Return every layer of a local vector file that has features."""
    path = Path(file)
    if not os.path.isfile(path):
        raise FileError(file, "is no file on this computer.")
    read = _READERS.get(path.suffix.lower())
    if read is None:
        raise FileError(file, "is no shapefile (.shp or .zip), GeoJSON (.geojson or .json) or GeoPackage (.gpkg).")
    try:
        layers = [layer for layer in read(path) if len(layer.geometries)]
    except FengYunError:
        raise
    except Exception as error:  # GDAL, GEOS, PROJ, SQLite, json and zipfile each have their own
        reason = " ".join(str(error).split())[:200]
        raise FileError(file, f"cannot be read as a vector file ({reason}).") from error
    if all(shapely.is_missing(layer.geometries).all() for layer in layers):
        raise FileError(file, "holds no points, lines or polygons that can be read.")
    return layers


def _require_signature(path: Path, signature: bytes, kind: str) -> None:
    """GDAL goes by contents, and some of its other formats point to further files or to servers."""
    with path.open("rb") as stream:
        if stream.read(len(signature)) != signature:
            raise ValueError(f"it does not begin like a {kind}")


def _recoded(fields: dict[str, Array], declared: str | None) -> dict[str, Array]:
    """Decode text that was read byte for byte, all in one encoding."""
    columns = [column for column in fields.values() if column.dtype == object]
    texts = {*fields, *(value for column in columns for value in column if isinstance(value, str))}
    encoding = encoding_of((text.encode(BYTE_FOR_BYTE) for text in texts), declared)
    proper = {text: decoded(text.encode(BYTE_FOR_BYTE), encoding) for text in texts}
    for column in columns:
        column[:] = [proper.get(value, value) for value in column]
    return {proper[name]: column for name, column in fields.items()}


def _crs(file: Path, crs: CRS | None, geometries: Array) -> CRS:
    west, south, east, north = shapely.total_bounds(geometries)
    fits_degrees = max(abs(west), abs(east)) <= 360.001 and max(abs(south), abs(north)) <= 90.001
    if crs is None or crs.name.lower().startswith("undefined"):  # a GeoPackage's way to have none
        if not fits_degrees:
            raise FileError(file, "names no CRS that is known, and its coordinates are not degrees. Give it one.")
        LOG.warning("%s names no CRS that is known, so its coordinates are taken as longitude and latitude", file)
        return wgs84()
    if not (crs.is_geographic or crs.is_projected):
        raise FileError(file, f"has a CRS that is not tied to the Earth ({crs.name}).")
    if crs.is_geographic and not fits_degrees:
        raise FileError(file, "has coordinates that are not longitude, then latitude, as its CRS says they are.")
    return crs


def _layer(file: Path, geometries: Array, fields: dict[str, Array], crs: CRS | None) -> Layer:
    points, owners = shapely.get_coordinates(geometries, return_index=True)
    geometries[owners[~np.isfinite(points).all(axis=1)]] = None
    geometries[shapely.is_empty(geometries)] = None
    return Layer(geometries, fields, wgs84() if shapely.is_missing(geometries).all() else _crs(file, crs, geometries))


def _through_gdal(source: Path, **options: object) -> tuple[Array, dict[str, Array], str | None]:
    read = partial(pyogrio.raw.read, source, **options)
    meta, numbers, stored, columns = read(force_2d=True, datetime_as_string=True, return_fids=True)
    fields = dict(zip(map(str, meta["fields"]), columns, strict=True))
    for (name, column), kind in zip(fields.items(), meta["dtypes"], strict=True):
        if kind == "int64" and column.dtype.kind == "f" and (np.abs(column) >= 2**53).any():
            filled = ~np.isnan(column)  # a gap has made floats of them, which lose a long code's last digits
            fields[name] = np.full(len(column), None, object)
            fields[name][filled] = read(columns=[name], fids=numbers[filled], read_geometry=False)[3][0]
    geometries = np.full(len(numbers), None, object) if stored is None else shapely.from_wkb(stored, on_invalid="fix")
    return geometries, fields, meta["crs"]


def _table_header(parts: dict[str, Path], label: str) -> bytes:
    """Return the start of the .dbf. GDAL ends without a word where either it or the .shx does."""
    if ".dbf" not in parts:
        return bytes(_DBF_HEADER_BYTES)
    with parts[".dbf"].open("rb") as table, parts[".shx"].open("rb") as index:
        header, index_header = table.read(_DBF_HEADER_BYTES), index.read(28)
    if len(header) < _DBF_HEADER_BYTES:
        LOG.warning("The .dbf of %s is cut short, so its features have no names", label)
        return bytes(_DBF_HEADER_BYTES)
    records = int.from_bytes(header[4:8], "little")
    shapes = (int.from_bytes(index_header[24:], "big") - 50) // 4  # the length is in words of two bytes
    if shapes != records:
        text = (
            "%s has %d shapes but %d records in its .dbf. Features from number %d on may be lost, and names misplaced"
        )
        LOG.warning(text, label, shapes, records, min(shapes, records) + 1)
    return header


def _shapefile(path: Path, archive: Path | None = None, member: str = "") -> list[Layer]:
    _require_signature(path, b"\0\0\x27\x0a", "shapefile")
    named = (path.with_suffix(spelt) for suffix in _SHAPEFILE_PARTS for spelt in (suffix.upper(), suffix))
    parts = {part.suffix.lower(): part for part in named if part.exists()}
    if ".shx" not in parts:
        raise ValueError("the .shx file that belongs beside the .shp is missing")
    header = _table_header(parts, f"{member} in {archive}" if archive else str(path))
    declared = declared_encoding(text_of(parts[".cpg"].read_bytes()) if ".cpg" in parts else "", header[29])
    definition = text_of(parts[".prj"].read_bytes()) if ".prj" in parts else ""
    is_arcinfo = definition.lstrip().lower().startswith("projection")  # a list of keywords, which only GDAL reads
    shown = [part for suffix, part in parts.items() if suffix != ".prj" or is_arcinfo]
    with path_aliases.apart(path, shown) as source:
        geometries, fields, arcinfo_crs = _through_gdal(source, encoding=BYTE_FOR_BYTE, ADJUST_TYPE="YES")
    return [_layer(archive or path, geometries, _recoded(fields, declared), known_crs(arcinfo_crs or definition))]


def _members(archive: zipfile.ZipFile) -> dict[PurePosixPath, zipfile.ZipInfo]:
    """Chinese Windows writes names in GBK, and zipfile reads them as code page 437."""
    named = {}
    for member in archive.infolist():
        name = member.orig_filename
        if not member.flag_bits & _UTF8_NAME_FLAG:
            name = text_of(name.encode("cp437"))
        named[PurePosixPath(name.replace("\\", "/"))] = member
    return {name: member for name, member in named.items() if not name.name.startswith("._")}  # macOS adds these


def _zip_archive(path: Path) -> list[Layer]:
    with zipfile.ZipFile(path) as archive, scratch.folder() as folder:
        named = _members(archive)
        members = {name: member for name, member in named.items() if name.suffix.lower() in _SHAPEFILE_PARTS}
        if sum(member.file_size for member in members.values()) > _MAX_UNZIPPED_BYTES:
            raise FileError(path, "unpacks to more than 2 GiB. Unpack it, and give the .shp file.")
        if not (shapefiles := [name for name in members if name.suffix.lower() == ".shp"]):
            raise FileError(path, "holds no shapefile.")
        layers, unread = [], {name for name in named if name.suffix.lower() in (".shx", ".geojson", ".gpkg", ".zip")}
        for number, shapefile in enumerate(shapefiles):
            parts = [name for name in members if name.with_suffix(".shp").as_posix().lower() == str(shapefile).lower()]
            for name in sorted(parts, key=lambda name: name.with_suffix(shapefile.suffix) == shapefile):  # exact last
                with (
                    archive.open(members[name]) as packed,
                    (folder / f"{number}{name.suffix.lower()}").open("wb") as out,
                ):
                    shutil.copyfileobj(packed, out)
            unread.difference_update(parts)
            layers += _shapefile(folder / f"{number}.shp", path, str(shapefile))
    if unread:
        LOG.warning("Passing over what is no whole shapefile in %s: %s", path, ", ".join(sorted(map(str, unread))))
    return layers


def _geojson(path: Path) -> list[Layer]:
    return [_layer(path, *parse_geojson(text_of(path.read_bytes())))]


def _take_out_crs(copy: Path) -> dict[str, CRS | None]:
    """Return the CRS of each layer of a GeoPackage, and leave harmless ones in their place."""
    with closing(sqlite3.connect(copy)) as database, database:
        database.row_factory, database.text_factory = sqlite3.Row, text_of
        systems = {row["srs_id"]: dict(row) for row in database.execute("SELECT * FROM gpkg_spatial_ref_sys")}
        found = {}
        for layer, number in database.execute("SELECT table_name, srs_id FROM gpkg_geometry_columns").fetchall():
            row = systems.get(number, {})
            is_epsg = str(row.get("organization")).upper() == "EPSG" and row.get("organization_coordsys_id") == number
            code = f"EPSG:{number}" if is_epsg else ""
            found[layer.lower()] = known_crs(code, str(row.get("definition_12_063")), str(row.get("definition")))
        database.execute("DROP TABLE gpkg_spatial_ref_sys")
        database.execute(
            "CREATE TABLE gpkg_spatial_ref_sys AS SELECT DISTINCT '' AS srs_name, srs_id, 'NONE' AS organization,"
            " srs_id AS organization_coordsys_id, ? AS definition, '' AS description FROM gpkg_geometry_columns",
            [wgs84().to_wkt("WKT1_GDAL")],
        )
    return found


def _geopackage(path: Path) -> list[Layer]:
    _require_signature(path, b"SQLite format 3\0", "GeoPackage")
    with scratch.folder() as folder:
        copy = shutil.copyfile(path, folder / "copy.gpkg")
        if (journal := Path(f"{path}-wal")).exists():  # holds the latest edits while QGIS has the file open
            shutil.copyfile(journal, f"{copy}-wal")
        systems = _take_out_crs(copy)
        names = [name for name, kind in pyogrio.list_layers(copy) if kind]
        return [_layer(path, *_through_gdal(copy, layer=name)[:2], systems.get(name.lower())) for name in names]


_READERS = {".shp": _shapefile, ".zip": _zip_archive, ".geojson": _geojson, ".json": _geojson, ".gpkg": _geopackage}
