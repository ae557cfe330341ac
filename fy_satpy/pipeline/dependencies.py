"""What a product is made from, and so which passes of an observation can give it."""

import re
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from satpy import DataID, DataQuery
from satpy.dependency_tree import DependencyTree
from satpy.node import MissingDependencies, Node, ReaderNode

from fy_satpy.algebra.derivation import CLOUD_MASK, CLOUD_MASKS, Derivation
from fy_satpy.catalog.passes import Pass
from fy_satpy.catalog.scenes import recipes_for
from fy_satpy.errors import FengYunError
from fy_satpy.pipeline.angles import ANGLES
from fy_satpy.pipeline.request import FIRES
from fy_satpy.readers.base import AnyReader
from fy_satpy.readers.datasets import Dataset
from fy_satpy.readers.handler import FengYunFile

_WORKS_AT_NIGHT = re.compile("night|fire")
_WAVELENGTH = re.compile(r"(\d+\.\d*|\d+(?= ?[uµμ]m)) ?(?:[uµμ]m)?")


class Ingredient(NamedTuple):
    holder: int
    """Which of the passes."""
    info: Dataset
    is_required: bool
    is_there: bool
    """Also if damage keeps it from loading, so that loading says what is wrong."""


class Provider(NamedTuple):
    """The passes that give a product together, and its name in their Scene."""

    holders: tuple[int, ...]
    name: str
    micrometres: float | None = None
    is_sunlit: bool = False
    inputs: tuple[tuple[str, "Provider"], ...] = ()
    """Of a product that is derived. An angle without holders is computed."""


def _leaves(node: Node, is_required: bool = True) -> Iterator[tuple[ReaderNode, bool]]:
    if isinstance(node, ReaderNode):
        yield node, is_required
    for child in getattr(node, "required_nodes", []):
        yield from _leaves(child, is_required)
    for child in getattr(node, "optional_nodes", []):
        yield from _leaves(child, False)


def _name_in(reader: AnyReader, product: str) -> str:
    """Return the band that a wavelength in µm stands for, and any other product as it is."""
    if found := _WAVELENGTH.fullmatch(product):
        with suppress(KeyError):
            return str(reader.get_dataset_key(float(found[1]))["name"])
    return product


class Dependencies:
    """Of the passes of one run. Each answer is worked out once, from the first pass of its kind."""

    def __init__(self, passes: Iterable[Pass]) -> None:
        self._readers: dict[Hashable, AnyReader] = {}
        self._providers: dict[Hashable, list[Provider]] = {}
        for item in passes:
            if item.kind not in self._readers:
                with suppress(FengYunError):  # which its job reports
                    self._readers[item.kind] = item.reader()
        self._datasets = {name for reader in self._readers.values() for name in reader.all_dataset_names}

    def ingredients(self, passes: Sequence[Pass], product: str) -> list[Ingredient]:
        """Describe the datasets that a product is made from, whether or not the files hold them."""
        readers = {n: self._readers[item.kind] for n, item in enumerate(passes) if item.kind in self._readers}
        name = next((own for reader in readers.values() if (own := _name_in(reader, product)) != product), product)
        is_read = _WAVELENGTH.fullmatch(name) or any(name in reader.all_dataset_names for reader in readers.values())
        # Satpy's recipes are slow to import, and are not searched for the name of another file's dataset.
        recipes = recipes_for(readers.values(), set() if is_read else {name}, searches_satpy=name not in self._datasets)
        tree = DependencyTree(readers, *recipes)
        with suppress(MissingDependencies, KeyError):
            tree.populate_with_keys(keys := {name})
            found = []
            for node, is_required in _leaves(tree.getitem(keys.pop())):
                reader = readers[node.reader_name]
                plain: DataID = reader.get_dataset_key(DataQuery(**{**node.name.to_dict(), "modifiers": ()}))
                is_there = bool(reader.verdict(plain))
                found.append(Ingredient(node.reader_name, reader.all_ids[plain], is_required, is_there))
            return found
        return []

    def _provider(self, passes: Sequence[Pass], holders: Sequence[int], product: str) -> Provider | None:
        found = self.ingredients([passes[number] for number in holders], product)
        if not found or not all(item.is_there for item in found if item.is_required):
            return None
        used = tuple(sorted({holders[item.holder] for item in found if item.is_there}))
        name, first = _name_in(self._readers[passes[used[0]].kind], product), found[0].info
        is_sunlit = not _WORKS_AT_NIGHT.search(name) and any(i.is_required and i.info.kind == "solar" for i in found)
        return Provider(
            used, name, first.wavelength[1] if first.wavelength and first.name == product else None, is_sunlit
        )

    def providers(self, passes: Sequence[Pass], product: str) -> list[Provider]:
        """Return each pass that has a product alone or, if none does, those that have it together."""
        key = tuple(item.kind for item in passes), product
        if key not in self._providers:
            numbers = range(len(passes))
            found = [provider for n in numbers if (provider := self._provider(passes, [n], product))]
            if not found and len(passes) > 1:
                found = list(filter(None, [self._provider(passes, numbers, product)]))
            unread = [Provider((n,), product) for n in numbers if passes[n].kind not in self._readers]
            self._providers[key] = found or unread
        return self._providers[key]

    def input_for(self, passes: Sequence[Pass], name: str, beside: Provider | None) -> Provider | None:
        """Return what gives a dataset of an expression: if they can, the passes that give the product itself."""
        own = [mask for mask in CLOUD_MASKS if mask in self._datasets] if name == CLOUD_MASK else [name]
        found = [provider for each in own for provider in self.providers(passes, each)]
        near = [provider for provider in found if beside and provider.holders[0] in beside.holders]
        if beside and not near and name in ANGLES and passes[beside.holders[0]].is_geostationary:
            return Provider((), name)
        return next(iter(near or found), None)

    def derived_providers(self, passes: Sequence[Pass], product: str, derivation: Derivation) -> list[Provider | str]:
        """Return each way to make a product with its masks, or for one that lacks a dataset, that dataset's name."""
        own, ways = derivation.names_in(product), list[Provider | str]()
        lead = next((name for name in own if name not in ANGLES), own[0])
        for first in self.providers(passes, lead):
            inputs = {name: self.input_for(passes, name, first) for name in (*own, *derivation.mask_names)} | {
                lead: first
            }
            found = {name: provider for name, provider in inputs.items() if provider}
            holders = tuple(dict.fromkeys([*first.holders, *(n for one in found.values() for n in one.holders)]))
            name = product if product in derivation.expressions else first.name
            is_sunlit = any(found[used].is_sunlit for used in own if used in found)
            whole = Provider(holders, name, None, is_sunlit, tuple(found.items()))
            ways.append(next((name for name in inputs if name not in found), whole))
        return ways or [lead]

    def missing_files(self, item: Pass, product: str) -> list[str]:
        """Return the names of the files that a pass would need for a product that it does not offer."""
        kinds = []
        absent = [kind for kind in item.expected_types if kind.name not in {file.file_type for file in item.files}]
        for _, info, is_required, is_there in self.ingredients([item], product) if absent else ():
            if is_required and not is_there:
                role, sizes = ("bands", info.band.at) if info.band else ("geo", None)
                fitting = [kind for kind in absent if kind.role == role and (not sizes or kind.resolution in sizes)]
                fitting = [kind for kind in absent if kind.name == info.name] or fitting  # a file for each channel
                kinds += [max(fitting, key=lambda kind: kind.resolution).name] if fitting else []
        return [item.file_name(kind) for kind in dict.fromkeys(kinds)]

    def may_hold(self, item: Pass, names: Collection[str]) -> bool:
        return item.kind not in self._readers or not set(self._readers[item.kind].all_dataset_names).isdisjoint(names)


def unneeded_series(products: Sequence[str], examples: Mapping[str, FengYunFile]) -> set[str]:
    """Return the series of frames that add nothing to the products. If one product is in none, all are needed."""
    if FIRES in products:
        return {series for series, file in examples.items() if not file.lists_fires} if len(products) == 1 else set()
    passes = {series: Pass.of([[file]]) for series, file in examples.items()}
    dependencies, by_instrument = Dependencies(passes.values()), dict[tuple[str, str], dict[str, Pass]]()
    for item in passes.values():
        by_instrument.setdefault((item.files[0].platform, item.sensor), {})[item.label] = item
    names: set[str] = set()
    for product in products:
        groups = (list(group.values()) for group in by_instrument.values())
        if not (found := [item for group in groups for item in dependencies.ingredients(group, product)]):
            return set()
        names.update(item.info.name for item in found)
    return {series for series, item in passes.items() if not dependencies.may_hold(item, names)}
