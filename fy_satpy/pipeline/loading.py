"""A pass with its products loaded, and those that cannot be mapped set apart."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import xarray as xr
from pyresample.geometry import AreaDefinition, BaseDefinition
from satpy import Scene

from fy_satpy.catalog.identification import family_of
from fy_satpy.catalog.passes import Pass
from fy_satpy.errors import FengYunError
from fy_satpy.gridding.scene import areas_of, regrid
from fy_satpy.io.chunks import release_chunks
from fy_satpy.pipeline import dependencies, products
from fy_satpy.pipeline.outcome import Lack, Outcome
from fy_satpy.pipeline.request import Request

LOG = logging.getLogger(__name__)


@dataclass(frozen=True)
class Loaded:
    item: Pass
    scene: Scene
    keys: Mapping[str, products.Key]
    """Where each product is in the Scene, by what the user calls it."""
    failures: Mapping[str, FengYunError]

    @property
    def areas(self) -> list[BaseDefinition]:
        return areas_of(self.scene) if self.keys else []

    def offer_of(self, wanted: Sequence[str]) -> Outcome:
        """Tell which of these products the pass has, and what it lacks for the others. Raises for one that failed."""
        for name in self.failures.keys() & wanted:
            raise self.failures[name]
        lacks = (
            Lack(
                str(self.item),
                name,
                dependencies.missing_files(self.item, self.scene, name),
                products.on_offer(self.scene),
            )
            for name in wanted
            if name not in self.keys
        )
        return Outcome(lacks=tuple(lacks), found_products=(*self.keys, *self.failures))

    def on_grid(self, wanted: Sequence[str], grid: AreaDefinition) -> dict[str, xr.DataArray]:
        gridded = regrid(self.scene, area=grid, max_cells=None)
        keys = {name: self.keys[name] for name in wanted if name in self.keys}
        if absent := [name for name, key in keys.items() if key not in gridded]:
            raise FengYunError(f"'{absent[0]}' cannot be made of these files. Run with -v to see why.")
        return {name: gridded[key] for name, key in keys.items()}


def _require_place(item: Pass, scene: Scene, name: str, key: products.Key) -> None:
    if key in scene and scene[key].attrs.get("area") is None:
        if {"y", "x"} <= set(scene[key].dims) and name not in ("longitude", "latitude"):
            wanted = " and ".join(item.unlent or dependencies.missing_files(item, scene, "longitude")) or "the GEO file"
            raise FengYunError(f"'{name}' cannot be put on a grid: it has no navigation. Add {wanted}.")
        raise FengYunError(f"'{name}' cannot be put on a grid: it is no image with a place on the Earth.")


def _load(item: Pass, wanted: Sequence[str], request: Request) -> Loaded:
    for product in wanted:
        if cause := family_of(item.files[0]).refusal(item.files[0], product):
            raise FengYunError(f"{item.files[0].filename} {cause}")
    scene, names = item.open(), {product: products.name_in(item, product) for product in wanted}
    cell_metres = request.cell_metres if item.is_uniform else 0
    as_pictures = request.format == "png"
    with scene.loading(names.values()):
        keys = products.load(
            scene,
            [*dict.fromkeys(names.values())],
            request.calibration or "*",
            request.destripe,
            cell_metres,
            as_pictures,
        )
    for name, key in keys.items():
        _require_place(item, scene, name, key)
    return Loaded(item, scene, {product: keys[name] for product, name in names.items() if name in keys}, {})


def load(item: Pass, request: Request) -> Loaded:
    """Load those of the products that the pass offers. If that fails, find out which of them can be loaded."""
    release_chunks()
    if request.destripe and not item.has_scans:
        LOG.warning("%s is not destriped: that is for MERSI's Level 1 data", item.label)
    try:
        return _load(item, request.products, request)
    except FengYunError:
        failures = {}
    for product in request.products:
        try:
            _load(item, [product], request)
        except FengYunError as error:
            failures[product] = error
    rest = _load(item, [product for product in request.products if product not in failures], request)
    return Loaded(item, rest.scene, rest.keys, failures)
