"""The options that every reader takes through `reader_kwargs`."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

import numpy as np

from fy_satpy.calibration.ageing import GAIN_LIMITS
from fy_satpy.errors import FengYunError, MissingDataError


@dataclass(frozen=True)
class BandCoefficients:
    """The user's own values for one band. Whatever is None comes from the file."""

    polynomial: tuple[float, ...] | None = None
    irradiance: float | None = None
    wavenumber: float | None = None
    a: float | None = None
    b: float | None = None

    @classmethod
    def parse(cls, band: str, given: Any) -> "BandCoefficients":
        known = [item.name for item in fields(cls)]
        with suppress(TypeError, ValueError):
            values = dict(given) if isinstance(given, Mapping) else {"polynomial": given}
            parsed: dict[str, Any] = {
                key: tuple(map(float, value)) if key == "polynomial" else float(value) for key, value in values.items()
            }
            positive = all(parsed.get(key, 1) > 0 for key in ("irradiance", "wavenumber", "a"))
            finite = all(np.isfinite(value).all() for value in parsed.values())
            if positive and finite and len(parsed.get("polynomial", (0, 1))) > 1:
                return cls(**parsed)
        raise FengYunError(
            f"The coefficients of band {band}, {given!r}, are not understood. "
            f"Give a polynomial as a list of two or more numbers, or a dict with any of {', '.join(known)}."
        )


def no_usable(file: str, band: str, what: str, key: str) -> MissingDataError:
    advice = f"Give your own as reader_kwargs={{'coefficients': {{'{band}': {{'{key}': ...}}}}}}."
    return MissingDataError(file, f"has no usable {what} for band {band}. {advice}")


def _parse_balance(given: object) -> dict[str, float] | None:
    low, high = GAIN_LIMITS
    if given is None:
        return None
    if isinstance(given, Mapping) and all(isinstance(g, Real) and low <= float(g) <= high for g in given.values()):
        return {str(band): float(gain) for band, gain in given.items()}
    raise FengYunError(f"The option `balance` must be a dict of bands and their gains, from {low:g} to {high:g}.")


@dataclass(frozen=True)
class Options:
    mask_saturated: bool = True
    mask_bad_scans: bool = False
    skip_damaged: bool = False
    coefficients: Mapping[str, BandCoefficients] = field(default_factory=dict)
    balance: Mapping[str, float] | None = None
    line_times: bool = True

    @classmethod
    def parse(cls, given: Mapping[str, object]) -> "Options":
        """Take our options. Others are left alone, as Satpy hands the same ones to every reader of a Scene."""
        names = (item.name for item in fields(cls) if item.type is bool)
        switches = {name: bool(given[name]) for name in names if name in given}
        by_band = given.get("coefficients") or {}
        if not isinstance(by_band, Mapping):
            raise FengYunError("The option `coefficients` must be a dict with a band's name for each key.")
        coefficients = {str(band): BandCoefficients.parse(band, values) for band, values in by_band.items()}
        return cls(coefficients=coefficients, balance=_parse_balance(given.get("balance")), **switches)

    def own(self, band: str) -> BandCoefficients:
        return self.coefficients.get(band, BandCoefficients())
