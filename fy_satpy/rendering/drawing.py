"""Antialiased lines on the tiles of a picture, and `draw_overlays`, which puts them on a whole image."""

import os
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from PIL import Image
from pyresample.geometry import AreaDefinition
from trollimage.xrimage import XRImage

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, split
from fy_satpy.errors import FengYunError
from fy_satpy.rendering.overlays import Overlays, Stroke
from fy_satpy.rendering.pictures import finalise, to_rgba
from fy_satpy.vectors import segments

_POINTS_PER_INCH = 72  # at this resolution a width in points is one in pixels
_LARGEST_CANVAS = 2048
_PLAIN_PEN_CELLS = 2000  # a larger picture is seen reduced, so its pens grow
_WIDEST_PEN = 3
File = str | os.PathLike[str]
_OF_THE_VALUES = ("_FillValue", "enhancement_history", "units")


def as_path(lines: Array) -> Path:
    """Return segments as a path, joined wherever one begins at the end of the last."""
    kept = np.ones((len(lines), 2), bool)
    kept[1:, 0] = (lines[1:, 0] != lines[:-1, 1]).any(axis=1)
    codes = np.broadcast_to(np.array([Path.MOVETO, Path.LINETO]), kept.shape)
    path = Path(lines[kept], codes[kept])
    path.should_simplify = False  # it would differ from tile to tile
    return path


class Painter:
    """Draws on any tile of a picture of the given shape, so that the tiles fit together."""

    def __init__(self, strokes: Sequence[Stroke], shape: tuple[int, int]) -> None:
        self._strokes = strokes
        self._scale = float(np.clip(max(shape) / _PLAIN_PEN_CELLS, 1, _WIDEST_PEN))

    def paint(self, tile: Array, top: int, left: int) -> Array:
        """Return a copy of an RGBA tile, uint8 (band, row, column), with the lines on it."""
        result = tile.copy()
        for rows in split(tile.shape[1], _LARGEST_CANVAS):
            for cols in split(tile.shape[2], _LARGEST_CANVAS):
                self._paint(np.moveaxis(result[:, rows, cols], 0, -1), top + rows.start, left + cols.start)
        return result

    def _paint(self, pixels: Array, top: int, left: int) -> None:
        height, width = pixels.shape[:2]
        near = [segments.touching(item.segments, left, top, left + width, top + height) for item in self._strokes]
        if not any(shown.any() for shown in near):
            return
        border = 32  # Agg ends lines at the edge of its canvas, which must not show as a seam
        canvas = RendererAgg(width + 2 * border, height + 2 * border, _POINTS_PER_INCH)
        placement = Affine2D().translate(border - left, -top - height - border).scale(1, -1)
        for stroke, shown in zip(self._strokes, near, strict=True):
            if shown.any():
                pen = canvas.new_gc()
                pen.set_foreground(stroke.colour)
                pen.set_linewidth(stroke.width * self._scale)
                pen.set_capstyle("round")
                pen.set_joinstyle("round")
                pen.set_snap(False)
                canvas.draw_path(pen, as_path(stroke.segments[shown]), placement)
        ink = np.asarray(canvas.buffer_rgba())[border:-border, border:-border]
        inked = ink[..., 3] > 0
        if inked.any():
            under, over = (Image.fromarray(layer[inked][None]) for layer in (pixels, ink))
            pixels[inked] = np.asarray(Image.alpha_composite(under, over))[0]


def draw_overlays(
    image: xr.DataArray | XRImage, coastlines: bool = True, overlays: File | Iterable[File] = ()
) -> XRImage:
    """Draw coastlines and the outlines in vector files on an image.

    ```python
    import fy_satpy

    scene = fy_satpy.open_scene("fy-satpy-demo/input")
    scene.load(["6"])
    gridded = fy_satpy.regrid(scene, res=0.05)
    fy_satpy.draw_overlays(gridded["6"]).save("map.png")
    ```

    Args:
        image: A dataset, or a trollimage `XRImage`. A dataset is first turned into a picture as Satpy would do it.
            The image must lie on a grid, as an FY-4 frame or the result of `regrid` or `Scene.resample` does.
            The image itself is not changed.
        coastlines: Whether to draw the shores of seas and large lakes.
        overlays (str | Path | list): A shapefile (also zipped), GeoJSON file or GeoPackage, or a list of them. Each
            file may have its own coordinate reference system.

    Returns:
        An RGBA image, which is computed when you save it. Its `save` writes a PNG or a GeoTIFF, by the file's ending.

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
