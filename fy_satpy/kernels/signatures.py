"""The loops that an install compiles, and their arguments. They return nothing, allocate nothing and never raise."""

from typing import NamedTuple


class Placement(NamedTuple):
    """Places a tile: `column = middle + (x - x_middle) * x_scale`, and `row = (y_top - y) * y_scale`."""

    is_lonlat: bool
    x_middle: float
    middle: float
    x_scale: float
    y_top: float
    y_scale: float
    longest: float
    """In rows. A longer quad joins pixels that are no neighbours, and is not drawn."""


class Of(NamedTuple):
    """An array in C order."""

    dtype: str
    ndim: int


Kind = Of | type[bool] | type[int] | type[float] | type[Placement]
_IMAGE, _PLANE, _SPANS = Of("float32", 3), Of("float32", 2), Of("int64", 2)

SIGNATURES: dict[str, tuple[Kind, ...]] = {
    "painting.paint": (
        *(_PLANE, _PLANE, _IMAGE, _SPANS, float, Placement, bool, _IMAGE, Of("uint8", 3)),
        *(_IMAGE, Of("int32", 2), Of("uint32", 2), _PLANE),
    ),
    "painting.accumulate": (_PLANE, _PLANE, _IMAGE, _SPANS, Placement, Of("float64", 3), Of("int32", 3)),
    "gathering.gather": (_IMAGE, int, int, _IMAGE, int, bool, _IMAGE),
    "overlapping.shared_areas": (Of("float64", 2), Of("float64", 2), Of("float64", 3), Of("float64", 1)),
    "clearing.clear": (_PLANE, _PLANE, _PLANE, _IMAGE, _PLANE, _PLANE, Of("int64", 1), _IMAGE, _IMAGE),
}


def plain_kinds(kind: Kind) -> list[type | Of]:
    """Return what C is given for an argument. An array is its address and its lengths."""
    if isinstance(kind, Of):
        return [kind, *[int] * kind.ndim]
    return list(Placement.__annotations__.values()) if kind is Placement else [kind]
