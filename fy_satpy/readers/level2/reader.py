"""The reader `fy3_l2`."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np
import xarray as xr
from dask.base import tokenize
from msgspec.structs import replace
from pyresample.geometry import SwathDefinition

from fy_satpy.core import recipes
from fy_satpy.core.arrays import Array, lengths, split
from fy_satpy.core.specs import FileTypeSpec
from fy_satpy.errors import FengYunError, FileError, MissingDataError
from fy_satpy.io.variable import Variable
from fy_satpy.readers import datasets, names
from fy_satpy.readers.base import FengYunReader
from fy_satpy.readers.datasets import Dataset
from fy_satpy.readers.directions import stored_direction
from fy_satpy.readers.family import Family
from fy_satpy.readers.fields import Field, join
from fy_satpy.readers.finding import Finding
from fy_satpy.readers.handler import FengYunFile
from fy_satpy.readers.header import Header, read_header
from fy_satpy.readers.level2 import checks, positions
from fy_satpy.readers.level2.discovery import Layer, discover
from fy_satpy.readers.level2.file import Level2File
from fy_satpy.readers.level2.mosaic import Mosaic, on_earth

LOG = logging.getLogger(__name__)

_CELLS_PER_CHUNK = 4_000_000
_MERSI_SCAN_METRES = 10_000


def _heights(field: Field, rows_per_scan: int = 1) -> list[int]:
    rows, cols = field.source.shape
    return lengths(split(rows, max(_CELLS_PER_CHUNK // cols // rows_per_scan, 1) * rows_per_scan)) or [0]


def _positions(layer: Layer) -> tuple[Variable, Variable] | None:
    lon, lat = layer.position("longitude"), layer.position("latitude")
    if lon and lat:
        return lon, lat
    return layer.file.borrowed_positions() if layer.shape == layer.file.shape else None


class Products(Family[Level2File]):
    open = Level2File

    def check(self, granule: Sequence[Level2File]) -> Iterator[Finding]:
        return checks.run(granule)

    def label(self, file: Level2File) -> str:
        return file.series

    def product_code(self, file: Level2File) -> str:
        return file.name_parts.get("product", "")

    def part(self, file: Level2File) -> str:
        return f"{file.file_type} {file.name_parts.get('area', '')}".strip()

    def is_swath(self, file: Level2File) -> bool:
        return file.file_type == "orbit"

    def whole_granule(self, file: Level2File) -> list[FileTypeSpec]:
        return [file.geo_kind] if file.geo_kind else []

    def wants_companions(self, file: Level2File) -> bool:
        return file.geo_kind is not None

    def pairs(self, file: Level2File, other: FengYunFile) -> bool:
        return self.borrows(file, other) and other.type_spec == file.geo_kind

    def pairs_by_name(self, file: Level2File, damaged: str) -> bool:
        is_its_kind = file.geo_kind is not None and file.geo_kind.name in names.words(damaged)
        return is_its_kind and "L1" in names.words(damaged) and positions.may_serve(file.geo_name, damaged)

    def may_borrow(self, header: Header) -> bool:
        return not header.spec.products_of

    def borrows(self, file: Level2File, other: FengYunFile) -> bool:
        is_useful = file.geo_kind is not None and (not other.has_bands or other.type_spec == file.geo_kind)
        return is_useful and positions.is_same_granule(file.header, other.header)

    def borrowed_name(self, file: Level2File) -> str:
        return file.geo_name

    def refusal(self, file: Level2File, product: str) -> str:
        advice = "it is a list of fire pixels, and no image. Write it as points with `fy-satpy extract FILES -p fires`"
        return advice if file.is_fire_table and "fire" in product.lower() else ""

    def continues(self, first: Level2File, last: Level2File, following: Level2File) -> bool:
        if following.is_fire_table:
            return False
        if following.is_grid:
            return bool(following.start_time.date() == first.start_time.date())
        return super().continues(first, last, following)

    def name_words(self, file: Level2File) -> list[str]:
        return [file.name_parts.get("product", "L2")]


class Level2Reader(FengYunReader[Level2File]):
    family = Products()
    _layers: dict[tuple[str, str], list[Layer]]

    def select_files_from_pathnames(self, filenames: Iterable[object]) -> list[object]:
        """Take the GEO files of orbit products too. Where band files are given, use them but leave them to those."""
        filenames = list(filenames)
        own = super().select_files_from_pathnames(filenames)
        others = [file for file in filenames if file not in own]
        lent: list[object] = []
        for product in own if others else ():
            if names.match(product, self.spec.file_types["orbit"].file_patterns):
                related = [file for file in others if positions.may_serve(product, file)]
                if all(self.family.is_companion_name(names.canonical(file)) for file in related):
                    lent += related
                    continue
                for file in related:
                    with suppress(FileError):  # which its own reader reports
                        self.borrowed.append(read_header(file))
        return [*own, *dict.fromkeys(lent)]

    @property
    def recipe_sets(self) -> list[str]:
        """Only a product with bands brings its recipes, which would else replace those of Level 1 in the same Scene."""
        has_bands = not self.files or any("calibration" in data_id for data_id in self.all_ids)
        return [recipes.set_name(self.name, "" if has_bands else "fields")]

    @property
    def instruments(self) -> list[str]:
        return sorted({file.sensor for file in self.files})

    def _arrange(self, granules: Sequence[Sequence[Level2File]]) -> None:
        self._layers = {}
        for file in self.files:
            if file.geo_kind:
                self._lend_positions(file, file.geo_kind)
            for key, layer in discover(file).items():
                self._layers.setdefault(key, []).append(layer)
        for (name, _), layers in self._layers.items():
            if len({layer.file.is_grid for layer in layers}) > 1:
                files = ", ".join(layer.file.filename for layer in layers)
                raise FengYunError(f"'{name}' is on an orbit and on a grid in {files}. Open them in separate Scenes.")
            if layers[0].file.is_grid:
                Mosaic([layer.file for layer in layers])  # refuses now what makes no single image

    def _lend_positions(self, file: Level2File, kind: FileTypeSpec) -> None:
        file.geo = positions.choose(file.header, kind, file.shape, self.borrowed)
        try:
            file.borrowed_positions()
        except FileError as error:
            self._skip(error)
            file.geo = None

    def _describe(self) -> Iterator[Dataset]:
        for layers in self._layers.values() if self.files else ():
            yield replace(layers[0].info, resolution=layers[0].file.resolution or 0)

    def fields_of(self, info: Dataset) -> list[Field | None]:
        layers = self._layers[info.name, info.calibration]
        holders = [layer.file for layer in layers]
        series = {file.series for file in holders}
        for file in self.files:
            if file.series in series and file not in holders:
                key = layers[0].variable.path
                cause = f"the dataset '{key}' is missing, which {holders[0].filename} has. Fetch the file again."
                raise self._lacking(MissingDataError(file.filename, cause))
        for first, second in pairwise(holders):
            if first.series != second.series and second.start_time < first.end_time:
                cause = f"is another product than {first.filename}, and both hold '{info.name}'. Open them separately."
                raise MissingDataError(second.filename, cause)
        return [layer.field() for layer in layers]

    def _assemble(self, info: Dataset, fields: Sequence[Field | None]) -> xr.DataArray:
        layers = self._layers[info.name, info.calibration]
        files = [layer.file for layer in layers]
        parts = list(filter(None, fields))
        line_times: Array | None = None
        scan: dict[str, int] = {}
        if files[0].is_grid:
            mosaic = Mosaic(files)
            field = mosaic.join(dict(zip(files, parts, strict=True)), info.name)
            area = mosaic.extent.area(field.source.shape)
            field = on_earth(field, area) if files[0].is_hammer else field
        else:
            field, scan = join(parts, info.name), self._scan_attributes(layers)
            area = self._swath(layers, scan) if field.tail is None else None
            each = [times for layer in layers if (times := layer.line_times()) is not None]
            line_times = np.concatenate(each) if len(each) == len(layers) else None
        array = datasets.to_array(info, field, parts, _heights(field, *scan.values()), self._array_name(info))
        array.attrs.update(datasets.file_attributes(files), sensor=files[0].sensor, **scan)
        array.attrs.update(start_time=min(f.start_time for f in files), end_time=max(f.end_time for f in files))
        if area is not None:
            lacking = (layer.file for layer in layers if layer.file.geo_kind and not _positions(layer))
            datasets.note_fallbacks(array, (f"no positions without {file.geo_name}" for file in lacking))
        datasets.note_fallbacks(array, (note for file in files for note in file.fallbacks))
        return datasets.locate(array, area, line_times)

    @staticmethod
    def _scan_attributes(layers: Sequence[Layer]) -> dict[str, int]:
        """MERSI's orbit products keep the overlapping scans of Level 1."""
        file = layers[0].file
        if file.geo_kind and file.geo_kind.rows_per_scan > 1:
            rows = file.geo_kind.rows_per_scan
        elif file.header.instrument == "MERSI" and file.resolution in (250, 1000):
            rows = _MERSI_SCAN_METRES // file.resolution
        else:
            return {}
        has_whole_scans = all(layer.shape[0] == layer.file.shape[0] and not layer.shape[0] % rows for layer in layers)
        return {"rows_per_scan": rows} if has_whole_scans else {}

    def _swath(self, layers: Sequence[Layer], scan: dict[str, int]) -> SwathDefinition | None:
        pairs = list(map(_positions, layers))
        found = list(filter(None, pairs))
        lacking = [layer for layer, pair in zip(layers, pairs, strict=True) if pair is None]
        for layer in lacking:
            file = layer.file
            advice = f". Add {file.geo_name}" if file.geo_kind and not file.geo else ""
            LOG.warning("%s has no positions for %s, so it cannot be mapped%s", file.filename, layer.info.name, advice)
        if not found or not all(layer.file.geo_kind for layer in lacking):
            return None
        arrays = []
        for axis in ("longitude", "latitude"):
            model = stored_direction(axis, *found[0])
            parts = [
                stored_direction(axis, *pair) if pair else model.blank((layer.shape[0], layer.shape[1]))
                for layer, pair in zip(layers, pairs, strict=True)
            ]
            field = join(parts, axis)
            field = field.forgiving() if self.options.skip_damaged else field
            origins = [pair and (pair[0].location.token, pair[0].path) for pair in pairs]
            name = f"{axis}-{tokenize(origins, field.source.shape, self.options.skip_damaged)}"
            arrays.append(datasets.to_array(Dataset(), field, [], _heights(field, *scan.values()), name))
            arrays[-1].attrs.update(scan, **({"resolution": size} if (size := layers[0].file.resolution) else {}))
        return datasets.make_swath(arrays[0], arrays[1], f"{self.name}_{layers[0].file.series}")
