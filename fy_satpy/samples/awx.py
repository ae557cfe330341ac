"""Synthetic AWX images and grids. Their header is written by offset, and their geometry comes from pyproj."""

import datetime as dt
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
from pyproj import Geod, Proj

from fy_satpy.core.arrays import Array
from fy_satpy.errors import FengYunError
from fy_satpy.navigation import sky
from fy_satpy.samples import truth

_RADIUS = 6378137
# The header's number and the wavelength of each channel.
_FY2 = {"IR1": (1, 10.8), "IR3": (2, 6.95), "IR2": (3, 12.0), "VIS": (4, 0.65), "IR4": (5, 3.75)}
_CHANNELS = {"FY-4A": {"C12": (1, 10.8), "C09": (2, 6.25)}, "FY-4B": {"C13": (1, 10.8), "C09": (2, 6.25)}}
_PROJECTIONS = {"lambert": (1, "R01"), "mercator": (2, "R02"), "latlon": (4, "R04")}
_KELVIN = np.linspace(340, 170, 1024)
_PERCENT = np.pad(np.linspace(0, 110, 64), (0, 960))


def _clock(time: dt.datetime) -> list[int]:
    return [time.year, time.month, time.day, time.hour, time.minute]


def _write(
    path: Path, satellite: str, numbers: Mapping[int, Sequence[float]], table: Array | None, data: Array
) -> Path:
    """`numbers` are those of the second header, by their offset. An image has a table, and a grid has none."""
    second, record = 80 if table is None else 64 + 2 * len(table), data[0].nbytes
    records = -(-(40 + second) // record)
    first = [0, 40, second, records * record - 40 - second, record, records, len(data), 3 if table is None else 1, 0]
    header = bytearray(records * record)
    texts = {0: "SYNTH000.AWX", 30: "SAT2004", 40: satellite}
    blocks = {offset: text.encode() for offset, text in texts.items()}
    blocks |= {offset: np.rint(values).astype("<i2").tobytes() for offset, values in {12: first, **numbers}.items()}
    blocks |= {} if table is None else {104: np.rint(100 * table).astype("<u2").tobytes()}
    for offset, block in blocks.items():
        header[offset : offset + len(block)] = block
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(header + data.tobytes())
    return path


def _places(projection: str, centre: tuple[float, float], shape: tuple[int, int], km: float) -> tuple[Array, Array]:
    right, up = np.meshgrid(np.arange(shape[1]) - (shape[1] - 1) / 2, (shape[0] - 1) / 2 - np.arange(shape[0]))
    if projection == "latlon":
        return centre[0] + right * km / 100, centre[1] + up * km / 100
    if projection == "mercator":
        to_map, step = Proj(proj="merc", lon_0=centre[0], R=_RADIUS), 1000 * km
    else:
        to_map = Proj(proj="lcc", lat_1=30, lat_2=60, lat_0=centre[1], lon_0=centre[0], R=_RADIUS)
        step = 1000 * km * np.hypot(*to_map(*Geod(a=_RADIUS, b=_RADIUS).fwd(*centre, 90, 1)[:2]))
    x, y = to_map(*centre)
    lon, lat = to_map(x + right * step, y + up * step, inverse=True)
    return lon, lat


def write_awx(
    folder: str | os.PathLike[str],
    platform: str = "FY-2G",
    *,
    channels: Iterable[str] | None = None,
    projection: str = "lambert",
    centre: tuple[float, float] = (114.0, 30.0),
    shape: tuple[int, int] = (60, 80),
    km: float = 5,
    start: dt.datetime = dt.datetime(2023, 6, 21, 4, 0),
) -> list[Path]:
    """Write synthetic AWX images of one time, one file for each channel. The file names are in Beijing time.

    Args:
        platform: An FY-2 satellite such as `"FY-2G"`, or `"FY-4A"` or `"FY-4B"`.
        channels: Which channels to write. The default is all. FY-2 has `"IR1"` to `"IR4"` and `"VIS"`. FY-4A has
            `"C09"` and `"C12"`, and FY-4B has `"C09"` and `"C13"`.
        projection: `"lambert"`, `"mercator"` or `"latlon"`. FY-4's images are always in `"latlon"`.
        shape: The numbers of rows and columns.
        km: The size of a pixel in km. In `"latlon"`, 100 km count as one degree.

    The other arguments are the [sample arguments][fy_satpy.samples--sample-arguments]; see `help(samples)`.
    """
    known, is_fy4 = _CHANNELS.get(platform, _FY2), platform in _CHANNELS
    wanted, projection = list(known if channels is None else channels), "latlon" if is_fy4 else projection
    if not set(wanted) <= set(known) or projection not in _PROJECTIONS:
        raise FengYunError(f"A sample of {platform} has {', '.join(known)}, in {', '.join(_PROJECTIONS)}.")
    (lon, lat), (code, region) = _places(projection, centre, shape, km), _PROJECTIONS[projection]
    earth, short, named = truth.Earth(lon, lat), platform.replace("-", ""), start + dt.timedelta(hours=8)
    degrees = [lat[0, shape[1] // 2], lat[-1, 0], lon[-1, 0], lon[0, -1], centre[1], centre[0], 30, 60]
    resolution = 5 if is_fy4 else km * (1 if projection == "latlon" else 100)
    paths = []
    for channel in wanted:
        number, wavelength = known[channel]
        if channel == "VIS":
            zenith = sky.sun_angles(np.full(len(lon), np.datetime64(start)), lon, lat)[0]
            table, data = _PERCENT, 4 * np.rint(earth.reflectance(wavelength) * truth.daylight(zenith) / _PERCENT[1])
        else:
            table, data = _KELVIN, np.rint((_KELVIN[0] - earth.temperature(wavelength)) / (_KELVIN[0] - _KELVIN[4]))
        numbers: dict[int, Sequence[float]] = {
            48: [*_clock(start), number, code, shape[1], shape[0], 0, 0, 1],
            72: [*(100 * angle for angle in degrees), resolution, resolution, 0, 255, 0, 2 * len(table)],
        }
        name = f"C0{channel[1:]}_{named:%Y%m%d%H%M%S}" if is_fy4 else f"ANI_{channel}_{region}_{named:%Y%m%d_%H%M}"
        satellite = f"FY4-{int(10 * wavelength):03d}" if is_fy4 else short
        paths.append(_write(Path(folder, f"{name}_{short}.AWX"), satellite, numbers, table, data.astype(np.uint8)))
    return paths


def write_awx_grid(
    folder: str | os.PathLike[str],
    platform: str = "FY-2G",
    *,
    element: str = "TBB",
    centre: tuple[float, float] = (114.0, 30.0),
    shape: tuple[int, int] = (41, 61),
    start: dt.datetime = dt.datetime(2023, 6, 21, 4, 0),
) -> list[Path]:
    """Write one synthetic AWX grid, with cells of 0.1 degrees.

    Args:
        platform: An FY-2 satellite.
        element: `"TBB"` for brightness temperature, or `"CTA"` for total cloud amount.
        shape: The numbers of rows and columns.

    The other arguments are the [sample arguments][fy_satpy.samples--sample-arguments]; see `help(samples)`.
    """
    lon, lat = _places("latlon", centre, shape, 10)
    if element == "TBB":
        channel, coding, limits, values = "IR1", [19, 1, 100, 1], [3, 240, 60], truth.Earth(lon, lat).temperature(10.8)
    elif element == "CTA":
        channel, coding, limits, values = "MLT", [20, 1, 0, 100], [1, 100, 0], truth.Earth(lon, lat).cloud
    else:
        raise FengYunError("A sample of an AWX grid has TBB or CTA.")
    numbers: dict[int, Sequence[float]] = {
        48: [*coding, 0, *_clock(start), *_clock(start + dt.timedelta(minutes=25))],
        78: [100 * lat[0, 0], 100 * lon[0, 0], 100 * lat[-1, -1], 100 * lon[-1, -1], 0, 10, 10, shape[1], shape[0]],
        112: limits,
    }
    short, data = platform.replace("-", ""), np.rint(values * coding[3] - coding[2]).astype(np.uint8)
    return [
        _write(Path(folder, f"{short}_{element}_{channel}_OTG_{start:%Y%m%d_%H%M}.AWX"), short, numbers, None, data)
    ]
