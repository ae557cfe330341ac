"""Scratch that does not outlive its process for long, and never vanishes under a process that is alive.

An owner's identity is part of each name, so a later run can tell what a killed one left from what another is using.
"""

import atexit
import hashlib
import os
import re
import shutil
import socket
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from fy_satpy.system import paths

_PREFIX = "fy-satpy-"
_OWNER = re.compile(r"([0-9a-f]{8})p(\d{1,10})-")
_ABANDONED_SECONDS = 24 * 3600  # whether another machine's process lives cannot be asked


@cache
def _machine() -> str:
    """Containers may share a host's name and folders, yet number their processes apart."""
    namespace = ""
    with suppress(OSError):
        namespace = os.readlink("/proc/self/ns/pid")
    return hashlib.sha1(ascii((socket.gethostname(), namespace)).encode(), usedforsecurity=False).hexdigest()[:8]


def owner() -> str:
    """Return the part of a name that marks a file or folder as this process's."""
    return f"{_machine()}p{os.getpid()}-"


def has_owner(path: Path) -> bool:
    return bool(_OWNER.search(path.name))


def _is_alive(pid: int) -> bool:
    import psutil

    try:
        return bool(psutil.Process(pid).status() != psutil.STATUS_ZOMBIE)
    except psutil.Error as error:
        return not isinstance(error, psutil.NoSuchProcess)


def _is_abandoned(path: Path) -> bool:
    marks = _OWNER.findall(path.name)
    if marks and marks[-1][0] == _machine():
        return not _is_alive(int(marks[-1][1]))
    return time.time() - path.lstat().st_mtime > _ABANDONED_SECONDS


def sweep(candidates: Iterable[Path]) -> None:
    """Remove those of these files and folders whose process has ended."""
    for path in candidates:
        with suppress(OSError):
            if _is_abandoned(path):
                shutil.rmtree(path) if path.is_dir() else path.unlink()


def _roots() -> list[str]:
    """The temporary folder comes last if a library cannot take its path, as under a Chinese user name on Windows."""
    usual = tempfile.gettempdir()
    if paths.suits_every_library(usual):
        return [usual]
    others = [os.environ.get(name) for name in ("PROGRAMDATA", "PUBLIC")] if paths.IS_WINDOWS else ["/var/tmp", "/tmp"]
    return [*(other for other in others if other and paths.suits_every_library(other)), usual]


def sweep_temporary_folder() -> None:
    sweep(path for root in _roots() for path in Path(root).glob(f"{_PREFIX}*") if has_owner(path))


def remove_own() -> None:
    """Remove this process's folders from the temporary one, even those in use."""
    for root in _roots():
        for path in Path(root).glob(f"{_PREFIX}{owner()}*"):
            shutil.rmtree(path, ignore_errors=True)


def _new_folder() -> Path:
    sweep_temporary_folder()
    *preferred, last = _roots()
    for root in preferred:
        with suppress(OSError):
            return Path(tempfile.mkdtemp(prefix=_PREFIX + owner(), dir=root))
    return Path(tempfile.mkdtemp(prefix=_PREFIX + owner(), dir=last))


@contextmanager
def folder(parent: Path | None = None) -> Iterator[Path]:
    """Give a new folder, in the temporary one or, hidden like an unfinished output, in `parent`."""
    if parent:
        parent.mkdir(parents=True, exist_ok=True)
    path = Path(tempfile.mkdtemp(".part", f".{owner()}", parent)) if parent else _new_folder()
    try:
        yield path
    finally:
        shutil.rmtree(path, ignore_errors=True)


@cache
def _folder_of(pid: int) -> Path:
    path = _new_folder()
    atexit.register(lambda: shutil.rmtree(path, ignore_errors=True) if os.getpid() == pid else None)
    return path


def process_folder() -> Path:
    """Return a folder that lasts until this process exits."""
    return _folder_of(os.getpid())
