"""The datasets of one pass and resolution as a lazy xarray Dataset that needs no dask."""

import datetime as dt
import os
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr
from pyresample.geometry import AreaDefinition, BaseDefinition
from satpy import Scene
from satpy.dataset import DataID
from xarray.backends import BackendArray

from fy_satpy.catalog.discovery import Catalog
from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array
from fy_satpy.core.library_internals import lazily_indexed, read_by_outer_index
from fy_satpy.errors import FengYunError
from fy_satpy.pipeline import report
from fy_satpy.pipeline.parsing import Files
from fy_satpy.readers.handler import FengYunFile
from fy_satpy.tasks import opening
from fy_satpy.writers import netcdf

_CALIBRATIONS = ("reflectance", "brightness_temperature", "radiance", "counts")
_OF_THE_DATASET = ("platform_name", "sensor", "reader")
_INTERNAL = ("name", "coordinates", "modifiers", "ancillary_variables", "prevailing_value")


class _Lazy(BackendArray):
    """Reads just the rows and columns that are asked for. Small tables come through dask."""

    def __init__(self, array: lazy.DaskArray) -> None:
        self.shape, self.dtype = array.shape, array.dtype
        self._source = lazy.source_of(array) if array.ndim == 2 else None
        self._array: Any = None if self._source else array

    def __getitem__(self, key: object) -> Any:
        return read_by_outer_index(key, self.shape, self._read)

    def _read(self, key: tuple[Any, ...]) -> Array:
        picked = [np.arange(length)[part] for length, part in zip(self.shape, key, strict=True)]
        shape = [index.size for index in picked if index.ndim]
        if 0 in shape:
            return np.empty(shape, self.dtype)
        indices = [np.atleast_1d(index) for index in picked]  # xarray hands them over in rising order
        if self._source:
            return self._source.read(*indices).reshape(shape)
        part = self._array
        for axis, index in enumerate(indices):
            part = part[(*[slice(None)] * axis, index)]
        return np.asarray(part.compute(scheduler="synchronous")).reshape(shape)


def _storable(value: object) -> object:
    """Return an attribute as NetCDF can hold it, or None."""
    if isinstance(value, dt.datetime):
        return value.isoformat()
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, str | int | float | np.number):
        return getattr(value, "name", value)  # a calibration is an IntEnum
    if isinstance(value, list | tuple | np.ndarray) and np.ndim(value) == 1 and np.asarray(value).dtype.kind in "iuf":
        return np.asarray(value)
    return None


def _attributes(data: xr.DataArray) -> dict[str, object]:
    attrs = {**data.attrs, **data.attrs.get("orbital_parameters", {})}
    if wavelength := attrs.get("wavelength"):
        attrs["wavelength"] = wavelength[:3]
    kept = ((key, _storable(value)) for key, value in attrs.items() if key not in _INTERNAL)
    return {key: value for key, value in kept if value is not None}


def _variable(data: xr.DataArray, dims: Mapping[Any, str], attrs: Mapping[str, object]) -> xr.Variable:
    array, names = lazy.as_dask(data), [dims.get(dim, dim) for dim in data.dims]
    encoding = {"preferred_chunks": dict(zip(names, array.chunks, strict=True))}
    return xr.Variable(names, lazily_indexed(_Lazy(array)), dict(attrs), encoding)


@dataclass
class _Place:
    """Datasets that share their positions and their lines' times. A file of winds has several such groups."""

    suffix: str
    first: xr.DataArray
    names: list[str] = field(default_factory=list)

    @property
    def area(self) -> BaseDefinition | None:
        return self.first.attrs.get("area")

    def takes(self, data: xr.DataArray) -> bool:
        area = data.attrs.get("area")
        times = [each.coords["acq_time"].values for each in (self.first, data) if "acq_time" in each.coords]
        return (
            all(self.first.sizes.get(dim) == data.sizes[dim] for dim in "yx" if dim in data.dims)
            and (hash(area) == hash(self.area) or "x" not in data.dims)  # comparing swaths would read them
            and (len(times) < 2 or np.array_equal(times[0], times[1], equal_nan=True))
        )

    def likeness(self, name: str) -> int:
        return max(len(os.path.commonprefix([name, other])) for other in self.names)  # noqa: RUF071, no paths

    @property
    def dims(self) -> dict[str, str]:
        is_lonlat = isinstance(self.area, AreaDefinition) and self.area.crs.is_geographic
        return {dim: name + self.suffix for dim, name in zip("yx", ("lat", "lon") if is_lonlat else "yx", strict=True)}

    def coordinates(self) -> dict[str, xr.Variable]:
        area, found = self.area, {}
        if isinstance(area, AreaDefinition):
            for name, (values, attrs) in netcdf.axes_of(area).items():
                found[name] = xr.Variable(name + self.suffix, values, dict(attrs), {"_FillValue": None})
            found["crs"] = xr.Variable((), np.int32(0), netcdf.grid_mapping(area.crs))
        elif area is not None:
            for name, data, units in (("longitude", area.lons, "east"), ("latitude", area.lats, "north")):
                found[name] = _variable(data, self.dims, {"standard_name": name, "units": f"degrees_{units}"})
        if (times := self.first.coords.get("acq_time")) is not None:
            found["acq_time"] = xr.Variable(self.dims["y"], times.values, times.attrs)
        return {name + self.suffix: variable for name, variable in found.items()}


def _resolution(
    files: Sequence[FengYunFile], catalog: Catalog, ids: Collection[DataID], asked: int | None
) -> int | None:
    """By default, that of the file given; of several, the coarsest band file's, which has the most bands."""
    offered = sorted({data_id["resolution"] for data_id in ids if data_id.get("resolution")})
    if asked is not None:
        if asked not in offered:
            raise FengYunError(f"These files have no resolution {asked!r}. They offer, in metres: {offered}.")
        return asked
    given = [file for file in files if file.filename not in catalog.companions]
    given = [file for file in given if file.has_bands] or given
    given = [file for file in given if not file.is_product] or given
    own = {getattr(file, "resolution", None) or file.type_spec.resolution for file in given}
    size: int | None = max(own.intersection(offered) or offered, default=None)
    return size


def _chosen(ids: Collection[DataID], resolution: int | None, calibration: str | None) -> dict[str, DataID]:
    """Return one ID for each name. A band that lacks the calibration is left out."""
    ids = [data_id for data_id in ids if data_id.get("resolution") in (None, resolution)]
    offered = {data_id["calibration"].name for data_id in ids if "calibration" in data_id}
    if calibration is not None and calibration not in offered:
        raise FengYunError(f"These files have no calibration {calibration!r}. They offer: {sorted(offered)}.")
    chosen: dict[str, DataID] = {}
    for wanted in (*([calibration] if calibration else _CALIBRATIONS), None):
        for data_id in ids:
            if data_id.to_dict().get("calibration") == wanted:
                chosen.setdefault(data_id["name"], data_id)
    return {name: chosen[name] for name in report.in_order(chosen)}


def _name(name: str) -> str:
    return netcdf.variable_name(re.sub(r"[/\x00-\x1f]", "_", name).strip())


def _assemble(scene: Scene, ids: Mapping[str, DataID]) -> xr.Dataset:
    places: list[_Place] = []
    variables, coords = {}, {}
    for name in sorted(ids, key=lambda name: ("area" not in scene[ids[name]].attrs, "x" not in scene[ids[name]].dims)):
        data = scene[ids[name]]
        attrs, dims = _attributes(data), {}
        if "y" in data.dims:
            place = max((p for p in places if p.takes(data)), key=lambda p: p.likeness(name), default=None)
            if place is None:
                places.append(place := _Place(f"_{len(places) + 1}" * bool(places), data))
                coords.update(place.coordinates())
            place.names.append(name)
            dims = place.dims
            if isinstance(data.attrs.get("area"), AreaDefinition):
                attrs["grid_mapping"] = f"crs{place.suffix}"
        if name not in ("longitude", "latitude") or name not in coords:
            variables[_name(name)] = _variable(data, dims, attrs)
    loaded = [scene[data_id].attrs for data_id in ids.values()]
    shared = {key: ", ".join(sorted({str(each[key]) for each in loaded if key in each})) for key in _OF_THE_DATASET}
    coords["time"] = xr.Variable((), np.datetime64(scene.start_time, "ns"), {"standard_name": "time"})
    times = {"start_time": scene.start_time.isoformat(), "end_time": scene.end_time.isoformat()}
    variables = {f"CHANNEL_{name}" if name in coords else name: variable for name, variable in variables.items()}
    return xr.Dataset(variables, coords, {**shared, **times})


def _masked(dataset: xr.Dataset) -> xr.Dataset:
    """Turn fill values into NaN, as xarray does for any file. Bit fields stay whole numbers."""
    names = [name for name, data in dataset.items() if "_FillValue" in data.attrs and "flag_masks" not in data.attrs]
    plain = xr.Dataset({name: dataset.variables[name] for name in names})
    decoded = xr.decode_cf(plain, decode_times=False, decode_timedelta=False, decode_coords=False)
    return dataset.assign(decoded.variables)


def open_dataset(
    files: Files,
    dropped: Collection[str],
    mask: bool,
    resolution: int | None,
    calibration: str | None,
    reader_options: Mapping[str, object],
) -> xr.Dataset:
    observation, catalog = opening.find_observation(files, bool(reader_options.get("skip_damaged")))
    # The lines' times tell sets of positions apart, so they are dropped only at the end.
    scene = Scene(observation.by_reader(), reader_kwargs={**reader_options, "line_times": True})
    offered = scene.available_dataset_ids()
    chosen = _chosen(offered, _resolution(observation.files, catalog, offered, resolution), calibration)
    ids = {name: data_id for name, data_id in chosen.items() if name not in dropped and _name(name) not in dropped}
    scene.load(list(ids.values()))
    dataset = _assemble(scene, ids).drop_vars(dropped, errors="ignore")
    if not reader_options.get("line_times", True):
        dataset = dataset.drop_vars([name for name in dataset.coords if str(name).startswith("acq_time")])
    return _masked(dataset) if mask else dataset
