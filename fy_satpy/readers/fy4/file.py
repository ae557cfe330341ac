"""One GHI or AGRI band or GEO file."""

import re
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from fy_satpy.core import config
from fy_satpy.core.arrays import Array
from fy_satpy.core.specs import BandSpec, FileTypeSpec
from fy_satpy.errors import DamagedFileError, ForeignFileError
from fy_satpy.io.scaling import table
from fy_satpy.navigation import times
from fy_satpy.readers.handler import DISK, FengYunFile
from fy_satpy.readers.header import Header

_SECTOR = re.compile("DISK|REG[A-Z]|[NS]HEM")
_GEO_KEYS = ("NOMSunZenith", "NOMSunAzimuth", "NOMSatelliteZenith", "NOMSatelliteAzimuth", "NOMSunGlintAngle")


def image_key(band: str) -> str:
    return f"NOMChannel{band[1:]}"


def sector_of(file: FengYunFile, rows: int, cols: int, resolution: int) -> str:
    """Tell a disk by its size, and one region from another by the word in its name."""
    cell = file.spec.frame.cell
    is_disk = rows * resolution == cols * resolution == file.family_spec.grids[cell][1] * cell
    return DISK if is_disk else next(filter(_SECTOR.fullmatch, file.header.words), "")


def _file_type(header: Header, held: list[str], bands: Mapping[str, BandSpec]) -> FileTypeSpec:
    """Tell the role by the datasets, and the resolution by the file's own name, else by the bands it holds."""
    is_geo = not held and any(map(header.hdf.mentions, _GEO_KEYS))
    if not held and not is_geo and "FDI" not in header.words:
        raise ForeignFileError(header.hdf.location, "holds neither bands nor angles. Give the FDI and GEO files.")
    types = [t for t in header.spec.file_types.values() if (t.role == "geo") == is_geo]
    types = [t for t in types if all(t.resolution in bands[name].at for name in held)]
    types.sort(key=lambda t: t.resolution)
    named = [t for word in header.words for t in types if word == f"{t.resolution:04d}M"]
    return (named or types)[0]


class Fy4File(FengYunFile):
    def __init__(self, header: Header) -> None:
        self.bands = config.bands(header.spec, header.platform)
        self.held = [name for name in self.bands if header.hdf.mentions(image_key(name))]
        super().__init__(header, _file_type(header, self.held, self.bands))
        self.resolution = self.type_spec.resolution
        self.expected = [name for name, band in self.bands.items() if self.resolution in band.at]
        keys = [image_key(name) for name in self.expected] if self.has_bands else list(_GEO_KEYS)
        image = self.hdf.find(*keys) or self.hdf.require(keys[0])
        if len(image.shape) != 2 or not image.size:
            raise DamagedFileError(self.filename, f"'{image.path}' has the shape {image.shape}. Fetch the file again.")
        self.shape = (image.shape[0], image.shape[1])
        self.is_per_wavenumber: bool | None = None
        """The unit of its radiances, once a band has worked it out."""

    @property
    def sector(self) -> str:
        return sector_of(self, *self.shape, self.resolution)

    def table(self, name: str) -> Array:
        """Return a small dataset, or no values if it is not there."""
        return self.values_of(variable) if (variable := self.hdf.find(name)) else np.empty(0)

    def row_of(self, band: str, values: Array) -> Array | None:
        """Pick a band from values that run over this file's bands, or over all bands from the first."""
        number = int(band[1:])
        if len(values) == len(self.expected) and band in self.expected:
            return np.asarray(values[self.expected.index(band)])
        return np.asarray(values[number - 1]) if len(values) >= number else None

    @cached_property
    def line_times(self) -> Array | None:
        """When each line began and ended, as two columns."""
        variable = self.hdf.find("NOMObsTime")
        if variable is None or variable.shape != (self.shape[0], 2):
            return None
        stored = variable.read_all()
        with np.errstate(invalid="ignore"):
            return times.from_digits(stored.astype(np.int64).ravel()).reshape(stored.shape)

    def flags(self, band: str | None) -> dict[str, object]:
        """Return the quality flags and software versions that hold for the whole file, or for a band of it."""
        attrs: dict[str, object] = {}
        for name, key in self.family_spec.root_flags.items():
            if (value := self.hdf.attrs.number(key)) is not None:
                attrs[name] = int(value)
        for name, keys in self.family_spec.dataset_flags.items():
            variable = self.hdf.find(*keys)
            if variable and variable.size <= len(self.bands):
                values = table(variable).ravel()
                if name.endswith("_version"):  # its fill value is 0, which in a flag means good
                    values = np.where(values == 0, np.nan, values)
                chosen = self.row_of(band, values) if band and len(values) > 1 else values.squeeze()
                if chosen is not None and chosen.size and np.isfinite(chosen).all():
                    attrs[name] = chosen.astype(np.int64).tolist()
        return attrs
