"""The members of archives, as locations. A member's name is only ever text: nothing is written under it."""

import bz2
import errno
import gzip
import hashlib
import lzma
import re
import stat
import tarfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, cast

from fy_satpy.errors import DamagedFileError, FileError, IncompleteFileError, printable
from fy_satpy.io import unpacked
from fy_satpy.io.location import HEAD_BYTES, Location, file_name

MAX_BYTES = 64 << 30
MAX_RATIO = 100
ANY_RATIO_BYTES = 1 << 30
MAX_MEMBERS = 10_000
MAX_DEPTH = 3

_STREAMS: dict[str, Callable[[IO[bytes]], object]] = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}
READABLE = {"zip", "tar", *_STREAMS}
_STREAM_SUFFIX = re.compile(r"\.(gz|bz2|xz)$", re.IGNORECASE)
_ZIP_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
_ZIP_ENCRYPTED, _ZIP_UTF8 = 0x1, 0x800
_BLOCK = 1 << 20


class LimitError(DamagedFileError):
    """An archive lies past a limit, so none of it is read."""


class Allowance:
    """What an archive, with all archives in it, may still hold."""

    def __init__(self, archive: Location) -> None:
        self._label = archive.label
        self._limit = min(MAX_BYTES, max(ANY_RATIO_BYTES, MAX_RATIO * archive.size))
        self._bytes = self._members = 0

    def _refuse(self, what: str) -> LimitError:
        return LimitError(self._label, f"{what}. If you trust it, unpack it first.")

    def spend(self, size: int = 0, members: int = 0) -> None:
        self._bytes += size
        self._members += members
        if self._bytes > self._limit:
            raise self._refuse(f"unpacks to more than {self._limit:,} bytes, the limit for an archive of its size")
        if self._members > MAX_MEMBERS:
            raise self._refuse(f"has more members than the limit of {MAX_MEMBERS:,}")

    def enter(self, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise self._refuse(f"nests archives deeper than the limit of {MAX_DEPTH}")


class Member(Location):
    """A file in an archive. It is unpacked when it is read, by whichever process reads it."""

    def __init__(self, archive: Location, name: str, size: int, stamp: str, position: int = 0) -> None:
        self.archive, self.is_local = archive, False
        self.path = f"{archive.path}/{name}"
        self.label = f"{archive.label}/{printable(name)}"
        self.name = file_name(name)
        self.size, self.stamp, self.arrived = size, stamp, archive.arrived
        self.token = hashlib.sha1(f"{archive.token}/{position}".encode(), usedforsecurity=False).hexdigest()
        self.refusal: str | None = None
        """Why the member cannot be read, if its archive's list tells."""
        self._allowance: Allowance | None = None  # only where the archive has not told the size

    @property
    def outermost(self) -> Location:
        return self.archive.outermost

    def _unpacking(self, archive: IO[bytes]) -> IO[bytes]:
        """Return a stream of the content, given one of the archive."""
        raise NotImplementedError

    @contextmanager
    def _stream(self) -> Iterator[IO[bytes]]:
        if self.refusal:
            raise FileError(self, self.refusal)
        with self.archive.open() as archive, self._unpacking(archive) as stream:
            yield stream

    def head(self) -> bytes:
        with self.reading("its packed content"), self._stream() as stream:
            return stream.read(HEAD_BYTES)

    def _write(self, copy: IO[bytes]) -> None:
        with self.reading("its packed content"), self._stream() as stream:
            while block := stream.read(_BLOCK):
                if self._allowance:
                    self._allowance.spend(len(block))
                try:
                    copy.write(block)
                    copy.flush()
                except OSError as error:
                    raise self._no_room(error) from error

    def _no_room(self, error: OSError) -> FileError:
        advice = "Make room there, or set" if error.errno == errno.ENOSPC else "Set"
        cause = f"cannot be unpacked into the temporary folder ({error.strerror}). {advice} TMPDIR to another folder."
        return FileError(self, cause)

    def local_path(self) -> str:
        try:
            return unpacked.path_of(self.token, self._write)
        except OSError as error:
            raise self._no_room(error) from error

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        with open(self.local_path(), "rb", buffering=0) as stream:
            yield stream


class _ZipMember(Member):
    def __init__(self, archive: Location, info: zipfile.ZipInfo) -> None:
        name = info.filename
        if not info.flag_bits & _ZIP_UTF8:
            with suppress(UnicodeError):
                name = _decoded(info.orig_filename.encode("cp437"))
        stamp = f"{info.file_size}:{'-'.join(map(str, info.date_time))}:{info.CRC}"
        super().__init__(archive, name, info.file_size, stamp, info.header_offset)
        self._info = info
        if info.flag_bits & _ZIP_ENCRYPTED:
            self.refusal = "is encrypted. Unpack it first, with its password."
        elif info.compress_type not in _ZIP_METHODS:
            self.refusal = f"is packed with zip method {info.compress_type}, which is not read. Unpack it first."
        elif stat.S_ISLNK(info.external_attr >> 16):
            self.refusal = "is a link, which is not followed in an archive. Pack the file itself."

    def _unpacking(self, archive: IO[bytes]) -> IO[bytes]:
        return zipfile.ZipFile(archive).open(self._info)


class _TarMember(Member):
    def __init__(self, archive: Location, info: tarfile.TarInfo) -> None:
        name = _decoded(info.name.encode("utf-8", "surrogateescape")).removeprefix("./")
        super().__init__(archive, name, info.size, f"{info.size}:{info.mtime}", info.offset)
        self._info = info
        if not info.isreg():
            self.refusal = "is a link or a device, which is not followed in an archive. Pack the file itself."

    def _unpacking(self, archive: IO[bytes]) -> IO[bytes]:
        return cast(IO[bytes], tarfile.TarFile(fileobj=archive).extractfile(self._info))

    open = Member._stream  # tar does not compress, so it is read in place


class Compressed(Member):
    """The one file in a gzip, bzip2 or xz stream. Its size is known only once it is measured."""

    def __init__(self, archive: Location, kind: str, allowance: Allowance) -> None:
        super().__init__(archive, _STREAM_SUFFIX.sub("", archive.name), 0, archive.stamp)
        self.label = archive.label
        self._kind, self._allowance = kind, allowance

    def _unpacking(self, archive: IO[bytes]) -> IO[bytes]:
        return cast(IO[bytes], _STREAMS[self._kind](archive))

    def measure(self) -> None:
        with self.open() as stream:
            self.size = stream.seek(0, 2)
        self._allowance = None


def _decoded(name: bytes) -> str:
    """Read a name whose encoding is not stated. Chinese Windows writes GBK."""
    for encoding in ("utf-8", "gbk"):
        with suppress(UnicodeError):
            return name.decode(encoding)
    return name.decode("cp437")


def _zip_members(archive: Location, stream: IO[bytes], allowance: Allowance) -> list[Member]:
    try:
        infos = zipfile.ZipFile(stream).infolist()
    except zipfile.BadZipFile as error:
        cause = "is truncated or corrupt, or one part of a split zip archive. Fetch it again, or unpack it first."
        raise IncompleteFileError(archive, cause) from error
    allowance.spend(sum(info.file_size for info in infos), len(infos))
    return [_ZipMember(archive, info) for info in infos if not info.filename.endswith("/")]


def _tar_members(archive: Location, stream: IO[bytes], allowance: Allowance) -> list[Member]:
    tar, infos = tarfile.TarFile(fileobj=stream, encoding="utf-8"), []
    for info in tar:
        allowance.spend(info.size if info.issparse() else 0, 1)
        infos.append(info)
    stream.seek(tar.offset)
    if stream.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):  # tarfile takes a cut or a bad header for the end
        raise IncompleteFileError(archive, "is truncated or corrupt: its list of members has no end. Fetch it again.")
    held = {file_name(info.name) for info in infos if info.isreg()}
    kept = (info for info in infos if info.isreg() or not (info.isdir() or file_name(info.linkname) in held))
    return [_TarMember(archive, info) for info in kept]


def members(archive: Location, kind: str, allowance: Allowance) -> list[Member]:
    """List an archive. Of members with one path, the last counts, as it would after unpacking."""
    if kind in _STREAMS:
        return [Compressed(archive, kind, allowance)]
    with archive.reading("its list of members"), archive.open() as stream:
        listed = (_zip_members if kind == "zip" else _tar_members)(archive, stream, allowance)
    return list({member.path: member for member in listed}.values())
