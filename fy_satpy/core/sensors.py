"""An instrument's names: `sensor` is Satpy's name today, and `instruments`, a set of WMO's names, is to follow it."""

from collections.abc import Mapping
from typing import Any

# WMO's name, and Satpy's file name for it, where they are more than another case of `sensor`.
_RENAMED = {"virr": ("VIRR (FY-3)", "virr_fy-3"), "windrad": ("WindRAD", "windrad")}


class Instruments(set[str]):
    def __str__(self) -> str:
        """Satpy's CF writer stores this text, and its reader would take a set's brace for the start of JSON."""
        return ", ".join(sorted(self))


def instruments(sensor: str) -> Instruments:
    return Instruments([_RENAMED[sensor][0] if sensor in _RENAMED else sensor.upper()])


def satpy_names(sensor: str) -> list[str]:
    """Return the names under which Satpy keeps an instrument's recipes, before and after its change."""
    return list(dict.fromkeys([sensor, *_RENAMED.get(sensor, ())[1:]]))


def sensor_of(attrs: Mapping[Any, Any]) -> str:
    """Return `sensor` as the readers write it. Satpy's composites may hold a set, or only `instruments`."""
    names = attrs.get("sensor") or attrs.get("instruments") or ()
    old = {wmo: sensor for sensor, (wmo, _) in _RENAMED.items()}
    return ", ".join(sorted({old.get(name, name.lower()) for name in ([names] if isinstance(names, str) else names)}))
