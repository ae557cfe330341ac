"""Filling a tiled TIFF with deflated blocks, from many threads at once (TIFF 6.0, section 15, and BigTIFF).

GDAL writes the tags. Its own compression is several times slower than isal's, and takes one caller at a time.
"""

import os
import struct
import threading
from contextlib import suppress
from pathlib import Path

import numpy as np
from isal import isal_zlib

from fy_satpy.core.arrays import Array, split

BLOCK = 256
_LEVEL = 2  # as quick as 1; 0 makes files a quarter larger, and 3 takes twice as long for nothing
_TILE_OFFSETS, _TILE_BYTE_COUNTS = 324, 325
_BIG_TIFF = 43
_SENT_BYTES = 4 * 2**20
_INTEGER_TYPES = {3: "<u2", 4: "<u4", 16: "<u8"}


def predictor_for(dtype: np.dtype) -> int:
    return 3 if dtype.kind == "f" else 2


def _predicted(block: Array) -> Array:
    """Return a block of (band, row, column) as it is deflated: each number, or byte of a float, less the one before."""
    size = block.dtype.itemsize
    bits = block.view(f"u{size}")
    if block.dtype.kind == "f":  # a row holds all its highest bytes, then the next, and so on (Technical Note 3)
        planes = np.empty((len(block), BLOCK, size, BLOCK), np.uint8)
        bits = bits.copy()
        for byte in reversed(range(size)):
            planes[:, :, byte] = bits  # keeps the lowest byte
            bits >>= 8
        bits = planes.reshape(len(block), BLOCK, -1)
    result = np.empty((*bits.shape[1:], len(bits)), bits.dtype.newbyteorder("<"))
    for band, plane in enumerate(bits):
        result[:, 0, band] = plane[:, 0]
        np.subtract(plane[:, 1:], plane[:, :-1], out=result[:, 1:, band])
    return result


def _table(header: bytearray, wanted: int) -> Array:
    """Return the numbers of a tag of the first image, as a view that changes `header`."""
    is_big = struct.unpack_from("<H", header, 2)[0] == _BIG_TIFF
    address, counter = map(struct.Struct, ("<Q", "<Q") if is_big else ("<I", "<H"))
    entry = struct.Struct("<HHQQ" if is_big else "<HHII")
    (directory,) = address.unpack_from(header, address.size)
    for number in range(counter.unpack_from(header, directory)[0]):
        start = directory + counter.size + number * entry.size
        tag, kind, count, place = entry.unpack_from(header, start)
        if tag == wanted:
            dtype = np.dtype(_INTEGER_TYPES[kind])
            is_in_entry = count * dtype.itemsize <= address.size
            return np.frombuffer(header, dtype, count, start + entry.size - address.size if is_in_entry else place)
    raise OSError(f"GDAL wrote no tag {wanted}")


class BlockFile:
    """`header` is a whole little-endian TIFF of `width` columns, with interleaved bands, that has no block yet."""

    def __init__(self, path: Path, header: bytes, width: int) -> None:
        self._header = bytearray(header)
        self._offsets, self._lengths = (
            _table(self._header, tag).reshape(-1, -(-width // BLOCK)) for tag in (_TILE_OFFSETS, _TILE_BYTE_COUNTS)
        )
        self._uniform: dict[bytes, bytes] = {}
        self._lock = threading.Lock()
        self._stream = path.open("wb")
        self._end = self._sent = self._stream.seek(len(header))

    def _deflated(self, block: Array) -> bytes:
        bits = block.view(f"u{block.dtype.itemsize}")
        first = bits[:, :1, :1]
        if (bits[:, -1:] == first).all() and (bits == first).all():
            if (key := first.tobytes()) not in self._uniform:
                whole = np.broadcast_to(block[:, :1, :1], (len(block), BLOCK, BLOCK))
                self._uniform[key] = isal_zlib.compress(_predicted(whole).data, _LEVEL)
            return self._uniform[key]
        if block.shape[1:] != (BLOCK, BLOCK):
            block = np.pad(block, [(0, 0), *((0, BLOCK - length) for length in block.shape[1:])])
        return isal_zlib.compress(_predicted(block).data, _LEVEL)

    def write(self, top: int, left: int, values: Array) -> None:
        """Add (band, row, column), which must be whole blocks but for the image's last rows and columns."""
        if top % BLOCK or left % BLOCK:
            raise ValueError(f"row {top}, column {left} begins no block")
        for row, rows in enumerate(split(values.shape[1], BLOCK), top // BLOCK):
            blocks = [self._deflated(values[:, rows, cols]) for cols in split(values.shape[2], BLOCK)]
            with self._lock:
                for col, block in enumerate(blocks, left // BLOCK):
                    self._offsets[row, col], self._lengths[row, col] = self._end, len(block)
                    self._end += self._stream.write(block)
        self._send_to_disk()

    def _send_to_disk(self) -> None:
        """Have Linux start on what is written, so that little is left to wait for when the file is published."""
        with self._lock:
            start, end, descriptor = self._sent, self._end, self._stream.fileno()
            if end - start < _SENT_BYTES:
                return
            self._sent = end
        if hasattr(os, "posix_fadvise"):
            with suppress(OSError):
                os.posix_fadvise(descriptor, start, end - start, os.POSIX_FADV_DONTNEED)

    def finish(self) -> None:
        with self._lock, self._stream:
            if not self._lengths.all():
                raise OSError("part of it was not computed")
            self._stream.seek(0)
            self._stream.write(self._header)

    def close(self) -> None:
        with self._lock:
            self._stream.close()
