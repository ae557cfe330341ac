"""Calibration as a chain of small steps, applied through one table per band."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import cast

import numpy as np

from fy_satpy.core.arrays import Array, Number, split

Step = Callable[[Array], Array]

_CACHE_FRIENDLY_CELLS = 1 << 15  # np.take first widens its indices; these stay in the processor's cache


@dataclass(frozen=True)
class Polynomial:
    coefficients: tuple[float, ...]
    """In rising powers."""

    def __call__(self, values: Array) -> Array:
        return np.asarray(np.polynomial.polynomial.polyval(values, self.coefficients))


def apply_polynomial(values: Array, polynomial: Sequence[float]) -> None:
    """Replace values by a polynomial of them, given in rising powers, where no table serves: in single precision."""
    constant, *middle, highest = map(np.float32, polynomial)
    factor: Array | np.float32 = highest
    for coefficient in reversed(middle):
        factor = values * factor
        factor += coefficient
    values *= factor
    values += constant


def times(factor: float) -> Polynomial:
    return Polynomial((0.0, factor))


def interpolation(x: Array, y: Array) -> Step:
    """Return a curve through points, which is NaN beyond its ends."""
    return cast(Step, partial(np.interp, xp=x, fp=y, left=np.nan, right=np.nan))


def replacing(step: Step, trigger: Number, result: float, values: Array) -> Array:
    """Apply a step, but give one input a set result."""
    return np.where(values == trigger, result, step(values.copy()))


class Chain:
    """Steps applied in turn, in double precision."""

    def __init__(self, steps: Sequence[Step]) -> None:
        self.steps = tuple(steps)

    def __call__(self, values: Array) -> Array:
        with np.errstate(all="ignore"):
            for step in self.steps:
                values = step(values)
        return values


@dataclass(eq=False)
class Tabulated:
    """A function of stored numbers, as float32. Numbers of up to 16 bits are looked up, not computed."""

    function: Step
    dtype: np.dtype

    def _evaluate(self, stored: Array) -> Array:
        with np.errstate(all="ignore"):
            return self.function(stored).astype(np.float32, copy=False)

    @cached_property
    def _table(self) -> Array:
        size = self.dtype.itemsize
        return self._evaluate(np.arange(256**size, dtype=f"u{size}").view(self.dtype))

    def __call__(self, stored: Array) -> Array:
        if self.dtype.kind == "f" or self.dtype.itemsize > 2:
            return self._evaluate(stored)
        result = np.empty(stored.shape, np.float32)
        flat, codes = result.reshape(-1), stored.reshape(-1).view(f"u{self.dtype.itemsize}")
        for part in split(len(codes), _CACHE_FRIENDLY_CELLS):
            self._table.take(codes[part], out=flat[part], mode="wrap")
        return result
