"""What a product is made from: to name a file that is missing, and to tell that it needs daylight."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
from pyresample.geometry import BaseDefinition
from satpy import DataID, DataQuery, Scene
from satpy.composites.config_loader import load_compositor_configs_for_sensors
from satpy.dependency_tree import DependencyTree
from satpy.node import MissingDependencies, Node

from fy_satpy.catalog.passes import Pass
from fy_satpy.core import config
from fy_satpy.gridding.coverage import sample_points
from fy_satpy.navigation import sky
from fy_satpy.readers.datasets import Dataset

LOG = logging.getLogger(__name__)

_WORKS_AT_NIGHT = re.compile("night|fire")
_SUNSET = 90


def _required(node: Node) -> Iterator[DataID]:
    if node.is_leaf:
        yield node.name
    for child in getattr(node, "required_nodes", []):
        yield from _required(child)


def _ingredients(item: Pass, product: str) -> list[Dataset]:
    """Describe the datasets that a product cannot do without, whether or not the files hold them."""
    reader = item.reader()
    recipe_sets = set() if product in reader.all_dataset_names else reader.sensor_names  # they are slow to import
    tree = DependencyTree({reader.name: reader}, *load_compositor_configs_for_sensors(recipe_sets))
    with suppress(MissingDependencies, KeyError):
        tree.populate_with_keys(keys := {product})
        leaves = (data_id for key in keys for data_id in _required(tree.getitem(key)))
        plain = (reader.get_dataset_key(DataQuery(**{**i.to_dict(), "modifiers": ()})) for i in leaves)
        return [reader.all_ids[data_id] for data_id in plain]
    return []


def missing_files(item: Pass, scene: Scene, product: str) -> list[str]:
    """Return the names of the files that a pass would need for a product that it does not offer."""
    offered, kinds = set(scene.available_dataset_names()), []
    absent = [kind for kind in item.expected_types if kind.name not in {f.file_type for f in item.files}]
    for info in _ingredients(item, product):
        if info.name not in offered:
            role, sizes = ("bands", info.band.at) if info.band else ("geo", None)
            fitting = [kind for kind in absent if kind.role == role and (not sizes or kind.resolution in sizes)]
            kinds += [max(fitting, key=lambda kind: kind.resolution).name] if fitting else []
    return [item.file_name(kind) for kind in dict.fromkeys(kinds)]


def warn_of_night(item: Pass, products: Sequence[str], areas: Sequence[BaseDefinition]) -> None:
    """Warn of products that need the sun, if it is down all over any one of the areas: the data's, or the box."""
    bands = config.bands(item.files[0].spec, item.files[0].platform)
    products = [name for name in products if name not in bands or bands[name].kind == "solar"]
    if not products:
        return
    times = np.array([item.start_time, item.end_time], "datetime64[ns]")
    for lon, lat in map(sample_points, areas):
        if lon.size and sky.sun_angles(times, lon[None], lat[None])[0].min() > _SUNSET:
            for name in products:
                if not _WORKS_AT_NIGHT.search(name) and any(i.kind == "solar" for i in _ingredients(item, name)):
                    advice = "day_night and colorized_ir_clouds show clouds at any hour"
                    LOG.warning("%s has no daylight there, so %s is black or empty. %s", item, name, advice)
            return
