"""Values that are no plain numbers: directions, and the class "space", which no place on the Earth has.

A pixel at the limb has that class if its centre looks past the Earth, and may yet be the nearest pixel of a place.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np


def space_codes(attrs: Mapping[Any, Any]) -> list[int]:
    listed = zip(np.ravel(attrs.get("flag_values", ())), str(attrs.get("flag_meanings", "")).split(), strict=False)
    return [int(code) for code, meaning in listed if meaning == "space"]


def no_value_codes(attrs: Mapping[Any, Any]) -> list[float]:
    """Return the numbers that say nothing of a place on the Earth."""
    return [*([attrs["_FillValue"]] if "_FillValue" in attrs else []), *space_codes(attrs)]


def holds_classes(dtype: np.dtype, attrs: Mapping[Any, Any]) -> bool:
    return dtype.kind != "f" and attrs.get("calibration") != "counts"


def is_direction(attrs: Mapping[Any, Any]) -> bool:
    """Tell azimuths and wind directions, whose plain mean across north would be south."""
    described = f"{attrs.get('copy_of') or attrs.get('name')} {attrs.get('standard_name')}".lower()
    units = str(attrs.get("units")).lower()
    return units in ("deg", "degree", "degrees", "°") and any(word in described for word in ("azi", "dir"))
