"""Antialiased lines on the tiles of a picture."""

from collections.abc import Sequence

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from PIL import Image

from fy_satpy.core.arrays import Array, split
from fy_satpy.rendering.overlays import Stroke
from fy_satpy.vectors import segments

_POINTS_PER_INCH = 72  # at this resolution a width in points is one in pixels
_LARGEST_CANVAS = 2048
_PLAIN_PEN_CELLS = 2000  # a larger picture is seen reduced, so its pens grow
_WIDEST_PEN = 3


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
