"""Writing HDF5 the way NSMC does: text as fixed-length bytes, and numbers as arrays."""

import datetime as dt
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from fy_satpy.core.arrays import Array

_CHUNK_ROWS = 200


def set_attributes(owner: Any, attrs: Mapping[str, Any]) -> None:
    for name, value in attrs.items():
        owner.attrs[name] = np.bytes_(value) if isinstance(value, str) else np.atleast_1d(value)


@dataclass
class SampleFile:
    _file: h5py.File
    _compress: bool
    _grouped: bool

    def set(self, attrs: Mapping[str, Any]) -> None:
        set_attributes(self._file, attrs)

    def add(self, path: str, values: Any, fill: float, slope: Any = 1.0, valid: Any = None, **attrs: Any) -> None:
        values = np.asarray(values)
        storage: dict[str, Any] = {}
        if self._compress and values.ndim > 1:
            chunks = (*[1] * (values.ndim - 2), min(_CHUNK_ROWS, values.shape[-2]), values.shape[-1])
            storage = {"chunks": chunks, "compression": "gzip", "compression_opts": 1}
        name = path.rsplit("/", 1)[-1]
        dataset = self._file.create_dataset(path if self._grouped else name, data=values, **storage)
        slope = np.asarray(slope, np.float32)
        scaling = {"Slope": slope, "Intercept": np.zeros_like(slope), "FillValue": fill}
        limits = {} if valid is None else {"valid_range": valid}
        set_attributes(dataset, {"long_name": name, "units": "none", **scaling, **limits, **attrs})


@contextmanager
def create(
    path: Path, satellite: str, times: tuple[dt.datetime, dt.datetime], compress: bool, grouped: bool = True
) -> Iterator[SampleFile]:
    path.parent.mkdir(parents=True, exist_ok=True)
    with h5py.File(path, "w") as file:
        sample = SampleFile(file, compress, grouped)
        stamps = {"Observing Beginning": times[0], "Observing Ending": times[1], "Data Creating": times[1]}
        for name, time in stamps.items():
            sample.set({f"{name} Date": f"{time:%Y-%m-%d}", f"{name} Time": f"{time:%H:%M:%S.%f}"[:-3]})
        sample.set({"Satellite Name": satellite, "File Name": path.name, "Responser": "fy-satpy"})
        sample.set({"Additional Annotation": "Synthetic sample written by fy-satpy; not an observation"})
        yield sample


def quantise(values: Array, dtype: Any, lowest: int, highest: int, fill: int) -> Array:
    return np.where(np.isnan(values), fill, np.clip(np.rint(values), lowest, highest)).astype(dtype)
