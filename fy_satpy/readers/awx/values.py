"""From an AWX file's stored numbers to temperatures, reflectances and the values of grids."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from fy_satpy.calibration import tables
from fy_satpy.core.arrays import Array, Index, split
from fy_satpy.core.sources import Mapped, Source
from fy_satpy.core.specs import VariableSpec
from fy_satpy.errors import MissingDataError
from fy_satpy.io import awx
from fy_satpy.io.scaling import Stored
from fy_satpy.readers.awx.file import AwxFile
from fy_satpy.readers.fields import Field

_ENTRIES, _VISIBLE_LEVELS = 1024, 64
_FY4_NO_DATA = 255
_NO_CLASS = np.int32(-(2**31))
_SEEN_ELEMENTS = (19, 20)
_SHARES = {"1": 1, "%": 100}
_ROWS_AT_ONCE = 64


def _no_data(file: AwxFile) -> list[int]:
    graticule = [file.number("Graticule") % 256] if file.number("Has Graticule") == 1 else []
    return [*([_FY4_NO_DATA] if file.sensor == "agri" else []), *graticule]


def _by_byte(table: Array, entries: Array, no_data: list[int]) -> Array:
    values = tables.looked_up(table, entries).astype(np.float32)
    values[no_data] = np.nan
    return values


class _Visible(Source):
    """Six bits lie at the top of each byte in some products, and at the bottom in others. Only the bytes show which."""

    def __init__(self, stored: Stored, table: Array, no_data: list[int]) -> None:
        super().__init__(stored.shape)
        self.stored, self.table, self.no_data = stored, table, no_data

    def _is_plain(self) -> bool:
        """Begin in the middle: by day, the first rows that are read decide for the top bits."""
        height, width = self.shape
        parts, is_uneven = split(height, _ROWS_AT_ONCE), False
        for part in [slice(height // 2, height // 2 + 1), *parts]:
            found = np.bincount(self.stored.read(np.arange(height)[part], np.arange(width)).ravel(), minlength=256)
            found[self.no_data] = 0
            if found[_VISIBLE_LEVELS:].any():
                return False
            is_uneven |= bool(found.reshape(-1, 4)[:, 1:].any())
        return is_uneven

    @cached_property
    def _values(self) -> Array:
        return _by_byte(self.table, np.arange(256) // (1 if self._is_plain() else 4), self.no_data)

    def read(self, rows: Index, cols: Index) -> Array:
        return self._values.take(self.stored.read(rows, cols))


def _table(file: AwxFile, is_visible: bool) -> Array:
    variable, table = file.hdf.find(awx.TABLE), None
    if variable and variable.size == _ENTRIES:
        stored = variable.read_all() / 100
        if not is_visible:
            table = tables.temperatures(stored)
        elif stored[_VISIBLE_LEVELS:].max() <= stored[:_VISIBLE_LEVELS].max():  # else it has more levels
            table = tables.reflectances(stored[:_VISIBLE_LEVELS])
    if table is None:
        cause = f"has no plausible calibration table of {_ENTRIES} entries. Only its counts can be read."
        raise MissingDataError(file.filename, cause)
    return table


def band(file: AwxFile, calibration: str) -> Field:
    stored, no_data = Stored(file.hdf.require(awx.DATA)), _no_data(file)
    if calibration == "counts":
        if not no_data:
            return Field(stored)
        counts = np.arange(256, dtype=np.uint8)
        counts[no_data] = no_data[0]
        return Field(Mapped(counts.take, stored, dtype=np.uint8), attrs={"_FillValue": np.uint8(no_data[0])})
    if calibration == "reflectance":
        return Field(_Visible(stored, _table(file, is_visible=True), no_data))
    # The byte has the top eight of ten bits.
    return Field(Mapped(_by_byte(_table(file, is_visible=False), 4 * np.arange(256), no_data).take, stored))


@dataclass(frozen=True)
class _Decoding:
    base: int
    scale: int
    codes: tuple[int, ...]
    """The stored numbers that stand for land, cloud, water or ice."""
    stored_limits: tuple[float, float]

    def __call__(self, stored: Array, factor: float = 1, limits: tuple[float, float] | None = None) -> Array:
        values = (stored.astype(np.float64) + self.base) * factor / self.scale
        is_valid = (stored >= self.stored_limits[0]) & (stored <= self.stored_limits[1]) & ~np.isin(stored, self.codes)
        if limits:
            is_valid &= (values >= limits[0]) & (values <= limits[1])
        return np.where(is_valid, values, np.nan)


def _decoding(file: AwxFile) -> _Decoding:
    if (scale := file.number("Scale")) <= 0:
        raise MissingDataError(file.filename, f"its scale, {scale}, cannot be right. Fetch the file again.")
    given = file.number("Limits Given")
    lowest = file.number("Lower Limit") if given in (2, 3) else -np.inf
    highest = file.number("Upper Limit") if given in (1, 3) else np.inf
    codes = tuple(file.number(kind) for kind in ("Land", "Cloud", "Water", "Ice") if file.number(f"Has {kind}"))
    return _Decoding(file.number("Base"), scale, codes, (lowest, highest))


def _is_fraction(decoding: _Decoding, stored: Stored) -> bool:
    """The format says per cent, but real cloud amounts are fractions. What the header cannot tell, the values do."""
    highest = min(decoding.stored_limits[1], np.iinfo(stored.dtype).max)
    if decoding.scale == 1 or (highest + decoding.base) / decoding.scale < 3:
        return decoding.scale != 1
    rows, cols = map(np.arange, stored.shape)
    parts = (decoding(stored.read(rows[part], cols), limits=(0, 100)) for part in split(len(rows), _ROWS_AT_ONCE))
    return not any((values > 1).any() for values in parts)


def _classes(decoding: _Decoding, stored: Array) -> Array:
    return np.asarray(np.nan_to_num(decoding(stored), nan=float(_NO_CLASS)))


def grid(file: AwxFile, spec: VariableSpec) -> Field:
    stored, decoding = Stored(file.hdf.require(awx.DATA)), _decoding(file)
    attrs: dict[str, object] = {"cell_methods": f"time: {file.method}"} if file.method else {}
    if spec.element not in _SEEN_ELEMENTS or file.method or stored.dtype.itemsize > 1:
        attrs["caveat"] = "Not seen in a real file. It is read as NSMC's format 2.1 describes it."
    if spec.units is None:
        source = Mapped(partial(_classes, decoding), stored, dtype=np.int32)
        return Field(source, attrs={**attrs, "_FillValue": _NO_CLASS})
    factor = 1.0
    if spec.limits == (0, _SHARES.get(spec.units)):
        factor = _SHARES[spec.units] / (1 if _is_fraction(decoding, stored) else 100)
    limits = (spec.limits[0], np.inf) if spec.limits and file.method == "sum" else spec.limits
    return Field(Mapped(partial(decoding, factor=factor, limits=limits), stored), attrs=attrs)
