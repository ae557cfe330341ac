"""One MERSI band or GEO file."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from fy_satpy.core import config
from fy_satpy.core.arrays import Array
from fy_satpy.core.specs import BandSpec, FileTypeSpec
from fy_satpy.errors import DamagedFileError, ForeignFileError
from fy_satpy.io.scaling import fill_value
from fy_satpy.io.variable import Variable
from fy_satpy.readers.handler import FengYunFile
from fy_satpy.readers.header import Header


def _band_keys(bands: Mapping[str, BandSpec], resolution: int) -> Iterator[str]:
    return (band.stored_as(name, resolution).key for name, band in bands.items() if resolution in band.at)


def _file_type(header: Header, bands: Mapping[str, BandSpec]) -> FileTypeSpec:
    """Tell the file type by the bands that are there, else by the width of the positions, else by name."""
    hdf, types = header.hdf, list(header.spec.file_types.values())
    for file_type in types:
        if file_type.role == "bands" and any(map(hdf.mentions, _band_keys(bands, file_type.resolution))):
            return file_type
    named = [file_type for word in header.words for file_type in types if word == file_type.name]
    latitude = hdf.find("Latitude")
    wide = [t for t in types if t.role == "geo" and latitude and latitude.shape[-1:] == (t.columns,)]
    for file_type in named[:1] if named and named[0].role == "bands" else wide + named:
        return file_type
    name, known = header.spec.instrument, ", ".join(header.spec.file_types)
    raise ForeignFileError(hdf.location, f"holds neither {name}'s bands nor their positions. Give the files {known}.")


class MersiFile(FengYunFile):
    def __init__(self, header: Header) -> None:
        self.bands = config.bands(header.spec, header.platform)
        super().__init__(header, _file_type(header, self.bands))
        self.resolution = self.type_spec.resolution
        self.rows_per_scan = self.type_spec.rows_per_scan
        keys = list(_band_keys(self.bands, self.resolution)) if self.has_bands else ["Latitude"]
        image = self.hdf.find(*keys) or self.hdf.require(keys[0])
        if len(image.shape) < 2 or not image.size or image.shape[-2] % self.rows_per_scan:
            raise DamagedFileError(
                self.hdf.location,
                f"'{image.path}' has the shape {image.shape}, which does not fit scans of {self.rows_per_scan} lines. "
                "Fetch the file again.",
            )
        self.shape = (image.shape[-2], image.shape[-1])
        self.scans = self.shape[0] // self.rows_per_scan

    def numbers(self, *names: str) -> Array:
        """Return coefficients, which are a dataset on some satellites and an attribute on others."""
        variable = self.hdf.find(*names)
        return self.values_of(variable) if variable else self.hdf.attrs.numbers(*names)

    def per_scan(self, variable: Variable | None, values: Array | None = None) -> Array | None:
        """Return one value for each scan, from a dataset that has one for each scan or line."""
        if variable is None or variable.size not in (self.scans, self.shape[0]):
            return None
        values = variable.read_all() if values is None else values
        return values.reshape(self.scans, -1)[:, 0]

    @cached_property
    def flags(self) -> Array | None:
        """The quality bits of each scan, with none set where the file has its fill value."""
        variable = self.hdf.find("QA_Index", "QA_Frame_Flag")
        values = self.per_scan(variable)
        if variable is None or values is None:
            return None
        is_fill = (values == variable.attrs.number("FillValue")) | (values == fill_value(variable))
        if values.dtype.kind == "i":  # or widening would copy the sign into all higher bits
            values = values.astype(f"u{values.dtype.itemsize}")
        return np.where(is_fill, 0, values).astype(np.int64)
