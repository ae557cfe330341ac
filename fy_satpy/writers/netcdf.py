"""A gridded dataset as NetCDF that follows the CF conventions."""

import datetime as dt
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr
from pyproj import CRS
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
_OF_THE_VARIABLE = ("long_name", "standard_name", "units", "cell_methods", "expression", "mask")
_FLAGS = ("flag_masks", "flag_values", "flag_meanings")
_GEOGRAPHIC = {
    "lon": {"standard_name": "longitude", "units": "degrees_east", "axis": "X"},
    "lat": {"standard_name": "latitude", "units": "degrees_north", "axis": "Y"},
}
_ROTATED = {
    "lon": {"standard_name": "grid_longitude", "units": "degrees", "axis": "X"},
    "lat": {"standard_name": "grid_latitude", "units": "degrees", "axis": "Y"},
}
_LENGTHS = {"metre": "m", "kilometre": "km", "foot": "ft", "US survey foot": "US_survey_foot"}
LABELS = {
    "satellite": ("platform_name", "Satellite"),
    "fallbacks": ("fallbacks", "What stood in for values that the files lack"),
    "balance_gains": ("balance_gains", "Gains of the colour balance"),
}
"""What is kept for each step: the tag of a `description`, and a long name."""


def variable_name(name: str) -> str:
    """CF's names begin with a letter."""
    return name if name[0].isalpha() else f"CHANNEL_{name}"


def axes_of(area: AreaDefinition) -> dict[str, tuple[Array, dict[str, str]]]:
    """Return the values and attributes of a grid's two coordinates by name, that of the rows first."""
    crs = area.crs
    if crs.is_geographic:
        axes = _ROTATED if (crs.source_crs if crs.is_bound else crs).is_derived else _GEOGRAPHIC
    else:
        units = _LENGTHS.get(crs.axis_info[0].unit_name, f"{crs.axis_info[0].unit_conversion_factor} m")
        axes = {a: {"standard_name": f"projection_{a}_coordinate", "units": units, "axis": a.upper()} for a in "xy"}
        if units != "m" and area.get_proj_vectors()[0].min() > 180:
            del axes["x"]["axis"]  # or GDAL takes x for a longitude, and subtracts 360
    pairs = zip(axes.items(), area.get_proj_vectors(), strict=True)
    return {name: (values, attrs) for (name, attrs), values in reversed(list(pairs))}


def grid_mapping(crs: CRS) -> dict[str, Any]:
    """Return the attributes of the variable `crs`: the WKT, and CF's parameters where they describe the projection."""
    try:
        attrs = crs.to_cf()
    except KeyError:  # pyproj looks for a false easting, which a perspective projection need not have
        return {"crs_wkt": crs.to_wkt()}
    projection = (crs.source_crs if crs.is_bound and crs.source_crs else crs).coordinate_operation
    if projection and attrs.get("grid_mapping_name") == "lambert_conformal_conic":
        scales = (float(one.value) for one in projection.params if one.name.startswith("Scale factor"))
        if any(scale != 1 for scale in scales):  # which CF's cone does not have
            return {"crs_wkt": attrs["crs_wkt"]}
    if projection and crs.is_projected and (unit := crs.axis_info[0].unit_conversion_factor) != 1:
        for one in projection.params:  # CF wants a false easting and northing in the axes' unit
            for key in attrs.keys() & {f"false_{word}" for word in one.name.lower().split()}:
                attrs[key] = float(one.value) * one.unit_conversion_factor / unit
        # CDO takes those for metres, but prefers this. It turns kilometres into metres itself.
        with warnings.catch_warnings(action="ignore"):  # that a PROJ string holds less than WKT
            attrs["proj_params"] = crs.to_proj4().replace(" +units=km", "").removesuffix(" +type=crs")
    return attrs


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
    file.createVariable("crs", "i4").setncatts(grid_mapping(area.crs))
    return tuple(axes)


def seconds(time: dt.datetime) -> float:
    return (time - _EPOCH).total_seconds()


def time_of(count: float) -> dt.datetime:
    return _EPOCH + dt.timedelta(seconds=float(count))


def put_period(file: netCDF4.Dataset, step: int, attrs: Mapping[Any, Any]) -> None:
    """Note the edges of a step's period, and the most observations that any of its products has."""
    if "statistic" not in attrs:
        return
    if "time_bounds" not in file.variables:
        file.createVariable("time_bounds", "f8", ("time", file.createDimension("bounds", 2).name))
        file["time"].bounds = "time_bounds"
        file.createVariable("observations", "i4", ("time",)).setncatts(
            {"long_name": "Number of observations", "units": "1"}
        )
    file["time_bounds"][step] = [seconds(attrs[key]) for key in ("start_time", "end_time")]
    file["observations"][step] = max(int(np.ma.filled(file["observations"][step], 0)), attrs["observations"])


def add_coverage(file: netCDF4.Dataset, name: str, total: "netCDF4.Variable[Any]") -> "netCDF4.Variable[Any]":
    storage: dict[str, Any] = {"chunksizes": total.chunking(), "fill_value": total.getncattr("_FillValue")}
    variable = file.createVariable(name, "f4", total.dimensions, zlib=True, complevel=1, **storage)
    variable.setncatts({key: total.getncattr(key) for key in ("grid_mapping", "coordinates") if key in total.ncattrs()})
    variable.setncatts({"long_name": "Share of the period that was observed", "units": "1"})
    total.ancillary_variables = name
    return variable


def file_attributes(tags: dict[str, str]) -> dict[str, str]:
    """Return the part of a `description` that belongs to the file."""
    title = f"{tags.get('platform_name')} {tags.get('sensor')} {tags['name']}"
    rest = {key: text for key, text in tags.items() if key not in ("name", "software", *_OF_THE_VARIABLE)}
    return {"Conventions": "CF-1.9", "title": title, "history": f"Gridded by {tags['software']}", **rest}


def add_text_labels(file: netCDF4.Dataset, texts: Mapping[str, Sequence[str]]) -> None:
    """Add `LABELS` as strings. NCO needs the same variables in each file, and cuts characters to one length."""
    for name, (_, long_name) in LABELS.items():
        variable = file.createVariable(name, str, ("time",))
        variable[:] = np.array(texts[name], object)
        variable.long_name = long_name


def add_variable(
    file: netCDF4.Dataset, name: str, image: Format, dims: tuple[str, ...], time_first: bool
) -> "netCDF4.Variable[Any]":
    """Add an empty variable for an image. The last two of `dims` are the grid's."""
    tags = description(image.data)
    attrs: dict[str, object] = {key: tags[key] for key in _OF_THE_VARIABLE if key in tags}
    attrs.update({key: image.data.attrs[key] for key in _FLAGS if key in image.data.attrs})
    if image.is_picture or attrs.get("standard_name") not in _CF_NAMES:
        attrs.pop("standard_name", None)
    fill = image.fill
    if image.is_picture:
        if "rgba" not in file.dimensions:
            file.createDimension("rgba", 4)
        dims, fill = (dims[0], "rgba", *dims[1:]) if time_first else ("rgba", *dims), False
        attrs["valid_range"] = np.array([0, 255], np.uint8)  # or 255 would be read as NetCDF's default fill
    elif time_first and image.array.dtype.kind == "f":  # to NCO, a mean over one NaN is NaN
        fill = netCDF4.default_fillvals[image.array.dtype.str[1:]]
    chunks = (*(4 if dim == "rgba" else 1 for dim in dims[:-2]), *(min(BLOCK, length) for length in image.area.shape))
    storage: dict[str, Any] = {"chunksizes": chunks, "fill_value": fill}
    variable = file.createVariable(name, image.array.dtype, dims, zlib=True, complevel=1, **storage)
    variable.setncatts({"long_name": tags["name"], **attrs, "grid_mapping": "crs"})
    if not time_first:
        variable.coordinates = "time"
    return variable


def put(variable: "netCDF4.Variable[Any]", step: int, tile: Tile, values: Array) -> None:
    """Write a tile of (band, row, column), whatever the order of the variable's dimensions."""
    if values.dtype.kind == "f" and not np.isnan(fill := variable.getncattr("_FillValue")):
        values = np.where(np.isnan(values), fill, values)
    leading = (step if dim == "time" else slice(None) for dim in variable.dimensions[:-2])
    variable[(*leading, *tile[1:])] = values if "rgba" in variable.dimensions else values[0]


class NetCdf(Format):
    def __init__(self, data: xr.DataArray, time_first: bool = False) -> None:
        super().__init__(data)
        self._time_first = time_first

    def open(self, path: Path) -> None:
        self._file = netCDF4.Dataset(path, "w")
        tags = description(self.data)
        self._file.setncatts(file_attributes(tags))
        time_dims = (self._file.createDimension("time", None).name,) if self._time_first or "statistic" in tags else ()
        dims = (*time_dims, *add_coordinates(self._file, self.area, time_dims))
        self._file["time"][0 if time_dims else ...] = seconds(self.data.attrs["start_time"])
        if self._time_first:
            add_text_labels(self._file, {name: [tags.get(key, "")] for name, (key, _) in LABELS.items()})
        put_period(self._file, 0, self.data.attrs)
        name = f"CHANNEL_{tags['name']}" if tags["name"] in self._file.variables else variable_name(tags["name"])
        self._variables = [add_variable(self._file, name, self, dims, self._time_first)]
        if self.coverage is not None:
            self._variables.append(
                add_coverage(self._file, "coverage" if name != "coverage" else "observed", self._variables[0])
            )

    def write(self, tile: Tile, values: Array) -> None:
        for band, variable in enumerate(self._variables):
            put(variable, 0, tile, values[band:])

    def close(self) -> None:
        if self._file.isopen():
            self._file.close()
