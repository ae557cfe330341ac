"""Telling a product's values from its codes, and its classes from its quantities."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from fy_satpy.core.arrays import Array
from fy_satpy.core.sources import Mapped
from fy_satpy.core.specs import VariableSpec
from fy_satpy.errors import MissingDataError
from fy_satpy.io.attributes import spelling
from fy_satpy.io.scaling import Stored
from fy_satpy.readers.fields import Field, converted, flag_attributes
from fy_satpy.readers.fy4_level2 import meanings

# A status is the stored code itself. These three stand where that cannot be.
VALID, STORED_ZERO, NO_CODE = 0, 100_000, 100_001
NO_DATA = ("fill", "space")

_NO_STATUS = np.int32(np.iinfo(np.int32).max)
_TOP_CODES = range(65520, 65536)
_USUAL_CODES = (-999, -9999, -32768, -32767, 32766, 32767)
_BYTE_CODES = (126, 127, -128, 254, 255)
_HUGE = 1e30  # NetCDF's own fill value for floats lies beyond


@dataclass(frozen=True)
class _Quantity:
    """From stored numbers to values, or to the reasons why there are none."""

    dtype: np.dtype
    slope: float
    intercept: float
    limits: tuple[float, float]
    """In stored numbers."""
    codes: tuple[float, ...]

    def _is_value(self, stored: Array) -> Array:
        low, high = np.float64(self.limits[0]), np.float64(self.limits[1])
        is_value: Array = (stored >= low) & (stored <= high)
        for code in self.codes:
            if low <= code <= high:
                is_value &= stored != code
        return is_value

    def values(self, stored: Array) -> Array:
        stored = stored.astype(self.dtype, copy=False)
        with np.errstate(all="ignore"):
            is_scaled = (self.slope, self.intercept) != (1, 0)
            values = (stored * np.float64(self.slope) + self.intercept if is_scaled else stored).astype(np.float32)
        values[~self._is_value(stored)] = np.nan
        return values

    def status(self, stored: Array) -> Array:
        stored = stored.astype(self.dtype, copy=False)
        return np.where(self._is_value(stored), VALID, _status_of(stored))


def _status_of(codes: Array) -> Array:
    with np.errstate(invalid="ignore"):
        codes = codes.astype(np.float64)
    is_code = (np.abs(codes) < STORED_ZERO) & (codes == np.rint(codes))
    return np.where(codes == 0, STORED_ZERO, np.where(is_code, codes, NO_CODE)).astype(np.int32)


def _whole_numbers(stored: Array, fill: int) -> Array:
    return np.where((np.abs(stored) < 2**31) & (stored == np.rint(stored)), stored.astype(np.float64), fill)


def _flag_attributes(named: dict[float, str], dtype: np.dtype) -> dict[str, object]:
    values = sorted(named)
    words = " ".join(named[value] for value in values)
    return {"flag_values": np.array(values).astype(dtype), "flag_meanings": words} if named else {}


class Decoder:
    """One image of a product, read by its attributes and by what the YAML knows of it."""

    def __init__(self, stored: Stored, known: VariableSpec) -> None:
        self.stored, self.known = stored, known
        self.variable, self.attrs = stored.variable, stored.variable.attrs
        self.is_quality = "DQF" in self.variable.name.upper()
        ends = self.attrs.numbers("valid_range")
        self.dtype = stored.dtype
        # Writers set `_Unsigned` on anything; a range that begins below 0 shows that it is not meant.
        is_signed = ends.size == 2 and ends[0] < 0
        if self.dtype.kind == "i" and self.attrs.text("_Unsigned").lower() == "true" and not is_signed:
            self.dtype = np.dtype(f"u{self.dtype.itemsize}")
            if ends.size == 2 and ends[1] < 0:
                ends[1] += 2 ** (8 * self.dtype.itemsize)
        self.range = (float(ends[0]), float(ends[1])) if ends.size == 2 and ends[0] < ends[1] else None
        self.stated_unit = meanings.unit(self.attrs)
        self.unit = self.stated_unit or known.units

    def _as_stored(self, number: float) -> float | None:
        """Return a code as the data would hold it. In 16 bits, -1 and 65535 are the same."""
        if self.dtype.kind == "f":
            return float(self.dtype.type(number)) if abs(number) < _HUGE else None
        span, lowest = 2 ** (8 * self.dtype.itemsize), int(np.iinfo(self.dtype).min)
        fits = float(number).is_integer() and -span // 2 <= number < span
        return (int(number) - lowest) % span + lowest if fits else None

    def _held(self, named: dict[float, str] | dict[int, str]) -> dict[float, str]:
        return {code: word for number, word in named.items() if (code := self._as_stored(number)) is not None}

    @property
    def _fills(self) -> dict[float, str]:
        keys = [key for key in self.attrs.values if spelling(key) in ("fillvalue", "missingvalue")]
        values = [self.attrs.values[key] for key in keys]
        numbers = [*self.attrs.numbers("FillValue")[:1], *(v for v in values if isinstance(v, int | float))]
        return self._held(dict.fromkeys(numbers, "fill"))

    @property
    def _described(self) -> dict[float, str]:
        return self._held(meanings.listed(self.attrs.text("Description")))

    def _factor(self, names: tuple[str, str], default: float) -> float:
        values, layer = self.attrs.numbers(*names), self.stored.layer
        if layer is not None and values.size == self.variable.shape[self.stored.axis]:
            values = values[layer : layer + 1]
        if not np.isfinite(values).all() or len(set(values)) > 1:
            cause = f"the {names[0]} of '{self.variable.path}', {values.tolist()[:9]}, is unusable."
            raise MissingDataError(self.variable.location, f"{cause} Fetch the file again.")
        return float(values[0]) if values.size else default

    @property
    def is_class(self) -> bool:
        if self.is_quality or self.known.classes or self.known.first_bit is not None:
            return True
        if self.known.limits or self.unit:
            return False
        factors = (self.attrs.number("scale_factor", "Slope") or 1, self.attrs.number("add_offset", "Intercept") or 0)
        return factors == (1, 0) and (self.dtype.kind != "f" or bool(meanings.flags(self.attrs)))

    def _masks(self, first_bit: int) -> dict[int, str]:
        bits = {int(n) - first_bit: word for n, word in meanings.listed(self.attrs.text("Description")).items()}
        return {1 << bit: word for bit, word in sorted(bits.items()) if 0 <= bit < 8 * self.dtype.itemsize}

    def classes(self) -> Field:
        described = self._described if self.known.first_bit is None else {}
        stated = {**described, **self._held(meanings.flags(self.attrs))}
        known = self._held(self.known.classes)
        named = {**stated, **{code: word or stated.get(code, f"class_{code:.0f}") for code, word in known.items()}}
        dtype = np.dtype(np.int32) if self.dtype.kind == "f" else self.dtype
        named = {code: word for code, word in named.items() if float(code).is_integer() and abs(code) < 2**31}
        # A declared fill value that is also a class would hide that class.
        fills = [code for code in self._fills if named.get(code, "fill") in NO_DATA and (code or not self.is_quality)]
        fills += [code for word in NO_DATA for code in named if named[code] == word]
        fill = next((int(code) for code in fills if abs(code) < 2**31), None)
        if self.dtype.kind == "f":
            fill = int(_NO_STATUS) if fill is None else fill
            source = Mapped(partial(_whole_numbers, fill=fill), self.stored, dtype=dtype)
        else:
            source = Mapped(np.asarray, self.stored, dtype=dtype)
        attrs = _flag_attributes({code: word for code, word in named.items() if code != fill}, dtype)
        if self.known.first_bit is not None and (masks := self._masks(self.known.first_bit)):
            attrs = flag_attributes("flag_masks", masks, dtype)
        if fill is not None:
            attrs["_FillValue"] = dtype.type(fill)
        if self.known.prevailing is not None:
            attrs["prevailing_value"] = self.known.prevailing
        return Field(source, self.variable, attrs)

    @property
    def codes(self) -> dict[float, str]:
        """The stored numbers that are known to be no values, with their meanings."""
        return {**self._fills, **self._held(self.known.codes), **self._described}

    def _reserved(self) -> list[float]:
        """Return the numbers that products use as codes without saying so, except amid the declared range."""
        low, high = self.range or (0, 0)
        if self.dtype.itemsize == 1:
            return [code for code in _BYTE_CODES if not low < code < high]
        codes: list[float] = [code for code in _USUAL_CODES if not low < code < high]
        if self.dtype != self.stored.dtype:
            codes = list(self._held(dict.fromkeys(codes, "")))
        return [*codes, *(_TOP_CODES if high <= _TOP_CODES[-1] else ())]

    def _quantity(self) -> tuple[_Quantity, list[str]]:
        slope, intercept = self._factor(("scale_factor", "Slope"), 1) or 1, self._factor(("add_offset", "Intercept"), 0)
        ends, notes = [-_HUGE, _HUGE], []
        if (limits := self.known.limits) and self.known.units in (None, self.unit):
            ends = [(end - intercept) / slope for end in limits]
        elif self.range:  # which may be in stored numbers or in values
            ends = [*self.range, *((end - intercept) / slope for end in self.range)]
            if abs(slope) < 1 and self.dtype.kind != "f" and max(map(abs, ends[2:])) > np.iinfo(self.dtype).max:
                ends = ends[:2]
            notes = [f"{self.variable.name} limited to the file's valid_range, as no physical range is known"]
        if self.unit and not self.stated_unit:
            notes.append(f"unit of {self.variable.name} from a table, as the file gives none")
        slack = 1e-6 if self.dtype.kind == "f" else 1e-9  # 0.1 in float32 lies above 0.1
        low, high = min(ends) - slack * abs(min(ends)), max(ends) + slack * abs(max(ends))
        return _Quantity(self.dtype, slope, intercept, (low, high), (*self.codes, *self._reserved())), notes

    def values(self) -> Field:
        quantity, notes = self._quantity()
        return Field(converted(self.stored, quantity.values), self.variable, fallbacks=notes)

    def status(self) -> Field:
        quantity, notes = self._quantity()
        named: dict[float, str] = {int(_status_of(np.array(code))): word for code, word in self.codes.items()}
        if quantity.status(np.zeros(1))[0] == STORED_ZERO:
            named.setdefault(STORED_ZERO, "stored_zero")
        named.update({VALID: "valid", NO_CODE: "out_of_range"})
        attrs = {**_flag_attributes(named, np.dtype(np.int32)), "_FillValue": _NO_STATUS}
        return Field(Mapped(quantity.status, self.stored, dtype=np.int32), self.variable, attrs, notes)
