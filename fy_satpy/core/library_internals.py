"""Every use of a library's private names. The build and HDF4's trial process import this, so it imports no library."""

import os
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

NUMBA_FREES_AN_ARRAY = "NRT_MemInfo_call_dtor"
SATPY_ID_ATTRIBUTE = "_satpy_id"


class MakesItsReaders:
    """A base for a Scene, whose `make_reader` then takes each reader's files, name and options."""

    make_reader: Callable[..., object]

    def _create_reader_instances(self, filenames: Any, reader: object, reader_kwargs: object) -> dict[str, object]:
        return {name: self.make_reader(files, name, reader_kwargs or {}) for name, files in (filenames or {}).items()}


def dependency_tree(scene: Any) -> Any:
    return scene._dependency_tree


def composite_files(name: str) -> list[str]:
    """Return the files that Satpy would merge into the set of recipes `name`. A later one overrides."""
    from satpy._config import config_search_paths, get_entry_points_config_dirs

    folders = get_entry_points_config_dirs("satpy.composites")
    return list(config_search_paths(os.path.join("composites", f"{name}.yaml"), search_dirs=folders))


def composite_attributes(compositor: Any, bands: Sequence[object], attrs: object, mode: str) -> dict[str, object]:
    """Return the attributes that Satpy's `GenericCompositor` gives a composite of these bands."""
    return dict(compositor._get_updated_attrs(bands, attrs, mode))


def vgroup_class_and_name(group: Any) -> tuple[str, str]:
    return group._class, group._name


def lazily_indexed(backend_array: object) -> Any:
    from xarray.core import indexing

    return indexing.LazilyIndexedArray(backend_array)


def read_by_outer_index(key: Any, shape: tuple[int, ...], read: Callable[..., object]) -> Any:
    """Answer any of xarray's indexers with `read`, which takes a number, slice or rising array for each axis."""
    from xarray.core import indexing

    return indexing.explicit_indexing_adapter(key, shape, indexing.IndexingSupport.OUTER, read)


def read_in_order_of_lines(graph: object, state: dict[str, Any]) -> None:
    """Start the tasks that read files from the top of their images down, all images abreast.

    A tile is then made, and its chunks are freed, as soon as its last scan is in. In dask's own order, several
    granules of a long pass wait in memory at once.
    """
    blocks = defaultdict(list)
    for key in state["ready"]:
        if isinstance(key, tuple):
            blocks[key[0]].append(key)
    depth = {key: rank / len(keys) for keys in blocks.values() for rank, key in enumerate(sorted(keys))}
    state["ready"].sort(key=lambda key: -depth.get(key, 0))  # dask takes them from the end
