"""The table of FY-3's fire product, GFR: one row for each fire pixel."""

import datetime as dt
import logging
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fy_satpy.core.arrays import Array
from fy_satpy.io.scaling import Scaling
from fy_satpy.io.variable import Variable
from fy_satpy.readers.header import Header

LOG = logging.getLogger(__name__)

KEY = "FIRES"
COLUMNS = 9

_LAST_COLUMNS = ("fire_area", "fire_temperature", "fire_grade", "reliability")  # known for MERSI alone
_TIME_SLACK = dt.timedelta(days=1)


def require_layout(variable: Variable) -> None:
    if len(variable.shape) != 2 or variable.shape[1] != COLUMNS:
        raise variable.misshapen(f"the {COLUMNS} columns of a fire table")


def _columns(variable: Variable) -> list[Array]:
    require_layout(variable)
    stored, columns = variable.read_all(), []
    for number in range(COLUMNS):
        scaling = Scaling.of(variable, number, dtype=np.float64)
        values = stored[:, number]
        is_fill = np.isin(values, np.array(scaling.invalid)) & (values != 0)  # 0 is midnight, or the equator
        decimals = values.astype(str).astype(np.float64)  # 39.9, where widening a float32 gives 39.900001525
        is_valid = np.isfinite(decimals) & ~is_fill
        columns.append(np.where(is_valid, decimals * scaling.slope + scaling.intercept, np.nan))
    return columns


def _times(header: Header, year: Array, day: Array, minute: Array) -> Array:
    """Return NaT where the columns are no year, MMDD and HHMM near the file's own period."""
    text = pd.Series([f"{y:04g} {d:04g} {m:04g}" for y, d, m in zip(year, day, minute, strict=True)], dtype=object)
    whole = text.where(text.str.fullmatch(r"20\d\d \d{4} \d{4}"))
    times = pd.to_datetime(whole, format="%Y %m%d %H%M", errors="coerce")
    is_near = times.between(header.start_time - _TIME_SLACK, header.end_time + _TIME_SLACK)
    return np.asarray(times.where(is_near), "datetime64[ns]")


@dataclass(frozen=True)
class FireList:
    rows: pd.DataFrame
    unplaced: int
    """How many rows were left out for want of a position. Padding does not count."""

    @classmethod
    def of(cls, header: Header) -> "FireList":
        columns = _columns(header.hdf.require(KEY))
        year, day, minute, lat, lon, *others = columns
        is_padding = ~np.nan_to_num(columns).any(axis=0)
        is_placed = (np.abs(lat) <= 90) & (lon >= -180) & (lon <= 360) & ((lon != 0) | (lat != 0))
        names = _LAST_COLUMNS if header.instrument == "MERSI" else [f"column_{n}" for n in range(6, COLUMNS + 1)]
        place = {"lon": np.where(lon > 180, np.round(lon - 360, 8), lon), "lat": lat}
        rows = pd.DataFrame(place | {"time": _times(header, year, day, minute)} | dict(zip(names, others, strict=True)))
        return cls(rows[is_placed].reset_index(drop=True), int((~is_placed & ~is_padding).sum()))

    @property
    def faults(self) -> list[str]:
        counts = {
            "without a valid position, left out": self.unplaced,
            "without a time that fits the file's, kept with none": int(self.rows["time"].isna().sum()),
        }
        total = len(self.rows) + self.unplaced
        return [f"{count} of {total} fire pixels {what}" for what, count in counts.items() if count]


def read(header: Header) -> pd.DataFrame:
    found = FireList.of(header)
    for fault in found.faults:
        LOG.warning("%s has %s", header.hdf.location.label, fault)
    return found.rows
