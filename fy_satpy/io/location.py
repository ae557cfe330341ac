"""Where a file is: on disk, or behind fsspec. A location holds no open handle, so it pickles."""

import hashlib
import os
import re
import shutil
import stat
import tempfile
import threading
import weakref
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, TYPE_CHECKING

from fy_satpy.errors import DamagedFileError, FileError, IncompleteFileError, printable
from fy_satpy.system import paths, scratch

if TYPE_CHECKING:
    from fsspec import AbstractFileSystem
    from satpy.readers.core.remote import FSFile

_ARCHIVES = {"zip", "tar", "libarchive"}  # seeking in these means inflating from the start
HEAD_BYTES = (1 << 16) + 8  # HDF5's signature may follow a user block
_VERSION_KEYS = ("size", "mtime", "date_time", "CRC", "ETag", "LastModified", "Last-Modified", "modify", "updated")


def _remove(path: str) -> None:
    with suppress(OSError):  # Windows keeps a file that is open; it goes with its folder
        os.unlink(path)


class _LocalCopy:
    """A temporary copy of a remote file, deleted when the last user lets go of it."""

    def __init__(self, stream: IO[bytes]) -> None:
        handle, self.path = tempfile.mkstemp(dir=scratch.process_folder())
        weakref.finalize(self, _remove, self.path)
        with open(handle, "wb") as copy:
            shutil.copyfileobj(stream, copy, 1 << 20)


_COPIES: weakref.WeakValueDictionary[str, _LocalCopy] = weakref.WeakValueDictionary()
_RECENT_COPIES: deque[_LocalCopy] = deque(maxlen=8)  # a dask worker keeps no location between tasks
_COPY_LOCK = threading.Lock()


def file_name(file: object) -> str:
    """Return the last part of a path, URL or fsspec file."""
    text = str(getattr(file, "path", file))
    if re.match(r"https?://", text):
        text = text.split("?")[0]
    return re.split(r"[/\\]", text)[-1]


class Location:
    """A path, a `file://` URL, or an object with `fs` and `open` such as Satpy's FSFile."""

    def __init__(self, file: object) -> None:
        fs = getattr(file, "fs", None)
        self.path = str(getattr(file, "path", file))
        self.label = printable(self.path)
        self.path = paths.from_file_url(self.path)
        self.name = file_name(self.path)
        self._remote: FSFile | None = None if fs is None else file
        self.is_local = fs is None
        self._copy: _LocalCopy | None = None
        self._needs_copy = False
        self.arrived = 0.0
        """When a local file was last written or moved, in seconds since 1970."""
        self.stamp = ""
        """Text that changes when the content may have changed, and is otherwise the same in every run."""
        try:
            identity = self._describe_local() if fs is None else self._describe_remote(fs)
        except Exception as error:  # each fsspec backend has errors of its own
            is_dangling = fs is None and isinstance(error, FileNotFoundError) and os.path.islink(self.path)
            reason = "it is a link to nothing" if is_dangling else _reason(error)
            raise FileError(self, f"cannot be opened ({reason}). Check the path.") from error
        self.token = hashlib.sha1(repr(identity).encode(), usedforsecurity=False).hexdigest()

    def _describe_local(self) -> tuple[object, ...]:
        self.path = os.path.abspath(self.path)
        status = os.stat(self.path)
        if not stat.S_ISREG(status.st_mode) and not stat.S_ISDIR(status.st_mode):  # opening a pipe waits for ever
            raise OSError("it is a pipe, socket or device, not a file")
        self.size, self._modified = status.st_size, status.st_mtime_ns
        self.arrived = status.st_ctime
        self.stamp = f"{self.size}:{self._modified}"
        return self.path, self.size, self._modified

    def _describe_remote(self, fs: "AbstractFileSystem") -> tuple[object, ...]:
        info = fs.info(self.path)
        self.size = info.get("size") or 0
        self.stamp = ":".join(str(info[key]) for key in _VERSION_KEYS if info.get(key) is not None)
        protocols = [fs.protocol] if isinstance(fs.protocol, str) else list(fs.protocol)
        self._is_http = "http" in protocols
        self._needs_copy = bool(_ARCHIVES.intersection(protocols)) or not self._can_seek()
        if _ARCHIVES.intersection(protocols):
            archive = fs.storage_options.get("fo") or next(iter(fs.storage_args), "")
            self.label = printable(f"{protocols[0]}://{self.path}::{archive}")
        return protocols, fs.storage_args, fs.storage_options, self.path, info

    def _can_seek(self) -> bool:
        """Tell whether the file is stored plainly, and its server hands out ranges."""
        with suppress(Exception), self._open_remote() as stream:
            stream.seek(self.size - 1)
            return len(stream.read(2)) == 1
        return False

    def _open_remote(self, **options: int) -> IO[bytes]:
        assert self._remote is not None
        stream: IO[bytes] = self._remote.open(mode="rb", **options)
        return stream

    def __str__(self) -> str:
        return self.label

    def __getstate__(self) -> dict[str, object]:
        return {**self.__dict__, "_copy": None}

    @property
    def outermost(self) -> "Location":
        """The file itself, or the archive that it came in."""
        return self

    def local_path(self) -> str:
        """Return a path on disk, after copying a remote file to a temporary one."""
        if self.is_local:
            self._require_unchanged(os.stat(self.path))
            return self.path
        with _COPY_LOCK:
            self._copy = self._copy or _COPIES.get(self.token)
            if self._copy is None:
                streaming = {"block_size": 0} if self._is_http else {}
                with self._open_remote(**streaming) as stream:
                    self._copy = _COPIES[self.token] = _LocalCopy(stream)
                _RECENT_COPIES.append(self._copy)
            return self._copy.path

    def _require_unchanged(self, status: os.stat_result) -> None:
        # Data are read by offset, and the offsets of another file would give wrong numbers.
        if (status.st_size, status.st_mtime_ns) != (self.size, self._modified):
            cause = "has changed since it was opened. Let it finish arriving, then open it again."
            raise IncompleteFileError(self, cause)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """Open the file for reading at any offset."""
        is_on_disk = self.is_local or self._needs_copy
        with open(self.local_path(), "rb", buffering=0) if is_on_disk else self._open_remote() as stream:
            yield stream

    def head(self) -> bytes:
        """Return enough of the beginning to tell what kind of file it is."""
        with self.reading("its beginning"), self.open() as stream:
            return bytes(stream.read(HEAD_BYTES))

    @contextmanager
    def reading(self, what: str) -> Iterator[None]:
        """Report whatever a library raises while it reads `what` as an error of this file."""
        try:
            yield
        except FileError:
            raise
        except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
            raise FileError(self, f"cannot be opened ({_reason(error)}). Check the path.") from error
        except Exception as error:
            kind = IncompleteFileError if isinstance(error, EOFError) else DamagedFileError
            raise kind(self, f"{what} is corrupt ({_reason(error)}). Fetch the file again.") from error


def _reason(error: Exception) -> str:
    if isinstance(error, FileNotFoundError):
        return "no such file"
    return str(getattr(error, "strerror", None) or error) or type(error).__name__
