"""An instrument's names: `sensor` is Satpy's name today, and `instruments`, a set of WMO's names, is to follow it."""

from collections.abc import Mapping
from typing import Any

# Where WMO's name is not `sensor` in capitals, and where Satpy's next file name is not `sensor`.
_WMO_NAMES = {"virr": "VIRR (FY-3)", "windrad": "WindRAD"}
_NEXT_FILE_NAMES = {"virr": "virr_fy-3"}


class Instruments(set[str]):
    def __str__(self) -> str:
        """Satpy's CF writer stores this text, and its reader would take a set's brace for the start of JSON."""
        return ", ".join(sorted(self))


def instruments(sensor: str) -> Instruments:
    return Instruments([_WMO_NAMES.get(sensor, sensor.upper())])


def satpy_names(sensor: str) -> list[str]:
    """Return the names under which Satpy keeps an instrument's recipes, before and after its change."""
    return [sensor, _NEXT_FILE_NAMES[sensor]] if sensor in _NEXT_FILE_NAMES else [sensor]


def sensor_of(attrs: Mapping[Any, Any]) -> str:
    """Return `sensor` as the readers write it. Satpy's composites may hold a set, or only `instruments`."""
    names = attrs.get("sensor") or attrs.get("instruments") or ()
    old = {wmo: sensor for sensor, wmo in _WMO_NAMES.items()}
    return ", ".join(sorted({old.get(name, name.lower()) for name in ([names] if isinstance(names, str) else names)}))
