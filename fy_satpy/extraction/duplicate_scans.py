"""Scans that a pass holds twice, as when two stations have received parts of it."""

import datetime as dt
import logging
from itertools import pairwise

import numpy as np
import xarray as xr
from pyresample.geometry import SwathDefinition

from fy_satpy.catalog.passes import Pass
from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, Index

LOG = logging.getLogger(__name__)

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


def without_repeats(data: xr.DataArray, item: Pass) -> xr.DataArray:
    """Return a (y, x) image of a pass with each scan once, from the first granule that has it."""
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
