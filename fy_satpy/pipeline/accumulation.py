"""A statistic of gridded images. Tiles are added as dask computes them, and nothing is written between observations."""

import secrets
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr
from pyresample.geometry import AreaDefinition

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, Index, lengths, selector, split
from fy_satpy.core.lazy import DaskArray
from fy_satpy.core.library_internals import SATPY_ID_ATTRIBUTE
from fy_satpy.core.sources import Windowed
from fy_satpy.navigation.coordinates import with_coordinates
from fy_satpy.periods.reduction import Clues, Reduction, Window
from fy_satpy.periods.statistics import Quantity
from fy_satpy.writers.scheduling import store

_ROWS_AT_ONCE = 512
_JOINED = {"platform_name": ", ", "sensor": ", ", "fallbacks": "; "}
_OF_ONE_IMAGE = ("area", "ancillary_variables", "optional_datasets", SATPY_ID_ATTRIBUTE)


def quantity_of(data: xr.DataArray) -> Quantity:
    """Keep nothing that would keep the image's Scene alive."""
    attrs = {key: value for key, value in data.attrs.items() if key not in _OF_ONE_IMAGE}
    attrs.update({key: [] for key in ("prerequisites", "optional_prerequisites") if key in attrs})
    attrs.update({"bands": data["bands"].values.tolist()} if "bands" in data.coords else {})
    return Quantity(attrs, data.dtype, data.shape[:-2])


def _of_window(function: Callable[[Window], Array], rows: Index, cols: Index) -> Array:
    return function((selector(rows), slice(None)))[..., selector(cols)]


@dataclass
class _TileAdder:
    reduction: Reduction
    products: Sequence[str]
    clue_names: Sequence[str]
    clues: Clues
    edges: Sequence[Array]

    def __dask_tokenize__(self) -> int:
        return id(self)

    def __call__(self, *tiles: Array, block_id: tuple[int, ...]) -> Array:
        window = tuple(slice(*edges[n : n + 2]) for edges, n in zip(self.edges, block_id[-2:], strict=True))
        values, found = dict(zip(self.products, tiles, strict=False)), tiles[len(self.products) :]
        if any(any(tile.strides) for tile in values.values()):  # a tile that no pixel touches is one repeated fill
            arrays = {**self.clues.arrays, **dict(zip(self.clue_names, found, strict=True))}
            self.reduction.add(window, values, replace(self.clues, arrays=arrays))
        return np.zeros((1,) * len(block_id))


@dataclass
class Accumulation:
    reduction: Reduction
    grid: AreaDefinition
    seen: dict[str, list[dict[str, Any]]] = field(default_factory=lambda: defaultdict(list))
    """For each product, a few attributes of each image that was added."""

    def add(self, images: Mapping[str, xr.DataArray], clue_images: Mapping[str, DaskArray], clues: Clues) -> None:
        for product, data in images.items():
            self.reduction.admit(product, quantity_of(data))
            self.seen[product].append({key: data.attrs[key] for key in (*_JOINED, "end_time") if key in data.attrs})
        arrays = [*map(lazy.as_dask, images.values()), *clue_images.values()]
        chunks = arrays[0].chunks[-2:]
        arrays = [array.rechunk((*array.shape[:-2], *chunks)) for array in arrays]
        edges = [np.cumsum([0, *sizes]).tolist() for sizes in chunks]
        adder, ndim = _TileAdder(self.reduction, [*images], [*clue_images], clues, edges), max(a.ndim for a in arrays)
        done = da.map_blocks(adder, *arrays, chunks=(1,) * ndim, meta=np.empty((0,) * ndim))
        store([done], [np.empty(done.shape)])

    def absorb(self, later: "Accumulation") -> None:
        self.reduction.absorb(later.reduction)
        for product, seen in later.seen.items():
            self.seen[product] += seen

    def image(self, product: str, quantity: Quantity, values: Callable[[Window], Array]) -> xr.DataArray:
        """Return a lazy image of what `values` gives for a window."""
        source = Windowed(partial(_of_window, values), (*quantity.leading, *self.grid.shape), quantity.dtype)
        key = f"statistic-{secrets.token_hex(16)}"
        array = lazy.from_source(source, lengths(split(self.grid.height, _ROWS_AT_ONCE)), key)
        attrs, seen = {**quantity.attrs, "area": self.grid}, self.seen[product]
        attrs["end_time"] = max(one["end_time"] for one in seen)
        for name, separator in _JOINED.items():
            if texts := sorted({str(one[name]) for one in seen if name in one}):
                attrs[name] = separator.join(texts)
        coords = {"bands": attrs.pop("bands")} if "bands" in attrs else {}
        data = xr.DataArray(array, coords, (*["bands"] * len(quantity.leading), "y", "x"), attrs=attrs)
        return with_coordinates(data.rename(None), self.grid)

    def results(self) -> dict[str, xr.DataArray]:
        reduction = self.reduction
        return {
            product: self.image(product, reduction.statistic.describe(quantity), partial(reduction.result, product))
            for product, quantity in reduction.quantities.items()
        }
