"""One dataset of one granule, before it becomes a DataArray, and the ways to make one from a variable."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from fy_satpy.calibration.curves import Step, Tabulated
from fy_satpy.core.arrays import Array
from fy_satpy.core.sources import InMemory, Joined, Mapped, Source, Windowed, read_forgivingly
from fy_satpy.errors import FengYunError
from fy_satpy.io.scaling import Scaling, Stored, fill_value
from fy_satpy.io.variable import Variable

ANGLE_LIMITS = {"zenith": (0, 180), "azimuth": (-180, 360), "latitude": (-90, 90), "longitude": (-180, 360)}


@dataclass
class Field:
    source: Source
    variable: Variable | None = None
    """What it is read from; its file's attributes and its own go with the dataset."""
    attrs: dict[str, Any] = field(default_factory=dict)
    fallbacks: list[str] = field(default_factory=list)
    tail: tuple[int, ...] | None = None
    """For data that are no image: the shape that each row of `source` holds."""
    doubts: list[str] = field(default_factory=list)
    """Logged as warnings when the dataset is loaded."""

    @property
    def fill(self) -> Any:
        if self.source.dtype.kind in "iu":
            return self.attrs.get("_FillValue", self.source.dtype.type(np.iinfo(self.source.dtype).max))
        return np.datetime64("NaT", "ns") if self.source.dtype.kind == "M" else np.nan

    def blank(self, shape: tuple[int, int]) -> "Field":
        """Return a stand-in without values, for a granule or tile that is not there."""
        attrs = {**self.attrs, "_FillValue": self.fill} if self.source.dtype.kind in "iu" else self.attrs
        return Field(InMemory(np.full((1, 1), self.fill, self.source.dtype), shape), None, attrs, tail=self.tail)

    def times(self, gain: float) -> "Field":
        return self if gain == 1 else replace(self, source=Mapped(partial(np.multiply, np.float32(gain)), self.source))

    def forgiving(self) -> "Field":
        return self.through(read_forgivingly, self.fill)

    def through(self, read: Callable[..., Array], *constants: object) -> "Field":
        """Return the field as `read(source, *constants, rows, cols)` gives it."""
        source = self.source
        return replace(self, source=Windowed(partial(read, source, *constants), source.shape, source.dtype))


def converted(stored: Stored, function: Step) -> Source:
    return Mapped(Tabulated(function, stored.dtype), stored)


def physical(stored: Stored, limits: Sequence[float] | None = None, factor: float = 1.0) -> Field:
    """Return a variable scaled and masked, as float32."""
    scaling = Scaling.of(stored.variable, stored.layer, limits=limits)
    scaling = replace(scaling, slope=scaling.slope * factor, intercept=scaling.intercept * factor)
    return Field(converted(stored, scaling), stored.variable)


def integers(source: Source, variable: Variable, default_fill: int | None = None) -> Field:
    """Return counts, flags or classes as they are stored."""
    fill = fill_value(variable)
    if fill is None and default_fill is not None and default_fill <= np.iinfo(source.dtype).max:
        fill = source.dtype.type(default_fill)
    return Field(source, variable, {} if fill is None else {"_FillValue": fill})


def flag_attributes(kind: str, meanings: dict[int, str], dtype: np.dtype[Any]) -> dict[str, Any]:
    """Return CF's description of `flag_masks` or `flag_values`."""
    return {kind: np.array(list(meanings), np.uint64).astype(dtype), "flag_meanings": " ".join(meanings.values())}


def join(parts: Sequence[Field], name: str, axis: int = 0) -> Field:
    """Lay the fields of several granules or tiles end to end."""
    if len(parts) == 1:
        return parts[0]
    if len({(part.source.shape[1 - axis], part.tail) for part in parts}) > 1:
        files = ", ".join(sorted({str(part.variable.location) for part in parts if part.variable}))
        raise FengYunError(f"'{name}' has different shapes in {files}. Open these files in separate Scenes.")
    attrs = {key: value for part in reversed(parts) for key, value in part.attrs.items()}
    fallbacks = list(dict.fromkeys(note for part in parts for note in part.fallbacks))
    return Field(Joined([part.source for part in parts], axis), None, attrs, fallbacks, parts[0].tail)
