"""Synthetic NOM files of FY-2. Their geometry comes from pyproj and ephem, apart from the reader's own."""

import datetime as dt
import os
from collections.abc import Iterable
from pathlib import Path

import h5py
import numpy as np
from pyproj import Proj

from fy_satpy.core.arrays import Array, split
from fy_satpy.errors import FengYunError
from fy_satpy.samples import truth
from fy_satpy.samples.orbit import Ground, direction_of
from fy_satpy.samples.writing import quantise

_SCAN = dt.timedelta(minutes=25)
_SIDE, _HEIGHT, _STEP = 2288, 35785863, 140e-6
_WAVELENGTHS = {"IR1": 10.8, "IR2": 12.0, "IR3": 6.95, "IR4": 3.75, "VIS": 0.65}
_KELVIN, _PERCENT = np.linspace(340, 170, 1024), np.linspace(0, 110, 64)
_CLOCK = ("Year", "Month", "Day", "Hour", "Minute", "Second")
_LINES_AT_ONCE = 8


def _record(platform: str, longitude: float, start: dt.datetime) -> Array:
    fields: dict[str, object] = {"Satellite": np.bytes_(platform.replace("-", ""))}
    fields["Additional Annotation"] = np.bytes_("Synthetic sample written by fy-satpy; not an observation")
    for which, time in (("Start", start), ("End", start + _SCAN)):
        fields |= {which + part: np.uint16(getattr(time, part.lower())) for part in _CLOCK}
    fields |= {
        "NOMCenterLat": np.float32(0),
        "NOMCenterLon": np.float32(longitude),
        "NOMSatHeight": np.float32(_HEIGHT),
    }
    fields |= {"EA": 6378137.0, "SamplingAngle": _STEP, "SteppingAngle": _STEP, "ObRecFlat": 298.257223563}
    return np.array([tuple(fields.values())], [(name, np.asarray(value).dtype) for name, value in fields.items()])


def _images(
    channels: Iterable[str], longitude: float, start: dt.datetime, lines: tuple[int, int], subpoint: int
) -> dict[str, Array]:
    fills = {f"NOMChannel{name}": np.uint8(255) if name == "VIS" else np.uint16(65535) for name in channels}
    images: dict[str, Array] = {key: np.full((_SIDE, _SIDE), fill) for key, fill in fills.items()}
    images |= {key: np.full((_SIDE, _SIDE), 65535, np.float32) for key in ("NOMSunZenith", "NOMSatelliteZenith")}
    images["NOMOBSTIME"] = np.zeros((_SIDE, 5))
    projection = Proj(proj="geos", sweep="y", lon_0=longitude, h=_HEIGHT, ellps="WGS84")
    for part in split(lines[1] - lines[0], _LINES_AT_ONCE):
        rows = np.arange(*lines)[part]
        east, north = np.meshgrid((np.arange(_SIDE) - subpoint) * _STEP, (subpoint - rows) * _STEP)
        places = projection(east * _HEIGHT, north * _HEIGHT, inverse=True)
        lon, lat = (np.where(np.isfinite(a), a, np.nan) for a in places)
        turn, time = np.radians(longitude) - east, start + _SCAN * int(rows[0]) / _SIDE
        ground = Ground(
            lon, lat, np.array([np.cos(north) * np.cos(turn), np.cos(north) * np.sin(turn), -np.sin(north)])
        )
        earth, sun = truth.Earth(lon, lat), ground.angles(direction_of("Sun", time))[0]
        for key, fill in fills.items():
            wavelength = _WAVELENGTHS[key[-3:]]
            if key.endswith("VIS"):
                counts = earth.reflectance(wavelength) * truth.daylight(sun) / _PERCENT[1]
            else:
                counts = (_KELVIN[0] - earth.temperature(wavelength)) / (_KELVIN[0] - _KELVIN[1])
            images[key][rows] = quantise(counts, fill.dtype, 0, 1023, int(fill))
        for key, angle in (("NOMSunZenith", sun), ("NOMSatelliteZenith", ground.angles(ground.to_satellite)[0])):
            images[key][rows] = np.nan_to_num(np.radians(angle), nan=65535)
        images["NOMOBSTIME"][rows] = (time - dt.datetime(1858, 11, 17)) / dt.timedelta(days=1)
    return images


def write_vissr(
    folder: str | os.PathLike[str],
    platform: str = "FY-2G",
    *,
    channels: Iterable[str] = ("IR1", "IR2", "IR3", "IR4", "VIS"),
    separate: bool = False,
    lines: tuple[int, int] = (0, 2288),
    longitude: float = 99.5,
    subpoint: int = 1144,
    start: dt.datetime = dt.datetime(2019, 1, 18, 4, 0),
) -> list[Path]:
    """Write a synthetic FY-2 disk in NOM files.

    Args:
        platform: An FY-2 satellite.
        channels: Which channels to write.
        separate: Write one file for each channel, instead of one file for all.
        lines: Only these lines get values, as `(first, stop)`, counted from 0 and without `stop`. Fewer lines are
            quicker to write.
        subpoint: The line and pixel below the satellite, counted from 0.

    The other arguments are the [sample arguments][fy_satpy.samples--sample-arguments]; see `help(samples)`.
    """
    channels, short, paths = list(channels), platform.replace("-", ""), []
    if unknown := [name for name in channels if name not in _WAVELENGTHS]:
        raise FengYunError(f"FY-2 has no channel {unknown[0]}. Its channels are {', '.join(_WAVELENGTHS)}.")
    images = _images(channels, longitude, start, lines, subpoint)
    Path(folder).mkdir(parents=True, exist_ok=True)
    for held in [[name] for name in channels] if separate else [channels]:
        relayed = f"Z_SATE_C_BABJ_{start:%Y%m%d%H%M%S}_O_{short}_FDI_{held[0]}_001_NOM.HDF"
        paths.append(Path(folder, relayed if separate else f"{short}_FDI_ALL_NOM_{start:%Y%m%d_%H%M}.hdf"))
        with h5py.File(paths[-1], "w") as file:
            file["NomFileInfo"] = _record(platform, longitude, start)
            for name in held:
                file[f"CALChannel{name}"] = (_PERCENT if name == "VIS" else _KELVIN)[None].astype(np.float32)
            for key in [f"NOMChannel{name}" for name in held] if separate else images:
                file.create_dataset(key, data=images[key], compression="gzip", compression_opts=1)
    return paths
