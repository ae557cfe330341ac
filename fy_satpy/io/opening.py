"""Recognising a container by its signature, and saying what a file is if it is none."""

from fy_satpy.errors import IncompleteFileError, NotHdfError
from fy_satpy.io.file import HdfFile
from fy_satpy.io.location import Location

_HDF5 = b"\x89HDF\r\n\x1a\n"
_HDF4 = b"\x0e\x03\x13\x01"
_HDF5_OFFSETS = (0, *(512 << power for power in range(8)))  # a user block may come first
_SHORTEST_HDF5 = 96
_AWX, _AWX_OFFSET, _SHORTEST_AWX = (b"SAT2004", b"SAT96"), 30, 40
_ARCHIVES = {
    b"PK\x03\x04": "zip",
    b"PK\x05\x06": "zip",
    b"PK\x07\x08": "zip",
    b"\x1f\x8b": "gzip",
    b"BZh": "bzip2",
    b"\xfd7zXZ\0": "xz",
    b"Rar!\x1a\x07": "RAR",
    b"7z\xbc\xaf\x27\x1c": "7z",
    b"\x28\xb5\x2f\xfd": "Zstandard",
    b"\x1f\x9d": "Unix compress",
}
_TAR, _TAR_OFFSET = b"ustar", 257


class _HeadlessFileError(NotHdfError, IncompleteFileError):
    """A file ends before its signature does."""


def _is_awx(head: bytes) -> bool:
    """A zip archive has its first member's name where AWX has its signature."""
    return head.startswith(_AWX, _AWX_OFFSET) and not head.startswith(b"PK\x03\x04")


def archive_kind(head: bytes) -> str | None:
    if _is_awx(head):  # which begins with a name, in any letters
        return None
    if head.startswith(_TAR, _TAR_OFFSET) and not head.startswith((_HDF4, _HDF5, b"PK\x03\x04", b"\x1f\x8b")):
        return "tar"
    return next((kind for signature, kind in _ARCHIVES.items() if head.startswith(signature)), None)


def require_container(location: Location, head: bytes) -> None:
    is_hdf5 = len(head) >= _SHORTEST_HDF5 and any(head.startswith(_HDF5, offset) for offset in _HDF5_OFFSETS)
    # The first member of a tar lies where HDF5 would after a user block.
    if archive_kind(head) or not (head.startswith(_HDF4) or is_hdf5 or _is_awx(head)):
        may_be_awx = len(head) < _SHORTEST_AWX and (b".AWX" in head or ".AWX" in location.name.upper())
        if _HDF5.startswith(head[:8]) or _HDF4.startswith(head) or may_be_awx:
            cause = f"is truncated: it ends after {len(head)} bytes, inside its header" if head else "is empty"
            raise _HeadlessFileError(location, f"{cause}. Fetch it again.")
        raise NotHdfError(location, _what_else(head))


def _what_else(head: bytes) -> str:
    if head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        return "is an HTML or XML page, probably a server's error message, not HDF. Log in and fetch it again."
    if kind := archive_kind(head):
        return f"is a {kind} archive, not HDF. Unpack it first."
    return "is not a FengYun file: it is neither HDF5 nor HDF4 nor AWX."


def open_file(file: object) -> HdfFile:
    """List the contents of a path, URL or fsspec file. No data are read, and nothing stays open."""
    location = file if isinstance(file, Location) else Location(file)
    head = location.head()
    require_container(location, head)
    with location.reading("its table of contents"):
        if _is_awx(head):
            from fy_satpy.io import awx

            return awx.read_contents(location, head)
        if head.startswith(_HDF4):
            from fy_satpy.io import hdf4

            return hdf4.read_contents(location)
        from fy_satpy.io import hdf5

        return hdf5.read_contents(location)
