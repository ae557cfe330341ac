"""The reader `fy4_l2`."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import xarray as xr
from satpy.dataset import DataQuery, DatasetDict

from fy_satpy.core.specs import FileTypeSpec
from fy_satpy.errors import FengYunError
from fy_satpy.readers import datasets
from fy_satpy.readers.base import FengYunReader
from fy_satpy.readers.datasets import Dataset
from fy_satpy.readers.fields import Field
from fy_satpy.readers.finding import Finding
from fy_satpy.readers.fy4.reader import Fy4Family, chunk_heights, orbital_parameters
from fy_satpy.readers.fy4_level2 import checks
from fy_satpy.readers.fy4_level2.file import QUALITY, ProductFile

_SAME_FRAME = dt.timedelta(minutes=1)  # a product may give the nominal start, or that of the first line


class Products(Fy4Family[ProductFile]):
    open = ProductFile

    def check(self, granule: Sequence[ProductFile]) -> Iterator[Finding]:
        return checks.run(granule)

    def label(self, file: ProductFile) -> str:
        return f"{file.sensor.upper()}_{file.series}"

    def product_code(self, file: ProductFile) -> str:
        return file.product

    def part(self, file: ProductFile) -> str:
        return f"{file.resolution:04d}M"

    def whole_granule(self, file: ProductFile) -> list[FileTypeSpec]:
        return []

    def wants_companions(self, file: ProductFile) -> bool:
        return False

    def name_words(self, file: ProductFile) -> list[str]:
        return ["L2", file.product]


@dataclass(frozen=True)
class _Offer:
    file: ProductFile
    image: str
    is_status: bool = False

    def field(self) -> Field:
        if self.image in self.file.unusable:
            raise self.file.unusable[self.image]
        image = self.file.images[self.image]
        return image.status() if self.is_status else image.classes() if image.is_class else image.values()

    def describe(self, name: str) -> Dataset:
        image, resolution = self.file.images.get(self.image), self.file.resolution
        if image is None:
            return Dataset(name=name, resolution=resolution)
        title = image.known.long_name or image.attrs.text("long_name") or self.image
        if self.is_status or image.is_quality:
            title = f"Status of {self.image}" if self.is_status else f"Quality of {self.file.product}"
            return Dataset(name=name, resolution=resolution, long_name=title, standard_name="status_flag")
        units = None if image.is_class else image.unit
        return Dataset(image.known.standard_name, title, units, name=name, resolution=resolution)


class ProductReader(FengYunReader[ProductFile]):
    family = Products()
    _offers: dict[tuple[str, int], _Offer]

    def _arrange(self, granules: Sequence[Sequence[ProductFile]]) -> None:
        first, last = self.files[0], self.files[-1]
        sectors = {(file.series, file.sector) for file in self.files}
        if last.start_time - first.start_time >= _SAME_FRAME or len(sectors) > len(dict(sectors)):
            raise FengYunError(
                f"{first.filename} and {last.filename} are different frames, which make no single image. "
                "Use one Scene for each: satpy's MultiScene.from_files and group_files sort them."
            )
        held = {(file.series, name) for file in self.files for name in (*file.images, *file.unusable)}
        holders = Counter(name for _, name in held)
        self._offers = {}
        for file in self.files:
            for image in (*file.images, *file.unusable):
                # A name that two products share would stand for either, so then only the longer one is offered.
                is_shared = holders[image] > 1
                for name in [image] * (not is_shared) + [f"{file.series}_{image}"] * (is_shared or image == QUALITY):
                    self._offers[name, file.resolution] = _Offer(file, image)
                    if image in file.images and not file.images[image].is_class:
                        self._offers.setdefault((f"{name}_status", file.resolution), _Offer(file, image, True))

    def _describe(self) -> Iterator[Dataset]:
        for (name, _), offer in self._offers.items() if self.files else ():
            yield offer.describe(name)

    def fields_of(self, info: Dataset) -> list[Field | None]:
        return [self._offers[info.name, info.resolution].field()]

    def _assemble(self, info: Dataset, fields: Sequence[Field | None]) -> xr.DataArray:
        file, field = self._offers[info.name, info.resolution].file, next(filter(None, fields))
        region, heights = file.placement.region, chunk_heights(file.shape[0], file.resolution)
        array = datasets.to_array(info, field, fields, heights, self._array_name(info))
        array.attrs.update(datasets.file_attributes([file]), start_time=file.start_time, end_time=file.end_time)
        array.attrs.update(sensor=file.sensor, orbital_parameters=orbital_parameters(region.view))
        datasets.note_fallbacks(array, file.placement.fallbacks)
        return datasets.locate(array, region.area(f"{file.sensor}_{file.resolution}m", file.shape), None)

    def load(self, dataset_keys: Iterable[object], previous_datasets: object = None, **kwargs: object) -> DatasetDict:
        """Load datasets, each product's with its quality flags as an ancillary variable."""
        loaded = super().load(dataset_keys, previous_datasets, **kwargs)
        for data_id, dataset in loaded.items():
            offer = self._offers[data_id["name"], data_id["resolution"]]
            if QUALITY in offer.file.images and offer.image != QUALITY and not offer.is_status:
                query = DataQuery(name=f"{offer.file.series}_{QUALITY}", resolution=offer.file.resolution)
                dataset.attrs["ancillary_variables"] = list(super().load([query]).values())
        return loaded
