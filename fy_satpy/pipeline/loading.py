"""An observation with its products loaded in one Scene, and those that cannot be mapped set apart."""

import gc
import itertools
import logging
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import xarray as xr
from pyresample.geometry import AreaDefinition, BaseDefinition
from satpy import Scene

from fy_satpy.catalog.identification import family_of
from fy_satpy.catalog.observations import Observation
from fy_satpy.core.sensors import sensor_of
from fy_satpy.errors import FengYunError
from fy_satpy.gridding.scene import TileResampler, areas_of, outside, regrid
from fy_satpy.io.chunks import release_chunks
from fy_satpy.pipeline import products
from fy_satpy.pipeline.angles import computed_angle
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
        data.attrs["sensor"] = sensor_of(data.attrs)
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

    def apart(self, change: Callable[[xr.DataArray], xr.DataArray]) -> "Loaded":
        """Set the products apart from their Scene, and change them, unless one is made only on a grid."""
        if not isinstance(self, _Derived) and not all(key in self.scene for key in self.keys.values()):
            return self
        images = {name: change(self.native(name)) for name in self.keys}
        return _Derived(self.observation, self.request, self.scene, self.keys, self.failures, images)


@dataclass(frozen=True)
class _Derived(Loaded):
    """Its Scene is that of its lead, and its products stand apart from it."""

    images: Mapping[str, xr.DataArray] = field(default_factory=dict)

    @property
    def areas(self) -> list[BaseDefinition]:
        return list(dict.fromkeys(data.attrs["area"] for data in self.images.values()))

    def native(self, product: str) -> xr.DataArray:
        return self.images[product]

    def on_grid(self, wanted: Sequence[str], grid: AreaDefinition) -> dict[str, xr.DataArray]:
        resamplers = {area: TileResampler(area, grid) for area in self.areas}
        if not any(resampler.plan.needs for resampler in resamplers.values()):
            raise outside(self.areas)
        images = {name: self.images[name] for name in wanted if name in self.images}
        gridded = {name: resamplers[data.attrs["area"]].resample(data) for name, data in images.items()}
        return {
            name: data.assign_attrs({**images[name].attrs, **data.attrs, "area": grid})
            for name, data in gridded.items()
        }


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
        if request.makes_pictures and not (request.derivation.expressions or request.summary):
            products.fill_saturated(scene)
        if len(observation.passes) > 1:
            products.align(scene)
        keys = products.compose(scene, keys)
    for name, key in keys.items():
        _require_place(observation, scene, name, key)
    return Loaded(observation, request, scene, {product: keys[name] for product, name in names.items() if name in keys})


def _derive(observation: Observation, wanted: Sequence[str], request: Request) -> Loaded:
    """Each product of the observation has its own Scene, where names such as DQF are unambiguous."""
    derivation, groups = request.derivation, defaultdict[tuple[str, ...], dict[str, str]](dict)
    for name in (*(name for product in wanted for name in derivation.names_in(product)), *derivation.mask_names):
        labels, own_name = observation.inputs[name]
        groups[labels][name] = own_name
    angles, parts = groups.pop((), {}), []
    for labels, names in groups.items():
        if (part := replace(observation.of(*labels), products=names)).passes:  # unless its file was skipped
            parts.append(_load(part, list(names), request))
    datasets = {name: part.native(name) for part in parts for name in part.keys}
    for name in angles if datasets else ():
        if (angle := computed_angle(name, observation, parts[0].areas[0])) is not None:
            datasets[name] = angle
    ready = [name for name in wanted if datasets.keys() >= {*derivation.names_in(name), *derivation.mask_names}]
    images = {product: derivation.derive(product, datasets) for product in ready}
    keys = {product: observation.products[product] for product in ready}
    return _Derived(observation, request, parts[0].scene if parts else Scene(), keys, images=images)


def load(observation: Observation, request: Request) -> Loaded:
    """Load an observation's products. If that fails, find out which of them can be loaded."""
    make = _derive if request.derivation else _load
    release_chunks()
    if next(_LOADS) % _LOADS_BETWEEN_COLLECTIONS == 0:
        gc.collect()  # a Scene refers to itself, and would wait for Python's rare full collection
    if request.destripe and not observation.lead.has_scans:
        LOG.warning("%s is not destriped: that is for MERSI's Level 1 data", observation.lead.label)
    try:
        return make(observation, list(observation.products), request)
    except FengYunError:
        failures = {}
    for product in observation.products:
        try:
            make(observation, [product], request)
        except FengYunError as error:
            failures[product] = error
    rest = make(observation, [product for product in observation.products if product not in failures], request)
    return replace(rest, failures=failures)


def locate(observation: Observation, request: Request) -> Loaded:
    """Load only to see where the products lie, which takes neither gains nor destriping."""
    return load(replace(observation, balance={}), replace(request, destripe=False))
