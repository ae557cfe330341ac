"""The running state of a statistic over places, which are the cells of a grid or a list of stations.

Observations are added one at a time, so memory does not grow with their number.
"""

import math
import secrets
import shutil
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from fy_satpy.core.arrays import Array, split
from fy_satpy.core.wavelengths import joint_names
from fy_satpy.errors import FengYunError
from fy_satpy.periods.statistics import Picker, Quantity, Reducer, Statistic

Window = tuple[Any, ...]
"""An index into the axes of the places."""

LARGEST_IN_MEMORY = 64_000_000  # cells; a larger state lies in files
_DAYLIGHT_ZENITH = 85
_TIER = 1e6  # above every rank
_ALL = ""
_IDENTITY = ("units", "standard_name", "flag_masks", "flag_values", "flag_meanings", "input_bands")


@dataclass(frozen=True)
class Clues:
    """What is known of one observation beside its values."""

    arrays: Mapping[str, Array] = field(default_factory=dict)
    """`time` in seconds since 1970 and, where a statistic needs them, `ndvi`, `view_zenith` and `sun_zenith`."""
    seconds: Mapping[str, float] = field(default_factory=dict)
    """How long each product holds."""
    sunlit: Collection[str] = ()
    """The products that need daylight."""
    has_level1: bool = False

    @property
    def is_night(self) -> Array:
        return self.arrays.get("sun_zenith", np.zeros(())) > _DAYLIGHT_ZENITH


def _identity(product: str, quantity: Quantity) -> list[str]:
    """A band that is asked for by its wavelength may be another on each satellite."""
    attrs = quantity.attrs
    keys = () if quantity.is_picture else (*_IDENTITY, *(["wavelength"] if attrs["name"] == product else []))
    is_surface = str(attrs.get("reader")).endswith("_l2")  # its ndvi is not that above the air
    return list(map(str, (*map(attrs.get, keys), is_surface, quantity.dtype, quantity.leading)))


class Reduction:
    def __init__(self, statistic: Statistic, shape: tuple[int, ...], folder: Path | None, is_period: bool) -> None:
        """A period, unlike a mosaic, has one pick for all products. `folder` takes a large state."""
        self.statistic, self.shape, self.folder, self.is_period = statistic, shape, folder, is_period
        self.is_joint = is_period and isinstance(statistic, Picker)
        self.quantities: dict[str, Quantity] = {}
        self.weights: dict[str, Array] = {}
        self.values: dict[str, Array] = {}

    def __dask_tokenize__(self) -> int:
        return id(self)

    def _zeros(self, shape: tuple[int, ...], dtype: DTypeLike) -> Array:
        if self.folder is None or math.prod(self.shape) <= LARGEST_IN_MEMORY:
            return np.zeros(shape, dtype)
        size = math.prod(shape) * np.dtype(dtype).itemsize + sum(a.nbytes for a in self.arrays())
        free = shutil.disk_usage(self.folder).free
        if free < size:  # a full disk under a mapped file would kill the process
            raise FengYunError(
                f"This grid needs at least {size / 1e9:.1f} GB in the temporary folder, which has {free / 1e9:.1f} GB "
                "free. Set TMPDIR to a larger one."
            )
        return np.lib.format.open_memmap(self.folder / f"{secrets.token_hex(8)}.npy", "w+", dtype, shape)

    def arrays(self) -> list[Array]:
        return [*self.weights.values(), *self.values.values()]

    def _key(self, product: str) -> str:
        return _ALL if self.is_joint else product

    def admit(self, product: str, quantity: Quantity) -> None:
        """Make room for a product, or see that it is the same quantity as before."""
        if known := self.quantities.get(product):
            if _identity(product, known) != _identity(product, quantity):
                origin = (
                    "reader" if known.attrs["platform_name"] == quantity.attrs["platform_name"] else "platform_name"
                )
                first, second = known.attrs[origin], quantity.attrs[origin]
                advice = "Ask for a wavelength, such as -p 10.8, or give" if "wavelength" in known.attrs else "Give"
                if "input_bands" in known.attrs:
                    advice = "Write its bands as wavelengths, such as '10.8', or give"
                raise FengYunError(
                    f"'{product}' is not the same quantity on {first} and {second}, so they cannot be joined. "
                    f"{advice} the files of one."
                )
            if self.is_period and known.attrs["name"] != quantity.attrs["name"]:
                self.quantities[product] = replace(known, attrs={**known.attrs, **joint_names(product)})
            return
        self.statistic.check(quantity)
        self.quantities[product] = quantity
        if self._key(product) not in self.weights:
            self.weights[self._key(product)] = self._zeros(self.shape, self.statistic.weight_type)
        self.values[product] = self._zeros((*quantity.leading, *self.shape), self.statistic.state_type(quantity))
        if self.is_joint:  # an observation that has won a cell may have lacked this product
            self.values[product][...] = quantity.fill

    def _merge(self, window: Window, key: str, weight: Array, values: Mapping[str, Array]) -> None:
        products = list(self.values) if self.is_joint else [key]
        own = [self.values[product][..., *window] for product in products]
        new = [values.get(name, np.array(self.quantities[name].fill, self.quantities[name].dtype)) for name in products]
        self.statistic.merge(self.weights[key][window], own, weight, new)

    def _score(self, picker: Picker, values: Mapping[str, Array], clues: Clues) -> Array:
        """Rank first by Level 1, which a product alone must not blank, and then by daylight if it is needed."""
        valid = {name: self.quantities[name].has_value(array) for name, array in values.items()}
        sunlit = [has for name, has in valid.items() if name in clues.sunlit]
        is_day = clues.arrays.get("sun_zenith", np.full((), np.nan)) <= _DAYLIGHT_ZENITH
        is_lit = is_day | (reduce(np.logical_or, sunlit) & ~clues.is_night) if sunlit else False
        rank = picker.rank(clues.arrays.get(picker.clue, np.full((), np.nan)))
        competes = reduce(np.logical_or, valid.values(), np.zeros((), bool)) & np.isfinite(rank)
        return np.where(competes, (1 + is_lit + 2 * clues.has_level1) * _TIER + rank, 0)

    def add(self, window: Window, values: Mapping[str, Array], clues: Clues, riders: Collection[str] = ()) -> None:
        """Add an observation within a window, which other threads must leave alone. `riders` do not decide a pick."""
        statistic = self.statistic
        for key, own in {_ALL: values}.items() if self.is_joint else ((name, {name: values[name]}) for name in values):
            if isinstance(statistic, Reducer):
                weight, value = statistic.state_of(self.quantities[key], own[key], clues.seconds.get(key, 0))
                own = {key: value}
                if key in clues.sunlit and self.quantities[key].is_picture:
                    weight = weight & ~clues.is_night
            else:
                assert isinstance(statistic, Picker)
                weight = self._score(statistic, {name: own[name] for name in own if name not in riders}, clues)
            if weight.any():
                self._merge(window, key, weight, own)

    def absorb(self, later: "Reduction") -> None:
        for product, quantity in later.quantities.items():
            self.admit(product, quantity)
        rows = max(LARGEST_IN_MEMORY // 16 // math.prod(self.shape[1:]), 1)
        for part in split(self.shape[0], rows):
            window: Window = (part, *[slice(None)] * (len(self.shape) - 1))
            values = {product: array[..., *window] for product, array in later.values.items()}
            for key, weight in later.weights.items():
                self._merge(window, key, weight[window], values)

    def weight(self, product: str, window: Window) -> Array:
        return np.asarray(self.weights[self._key(product)][window])

    def result(self, product: str, window: Window) -> Array:
        value = self.values[product][..., *window]
        return self.statistic.result(self.quantities[product], self.weight(product, window), value)
