"""Tiles of one product and date, joined into one lazy image."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from pyresample.geometry import AreaDefinition

from fy_satpy.core.arrays import Array, Index
from fy_satpy.core.sources import Source
from fy_satpy.errors import FengYunError
from fy_satpy.navigation import hammer
from fy_satpy.navigation.latlon import Extent
from fy_satpy.readers.fields import Field, join
from fy_satpy.readers.level2.file import Level2File

_TOLERANCE = 1e-4  # of a tile
_MAX_PLACES = 10_000  # the globe has 648 tiles of 10 degrees


def _on_earth(source: Source, x: Array, y: Array, fill: float, rows: Index, cols: Index) -> Array:
    values = source.read(rows, cols)
    values[hammer.is_off_earth(x[None, cols], y[rows, None])] = fill
    return values


def on_earth(field: Field, area: AreaDefinition) -> Field:
    """Blank the cells of Hammer tiles that lie off the Earth, whatever the file stores there."""
    x, y = area.projection_x_coords, area.projection_y_coords
    if not hammer.is_off_earth(np.abs(x).max(), np.abs(y).max()):
        return field
    attrs = field.blank(field.source.shape).attrs  # integers need a fill value now
    return replace(field.through(_on_earth, x, y, field.fill), attrs=attrs)


class Mosaic:
    def __init__(self, files: Sequence[Level2File]) -> None:
        extents = [file.extent for file in files]
        first = files[0]
        for file in files:
            if file.is_hammer != first.is_hammer:
                raise FengYunError(f"{first.filename} and {file.filename} differ in projection. Open them separately.")
        self.extent = type(first.extent)(
            min(extent.west for extent in extents),
            min(extent.south for extent in extents),
            max(extent.east for extent in extents),
            max(extent.north for extent in extents),
        )
        self._size = (first.extent.north - first.extent.south, first.extent.east - first.extent.west)
        places = (self.extent.north - self.extent.south) * (self.extent.east - self.extent.west) / math.prod(self._size)
        if places > _MAX_PLACES:
            raise FengYunError(
                f"{first.filename} and the other files span {places:,.0f} tiles of its size, past the limit of "
                f"{_MAX_PLACES:,} for one image. Open them in separate Scenes."
            )
        self._tile_shape = first.shape
        self._places: dict[tuple[int, int], Level2File] = {}
        for file in files:
            place = self._place(file.extent)
            matches = len({(tile.series, tile.start_time.date(), tile.shape) for tile in (file, first)}) == 1
            if not matches or place is None or place in self._places:
                other = self._places.get(place or (-1, -1), first)
                raise FengYunError(
                    f"{other.filename} and {file.filename} are not tiles of one product and date, "
                    "so they make no single image. Open them in separate Scenes, or in a MultiScene."
                )
            self._places[place] = file

    def _place(self, extent: Extent) -> tuple[int, int] | None:
        """Return a tile's row and column, or None if it does not lie on the lattice of the others."""
        down = [(self.extent.north - edge) / self._size[0] for edge in (extent.north, extent.south)]
        across = [(edge - self.extent.west) / self._size[1] for edge in (extent.west, extent.east)]
        row, column = round(down[0]), round(across[0])
        errors = (down[0] - row, down[1] - row - 1, across[0] - column, across[1] - column - 1)
        return (row, column) if max(map(abs, errors)) < _TOLERANCE else None

    def join(self, fields: dict[Level2File, Field], name: str) -> Field:
        blank = next(iter(fields.values())).blank(self._tile_shape)
        tiles = {place: fields.get(file, blank) for place, file in self._places.items()}
        rows, columns = (1 + max(numbers) for numbers in zip(*tiles, strict=True))
        strips = [join([tiles.get((row, col), blank) for col in range(columns)], name, axis=1) for row in range(rows)]
        return join(strips, name)
