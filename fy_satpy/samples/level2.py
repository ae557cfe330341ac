"""Synthetic FY-3D daily land surface reflectance."""

import datetime as dt
import os
from pathlib import Path

import numpy as np

from fy_satpy.core.arrays import split
from fy_satpy.errors import FengYunError
from fy_satpy.navigation.latlon import Extent, from_tile_code
from fy_satpy.samples import truth, writing
from fy_satpy.samples.writing import quantise

_BANDS = {"1": 0.47, "2": 0.55, "3": 0.65, "4": 0.865, "19": 1.03, "6": 1.64, "7": 2.13}


def write_surface_reflectance(
    folder: str | os.PathLike[str],
    *,
    res: float = 0.5,
    tile: str | None = None,
    date: dt.date = dt.date(2023, 6, 21),
    corners_are_centres: bool = False,
    compress: bool = False,
) -> list[Path]:
    """Write a synthetic daily product of the globe, or of a `tile` such as "30B0". NSMC's `res` is 0.05 degrees."""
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
    day = (dt.datetime.combine(date, dt.time()), dt.datetime.combine(date, dt.time(23, 59, 59)))
    with writing.create(path, "FY-3D", day, compress) as file:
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
