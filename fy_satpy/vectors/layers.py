"""Reading the user's shapefiles, GeoJSON and GeoPackages."""

import json
import logging
import os
import shutil
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

import pyogrio
import shapely
from pyproj import CRS

from fy_satpy.core.arrays import Array
from fy_satpy.errors import FengYunError, FileError
from fy_satpy.navigation.latlon import wgs84
from fy_satpy.system import path_aliases, scratch

LOG = logging.getLogger(__name__)

_MAX_UNZIPPED_BYTES = 2 * 2**30
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_ENCODINGS = ("utf-8-sig", "gb18030")  # the latter includes GBK
_BYTE_FOR_BYTE = "ISO-8859-1"


@dataclass(frozen=True, eq=False)
class Layer:
    """Features: a flat shapely geometry for each, and its value of each field. Longitude or easting comes first."""

    geometries: Array
    fields: dict[str, Array]
    crs: CRS


def read_layers(file: str | os.PathLike[str]) -> list[Layer]:
    """Return every layer of a local vector file that has a geometry."""
    path = Path(file)
    if not os.path.isfile(path):
        raise FileError(file, "is no file on this computer.")
    read = _READERS.get(path.suffix.lower())
    if read is None:
        raise FileError(file, "is no shapefile (.shp or .zip), GeoJSON (.geojson or .json) or GeoPackage (.gpkg).")
    try:
        layers = [layer for layer in read(path) if layer]
    except FengYunError:
        raise
    except Exception as error:  # GDAL, GEOS, PROJ, json and zipfile each have their own
        reason = " ".join(str(error).split())[:200]
        raise FileError(file, f"cannot be read as a vector file ({reason}).") from error
    if not layers:
        raise FileError(file, "holds no points, lines or polygons.")
    return layers


def _require_signature(path: Path, signature: bytes, kind: str) -> None:
    """GDAL goes by contents, and some of its other formats point to further files or to servers."""
    with path.open("rb") as stream:
        if stream.read(len(signature)) != signature:
            raise ValueError(f"it does not begin like a {kind}")


def _decoded(texts: Sequence[bytes]) -> list[str]:
    for encoding in _ENCODINGS:
        with suppress(UnicodeDecodeError):
            return [text.decode(encoding) for text in texts]
    return [text.decode(_BYTE_FOR_BYTE) for text in texts]


def _recoded(fields: dict[str, Array]) -> dict[str, Array]:
    """Decode text that was read byte for byte, all in one encoding."""
    columns = [column for column in fields.values() if column.dtype == object]
    texts = list({*fields, *(value for column in columns for value in column if isinstance(value, str))})
    proper = dict(zip(texts, _decoded([text.encode(_BYTE_FOR_BYTE) for text in texts]), strict=True))
    for column in columns:
        column[:] = [proper.get(value, value) for value in column]
    return {proper[name]: column for name, column in fields.items()}


def _crs(file: Path, declared: str | None, geometries: Array) -> CRS:
    crs = CRS.from_user_input(declared) if declared else None
    west, south, east, north = shapely.total_bounds(geometries)
    fits_degrees = max(abs(west), abs(east)) <= 360.001 and max(abs(south), abs(north)) <= 90.001
    if crs is None or crs.name.lower().startswith("undefined"):  # a GeoPackage's way to have none
        if not fits_degrees:
            raise FileError(file, "names no CRS, and its coordinates are not degrees. Give it one, such as a .prj.")
        LOG.warning("%s names no CRS, so its coordinates are taken as longitude and latitude", file)
        return wgs84()
    if not (crs.is_geographic or crs.is_projected):
        raise FileError(file, f"has a CRS that is not tied to the Earth ({crs.name}).")
    if crs.is_geographic and not fits_degrees:
        raise FileError(file, "has coordinates that are not longitude, then latitude, as its CRS says they are.")
    return crs


def _layer(file: Path, source: Path | bytes, **options: object) -> Layer | None:
    meta, _, stored, columns = pyogrio.raw.read(source, force_2d=True, datetime_as_string=True, **options)
    if stored is None:
        return None
    geometries = shapely.from_wkb(stored, on_invalid="fix")
    present = ~(shapely.is_missing(geometries) | shapely.is_empty(geometries))
    if not present.any():
        return None
    fields = {str(name): column[present] for name, column in zip(meta["fields"], columns, strict=True)}
    fields = _recoded(fields) if "encoding" in options else fields
    return Layer(geometries[present], fields, _crs(file, meta["crs"], geometries[present]))


def _shapefile(path: Path, archive: Path | None = None) -> list[Layer | None]:
    _require_signature(path, b"\0\0\x27\x0a", "shapefile")

    named = (path.with_suffix(spelt) for suffix in _SHAPEFILE_PARTS for spelt in (suffix.upper(), suffix))
    parts = {part.suffix.lower(): part for part in named if part.exists()}
    if ".shx" not in parts:
        raise ValueError("the .shx file that belongs beside the .shp is missing")
    with path_aliases.for_gdal(path, list(parts.values())) as source:
        return [_layer(archive or path, source, **({} if ".cpg" in parts else {"encoding": _BYTE_FOR_BYTE}))]


def _zip_archive(path: Path) -> list[Layer | None]:
    with zipfile.ZipFile(path) as archive, scratch.folder() as folder:
        named = {PurePosixPath(member.filename.lower()): member for member in archive.infolist()}
        parts = (name for name in named if name.suffix in _SHAPEFILE_PARTS)
        members = {name: named[name] for name in parts if not name.name.startswith("._")}  # macOS adds these
        if sum(member.file_size for member in members.values()) > _MAX_UNZIPPED_BYTES:
            raise FileError(path, "unpacks to more than 2 GiB. Unpack it, and give the .shp file.")
        numbers: dict[PurePosixPath, int] = {}
        for name, member in members.items():
            number = numbers.setdefault(name.with_suffix(""), len(numbers))
            with archive.open(member) as packed, Path(folder, f"{number}{name.suffix}").open("wb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
        if not (shapefiles := sorted(folder.glob("*.shp"))):
            raise FileError(path, "holds no shapefile.")
        return [layer for shapefile in shapefiles for layer in _shapefile(shapefile, path)]


def _without_crs_link(item: dict[str, object]) -> dict[str, object]:
    crs = next((value for key, value in item.items() if key.lower() == "crs"), None)
    if isinstance(crs, dict) and (str(crs.get("type")).lower() not in ("name", "epsg")):
        raise ValueError("its CRS is a link, which is not followed")
    return item


def _geojson(path: Path) -> list[Layer | None]:
    content = json.loads(_decoded([path.read_bytes()])[0], object_hook=_without_crs_link)
    if not isinstance(content, dict) or not {"features", "geometry", "geometries", "coordinates"} & set(content):
        raise ValueError("it is JSON, but not GeoJSON")
    members = ("type", "crs", "features", "geometry", "properties", "geometries", "coordinates")
    return [_layer(path, json.dumps({key: content[key] for key in members if key in content}).encode())]


def _geopackage(path: Path) -> list[Layer | None]:
    _require_signature(path, b"SQLite format 3\0", "GeoPackage")
    journal = path.with_name(f"{path.name}-wal")  # holds the latest edits while QGIS has the file open
    with path_aliases.for_gdal(path, [journal] if journal.exists() else []) as source:
        return [_layer(path, source, layer=name) for name, kind in pyogrio.list_layers(source) if kind]


_READERS = {".shp": _shapefile, ".zip": _zip_archive, ".geojson": _geojson, ".json": _geojson, ".gpkg": _geopackage}
