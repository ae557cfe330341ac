"""The modifier `destriped`."""

import math

import dask
import dask.array as da
import numpy as np
import xarray as xr

from fy_satpy.calibration import planck, stripes
from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array
from fy_satpy.errors import FengYunError
from fy_satpy.imagery.pixelwise import Datasets, Modifier, modified

_SAMPLES = 4_000_000  # pixels that the estimate looks at, spread over all scans
_FEWEST_COLUMNS = 64


def _linear(values: Array, wavenumber: float | None) -> Array:
    """A detector's error is linear in radiance, not in temperature."""
    return planck.radiance(values, wavenumber) if wavenumber else values


def _scan_sides(mirror: Array, rows_per_scan: int) -> Array:
    """Return each scan's mirror side. Where the file has none, the sides alternate."""
    stated = mirror[::rows_per_scan]
    known = np.isin(stated, (0, 1))
    turns = np.arange(len(stated))
    phase = round(float(((stated + turns)[known] % 2).mean())) if known.any() else 0
    return np.where(known, stated, (turns + phase) % 2).astype(np.intp)


def _estimate(
    sample: Array, mirror: Array, rows_per_scan: int, wavenumber: float | None
) -> tuple[stripes.Stripes, Array]:
    sides = _scan_sides(mirror, rows_per_scan)
    scans = _linear(sample.astype(np.float64), wavenumber).reshape(len(sides), rows_per_scan, -1)
    return stripes.estimate(scans, sides), sides


def _correct(
    chunk: Array, rows: Array, found: tuple[stripes.Stripes, Array], rows_per_scan: int, wavenumber: float | None
) -> Array:
    scans, detectors = np.divmod(rows, rows_per_scan)
    corrected = found[0].removed(_linear(chunk, wavenumber), detectors, found[1][scans])
    return np.asarray(planck.temperature(corrected, wavenumber) if wavenumber else corrected, np.float32)


def destripe(band: xr.DataArray, mirror: xr.DataArray | None, estimate_now: bool = False) -> xr.DataArray:
    """Return a MERSI band with its detectors and mirror sides equalised.

    `estimate_now` reads the band at once, so that its chunks need not wait in memory for the estimate.
    """
    rows_per_scan, (height, width) = band.attrs.get("rows_per_scan"), band.shape
    is_resampled = hasattr(band.attrs.get("area"), "area_extent")
    if not rows_per_scan or height % rows_per_scan or is_resampled or band.dtype.kind != "f":
        raise FengYunError(
            f"'{band.attrs['name']}' cannot be destriped. "
            "That needs a calibrated MERSI band in whole scans, before resampling."
        )
    wavenumber = 1e4 / band.attrs["wavelength"][1] if band.attrs.get("units") == "K" else None
    data = lazy.as_dask(band)
    stride = min(math.ceil(height * width / _SAMPLES), max(width // _FEWEST_COLUMNS, 1))
    sample = lazy.take(data, np.arange(height), np.arange(stride // 2, width, stride), [height])
    sides = da.full(height, -1) if mirror is None or mirror.shape != (height,) else lazy.as_dask(mirror)
    found = dask.delayed(_estimate, pure=True)(sample, sides, rows_per_scan, wavenumber)
    found = found.compute(scheduler="threads") if estimate_now else found
    rows = da.arange(height, chunks=data.chunks[:1])
    constants = {"found": found, "rows_per_scan": rows_per_scan, "wavenumber": wavenumber}
    values = da.blockwise(_correct, "yx", data, "yx", rows, "y", meta=np.empty((0, 0), np.float32), **constants)
    return band.copy(deep=False, data=values)


class Destriped(Modifier):
    def __call__(self, datasets: Datasets, optional_datasets: Datasets | None = None, **info: object) -> xr.DataArray:
        return modified(self, datasets[0], destripe(datasets[0], next(iter(optional_datasets or []), None)).data)
