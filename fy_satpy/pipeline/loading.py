"""An observation with its products loaded in one Scene, and those that cannot be mapped set apart."""

import gc
import itertools
import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import xarray as xr
from pyresample.geometry import AreaDefinition, BaseDefinition
from satpy import Scene

from fy_satpy.catalog.identification import family_of
from fy_satpy.catalog.observations import Observation
from fy_satpy.errors import FengYunError
from fy_satpy.gridding.scene import areas_of, regrid
from fy_satpy.io.chunks import release_chunks
from fy_satpy.pipeline import products
from fy_satpy.pipeline.dependencies import Dependencies
from fy_satpy.pipeline.report import Lack, Outcome
from fy_satpy.pipeline.request import Request

LOG = logging.getLogger(__name__)

_LOADS = itertools.count(1)
_LOADS_BETWEEN_COLLECTIONS = 32


@dataclass(frozen=True)
class Loaded:
    observation: Observation
    request: Request
    scene: Scene
    keys: Mapping[str, products.Key]
    """Where each product is in the Scene, by what the user calls it."""
    failures: Mapping[str, FengYunError] = field(default_factory=dict)

    @property
    def areas(self) -> list[BaseDefinition]:
        return areas_of(self.scene) if self.keys else []

    def outcome(self, wanted: Sequence[str] | None = None) -> Outcome:
        """Tell which products are not there after all, as when a file was skipped. Raises for one that failed."""
        asked = [name for name in self.observation.products if wanted is None or name in wanted]
        for name in filter(self.failures.__contains__, asked):
            raise self.failures[name]
        return Outcome(lacks=tuple(Lack(self.observation.name, name) for name in asked if name not in self.keys))

    def _image(self, scene: Scene, product: str) -> xr.DataArray:
        if self.keys[product] not in scene:
            raise FengYunError(f"'{product}' cannot be made of these files. Run with -v to see why.")
        data: xr.DataArray = scene[self.keys[product]]
        return data

    @cached_property
    def _aligned(self) -> Scene:
        scene = self.scene.copy()
        products.align(scene)
        scene.generate_possible_composites(unload=False)
        return scene

    def native(self, product: str) -> xr.DataArray:
        """Return a product on its own pixels. One that joins resolutions has the finest."""
        return self._image(self.scene if self.keys[product] in self.scene else self._aligned, product)

    def on_grid(self, wanted: Sequence[str], grid: AreaDefinition) -> dict[str, xr.DataArray]:
        gridded = regrid(self.scene, area=grid, max_cells=None)
        return {name: self._image(gridded, name) for name in wanted if name in self.keys}


def _require_place(observation: Observation, scene: Scene, name: str, key: products.Key) -> None:
    if key in scene and scene[key].attrs.get("area") is None:
        if {"y", "x"} <= set(scene[key].dims) and name not in ("longitude", "latitude"):
            lead = observation.lead
            wanted = (
                " and ".join(lead.unlent or Dependencies([lead]).missing_files(lead, "longitude")) or "the GEO file"
            )
            raise FengYunError(f"'{name}' cannot be put on a grid: it has no navigation. Add {wanted}.")
        raise FengYunError(f"'{name}' cannot be put on a grid: it is no image with a place on the Earth.")


def _load(observation: Observation, wanted: Sequence[str], request: Request) -> Loaded:
    first = observation.files[0]
    for cause in filter(None, (family_of(first).refusal(first, product) for product in wanted)):
        raise FengYunError(f"{first.filename}: {cause}.")
    scene, names = observation.open(), {product: observation.products[product] for product in wanted}
    cell_metres = request.cell_metres if observation.lead.has_choice_of_resolution else 0
    with scene.loading(names.values()):
        keys = products.read(scene, [*dict.fromkeys(names.values())], request.calibration or "*", cell_metres)
        if request.destripe:
            products.destripe_bands(scene)
        if request.format == "png":
            products.fill_saturated(scene)
        if len(observation.passes) > 1:
            products.align(scene)
        keys = products.compose(scene, keys)
    for name, key in keys.items():
        _require_place(observation, scene, name, key)
    return Loaded(observation, request, scene, {product: keys[name] for product, name in names.items() if name in keys})


def load(observation: Observation, request: Request) -> Loaded:
    """Load an observation's products. If that fails, find out which of them can be loaded."""
    release_chunks()
    if next(_LOADS) % _LOADS_BETWEEN_COLLECTIONS == 0:
        gc.collect()  # a Scene refers to itself, and would wait for Python's rare full collection
    if request.destripe and not observation.lead.has_scans:
        LOG.warning("%s is not destriped: that is for MERSI's Level 1 data", observation.lead.label)
    try:
        return _load(observation, list(observation.products), request)
    except FengYunError:
        failures = {}
    for product in observation.products:
        try:
            _load(observation, [product], request)
        except FengYunError as error:
            failures[product] = error
    rest = _load(observation, [product for product in observation.products if product not in failures], request)
    return replace(rest, failures=failures)


def locate(observation: Observation, request: Request) -> Loaded:
    """Load only to see where the products lie, which takes neither gains nor destriping."""
    return load(replace(observation, balance={}), replace(request, destripe=False))
