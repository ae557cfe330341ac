"""Computing gridded datasets into their files, together, so that they share what they read."""

import logging
import threading
from collections.abc import Callable, Collection, Mapping
from contextlib import ExitStack, nullcontext, suppress
from functools import partial
from pathlib import Path

import numpy as np
import rasterio
import xarray as xr

from fy_satpy.core.arrays import Array
from fy_satpy.core.lazy import DaskArray
from fy_satpy.rendering.overlays import Overlays
from fy_satpy.writers import atomic, pictures
from fy_satpy.writers.formats import BLOCK, CloudOptimisedGeoTiff, Format, GeoTiff, Picture, Tile
from fy_satpy.writers.netcdf import NetCdf
from fy_satpy.writers.scheduling import store

LOG = logging.getLogger(__name__)

FORMATS: dict[str, tuple[Callable[[xr.DataArray], Format], str]] = {
    "geotiff": (GeoTiff, ".tif"),
    "cog": (CloudOptimisedGeoTiff, ".tif"),
    "netcdf": (NetCdf, ".nc"),
    **{name: (partial(Picture, format=name), suffixes[0]) for name, suffixes in pictures.SUFFIXES.items()},
}

_GDAL_CACHE_BYTES = 64 * 2**20  # by default GDAL keeps written blocks until they fill 5 % of memory
_WRITE_LOCK = threading.Lock()  # neither GDAL's datasets nor the NetCDF library are thread-safe

Paint = Callable[[Array, int, int], Array]


class _Sink:
    """Hands dask's tiles to a format."""

    def __init__(self, path: Path, format: Format, advance: Callable[[int], None], paint: Paint | None) -> None:
        self.path = path
        self.format = format
        self.advance = advance
        self.paint = paint if format.is_picture else None
        self.has_values = False
        self.is_open = True

    def __dask_tokenize__(self) -> int:
        return id(self)

    def __setitem__(self, tile: Tile, values: Array) -> None:
        if not self.has_values:
            valid = values[3] if self.format.is_picture else np.isfinite(values) & (values != self.format.fill)
            if valid.any():  # `|=` could undo what another thread has found meanwhile
                self.has_values = True
        if self.paint:  # only now, since lines are no values
            values = self.paint(values, tile[1].start, tile[2].start)
        with nullcontext() if self.format.is_thread_safe else _WRITE_LOCK, atomic.writing(self.path):
            if self.is_open:  # after Ctrl-C, dask's threads still finish their tiles
                self.format.write(tile, values)
        with _WRITE_LOCK:
            if self.is_open:
                self.advance(values.size)

    def close(self) -> None:
        with _WRITE_LOCK, suppress(Exception):  # an error that matters has been raised already
            self.is_open = False
            self.format.close()


def in_whole_blocks(array: DaskArray) -> DaskArray:
    """A block is compressed whole."""
    chunks = (4 * BLOCK if np.any(np.array(sizes[:-1]) % BLOCK) else sizes for sizes in array.chunks[1:])
    return array.rechunk([-1, *chunks])


def _painter(formats: Collection[Format], overlays: Overlays) -> Paint | None:
    for item in formats:
        if not item.is_picture:
            LOG.warning(
                "%s keeps its values, so no lines are drawn on it. --format png makes a picture that has them",
                item.data.attrs["name"],
            )
    area = next((item.area for item in formats if item.is_picture), None)
    if area is None:
        return None
    from fy_satpy.rendering.drawing import Painter  # loads Matplotlib

    return Painter(overlays.strokes(area), area.shape).paint


def save(
    datasets: Mapping[atomic.Destination, xr.DataArray],
    format: str,
    progress: Callable[[float], None],
    keep_empty: bool = True,
    overlays: Overlays | None = None,
    time_first: bool = False,
) -> dict[Path, bool]:
    """Write each dataset to its path, and tell which of them hold any value. Pictures get the overlays."""
    formats = {
        output: NetCdf(data, time_first=True) if time_first else FORMATS[format][0](data)
        for output, data in datasets.items()
    }
    paint = _painter(formats.values(), overlays) if overlays else None
    total, done = sum(item.array.size for item in formats.values()), 0

    def advance(cells: int) -> None:
        nonlocal done
        done += cells
        progress(done / total)

    with ExitStack() as stack:
        stack.enter_context(rasterio.Env(GDAL_CACHEMAX=_GDAL_CACHE_BYTES))
        partials, sinks = {}, []
        for output, item in formats.items():
            path, output.aux_xml = output.path, item.aux_xml
            if item.aux_xml:
                LOG.warning("A GeoTIFF cannot hold this CRS, so it is in %s.aux.xml. Keep the two together", path)
            partials[path] = stack.enter_context(output.staged())
            sinks.append(_Sink(path, item, advance, paint))
            stack.callback(sinks[-1].close)
            with _WRITE_LOCK, atomic.writing(path):
                item.open(partials[path])
        store([in_whole_blocks(item.array) for item in formats.values()], sinks)
        for sink in sinks:
            with _WRITE_LOCK, atomic.writing(sink.path):
                sink.format.finish(partials[sink.path])
            if not sink.has_values and not keep_empty:
                partials[sink.path].unlink()
    return {sink.path: sink.has_values for sink in sinks}
