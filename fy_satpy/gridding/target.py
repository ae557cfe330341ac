"""The output grid: how it is chosen, cut into tiles, and related to longitude and latitude."""

import logging
import math
from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import CRSError
from pyresample.geometry import AreaDefinition

from fy_satpy.core.arrays import Array, split
from fy_satpy.errors import FengYunError
from fy_satpy.navigation.latlon import METRES_PER_DEGREE, Extent, wgs84

LOG = logging.getLogger(__name__)

MAX_CELLS = 2_000_000_000

_BLOCK = 256  # tiles are whole GeoTIFF blocks
_WIDEST_TILE_DEGREES = 120  # keeps a tile far from its own antimeridian
_WEB_MERCATOR = "EPSG:3857"
_SLIVER = 1e-6  # of a cell


def is_lonlat(area: AreaDefinition) -> bool:
    crs = area.crs
    is_upright = area.pixel_size_x > 0 and area.pixel_size_y > 0
    return bool(is_upright and crs.is_geographic and not crs.is_derived and crs.prime_meridian.longitude == 0)


def unit_metres(crs: CRS) -> float:
    return METRES_PER_DEGREE if crs.is_geographic else crs.axis_info[0].unit_conversion_factor


def cell_metres(area: AreaDefinition) -> float:
    return float(max(abs(area.pixel_size_x), abs(area.pixel_size_y)) * unit_metres(area.crs))


def period_of(transformer: Transformer, crs: CRS) -> float | None:
    """Return the width after which a map repeats from west to east, as Mercator's does, or None."""
    if crs.is_geographic:
        return 360.0
    x, y = transformer.transform(*np.meshgrid(np.arange(-175.0, 180, 30), [-50.0, 0.0, 60.0]))
    if not np.isfinite(x + y).all():
        return None
    steps = np.diff(np.sort(x[0]))
    is_cylinder = np.ptp(steps) + np.ptp(x, axis=0).max() + np.ptp(y, axis=1).max() < 1e-3 * steps.mean()
    return float(steps.mean() * x.shape[1]) if is_cylinder else None


def check_bounds(bounds: Sequence[float]) -> Extent:
    """Return west, south, east, north as an extent whose east runs on past 180 across the date line."""
    if len(bounds) == 4:
        west, south, east, north = map(float, bounds)
        east += 360 * (east < west)
        if -90 <= south < north <= 90 and -360 <= west < 360 and 0 < east - west <= 360:
            if bounds[2] < bounds[0] and east - west > 180:
                LOG.warning(
                    "West (%g) is greater than east (%g), so the box is %g degrees wide and goes round the Earth. "
                    "Are they swapped? If not, give east as %g",
                    *(west, bounds[2], east - west, east),
                )
            return Extent(west, south, east, north)
    cause = ""
    if len(bounds) == 4 and (abs(bounds[1]) > 90 or abs(bounds[3]) > 90):
        cause = ": the second and fourth are latitudes, from -90 to 90"
    elif len(bounds) == 4 and bounds[1] > bounds[3]:
        cause = ": south is greater than north"
    raise FengYunError(f"The bounds {tuple(bounds)} are no box{cause}. Give west, south, east and north, in degrees.")


def check_res(res: float) -> float:
    if isinstance(res, str):
        raise FengYunError(f"The resolution must be a number in the grid's units, such as 0.02 degrees, not {res!r}.")
    if not 0 < res < math.inf:
        raise FengYunError(f"The resolution must be above zero, not {res}.")
    return res


def check_size(height: float, width: float, max_cells: int | None) -> None:
    if max_cells is not None and height * width > max_cells:
        raise FengYunError(
            f"A grid of {width:,.0f} x {height:,.0f} cells is past the limit of {max_cells:,}. "
            "Choose a coarser --res or smaller --bounds, or lift the limit with --allow-huge (max_cells=None)."
        )


def parse_crs(crs: object) -> CRS:
    try:
        parsed = wgs84() if crs is None else CRS.from_user_input(crs)
    except CRSError as error:
        raise FengYunError(f"{crs!r} is no projection. Give an EPSG code or a PROJ string.") from error
    if not (parsed.is_geographic or parsed.is_projected):
        raise FengYunError(f"{crs!r} is no map projection. Give an EPSG code or a PROJ string.")
    return parsed


def make_area(crs: CRS, edges: Sequence[float], res: float, max_cells: int | None, snap: bool) -> AreaDefinition:
    """Return a grid of whole cells from the left and top edge. `snap` aligns it to multiples of `res`."""
    left, bottom, right, top = edges
    check_size((top - bottom) / res * (1 - _SLIVER), (right - left) / res, max_cells)
    if snap:
        left, top = round(math.floor(left / res + _SLIVER) * res, 10), round(math.ceil(top / res - _SLIVER) * res, 10)
        if crs.is_geographic:
            left, top = edges[0] if right - left > 360 else left, min(top, 90)
    width, height = (max(math.ceil(span / res - _SLIVER), 1) for span in (right - left, top - bottom))
    extent = (left, round(top - height * res, 10), round(left + width * res, 10), top)
    return AreaDefinition("grid", "Grid of fy-satpy", "grid", crs, width, height, extent)


@lru_cache(maxsize=16)
def _from_lonlat(wkt: str) -> tuple[Transformer, float | None, bool]:
    """Return the way into a projection, its period, and whether it is that of web maps, whose axes are independent."""
    transformer, crs = Transformer.from_crs(wgs84(), wkt, always_xy=True), CRS(wkt)
    period = period_of(transformer, crs)
    return transformer, period, crs.equals(_WEB_MERCATOR)


class Target:
    """A grid as the tile tasks need it. It pickles, and is small."""

    def __init__(self, area: AreaDefinition) -> None:
        self.shape: tuple[int, int] = area.shape
        self.left, _, _, self.top = map(float, area.area_extent)
        self.dx, self.dy = float(area.pixel_size_x), float(area.pixel_size_y)
        self.metres = cell_metres(area)
        self.is_lonlat = is_lonlat(area)
        self.wkt = "" if self.is_lonlat else area.crs.to_wkt()
        self._is_hammer = "hammer" in self.wkt.lower()
        self.token = (self.shape, self.left, self.top, self.dx, self.dy, self.wkt)

    @property
    def _transformer(self) -> Transformer:
        return _from_lonlat(self.wkt)[0]

    @property
    def period(self) -> float | None:
        return 360.0 if self.is_lonlat else _from_lonlat(self.wkt)[1]

    def tiles(self, largest: int) -> tuple[list[slice], list[slice]]:
        """Return the rows and the columns of tiles. A small grid is still cut, to use more than one thread."""
        size = min(largest, _BLOCK * math.ceil(max(self.shape) / 2 / _BLOCK))
        size = size // _BLOCK * _BLOCK or size
        widest = max(int(_WIDEST_TILE_DEGREES / self.dx), 1) if self.is_lonlat else size
        return split(self.shape[0], size), split(self.shape[1], min(size, widest))

    def lonlat(self, rows: Array, cols: Array) -> tuple[Array, Array]:
        """Return the positions where fractional rows and columns cross, as arrays that broadcast."""
        x, y = self.left + (cols[None, :] + 0.5) * self.dx, self.top - (rows[:, None] + 0.5) * self.dy
        if self.is_lonlat:
            return x, y
        if _from_lonlat(self.wkt)[2]:
            inverse = partial(self._transformer.transform, direction="INVERSE")
            return np.reshape(inverse(x, 0 * x)[0], x.shape), np.reshape(inverse(0 * y, y)[1], y.shape)
        x, y = np.broadcast_arrays(x, y)
        lon, lat = self._transformer.transform(x.copy(), y.copy(), direction="INVERSE")
        if self._is_hammer:  # PROJ gives places off the Earth finite positions, which do not lead back
            back = self._transformer.transform(lon, lat)
            is_on_earth = np.hypot(back[0] - x, back[1] - y) < abs(self.dx) / 2
            lon, lat = np.where(is_on_earth, lon, np.nan), np.where(is_on_earth, lat, np.nan)
        return np.where(np.isfinite(lon), lon, np.nan), np.where(np.isfinite(lat), lat, np.nan)

    def cells(self, lon: Array, lat: Array) -> Array:
        """Return the fractional columns and rows of positions on a projected grid, stacked, or NaN."""
        x, y = self._transformer.transform(lon.astype(np.float64), lat.astype(np.float64))
        if self.period:
            lowest = self.left + (self.shape[1] * self.dx - self.period) / 2
            x = (np.where(np.isfinite(x), x, np.nan) - lowest) % self.period + lowest
        cells = np.stack([(x - self.left) / self.dx - 0.5, (self.top - y) / self.dy - 0.5])
        return np.where(np.abs(cells) < 1e9, cells, np.nan).astype(np.float32)
