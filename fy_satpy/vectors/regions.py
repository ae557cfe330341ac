"""The polygons that a user picks from a vector file, and the cells of a grid that they hold."""

import hashlib
import logging
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress

import dask
import dask.array as da
import numpy as np
import shapely
import xarray as xr
from dask.base import tokenize
from pyproj.exceptions import ProjError
from pyresample.geometry import AreaDefinition
from rasterio.features import rasterize
from rasterio.transform import Affine

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, Number, split, wrap
from fy_satpy.errors import FengYunError, FileError
from fy_satpy.gridding.target import Target
from fy_satpy.vectors.layers import Layer, read_layers
from fy_satpy.vectors.polygons import Unprojector, polygons_in

LOG = logging.getLogger(__name__)

# The smaller unit comes first: a file of counties also names each one's province.
_NAME_FIELDS = (
    "name 名称 名字 地名 name_zh name_cn name_en cname ename fullname 区域名称 行政区名称 xzqmc "
    "name_3 乡镇 乡 name_2 name99 县名 县名称 区县 县级 县 county district 市名 市名称 地级 市 city "
    "name_1 省名 省名称 省级 省份 省 province state shapename 流域 basin region name_0 国家 country admin"
)
_CODE_FIELDS = (
    "adcode code 代码 编码 pac xzqdm xzqhdm adcode99 gb gbcode 县代码 市代码 省代码 "
    "gid_3 gid_2 gid_1 gid_0 shapeid hybas_id geoid iso_a3 id"
)
_MOST_LISTED = 40
_DECIMALS = 9
_PATCH = 512  # cells on a side whose positions are held at once
_MARGIN_DEGREES = 1e-3


def _within(shapes: Array, west: float, south: float, east: float, north: float) -> Array:
    """Return new polygons, so that no two threads share a prepared one."""
    box = shapely.box(west - _MARGIN_DEGREES, south - _MARGIN_DEGREES, east + _MARGIN_DEGREES, north + _MARGIN_DEGREES)
    return polygons_in(shapely.intersection(shapes[shapely.intersects(shapely.envelope(shapes), box)], box))


def _inside_lonlat(shapes: Array, grid: Target, rows: Array, cols: Array) -> Array:
    left, top = grid.left + cols[0] * grid.dx, grid.top - rows[0] * grid.dy
    right, bottom = left + len(cols) * grid.dx, top - len(rows) * grid.dy
    inside = np.zeros((len(rows), len(cols)), np.uint8)
    for turn in range(math.floor((left + 180) / 360), math.ceil((right + 180) / 360)):
        west = left - 360 * turn
        if len(parts := _within(shapes, west, bottom, right - 360 * turn, top)):
            rasterize(parts, out=inside, transform=Affine(grid.dx, 0, west, 0, -grid.dy, top))
    return inside.astype(bool)


def _inside_projected(shapes: Array, grid: Target, rows: Array, cols: Array) -> Array:
    """Cells go to the polygons, since polygons may not survive the way into a projection."""
    inside = np.zeros((len(rows), len(cols)), bool)
    for down in split(len(rows), _PATCH):
        for across in split(len(cols), _PATCH):
            lon, lat = grid.lonlat(rows[down], cols[across])
            if (seen := np.isfinite(lon + lat)).any():
                lon, lat = wrap(lon[seen]), lat[seen]
                union = shapely.union_all(_within(shapes, lon.min(), lat.min(), lon.max(), lat.max()))
                shapely.prepare(union)
                inside[down, across][seen] = shapely.intersects_xy(union, lon, lat)
    return inside


def _blank(tile: Array, rows: Array, cols: Array, shapes: Array, grid: Target, fill: Number) -> Array:
    inside = (_inside_lonlat if grid.is_lonlat else _inside_projected)(shapes, grid, rows.ravel(), cols.ravel())
    return np.where(inside, tile, tile.dtype.type(fill))


@dataclass(frozen=True)
class Region:
    """Features with an area, in the order of their file."""

    names: tuple[str, ...]
    codes: tuple[str, ...]
    bounds: tuple[float, float, float, float]
    """West, south, east and north. West is greater than east across the date line."""
    stamp: str
    """Changes with the geometry."""
    shapes: Array = field(compare=False, repr=False)
    """A valid multipolygon for each feature, in longitudes from -180 to 180 and latitudes."""

    def blanked(self, data: xr.DataArray) -> xr.DataArray:
        """Return a gridded dataset or composite, lazily, without the cells whose centres lie outside."""
        area = data.attrs.get("area")
        if not isinstance(area, AreaDefinition):
            raise FengYunError(f"'{data.attrs.get('name', data.name)}' must be on a grid before a shape can blank it.")
        image = data.transpose(..., "y", "x")
        array, grid, attrs = lazy.as_dask(image), Target(area), dict(data.attrs)
        fill = np.nan if array.dtype.kind == "f" else 0
        if array.dtype.kind in "iu":
            fill = attrs.setdefault("_FillValue", array.dtype.type(min(np.iinfo(array.dtype).max, 2**53 - 1)))
        rows, cols = (da.arange(array.shape[axis], chunks=(array.chunks[axis],)) for axis in (-2, -1))
        shared = dask.delayed(self.shapes, name=f"region-{self.stamp}", traverse=False)
        name = f"blanked-{tokenize(array.name, self.stamp, grid.token, fill)}"
        meta = np.empty((0,) * array.ndim, array.dtype)
        result = da.map_blocks(_blank, array, rows[:, None], cols[None, :], shared, grid, fill, name=name, meta=meta)
        image = image.copy(deep=False, data=result).transpose(*data.dims)
        image.attrs = attrs
        return image


def _text(value: object) -> str:
    """Return a value as it is typed. A column of whole numbers with a gap is read as floats."""
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else str(int(value) if float(value).is_integer() else value)
    return "" if value is None else str(value).strip()


def _listed(texts: Iterable[str]) -> str:
    distinct = [text for text in dict.fromkeys(texts) if text]
    more = f" and {len(distinct) - _MOST_LISTED} more" * (len(distinct) > _MOST_LISTED)
    return (", ".join(distinct[:_MOST_LISTED]) or "none") + more


def _conditions(where: Sequence[str] | Mapping[str, object]) -> list[tuple[str, str]]:
    pairs = []
    if isinstance(where, Mapping):
        for name, values in where.items():
            several = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
            pairs += [(str(name), _text(value)) for value in several or [None]]
        return pairs
    for condition in [where] if isinstance(where, str) else where:
        name, sign, value = str(condition).replace("\uff1d", "=").partition("=")
        if not (sign and name.strip()):
            raise FengYunError(f"--where {condition} is no condition. Give FIELD=VALUE, such as name=Hubei.")
        pairs.append((name.strip(), value.strip()))
    return pairs


class _Table:
    """The fields of all layers as text, empty where a layer lacks one."""

    def __init__(self, file: object, layers: Sequence[Layer]) -> None:
        self._file, self._layers = file, layers
        self.fields = list(dict.fromkeys(name for layer in layers for name in layer.fields))
        self.length = sum(len(layer.geometries) for layer in layers)

    def spelling(self, name: str) -> str:
        found = [name] if name in self.fields else [own for own in self.fields if own.lower() == name.lower()]
        if not found:
            raise FileError(self._file, f"has no field '{name}'. Its fields are: {_listed(self.fields)}.")
        return found[0]

    def column(self, name: str) -> Array:
        columns = (layer.fields.get(name, [None] * len(layer.geometries)) for layer in self._layers)
        return np.array([_text(value) for column in columns for value in column], object)

    def matching(self, conditions: Sequence[tuple[str, str]]) -> Array:
        matches: dict[str, Array] = {}
        for typed, value in conditions:
            column = self.column(name := self.spelling(typed))
            found = column == value
            if not found.any():
                found = np.array([text.casefold() in (value.casefold(), value.removesuffix(".0")) for text in column])
            if not found.any():
                values = _listed(sorted(column, key=lambda text: value[:2].casefold() not in text.casefold()))
                raise FileError(self._file, f"has no feature with {name}={value}. The values of {name} are: {values}.")
            matches[name] = matches.get(name, found) | found
        chosen: Array = np.logical_and.reduce([np.ones(self.length, bool), *matches.values()])
        if not chosen.any():
            raise FileError(self._file, f"has no feature that meets the conditions on {' and '.join(matches)} at once.")
        return chosen

    def _usual(self, names: str, endings: tuple[str, ...]) -> list[str]:
        usual = [own for name in names.split() for own in self.fields if own.lower() == name]
        return usual + [own for own in self.fields if own.lower().endswith(endings)]

    def codes(self) -> list[str]:
        """Take the usual field that tells most features apart. One with few values is of a larger unit, or a class."""
        columns = map(self.column, self._usual(_CODE_FIELDS, ("code", "代码", "编码")))
        codes = max(columns, key=lambda column: len(set(column) - {""}), default=[""] * self.length)
        taken = set(codes) - {""}
        if 2 * len(taken) <= len(set(self.names(None))):
            codes, taken = [""] * self.length, set()
        numbers = (f"#{number}" if str(number) in taken else str(number) for number in range(1, self.length + 1))
        return [code or number for code, number in zip(codes, numbers, strict=True)]

    def names(self, name_field: str | None) -> Array:
        usual = self._usual(_NAME_FIELDS, ("name", "名称", "名"))
        names = np.array([str(number + 1) for number in range(self.length)], object)
        for name in reversed(usual if name_field is None else [self.spelling(name_field)]):
            column = self.column(name)
            names = np.where(column == "", names, column)
        return names


def _bounds(shapes: Array) -> tuple[float, float, float, float]:
    """Leave out the widest stretch of longitude that holds no polygon."""
    boxes = shapely.bounds(polygons_in(shapes)).round(_DECIMALS)
    boxes = boxes[np.argsort(boxes[:, 0])]
    wests, easts = boxes[:, 0], np.maximum.accumulate(boxes[:, 2])
    gaps = (wests - np.append(easts[-1] - 360, easts[:-1])).round(_DECIMALS)
    widest = int(gaps.argmax())
    west, east = float(wests[widest]), float(easts[widest - 1])
    if east < west and east + 360 - west > 180:  # so wide a box with west past east would be taken for a slip
        east += 360
    return west, float(boxes[:, 1].min()), east, float(boxes[:, 3].max())


def _shapes(file: str | os.PathLike[str], layers: Sequence[Layer], chosen: Array) -> Array:
    shapes, start, has_guessed = np.full(len(chosen), shapely.MultiPolygon(), object), 0, False
    try:
        for layer in layers:
            if len(numbers := np.flatnonzero(chosen[start : start + len(layer.geometries)])):
                unproject = Unprojector(layer.crs)
                for number in numbers:
                    shapes[start + number] = unproject(layer.geometries[number])
                has_guessed |= unproject.has_guessed
            start += len(layer.geometries)
    except (ProjError, shapely.errors.GEOSException) as error:
        raise FileError(file, f"cannot be turned into longitude and latitude ({error}).") from error
    if has_guessed:
        LOG.warning("%s has an edge of more than 180 degrees, which is taken the short way round the Earth", file)
    return shapes


def read_region(
    file: str | os.PathLike[str], where: Sequence[str] | Mapping[str, object] = (), name_field: str | None = None
) -> Region:
    """Return the polygons of a shapefile, GeoJSON or GeoPackage.

    Args:
        file: The vector file, in any CRS.
        where: Conditions as FIELD=VALUE, or a value or several for each field. The values of one field are
            alternatives, and different fields must all hold.
        name_field: The field that names the features. By default a usual one, else they are numbered from 1.
    """
    conditions, layers = _conditions(where), read_layers(file)
    table = _Table(file, layers)
    chosen, names = table.matching(conditions), table.names(name_field)
    shapes = _shapes(file, layers, chosen)
    kept = shapely.area(shapes) > 0
    if not kept.any():
        among = " among the chosen features" * bool(conditions)
        raise FileError(file, f"has no polygon{among}. Points and lines enclose no area.")
    if (chosen & ~kept).any():
        LOG.warning("Passing over features of %s that enclose no area: %s", file, _listed(names[chosen & ~kept]))
    stamp = hashlib.sha256(b"".join(shapely.to_wkb(shapes[kept], byte_order=1))).hexdigest()[:16]
    return Region(tuple(names[kept]), tuple(compress(table.codes(), kept)), _bounds(shapes[kept]), stamp, shapes[kept])
