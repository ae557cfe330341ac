"""A Scene that reads only the recipes that its products need. Satpy's import much of SciPy, and take half a second."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from satpy import DataID, Scene
from satpy.composites.config_loader import load_compositor_configs_for_sensor

from fy_satpy.core import config
from fy_satpy.readers.base import AnyReader
from fy_satpy.readers.header import Identified

_OURS, _USERS = "FY", "Custom-"


def reader_with(files: Sequence[Identified], name: str, options: Mapping[str, object]) -> AnyReader:
    """Make a reader as Satpy does, without searching for its YAML and parsing it for every pass."""
    loaded = config.satpy_config(name)
    reader: AnyReader = loaded["reader"]["reader"](loaded, **options)
    reader.create_filehandlers(files)
    return reader


@lru_cache(maxsize=8)
def _in_order(ids: tuple[DataID, ...]) -> list[DataID]:
    """Comparing IDs is slow, and most passes have the same."""
    return sorted(ids)


def recipe_sets(sensor_names: set[str], composites: set[str]) -> set[str]:
    """Return the sets of recipes that must be read to find these composites."""
    if not composites:
        return set()
    if any(any(load_compositor_configs_for_sensor(name)[:2]) for name in sensor_names if name.startswith(_USERS)):
        return sensor_names  # the user's may build on Satpy's
    ours = {name for name in sensor_names if name.startswith(_OURS)}
    known = {key["name"] for name in ours for key in load_compositor_configs_for_sensor(name)[0]}
    return ours if composites <= known else sensor_names


class FrugalScene(Scene):
    _recipe_sets: set[str] | None = None

    def _create_reader_instances(self, filenames: Any = None, reader: Any = None, reader_kwargs: Any = None) -> Any:
        if filenames:  # identified files, by their reader
            return {name: reader_with(files, name, reader_kwargs or {}) for name, files in filenames.items()}
        return super()._create_reader_instances(filenames, reader, reader_kwargs)

    def available_dataset_ids(self, reader_name: str | None = None, composites: bool = False) -> list[DataID]:
        if reader_name or composites:
            return list(super().available_dataset_ids(reader_name, composites))
        return list(_in_order(tuple(key for reader in self._readers.values() for key in reader.available_dataset_ids)))

    @property
    def sensor_names(self) -> set[str]:
        return set(super().sensor_names) if self._recipe_sets is None else self._recipe_sets

    @contextmanager
    def loading(self, products: Iterable[str]) -> Iterator[None]:
        datasets = [reader.all_dataset_names for reader in self._readers.values()]
        self._recipe_sets = recipe_sets(self.sensor_names, set(products).difference(*datasets))
        try:
            yield
        finally:
            self._recipe_sets = None
