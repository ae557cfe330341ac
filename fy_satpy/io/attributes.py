"""Attributes with their spelling, type and encoding made uniform."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from itertools import takewhile

import numpy as np

from fy_satpy.core.arrays import Array

Value = str | float | list[float]

_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_MIN_FOREIGN_CHARACTERS = 4  # fewer, followed by junk, are junk that happens to decode


@lru_cache(maxsize=4096)
def spelling(name: str) -> str:
    """Reduce a name to its letters and digits, so that `Fill_Value` meets `_FillValue`."""
    return "".join(filter(str.isalnum, name)).lower()


def clean_text(raw: bytes | str) -> str:
    """Decode UTF-8 or GBK text, and drop the junk that may follow it."""
    if isinstance(raw, str):
        if raw.isascii() and raw.isprintable():
            return raw.strip()
        raw = raw.encode("utf-8", "surrogateescape")
    if raw.isascii() and (text := raw.decode()).isprintable():
        return text.strip()
    raw = re.sub(rb"[\t\r\n]+", b" ", raw.split(b"\0")[0])
    readings = []
    for encoding in ("utf-8", "gbk"):
        text = raw.decode(encoding, "surrogateescape")
        readings.append("".join(takewhile(str.isprintable, text)))
        if readings[-1] == text:
            return text.strip()
    best = max(readings, key=len)
    if sum(not char.isascii() for char in best) < _MIN_FOREIGN_CHARACTERS:
        best = "".join(takewhile(str.isascii, best))
    return best.strip()


def _plain(value: object) -> Value:
    """Turn a stored attribute into text, a number or a list of numbers."""
    if isinstance(value, bytes | str):
        return clean_text(value)
    items = np.asarray(value).ravel()
    if items.dtype.kind == "S" and items.dtype.itemsize == 1:
        return clean_text(items.tobytes())
    if items.dtype.kind in "SUO":
        return ", ".join(clean_text(item) for item in items.tolist() if isinstance(item, bytes | str))
    if items.dtype.kind not in "biuf":
        return ""
    # Through text, a float32 0.01 becomes 0.01 and not 0.009999999776.
    numbers: list[float] = [float(str(item)) for item in items] if items.dtype.kind == "f" else items.tolist()
    return numbers[0] if len(numbers) == 1 else numbers


class Attributes:
    """The attributes of a file or dataset. Each getter takes the first of several names that is there."""

    def __init__(self, stored: Mapping[str, object] | Mapping[bytes, object]) -> None:
        self.values = {clean_text(name): _plain(value) for name, value in stored.items()}
        self._by_spelling = {spelling(name): value for name, value in self.values.items()}

    def _find(self, names: tuple[str, ...]) -> Value | None:
        return next((self._by_spelling[key] for key in map(spelling, names) if key in self._by_spelling), None)

    def text(self, *names: str) -> str:
        value = self._find(names)
        if isinstance(value, list) and all(isinstance(code, int) for code in value):
            return clean_text(bytes(int(code) % 256 for code in value))  # stored as an array of characters
        return "" if value is None else str(value)

    def numbers(self, *names: str) -> Array:
        value = self._find(names)
        if isinstance(value, str):
            value = [float(number) for number in _NUMBER.findall(value)]
        return np.array([] if value is None else value, np.float64, ndmin=1)

    def number(self, *names: str) -> float | None:
        numbers = self.numbers(*names)
        return float(numbers[0]) if numbers.size and math.isfinite(numbers[0]) else None

    def for_json(self) -> dict[str, Value]:
        """Return the values, with those that JSON cannot hold as text."""
        return {
            name: value if isinstance(value, str) or np.isfinite(np.asarray(value, float)).all() else str(value)
            for name, value in self.values.items()
        }
