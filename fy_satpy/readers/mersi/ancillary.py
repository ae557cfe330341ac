"""Classes, flags and engineering data. What a file gives per scan or per granule is repeated for each line."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from fy_satpy.core.arrays import Array, Index
from fy_satpy.core.sources import Windowed, by_line
from fy_satpy.errors import MissingDataError
from fy_satpy.io.scaling import Stored, table
from fy_satpy.io.variable import Variable
from fy_satpy.navigation import sky, times
from fy_satpy.readers.datasets import Dataset
from fy_satpy.readers.fields import Field, flag_attributes, integers, physical
from fy_satpy.readers.mersi.file import MersiFile
from fy_satpy.readers.mersi.granule import Granule


def _repeated(variable: Variable, axis: int | None, height: int, dtype: np.dtype, rows: Index, cols: Index) -> Array:
    """Read a small dataset with its axis `axis` stretched over all lines. With no axis, each line has all of it."""
    values = table(variable) if dtype.kind == "f" else variable.read_all()
    values = values[None] if axis is None else np.moveaxis(values, axis, 0)
    values = values.reshape(len(values), -1)[rows * len(values) // height].astype(dtype)
    return values[:, cols] if values.shape[1] > 1 else np.repeat(values, len(cols), axis=1)


def _holders(granule: Granule, info: Dataset) -> Iterator[tuple[MersiFile, Variable]]:
    return ((file, found) for file in granule.at(info.resolution) if (found := file.hdf.find(*info.keys)))


def _scan_axis(file: MersiFile, variable: Variable) -> int | None:
    axes = (len(variable.shape) - 1, 0) if variable.shape else ()
    return next((axis for axis in axes if variable.shape[axis] in (file.scans, file.shape[0])), None)


def read_lines(granule: Granule, info: Dataset) -> Field | None:
    """Return a dataset along `y`, or as an image if the file has it for each pixel."""
    for file, variable in _holders(granule, info):
        is_integer = variable.dtype.kind in "iu" and not info.dtype
        if variable.shape == file.shape:
            return integers(Stored(variable), variable) if is_integer else physical(Stored(variable))
        if info.is_image or not variable.size:
            raise variable.misshapen(file.shape)
        is_one_row = info.terms_last and len(variable.shape) < 3 and variable.size == variable.shape[-1]
        axis = None if info.per_granule or is_one_row else _scan_axis(file, variable)
        tail = tuple(length for number, length in enumerate(variable.shape) if number != axis and length > 1)
        dtype = variable.dtype if is_integer else np.dtype(info.dtype or "float32")
        read = partial(_repeated, variable, axis, file.shape[0], dtype)
        source = Windowed(read, (file.shape[0], math.prod(tail)), dtype)
        field = integers(source, variable) if is_integer else Field(source, variable)
        field.tail = tail
        if units := file.constants.units.get(info.name):
            field.attrs["units"] = units
        elif variable.attrs.text("units").lower().startswith("hour"):
            field.attrs["units"] = "hour"
        return field
    return None


def read_quality(granule: Granule, info: Dataset) -> Field | None:
    for file, variable in _holders(granule, info):
        if variable.size not in (file.scans, file.shape[0]) or variable.dtype.kind == "f":
            raise MissingDataError(file.filename, f"'{variable.path}' does not hold one integer for each scan.")
        read = partial(_repeated, variable, _scan_axis(file, variable), file.shape[0], variable.dtype)
        field = integers(Windowed(read, file.shape, variable.dtype), variable)
        if bits := file.constants.quality_bits:
            masks = {1 << bit: meaning for bit, meaning in bits.items() if bit < 8 * variable.dtype.itemsize}
            field.attrs.update(flag_attributes("flag_masks", masks, variable.dtype))
        return field
    return None


def read_moon_illumination(granule: Granule, info: Dataset) -> Field | None:
    resolution, lead = info.resolution, granule.lead
    if not granule.at(resolution):
        return None
    line_times = times.without_gaps(granule.line_times(resolution), lead.start_time)
    return Field(by_line(sky.moon_illumination(line_times, lead.start_time, lead.end_time)), tail=())
