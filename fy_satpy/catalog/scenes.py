"""A Scene that reads only the recipes that its products need. Satpy's import much of SciPy, and take half a second."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import satpy
from satpy import Scene
from satpy.composites.config_loader import load_compositor_configs_for_sensor
from satpy.readers.core.config import configs_for_reader
from satpy.readers.core.yaml_reader import load_yaml_configs

from fy_satpy.core.library_internals import MakesItsReaders
from fy_satpy.readers.base import AnyReader
from fy_satpy.readers.header import Identified

_OURS, _USERS = "FY", "Custom-"


@cache
def _reader_yaml(name: str, config_path: tuple[str, ...]) -> dict[str, Any]:
    return dict(load_yaml_configs(*next(configs_for_reader(name))))


def reader_with(files: Sequence[Identified], name: str, options: Mapping[str, object]) -> AnyReader:
    """Make a reader without asking it for all that its files hold, as Satpy would. That takes longer than loading."""
    parsed = _reader_yaml(name, tuple(satpy.config.get("config_path")))
    reader: AnyReader = parsed["reader"]["reader"]({**parsed, "reader": dict(parsed["reader"])}, **options)
    reader.create_filehandlers(files)
    return reader


def recipe_sets(sensor_names: set[str], composites: set[str]) -> set[str]:
    """Return the sets of recipes that must be read to find these composites."""
    if not composites:
        return set()
    if any(any(load_compositor_configs_for_sensor(name)[:2]) for name in sensor_names if name.startswith(_USERS)):
        return sensor_names  # the user's may build on Satpy's
    ours = {name for name in sensor_names if name.startswith(_OURS)}
    known = {key["name"] for name in ours for key in load_compositor_configs_for_sensor(name)[0]}
    return ours if composites <= known else sensor_names


class FrugalScene(MakesItsReaders, Scene):
    """Takes identified files by their reader's name."""

    make_reader = staticmethod(reader_with)
    _recipe_sets: set[str] | None = None

    @property
    def sensor_names(self) -> set[str]:
        return set(super().sensor_names) if self._recipe_sets is None else self._recipe_sets

    @contextmanager
    def loading(self, products: Iterable[str]) -> Iterator[None]:
        self._recipe_sets = recipe_sets(self.sensor_names, set(products) - set(self.all_dataset_names()))
        try:
            yield
        finally:
            self._recipe_sets = None
