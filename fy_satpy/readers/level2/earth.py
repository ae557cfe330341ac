"""Blanking the cells of Hammer tiles that lie off the Earth, whatever the file stores there."""

from dataclasses import replace

import numpy as np
from pyresample.geometry import AreaDefinition

from fy_satpy.core.arrays import Array, Index
from fy_satpy.core.sources import Source
from fy_satpy.navigation import hammer
from fy_satpy.readers.fields import Field


class _OnEarth(Source):
    def __init__(self, source: Source, x: Array, y: Array, fill: float) -> None:
        super().__init__(source.shape, source.dtype)
        self.source = source
        self.x = x
        self.y = y
        self.fill = fill

    def read(self, rows: Index, cols: Index) -> Array:
        values = self.source.read(rows, cols)
        values[hammer.is_off_earth(self.x[None, cols], self.y[rows, None])] = self.fill
        return values


def on_earth(field: Field, area: AreaDefinition) -> Field:
    x, y = area.projection_x_coords, area.projection_y_coords
    if not hammer.is_off_earth(np.abs(x).max(), np.abs(y).max()):
        return field
    attrs = field.blank(field.source.shape).attrs  # integers need a fill value now
    return replace(field, source=_OnEarth(field.source, x, y, field.fill), attrs=attrs)
