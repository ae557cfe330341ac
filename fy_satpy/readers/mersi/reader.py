"""The reader of all MERSI instruments, which VIRR's builds on. What differs between them is in YAML."""

import logging
from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr
from pyresample.geometry import SwathDefinition
from satpy import Scene

from fy_satpy.core.arrays import lengths, split
from fy_satpy.errors import MissingDataError
from fy_satpy.readers import datasets
from fy_satpy.readers.base import FengYunReader
from fy_satpy.readers.datasets import Dataset
from fy_satpy.readers.family import Family
from fy_satpy.readers.fields import Field, join
from fy_satpy.readers.finding import Finding
from fy_satpy.readers.header import Identified
from fy_satpy.readers.mersi import ancillary, checks, geolocation
from fy_satpy.readers.mersi.bands import Band
from fy_satpy.readers.mersi.coefficients import with_stored_wavelengths
from fy_satpy.readers.mersi.file import MersiFile
from fy_satpy.readers.mersi.granule import Granule

LOG = logging.getLogger(__name__)

_POSITIONS = ("longitude", "latitude")
_SPOILS_ALL_BANDS = ("preprocessing_failed", "calibration_failed", "no_data")
_READERS = {
    "direction": geolocation.read_direction,
    "altitude": geolocation.read_altitude,
    "lines": ancillary.read_lines,
    "quality": ancillary.read_quality,
    "moon": ancillary.read_moon_illumination,
}


class _SceneWithoutRecipes(Scene):
    """Satpy's recipes import much of SciPy, and positions need none."""

    sensor_names: frozenset[str] = frozenset()


class Swaths(Family[MersiFile]):
    open = MersiFile

    def check(self, granule: Sequence[MersiFile]) -> Iterator[Finding]:
        return checks.run(Granule(granule))

    def is_swath(self, file: MersiFile) -> bool:
        return True

    def has_scans(self, file: MersiFile) -> bool:
        return file.rows_per_scan > 1

    def footprint(self, granule: Sequence[MersiFile]) -> SwathDefinition | None:
        scene = _SceneWithoutRecipes([Identified(file.header) for file in granule], reader=granule[0].header.reader)
        scene.load(_POSITIONS, resolution=max(file.resolution for file in granule))
        return SwathDefinition(scene["longitude"], scene["latitude"]) if "longitude" in scene else None


class MersiReader(FengYunReader[MersiFile]):
    family = Swaths()
    band_type = Band
    granules: Sequence[Granule] = ()

    @property
    def scans_per_chunk(self) -> int:
        return 10

    def _arrange(self, granules: Sequence[Sequence[MersiFile]]) -> None:
        self.granules = [Granule(files) for files in granules]
        self._resolutions = {file.resolution for file in self.files}
        self._swaths: dict[int, tuple[SwathDefinition | None, list[str]]] = {}

    def _describe(self) -> Iterator[Dataset]:
        resolutions = self.resolutions
        has_coarse_bands = any(file.has_bands and file.resolution == resolutions[-1] for file in self.files)
        fields = {**self.family_spec.fields, **self.spec.fields}
        bands = with_stored_wavelengths(self.bands, self.files)
        yield from datasets.describe_bands(bands, self.family_spec)
        yield from datasets.describe_fields(fields, resolutions, resolutions[-1] if has_coarse_bands else None)

    def _field(self, granule: Granule, info: Dataset) -> Field | None:
        resolution = info.resolution
        if not info.calibration:
            field = _READERS[info.read](granule, info)
            bad = ["geolocation_failed"] if info.name in _POSITIONS else []
        elif any(file.has_bands for file in granule.at(resolution)):
            field = self.band_type(granule, info, self.options).field()
            bad = [f"band_{info.name}_bad", f"{info.kind}_calibration_failed", *_SPOILS_ALL_BANDS]
        else:
            return None
        return granule.without_bad_scans(field, resolution, bad) if field and self.options.mask_bad_scans else field

    def fields_of(self, info: Dataset) -> list[Field | None]:
        if info.resolution not in self._resolutions:
            return []
        fields, errors = [], []
        for granule in self.granules:
            try:
                fields.append(self._field(granule, info))
            except MissingDataError as error:
                errors.append(error)
        if errors:
            raise self._lacking(errors[0]) if any(fields) else errors[0]
        return fields

    def _stack(self, info: Dataset, fields: Sequence[Field | None]) -> xr.DataArray:
        """Stack granules. One that lacks the dataset keeps its lines, so that all datasets cover the same ground."""
        resolution = info.resolution
        model = next(filter(None, fields))
        parts, heights = [], []
        for granule, field in zip(self.granules, fields, strict=True):
            (rows, cols), lead = granule.shape(resolution), granule.lead
            if field is None:
                field = model.blank((rows, cols if model.tail is None else model.source.shape[1]))
                field.fallbacks.append(f"no {info.name} for the granule of {lead.start_time:%Y-%m-%d %H:%M:%S}")
                LOG.warning("%s has no %s at %d m; its lines are left empty", lead.filename, info.name, resolution)
            parts.append(field)
            heights += lengths(split(rows, self.scans_per_chunk * granule.rows_per_scan[resolution]))
        array = datasets.to_array(info, join(parts, info.name), fields, heights, self._array_name(info))
        array.attrs["resolution"] = resolution
        if self.family.has_scans(self.files[0]):
            array.attrs["rows_per_scan"] = self.granules[0].rows_per_scan[resolution]
        return array

    def _swath(self, resolution: int) -> tuple[SwathDefinition | None, list[str]]:
        if resolution not in self._swaths:
            infos = [self.granules[0].describe(name, resolution) for name in _POSITIONS]
            fields = [self._fields_to_load(info) for info in infos]
            if all(map(any, fields)):
                lons, lats = map(self._stack, infos, fields)
                notes = [lons.attrs.get("fallbacks", "")]
                self._swaths[resolution] = datasets.make_swath(lons, lats, f"{self.name}_{resolution}m"), notes
            else:
                LOG.warning(
                    "%s has no navigation, so its data cannot be mapped. Add its GEO file.", self.files[0].filename
                )
                self._swaths[resolution] = None, ["no navigation"]
        return self._swaths[resolution]

    def _assemble(self, info: Dataset, fields: Sequence[Field | None]) -> xr.DataArray:
        resolution = info.resolution
        array = self._stack(info, fields)
        files = [(granule.at(resolution) or granule.files)[0] for granule in self.granules]
        array.attrs.update(datasets.file_attributes(files), sensor=files[0].sensor)
        if info.kind in ("solar", "low_light"):
            array.attrs["earth_sun_distance"] = files[0].sun_distance
        is_image = array.dims == ("y", "x") and info.name not in _POSITIONS
        swath, notes = self._swath(resolution) if is_image else (None, [])
        datasets.note_fallbacks(array, [*notes, *(note for granule in self.granules for note in granule.scan_times[1])])
        line_times = np.concatenate([granule.line_times(resolution) for granule in self.granules])
        return datasets.locate(array, swath, line_times)
