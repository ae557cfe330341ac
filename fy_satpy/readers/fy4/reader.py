"""The reader of GHI and AGRI. What differs between them is in YAML."""

from collections.abc import Hashable, Iterator, Mapping, Sequence

import numpy as np
import xarray as xr
from msgspec.structs import replace

from fy_satpy.core.arrays import Array, lengths, split
from fy_satpy.core.sources import InMemory, Mapped, by_line
from fy_satpy.io.scaling import Stored
from fy_satpy.navigation.geostationary import View
from fy_satpy.readers import datasets, names
from fy_satpy.readers.base import FengYunReader
from fy_satpy.readers.datasets import Dataset
from fy_satpy.readers.family import Geostationary
from fy_satpy.readers.fields import Field, flag_attributes
from fy_satpy.readers.finding import Finding
from fy_satpy.readers.fy4 import checks
from fy_satpy.readers.fy4.bands import Band
from fy_satpy.readers.fy4.file import Fy4File
from fy_satpy.readers.fy4.frame import Frame
from fy_satpy.readers.handler import File, different_frames

_CHUNK_METRES = 128_000
_NO_FLAG = np.uint8(255)


def _as_flags(values: Array) -> Array:
    return np.where((values >= 0) & (values < _NO_FLAG), values, _NO_FLAG)


def chunk_heights(rows: int, resolution: int) -> list[int]:
    return lengths(split(rows, max(_CHUNK_METRES // resolution, 1)))


def orbital_parameters(view: View) -> dict[str, float]:
    position = {"longitude": view.longitude, "latitude": 0.0, "altitude": view.height}
    return {f"{kind}_{key}": value for kind in ("satellite_nominal", "projection") for key, value in position.items()}


class Fy4Family(Geostationary[File]):
    """FY-4's frames and products are named alike."""

    def satpy_name_fields(self, file: object, fields: Mapping[str, object], satellite: str | None) -> dict[str, object]:
        place = {"observation_type": fields["coverage"], "longitude": fields["station"], "projection": "NOM"}
        return {**place, "platform_id": satellite, "instrument": names.words(file)[1]}


class Frames(Fy4Family[Fy4File]):
    open = Fy4File

    def refusal(self, file: Fy4File, product: str) -> str:
        if product != "airmass":
            return ""
        advice = ". For the moisture aloft, use water_vapor" if file.spec.instrument == "AGRI" else ""
        return f"{file.spec.instrument} has no ozone band (9.7 um), which that recipe needs{advice}"

    def check(self, granule: Sequence[Fy4File]) -> Iterator[Finding]:
        return checks.run(Frame(granule))


class Fy4Reader(FengYunReader[Fy4File]):
    family = Frames()

    def _arrange(self, granules: Sequence[Sequence[Fy4File]]) -> None:
        if len(granules) > 1:
            raise different_frames(granules[0][0], granules[1][0])
        self.frame = Frame(granules[0])
        self._bands: dict[tuple[str, int], Band] = {}

    def _catalogue_variant(self) -> Hashable:
        return frozenset((file.platform, file.resolution) for file in self.files)

    def _describe(self) -> Iterator[Dataset]:
        by_kind = self.family_spec.calibration_tables
        tables = {
            f"calibration_table_{name}": replace(by_kind[band.kind], read="table", keys=(f"CALChannel{name[1:]}",))
            for name, band in self.bands.items()
        }
        coarsest = max((file.resolution for file in self.files), default=None)
        yield from datasets.describe_bands(self.bands, self.family_spec)
        yield from datasets.describe_fields({**self.family_spec.fields, **tables}, self.resolutions, coarsest)

    def fields_of(self, info: Dataset) -> list[Field | None]:
        resolution = info.resolution
        files = self.frame.at(resolution)
        if not files:
            return []
        if info.calibration:
            if (key := (info.name, resolution)) not in self._bands:
                self._bands[key] = Band(files[0], info.name, self.options.own(info.name), self.frame.lead)
            return [self._bands[key].field(info.calibration)] if files[0].has_bands else []
        if info.read in ("angle", "glint"):
            return [(self.frame.angle if info.read == "angle" else self.frame.glint)(info, resolution)]
        if info.read == "line_ends":
            return [None if files[0].line_times is None else Field(by_line(files[0].line_times[:, 1]), tail=())]
        return [{"quality": self._quality, "table": self._table}[info.read](files[0], info)]

    @staticmethod
    def _quality(file: Fy4File, info: Dataset) -> Field | None:
        """Return flags for each pixel. The declared fill value is ignored: it is 0, which means good."""
        variable = file.hdf.find(*info.keys)
        if variable is None or variable.shape != file.shape:
            return None
        attrs = {"_FillValue": _NO_FLAG}
        if variable.name == info.keys[0]:
            attrs.update(flag_attributes("flag_values", info.meanings, np.dtype(np.uint8)))
        return Field(Mapped(_as_flags, Stored(variable), dtype=np.uint8), variable, attrs)

    @staticmethod
    def _table(file: Fy4File, info: Dataset) -> Field | None:
        variable = file.hdf.find(info.keys[0])
        if variable is None or not variable.size:
            return None
        values = file.table(info.keys[0]).astype(np.float32)
        return Field(InMemory(values.reshape(1, -1)), variable, tail=tuple(n for n in values.shape if n > 1) or (1,))

    def _assemble(self, info: Dataset, fields: Sequence[Field | None]) -> xr.DataArray:
        resolution, frame = info.resolution, self.frame
        file, field, view = frame.at(resolution)[0], next(filter(None, fields)), frame.region.view
        heights = chunk_heights(field.source.shape[0], resolution)
        array = datasets.to_array(info, field, fields, heights, self._array_name(info))
        array.attrs.update(datasets.file_attributes([file]), sensor=file.sensor)
        array.attrs["orbital_parameters"] = orbital_parameters(view)
        array.attrs.update(file.flags(info.name if info.calibration else None))
        if info.kind == "solar":
            array.attrs["earth_sun_distance"] = file.sun_distance
        line_times, notes = frame.line_times(resolution)
        datasets.note_fallbacks(array, frame.fallbacks + notes)
        area = frame.region.area(f"{file.sensor}_{resolution}m", frame.shape(resolution))
        return datasets.locate(array, area, line_times)
