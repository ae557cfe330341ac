"""The reader of FY-2's NOM files."""

from collections.abc import Hashable, Iterator, Sequence

import xarray as xr

from fy_satpy.core.arrays import lengths, split
from fy_satpy.core.specs import FileTypeSpec
from fy_satpy.readers import datasets
from fy_satpy.readers.base import FengYunReader
from fy_satpy.readers.datasets import Dataset
from fy_satpy.readers.family import Geostationary
from fy_satpy.readers.fields import Field
from fy_satpy.readers.finding import Finding
from fy_satpy.readers.fy4.reader import orbital_parameters
from fy_satpy.readers.handler import different_frames
from fy_satpy.readers.vissr import checks
from fy_satpy.readers.vissr.file import RESOLUTION, WHOLE, VissrFile, side_at
from fy_satpy.readers.vissr.frame import Frame

_CHUNK_METRES = 640_000
_CAVEAT = (
    "No real file was read. The subpoint may lie one pixel (5 km) further north and west; `fy-satpy check` tests it."
)


class Disks(Geostationary[VissrFile]):
    open = VissrFile

    def check(self, granule: Sequence[VissrFile]) -> Iterator[Finding]:
        return checks.run(Frame(granule))

    def whole_granule(self, file: VissrFile) -> list[FileTypeSpec]:
        return [file.spec.file_types[name] for name in ([WHOLE] if file.file_type == WHOLE else file.bands)]

    def wants_companions(self, file: VissrFile) -> bool:
        return False

    def named_sector(self, file: VissrFile) -> str:
        return ""

    def name_words(self, file: VissrFile) -> list[str]:
        return ["FDI", "NOM"]


class VissrReader(FengYunReader[VissrFile]):
    family = Disks()

    def _arrange(self, granules: Sequence[Sequence[VissrFile]]) -> None:
        if len(granules) > 1:
            raise different_frames(granules[0][0], granules[1][0])
        self.frame = Frame(granules[0])

    def _catalogue_variant(self) -> Hashable:
        return frozenset(file.platform for file in self.files)

    def _describe(self) -> Iterator[Dataset]:
        yield from datasets.describe_bands(self.bands, self.family_spec)
        yield from datasets.describe_fields(self.family_spec.fields, self.resolutions, RESOLUTION)

    def fields_of(self, info: Dataset) -> list[Field | None]:
        if info.calibration:
            return [self.frame.band(info.name, info.resolution, info.calibration)]
        is_used = info.resolution == RESOLUTION or self.frame.holder("VIS", info.resolution)
        return [self.frame.angle(info, info.resolution)] if is_used else []

    def _assemble(self, info: Dataset, fields: Sequence[Field | None]) -> xr.DataArray:
        frame, side = self.frame, side_at(info.resolution)
        file, field = frame.holder(info.name, info.resolution) or frame.lead, next(filter(None, fields))
        heights = lengths(split(side, _CHUNK_METRES // info.resolution))
        array = datasets.to_array(info, field, fields, heights, self._array_name(info))
        array.attrs.update(datasets.file_attributes([file]), sensor=file.sensor, caveat=_CAVEAT)
        array.attrs["orbital_parameters"] = orbital_parameters(frame.region.view)
        if info.kind == "solar":
            array.attrs["earth_sun_distance"] = file.sun_distance
        line_times, notes = frame.line_times(info.resolution)
        datasets.note_fallbacks(array, notes)
        return datasets.locate(array, frame.region.area(f"vissr_{info.resolution}m", (side, side)), line_times)
