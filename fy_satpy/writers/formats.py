"""The file formats of `fy-satpy grid`. Each takes tiles as dask finishes them."""

from abc import ABC, abstractmethod
from importlib.metadata import version
from pathlib import Path

import numpy as np
import rasterio
import rasterio.shutil
import xarray as xr

from fy_satpy.core.arrays import Array
from fy_satpy.gridding.scene import takes_nearest
from fy_satpy.rendering.classes import is_class_field
from fy_satpy.rendering.pictures import is_picture, to_rgba
from fy_satpy.system import path_aliases
from fy_satpy.writers import geokeys, pictures
from fy_satpy.writers.tiff_blocks import BLOCK as BLOCK
from fy_satpy.writers.tiff_blocks import BlockFile, predictor_for

_TIFF_LAYOUT = {"tiled": True, "blockxsize": BLOCK, "blockysize": BLOCK, "interleave": "pixel", "endianness": "little"}

Tile = tuple[slice, slice, slice]
_DESCRIPTIVE = ("name", "long_name", "standard_name", "units", "platform_name", "sensor", "reader", "fallbacks")
_OF_DERIVED = ("expression", "mask", "statistic", "cell_methods", "observations")


def description(data: xr.DataArray) -> dict[str, str]:
    tags = {key: str(data.attrs[key]) for key in (*_DESCRIPTIVE, *_OF_DERIVED, "caveat") if data.attrs.get(key)}
    if is_picture(data):
        tags.pop("units", None)
    tags.update({key: data.attrs[key].isoformat() for key in ("start_time", "end_time")})
    if gains := data.attrs.get("balance_gains"):
        tags["balance_gains"] = ", ".join(f"{band} {gain:g}" for band, gain in sorted(gains.items()))
        tags["balance_origin"] = data.attrs["balance_origin"]
    notes = map(data.attrs.get("file_attributes", {}).get, ("Additional Annotation", "Summary", "Short Name"))
    if any(str(note).lower().startswith(("synthetic sample", "synth000")) for note in notes):
        tags["comment"] = "Synthetic sample; not an observation"
    if record := data.attrs.get("fy_satpy_record"):
        tags["fy_satpy_record"] = record
    return {**tags, "software": f"fy-satpy {version('fy-satpy')}"}


class Format(ABC):
    is_thread_safe = False
    """Whether several threads may call `write` at once."""
    aux_xml = ""
    """What the file cannot hold, and GDAL is to find beside it."""

    def __init__(self, data: xr.DataArray, as_picture: bool = False) -> None:
        self.data = data
        self.area = data.attrs["area"]
        self.is_picture = as_picture or is_picture(data)
        self.array = to_rgba(data).data if self.is_picture else data.data[None]
        """(band, row, column)"""
        self.coverage: xr.DataArray | None = None if self.is_picture else data.attrs.get("coverage")
        """Of a total, whose second band it is."""
        if self.coverage is not None:
            self.array = np.concatenate([self.array, self.coverage.data[None]])
        self.fill = None if self.is_picture else data.attrs.get("_FillValue", np.nan)

    @abstractmethod
    def open(self, path: Path) -> None: ...

    @abstractmethod
    def write(self, tile: Tile, values: Array) -> None: ...

    @abstractmethod
    def close(self) -> None:
        """Let go of the file, finished or not."""

    def finish(self, path: Path) -> None:
        self.close()


class GeoTiff(Format):
    is_thread_safe = True
    key_flavours: tuple[str, ...] = ("STANDARD", "ESRI_PE")

    def __init__(self, data: xr.DataArray) -> None:
        super().__init__(data)
        self._crs_options = geokeys.crs_options(self.area, self.key_flavours)
        if not self._crs_options:
            self.aux_xml = geokeys.aux_xml(self.area.crs)

    def _header(self) -> bytes:
        """Return the file with all its tags and none of its blocks."""
        left, _, _, top = self.area.area_extent
        colours = {"photometric": "RGB", "alpha": "YES"} if self.is_picture else {}
        tags = description(self.data)
        transform = rasterio.Affine(self.area.pixel_size_x, 0, left, 0, -self.area.pixel_size_y, top)
        grid = {"height": self.area.height, "width": self.area.width, "transform": transform, **self._crs_options}
        bands = {"count": len(self.array), "dtype": self.array.dtype, "nodata": self.fill, **colours}
        packing = {"compress": "deflate", "predictor": predictor_for(self.array.dtype), "bigtiff": "IF_SAFER"}
        with rasterio.MemoryFile() as memory:
            with memory.open(driver="GTiff", sparse_ok=True, **grid, **bands, **packing, **_TIFF_LAYOUT) as file:
                file.update_tags(TIFFTAG_DATETIME=f"{self.data.attrs['start_time']:%Y:%m:%d %H:%M:%S}", **tags)
                if not self.is_picture:
                    file.units = (tags.get("units", ""), "1")[: file.count]
                    file.descriptions = (tags["name"], "coverage")[: file.count]
                if is_class_field(self.data):
                    values = " ".join(map(str, np.ravel(self.data.attrs["flag_values"])))
                    file.update_tags(flag_values=values, flag_meanings=self.data.attrs["flag_meanings"])
            return bytes(memory.getbuffer())

    def open(self, path: Path) -> None:
        self._file = BlockFile(path, self._header(), self.area.width)

    def write(self, tile: Tile, values: Array) -> None:
        self._file.write(tile[1].start, tile[2].start, values.astype(self.array.dtype, copy=False))

    def close(self) -> None:
        self._file.close()

    def finish(self, path: Path) -> None:
        self._file.finish()


def _require_every_block(path: Path) -> None:
    """GDAL only logs a write that fails while it closes a file, as on a full disk."""
    size = path.stat().st_size
    with rasterio.open(path) as file:
        for (row, col), _ in file.block_windows(1):
            texts = (file.get_tag_item(f"BLOCK_{item}_{col}_{row}", "TIFF", bidx=1) for item in ("OFFSET", "SIZE"))
            offset, length = (int(text or 0) for text in texts)
            if not length or offset + length > size:
                raise OSError("part of it did not reach the disk")


class CloudOptimisedGeoTiff(GeoTiff):
    key_flavours = ("STANDARD",)  # GDAL's COG driver has no other

    def finish(self, path: Path) -> None:
        super().finish(path)
        plain = path.replace(path.with_name(f"{path.name}.plain"))
        is_coded = "flag_values" in self.data.attrs or "flag_masks" in self.data.attrs
        overviews = "NEAREST" if not self.is_picture and (is_coded or takes_nearest(self.data)) else "AVERAGE"
        options = {"compress": "DEFLATE", "predictor": "YES", "bigtiff": "IF_SAFER", "num_threads": "ALL_CPUS"}
        with path_aliases.for_gdal(plain) as source, path_aliases.for_writing(path, ".tif") as target:
            rasterio.shutil.copy(source, target, driver="COG", overview_resampling=overviews, **options)
            _require_every_block(target)


class Picture(Format):
    def __init__(self, data: xr.DataArray, format: str) -> None:
        pictures.check_size(format, *data.attrs["area"].shape)
        self._format = format
        super().__init__(data, as_picture=True)

    def open(self, path: Path) -> None:
        self._pixels = np.zeros((*self.area.shape, 4), np.uint8)

    def write(self, tile: Tile, values: Array) -> None:
        self._pixels[tile[1:]] = np.moveaxis(values, 0, -1)

    def close(self) -> None:
        self._pixels = np.empty(0, np.uint8)

    def finish(self, path: Path) -> None:
        pictures.write_picture(path, self._format, self._pixels, description(self.data))
