"""A gridded dataset as NetCDF that follows the CF conventions."""

import datetime as dt
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from pyresample.geometry import AreaDefinition

from fy_satpy.core.arrays import Array
from fy_satpy.writers.formats import BLOCK, Format, Tile, description

_EPOCH = dt.datetime(1970, 1, 1)
# Those of ours that are in CF's table, with the table's meaning.
_CF_NAMES = {
    "toa_bidirectional_reflectance",
    "surface_bidirectional_reflectance",
    "toa_brightness_temperature",
    "toa_outgoing_radiance_per_unit_wavelength",
    "toa_outgoing_radiance_per_unit_wavenumber",
    "solar_zenith_angle",
    "solar_azimuth_angle",
    "sensor_zenith_angle",
    "sensor_azimuth_angle",
    "normalized_difference_vegetation_index",
}
_OF_THE_VARIABLE = ("long_name", "standard_name", "units")
_FLAGS = ("flag_masks", "flag_values", "flag_meanings")
_GEOGRAPHIC = {
    "lon": {"standard_name": "longitude", "units": "degrees_east", "axis": "X"},
    "lat": {"standard_name": "latitude", "units": "degrees_north", "axis": "Y"},
}


def variable_name(name: str) -> str:
    """CF's names begin with a letter."""
    return name if name[0].isalpha() else f"CHANNEL_{name}"


def axes_of(area: AreaDefinition) -> dict[str, tuple[Array, dict[str, str]]]:
    """Return the values and attributes of a grid's two coordinates by name, that of the rows first."""
    crs, axes = area.crs, _GEOGRAPHIC
    if not crs.is_geographic:
        units = {"metre": "m"}.get(crs.axis_info[0].unit_name, f"{crs.axis_info[0].unit_conversion_factor} m")
        axes = {a: {"standard_name": f"projection_{a}_coordinate", "units": units, "axis": a.upper()} for a in "xy"}
    pairs = zip(axes.items(), area.get_proj_vectors(), strict=True)
    return {name: (values, attrs) for (name, attrs), values in reversed(list(pairs))}


def add_coordinates(file: netCDF4.Dataset, area: AreaDefinition, time_dims: tuple[str, ...] = ()) -> tuple[str, ...]:
    """Add the grid and an empty `time`, and return the dimensions of an image."""
    axes = axes_of(area)
    for name, (values, attrs) in reversed(axes.items()):
        file.createDimension(name, len(values))
        variable = file.createVariable(name, "f8", (name,))
        variable[:] = values
        variable.setncatts(attrs)
    time = file.createVariable("time", "f8", time_dims)
    time.setncatts({"standard_name": "time", "units": f"seconds since {_EPOCH}", "calendar": "standard"})
    file.createVariable("crs", "i4").setncatts(area.crs.to_cf())
    return tuple(axes)


def seconds(time: dt.datetime) -> float:
    return (time - _EPOCH).total_seconds()


def file_attributes(tags: dict[str, str]) -> dict[str, str]:
    """Return the part of a `description` that belongs to the file."""
    title = f"{tags.get('platform_name')} {tags.get('sensor')} {tags['name']}"
    rest = {key: text for key, text in tags.items() if key not in ("name", "software", *_OF_THE_VARIABLE)}
    return {"Conventions": "CF-1.9", "title": title, "history": f"Gridded by {tags['software']}", **rest}


def add_variable(file: netCDF4.Dataset, name: str, image: Format, dims: tuple[str, ...]) -> "netCDF4.Variable[Any]":
    """Add an empty variable for an image. The last two of `dims` are the grid's."""
    tags = description(image.data)
    attrs: dict[str, object] = {key: tags[key] for key in _OF_THE_VARIABLE if key in tags}
    attrs.update({key: image.data.attrs[key] for key in _FLAGS if key in image.data.attrs})
    if image.is_picture or attrs.get("standard_name") not in _CF_NAMES:
        attrs.pop("standard_name", None)
    chunks = (*[1] * (len(dims) - 2), *(min(BLOCK, length) for length in image.area.shape))
    if image.is_picture:
        if "rgba" not in file.dimensions:
            file.createDimension("rgba", 4)
        dims, chunks = ("rgba", *dims), (4, *chunks)
        attrs["valid_range"] = np.array([0, 255], np.uint8)  # or 255 would be read as NetCDF's default fill
    storage: dict[str, Any] = {"chunksizes": chunks, "fill_value": False if image.is_picture else image.fill}
    variable = file.createVariable(name, image.array.dtype, dims, zlib=True, complevel=1, **storage)
    variable.setncatts({"long_name": tags["name"], **attrs, "grid_mapping": "crs", "coordinates": "time"})
    return variable


class NetCdf(Format):
    def open(self, path: Path) -> None:
        self._file = netCDF4.Dataset(path, "w")
        tags = description(self.data)
        self._file.setncatts(file_attributes(tags))
        dims = add_coordinates(self._file, self.area)
        self._file["time"][...] = seconds(self.data.attrs["start_time"])
        name = f"CHANNEL_{tags['name']}" if tags["name"] in self._file.variables else variable_name(tags["name"])
        self._variable = add_variable(self._file, name, self, dims)

    def write(self, tile: Tile, values: Array) -> None:
        self._variable[tile if self.is_picture else tile[1:]] = values if self.is_picture else values[0]

    def close(self) -> None:
        if self._file.isopen():
            self._file.close()
