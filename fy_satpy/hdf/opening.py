"""Recognising a container by its signature, and saying what a file is if it is none."""

from typing import Any

from fy_satpy.errors import NotHdfError
from fy_satpy.hdf.file import HdfFile
from fy_satpy.hdf.location import Location

_HDF5 = b"\x89HDF\r\n\x1a\n"
_HDF4 = b"\x0e\x03\x13\x01"
_HDF5_OFFSETS = (0, *(512 << power for power in range(8)))  # a user block may come first
_SHORTEST_HDF5 = 96
_ARCHIVES = {b"PK\x03\x04": "zip", b"\x1f\x8b": "gzip", b"BZh": "bzip2"}


def _what_else(head: bytes) -> str:
    if not head:
        return "is empty. Fetch it again."
    if _HDF5.startswith(head[:8]) or _HDF4.startswith(head):
        return f"is truncated: it ends after {len(head)} bytes, inside its header. Fetch it again."
    if head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        return "is an HTML or XML page, probably a server's error message, not HDF. Log in and fetch it again."
    for signature, kind in _ARCHIVES.items():
        if head.startswith(signature):
            return f"is a {kind} archive, not HDF. Unpack it first."
    return "is not a FengYun file: it is neither HDF5 nor HDF4."


def open_file(file: Any) -> HdfFile:
    """List the contents of a path, URL or fsspec file. No data are read, and nothing stays open."""
    location = Location(file)
    with location.reading("its table of contents"):
        with location.open() as stream:
            head = stream.read(_HDF5_OFFSETS[-1] + len(_HDF5))
        if head.startswith(_HDF4):
            from fy_satpy.hdf import hdf4

            return hdf4.read_contents(location)
        if len(head) >= _SHORTEST_HDF5 and any(head.startswith(_HDF5, offset) for offset in _HDF5_OFFSETS):
            from fy_satpy.hdf import hdf5

            return hdf5.read_contents(location)
    raise NotHdfError(location, _what_else(head))
