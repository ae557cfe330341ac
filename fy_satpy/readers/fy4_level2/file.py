"""One AGRI Level 2 file, and the images that it holds."""

import datetime as dt
from collections.abc import Hashable, Iterator
from functools import cached_property

import pandas as pd

from fy_satpy.core.specs import VariableSpec
from fy_satpy.errors import DamagedFileError, ForeignFileError, MissingDataError
from fy_satpy.io import hdf5
from fy_satpy.io.attributes import spelling
from fy_satpy.io.scaling import Stored
from fy_satpy.io.variable import Variable
from fy_satpy.readers import names
from fy_satpy.readers.fy4.file import sector_of
from fy_satpy.readers.fy4_level2 import fires
from fy_satpy.readers.fy4_level2.decoding import Decoder
from fy_satpy.readers.fy4_level2.placement import EXTENT, Placement
from fy_satpy.readers.handler import FengYunFile
from fy_satpy.readers.header import Header

QUALITY = "DQF"

_MOST_LAYERS = 200
_HALVES = ("NHEM", "SHEM")


def _product(header: Header) -> str:
    words = header.words
    named = words[words.index("L2") + 1] if "L2" in words[:-1] else ""
    return names.slug(named or header.hdf.attrs.text("dataset_name").upper())[:20] or "L2"


class ProductFile(FengYunFile):
    def __init__(self, header: Header) -> None:
        super().__init__(header, header.spec.file_types["product"])
        self.product = _product(header)
        self._known = {spelling(name): spec for name, spec in self.family_spec.variables.items()}
        self._images = [v for v in self.hdf.variables if len(v.shape) in (2, 3) and sorted(v.shape)[-2] > 1]
        is_known = spelling(self.product) in self._known
        has_layout = self.hdf.mentions(EXTENT) or self.hdf.attrs.text("dataset_name")
        if not has_layout or not (self._images or is_known):
            cause = f"holds the product {self.product}, which is no image on the disk's grid. No reader takes it."
            raise ForeignFileError(self.filename, cause)
        fields = [variable for variable in self._images if variable.name != QUALITY]
        if is_known and not fields:
            self.hdf.require(self.product)
        if not fields:
            raise DamagedFileError(self.filename, "its product's image is missing. Fetch the file again.")
        lead = max(fields, key=lambda v: (spelling(v.name) in self._known, sorted(v.shape)[-2:]))
        self.placement = Placement(self, lead)
        self.resolution, self.shape = self.placement.resolution, self.placement.shape

    @property
    def hours_summed(self) -> int:
        start, end = names.span(self.hdf.location.name) or (self.start_time, self.end_time)
        return round((end - start) / dt.timedelta(hours=1))

    @cached_property
    def series(self) -> str:
        """The product, with what tells it from others of its code and start: a hemisphere, or hours summed."""
        hours, halves = self.hours_summed, [half for half in _HALVES if half in self.header.words]
        return "_".join([self.product, *halves, *[f"{hours:02d}H"] * bool(hours)])

    @property
    def slot(self) -> Hashable:
        return self.series, self.resolution

    def _layers(self, variable: Variable) -> Iterator[tuple[str, Stored]]:
        name, shape = names.slug(variable.name), variable.shape
        axis = 0 if shape[1:] == self.shape else 2
        if shape == self.shape:
            yield name, Stored(variable)
        elif len(shape) == 3 and self.shape in (shape[1:], shape[:2]):
            if shape[axis] > _MOST_LAYERS:
                raise variable.error(f"has {shape[axis]} layers, past the limit of {_MOST_LAYERS}")
            for layer in range(shape[axis]):
                yield f"{name}_{layer + 1}" if shape[axis] > 1 else name, Stored(variable, layer, axis)

    def _spec_of(self, variable: Variable) -> VariableSpec:
        own = self._known.get(spelling(f"{self.product}_{variable.name}"))
        return own or self._known.get(spelling(variable.name), VariableSpec())

    @cached_property
    def images(self) -> dict[str, Decoder]:
        """Each image or layer on the product's grid, by the name of its dataset."""
        return {
            name: Decoder(stored, self._spec_of(variable))
            for variable in self._images
            for name, stored in self._layers(variable)
        }

    @cached_property
    def unusable(self) -> dict[str, MissingDataError]:
        """The images that the file should deliver and cannot, each with the reason."""
        used, errors = {decoder.variable for decoder in self.images.values()}, {}
        for variable in self._images:
            if variable not in used and (variable.name == QUALITY or spelling(variable.name) in self._known):
                cause = f"'{variable.path}' has the shape {variable.shape}, not {self.shape}. Fetch the file again."
                errors[names.slug(variable.name)] = MissingDataError(self.filename, cause)
        refused = [path.rsplit("/", 1)[-1] for path, cause in self.hdf.refused.items() if cause != hdf5.NO_NUMBERS]
        for name in refused + [self.product] * (spelling(self.product) in self._known):
            try:
                self.hdf.require(name)
            except MissingDataError as error:
                errors[names.slug(name)] = error
        return errors

    @property
    def sector(self) -> str:
        return sector_of(self, *self.shape, self.resolution)

    @property
    def lists_fires(self) -> bool:
        return self.product == "FHS" or self.hdf.mentions(fires.KEY)

    def fires(self) -> pd.DataFrame | None:
        if not self.lists_fires:
            return None
        return fires.parse(hdf5.read_lines(self.hdf, fires.KEY), self.start_time, self.filename)
