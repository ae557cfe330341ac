"""The contents of an HDF5 file, listed through h5py."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import IO
from weakref import WeakValueDictionary

import h5py
import numpy as np

from fy_satpy.core.arrays import Array, Index
from fy_satpy.errors import DamagedFileError
from fy_satpy.io.attributes import Attributes, clean_text, spelling
from fy_satpy.io.chunks import DEFLATE, FLETCHER32, KNOWN_FILTERS, Chunked, ChunkTable, Contiguous, undo_filter
from fy_satpy.io.file import HdfFile, truncated
from fy_satpy.io.location import Location
from fy_satpy.io.object_header import Description, description
from fy_satpy.io.variable import MAX_CHUNK_BYTES, Storage, Variable, pick

NO_NUMBERS = "holds no numbers"

_MAX_LINES = 1_000_000
_MAX_TEXT_BYTES = 1 << 28
_TEXT_REFERENCE_BYTES = 16  # what a chunk holds for each text of variable length
_KNOWN: WeakValueDictionary[Description, Variable] = WeakValueDictionary()


@contextmanager
def _opened(location: Location) -> Iterator[h5py.File]:
    with _opened_on_stream(location) as (file, _):
        yield file


@contextmanager
def _opened_on_stream(location: Location) -> Iterator[tuple[h5py.File, IO[bytes]]]:
    try:
        # Through a Python file, HDF5 takes no lock. Locks fail on network drives, and clash with the user's own h5py.
        with location.open() as stream, h5py.File(stream, "r") as file:
            yield file, stream
    except OSError as error:
        if sizes := re.search(r"truncated file: eof = (\d+).*stored_eof = (\d+)", str(error)):
            raise truncated(location, int(sizes[1]), int(sizes[2])) from error
        raise


class _Listed(h5py.Dataset):
    """A dataset that works out its type and chunks once. h5py does so each time it is asked."""

    dtype = cached_property(h5py.Dataset.dtype.fget)
    chunks = cached_property(h5py.Dataset.chunks.fget)


@dataclass
class _ChunkLister:
    key: bytes

    def __call__(self, variable: Variable) -> ChunkTable:
        entries: list[h5py.h5d.StoreInfo] = []
        with _opened(variable.location) as file:
            file[self.key].id.chunk_iter(entries.append)
        return {entry.chunk_offset: (entry.byte_offset, entry.size, entry.filter_mask) for entry in entries}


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
            return pick(np.asarray(dataset[box]), index, [part.start for part in box])

    def refuse_oversized_chunks(self, dataset: h5py.Dataset, box: tuple[slice, ...]) -> None:
        """Inflate with a bound first, since HDF5 itself would inflate without one."""
        size = math.prod(dataset.chunks) * _item_bytes(dataset)
        axes = [
            range(part.start // step * step, part.stop, step) for part, step in zip(box, dataset.chunks, strict=True)
        ]
        for origin in itertools.product(*axes):
            if dataset.id.get_chunk_info_by_coord(origin).byte_offset is None:
                continue
            skipped, data = dataset.id.read_direct_chunk(origin)
            for position, code in reversed(list(enumerate(self.filters))):
                if code not in (DEFLATE, FLETCHER32):
                    break
                if not skipped >> position & 1:
                    data = undo_filter(code, data, size, _item_bytes(dataset))


def _item_bytes(dataset: h5py.Dataset) -> int:
    return _TEXT_REFERENCE_BYTES if dataset.dtype.kind == "O" else int(dataset.dtype.itemsize)


def _filters(dataset: h5py.Dataset) -> tuple[int, ...]:
    properties = dataset.id.get_create_plist()
    return tuple(properties.get_filter(position)[0] for position in range(properties.get_nfilters()))


def _storage(dataset: h5py.Dataset, key: bytes, has_user_block: bool) -> Storage:
    filters = _filters(dataset)
    is_plain = dataset.shape and not has_user_block and dataset.id.get_type() == h5py.h5t.py_create(dataset.dtype)
    if is_plain and dataset.chunks and KNOWN_FILTERS.issuperset(filters):
        return Chunked(dataset.chunks, dataset.dtype, filters, dataset.fillvalue, _ChunkLister(key))
    if is_plain and not dataset.chunks and (offset := dataset.id.get_offset()) is not None:
        if dataset.id.get_storage_size() != dataset.nbytes:
            raise OSError(f"the size of {clean_text(key)} contradicts its shape")
        return Contiguous(offset, dataset.dtype)
    return _ThroughH5py(key, filters)


def _refusal(dataset: h5py.Dataset) -> str | None:
    if dataset.is_virtual:
        return "is a virtual dataset, which is not followed"
    if dataset.external:
        return "has external storage, which is not followed"
    if dataset.shape is None or dataset.dtype.itemsize > {"i": 8, "u": 8, "f": 8, "S": 1}.get(dataset.dtype.kind, 0):
        return NO_NUMBERS
    return None


def _is_in_place(value: object) -> bool:
    """Text of variable length lies elsewhere in the file, and the header only points to it."""
    return isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "iufS"


def _like(known: Variable, location: Location, item: h5py.h5d.DatasetID, key: bytes) -> Variable | None:
    """Return a dataset that is described in the same bytes as one that is known, as it is from frame to frame."""
    storage: Storage
    if isinstance(known.storage, Chunked):
        storage = replace(known.storage, list_chunks=_ChunkLister(key), _table=None)
    elif isinstance(known.storage, Contiguous) and (offset := item.get_offset()) is not None:
        storage = replace(known.storage, offset=offset)
    else:
        return None
    return Variable(location, clean_text(key), known.shape, known.dtype, known.attrs, storage)


def _variable(
    location: Location, dataset: h5py.Dataset, key: bytes, has_user_block: bool, described: Description | None
) -> Variable:
    dtype = np.dtype(np.int8) if dataset.dtype.kind == "S" else dataset.dtype.newbyteorder("=")
    storage = _Characters(key) if dataset.dtype.kind == "S" else _storage(dataset, key, has_user_block)
    attrs = dict(dataset.attrs.items())
    variable = Variable(location, clean_text(key), dataset.shape, dtype, Attributes(attrs), storage)
    if dataset.chunks and math.prod(dataset.chunks) * dtype.itemsize > MAX_CHUNK_BYTES:
        raise variable.error(f"has chunks past the limit of {MAX_CHUNK_BYTES:,} bytes")
    if described and len(described.attributes) == len(attrs) and all(map(_is_in_place, attrs.values())):
        _KNOWN[described] = variable
    return variable


@dataclass
class _Characters:
    """Small numbers that are stored with the type `char`, as FY-3C's mirror side may be."""

    key: bytes

    def read(self, variable: Variable, index: Sequence[Index]) -> Array:
        codes = np.ascontiguousarray(_ThroughH5py(self.key, ()).read(variable, index)).view(np.int8)
        return np.where((codes >= ord("0")) & (codes <= ord("9")), codes - ord("0"), codes)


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


def read_contents(location: Location) -> HdfFile:
    variables, refused = [], {}
    with _opened_on_stream(location) as (file, stream):
        links: list[tuple[bytes, int, int]] = []
        file.id.links.visit(lambda key, info: links.append((key, info.type, info.u)), info=True)
        has_user_block = file.userblock_size > 0
        is_usual = not has_user_block and file.id.get_create_plist().get_sizes() == (8, 8)
        for key, link_type, address in links:
            if link_type == h5py.h5l.TYPE_EXTERNAL:
                refused[clean_text(key)] = "is an external link, which is not followed"
            elif link_type == h5py.h5l.TYPE_HARD and isinstance(
                item := h5py.h5o.open(file.id, key), h5py.h5d.DatasetID
            ):
                described = description(stream, address) if is_usual else None
                if described and (known := _KNOWN.get(described)) and (same := _like(known, location, item, key)):
                    variables.append(same)
                elif cause := _refusal(dataset := _Listed(item, readonly=True)):
                    refused[clean_text(key)] = cause
                else:
                    variables.append(_variable(location, dataset, key, has_user_block, described))
        return HdfFile(location, Attributes(file.attrs), variables, refused)
