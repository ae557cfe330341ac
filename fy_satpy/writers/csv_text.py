"""Rows as CSV text. The parts of a table mostly repeat their places, so a column that comes again is not redone."""

import re
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from fy_satpy.core.arrays import Array, split

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NEEDS_QUOTES = re.compile(r'[,"\r\n]')
_ROWS_AT_ONCE = 10_000


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _inert(text: str) -> str:
    """An apostrophe keeps Excel from running a name."""
    return "'" + text if _FORMULA.match(text) else text


def _numbers(values: Array) -> list[str]:
    """A float32 keeps its own few digits."""
    bits, where = np.unique(values.view(f"u{values.itemsize}"), return_inverse=True)
    distinct = bits.view(values.dtype)
    texts = np.array(list(map(str, distinct.tolist() if values.itemsize == 8 else distinct)), object)
    texts[np.isnan(distinct)] = ""
    return list(texts[where].tolist())


def _times(values: Array) -> list[str]:
    distinct, where = np.unique(values, return_inverse=True)
    texts = np.datetime_as_string(distinct, "ms", "UTC").astype(object)
    texts[np.isnat(distinct)] = ""
    return list(texts[where].tolist())


def _cells(column: pd.Series) -> list[str]:
    dtype = column.dtype
    if dtype.kind == "M":
        return _times(column.dt.tz_localize(None).to_numpy())
    if isinstance(dtype, np.dtype) and dtype.kind in "fiu":
        return _numbers(column.to_numpy())
    if pd.api.types.is_string_dtype(dtype):
        where, distinct = column.astype("string").factorize()
        texts = [*(_quoted(_inert(text)) for text in distinct.tolist()), ""]  # what is missing has the place -1
        return list(np.array(texts, object)[where].tolist())
    return ["" if pd.isna(value) else _quoted(str(value)) for value in column.astype(object)]


def _content(column: pd.Series) -> object:
    """Return what is equal only for columns of the same text, unlike 0.0 and -0.0, or 1 and 1.0. Else None."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "fiu":
        return column.dtype, column.to_numpy().tobytes()
    if isinstance(column.dtype, pd.StringDtype):
        return column.to_numpy(object, na_value="").tolist()
    return None


def lines(tables: Iterable[pd.DataFrame]) -> Iterator[str]:
    """Yield the rows of tables that have the same columns, many at a time."""
    before: dict[int, tuple[object, list[str]]] = {}
    for table in tables:
        for rows in split(len(table), _ROWS_AT_ONCE):
            for number, (_, column) in enumerate(table.iloc[rows].items()):
                content = _content(column)
                if content is None or number not in before or before[number][0] != content:
                    before[number] = content, _cells(column)
            yield "\r\n".join(map(",".join, zip(*(cells for _, cells in before.values()), strict=True))) + "\r\n"
