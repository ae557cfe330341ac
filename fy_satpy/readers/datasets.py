"""From descriptions in YAML to Satpy's datasets, and from fields to DataArrays."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from itertools import product
from typing import Any

import xarray as xr
from msgspec.structs import asdict
from pyresample.geometry import AreaDefinition, BaseDefinition, SwathDefinition

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array
from fy_satpy.core.specs import BandSpec, FamilySpec, FieldSpec, Wavelength
from fy_satpy.navigation.coordinates import with_coordinates
from fy_satpy.readers.fields import Field
from fy_satpy.readers.handler import FengYunFile

_DESCRIPTIVE = ("standard_name", "long_name", "units")


class Dataset(FieldSpec, frozen=True):
    """One dataset that a reader knows, at one resolution and calibration."""

    name: str = ""
    resolution: int = 0  # where it is not known
    calibration: str = ""  # where it is no band
    wavelength: Wavelength | None = None
    band: BandSpec | None = None
    is_default: bool = True
    gain: float = 1.0

    @classmethod
    def named(cls, spec: FieldSpec, name: str, **more: object) -> "Dataset":
        return cls(**{**asdict(spec), "name": name, **more})

    @property
    def kind(self) -> str | None:
        return self.band.kind if self.band else None

    @property
    def identity(self) -> dict[str, object]:
        """The keys of its DataID."""
        keys = ("name", "wavelength", "resolution", "calibration")
        return {key: value for key in keys if (value := getattr(self, key))}


def describe_bands(bands: Mapping[str, BandSpec], family: FamilySpec) -> Iterator[Dataset]:
    """Describe each band at each of its resolutions and calibrations."""
    for name, band in bands.items():
        for resolution, (calibration, spec) in product(band.at, family.kinds[band.kind].items()):
            title = f"Band {name} {calibration.replace('_', ' ')}"
            identity = {"resolution": resolution, "calibration": calibration, "wavelength": band.wavelength}
            yield Dataset.named(spec, name, long_name=title, band=band, **identity)


def describe_fields(
    fields: Mapping[str, FieldSpec], resolutions: Iterable[int], coarse: int | None
) -> Iterator[Dataset]:
    """Describe what is no band. Those marked `coarse_by_default` load at `coarse` unless asked otherwise."""
    for resolution, (name, spec) in product(resolutions, fields.items()):
        is_default = not spec.coarse_by_default or coarse in (None, resolution)
        yield Dataset.named(spec, name, resolution=resolution, is_default=is_default)


class StoredAttributes(dict[str, object]):
    """Attributes under names that NetCDF takes: `/` becomes `_`. The stored name finds each one too."""

    def __init__(self, stored: Any = ()) -> None:
        stored = dict(stored)
        self._renamed: dict[object, str] = {}
        for key, value in stored.items():
            name = key.replace("/", "_")
            if name != key:
                while name in stored or name in self:
                    name += "_"
                self._renamed[key] = name
            self[name] = value

    def __missing__(self, key: str) -> object:
        return self[self._renamed[key]]

    def __contains__(self, key: object) -> bool:
        return super().__contains__(key) or super().__contains__(self._renamed.get(key))

    def get(self, key: str, default: object = None) -> object:
        return super().get(self._renamed.get(key, key), default)


def _merged(mappings: Sequence[Mapping[str, object]]) -> dict[str, object]:
    """Return each value once where all files agree, else as a list with one item per file."""
    merged = {}
    for key in dict.fromkeys(key for mapping in mappings for key in mapping):
        values = [copy(mapping.get(key, "")) for mapping in mappings]
        merged[key] = values[0] if len(set(map(repr, values))) == 1 else values
    return StoredAttributes(merged)


def to_array(
    info: Dataset, field: Field, parts: Iterable[Field | None], heights: Sequence[int], name: str
) -> xr.DataArray:
    """Return `field`, which was joined from `parts`, as a lazy array."""
    data = lazy.from_source(field.source, heights, name)
    dims = ["y", "x"]
    if field.tail is not None:
        axes = info.axes if len(info.axes) == len(field.tail) else [f"axis{n}" for n in range(len(field.tail))]
        dims = ["y", *(f"{info.name}_{axis}" for axis in axes)]
        data = data.reshape(len(data), *field.tail)
        if info.read == "table":
            data, dims = data[0], dims[1:]
    attrs = {**{key: text for key in _DESCRIPTIVE if (text := getattr(info, key)) is not None}, **field.attrs}
    if attrs.keys() & {"flag_values", "flag_masks"}:
        attrs.setdefault("standard_name", "status_flag")  # by which Satpy finds the colours of classes
    if variables := [part.variable for part in parts if part and part.variable]:
        attrs["dataset_attributes"] = _merged([variable.attrs.values for variable in variables])
    array = xr.DataArray(data, dims=dims, attrs=attrs)
    array.name = None  # xarray would take dask's token for a name
    note_fallbacks(array, field.fallbacks)
    return array


def note_fallbacks(array: xr.DataArray, notes: Iterable[str]) -> None:
    if notes := list(filter(None, [array.attrs.get("fallbacks"), *notes])):
        array.attrs["fallbacks"] = "; ".join(dict.fromkeys("; ".join(notes).split("; ")))


def file_attributes(files: Iterable[FengYunFile]) -> dict[str, object]:
    """Return the attributes that a dataset takes from the root of its files."""
    roots = [file.hdf.attrs for file in files]
    attrs: dict[str, object] = {"file_attributes": _merged([root.values for root in roots])}
    if orbits := [int(orbit) for root in roots if (orbit := root.number("Orbit Number"))]:
        attrs.update(start_orbit=min(orbits), end_orbit=max(orbits))
    return attrs


def make_swath(lons: xr.DataArray, lats: xr.DataArray, name: str) -> SwathDefinition:
    for array, angle, units in ((lons, "longitude", "degrees_east"), (lats, "latitude", "degrees_north")):
        array.attrs.update(name=angle, standard_name=angle, units=units)
        array.attrs.setdefault("long_name", angle)
    swath = SwathDefinition(lons, lats)
    swath.name = name
    return swath


def locate(array: xr.DataArray, area: BaseDefinition | None, times: Array | None) -> xr.DataArray:
    """Give an array its lines' times and, if it is an image, its place."""
    coords = {}
    if times is not None and "y" in array.dims:
        coords["acq_time"] = xr.Variable("y", times, {"long_name": "Time at which the line's scan began"})
    if area is not None and array.dims == ("y", "x"):
        array.attrs["area"] = area
        return with_coordinates(array, area, **coords)
    if array.dims == ("y",) and isinstance(area, AreaDefinition):  # or it could not be saved beside images
        coords["y"] = xr.Variable("y", area.projection_y_coords, {"units": "meter"})
    return array.assign_coords(coords)
