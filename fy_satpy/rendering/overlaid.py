"""`draw_overlays`: coastlines and vector files on an image."""

import os
from collections.abc import Iterable
from typing import Any

import numpy as np
import xarray as xr
from pyresample.geometry import AreaDefinition
from trollimage.xrimage import XRImage

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array
from fy_satpy.errors import FengYunError
from fy_satpy.rendering.drawing import Painter
from fy_satpy.rendering.overlays import Overlays
from fy_satpy.rendering.pictures import finalise, to_rgba

File = str | os.PathLike[str]
_OF_THE_VALUES = ("_FillValue", "enhancement_history", "units")


def draw_overlays(
    image: xr.DataArray | XRImage, coastlines: bool = True, overlays: File | Iterable[File] = ()
) -> XRImage:
    """Return a picture with coastlines and the outlines of vector files on it, as a lazy RGBA image.

    Its `save` writes a PNG or a GeoTIFF, by the file's suffix.

    Args:
        image: A dataset, which is enhanced as Satpy would, or an `XRImage`. It must lie on a grid: an FY-4
            frame, or the result of `regrid` or `Scene.resample`. It is not changed.
        coastlines: Whether to draw the shores of seas and large lakes.
        overlays: One or more shapefiles (also zipped), GeoJSON files or GeoPackages, each in its own CRS.

    Raises:
        FengYunError: If the image is not on a grid, or a file cannot be read.
    """
    if not isinstance(image, xr.DataArray | XRImage):
        raise FengYunError(f"Overlays are drawn on a dataset or an XRImage, not on a {type(image).__name__}.")
    data = image if isinstance(image, xr.DataArray) else image.data
    area = data.attrs.get("area")
    if not isinstance(area, AreaDefinition) or area.shape != (data.sizes.get("y"), data.sizes.get("x")):
        raise FengYunError("Overlays need an image that fills a map grid. Put the Scene on one with fy_satpy.regrid.")
    files = [overlays] if isinstance(overlays, str | os.PathLike) else overlays
    painter = Painter(Overlays.read(coastlines, files).strokes(area), area.shape)

    def paint(tile: Array, block_info: Any = None) -> Array:
        _, (top, _), (left, _) = block_info[0]["array-location"]
        return painter.paint(tile, top, left) / np.float32(255)

    rgba = to_rgba(image) if isinstance(image, xr.DataArray) else finalise(image)
    painted = lazy.as_dask(rgba).rechunk({0: -1}).map_blocks(paint, meta=np.empty((0, 0, 0), np.float32))
    result = rgba.copy(data=painted).assign_coords(bands=list("RGBA"))
    result.attrs = {key: value for key, value in data.attrs.items() if key not in _OF_THE_VALUES} | {"mode": "RGBA"}
    return XRImage(result)
