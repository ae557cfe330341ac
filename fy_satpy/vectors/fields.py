"""The fields of a vector file's features as text: their names, their codes, and which meet some conditions."""

import logging
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import shapely

from fy_satpy.core.arrays import Array
from fy_satpy.errors import FengYunError, FileError
from fy_satpy.vectors.layers import Layer

LOG = logging.getLogger(__name__)

# The smaller unit comes first: a file of counties also names each one's province.
_NAME_FIELDS = (
    "name 名称 名字 地名 name_zh name_cn name_en cname ename fullname 区域名称 行政区名称 xzqmc "
    "name_3 乡镇 乡 name_2 name99 县名 县名称 区县 县级 县 county district 市名 市名称 地级 市 city "
    "name_1 省名 省名称 省级 省份 省 province state shapename 流域 basin region name_0 国家 country admin"
)
_CODE_FIELDS = (
    "adcode code 代码 编码 pac xzqdm xzqhdm adcode99 gb gbcode 县代码 市代码 省代码 "
    "gid_3 gid_2 gid_1 gid_0 shapeid hybas_id geoid iso_a3 id"
)
_MOST_LISTED = 40


def _text(value: object) -> str:
    """Return a value as it is typed. A column of whole numbers with a gap is read as floats."""
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else str(int(value) if float(value).is_integer() else value)
    return "" if value is None else str(value).strip()


def _listed(texts: Iterable[str]) -> str:
    distinct = [text for text in dict.fromkeys(texts) if text]
    more = f" and {len(distinct) - _MOST_LISTED} more" if len(distinct) > _MOST_LISTED else ""
    return (", ".join(distinct[:_MOST_LISTED]) or "none") + more


def parse_conditions(where: Sequence[str] | Mapping[str, object]) -> list[tuple[str, str]]:
    pairs = []
    if isinstance(where, Mapping):
        for name, values in where.items():
            several = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
            pairs += [(str(name), _text(value)) for value in several or [None]]
        return pairs
    for condition in [where] if isinstance(where, str) else where:
        name, sign, value = str(condition).replace("\uff1d", "=").partition("=")
        if not (sign and name.strip()):
            raise FengYunError(f"--where {condition} is no condition. Give FIELD=VALUE, such as name=Hubei.")
        pairs.append((name.strip(), value.strip()))
    return pairs


class FieldTable:
    """The fields of all layers as text, empty where a layer lacks one."""

    def __init__(self, file: object, layers: Sequence[Layer]) -> None:
        self._file, self._layers = file, layers
        self.fields = list(dict.fromkeys(name for layer in layers for name in layer.fields))
        self.is_lost: Array = np.concatenate([shapely.is_missing(layer.geometries) for layer in layers])
        """Whether a feature has no geometry that can be read."""
        self.length = len(self.is_lost)

    def spelling(self, name: str) -> str:
        found = [name] if name in self.fields else [own for own in self.fields if own.lower() == name.lower()]
        if not found:
            raise FileError(self._file, f"has no field '{name}'. Its fields are: {_listed(self.fields)}.")
        return found[0]

    def column(self, name: str) -> Array:
        columns = (layer.fields.get(name, [None] * len(layer.geometries)) for layer in self._layers)
        return np.array([_text(value) for column in columns for value in column], object)

    def matching(self, conditions: Sequence[tuple[str, str]]) -> Array:
        matches: dict[str, Array] = {}
        for typed, value in conditions:
            column = self.column(name := self.spelling(typed))
            found = column == value
            if not found.any():
                found = np.array([text.casefold() in (value.casefold(), value.removesuffix(".0")) for text in column])
            if not found.any():
                values = _listed(sorted(column, key=lambda text: value[:2].casefold() not in text.casefold()))
                raise FileError(self._file, f"has no feature with {name}={value}. The values of {name} are: {values}.")
            matches[name] = matches.get(name, found) | found
        chosen: Array = np.logical_and.reduce([np.ones(self.length, bool), *matches.values()])
        if not chosen.any():
            raise FileError(self._file, f"has no feature that meets the conditions on {' and '.join(matches)} at once.")
        return chosen

    def _usual(self, names: str, endings: tuple[str, ...]) -> list[str]:
        usual = [own for name in names.split() for own in self.fields if own.lower() == name]
        return usual + [own for own in self.fields if own.lower().endswith(endings)]

    def codes(self) -> list[str]:
        """Take the usual field that tells most features apart. One with few values is of a larger unit, or a class."""
        columns = map(self.column, self._usual(_CODE_FIELDS, ("code", "代码", "编码")))
        codes = max(columns, key=lambda column: len(set(column) - {""}), default=[""] * self.length)
        taken = set(codes) - {""}
        if 2 * len(taken) <= len(set(self.names(None))):
            codes, taken = [""] * self.length, set()
        numbers = (f"#{number}" if str(number) in taken else str(number) for number in range(1, self.length + 1))
        return [code or number for code, number in zip(codes, numbers, strict=True)]

    def names(self, name_field: str | None) -> Array:
        usual = self._usual(_NAME_FIELDS, ("name", "名称", "名"))
        names = np.array([str(number + 1) for number in range(self.length)], object)
        for name in reversed(usual if name_field is None else [self.spelling(name_field)]):
            column = self.column(name)
            names = np.where(column == "", names, column)
        return names

    def warn_of(self, passed: Array, reason: str, name_field: str | None = None) -> None:
        """Name the features that are passed over, each with its number in the file."""
        if passed.any():
            names = self.names(name_field)
            labels = (
                f"{names[n]} (number {n + 1})" if names[n] != str(n + 1) else f"number {n + 1}"
                for n in np.flatnonzero(passed)
            )
            LOG.warning("Passing over features of %s %s: %s", self._file, reason, _listed(labels))

    def warn_of_lost(self, among: Array | bool = True, name_field: str | None = None) -> None:
        self.warn_of(self.is_lost & among, "whose geometry is missing or damaged", name_field)
