"""The colours of a product, settled once on an example, so that all frames or tiles of it match."""

import numpy as np
import xarray as xr

from fy_satpy.core.arrays import Array
from fy_satpy.core.classes import space_codes
from fy_satpy.errors import FengYunError
from fy_satpy.imagery.enhancements import as_float
from fy_satpy.rendering import scales
from fy_satpy.rendering.classes import Classes, is_class_field
from fy_satpy.rendering.pictures import FrozenEnhancement, is_picture

_LISTED_IN_FULL = 10  # of more classes than this, a legend lists those that occur
_MOST_LISTED = 30


def has_own_colours(data: xr.DataArray) -> bool:
    return is_picture(data) and not scales.is_coloured_temperature(data)


class Colouring:
    """It has `classes`, or a `scale`, or is a picture, whose example is read only if its stretch needs it."""

    def __init__(self, example: xr.DataArray, limits: scales.Limits, colours: scales.Colours) -> None:
        is_chosen = limits not in (None, "auto") or colours is not None
        self.classes = Classes.of(example) if is_class_field(example) and not is_chosen else None
        self.scale = None if self.classes or has_own_colours(example) else scales.scale_of(example, limits, colours)
        self.extend = scales.passed_ends(self.scale, example) if self.scale else "neither"
        """The ends of the colour bar that values pass, in Matplotlib's words."""
        self.listed: list[int] = []
        """The classes that a legend names."""
        self._enhancement = FrozenEnhancement()
        if self.classes:
            known = self.classes.names if len(self.classes.names) <= _LISTED_IN_FULL else ()
            expected = set(known).difference(space_codes(example.attrs))
            listed = {*np.unique(example).tolist(), *expected, example.attrs.get("prevailing_value")}
            self.listed = sorted(v for v in listed if v is not None and v != self.classes.fill)[:_MOST_LISTED]
        elif self.scale is None:
            if is_chosen:
                raise FengYunError(
                    f"'{example.attrs['name']}' has its own colours. "
                    "--range and --cmap are for a band or another quantity: choose one with -p."
                )
            self._enhancement.to_rgba(example.chunk())

    def rgba(self, data: xr.DataArray) -> Array:
        """Return uint8 (row, column, band), transparent where there is no value."""
        if self.classes:
            return self.classes.rgba(data.to_numpy()).transpose(1, 2, 0)
        if self.scale is None:
            return self._enhancement.to_rgba(data.chunk()).transpose("y", "x", "bands").to_numpy()
        colours, norm = self.scale
        values = as_float(data).to_numpy().reshape(data.sizes["y"], data.sizes["x"])
        pixels: Array = np.rint(255 * colours(norm(np.ma.masked_invalid(values)))).astype(np.uint8)
        pixels[np.isnan(values)] = 0
        return pixels
