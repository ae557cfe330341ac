"""The colours and names of a class field, which has `flag_values` and `flag_meanings`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from fy_satpy.core.arrays import Array
from fy_satpy.imagery.enhancements import spread, stretch_between
from fy_satpy.rendering.enhancers import entry_for

if TYPE_CHECKING:
    from trollimage.xrimage import XRImage

_BY_MEANING = {
    "fire": ["#ff1e00"],
    "space": ["#000000"],
    "fill|no_value|undetermined|200": ["#404040", "#585858", "#4c4c60"],
    "zenith": ["#707070"],
    "glint|flare|sunlight": ["#e8d98a", "#cdbf9a"],
    "probably_clear": ["#6fa8c9"],
    "clear|good": ["#1f4e79"],
    "probably_cloud|uncertain": ["#b9b9c4"],
    "^cloud": ["#f4f4f4", "#e2e2e6", "#d0d0d8", "#bebec8", "#acacb8"],
    "^land": ["#6f9a5b"],
    "desert": ["#d9bf8c"],
    "^water$|sea": ["#4f8fc0"],
}
# Distinct also to the colour-blind, as far as so many can be.
_OTHERS = ["#e69f00", "#009e73", "#cc79a7", "#56e0e9", "#f0e442", "#8c564b", "#7b52ab", "#b2df8a", "#fb9a99", "#005f5f"]
_UNLISTED = "#ff00ff"


def _names_classes(data: xr.DataArray) -> bool:
    return {"flag_values", "flag_meanings"} <= data.attrs.keys()


def is_class_field(data: xr.DataArray) -> bool:
    return data.dtype.kind in "iu" and _names_classes(data)


@dataclass(frozen=True)
class Classes:
    names: dict[int, str]
    colours: dict[int, str]
    fill: int | None

    @classmethod
    def of(cls, data: xr.DataArray) -> "Classes":
        fill = data.attrs.get("_FillValue")
        listed = zip(np.ravel(data.attrs["flag_values"]).tolist(), data.attrs["flag_meanings"].split(), strict=False)
        names, colours = {value: name for value, name in listed if value != fill}, dict[int, str]()
        for number, (value, name) in enumerate(names.items()):
            fitting = next((shades for words, shades in _BY_MEANING.items() if re.search(words, name.lower())), [])
            free = (colour for colour in (*fitting, *_OTHERS) if colour not in colours.values())
            colours[value] = next(free, _OTHERS[number % len(_OTHERS)])
        return cls(names, colours, fill)

    def colour(self, value: int) -> str:
        return self.colours.get(value, _UNLISTED)

    def rgba(self, values: Array) -> Array:
        """Return uint8 (band, row, column), transparent where there is no class."""
        present, places = np.unique(values, return_inverse=True)
        table = [bytes.fromhex(self.colour(value)[1:] + ("00" if value == self.fill else "ff")) for value in present]
        return np.frombuffer(b"".join(table), np.uint8).reshape(-1, 4).T[:, places.reshape(values.shape)]


def _rgb(classes: Classes, band: Array) -> Array:
    rgba = classes.rgba(band[0])
    return np.where((rgba[3] > 0) & ~np.isnan(band), rgba[:3] / np.float32(255), np.float32(np.nan))


def _users_operations(attrs: Mapping[Any, Any]) -> list[dict[str, Any]]:
    """Satpy prefers our entry, which names the reader, to a user's that has only the standard name."""
    match = entry_for({**attrs, "reader": None})
    return list(match["operations"]) if match.get("standard_name") == attrs.get("standard_name") else []


def coloured(image: "XRImage") -> None:
    """Give each class its colour, as an enhancement of Satpy. Codes that have no names are shown in grey."""
    data = image.data
    if operations := _users_operations(data.attrs):
        for operation in operations:
            operation["method"](image, *operation.get("args", ()), **operation.get("kwargs", {}))
        return
    if image.mode != "L" or data.dtype.kind == "b" or not _names_classes(data):
        stretch_between(image, spread)
        return
    band, meta = data.transpose("bands", ...), np.empty((0, 0, 0), np.float32)
    rgb = band.data.map_blocks(partial(_rgb, Classes.of(data)), chunks=((3,), *band.data.chunks[1:]), meta=meta)
    image.data = band.isel(bands=[0, 0, 0]).assign_coords(bands=list("RGB")).copy(data=rgb)
    image.data.attrs.pop("_FillValue", None)
