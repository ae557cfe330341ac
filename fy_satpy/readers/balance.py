"""The balance of the visible bands, measured on cold cloud tops in a sparse sample of whole granules."""

import math
from typing import TYPE_CHECKING

import numpy as np
from satpy.dataset import DataQuery

from fy_satpy.calibration import ageing
from fy_satpy.core.arrays import Array, Index
from fy_satpy.core.sources import Source

if TYPE_CHECKING:
    from fy_satpy.readers.base import AnyReader

_WINDOW_MICROMETRES = 10.8
_SAMPLES = 120_000  # pixels of each granule


def _at(source: Source, rows: Index, cols: Index) -> Array:
    """Return the values of single pixels."""
    (lines, line_of), (columns, column_of) = (np.unique(index, return_inverse=True) for index in (rows, cols))
    return np.asarray(source.read(lines, columns)[line_of, column_of])


def _tops(temperature: Source, sun_zenith: Source, view_zenith: Source, *visible: Source) -> Array:
    """Return the reflectances, over the sun's cosine, of the coldest tops under a high sun and satellite."""
    height, width = temperature.shape
    stride = math.ceil(math.sqrt(height * width / _SAMPLES))
    lines, columns = np.arange(stride // 2, height, stride), np.arange(stride // 2, width, stride)
    kelvin = temperature.read(lines, columns)
    down, across = np.nonzero(kelvin < ageing.WARMEST_TOP)
    if down.size:
        rows, cols = lines[down], columns[across]
        sun, view = (_at(angle, rows, cols) for angle in (sun_zenith, view_zenith))
        steep = np.flatnonzero(np.maximum(sun, view) < ageing.STEEPEST_ANGLE)
        if steep.size:
            chosen = steep[np.argsort(kelvin[down, across][steep], kind="stable")[: ageing.COLDEST_TOPS]]
            bands = np.array([_at(band, rows[chosen], cols[chosen]) for band in visible])
            return np.asarray(bands / np.cos(np.radians(sun[chosen])))
    return np.empty((len(visible), 0))


def _measured(reader: "AnyReader") -> ageing.Balance | None:
    """Measure on the coarsest files that hold all it takes, so that every resolution gets the same gains."""
    bands = reader.spec.white_bands
    names = ("solar_zenith_angle", "satellite_zenith_angle", *bands)
    for resolution in sorted({data_id.get("resolution", 0) for data_id in reader.available_ids}, reverse=True):
        named = (DataQuery(name=name, resolution=resolution) for name in names)
        queries = [DataQuery(wavelength=_WINDOW_MICROMETRES, resolution=resolution), *named]
        try:
            infos = [reader.all_ids[reader.get_dataset_key(query, available_only=True)] for query in queries]
        except KeyError:
            continue
        if bands and all(info.calibration not in ("counts", "radiance") for info in infos):
            tops = []
            for fields in zip(*map(reader.fields_of, infos), strict=True):
                sources = [(f.forgiving() if reader.options.skip_damaged else f).source for f in fields if f]
                if len(sources) == len(infos):
                    tops.append(_tops(*sources))
            return ageing.on_cloud_tops(list(bands), np.hstack(tops)) if tops else None
    return None


def find_balance(reader: "AnyReader") -> ageing.Balance:
    """Return the gains of the visible bands: the user's, else measured on cloud tops, else published ones, else 1."""
    if reader.options.balance is not None:
        return ageing.Balance(reader.options.balance, "given")
    published = reader.files[0].constants.ageing
    return (
        _measured(reader)
        or (published and ageing.on_date(reader.start_time.date(), published.gains, published.source))
        or ageing.NO_BALANCE
    )
