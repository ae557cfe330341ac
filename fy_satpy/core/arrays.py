"""Array types and index helpers that every layer uses."""

from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Index = NDArray[np.intp]
"""Positions along one axis, in non-decreasing order."""
Number = float | np.number
Values = TypeVar("Values", float, Array)


def selector(index: Index) -> slice | Index:
    """Return an index as a slice where it is one, so that numpy need not copy."""
    if len(index) and index[-1] - index[0] == len(index) - 1 and (np.diff(index) == 1).all():
        return slice(int(index[0]), int(index[-1]) + 1)
    return index


def runs(labels: Array) -> list[slice]:
    """Return the stretches over which `labels` keeps one value."""
    if not len(labels):
        return []
    edges = [0, *(np.flatnonzero(labels[1:] != labels[:-1]) + 1).tolist(), len(labels)]
    return list(map(slice, edges[:-1], edges[1:]))


def split(length: int, size: int) -> list[slice]:
    """Cut `length` items into stretches of `size`; the last may be shorter."""
    return [slice(start, min(start + size, length)) for start in range(0, length, size)]


def lengths(parts: Iterable[slice]) -> list[int]:
    return [part.stop - part.start for part in parts]


def wrap(degrees: Values, lowest: float = -180.0) -> Values:
    """Bring angles into the 360 degrees that start at `lowest`."""
    return (degrees - lowest) % 360 + lowest
