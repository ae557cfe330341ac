"""What a command is asked to make."""

import datetime as dt
import re
import zlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from pyresample.geometry import AreaDefinition, BaseDefinition

from fy_satpy.algebra.derivation import Derivation
from fy_satpy.core.arrays import Array, wrap
from fy_satpy.errors import FengYunError
from fy_satpy.gridding import target
from fy_satpy.gridding.coverage import grid_for
from fy_satpy.periods.statistics import HighestNdvi
from fy_satpy.periods.summary import Summary
from fy_satpy.rendering.overlays import Overlays
from fy_satpy.system import paths
from fy_satpy.writers import pictures

if TYPE_CHECKING:
    from fy_satpy.vectors.regions import Region

FIRES = "fires"

_FORMATS_BY_SUFFIX = {
    **dict.fromkeys((".tif", ".tiff"), ("geotiff", "cog")),
    ".nc": ("netcdf",),
    **{suffix: (format,) for suffix, format in pictures.FORMAT_BY_SUFFIX.items()},
}
# A list, since `maps.v2`, `2023.06` and `fy4b.ndvi` are folders.
_FILE_SUFFIX = re.compile(
    r"""\.(
        a?png | avif | bmp | gif | hei[cf] | ico | j2k | jfif | jp2 | jpe?g | jxl | p[bgnp]m | psd | tga | webp
        | emf | eps | pdf | ps | svgz? | wmf | docx? | html? | pptx?
        | avi | flv | m4v | mkv | mov | mp4 | mpe?g | ogv | webm | wmv
        | (geo|g)?tiff? | cog | asc | awx | bil | bin | bip | bsq | dat | envi | ers | grd | hdr | img | rst | vrt | xyz
        | nc[34]? | cdf | netcdf | h[45] | hdf[45]? | he5 | gri?b[12]? | bufr | mat | np[yz] | pkl | zarr
        | dbf | dxf | fgb | gdb | (geo)?json | gml | gpkg | km[lz] | mbtiles | pmtiles | shp | sqlite
        | [ct]sv | feather | ods | parquet | txt | xls[mx]? | xml | 7z | bz2 | t?gz | rar | tar | xz | zip
    )""",
    re.VERBOSE,
)


def names_a_file(output: Path, suffixes: Collection[str]) -> bool:
    """Tell a file with one of these suffixes from a folder, and refuse a file of another kind."""
    paths.require_allowed(output)  # first, since to Windows a name such as nul.tif exists
    suffix = output.suffix.lower()
    if output.is_dir() or (not _FILE_SUFFIX.fullmatch(suffix) and not output.exists()):
        return False
    if suffix not in suffixes:
        advice = "" if output.exists() else " For a folder of this name, make it first."
        raise FengYunError(f"-o {output} is neither a folder nor a file that ends in {' or '.join(suffixes)}.{advice}")
    return True


def destination(output: Path, format: str | None, default: str) -> tuple[Path, Path | None, str]:
    """Return the folder, the file if `output` names one, and the format, which by default follows its suffix."""
    if not names_a_file(output, _FORMATS_BY_SUFFIX):
        return output.absolute(), None, format or default
    fitting = _FORMATS_BY_SUFFIX[output.suffix.lower()]
    if format not in (None, *fitting):
        raise FengYunError(f"-o {output} is no name for --format {format}.")
    return output.absolute().parent, output.absolute(), format or fitting[0]


@dataclass(frozen=True)
class Request:
    products: tuple[str, ...]
    folder: Path = Path()
    format: str = "geotiff"
    bounds: tuple[float, float, float, float] | None = None
    res: float | None = None
    crs: str | None = None
    area: AreaDefinition | None = None
    max_cells: int | None = target.MAX_CELLS
    start: dt.datetime | None = None
    end: dt.datetime | None = None
    calibration: str | None = None
    destripe: bool = False
    mosaic: bool = False
    overwrite: bool = False
    skip_damaged: bool = False
    overlays: Overlays = field(default_factory=Overlays)
    stack: bool = False
    region: "Region | None" = None
    """What lies outside it is blanked."""
    file: Path | None = None
    """The one output, in place of a name in `folder`."""
    workers: int | None = None
    scheduler: str | None = None
    time_first: bool = False
    derivation: Derivation = field(default_factory=Derivation)
    summary: Summary | None = None
    zone: dt.tzinfo | None = None
    """Of the times in tables and titles."""
    last: dt.timedelta | None = None
    """Of the data between `start` and `end`, only the newest count, over this long."""

    def __post_init__(self) -> None:
        """Refuse what is wrong whatever the files are."""
        if self.area is not None and (self.bounds or self.res is not None or self.crs):
            raise FengYunError("--area has its own bounds, resolution and projection. Give either it or them.")
        if self.stack and self.mosaic:
            raise FengYunError("--stack keeps the passes apart, and --mosaic joins them. Give one of them.")
        if self.mosaic and self.summary:
            raise FengYunError("--mosaic is one map of all passes. For one of each period, give --stat nadir instead.")
        if self.stack and self.format != "netcdf":
            raise FengYunError(f"--stack writes NetCDF, not {self.format}. Give -o a folder or a .nc file.")
        if self.time_first and self.format != "netcdf":
            raise FengYunError(f"--time-first writes NetCDF, not {self.format}. Give -o a folder or a .nc file.")
        if self.workers and self.scheduler:
            raise FengYunError("Give either --workers or --scheduler.")
        if self.workers is not None and self.workers < 1:
            raise FengYunError(f"--workers must be at least 1, not {self.workers}.")
        if self.start and self.end and self.start > self.end:
            raise FengYunError("--start is after --end.")
        target.parse_crs(self.crs)
        if self.bounds:
            target.check_bounds(self.bounds)
        if self.res is not None:
            target.check_res(self.res)
        if self.area is not None or (self.bounds and self.res):
            grid = self.grid([])
            target.check_size(grid.height, grid.width, self.max_cells)

    @property
    def flags(self) -> dict[str, object]:
        """What decides the content of every output."""
        area = None
        if self.area is not None:
            place = zlib.crc32(f"{self.area.crs.to_wkt()} {tuple(map(float, self.area.area_extent))}".encode())
            area = f"{self.area.width} x {self.area.height} cells ({place:08x})"
        return {
            "--bounds": self.bounds and tuple(map(float, self.bounds)),
            "--res": self.res,
            "--crs": self.crs and target.parse_crs(self.crs).to_string(),
            "--area": area,
            "--format": self.format,
            "--start": self.start,
            "--end": self.end,
            "--last": self.last,
            "--stack": self.stack,
            "--time-first": self.time_first,
            "--shape": self.region and self.region.stamp,
            **self.overlays.flags,
            **(self.summary.flags | {"--tz": self.zone and str(self.zone)} if self.summary else {}),
            "picked for": sorted(self.products) if self.summary and self.summary.picks else None,
        }

    @property
    def makes_pictures(self) -> bool:
        return self.format in pictures.SUFFIXES

    @property
    def lists_fires(self) -> bool:
        return self.format == "table" and self.products == (FIRES,)

    @property
    def reduces(self) -> bool:
        return self.mosaic or self.summary is not None

    @property
    def ndvi(self) -> str:
        """The product by which `max-ndvi` picks. An expression such as `low_ndvi` is no index."""
        named = (name for name in self.products if "ndvi" in name.lower() and name not in self.derivation.expressions)
        return "ndvi" if "ndvi" in self.products else next(named, "ndvi")

    @property
    def needed_products(self) -> tuple[str, ...]:
        ranks = self.summary and isinstance(self.summary.statistic, HighestNdvi) and self.ndvi not in self.products
        return (*self.products, self.ndvi) if ranks and self.products else self.products

    def on(self, grid: AreaDefinition) -> "Request":
        return replace(self, area=grid, bounds=None, res=None, crs=None)

    def require_one_output(self, count: int, what: str) -> None:
        if self.file and count > 1:
            raise FengYunError(f"-o {self.file.name} names one file, but there are {count} {what}. Give a folder.")

    @property
    def has_box(self) -> bool:
        return bool(self.bounds) or self.area is not None

    @property
    def cell_metres(self) -> float:
        """The size of a cell, or 0 if the data decide it."""
        if self.area is not None:
            return target.cell_metres(self.area)
        return (self.res or 0) * target.unit_metres(target.parse_crs(self.crs))

    def grid(self, areas: Sequence[BaseDefinition]) -> AreaDefinition:
        return grid_for(areas, self.bounds, self.res, self.crs, self.max_cells) if self.area is None else self.area

    def holds(self, lon: Array, lat: Array) -> Array:
        """Tell which points lie within the bounds, if there are any."""
        if not self.bounds:
            return np.ones(len(lon), bool)
        box = target.check_bounds(self.bounds)
        return np.asarray((wrap(lon, box.west) <= box.east) & (lat >= box.south) & (lat <= box.north))

    def spans(self, start: dt.datetime, end: dt.datetime) -> bool:
        """An image that gives only its start has no length."""
        is_late_enough = self.start is None or end > self.start or start == self.start
        return is_late_enough and (self.end is None or start <= self.end)
