"""What is done to an observation's own pixels before they are gridded or sampled: arithmetic, masks and Celsius."""

import ast
import logging
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from fy_satpy.algebra import units
from fy_satpy.algebra.expressions import Applied, Expression, outcomes
from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, Number
from fy_satpy.core.classes import holds_classes, is_direction, no_value_codes
from fy_satpy.core.constants import ZERO_CELSIUS
from fy_satpy.errors import FengYunError
from fy_satpy.gridding.alignment import aligned, finest
from fy_satpy.gridding.scene import takes_nearest

LOG = logging.getLogger(__name__)

CLOUD_MASK = "the cloud mask (CLM)"
"""Stands for the first of `CLOUD_MASKS` that an observation has. In each, 2 is probably clear and 3 is clear."""
CLOUD_MASKS = ("CLM", "cloud_mask")

_DEFINITION = re.compile(r"\s*([^=<>!]*?)\s*=(?!=)(.*)", re.DOTALL)
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,59}")
_OF_CLASSES = ("standard_name", "flag_values", "flag_masks", "flag_meanings")
_OF_THE_OBSERVATION = (
    "area resolution rows_per_scan start_time end_time platform_name sensor instruments reader orbital_parameters "
    "file_attributes"
)


def _evaluate(expression: Expression, codes: Sequence[tuple[float, ...]], fill: Any, *images: Array) -> Array:
    """`fill` has the type of the result, if that holds classes."""
    pairs = zip(images, codes, strict=True)
    inputs = (np.where(np.isin(image, own), np.nan, image) if own else image for image, own in pairs)
    if fill is None:
        return expression(*inputs)
    values = expression(*inputs, dtype=np.float64)
    classes = np.nan_to_num(values).astype(fill.dtype)
    return np.where(np.isnan(values), fill, classes)


def _nature(expression: Expression, images: Mapping[str, xr.DataArray]) -> dict[str, Any]:
    """Return the attributes by which a bare name, or a `where` of names and numbers, stays a direction or a class."""
    terms = outcomes(expression.term)
    sources = [images[term] for term in dict.fromkeys(terms) if isinstance(term, str)]
    numbers = [term for term in terms if isinstance(term, float)]
    if not sources or any(isinstance(term, Applied) for term in terms):
        return {}
    first = sources[0].attrs
    if all(is_direction(data.attrs) for data in sources):
        return {"copy_of": first["name"], **{key: first[key] for key in ["standard_name"] if key in first}}
    if not all(holds_classes(data.dtype, data.attrs) for data in sources) or any(number % 1 for number in numbers):
        return {}
    if len(sources) == 1 and set(numbers) <= set(np.ravel(first.get("flag_values", ()))):
        fill = sources[0].dtype.type(first.get("_FillValue", np.iinfo(sources[0].dtype).max))
        return {
            "copy_of": first["name"],
            "_FillValue": fill,
            **{key: first[key] for key in _OF_CLASSES if key in first},
        }
    wide = np.result_type(np.int32, *(data.dtype for data in sources), *(np.min_scalar_type(int(n)) for n in numbers))
    return {"copy_of": first["name"], "_FillValue": wide.type(np.iinfo(wide).max)} if wide.kind == "i" else {}


def _kept(fill: Number, values: Array, *conditions: Array) -> Array:
    holds = np.logical_and.reduce([np.abs(condition) > 0 for condition in conditions])
    return np.where(holds, values, values.dtype.type(fill))


def _in_celsius(kelvin: Array) -> Array:
    return (kelvin.astype(np.float64) - ZERO_CELSIUS).astype(np.float32)


def _plane(name: str, data: xr.DataArray) -> xr.DataArray:
    if data.sizes.get("bands") == 1:
        data = data.squeeze("bands", drop=True)
    if data.dims != ("y", "x") or data.dtype.kind not in "iuf":
        raise FengYunError(f"'{name}' has no single number for each pixel, so it has no place in an expression.")
    return data


def _computed(name: str, expression: Expression, images: Mapping[str, xr.DataArray]) -> xr.DataArray:
    from fy_satpy.imagery.windows import by_pixel

    inputs = [_plane(used, images[used]) for used in expression.names]
    like = finest(inputs)
    nature, codes = _nature(expression, images), [tuple(map(float, no_value_codes(data.attrs))) for data in inputs]
    fill = nature.get("_FillValue")
    arrays = (lazy.as_dask(aligned(data, like)) for data in inputs)
    values = by_pixel(partial(_evaluate, expression, codes, fill), *arrays, dtype=getattr(fill, "dtype", np.float32))
    attrs = {key: like.attrs[key] for key in _OF_THE_OBSERVATION.split() if key in like.attrs}
    attrs.update(nature, name=name, long_name=expression.text, expression=expression.text)
    named = (images[used].attrs for used in expression.names if images[used].attrs.get("name") == used)
    if bands := [f"{band['name']} {band['wavelength']}" for band in named if band.get("wavelength")]:
        attrs["input_bands"] = ", ".join(bands)  # one name may be another band on another satellite
    if expression.is_truth or any(map(takes_nearest, inputs)):
        attrs["resampling"] = "nearest"
    if notes := dict.fromkeys(data.attrs["fallbacks"] for data in inputs if "fallbacks" in data.attrs):
        attrs["fallbacks"] = "; ".join(notes)
    return xr.DataArray(values, like.coords, like.dims, attrs=attrs).rename(None)


@dataclass(frozen=True)
class Derivation:
    expressions: Mapping[str, Expression] = field(default_factory=dict)
    keep: tuple[Expression, ...] = ()
    clear: bool = False
    celsius: bool = False

    @classmethod
    def parse(
        cls, products: Iterable[str], keep: Iterable[str], clear: bool, celsius: bool
    ) -> tuple[tuple[str, ...], "Derivation"]:
        """Return the names of products, of which some are written NAME=EXPRESSION, and how to derive them."""
        names, expressions = list[str](), dict[str, Expression]()
        for product in products:
            found = _DEFINITION.fullmatch(product)
            if (name := found[1] if found else product) in names:
                raise FengYunError(f"Two products are named {name}.")
            if found and not _NAME.fullmatch(name):
                raise FengYunError(
                    f"'{name[:80]}' is no name for an expression. Use a letter, then letters, digits or _."
                )
            if found:
                expressions[name] = Expression.parse(found[2], expressions)
            names.append(name)
        return tuple(names), cls(
            expressions, tuple(Expression.parse(str(text), expressions) for text in keep), clear, celsius
        )

    def __bool__(self) -> bool:
        return bool(self.expressions or self.conditions or self.celsius)

    @property
    def conditions(self) -> tuple[Expression, ...]:
        is_clear = Applied(ast.And, (Applied(ast.GtE, (CLOUD_MASK, 2.0)), Applied(ast.LtE, (CLOUD_MASK, 3.0))))
        return (*self.keep, Expression("clear", is_clear)) if self.clear else self.keep

    @property
    def mask_names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for condition in self.conditions for name in condition.names))

    def names_in(self, product: str) -> tuple[str, ...]:
        return self.expressions[product].names if product in self.expressions else (product,)

    def flags(self, products: Iterable[str]) -> dict[str, object]:
        """As an output of these products records them. An expression may use those before it."""
        is_used = self.keep or not self.expressions.keys().isdisjoint(products)
        last = max((number for number, name in enumerate(self.expressions) if name in products), default=0)
        used = list(self.expressions.items())[: None if self.keep else last + 1] if is_used else []
        return {
            "expressions": tuple(f"{name}={expression.text}" for name, expression in used),
            "--keep": tuple(condition.text for condition in self.keep),
            "--clear": self.clear,
            "--celsius": self.celsius,
        }

    def derive(self, product: str, images: Mapping[str, xr.DataArray]) -> xr.DataArray:
        """Make a product from the datasets that `names_in` and `mask_names` list."""
        from fy_satpy.imagery.windows import by_pixel

        if expression := self.expressions.get(product):
            data = _computed(product, expression, images)
            measures = {name: units.measure_of(images[name]) for name in expression.names}
            measure = units.measure(expression.term, measures)
            if self.celsius and not measure.certain_units and units.has_kelvin(expression.term, measures):
                advice = "If it is a temperature in kelvin, subtract 273.15 in the expression and leave out --celsius"
                LOG.warning("--celsius leaves %s as it is, since its unit is not known. %s", product, advice)
            data.attrs.update({"units": measure.certain_units} if measure.certain_units else {})
        else:
            data = images[product]
            measure = units.measure_of(data)
        if self.celsius and measure.is_kelvin:
            data = data.copy(deep=False, data=by_pixel(_in_celsius, lazy.as_dask(data)))
            data = data.assign_attrs(units="degC", converted_from="K")
        if not self.conditions:
            return data
        tests = (
            one if one.is_truth else Expression(one.text, Applied(ast.NotEq, (one.term, 0.0)))
            for one in self.conditions
        )
        masks = [aligned(_computed("mask", test, images), data) for test in tests]
        fill = {} if data.dtype.kind == "f" else {"_FillValue": data.dtype.type(np.iinfo(data.dtype).max)}
        attrs = {**fill, **data.attrs, "mask": " and ".join(condition.text for condition in self.conditions)}
        function = partial(_kept, attrs.get("_FillValue", np.nan))
        values = by_pixel(function, *map(lazy.as_dask, (data, *masks)), leading=data.shape[:-2], dtype=data.dtype)
        return data.copy(deep=False, data=values).assign_attrs(attrs)
