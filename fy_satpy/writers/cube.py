"""A NetCDF file of images on one grid, which grows along `time`."""

import datetime as dt
import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import xarray as xr
from pyresample.geometry import AreaDefinition

from fy_satpy.core.arrays import Array, split
from fy_satpy.core.wavelengths import joint_names
from fy_satpy.errors import FengYunError
from fy_satpy.io.attributes import Attributes
from fy_satpy.writers import atomic, netcdf
from fy_satpy.writers.existing import RECORD_KEY
from fy_satpy.writers.formats import BLOCK, Format, Tile, description

_CACHE_BYTES = 4 * 2**20  # for each variable; a written step is not touched again
_SHARED_TAGS = ("name", "platform_name", "sensor", "reader", "comment", "statistic", "software")
_QUANTITY = ("units", "standard_name", "flag_masks", "flag_values", "flag_meanings", "input_bands")


class Staged(Format):
    """An image in a scratch folder, so that one that fails half-way leaves no trace in the cube."""

    def open(self, path: Path) -> None:
        self._folder = path
        self._tiles: dict[Path, Tile] = {}
        self.has_values = False
        with atomic.writing(path):
            path.mkdir()

    def write(self, tile: Tile, values: Array) -> None:
        if (values[3] if self.is_picture else np.isfinite(values) & (values != self.fill)).any():
            self.has_values = True
        with atomic.writing(self._folder):
            np.save(path := self._folder / f"{tile[1].start}_{tile[2].start}.npy", values)
        self._tiles[path] = tile

    __setitem__ = write

    def __dask_tokenize__(self) -> str:
        return str(self._folder)

    def close(self) -> None:
        """No file stays open."""

    def tiles(self) -> Iterator[tuple[Tile, Array]]:
        for path, tile in sorted(self._tiles.items(), key=lambda item: (item[1][1].start, item[1][2].start)):
            yield tile, np.load(path)


def _origin(data: xr.DataArray) -> str:
    wavelength = data.attrs.get("wavelength")
    return f"{data.attrs['platform_name']} {data.attrs['name']}" + (f" ({wavelength[1]:g} um)" if wavelength else "")


class _Series:
    """One product's variable. It holds nothing of an image, since that would keep its Scene alive."""

    def __init__(
        self, file: netCDF4.Dataset, product: str, first: Staged, dims: tuple[str, ...], time_first: bool
    ) -> None:
        self.product = product
        self.variable = netcdf.add_variable(file, f"unnamed_{len(file.variables)}", first, dims, time_first)
        self.variable.set_var_chunk_cache(_CACHE_BYTES)
        self.coverage = None
        if first.coverage is not None:
            self.coverage = netcdf.add_coverage(file, f"{self.variable.name}_coverage", self.variable)
            self.coverage.set_var_chunk_cache(_CACHE_BYTES)
        self.is_picture = first.is_picture
        self.is_wavelength = first.data.attrs["name"] != product and bool(first.data.attrs.get("wavelength"))
        self.quantity = self._quantity(first)
        self.origins: dict[str, str] = {}
        """Each source's own name for the product."""
        self.steps: set[int] = set()

    def _quantity(self, image: Staged) -> list[str]:
        keys = _QUANTITY if self.is_wavelength else (*_QUANTITY, "wavelength")
        described = () if image.is_picture else map(image.data.attrs.get, keys)
        return [str(value) for value in (*described, image.is_picture, image.array.dtype, image.fill)]

    def write(self, step: int, image: Staged) -> None:
        if self._quantity(image) != self.quantity:
            is_named_band = image.data.attrs.get("wavelength") and not self.is_wavelength
            advice = " Ask for a wavelength, such as -p 10.8." if is_named_band else ""
            advice += " Write its bands as wavelengths, such as '10.8'." if "input_bands" in image.data.attrs else ""
            raise FengYunError(
                f"'{self.product}' is not the same quantity in {next(iter(self.origins))} and {_origin(image.data)}, "
                f"so it makes no series.{advice}"
            )
        self.origins[_origin(image.data)] = image.data.attrs["name"]
        self.steps.add(step)
        for tile, values in image.tiles():
            netcdf.put(self.variable, step, tile, values)
            if self.coverage is not None:
                netcdf.put(self.coverage, step, tile, values[1:])

    def fill_gaps(self, count: int) -> None:
        height, width = self.variable.shape[-2:]
        if self.is_picture:  # which has no fill value
            for step in set(range(count)) - self.steps:
                for rows in split(height, BLOCK):
                    clear = np.zeros((4, rows.stop - rows.start, width), np.uint8)
                    netcdf.put(self.variable, step, (slice(None), rows, slice(None)), clear)
        elif count - 1 not in self.steps:  # or HDF5 would hold a shorter array than `time`
            for variable in (self.variable, *([] if self.coverage is None else [self.coverage])):
                variable[count - 1, 0, 0] = np.ma.masked

    def name(self, file: netCDF4.Dataset, is_alone: bool) -> None:
        names = set(self.origins.values())
        name = next(iter(names))
        if self.is_wavelength:
            self.variable.bands = ", ".join(self.origins)
            if len(names) > 1 or netcdf.variable_name(name) in file.variables:
                name, self.variable.long_name = joint_names(self.product).values()
        name = netcdf.variable_name(name)
        while name in file.variables or name in file.dimensions:
            name = f"CHANNEL_{name}"
        file.renameVariable(self.variable.name, name)
        if self.coverage is not None:
            self.variable.ancillary_variables = "coverage" if is_alone and name != "coverage" else f"{name}_coverage"
            file.renameVariable(self.coverage.name, self.variable.ancillary_variables)


class Cube:
    def __init__(self, path: Path, grid: AreaDefinition, time_first: bool = False) -> None:
        self._time_first = time_first
        self._file = netCDF4.Dataset(path, "w")
        self._file.createDimension("time", None)
        self._dims = ("time", *netcdf.add_coordinates(self._file, grid, ("time",)))
        self._series: dict[str, _Series] = {}
        self._tags: dict[str, dict[str, None]] = defaultdict(dict)
        self._labels: dict[str, dict[int, dict[str, None]]] = {name: defaultdict(dict) for name in netcdf.LABELS}
        self._end = dt.datetime.min
        self.times: list[dt.datetime] = []
        self.has_values = False
        self._older: Path | None = None
        self._taken_over: dict[int, int] = {}
        """The older file's step for each of this one's that is copied."""

    @property
    def products(self) -> set[str]:
        return set(self._series)

    def take_over(self, time: dt.datetime, older: Path) -> None:
        """Add the step that an older file of the same request has for this time, if it has one."""
        with older.open("rb") as stream, h5py.File(stream) as file:
            for index in np.flatnonzero(file["time"][()] == netcdf.seconds(time)).tolist():
                self._older, self._taken_over[step := len(self.times)], self.has_values = older, index, True
                self._file["time"][step] = netcdf.seconds(time)
                self.times.append(time)
                self._end = max(self._end, netcdf.time_of(file["time_bounds"][index, 1]))
                for name in filter(file.__contains__, netcdf.LABELS):
                    if text := bytes(file[name][index]).rstrip(b"\0").decode():
                        self._labels[name][step][text] = None
                stated = Attributes(file.attrs)
                for key in _SHARED_TAGS:
                    self._tags[key].update(dict.fromkeys(filter(None, stated.text(key).split(", "))))

    def _copy_steps(self, older: Path) -> None:
        with older.open("rb") as stream, h5py.File(stream) as file:
            for name, variable in self._file.variables.items():
                if "time" in variable.dimensions and name not in netcdf.LABELS:
                    variable.set_auto_maskandscale(False)
                    before = (slice(None),) * variable.dimensions.index("time")
                    strips = (
                        [(..., rows, slice(None)) for rows in split(variable.shape[-2], BLOCK)]
                        if variable.ndim > 2
                        else [()]
                    )
                    for (step, index), strip in itertools.product(self._taken_over.items(), strips):
                        variable[(*before, step, *strip)] = file[name][(*before, index, *strip)]

    def add(self, time: dt.datetime, images: Mapping[str, Staged]) -> None:
        """Write images, by product, into the last step if it has this time, else into a new one."""
        if time not in self.times[-1:]:
            self._file["time"][len(self.times)] = netcdf.seconds(time)
            self.times.append(time)
        step = len(self.times) - 1
        for product, image in images.items():
            if product not in self._series:
                self._series[product] = _Series(self._file, product, image, self._dims, self._time_first)
            self._series[product].write(step, image)
            netcdf.put_period(self._file, step, image.data.attrs)
            self.has_values |= image.has_values
            self._end = max(self._end, image.data.attrs["end_time"])
            tags = description(image.data)
            for key in filter(tags.__contains__, _SHARED_TAGS):
                self._tags[key].update(dict.fromkeys(tags[key].split(", ")))
            for name, (key, _) in netcdf.LABELS.items():
                if key in tags:
                    self._labels[name][step][tags[key]] = None

    def _add_labels(self) -> list[str]:
        """Return those that are the images' coordinates."""
        steps = range(len(self.times))
        joined = {name: ["; ".join(by_step.get(step, ())) for step in steps] for name, by_step in self._labels.items()}
        if self._time_first:
            netcdf.add_text_labels(self._file, joined)
            return []
        names = [name for name, by_step in self._labels.items() if by_step]
        for name in names:
            texts = np.array([text.encode() for text in joined[name]])
            length = self._file.createDimension(f"{name}_length", texts.itemsize)
            variable = self._file.createVariable(name, "S1", ("time", length.name))
            variable[:] = texts.view("S1").reshape(len(texts), -1)
            variable.setncatts({"long_name": netcdf.LABELS[name][1], "_Encoding": "utf-8"})
        return names

    def finish(self, record: str) -> None:
        labels = self._add_labels()
        for series in sorted(self._series.values(), key=lambda series: series.is_wavelength):
            series.fill_gaps(len(self.times))
            if labels:
                series.variable.coordinates = " ".join(labels)
            series.name(self._file, is_alone=len(self._series) == 1)
        if self._older:
            self._copy_steps(self._older)
        tags = {key: ", ".join(texts) for key, texts in self._tags.items() if texts}
        tags.update({"start_time": self.times[0].isoformat(), "end_time": self._end.isoformat(), RECORD_KEY: record})
        self._file.setncatts(netcdf.file_attributes(tags))
        self._file.close()

    def close(self) -> None:
        """Let go of the file, finished or not."""
        with suppress(Exception):  # an error that matters has been raised already
            if self._file.isopen():
                self._file.close()
