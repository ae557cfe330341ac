"""The datasets of a Level 2 file, found by looking: their names, units and kinds."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

import numpy as np
from msgspec.structs import replace

from fy_satpy.core.arrays import Array
from fy_satpy.core.sources import Mapped, by_line
from fy_satpy.core.specs import ProductSpec
from fy_satpy.errors import MissingDataError
from fy_satpy.io.attributes import spelling
from fy_satpy.io.scaling import Scaling, Stored, table
from fy_satpy.io.variable import Variable
from fy_satpy.navigation import times
from fy_satpy.readers import names
from fy_satpy.readers.datasets import Dataset
from fy_satpy.readers.directions import stored_angle
from fy_satpy.readers.fields import Field, converted, flag_attributes, integers, physical
from fy_satpy.readers.level2 import fires
from fy_satpy.readers.level2.file import Level2File, axis_of

_MAX_LAYERS = 1000
_FLAG_NAME = re.compile(r"flag|mask|quality|class|(?<![a-z])q[ac](?![a-z])", re.IGNORECASE)
_DESCRIBED_BIT = re.compile(r"Bit ?(\d\d?): ?([A-Za-z]\w+)", re.ASCII)
_UNITS = {
    **dict.fromkeys(["", "null", "nul", "none", "no", "na", "dimensionless", "dimentionless", "unitless"], "1"),
    **dict.fromkeys(["degree", "degrees", "deg"], "degree"),
    **dict.fromkeys(["kelvin", "k"], "K"),
}
_NOT_LAND_CODES = (-32750, -32768)  # sea and no data in land products, of which FillValue names one at most
_AZIMUTH_NAME = re.compile(r"(solar|sun|sensor|satellite|view|moon)azimuth")
_REFLECTANCE_SLOPES, _REFLECTANCE_INTERCEPT = (1e-5, 2e-3), 0.3  # for 16 bits, and a reflectance of 0-1
_CLOUD_MASK_BYTES = 6
_UNDETERMINED = np.uint8(255)


def units_of(variable: Variable) -> str:
    text = variable.attrs.text("units", "unit")
    for symbol, plain in {"℃": "degC", "°C": "degC", "°": "degree", "μ": "u", "µ": "u", "²": "2", "³": "3"}.items():
        text = text.replace(symbol, plain)
    text = "".join(takewhile(str.isascii, text)).strip()
    return _UNITS.get(spelling(text), text) if text != "%" else text


def _nearest(variable: Variable, candidates: list[Variable]) -> Variable | None:
    """Return the candidate in the variable's own group, else in the closest above it, else the only one."""
    group = variable.path.split("/")[:-1]
    for depth in range(len(group), -1, -1):
        if found := [other for other in candidates if other.path.split("/")[:-1] == group[:depth]]:
            return found[0]
    return candidates[0] if len(candidates) == 1 else None


@dataclass
class Layer:
    """One dataset that a file offers: a variable, or a layer of one."""

    file: Level2File
    variable: Variable
    info: Dataset
    layer: int | None = None
    axis: int = 0

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(n for axis, n in enumerate(self.variable.shape) if self.layer is None or axis != self.axis)

    def _keeps_integers(self) -> bool:
        variable = self.variable
        if variable.dtype.kind == "f":
            return False
        if self.info.calibration == "counts" or self.info.is_flag:
            return True
        looks_like_classes = bool(_FLAG_NAME.search(variable.name)) or self.info.units == "1"
        return looks_like_classes and Scaling.of(variable, self.layer).is_identity

    def _has_land_codes(self) -> bool:
        is_of_land = self.file.is_hammer or self.file.name_parts.get("product") == "NVI"
        is_plain = not (self.info.calibration or self.info.limits or _FLAG_NAME.search(self.variable.name))
        return is_of_land and is_plain and self.variable.dtype == np.int16

    def _is_azimuth(self) -> bool:
        """Tell an azimuth in 16-bit hundredths, which may have overflowed."""
        variable = self.variable
        is_named = bool(_AZIMUTH_NAME.search(spelling(variable.name)))
        return is_named and variable.dtype == np.int16 and Scaling.of(variable).slope == 0.01

    def field(self) -> Field:
        variable = self.variable
        if len(variable.shape) == 1:  # often times, which float32 would round
            return Field(by_line(table(variable)), variable, tail=())
        stored = Stored(variable, self.layer, self.axis)
        if self.layer is None and (axis := axis_of(variable)):
            return stored_angle(axis, variable)
        if self.layer is None and self._is_azimuth():
            return stored_angle("azimuth", variable)
        if self._has_land_codes():
            scaling = Scaling.of(variable, self.layer)
            invalid = (*scaling.invalid, *map(np.int16, _NOT_LAND_CODES))
            return Field(converted(stored, Scaling.of(variable, self.layer, invalid=invalid)), variable)
        if not self._keeps_integers():
            return physical(stored, self.info.limits, self.info.factor)
        field = integers(stored, variable)
        bits = {int(bit): meaning for bit, meaning in _DESCRIBED_BIT.findall(variable.attrs.text("Description"))}
        if masks := {1 << bit: meaning for bit, meaning in bits.items() if bit < 8 * variable.dtype.itemsize}:
            field.attrs.update(flag_attributes("flag_masks", masks, variable.dtype))
        return field

    def position(self, axis: str) -> Variable | None:
        """Return the longitudes or latitudes of the layer's own group."""
        candidates = [v for v in self.file.hdf.variables if v.shape == self.shape and axis_of(v) == axis]
        return _nearest(self.variable, candidates)

    def line_times(self) -> Array | None:
        along = [v for v in self.file.hdf.variables if v.shape == self.shape[:1]]
        counts = ([v for v in along if spelling(v.name) == name] for name in ("daycount", "millisecondcount"))
        days, milliseconds = (_nearest(self.variable, candidates) for candidates in counts)
        return times.from_day_count(table(days), table(milliseconds)) if days and milliseconds else None


@dataclass
class _Band(Layer):
    documented_slope: float | None = None

    def field(self) -> Field:
        variable, slope = self.variable, self.documented_slope
        if self.info.calibration == "counts" or variable.dtype.kind == "f" or variable.dtype.itemsize != 2 or not slope:
            return super().field()
        declared, (low, high) = Scaling.declared(variable, self.layer), _REFLECTANCE_SLOPES
        if low <= declared.slope <= high and abs(declared.intercept) < _REFLECTANCE_INTERCEPT:
            return super().field()
        scaling = Scaling(slope * self.info.factor, invalid=declared.invalid)
        note = f"the product card's slope {slope:g} in place of {declared.describe(variable, self.layer)}"
        source = converted(Stored(variable, self.layer, self.axis), scaling)
        return Field(source, variable, fallbacks=[note], doubts=[f"{self.file.filename}: using {note}"])


def _cloud_index(index: Array) -> Array:
    """Beside the four classes, 126 is space and 127 the fill value."""
    return np.where((index >= 0) & (index <= 3), index, _UNDETERMINED).astype(np.uint8)


def _cloud_class(first_byte: Array) -> Array:
    """Bit 0 tells whether the pixel was determined, and bits 1 and 2 its class."""
    return np.where(first_byte & 1, (first_byte >> 1 & 3).astype(np.uint8), _UNDETERMINED)


class _CloudMask(Layer):
    def field(self) -> Field:
        variable = self.variable
        if self.layer is not None and (variable.shape[self.axis] != _CLOUD_MASK_BYTES or variable.dtype.kind == "f"):
            found = f"'{variable.path}' is {variable.dtype} of the shape {variable.shape}"
            raise MissingDataError(variable.location, f"{found}, not {_CLOUD_MASK_BYTES} bytes for each pixel.")
        decode = _cloud_index if self.layer is None else _cloud_class
        source = Mapped(decode, Stored(variable, self.layer, self.axis), dtype=np.uint8)
        classes = flag_attributes("flag_values", self.file.family_spec.variables["cloud_mask"].classes, source.dtype)
        return Field(source, variable, {**classes, "_FillValue": _UNDETERMINED})


class _FireTable(Layer):
    def field(self) -> Field:
        fires.require_layout(self.variable)
        return Field(Stored(self.variable), self.variable, tail=(fires.COLUMNS,))


def _cloud_mask(file: Level2File) -> Iterator[Layer]:
    if file.name_parts.get("product") == "CLM" and file.hdf.mentions("Cloud_Mask"):
        file.hdf.require("Cloud_Mask")  # says why, if it is not read
    title = file.family_spec.variables["cloud_mask"].long_name
    info = Dataset(name="cloud_mask", long_name=title, units="1", is_flag=True)
    for variable in file.hdf.variables:
        kind = spelling(variable.name), len(variable.shape)
        if kind == ("cloudmask", 3):
            yield _CloudMask(file, variable, info, 0, _layer_axis(file, variable))
        elif kind == ("cloudmaskindex", 2) and not file.hdf.mentions("Cloud_Mask"):
            yield _CloudMask(file, variable, info)


def _layer_labels(variable: Variable, count: int) -> list[str]:
    labels = re.findall(r"\d+", variable.attrs.text("band_name", "band_names"), re.ASCII)
    return labels if len(set(labels)) == len(labels) == count else [str(number + 1) for number in range(count)]


def _layer_axis(file: Level2File, variable: Variable) -> int:
    if file.shape in (variable.shape[1:], variable.shape[:2]):
        return 0 if variable.shape[1:] == file.shape else 2
    return 0 if variable.shape[0] <= variable.shape[2] else 2


def _bands(file: Level2File, variable: Variable, product: ProductSpec) -> Iterator[Layer]:
    bands, axis = list(product.bands), _layer_axis(file, variable) if len(variable.shape) == 3 else 0
    if len(variable.shape) != 3 or variable.shape[axis] != len(bands):
        raise variable.misshapen(f"{len(bands)} layers")
    stated = _layer_labels(variable, len(bands))
    for layer, name in enumerate(stated if set(stated) == set(bands) else bands):
        for calibration, description in file.family_spec.kinds["surface"].items():
            identity = {"wavelength": product.bands[name], "calibration": calibration}
            info = Dataset.named(description, name, long_name=f"Band {name} surface {calibration}", **identity)
            yield _Band(file, variable, info, layer, axis, product.slope)


def _documented(file: Level2File) -> Iterator[Layer]:
    for product in file.family_spec.products.values():
        named = file.platform == product.platform and file.name_parts.get("product") == product.code
        keys = product.keys + product.forerunner_keys if named else product.keys
        key = next(filter(file.hdf.mentions, keys), keys[0])
        has_bands = file.hdf.mentions(key) or (named and file.name_parts["area"] == "GBAL")
        if has_bands:
            yield from _bands(file, file.hdf.require(key), product)
        if has_bands or named:
            for name, description in product.fields.items():
                if (variable := file.hdf.find(*description.keys)) and variable.shape == file.shape:
                    yield Layer(file, variable, Dataset.named(description, name))


def _undocumented(file: Level2File, variable: Variable) -> Iterator[Layer]:
    name = names.slug(variable.path)
    info = Dataset(name=name, long_name=variable.attrs.text("long_name") or name, units=units_of(variable))
    if len(variable.shape) == 2 or variable.shape == file.shape[:1]:
        yield Layer(file, variable, info)
    elif len(variable.shape) == 3 and variable.shape[axis := _layer_axis(file, variable)] <= _MAX_LAYERS:
        for layer, label in enumerate(_layer_labels(variable, variable.shape[axis])):
            yield Layer(file, variable, replace(info, name=f"{name}_{label}"), layer, axis)


def discover(file: Level2File) -> dict[tuple[str, str], Layer]:
    """Return a file's datasets by name and calibration."""
    if file.is_fire_table:
        info = Dataset(name=fires.KEY, long_name="Fire pixels, as stored", axes=("column",))
        return {(info.name, ""): _FireTable(file, file.hdf.require(fires.KEY), info)}
    layers = list(_documented(file))
    documented = {layer.variable for layer in layers}
    for variable in file.hdf.variables:
        if variable.size and variable not in documented:
            layers.extend(_undocumented(file, variable))
    layers.extend(_cloud_mask(file))
    found: dict[tuple[str, str], Layer] = {}
    for layer in layers:
        while (layer.info.name, layer.info.calibration) in found:  # paths that differ only in punctuation
            layer.info = replace(layer.info, name=f"{layer.info.name}_")
        if not file.is_grid or layer.shape == file.shape:
            found[layer.info.name, layer.info.calibration] = layer
    return found
