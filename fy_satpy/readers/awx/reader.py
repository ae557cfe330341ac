"""The reader of AWX files."""

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress

import numpy as np
import xarray as xr
from msgspec.structs import replace

from fy_satpy.core import recipes
from fy_satpy.core.arrays import Array, Index, lengths, split
from fy_satpy.core.sources import Source
from fy_satpy.core.specs import BandSpec, FileTypeSpec, VariableSpec
from fy_satpy.errors import FileError
from fy_satpy.io import awx
from fy_satpy.navigation import sky
from fy_satpy.readers import datasets, names
from fy_satpy.readers.awx import values
from fy_satpy.readers.awx.file import AwxFile, bands_of
from fy_satpy.readers.awx.placement import Placement, place
from fy_satpy.readers.base import FengYunReader
from fy_satpy.readers.datasets import Dataset
from fy_satpy.readers.family import Geostationary
from fy_satpy.readers.fields import Field
from fy_satpy.readers.finding import CONTRADICTION, NOTE, OK, Finding, mesh
from fy_satpy.readers.handler import SAME_START, different_frames
from fy_satpy.readers.header import Header, Identified

_CHUNK_CELLS = 1 << 20
_MOST_MISFIT = 2  # pixels; real headers have under 1
_UNUSABLE = 5  # the worst of the header's quality grades
_REGION_OR_ELEMENT = re.compile(r"R\d\d|(?!VIS|AWX)[A-Z]{3}")
_DARK_ZENITH, _LIT_PERCENT, _LIT_SHARE = 100, 10, 0.1


def _doubts(file: AwxFile) -> Iterator[tuple[str, str]]:
    if not file.placement.misfit <= _MOST_MISFIT:
        detail = f"the limits in its header are {file.placement.misfit:.0f} pixels from where its projection puts it"
        yield "corners", f"{detail}, so it may be misplaced"
    if file.number("Quality") == _UNUSABLE:
        yield "quality", "its header calls it unusable"


class _SunAngle(Source):
    def __init__(self, which: int, placement: Placement, time: np.datetime64) -> None:
        super().__init__(placement.shape)
        self.which, self.placement, self.time = which, placement, time

    def _at(self, lon: Array, lat: Array) -> Array:
        return sky.sun_angles(np.full(len(lon), self.time), lon, lat)[self.which].astype(np.float32)

    def read(self, rows: Index, cols: Index) -> Array:
        return self._at(*self.placement.lonlat(rows, cols))

    def pick(self, rows: Index, cols: Index, where: tuple[Index, Index]) -> Array:
        """The rows and columns of many stations cross in most of the image."""
        return self._at(*self.placement.lonlat_at(rows[where[0]][None], cols[where[1]][None]))


def _check_daylight(file: AwxFile) -> Finding:
    """A time that is not in UTC shows as sunlit ground at night."""
    rows, cols = mesh(file.placement.shape)
    is_night = _SunAngle(0, file.placement, np.datetime64(file.start_time)).read(rows, cols) > _DARK_ZENITH
    lit = (values.band(file, "reflectance").source.read(rows, cols) > _LIT_PERCENT)[is_night]
    if not lit.size:
        return Finding("daylight", NOTE, "VIS has no night at the header's time, which could test that time")
    detail = f"{lit.mean():.0%} of VIS is bright where it is night at the header's time"
    return Finding("daylight", CONTRADICTION if lit.mean() > _LIT_SHARE else OK, detail)


class AwxFamily(Geostationary[AwxFile]):
    open = AwxFile

    def check(self, granule: Sequence[AwxFile]) -> Iterator[Finding]:
        for file in granule:
            doubts = dict(_doubts(file))
            yield from (Finding(check, CONTRADICTION, f"{file.dataset}: {text}") for check, text in doubts.items())
            if "corners" not in doubts:
                yield Finding("corners", OK, f"nothing in the header of {file.dataset} contradicts its place")
            if file.dataset == "VIS":
                yield _check_daylight(file)

    def label(self, file: AwxFile) -> str:
        words = [file.dataset, file.span, file.method] if file.is_product else [file.sensor]
        return "-".join(filter(None, [*words, "AWX"])).upper().replace("_", "-")

    def part(self, file: AwxFile) -> str:
        return file.dataset

    def whole_granule(self, file: AwxFile) -> list[FileTypeSpec]:
        if file.is_product:
            return [file.type_spec]
        return [file.spec.file_types[name] for name in bands_of(file.platform)]

    def wants_companions(self, file: AwxFile) -> bool:
        return False

    def named_sector(self, file: AwxFile) -> str:
        return ""

    def grid_name(self, header: Header) -> str:
        with suppress(FileError):  # which is raised when the file is read
            if header.hdf.attrs.number("Category") == awx.IMAGE:
                return place(header).name
        return ""

    def name_words(self, file: AwxFile) -> list[str]:
        return ["AWX", *filter(_REGION_OR_ELEMENT.fullmatch, names.words(file.hdf.location.name))]


class AwxReader(FengYunReader[AwxFile]):
    family = AwxFamily()

    def select_files_from_pathnames(self, filenames: Iterable[object]) -> list[object]:
        """No other reader takes AWX. If all files are passed over, keep them, so that the error says why."""
        named = [file for file in filenames if isinstance(file, Identified) or names.match(file, self.file_patterns)]
        return super().select_files_from_pathnames(named) or named

    @property
    def instruments(self) -> list[str]:
        return [self.files[0].sensor] if self.files else super().instruments

    @property
    def recipe_sets(self) -> list[str]:
        return [recipes.set_name(self.name, instrument) for instrument in self.instruments]

    @property
    def bands(self) -> dict[str, BandSpec]:
        platforms = [self.files[0].platform] if self.files else self.spec.platforms
        return {name: band for platform in platforms for name, band in bands_of(platform).items()}

    def _arrange(self, granules: Sequence[Sequence[AwxFile]]) -> None:
        """The images lie on one grid. Each product may have its own."""
        self._lead = lead = min(self.files, key=lambda file: file.is_product)
        self._holders: dict[str, AwxFile] = {}
        for file in self.files:
            if (other := self._holders.setdefault(file.dataset, file)) is not file:
                raise different_frames(other, file)
            is_elsewhere = not file.is_product and file.sector != lead.sector
            if is_elsewhere or abs(file.start_time - lead.start_time) > SAME_START:
                raise different_frames(lead, file)

    def _catalogue_variant(self) -> Hashable:
        return frozenset((file.platform, file.dataset, file.placement.resolution) for file in self.files)

    def _describe(self) -> Iterator[Dataset]:
        resolution = self._lead.placement.resolution if self.files else 0
        bands = {name: replace(band, at=(resolution,)) for name, band in self.bands.items()}
        yield from datasets.describe_bands(bands, self.family_spec)
        yield from datasets.describe_fields(self.family_spec.fields, [resolution], None)
        elements: dict[str, tuple[VariableSpec, int]] = {n: (spec, 0) for n, spec in self.family_spec.variables.items()}
        elements |= {file.dataset: (file.element, file.placement.resolution) for file in self.files if file.element}
        for name, (spec, metres) in elements.items():
            yield Dataset(spec.standard_name, spec.long_name, spec.units, name=name, resolution=metres)

    def fields_of(self, info: Dataset) -> list[Field | None]:
        if info.read == "computed":
            if self._lead.is_product:
                return []
            which, placement = ("zenith", "azimuth").index(info.angle), self._lead.placement
            source = _SunAngle(which, placement, np.datetime64(self.start_time))
            return [Field(source, fallbacks=["sun angles computed for the start of the scan"])]
        if (file := self._holders.get(info.name)) is None:
            return []
        field = values.grid(file, file.element) if file.element else values.band(file, info.calibration)
        field.doubts = [f"{file.filename}: {text}" for _, text in _doubts(file)]
        return [field]

    def _assemble(self, info: Dataset, fields: Sequence[Field | None]) -> xr.DataArray:
        file, field = self._holders.get(info.name, self._lead), next(filter(None, fields))
        height, width = file.placement.shape
        heights = lengths(split(height, max(_CHUNK_CELLS // width, 1)))
        array = datasets.to_array(info, field, fields, heights, self._array_name(info))
        array.attrs.update(datasets.file_attributes([file]), sensor=file.sensor)
        array.attrs.update(start_time=file.start_time, end_time=file.end_time)
        if info.kind == "solar":
            array.attrs["earth_sun_distance"] = file.sun_distance
        return datasets.locate(array, file.placement.area(), None)
