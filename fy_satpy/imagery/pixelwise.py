"""What the modifiers and compositors share."""

from collections.abc import Callable, Sequence

import dask.array as da
import numpy as np
import xarray as xr
from satpy.composites.core import CompositeBase

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array
from fy_satpy.core.lazy import DaskArray
from fy_satpy.errors import FengYunError

Datasets = Sequence[xr.DataArray]


class Modifier(CompositeBase):
    """Satpy's ModifierBase adds nothing to this, and importing it imports all of Satpy's modifiers."""


def aligned(like: xr.DataArray, *others: xr.DataArray | DaskArray) -> list[DaskArray]:
    """Return images as dask arrays in full-width chunks as high as those of `like`."""
    heights = lazy.as_dask(like).chunks[0]
    return [lazy.as_dask(data).rechunk((heights, -1)) for data in (like, *others)]


def pixelwise(
    function: Callable[..., Array], like: xr.DataArray, *others: xr.DataArray | DaskArray, **constants: float
) -> DaskArray:
    return da.map_blocks(function, *aligned(like, *others), meta=np.empty((0, 0), np.float32), **constants)


def modified(modifier: CompositeBase, band: xr.DataArray, values: DaskArray, **attrs: object) -> xr.DataArray:
    result = band.copy(deep=False, data=values).assign_attrs(attrs)
    modifier.apply_modifier_info(band, result)
    return result


def require_calibration(band: xr.DataArray, modifier: CompositeBase, *calibrations: str) -> None:
    if band.attrs.get("calibration") not in calibrations:
        name, needed = modifier.attrs["modifiers"][-1], " or ".join(calibrations)
        raise FengYunError(f"The modifier {name} needs {needed}, which '{band.attrs['name']}' is not.")


def ramp(values: Array, zero: float, one: float) -> Array:
    """Rise smoothly from 0 where `values` is `zero` to 1 where it is `one`."""
    share = np.clip((values - zero) / (one - zero), 0, 1)
    return np.asarray(share * share * (3 - 2 * share))
