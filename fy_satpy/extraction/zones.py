"""One pass's statistics over the features of a region, weighted by area on the ground."""

import datetime as dt
import logging
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd
import xarray as xr
from pyresample.geometry import SwathDefinition

from fy_satpy.catalog.passes import Pass
from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, Index
from fy_satpy.core.classes import is_direction, no_value_codes
from fy_satpy.errors import FengYunError
from fy_satpy.extraction.picking import block
from fy_satpy.extraction.weights import Weights, weights_of, whole_areas
from fy_satpy.pipeline.loading import Loaded
from fy_satpy.rendering.classes import Classes, is_class_field
from fy_satpy.vectors.regions import Region

LOG = logging.getLogger(__name__)

COLUMNS = ("name", "time", "satellite", "product", "mean", "min", "max", "std", "count", "valid_share", "units")
LAST_COLUMNS = ("code",)

_SHARE_DECIMALS = 6  # the weights are float32
_LOOSE_ENDS = dt.timedelta(seconds=2)  # by which the headers of granules that only meet may overlap


def _first_seen(times: Array, rows_per_scan: int) -> Index:
    """Return the lines of the scans that lie more than half a period from every scan before them."""
    scans = times[::rows_per_scan]
    seconds = (scans - scans[~np.isnat(scans)][0]) / np.timedelta64(1, "s")
    steps = np.diff(seconds)
    reach = np.median(steps[steps > 0]) / 2 if (steps > 0).any() else 0
    is_new = [not (np.abs(seconds[:scan] - second) < reach).any() for scan, second in enumerate(seconds)]
    return np.flatnonzero(np.repeat(is_new, rows_per_scan))


def _lines(image: xr.DataArray, rows: Index) -> xr.DataArray:
    return image.isel(y=rows).copy(deep=False, data=lazy.take(lazy.as_dask(image), rows, np.arange(image.shape[1])))


def _without_repeats(data: xr.DataArray, item: Pass) -> xr.DataArray:
    """Return a (y, x) image of a pass with each scan once, from the first granule (or station) that has it."""
    overlaps = (first[0].end_time - second[0].start_time for first, second in pairwise(item.granules))
    swath, overlap = data.attrs["area"], max(overlaps, default=dt.timedelta())
    if not isinstance(swath, SwathDefinition) or overlap <= dt.timedelta():
        return data
    if "acq_time" not in data.coords or data["acq_time"].isnull().all():
        if overlap > _LOOSE_ENDS:
            LOG.warning(
                "Granules of %s overlap and have no times of lines, so the ground they share counts twice", item
            )
        return data
    rows = _first_seen(data["acq_time"].values, swath.lons.attrs.get("rows_per_scan") or 1)
    if len(rows) == len(data):
        return data
    return _lines(data, rows).assign_attrs(area=SwathDefinition(_lines(swath.lons, rows), _lines(swath.lats, rows)))


class _Tally:
    """The running sums of one dataset, for each feature."""

    def __init__(self, data: xr.DataArray, size: int, start: np.datetime64) -> None:
        self.data, self._start = data, start
        self._classes = Classes.of(data).names if is_class_field(data) else None
        times = data.coords["acq_time"].values if "acq_time" in data.coords else np.full(data.sizes["y"], start)
        self._sum = partial(np.bincount, minlength=size)
        self._seconds = (times - start) / np.timedelta64(1, "s")
        self._covered, self._valid, self._mean, self._squares, self._timed, self._time = np.zeros((6, size))
        self._count, self._min, self._max = np.zeros(size, np.int64), np.full(size, np.nan), np.full(size, np.nan)
        self._shares: dict[int, Array] = defaultdict(lambda: np.zeros(size))

    def add(self, weights: Weights) -> None:
        features, areas = weights.features, weights.areas.astype(np.float64)
        window = block(lazy.as_dask(self.data), *(np.arange(s.start, s.stop) for s in (weights.rows, weights.cols)))
        values, seconds = window.ravel()[weights.pixels], self._seconds[weights.rows][weights.pixels // window.shape[1]]
        self._covered += self._sum(features, areas)
        self._timed += self._sum(features, areas * np.isfinite(seconds))
        self._time += self._sum(features, areas * np.nan_to_num(seconds))
        valid = np.isfinite(values) & ~np.isin(values, no_value_codes(self.data.attrs))
        features, areas, values = features[valid], areas[valid], values[valid]
        added = self._sum(features, areas)
        if self._classes is None:
            self._add_numbers(features, areas, values.astype(np.float64), added)
        else:
            for value in np.unique(values).tolist():
                self._shares[value] += self._sum(features, areas * (values == value))
        self._valid += added
        self._count += self._sum(features)

    def _add_numbers(self, features: Array, areas: Array, values: Array, added: Array) -> None:
        """Merge squares about each part's own mean, which loses no digits."""
        mean = self._sum(features, areas * values) / np.where(added > 0, added, 1)
        step, share = mean - self._mean, added / np.where(added > 0, self._valid + added, 1)
        self._squares += self._sum(features, areas * (values - mean[features]) ** 2) + step**2 * self._valid * share
        self._mean += step * share
        np.fmin.at(self._min, features, values)
        np.fmax.at(self._max, features, values)

    def _class_shares(self, valid: Array) -> dict[str, Array]:
        """A value that the file does not explain goes by its number."""
        names, shares = self._classes or {}, dict[str, Array]()
        for value in dict.fromkeys([*names, *sorted(self._shares)]):
            column = f"share_{names.get(value, value)}"
            shares[column] = shares.get(column, 0) + self._shares[value] / valid
        return shares

    def table(self, region: Region, wholes: Array, satellite: str) -> pd.DataFrame:
        attrs, valid = self.data.attrs, np.where(self._valid > 0, self._valid, np.nan)
        seconds = pd.to_timedelta(self._time / np.where(self._timed > 0, self._timed, 1), unit="s")
        has_order = self._classes is None and "flag_masks" not in attrs
        has_mean = has_order and not is_direction(attrs)
        columns = {
            "name": region.names,
            "time": (pd.Timestamp(self._start, tz="UTC") + seconds).round("ms").as_unit("us"),
            "satellite": satellite,
            "product": str(attrs["name"]),
            "mean": np.clip(self._mean, self._min, self._max) if has_mean else np.nan,
            "min": self._min if has_order else np.nan,
            "max": self._max if has_order else np.nan,
            "std": np.sqrt(self._squares / valid) * (self._max > self._min) if has_mean else np.nan,
            "count": self._count,
            "valid_share": np.minimum(self._valid / wholes, 1).round(_SHARE_DECIMALS),
            "units": str(attrs.get("units") or ""),
        }
        return pd.DataFrame(columns | self._class_shares(valid) | {"code": region.codes})[self._covered > 0]


def _plane(data: xr.DataArray) -> xr.DataArray:
    if data.sizes.get("bands") == 1:
        data = data.squeeze("bands", drop=True)
    if data.ndim != 2:
        kind = "is a picture in colour" if "bands" in data.dims else "has several values for each pixel"
        raise FengYunError(f"'{data.attrs['name']}' {kind}, and has no mean. Ask for a band or a field, or ndvi.")
    return data.transpose("y", "x")


def image_rows(images: Sequence[xr.DataArray], region: Region, start: dt.datetime, satellite: str) -> pd.DataFrame:
    """Return a row for each image and each feature that it touches, indexed by the feature's position."""
    tallies = [_Tally(_plane(data), len(region.names), np.datetime64(start, "us")) for data in images]
    by_area = defaultdict(list)
    for tally in tallies:
        by_area[tally.data.attrs["area"]].append(tally)
    for area, sharing in by_area.items():
        for weights in weights_of(area, region):
            for tally in sharing:
                tally.add(weights)
    wholes = whole_areas(region)
    return pd.concat([tally.table(region, wholes, satellite) for tally in tallies]).sort_index(kind="stable")


def region_rows(loaded: Loaded, products: Sequence[str], region: Region) -> pd.DataFrame:
    one, distinct = loaded.observation, {loaded.keys[name]: name for name in products if name in loaded.keys}
    images = [_without_repeats(_plane(loaded.native(product)), one.lead) for product in distinct.values()]
    return image_rows(images, region, one.start_time, one.platform)
