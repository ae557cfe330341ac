"""Expressions such as `C13 - C14` and `CLM == 3`. Python's parser reads them, and only the forms below are computed."""

import ast
import math
import re
import unicodedata
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from numpy.typing import DTypeLike

from fy_satpy.core.arrays import Array
from fy_satpy.errors import FengYunError

MAX_LENGTH, MAX_DEPTH = 1000, 30

_Operation = Callable[..., Array]


def _truth(test: _Operation) -> _Operation:
    """Give 1 or 0, and no value where an operand has none."""
    return lambda *operands: np.where(reduce(np.logical_or, map(np.isnan, operands)), np.nan, test(*operands))


def _where(condition: Array, if_true: Array, if_false: Array) -> Array:
    return np.where(np.isnan(condition), np.nan, np.where(condition != 0, if_true, if_false))


_ARITHMETIC: dict[type[ast.AST], _Operation] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.FloorDiv: np.floor_divide,
    ast.Mod: np.mod,
    ast.Pow: lambda base, power: np.where(np.isnan(base + power), np.nan, np.power(base, power)),
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_TESTS: dict[type[ast.AST], _Operation] = {
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
    ast.Eq: np.equal,
    ast.NotEq: np.not_equal,
    ast.And: np.logical_and,
    ast.Or: np.logical_or,
    ast.Not: np.logical_not,
}
_FUNCTIONS: dict[str, tuple[int, _Operation]] = {
    "abs": (1, np.abs),
    "sqrt": (1, np.sqrt),
    "exp": (1, np.exp),
    "log": (1, np.log),
    "log10": (1, np.log10),
    "sind": (1, lambda degrees: np.sin(np.radians(degrees))),
    "cosd": (1, lambda degrees: np.cos(np.radians(degrees))),
    "min": (2, np.minimum),
    "max": (2, np.maximum),
    "where": (3, _where),
}
_HINTS: dict[type[ast.AST], str] = {
    **dict.fromkeys((ast.BitAnd, ast.BitOr, ast.Invert), "write and, or and not for &, | and ~"),
    ast.BitXor: "write ** for a power",
}
_OFFERED = f"names, numbers, + - * / // % **, comparisons, and, or, not, and the functions {', '.join(_FUNCTIONS)}"
_DIGIT_FIRST = re.compile(r"""(?<![\w.'"])(?![\d.]+[eE][-+]?\d)\d[\d.]*[^\W\d]\w*""")

Operator = type[ast.AST] | str
"""A kind of Python operator, or the name of a function."""


@dataclass(frozen=True)
class Applied:
    operator: Operator
    operands: tuple["Term", ...]


Term = Applied | str | float
"""Text is the name of a dataset."""


class _RefusedError(Exception):
    pass


def _apply(operator: ast.AST, *operands: Term) -> Applied:
    if type(operator) not in _ARITHMETIC and type(operator) not in _TESTS:
        raise _RefusedError(_HINTS.get(type(operator), f"it may hold only {_OFFERED}"))
    return Applied(type(operator), operands)


def _term(node: ast.AST, named: Mapping[str, "Expression"], depth: int) -> Term:
    def inner(child: ast.AST) -> Term:
        return _term(child, named, depth + 1)

    if depth > MAX_DEPTH:
        raise _RefusedError(f"it is nested more than {MAX_DEPTH} deep")
    match node:
        case ast.Name(id=name):
            return named[name].term if name in named else re.sub(r"^b(?=\d)", "", name)
        case ast.Constant(value=str(name)) if name:
            return name
        case ast.Constant(value=int(number) | float(number)) if abs(number) <= float(np.finfo(np.float32).max):
            return float(number)
        case ast.BinOp():
            return _apply(node.op, inner(node.left), inner(node.right))
        case ast.UnaryOp():
            return _apply(node.op, inner(node.operand))
        case ast.BoolOp():
            return reduce(lambda left, right: _apply(node.op, left, right), map(inner, node.values))
        case ast.Compare():
            sides = list(map(inner, (node.left, *node.comparators)))
            return reduce(lambda left, right: Applied(ast.And, (left, right)), map(_apply, node.ops, sides, sides[1:]))
        case ast.Call(func=ast.Name(id=name), keywords=[]) if name in _FUNCTIONS:
            if len(node.args) != _FUNCTIONS[name][0]:
                raise _RefusedError(f"{name} takes {_FUNCTIONS[name][0]} value(s)")
            return Applied(name, tuple(map(inner, node.args)))
    raise _RefusedError(f"it may hold only {_OFFERED}")


def _terms(whole: Term) -> list[Term]:
    """Return all its parts. Names of other expressions can make it far larger than its text."""
    found = [whole]
    for term in found:
        found += term.operands if isinstance(term, Applied) else ()
        if len(found) > MAX_LENGTH:
            raise _RefusedError(f"with the expressions that it names, it has more than {MAX_LENGTH} parts")
    return found


def _depth(term: Term) -> int:
    return 1 + max(map(_depth, term.operands)) if isinstance(term, Applied) else 0


def _value(term: Term, values: Mapping[str, Array]) -> Array:
    if not isinstance(term, Applied):
        # A constant is rounded as the data are, so that a stored 0.1 equals 0.1.
        return values[term] if isinstance(term, str) else np.array(np.float32(term), np.float64)
    operator = term.operator
    if isinstance(operator, str):
        function = _FUNCTIONS[operator][1]
    else:
        function = _truth(_TESTS[operator]) if operator in _TESTS else _ARITHMETIC[operator]
    result = function(*(_value(operand, values) for operand in term.operands))
    return np.where(np.isinf(result), math.nan, result)


@dataclass(frozen=True)
class Expression:
    text: str
    term: Term

    @classmethod
    def parse(cls, text: str, named: Mapping[str, "Expression"]) -> "Expression":
        """`named` has the expressions that this one may use by their names."""
        try:
            if len(text) > MAX_LENGTH:
                raise _RefusedError(f"it is longer than {MAX_LENGTH:,} characters")
            text = " ".join(unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-").split())
            with warnings.catch_warnings(action="ignore"):
                term = _term(ast.parse(text, mode="eval").body, named, 0)
            if not any(isinstance(part, str) for part in _terms(term)):
                raise _RefusedError(
                    "it names no dataset. A band whose name is a number is written like b6, "
                    "and a wavelength in quotes, as in '10.8'-'12.0'"
                )
            if _depth(term) > MAX_DEPTH:
                raise _RefusedError(f"it is nested more than {MAX_DEPTH} deep")
        except (_RefusedError, SyntaxError, ValueError, RecursionError, MemoryError) as error:
            cause = str(error) if isinstance(error, _RefusedError) else f"it is no expression of {_OFFERED}"
            hint = " To compare, write ==." if re.search(r"(?<![<>=!])=(?!=)", text) else ""
            if isinstance(error, SyntaxError) and (found := _DIGIT_FIRST.search(text)):
                spelling = f"'{found[0]}'" if found[0].endswith(("um", "μm")) or "." in found[0] else f"b{found[0]}"
                hint += f" If {found[0]} is a dataset, write {spelling}."
            raise FengYunError(f"'{text[:80]}' cannot be computed: {cause}.{hint}") from None
        return cls(text, term)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Those of the datasets, from left to right."""

        def names_in(term: Term) -> list[str]:
            if isinstance(term, Applied):
                return [name for operand in term.operands for name in names_in(operand)]
            return [term] if isinstance(term, str) else []

        return tuple(dict.fromkeys(names_in(self.term)))

    @property
    def is_truth(self) -> bool:
        return is_test(self.term)

    def __call__(self, *images: Array, dtype: DTypeLike = np.float32) -> Array:
        """Take an array for each of `names`, with NaN where there is no value."""
        with np.errstate(all="ignore"):
            values = {name: image.astype(np.float64) for name, image in zip(self.names, images, strict=True)}
            result = _value(self.term, values).astype(dtype)
        return np.where(np.isinf(result), np.float32(np.nan), result)


def outcomes(term: Term) -> list[Term]:
    """Return the terms whose value it may take as it is: the branches of a `where`, or else itself."""
    match term:
        case Applied("where", (_, *branches)):
            return [one for branch in branches for one in outcomes(branch)]
        case Applied(ast.USub, (float(number),)):
            return [-number]
    return [term]


def is_test(term: Term) -> bool:
    return isinstance(term, Applied) and term.operator in _TESTS
