"""The class "space", which no place on the Earth has.

A pixel at the limb has it if its centre looks past the Earth, and may yet be the nearest pixel of a place.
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
