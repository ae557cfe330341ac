"""Reading HDF5 data by offset. h5py holds one global lock; this runs in all of dask's threads."""

import itertools
import math
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import IO

import numpy as np
from isal import igzip_lib

from fy_satpy.core.arrays import Array, Index, Number, runs, selector
from fy_satpy.io.variable import Variable, pick

DEFLATE, SHUFFLE, FLETCHER32 = 1, 2, 3
PROVEN_PIPELINES = {
    filters
    for order in ((SHUFFLE, DEFLATE, FLETCHER32), (FLETCHER32, SHUFFLE, DEFLATE))  # h5py's, and NetCDF-4's
    for count in range(4)
    for filters in itertools.combinations(order, count)
}

_TALL_CHUNK_LINES = 512
_TALL_CHUNK_BUDGET = 384 * 2**20
_OPEN_CHUNK_BUDGET = 32 * 2**20
_OPEN_CHUNKS_OF_A_DATASET = 2  # threads that go down an image together are at most at the border of two
_SMALLEST_OPEN_CHUNK = 2**16  # bytes
_CHUNK_BYTES_FOR_A_THREAD = (2**18, 2**23)  # smaller ones are over too soon, and larger ones would take memory
_FILTER_OVERHEAD = 64  # bytes that a checksum or a filter's header may add to a chunk


class OversizedChunkError(OSError):
    """A chunk inflates to more than it is declared to hold."""


def _read_into(stream: IO[bytes], offset: int, view: memoryview) -> None:
    stream.seek(offset)
    while len(view):
        count = stream.readinto(view)  # type: ignore[attr-defined]  # binary streams have it
        if not count:
            raise OSError("its data run past the end of the file, which may be truncated")
        view = view[count:]


@dataclass
class Contiguous:
    offset: int
    dtype: np.dtype

    def read(self, variable: Variable, index: Sequence[Index]) -> Array:
        *outer, cols = index
        if not outer and isinstance(span := selector(cols), slice):  # a table, of which a file has many
            values = np.empty(len(cols), self.dtype)
            with variable.location.open() as stream:
                _read_into(stream, self.offset + span.start * self.dtype.itemsize, values.view(np.uint8).data)
            return values
        width = variable.shape[-1]
        lines = np.ravel_multi_index(np.ix_(*outer), variable.shape[:-1]).ravel() if outer else np.zeros(1, np.intp)
        first, count = int(cols[0]), int(cols[-1] - cols[0]) + 1
        if 2 * count > width:
            first, count = 0, width
            pieces = runs(lines - np.arange(len(lines)))
        else:
            pieces = [slice(line, line + 1) for line in range(len(lines))]
        offsets = (self.offset + (lines * width + first) * self.dtype.itemsize).tolist()
        block = np.empty((len(lines), count), self.dtype)
        view, line_bytes = block.reshape(-1).view(np.uint8).data, count * self.dtype.itemsize
        with variable.location.open() as stream:
            for piece in pieces:
                _read_into(stream, offsets[piece.start], view[piece.start * line_bytes : piece.stop * line_bytes])
        return block[:, selector(cols - first)].reshape([len(axis) for axis in index])


def undo_filter(code: int, data: bytes | Array, size: int, itemsize: int) -> bytes | Array:
    """Reverse one of the known filters on a chunk that is declared to hold `size` bytes."""
    if code == DEFLATE:
        inflater = igzip_lib.IgzipDecompressor(igzip_lib.DECOMP_ZLIB)  # unlike zlib's, it takes its room at once
        data = inflater.decompress(data, size + _FILTER_OVERHEAD)
        if not inflater.eof:
            if len(data) > size:
                raise OversizedChunkError(f"a chunk inflates past its declared {size:,} bytes")
            raise OSError("a chunk is cut short")
        return data
    if code == FLETCHER32:
        from numcodecs.fletcher32 import Fletcher32  # slow to import, and rarely needed

        return np.frombuffer(Fletcher32().decode(data), np.uint8)
    planes = np.frombuffer(data, np.uint8)
    if itemsize == 2 and len(planes) % 2 == 0:  # counts, for which arithmetic is quicker than strided copies
        low, high = planes.reshape(2, -1)
        pairs = high.astype("<u2")
        pairs <<= 8
        pairs |= low
        return pairs.view(np.uint8)
    whole = len(planes) // itemsize * itemsize
    mixed = planes.copy()
    for byte, plane in enumerate(planes[:whole].reshape(itemsize, -1)):
        mixed[byte:whole:itemsize] = plane
    return mixed


class SharedChunks:
    """Recently inflated chunks that many reads share. A key is a dataset and the place of its chunk."""

    def __init__(self, budget: int, most_of_a_dataset: int | None = None) -> None:
        self._budget = budget
        self._most_of_a_dataset = most_of_a_dataset
        self._chunks: OrderedDict[tuple[Hashable, Hashable], Array] = OrderedDict()
        self._lock = threading.Lock()
        self._inflating = [threading.Lock() for _ in range(32)]

    def get(self, key: tuple[Hashable, Hashable], inflate: Callable[[], Array], abreast: int = 1) -> Array:
        """`abreast` is the number of chunks that lie side by side in the read."""
        with self._inflating[hash(key) % len(self._inflating)]:
            chunk = self._chunks.get(key)
            if chunk is None:
                chunk = inflate()
            with self._lock:
                self._chunks[key] = chunk
                self._chunks.move_to_end(key)
                if self._most_of_a_dataset:
                    siblings = [kept for kept in self._chunks if kept[0] == key[0]]
                    for old in siblings[: -self._most_of_a_dataset * abreast]:
                        del self._chunks[old]
                excess = sum(kept.nbytes for kept in self._chunks.values()) - self._budget
                while excess > 0 and len(self._chunks) > 1:
                    excess -= self._chunks.popitem(last=False)[1].nbytes
            return chunk

    def clear(self) -> None:
        with self._lock:
            self._chunks.clear()


_TALL_CHUNKS = SharedChunks(_TALL_CHUNK_BUDGET)  # as when a whole dataset is one chunk
_OPEN_CHUNKS = SharedChunks(_OPEN_CHUNK_BUDGET, _OPEN_CHUNKS_OF_A_DATASET)  # those that the next lines lie in too


def release_chunks() -> None:
    """Let go of the chunks that were read in part, when the work moves on to other files."""
    _OPEN_CHUNKS.clear()


ChunkTable = dict[tuple[int, ...], tuple[int, int, int]]
"""The first cell of each stored chunk, with its offset, size and mask of skipped filters."""


@dataclass
class Chunked:
    shape: tuple[int, ...]
    dtype: np.dtype
    filters: tuple[int, ...]
    unwritten: Number
    table: ChunkTable

    def read(self, variable: Variable, index: Sequence[Index]) -> Array:
        result = np.empty([len(axis) for axis in index], variable.dtype)
        per_axis = []
        for positions, length in zip(index, self.shape, strict=True):
            origins = positions // length * length
            parts = [(int(origins[run.start]), run, selector(positions[run] - origins[run])) for run in runs(origins)]
            per_axis.append(parts)
        abreast = math.prod(map(len, per_axis[:-2] + per_axis[-1:])) if self._is_read_in_strips(index) else 0
        chunks = list(itertools.product(*per_axis))

        def fill(some: slice) -> None:
            with variable.location.open() as stream:
                for parts in chunks[some]:
                    origin, target, wanted = zip(*parts, strict=True)
                    entry = self.table.get(origin)
                    if entry is None:
                        result[target] = self.unwritten
                    elif all(isinstance(part, slice) for part in wanted):
                        result[target] = self._chunk(variable, stream, entry, abreast)[wanted]
                    else:
                        chosen = [positions[run] for positions, run in zip(index, target, strict=True)]
                        result[target] = pick(self._chunk(variable, stream, entry, abreast), chosen, origin)

        middle = len(chunks) // 2
        if middle and self._is_worth_a_thread(variable):
            with ThreadPoolExecutor(1) as helper:
                second_half = helper.submit(fill, slice(middle, None))
                fill(slice(middle))
                second_half.result()
        else:
            fill(slice(None))
        return result

    def _is_worth_a_thread(self, variable: Variable) -> bool:
        """Outside dask's threads, as when values are picked at stations, other cores are idle."""
        size = math.prod(self.shape) * self.dtype.itemsize
        is_slow = DEFLATE in self.filters and _CHUNK_BYTES_FOR_A_THREAD[0] <= size <= _CHUNK_BYTES_FOR_A_THREAD[1]
        return is_slow and variable.location.is_local and threading.current_thread() is threading.main_thread()

    def _is_read_in_strips(self, index: Sequence[Index]) -> bool:
        """Tell whether a read spans fewer lines than a large chunk, which the reads that follow would inflate again."""
        is_large = math.prod(self.shape) * self.dtype.itemsize >= _SMALLEST_OPEN_CHUNK
        return is_large and len(index) > 1 and bool(index[-2][-1] - index[-2][0] + 1 < self.shape[-2])

    def _chunk(self, variable: Variable, stream: IO[bytes], entry: tuple[int, int, int], abreast: int) -> Array:
        key, inflate = ((variable.location.token, variable.path), entry), partial(self._decode, stream, *entry)
        if math.prod(self.shape[:-1]) > _TALL_CHUNK_LINES:
            return _TALL_CHUNKS.get(key, inflate)
        return _OPEN_CHUNKS.get(key, inflate, abreast) if abreast else inflate()

    def _decode(self, stream: IO[bytes], offset: int, stored_size: int, skipped: int) -> Array:
        size = math.prod(self.shape) * self.dtype.itemsize
        if stored_size > 2 * size + 1024:
            raise OSError(f"a chunk is far larger than its declared {size:,} bytes")
        stored = np.empty(stored_size, np.uint8)
        _read_into(stream, offset, stored.data)
        data: bytes | Array = stored
        for position, code in reversed(list(enumerate(self.filters))):
            if not skipped >> position & 1:
                data = undo_filter(code, data, size, self.dtype.itemsize)
        if len(data) != size:
            raise OSError(f"a chunk inflates to {len(data):,} bytes, not its declared {size:,}")
        return np.frombuffer(data, self.dtype).reshape(self.shape)
