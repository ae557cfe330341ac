"""From stored numbers to values: slope, intercept and fill value, as NSMC's files give them.

`valid_range` is never applied: in real files it is often false.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from fy_satpy.core.arrays import Array, Index, Number
from fy_satpy.core.sources import Source
from fy_satpy.errors import MissingDataError
from fy_satpy.io.variable import Variable

_SLOPES = (1e-12, 1e9)  # in size; beyond them lie the bits of memory that was never set


def fill_value(variable: Variable) -> Number | None:
    """Return the declared fill value in the data's own type, or None if it has none that fits."""
    fill = variable.attrs.number("FillValue")
    if fill is None:
        return None
    typed: Callable[[object], Number] = variable.dtype.type
    if variable.dtype.kind == "f":
        return typed(fill) if abs(fill) <= float(np.finfo(variable.dtype).max) else None
    limits = np.iinfo(variable.dtype)
    # A writer that mixes signed and unsigned types stores the same bits: -9999 as 55537.
    if fill.is_integer() and -(2 ** (limits.bits - 1)) <= fill < 2**limits.bits:
        return typed(np.array(int(fill) % 2**limits.bits, f"u{variable.dtype.itemsize}").view(variable.dtype)[()])
    return None


def _factor(variable: Variable, name: str, layer: int | None, default: float) -> float:
    values = variable.attrs.numbers(name)
    if not values.size:
        return default
    if (values == values[0]).all() or values.size == 1:
        return float(values[0])
    if layer is not None and layer < values.size:
        return float(values[layer])
    raise MissingDataError(variable.location, f"the {name} of '{variable.path}', {values.tolist()}, fits no layer.")


@dataclass(frozen=True)
class Scaling:
    slope: float = 1.0
    intercept: float = 0.0
    invalid: tuple[Number, ...] = ()
    """Stored numbers that stand for no value."""
    limits: tuple[float, float] | None = None
    """What the quantity can physically be, after scaling."""
    dtype: DTypeLike = np.float32

    @classmethod
    def of(cls, variable: Variable, layer: int | None = None, **changes: Any) -> "Scaling":
        """Return the scaling of an image, and refuse one that no quantity has."""
        scaling = cls.declared(variable, layer, **changes)
        if not (_SLOPES[0] < abs(scaling.slope) < _SLOPES[1] and abs(scaling.intercept) < _SLOPES[1]):
            raise MissingDataError(variable.location, f"{scaling.describe(variable, layer)} cannot be right.")
        return scaling

    @classmethod
    def declared(cls, variable: Variable, layer: int | None = None, **changes: Any) -> "Scaling":
        """Return the scaling unjudged, for a caller that knows better what is plausible."""
        fill = fill_value(variable)
        slope = _factor(variable, "Slope", layer, 1.0) or 1.0
        intercept, invalid = _factor(variable, "Intercept", layer, 0.0), () if fill is None else (fill,)
        return cls(**{"slope": slope, "intercept": intercept, "invalid": invalid, **changes})

    def describe(self, variable: Variable, layer: int | None = None) -> str:
        where = f"'{variable.path}'" if layer is None else f"layer {layer + 1} of '{variable.path}'"
        return f"the Slope {self.slope:g} and Intercept {self.intercept:g} of {where}"

    @property
    def is_identity(self) -> bool:
        return self.slope == 1 and self.intercept == 0

    def __call__(self, stored: Array) -> Array:
        """Return the values. Where no arithmetic is needed, `stored` itself is changed and returned."""
        with np.errstate(all="ignore"):
            values = stored if self.is_identity else stored * np.float64(self.slope) + self.intercept
            values = values.astype(self.dtype, copy=False)
            if self._is_all_valid(values):
                return values
            bad = np.isinf(values) if self.limits is None else (values < self.limits[0]) | (values > self.limits[1])
            for number in self.invalid:
                bad |= stored == number
        values[bad] = np.nan
        return values

    def _is_all_valid(self, values: Array) -> bool:
        """Tell from the extremes alone, which is far quicker than masking and true of most positions."""
        if self.limits is None or not values.size or not self.is_identity:
            return False
        low, high = values.min(), values.max()
        is_within = self.limits[0] <= low and high <= self.limits[1]
        return bool(is_within) and not any(low <= n <= high for n in self.invalid)


def table(variable: Variable) -> Array:
    """Return a small dataset scaled, in double precision. Slopes may run along its first axis."""
    stored, fill = np.atleast_1d(variable.read_all()), fill_value(variable)
    settings = {"dtype": np.float64, "invalid": (fill,) if fill else ()}  # a coefficient of 0 is a value
    if not all(np.isfinite(variable.attrs.numbers(name)).all() for name in ("Slope", "Intercept")):
        raise MissingDataError(variable.location, f"the Slope or Intercept of '{variable.path}' is no number.")
    if variable.attrs.numbers("Slope").size == len(stored) > 1:
        rows = [Scaling.declared(variable, n, **settings)(stored[n, None]) for n in range(len(stored))]
        return np.concatenate(rows)
    return Scaling.declared(variable, None, **settings)(stored)


class Stored(Source):
    """A two-dimensional dataset, or one layer of a three-dimensional one, as it is stored."""

    def __init__(self, variable: Variable, layer: int | None = None, axis: int = 0) -> None:
        shape = list(variable.shape)
        if len(shape) == 3 and (layer is not None or shape[axis] == 1) and (layer or 0) < shape[axis]:
            layer = layer or 0
            del shape[axis]
        elif len(shape) == 2 and not layer:
            layer = None
        else:
            raise variable.misshapen("an image" if layer is None else f"an image in layer {layer + 1}")
        super().__init__(shape, variable.dtype)
        self.variable = variable
        self.layer = layer
        self.axis = axis

    def read(self, rows: Index, cols: Index) -> Array:
        index = [rows, cols]
        if self.layer is not None:
            index.insert(self.axis, np.array([self.layer]))
        return self.variable.read(index).reshape(len(rows), len(cols))
