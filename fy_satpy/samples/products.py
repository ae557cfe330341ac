"""Synthetic FY-3 products: surface reflectance, Hammer tiles, the cloud mask of a granule, and the list of fires."""

import datetime as dt
import os
from collections.abc import Sequence
from pathlib import Path

import h5py
import numpy as np
from pyproj import Proj

from fy_satpy.core.arrays import split
from fy_satpy.errors import FengYunError
from fy_satpy.navigation.latlon import Extent, from_tile_code
from fy_satpy.samples import truth, writing
from fy_satpy.samples.mersi import write_mersi
from fy_satpy.samples.writing import quantise

_TOPS = dict(zip("876543210" + "9ABCDEFGH", range(9000, -9000, -1000), strict=True))
_LEFTS = dict(zip("ZYXWVUTSRQPONMLKJI" + "0123456789ABCDEFGH", range(-18000, 18000, 1000), strict=True))
_BANDS = {"1": 0.47, "2": 0.55, "3": 0.65, "4": 0.865, "19": 1.03, "6": 1.64, "7": 2.13}


def _days(first: dt.date, last: dt.date) -> tuple[dt.datetime, dt.datetime]:
    return dt.datetime.combine(first, dt.time()), dt.datetime.combine(last, dt.time(23, 59, 59))


def write_surface_reflectance(
    folder: str | os.PathLike[str],
    *,
    res: float = 0.5,
    tile: str | None = None,
    date: dt.date = dt.date(2023, 6, 21),
    corners_are_centres: bool = False,
    compress: bool = False,
) -> list[Path]:
    """Write FY-3D's daily land surface reflectance, with synthetic values.

    Args:
        res: The cell size in degrees. NSMC's files have 0.05.
        tile: The code of a 10-degree tile, such as `"30B0"`. The default is the whole globe.
        date: The day of the product.
        corners_are_centres: Let the corner attributes give the centres of the corner cells, instead of their edges.

    The other arguments are the [sample arguments][fy_satpy.samples--sample-arguments]; see `help(samples)`.
    """
    extent = Extent(-180, -90, 180, 90) if tile is None else from_tile_code(tile)
    if extent is None:
        raise FengYunError(f"{tile} is no code of a 10-degree tile.")
    lon, lat = np.arange(extent.west + res / 2, extent.east, res), np.arange(extent.north - res / 2, extent.south, -res)
    layers = np.empty((len(_BANDS), len(lat), len(lon)), np.uint16)
    for part in split(len(lat), 32):
        earth = truth.Earth(lon, lat[part, None])
        for layer, wavelength in zip(layers, _BANDS.values(), strict=True):
            percent = np.where(earth.land > 0.5, earth.surface_reflectance(wavelength), np.nan)
            layer[part] = quantise(percent * 100, np.uint16, 0, 15000, 65535)
    sea = layers[0] == 65535
    size = f"{round(res * 100_000):04d}M"
    path = Path(folder) / f"FY3D_MERSI_{tile or 'GBAL'}_L2_LSR_MLT_GLL_{date:%Y%m%d}_POAD_{size}_MS.HDF"
    with writing.create(path, "FY-3D", _days(date, date), compress) as file:
        file.set({"Sensor Name": "MERSI II", "Data Level": "L2"})
        file.set({"Projection Type": "GLL", "Unit Of Resolution": "Degree"})
        file.set({"Data Lines": np.uint32(len(lat)), "Data Pixels": np.uint32(len(lon))})
        file.set({"Resolution X": np.float32(res), "Resolution Y": np.float32(res)})
        inset = res / 2 * corners_are_centres
        for side, x in (("Left", extent.west + inset), ("Right", extent.east - inset)):
            for end, y in (("Top", extent.north - inset), ("Bottom", extent.south + inset)):
                file.set({f"{side}-{end} X": np.float32(x), f"{side}-{end} Y": np.float32(y)})
        file.add("MERSI Land Surface", layers, 65535, 0.0001, "0, 15000", band_name=",".join(_BANDS))
        file.add("QA_Flags", np.where(sea, 255, layers[0] % 4).astype(np.uint8), 255, valid="0, 254")
        for number, body in enumerate(("Solar", "Sensor")):
            zenith = np.where(sea, -32767, np.abs(lat[:, None]) * 50 + 1000 * number)
            azimuth = np.where(sea, 65535, (lon + 90 * number) % 360 * 100)
            file.add(f"{body}Zenith", zenith.astype(np.int16), -32767, 0.01, [0, 18000], units="degree")
            overflowed = np.array([0, 36000]).astype(np.int16)  # as the product card has it
            file.add(f"{body}Azimuth", azimuth.astype(np.uint16), -1, 0.01, overflowed, units="degree")
    return [path]


def write_hammer_tile(
    folder: str | os.PathLike[str],
    tile: str = "30A0",
    *,
    cells: int = 100,
    date: dt.date = dt.date(2023, 6, 20),
    compress: bool = False,
) -> list[Path]:
    """Write a synthetic FY-3D tile of ten-day NDVI in the Hammer projection.

    Cells that lie off the Earth hold numbers that look like values.

    Args:
        tile: The code of the tile.
        cells: The number of cells on a side. NSMC's files have 1000 or 4000.
        date: The last of the ten days.

    The other arguments are the [sample arguments][fy_satpy.samples--sample-arguments]; see `help(samples)`.
    """
    if len(tile) != 4 or tile[0] not in _TOPS or tile[2] not in _LEFTS or tile[1::2] != "00":
        raise FengYunError(f"{tile} is no code of a Hammer tile.")
    if cells < 1 or 1_000_000 % cells:
        raise FengYunError(f"{cells} cells do not divide a tile of 1000 km into whole metres.")
    top, left, metres = _TOPS[tile[0]], _LEFTS[tile[2]], 1_000_000 // cells
    offsets = (np.arange(cells) + 0.5) * metres
    x, y = np.meshgrid(left * 1000 + offsets, top * 1000 - offsets)
    earth = truth.Earth(*np.nan_to_num(Proj("+proj=hammer +R=6363961.03")(x, y, inverse=True), posinf=0))
    red, infrared = earth.surface_reflectance(0.65), earth.surface_reflectance(0.865)
    ndvi = np.where(earth.land > 0.5, np.rint(10_000 * (infrared - red) / (infrared + red)), -32750).astype(np.int16)
    size = f"{metres // 1000:03d}KM" if metres >= 10_000 and not metres % 1000 else f"{metres:04d}M"
    path = Path(folder) / f"FY3D_MERSI_{tile}_L3_NVI_MLT_HAM_{date:%Y%m%d}_AOTD_{size}_MS.HDF"
    with writing.create(path, "FY-3D", _days(date - dt.timedelta(days=9), date), compress) as file:
        file.set({"Sensor Name": "MERSI II", "Data Level": "L3", "Projection Type": "Hammer"})
        file.set({"Data Lines": np.uint32(cells), "Data Pixels": np.uint32(cells)})
        file.set({"Left-Top X": np.float32(left), "Left-Top Y": np.float32(top)})
        file.add("1000M_10day_NDVI", ndvi, -32768, 0.0001, [-10_000, 10_000])
    return [path]


def write_cloud_mask(
    folder: str | os.PathLike[str], *, scans: int = 2, first_scan: int = 0, bytes_last: bool = False
) -> list[Path]:
    """Write a synthetic FY-3D cloud mask, and the GEO file with its positions. The first column is undetermined.

    Args:
        scans: The number of scans, of 10 lines each.
        first_scan: Begin this many scans later on the same orbit.
        bytes_last: Store the six bytes of each pixel along the last axis, instead of the first.

    The other arguments are the [sample arguments][fy_satpy.samples--sample-arguments]; see `help(samples)`.
    """
    (geo,) = write_mersi(folder, platform="FY-3D", scans=scans, kinds=["GEO1K"], first_scan=first_scan)
    with h5py.File(geo) as level1:
        earth = truth.Earth(level1["Geolocation/Longitude"][()], level1["Geolocation/Latitude"][()])
        start, end = (
            dt.datetime.fromisoformat(b" ".join(level1.attrs[f"Observing {e} {p}"] for p in ("Date", "Time")).decode())
            for e in ("Beginning", "Ending")
        )
    clearness = np.digitize(1 - earth.cloud, [0.25, 0.5, 0.75])
    determined, by_day, no_glint, no_snow, land = 1, 8, 16, 32, 192 * (earth.land > 0.5)
    mask = np.full((6, *clearness.shape), 0b10101010, np.uint8)
    mask[0] = determined + 2 * clearness + by_day + no_glint + no_snow + land
    mask[:, :, 0] = 0
    path = Path(folder) / f"FY3D_MERSI_ORBT_L2_CLM_MLT_NUL_{start:%Y%m%d_%H%M}_1000M_MS.HDF"
    with writing.create(path, "FY-3D", (start, end), compress=False) as file:
        file.set({"Sensor Name": "MERSI II", "Data Level": "L2", "Projection Type": "ORBIT"})
        file.add("Cloud_Mask", np.moveaxis(mask, 0, -1) if bytes_last else mask, 0, valid=[1, 255])
    return [path, geo]


def write_fire_list(
    folder: str | os.PathLike[str],
    places: Sequence[tuple[float, float]] = ((116.4, 39.9), (101.25, 24.5), (-55.5, -10.125), (131.0, -14.75)),
    *,
    date: dt.date = dt.date(2023, 6, 21),
) -> list[Path]:
    """Write a synthetic FY-3D list of one day's fires. They are seen one hour apart, from 00:05.

    Args:
        places: The fires, as `(lon, lat)` pairs in degrees.
        date: The day of the list.

    The other arguments are the [sample arguments][fy_satpy.samples--sample-arguments]; see `help(samples)`.
    """
    rows = [
        (date.year, date.month * 100 + date.day, n % 24 * 100 + 5, lat, lon, 0.25 * (n + 1), 750, n % 5 + 1, 100)
        for n, (lon, lat) in enumerate(places)
    ]
    path = Path(folder) / f"FY3D_MERSI_GBAL_L2_GFR_MLT_GLL_{date:%Y%m%d}_POAD_1000M_MS.HDF"
    with writing.create(path, "FY-3D", _days(date, date), compress=False) as file:
        file.set({"Sensor Name": "MERSI II", "Data Level": "L2", "Projection Type": "GLL"})
        file.add("FIRES", np.array(rows, np.float32).reshape(-1, 9), -999)
    return [path]
