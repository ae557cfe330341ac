"""A Scene that reads only the recipes that its products need. Satpy's import much of SciPy, and take half a second."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import satpy
from satpy import DataID, Scene
from satpy.composites.config_loader import load_compositor_configs_for_sensor
from satpy.readers.core.config import configs_for_reader
from satpy.readers.core.yaml_reader import load_yaml_configs

from fy_satpy.core.library_internals import MakesItsReaders, dependency_tree
from fy_satpy.core.recipes import has_custom_file
from fy_satpy.readers.base import AnyReader
from fy_satpy.readers.header import Identified

_MERGED = "fy"

Recipes = tuple[dict[str, dict[DataID, object]], dict[str, dict[str, object]]]
"""Composites and modifiers by the name of their set, as Satpy's `DependencyTree` takes them."""


@cache
def _reader_yaml(name: str, config_path: tuple[str, ...]) -> dict[str, Any]:
    return dict(load_yaml_configs(*next(configs_for_reader(name))))


def reader_with(files: Sequence[Identified], name: str, options: Mapping[str, object]) -> AnyReader:
    """Make a reader without asking it for all that its files hold, as Satpy would. That takes longer than loading."""
    parsed = _reader_yaml(name, tuple(satpy.config.get("config_path")))
    reader: AnyReader = parsed["reader"]["reader"]({**parsed, "reader": dict(parsed["reader"])}, **options)
    reader.create_filehandlers(files)
    return reader


def _merged(names: Iterable[str]) -> Recipes:
    """Join sets, of which a later one wins, so that Satpy has no choice to make."""
    composites: dict[DataID, object] = {}
    modifiers: dict[str, object] = {}
    for name in names:
        own_composites, own_modifiers = load_compositor_configs_for_sensor(name)[:2]
        replaced = {key["name"] for key in own_composites}
        composites = {key: item for key, item in composites.items() if key["name"] not in replaced} | own_composites
        modifiers |= own_modifiers
    return {_MERGED: composites}, {_MERGED: modifiers}


def recipes_for(readers: Collection[AnyReader], composites: set[str], *, searches_satpy: bool = True) -> Recipes:
    """Return recipes that hold these composites. Without `searches_satpy`, a name that is not ours stays unknown."""
    if not composites:
        return {}, {}
    standard = sorted({name for reader in readers for name in reader.standard_sets}, reverse=True)
    ours = sorted({name for reader in readers for name in reader.sensor_names}.difference(standard), reverse=True)
    found = _merged(ours)
    are_ours = composites <= {key["name"] for key in found[0][_MERGED]}
    # A user's recipe may build on Satpy's.
    needs_satpys = any(has_custom_file(reader.name) for reader in readers) if are_ours else searches_satpy
    return _merged([*standard, *ours]) if needs_satpys else found


class FrugalScene(MakesItsReaders, Scene):
    """Takes identified files by their reader's name."""

    make_reader = staticmethod(reader_with)
    _has_its_recipes = False

    @property
    def sensor_names(self) -> set[str]:
        return set() if self._has_its_recipes else set(super().sensor_names)

    @contextmanager
    def loading(self, products: Iterable[str]) -> Iterator[None]:
        tree, composites = dependency_tree(self), set(products) - set(self.all_dataset_names())
        tree.update_compositors_and_modifiers(*recipes_for(tree.readers.values(), composites))
        self._has_its_recipes = True
        try:
            yield
        finally:
            self._has_its_recipes = False
