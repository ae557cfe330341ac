"""What an output that is already there says of itself."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from pyproj import CRS
from pyresample.geometry import AreaDefinition

from fy_satpy.errors import FengYunError
from fy_satpy.system import path_aliases
from fy_satpy.writers import pictures

RECORD_KEY = "fy_satpy_record"

_SAME_CELL = 1e-3  # of a cell


@dataclass(frozen=True)
class Existing:
    record: str = ""
    """Empty in outputs of version 0.1, and in other programs' files."""
    shape: tuple[int, ...] | None = None
    first_and_last: tuple[float, ...] | None = None
    """x and y of the first cell's centre, and of the last's."""
    crs: CRS | None = None
    format: str | None = None

    def is_on(self, grid: AreaDefinition) -> bool:
        """Compare as much of the grid as the format keeps."""
        if self.shape != grid.shape or self.first_and_last is None or self.crs is None:
            return bool(self.shape == grid.shape)
        x, y = grid.get_proj_vectors()
        slack = _SAME_CELL * abs(grid.pixel_size_x)
        is_in_place = np.allclose(self.first_and_last, (x[0], y[0], x[-1], y[-1]), rtol=0, atol=slack)
        return bool(is_in_place and self.crs.equals(grid.crs, ignore_axis_order=True))


def _geotiff(path: Path) -> Existing:
    import rasterio

    with path_aliases.for_gdal(path) as readable, rasterio.open(readable, driver="GTiff") as file:
        centres = (*file.xy(0, 0), *file.xy(file.height - 1, file.width - 1))
        format = "cog" if file.tags(ns="IMAGE_STRUCTURE").get("LAYOUT") == "COG" else "geotiff"
        crs = CRS(file.crs.to_wkt()) if file.crs else None
        return Existing(file.tags().get(RECORD_KEY, ""), file.shape, centres, crs, format)


def _netcdf(path: Path) -> Existing:
    import h5py

    from fy_satpy.io.attributes import Attributes

    with path.open("rb") as stream, h5py.File(stream) as file:
        x, y = (file[name][()] for name in (("lon", "lat") if "lon" in file else ("x", "y")))
        crs = CRS(Attributes(file["crs"].attrs).text("crs_wkt"))
        return Existing(Attributes(file.attrs).text(RECORD_KEY), (len(y), len(x)), (x[0], y[0], x[-1], y[-1]), crs)


def _picture(path: Path) -> Existing:
    tags, shape = pictures.read_tags(path)
    return Existing(tags.get(RECORD_KEY, ""), shape)


def _animation(path: Path) -> Existing:
    from fy_satpy.writers.animation import read_record

    return Existing(read_record(path))


_READERS = {".tif": _geotiff, ".tiff": _geotiff, ".nc": _netcdf, ".gif": _animation, ".mp4": _animation}
_READERS |= dict.fromkeys(pictures.FORMAT_BY_SUFFIX, _picture)


def read_existing(path: Path) -> Existing:
    try:
        if path.is_file():
            path.open("rb").close()  # the libraries do not all say that they were refused
        return _READERS[path.suffix.lower()](path)
    except PermissionError as error:
        raise FengYunError(f"{path} exists, but may not be read. If another program has it open, close it.") from error
    except Exception as error:  # each library has errors of its own
        raise FengYunError(f"{path} exists, but is damaged or none of ours. --overwrite replaces it.") from error
