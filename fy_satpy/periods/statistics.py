"""The ways to make one value of many. Each keeps, for every cell, a weight (0 until it has a value) and that value."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import DTypeLike

from fy_satpy.core.arrays import Array
from fy_satpy.core.classes import holds_classes, is_direction, no_value_codes
from fy_satpy.errors import FengYunError

Attributes = Mapping[Any, Any]

_OF_A_BAND = (
    "calibration",
    "wavelength",
    "standard_name",
    "prerequisites",
    "flag_values",
    "flag_masks",
    "flag_meanings",
)
_RATE = re.compile(r"(.+?)\s*(?:/\s*(h|hr|hour|s|d|day)|[ .*](h|hr|s|d|day)\^?-1)", re.IGNORECASE)
_SECONDS = {"h": 3600, "s": 1, "d": 86400}


@dataclass(frozen=True)
class Quantity:
    """A product as the statistics need to know it."""

    attrs: Attributes
    dtype: np.dtype
    leading: tuple[int, ...] = ()
    """Its axes before those of the places, such as three colours."""

    @property
    def fill(self) -> Any:
        return np.nan if self.dtype.kind == "f" else self.attrs.get("_FillValue", np.iinfo(self.dtype).max)

    @property
    def is_class(self) -> bool:
        return holds_classes(self.dtype, self.attrs)

    @property
    def is_direction(self) -> bool:
        return is_direction(self.attrs)

    @property
    def is_picture(self) -> bool:
        return "prerequisites" in self.attrs and not self.attrs.get("is_quantity")

    def has_value(self, values: Array) -> Array:
        valid = (
            np.isfinite(values)
            if self.dtype.kind == "f"
            else ~np.isin(values, [self.fill, *no_value_codes(self.attrs)])
        )
        return np.asarray(valid.all(axis=tuple(range(len(self.leading)))) if self.leading else valid)


class Statistic(ABC):
    name: ClassVar[str]
    cell_method: ClassVar[str]
    weight_type: ClassVar[DTypeLike] = np.uint32

    def check(self, quantity: Quantity) -> None:  # noqa: B027
        """Refuse a product for which the statistic means nothing."""

    def state_type(self, quantity: Quantity) -> DTypeLike:
        return quantity.dtype

    @abstractmethod
    def merge(self, weight: Array, values: Sequence[Array], new_weight: Array, new_values: Sequence[Array]) -> None:
        """Add a later state to an earlier one, in place."""

    def result(self, quantity: Quantity, weight: Array, value: Array) -> Array:
        return np.where(weight > 0, value, quantity.dtype.type(quantity.fill))

    def describe(self, quantity: Quantity) -> Quantity:
        """Return what the result is."""
        return quantity


class Reducer(Statistic):
    """Takes each product on its own."""

    takes_directions: ClassVar[bool] = False
    takes_pictures: ClassVar[bool] = True

    def check(self, quantity: Quantity) -> None:
        name, others = quantity.attrs["name"], "To pick one observation, use --stat latest or nadir."
        if quantity.is_class:
            own = quantity.attrs.get("copy_of", name)
            example = f"{own}<2" if own in ("CLM", "cloud_mask") else f"{'b' if own[0].isdigit() else ''}{own}==1"
            raise FengYunError(
                f"'{name}' holds classes or flags, which have no {self.name}. For the share of the time that a class "
                f'has, give -p "share={example}" --stat mean. {others}'
            )
        if quantity.is_direction and not self.takes_directions:
            raise FengYunError(f"'{name}' is a direction, which has no {self.name}. Use --stat mean. {others}")
        if quantity.is_picture and not self.takes_pictures:
            raise FengYunError(f"'{name}' is a picture, which has no {self.name}. {others}")

    def state_of(self, quantity: Quantity, values: Array, seconds: float) -> tuple[Array, Array]:
        """Return the weight and the value of one observation, which holds for so many seconds."""
        return quantity.has_value(values), values


class _Adder(Reducer):
    def state_type(self, quantity: Quantity) -> DTypeLike:
        return np.float64

    def merge(self, weight: Array, values: Sequence[Array], new_weight: Array, new_values: Sequence[Array]) -> None:
        np.add(values[0], new_values[0], out=values[0], where=new_weight > 0)
        weight += new_weight

    def result(self, quantity: Quantity, weight: Array, value: Array) -> Array:
        return np.where(weight > 0, value, np.nan).astype(np.float32)


def _as_amount(quantity: Quantity, dtype: DTypeLike = np.float32, **attrs: object) -> Quantity:
    """An amount is no longer the band or picture that it was made from, and does not take its colours."""
    kept = {key: value for key, value in quantity.attrs.items() if key not in (*_OF_A_BAND, "_FillValue", "mode")}
    return Quantity({**kept, **attrs}, np.dtype(dtype))


class Mean(_Adder):
    """Directions are added as unit vectors."""

    name, cell_method, takes_directions = "mean", "mean", True

    def state_type(self, quantity: Quantity) -> DTypeLike:
        return np.complex128 if quantity.is_direction else np.float64

    def state_of(self, quantity: Quantity, values: Array, seconds: float) -> tuple[Array, Array]:
        terms = np.exp(1j * np.radians(values, dtype=np.float64)) if quantity.is_direction else values
        return quantity.has_value(values), terms

    def result(self, quantity: Quantity, weight: Array, value: Array) -> Array:
        mean = value / np.maximum(weight, 1)
        if quantity.is_direction:  # opposite directions have no mean
            mean = np.where(np.abs(mean) > 1e-6, np.degrees(np.angle(mean)).round(4) % 360, np.nan)
        return super().result(quantity, weight, mean)

    def describe(self, quantity: Quantity) -> Quantity:
        attrs = {key: value for key, value in quantity.attrs.items() if key != "_FillValue"}
        return Quantity(attrs, np.dtype(np.float32), quantity.leading)


class Sum(_Adder):
    name, cell_method, takes_pictures = "sum", "sum", False

    def describe(self, quantity: Quantity) -> Quantity:
        return _as_amount(quantity)


class Total(_Adder):
    """A rate, integrated over time. The weight is the time that was observed, in seconds."""

    name, cell_method, takes_pictures, weight_type = "total", "sum", False, np.float64

    @staticmethod
    def _integral(quantity: Quantity) -> tuple[str, int]:
        """Return the unit of the total, and the seconds that the rate is for."""
        units = str(quantity.attrs.get("units") or "").strip()
        if re.match(r"[kMm]?W(?![a-zA-Z])", units):
            return units.replace("W", "J", 1), 1
        if rate := _RATE.fullmatch(units):
            return rate[1], _SECONDS[(rate[2] or rate[3])[0].lower()]
        advice = "If it holds amounts, add them up with --stat sum."
        if not units and "expression" in quantity.attrs:
            advice = "A number in an expression may change the unit. Take the total of the rate itself, and scale that."
        raise FengYunError(
            f"'{quantity.attrs['name']}' has {f'the unit {units}' if units else 'no unit'}, and a total takes a rate, "
            f"such as mm/h. {advice}"
        )

    def check(self, quantity: Quantity) -> None:
        super().check(quantity)
        self._integral(quantity)

    def state_of(self, quantity: Quantity, values: Array, seconds: float) -> tuple[Array, Array]:
        return quantity.has_value(values) * seconds, values * np.float64(seconds / self._integral(quantity)[1])

    def describe(self, quantity: Quantity) -> Quantity:
        return _as_amount(quantity, units=self._integral(quantity)[0])


class Count(Reducer):
    name, cell_method = "count", "sum (of the observations that have a value)"

    def check(self, quantity: Quantity) -> None:
        """Anything can be counted."""

    def merge(self, weight: Array, values: Sequence[Array], new_weight: Array, new_values: Sequence[Array]) -> None:
        weight += new_weight

    def result(self, quantity: Quantity, weight: Array, value: Array) -> Array:
        return weight.astype(np.int32)

    def describe(self, quantity: Quantity) -> Quantity:
        title = f"Observations with a value of {quantity.attrs['name']}"
        return _as_amount(quantity, np.int32, units="1", long_name=title, _FillValue=np.int32(-1))


class Minimum(Reducer):
    name, cell_method, weight_type = "min", "minimum", np.bool_
    beats: ClassVar[np.ufunc] = np.less

    def merge(self, weight: Array, values: Sequence[Array], new_weight: Array, new_values: Sequence[Array]) -> None:
        np.copyto(values[0], new_values[0], where=new_weight & (~weight | self.beats(new_values[0], values[0])))
        weight |= new_weight


class Maximum(Minimum):
    name, cell_method, beats = "max", "maximum", np.greater


class Picker(Statistic):
    """Takes, in each cell, all products from the one observation that ranks highest. Of equals, the first wins."""

    weight_type = np.float64
    clue: ClassVar[str]
    """What it ranks by, as `reduction.Clues` names it."""

    @abstractmethod
    def rank(self, clue: Array) -> Array:
        """Return a number above 0 and below a million, or NaN for a cell that may not be picked."""

    def merge(self, weight: Array, values: Sequence[Array], new_weight: Array, new_values: Sequence[Array]) -> None:
        wins = new_weight > weight
        for old, new in zip((weight, *values), (new_weight, *new_values), strict=True):
            np.copyto(old, new, where=wins)


class HighestNdvi(Picker):
    name, cell_method, clue = "max-ndvi", "point (the observation with the highest NDVI)", "ndvi"

    def rank(self, clue: Array) -> Array:
        return clue.astype(np.float64) + 100_000  # an index may be stored as whole numbers


class Nadir(Picker):
    name, cell_method, clue = "nadir", "point (the observation that is nearest to nadir)", "view_zenith"

    def rank(self, clue: Array) -> Array:
        return np.asarray(181 - np.fmin(clue.astype(np.float64), 180))


class Latest(Picker):
    name, cell_method, clue = "latest", "point (the latest observation)", "time"

    def rank(self, clue: Array) -> Array:
        return clue / 10_000  # seconds since 1970


class First(Picker):
    """Lets a region fill what the disk of its time lacks."""

    name, cell_method, clue = "first", "point", "time"

    def rank(self, clue: Array) -> Array:
        return np.ones(())


STATISTICS: dict[str, Statistic] = {
    kind.name: kind() for kind in (Mean, Minimum, Maximum, Sum, Count, Total, HighestNdvi, Nadir, Latest)
}
