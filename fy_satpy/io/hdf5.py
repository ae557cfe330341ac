"""The contents of an HDF5 file, listed through h5py."""

import itertools
import math
import re
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache

import h5py
import numpy as np

from fy_satpy.core.arrays import Array, Index
from fy_satpy.errors import DamagedFileError
from fy_satpy.io import nom
from fy_satpy.io.attributes import Attributes, clean_text, spelling
from fy_satpy.io.chunks import (
    DEFLATE,
    FLETCHER32,
    PROVEN_PIPELINES,
    Chunked,
    Contiguous,
    OversizedChunkError,
    undo_filter,
)
from fy_satpy.io.file import HdfFile, truncated
from fy_satpy.io.location import Location
from fy_satpy.io.variable import MAX_CHUNK_BYTES, Storage, Variable, pick

NO_NUMBERS = "holds no numbers"

_MAX_LINES = 1_000_000
_MAX_TEXT_BYTES = 1 << 28
_TEXT_REFERENCE_BYTES = 16  # what a chunk holds for each text of variable length


@contextmanager
def _opened(location: Location) -> Iterator[h5py.File]:
    try:
        # Through a Python file, HDF5 takes no lock. Locks fail on network drives, and clash with the user's own h5py.
        with location.open() as stream, h5py.File(stream, "r") as file:
            yield file
    except Exception as error:
        # h5py's frames hold the Python file. If the error is still kept at exit, HDF5 frees it too late, and crashes.
        traceback.clear_frames(error.__traceback__)
        if sizes := re.search(r"truncated file: eof = (\d+).*stored_eof = (\d+)", str(error)):
            raise truncated(location, int(sizes[1]), int(sizes[2])) from error
        raise


@dataclass
class _ThroughH5py:
    """Any layout, type or filter that is not read by offset."""

    key: bytes
    filters: tuple[int, ...]

    def read(self, variable: Variable, index: Sequence[Index]) -> Array:
        box = tuple(slice(axis[0], axis[-1] + 1) for axis in index)
        with _opened(variable.location) as file:
            dataset = file[self.key]
            if DEFLATE in self.filters:
                self.refuse_oversized_chunks(dataset, box)
            values = pick(np.asarray(dataset[box]), index, [part.start for part in box])
        if values.dtype.kind != "S":
            return values
        codes = np.ascontiguousarray(values).view(np.int8)  # small numbers as `char`, as FY-3C's mirror side may be
        return np.where((codes >= ord("0")) & (codes <= ord("9")), codes - ord("0"), codes)

    def refuse_oversized_chunks(self, dataset: h5py.Dataset, box: tuple[slice, ...]) -> None:
        """Inflate with a bound first, since HDF5 itself would inflate without one."""
        size = math.prod(dataset.chunks) * _item_bytes(dataset)
        axes = [range(part.start // n * n, part.stop, n) for part, n in zip(box, dataset.chunks, strict=True)]
        for origin in itertools.product(*axes):
            try:  # get_chunk_info_by_coord, like chunk_iter, misplaces the chunks of some indexes
                skipped, data = dataset.id.read_direct_chunk(origin)
            except (RuntimeError, OSError):  # never written, or damaged, which the read itself then reports
                continue
            may_be_raw = _may_be_raw(dataset, origin, len(data))
            try:
                for position, code in reversed(list(enumerate(self.filters))):
                    if code not in (DEFLATE, FLETCHER32):
                        break
                    if not skipped >> position & 1:
                        data = undo_filter(code, data, size, _item_bytes(dataset))
            except Exception as error:  # each filter has its own
                if not may_be_raw or isinstance(error, OversizedChunkError):
                    raise


def _item_bytes(dataset: h5py.Dataset) -> int:
    return _TEXT_REFERENCE_BYTES if dataset.dtype.kind == "O" else int(dataset.dtype.itemsize)


def _filters(dataset: h5py.Dataset) -> tuple[int, ...]:
    properties = dataset.id.get_create_plist()
    return tuple(properties.get_filter(position)[0] for position in range(properties.get_nfilters()))


def _has_plain_type(dataset: h5py.Dataset) -> bool:
    """Tell whether the stored bytes are numpy's own. NSMC declares a byte order even for single bytes."""
    stored, plain = dataset.id.get_type(), h5py.h5t.py_create(dataset.dtype)
    return bool(stored == plain or stored in (h5py.h5t.STD_I8BE, h5py.h5t.STD_U8BE))


def _may_be_raw(dataset: h5py.Dataset, origin: Sequence[int], stored_size: int) -> bool:
    """HDF5 has an option to leave the chunks that overhang an edge unfiltered. Only their size shows it to h5py."""
    overhangs = (start + n > side for start, n, side in zip(origin, dataset.chunks, dataset.shape, strict=True))
    return stored_size == math.prod(dataset.chunks) * _item_bytes(dataset) and any(overhangs)


def _chunked(dataset: h5py.Dataset, filters: tuple[int, ...]) -> Chunked | None:
    """Return the chunks, if their layout is one on which reading by offset is tested against h5py."""
    # Where a later axis can grow, chunk_iter may give the chunks wrong origins.
    if filters not in PROVEN_PIPELINES or dataset.maxshape[1:] != dataset.shape[1:]:
        return None
    if dataset.id.get_create_plist().fill_value_defined() == h5py.h5d.FILL_VALUE_UNDEFINED:
        return None
    stored: list[h5py.h5d.StoreInfo] = []
    dataset.id.chunk_iter(stored.append)
    size = math.prod(dataset.chunks) * dataset.dtype.itemsize
    if filters and any(chunk.size == size and _may_be_raw(dataset, chunk.chunk_offset, size) for chunk in stored):
        return None
    table = {chunk.chunk_offset: (chunk.byte_offset, chunk.size, chunk.filter_mask) for chunk in stored}
    return Chunked(dataset.chunks, dataset.dtype, filters, dataset.fillvalue, table)


@dataclass(frozen=True)
class _Entry:
    key: bytes

    def _dataset(self, file: h5py.File) -> h5py.Dataset:
        return h5py.Dataset(h5py.h5d.open(file.id, self.key), readonly=True)

    def attributes(self, location: Location) -> Attributes:
        with _opened(location) as file:
            return Attributes(self._dataset(file).attrs)

    def storage(self, location: Location) -> Storage:
        with _opened(location) as file:
            dataset = self._dataset(file)
            dtype, filters = dataset.dtype, _filters(dataset)
            if dtype.kind == "S":
                return _ThroughH5py(self.key, filters)
            if dataset.shape and not file.userblock_size and _has_plain_type(dataset):
                if dataset.chunks and (chunked := _chunked(dataset, filters)):
                    return chunked
                if (offset := dataset.id.get_offset()) is not None and dataset.id.get_storage_size() == dataset.nbytes:
                    return Contiguous(offset, dtype)
            return _ThroughH5py(self.key, filters)


def read_lines(hdf: HdfFile, name: str) -> list[str]:
    """Return a dataset that is a list of texts."""
    texts = (path for path, cause in hdf.refused.items() if cause == NO_NUMBERS)
    path = next((path for path in texts if spelling(path.rsplit("/", 1)[-1]) == spelling(name)), None)
    if path is None:
        variable = hdf.require(name)
        if variable.size:
            raise variable.error("is no list of texts")
        return []
    with hdf.location.reading(f"dataset '{path}'"), _opened(hdf.location) as file:
        dataset = file[path]
        if not dataset.size:
            return []
        count = max(dataset.size, math.prod(dataset.chunks or ()))
        if count > _MAX_LINES or count * _item_bytes(dataset) > _MAX_TEXT_BYTES:
            limit = f"{_MAX_LINES:,} lines or {_MAX_TEXT_BYTES:,} bytes"
            raise DamagedFileError(hdf.location, f"dataset '{path}' lies past the limit of {limit}.")
        if h5py.check_string_dtype(dataset.dtype) is None:
            raise DamagedFileError(hdf.location, f"dataset '{path}' is no list of texts. Fetch the file again.")
        if DEFLATE in (filters := _filters(dataset)):
            whole = tuple(slice(0, length) for length in dataset.shape)
            _ThroughH5py(path.encode(), filters).refuse_oversized_chunks(dataset, whole)
        return [line.decode("utf-8", "replace") for line in np.asarray(dataset[()], object).ravel()]


@lru_cache(maxsize=4096)
def _listed(key: bytes, shape: tuple[int, ...], stored: np.dtype) -> tuple[str, tuple[int, ...], np.dtype, _Entry]:
    """Return what is listed of a dataset. The frames of a series share these objects, which saves memory."""
    return clean_text(key), shape, np.dtype(np.int8) if stored.kind == "S" else stored.newbyteorder("="), _Entry(key)


def _variable(location: Location, dataset: h5py.h5d.DatasetID, key: bytes) -> Variable | str:
    """Return a dataset, or why it is not read."""
    properties, shape, dtype = dataset.get_create_plist(), dataset.shape, dataset.dtype
    layout = properties.get_layout()
    if layout == h5py.h5d.VIRTUAL:
        return "is a virtual dataset, which is not followed"
    if properties.get_external_count():
        return "has external storage, which is not followed"
    if shape is None or dtype.itemsize > {"i": 8, "u": 8, "f": 8, "S": 1}.get(dtype.kind, 0):
        return NO_NUMBERS
    variable = Variable(location, *_listed(key, shape, dtype))
    if layout == h5py.h5d.CHUNKED and math.prod(properties.get_chunk()) * dtype.itemsize > MAX_CHUNK_BYTES:
        raise variable.error(f"has chunks past the limit of {MAX_CHUNK_BYTES:,} bytes")
    size = dataset.get_storage_size() if layout == h5py.h5d.CONTIGUOUS else 0  # also 0 if it was never written
    if size and size != variable.size * dataset.get_type().get_size():
        raise OSError(f"the size of {variable.path} contradicts its shape")
    if not location.is_local and location.outermost is location:  # each opening over a network is slow
        variable.attrs = Attributes(h5py.Dataset(dataset).attrs)
    return variable


def read_contents(location: Location) -> HdfFile:
    variables, refused = [], {}
    with _opened(location) as file:
        root, links = file.id, list[tuple[bytes, int]]()
        root.links.visit(lambda key, info: links.append((key, info.type)), info=True)
        for key, link_type in links:
            if link_type == h5py.h5l.TYPE_EXTERNAL:
                refused[clean_text(key)] = "is an external link, which is not followed"
            elif link_type == h5py.h5l.TYPE_HARD and isinstance(item := h5py.h5o.open(root, key), h5py.h5d.DatasetID):
                if isinstance(found := _variable(location, item, key), Variable):
                    variables.append(found)
                else:
                    refused[clean_text(key)] = found
        recorded = nom.attributes(location, file, [variable.path for variable in variables])
        return HdfFile(location, Attributes({**recorded, **file.attrs} if recorded else file.attrs), variables, refused)
