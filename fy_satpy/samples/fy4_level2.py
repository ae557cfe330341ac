"""Synthetic AGRI Level 2 products, as NetCDF-4 with the special codes and the slips of NSMC's files."""

import datetime as dt
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import Proj

from fy_satpy.core.arrays import Array
from fy_satpy.errors import FengYunError
from fy_satpy.samples import truth
from fy_satpy.system import path_aliases

_A, _B, _DISTANCE = 6378137.0, 6356752.3, 42164000.0
_STEP_PER_METRE = np.radians(65536 / 10233137) / 4000
_DISK_METRES = 10_992_000
_FIRE_SPACING = 11  # pixels
_FIRE_TITLES = (
    "Pixel_No.    Pixel_Hot_Spot_NO.    Reliability    Lat.    Long.    Pixel_Size(km)    Burned_Size(hm)    "
    "FRP(mw)    Intensity    Land_Type    Administrstive_area"
)


@dataclass
class _Image:
    values: Array
    fill: float
    valid: tuple[float, float]
    description: str
    units: str = "NULL"
    scale: float = 1.0


def _cloud_mask(earth: truth.Earth, space: Array) -> dict[str, _Image]:
    classes = np.where(space, 126, 3 - np.digitize(earth.cloud, [0.25, 0.5, 0.75])).astype("i1")
    text = "0:cloud,1:probably cloud,2:probably clear,3:clear,126:space,127:fillvalue"
    return {"CLM": _Image(classes, 127, (0, 3), text)}


def _cloud_top(earth: truth.Earth, space: Array) -> dict[str, _Image]:
    kelvin = np.select([space, earth.cloud < 0.5], [65535, -999], earth.temperature(10.8))
    return {"CTT": _Image(kelvin.astype("f4"), -999, (160, 320), "65535.0:space, -999.0 : clear", "K")}


def _land_skin(earth: truth.Earth, space: Array) -> dict[str, _Image]:
    """Temperature, as scaled integers. The code for cloud is not described."""
    reasons = [space, earth.cloud > 0.5, earth.land < 0.5]
    stored = np.select(reasons, [65535, 65533, 65531], np.rint(100 * earth.temperature(10.8)))
    return {"LST": _Image(stored.astype("u2"), 65534, (20000, 35000), "65531:sea,65535:space", "K", 0.01)}


def _rain(earth: truth.Earth, space: Array) -> dict[str, _Image]:
    rate = np.where(space, 65535, 40 * np.maximum(earth.cloud - 0.5, 0))
    return {"Precipitation": _Image(rate.astype("f4"), 65534, (0, 20), "65535:space", "mm/h")}


def _irradiance(earth: truth.Earth, space: Array) -> dict[str, _Image]:
    direct, diffuse = 900 * (1 - earth.cloud), 100 + 150 * earth.cloud
    text = "-999.0:fillvalue, 65532.0:solar zenith>70, 65535.0:space"
    return {
        name: _Image(np.where(space, 65535, values).astype("f4"), -999, (0, 1500), text, "W/m2")
        for name, values in (("SSI", direct + diffuse), ("DirSSI", direct), ("DifSSI", diffuse))
    }


def _fires(earth: truth.Earth, space: Array) -> dict[str, _Image]:
    """Single fire pixels at even steps on clear land. Space is 255, and described as 65535."""
    rows, cols = np.arange(space.shape[0])[:, None], np.arange(space.shape[1])
    burns = (rows % _FIRE_SPACING == 5) & (cols % _FIRE_SPACING == 5)
    classes = np.select([space, earth.cloud > 0.5, earth.land < 0.5, burns], [255, 220, 153, 10], 100)
    text = "153:water,220:cloud05,65535:space,40:fillvalue,100:land,10:fire point"
    return {"FHS": _Image(classes.astype("i2"), 0, (0, 250), text, "none")}


_PRODUCTS = {"CLM": _cloud_mask, "CTT": _cloud_top, "LST": _land_skin, "QPE": _rain, "SSI": _irradiance, "FHS": _fires}


def _places(window: list[int], resolution: int, longitude: float) -> list[Array]:
    top, left, height, width = window
    middle, step = (_DISK_METRES / resolution - 1) / 2, _STEP_PER_METRE * resolution * (_DISTANCE - _A)
    x, y = np.meshgrid((left + np.arange(width) - middle) * step, (middle - top - np.arange(height)) * step)
    projection = Proj(proj="geos", sweep="y", lon_0=longitude, h=_DISTANCE - _A, a=_A, b=_B)
    return [np.where(np.isfinite(angle), angle, np.nan) for angle in projection(x, y, inverse=True)]


def _add_image(file: Any, name: str, image: _Image, resolution: int) -> Any:
    dtype = image.values.dtype
    chunks = [min(side, 687) for side in image.values.shape]
    variable = file.createVariable(name, dtype, ("x", "y"), zlib=True, complevel=1, chunksizes=chunks, fill_value=False)
    variable[:] = image.values
    variable.setncatts({"long_name": name, "_Unsigned": "FALSE" if dtype.kind == "f" else "TRUE"})
    variable.setncatts({"FillValue": dtype.type(image.fill), "valid_range": np.array(image.valid, dtype)})
    variable.setncatts({"scale_factor": np.float32(image.scale), "add_offset": np.float32(0), "units": image.units})
    variable.setncatts({"resolution": f"{resolution}M", "Description": image.description})
    return variable


def _add_placement(file: Any, window: list[int], longitude: float) -> None:
    file.createDimension("o", 1)
    scalars = {"nominal_satellite_subpoint_lon": longitude, "nominal_satellite_height": 35786000}
    for name, value in {**scalars, "geospatial_lat_lon_extent": 0}.items():
        file.createVariable(name, "f4", ("o",))[:] = value
    top, left, height, width = window
    for word, first, count in (("line", top, height), ("pixel", left, width)):
        numbers = {f"begin_{word}_number": np.uint16(first), f"end_{word}_number": np.uint16(first + count - 1)}
        file["geospatial_lat_lon_extent"].setncatts(numbers)


def _add_fire_list(file: Any, lon: Array, lat: Array, window: list[int], start: dt.datetime) -> None:
    top, left, height, width = window
    lines = [
        "Synthetic Hot Spot Pixel Information List",
        f"Observation Time (UTC):{start:%Y-%m-%d %H:%M}",
        f"BeginLine {top}  EndLine {top + height - 1}",
        f"BeginPixel {left}  EndPixel {left + width - 1}",
        _FIRE_TITLES,
    ]
    for number, (east, north) in enumerate(zip(lon, lat, strict=True), 1):
        district = 110101 if number % 2 else -9999
        lines.append(f"{number}  {number}  2  {north:.2f}  {east:.2f}  5.00  0.10  {10 + number:.2f}  1  4  {district}")
    dimension = file.createDimension(f"{len(lines)}_dims", len(lines))
    file.createVariable("FPT", str, (dimension.name,))[:] = np.array([f"{line}\r\n" for line in lines], object)


def write_agri_product(
    folder: str | os.PathLike[str],
    product: str = "LST",
    platform: str = "FY-4B",
    *,
    region: tuple[int, int, int, int] | None = (580, 1560, 40, 48),
    resolution: int | None = None,
    longitude: float = 105.0,
    start: dt.datetime = dt.datetime(2023, 6, 21, 4, 0),
) -> list[Path]:
    """Write one synthetic AGRI Level 2 product.

    Args:
        product: `"CLM"`, `"CTT"`, `"LST"`, `"QPE"`, `"SSI"` or `"FHS"`.
        platform: `"FY-4A"` or `"FY-4B"`.
        region: The part of the disk, as `(top, left, height, width)` in cells of 4 km, counted from 0.
            `None` gives the full disk.
        resolution: In metres. The default is 2000 for FHS, and 4000 for the other products.

    The other arguments are the [sample arguments][fy_satpy.samples--sample-arguments]; see `help(samples)`.
    """
    import netCDF4

    if product not in _PRODUCTS:
        raise FengYunError(f"A sample of an AGRI product is one of {', '.join(_PRODUCTS)}.")
    resolution = resolution or (2000 if product == "FHS" else 4000)
    window = [cells * 4000 // resolution for cells in region or (0, 0, _DISK_METRES // 4000, _DISK_METRES // 4000)]
    lon, lat = _places(window, resolution, longitude)
    images = _PRODUCTS[product](truth.Earth(lon, lat), np.isnan(lon))
    end, satellite = start + dt.timedelta(seconds=899), platform.replace("-", "")
    size = f"{resolution:04d}M" if resolution < 10_000 else f"{resolution // 1000:03d}KM"
    path = Path(folder) / (
        f"{satellite}-_AGRI--_N_{'REGC' if region else 'DISK'}_{round(longitude * 10):04d}E_L2-_{product}-_MULT_NOM_"
        f"{start:%Y%m%d%H%M%S}_{end:%Y%m%d%H%M%S}_{size}_V0001.NC"
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    with path_aliases.for_writing(path, path.suffix) as place, netCDF4.Dataset(place, "w") as file:
        file.setncatts({"dataset_name": product, "platform_ID": satellite, "instrument_ID": "AGRI"})
        file.setncattr("processing_level", "L2")
        file.setncattr("Summary", "Synthetic sample written by fy-satpy; not an observation")
        for key, time in (("time_coverage_start", start), ("time_coverage_end", end), ("date_created", end)):
            file.setncattr(key, f"{time.isoformat(timespec='milliseconds')}Z")
        for name, length in zip("xy", lon.shape, strict=True):  # as in real files, `x` counts the lines
            file.createDimension(name, length)
            file.createVariable(name, "f4", (name,))[:] = np.arange(length)
        for name, image in images.items():
            _add_image(file, name, image, resolution)
        first = next(iter(images.values()))
        has_value = (first.values >= first.valid[0]) & (first.values <= first.valid[1])
        quality = _add_image(file, "DQF", _Image(np.where(has_value, 0, 3).astype("i1"), 127, (0, 3), ""), resolution)
        quality.flag_values = np.arange(2, dtype="i1")
        quality.flag_meanings = "good_pixel conditionally_usable_pixel out_of_range_pixel no_value_pixel"
        _add_placement(file, window, longitude)
        if product == "FHS":
            _add_fire_list(file, lon[first.values == 10], lat[first.values == 10], window, start)
    return [path]
