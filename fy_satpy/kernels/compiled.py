"""What the inner loops share. Their images are float32 (band, row, column), with NaN for no value."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np

from fy_satpy.kernels.machine_code import stamp

Function = TypeVar("Function", bound=Callable[..., object])
Real = float | np.floating
"""A float32 or float64; numba compiles for whichever it is given."""
Count = int | np.integer
ZERO, ONE = np.float32(0), np.float32(1)  # plain numbers would turn the arithmetic into double precision


def compiled(function: Function) -> Function:
    """Compile on first use, to run outside the GIL. The machine code is kept on disk where that can be written."""
    # numba names its cache after the function, and would miss a change in what that calls from another file.
    function.__qualname__ += f"_{stamp()}"
    options = {"nogil": True, "error_model": "numpy"}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**options)(function))


def inlined(function: Function) -> Function:
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))


@inlined
def blend(a: Real, b: Real, c: Real, d: Real, u: Real, v: Real, nearest: bool) -> Real:
    """Interpolate between a, b (upper) and c, d (lower). A missing pixel keeps its own footprint, and no more."""
    upper = a + u * (b - a)
    value = upper + v * (c + u * (d - c) - upper)
    if not nearest and value == value:
        return value
    closest = (a if u < 0.5 else b) if v < 0.5 else (c if u < 0.5 else d)
    if nearest or closest != closest:
        return closest
    total, weights = ZERO, ZERO
    for corner, weight in ((a, (ONE - u) * (ONE - v)), (b, u * (ONE - v)), (c, (ONE - u) * v), (d, u * v)):
        if corner == corner:
            total += weight * corner
            weights += weight
    return total / weights
