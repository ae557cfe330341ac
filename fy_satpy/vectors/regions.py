"""The polygons that a user picks from a vector file, and the cells of a grid that they hold."""

import hashlib
import logging
import math
import os
from collections.abc import Mapping, Sequence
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
from fy_satpy.vectors.crs import offline
from fy_satpy.vectors.fields import FieldTable, parse_conditions
from fy_satpy.vectors.layers import Layer, read_layers
from fy_satpy.vectors.polygons import Unprojector, polygons_in

LOG = logging.getLogger(__name__)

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


@offline()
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
    conditions, layers = parse_conditions(where), read_layers(file)
    table = FieldTable(file, layers)
    chosen, names = table.matching(conditions), table.names(name_field)
    table.warn_of_lost(chosen, name_field)
    chosen &= ~table.is_lost
    shapes = _shapes(file, layers, chosen)
    kept = shapely.area(shapes) > 0
    if not kept.any():
        among = " among the chosen features" if conditions else ""
        raise FileError(file, f"has no polygon{among}. Points and lines enclose no area.")
    table.warn_of(chosen & ~kept, "that enclose no area", name_field)
    stamp = hashlib.sha256(b"".join(shapely.to_wkb(shapes[kept], byte_order=1))).hexdigest()[:16]
    return Region(tuple(names[kept]), tuple(compress(table.codes(), kept)), _bounds(shapes[kept]), stamp, shapes[kept])
