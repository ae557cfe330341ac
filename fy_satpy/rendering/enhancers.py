"""Which of Satpy's enhancements, or ours, or the user's, fits a dataset."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import satpy
from satpy.enhancements.enhancer import Enhancer

from fy_satpy.core.sensors import satpy_names, sensor_of


@cache
def _enhancer(sensor: str, config_path: tuple[str, ...]) -> Enhancer:
    """One for each sensor, since an enhancer keeps the entries of every sensor that it has seen."""
    enhancer = Enhancer()
    enhancer.add_sensor_enhancements({sensor})
    return enhancer


def enhancer_for(attrs: Mapping[Any, Any]) -> Enhancer:
    return _enhancer(sensor_of(attrs), tuple(satpy.config.get("config_path")))


def entry_for(attrs: Mapping[Any, Any]) -> dict[str, Any]:
    instruments = set(satpy_names(sensor_of(attrs)))
    return dict(enhancer_for(attrs).enhancement_tree.find_match(**{**attrs, "instruments": instruments}))
