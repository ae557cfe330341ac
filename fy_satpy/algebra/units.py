"""The units of an expression, where they are certain."""

import ast
import math
from collections.abc import Mapping
from typing import NamedTuple

import xarray as xr

from fy_satpy.algebra.expressions import Applied, Term, is_test
from fy_satpy.core.differences import is_named_a_difference


class Measure(NamedTuple):
    units: str | None = None
    weight: float = math.nan
    """The sum of the factors of its terms: 1 for a quantity or a mean of some, and 0 for a difference."""
    is_scaled: bool = False
    """A factor may be meant to change the unit, as in `CTH / 1000`."""

    @property
    def certain_units(self) -> str | None:
        return self.units if not self.is_scaled or math.isclose(self.weight, 1, rel_tol=1e-6) else None

    @property
    def is_kelvin(self) -> bool:
        """Whether it is a temperature, and no difference of them."""
        return self.units == "K" and math.isclose(self.weight, 1, rel_tol=1e-6)


def measure_of(data: xr.DataArray) -> Measure:
    """A recipe's result may have inherited its first band's unit, whatever it has computed."""
    attrs = data.attrs
    if "prerequisites" in attrs and not attrs.get("modifiers"):
        if attrs.get("standard_name") == "colorized_ir_clouds" and data.ndim == 2:  # a band, until it is coloured
            return Measure(attrs.get("units"), 1)
        return Measure(attrs.get("units") if attrs.get("is_quantity") else None)
    is_difference = is_named_a_difference(attrs) and attrs.get("units") == "K"
    return Measure(attrs.get("units"), 0 if is_difference else 1)


def measure(term: Term, datasets: Mapping[str, Measure]) -> Measure:
    if not isinstance(term, Applied):
        return datasets[term] if isinstance(term, str) else Measure()
    if is_test(term):
        return Measure("1")
    operands = term.operands[1:] if term.operator == "where" else term.operands
    found = [measure(operand, datasets) for operand in operands if not _number(operand)]
    numbers = [number[0] for operand in operands if (number := _number(operand))]
    if not found or len({one.units for one in found}) > 1:
        return Measure()
    first, last, is_scaled = found[0], found[-1], any(one.is_scaled for one in found)
    match term.operator:
        case ast.Add | ast.Sub if not numbers:
            return Measure(first.units, first.weight + (1 if term.operator is ast.Add else -1) * last.weight, is_scaled)
        case ast.Mult if numbers:
            return Measure(first.units, first.weight * numbers[0], True)
        case ast.Div if numbers and numbers[0] and _number(operands[1]):
            return Measure(first.units, first.weight / numbers[0], True)
        case ast.Div if not numbers and first.units and not is_scaled:
            return Measure("1")
        case ast.USub:
            return first._replace(weight=-first.weight)
        case "abs" | "min" | "max" | "where" | ast.UAdd:
            return Measure(first.units, first.weight if first.weight == last.weight else math.nan, is_scaled)
    return Measure()


def has_kelvin(term: Term, datasets: Mapping[str, Measure]) -> bool:
    """Tell whether kelvin enter its value, and not only its tests."""
    if not isinstance(term, Applied):
        return isinstance(term, str) and datasets[term].units == "K"
    operands = term.operands[1:] if term.operator == "where" else term.operands
    return not is_test(term) and any(has_kelvin(operand, datasets) for operand in operands)


def _number(term: Term) -> tuple[float] | None:
    if isinstance(term, Applied) and term.operator is ast.USub and (inner := _number(term.operands[0])):
        return (-inner[0],)
    return (term,) if isinstance(term, float) else None
