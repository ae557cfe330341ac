"""Unpacked members of archives, in scratch. Any can be made again, so a long batch keeps only the recent ones."""

import itertools
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from fy_satpy.system import scratch

KEPT_BYTES = 2 << 30
IDLE_SECONDS = 30  # what a pass is still reading stays, however large, or each block would unpack it anew


@dataclass
class _Copy:
    path: Path
    size: int
    needed_until: float = 0


_COPIES: dict[str, _Copy] = {}  # the least recently used comes first
_LOCK = threading.RLock()  # unpacking a member may first unpack its archive
_NUMBERS = itertools.count()


def _make_room() -> None:
    excess = sum(copy.size for copy in _COPIES.values()) - KEPT_BYTES
    for token, copy in list(_COPIES.items()):
        if excess > 0 and copy.needed_until <= time.monotonic():
            with suppress(OSError):  # Windows keeps a file that is open
                copy.path.unlink(missing_ok=True)
                excess -= _COPIES.pop(token).size


def path_of(token: str, write: Callable[[BinaryIO], None]) -> str:
    """Return the path of a copy, which `write` fills if there is none. No name from an archive is part of it."""
    with _LOCK:
        copy = _COPIES.pop(token, None)
        if copy is None or not copy.path.exists():
            _make_room()
            path = scratch.process_folder() / f"member-{next(_NUMBERS)}"
            try:
                with path.open("wb") as stream:
                    write(stream)
            except BaseException:
                path.unlink(missing_ok=True)
                raise
            copy = _Copy(path, os.path.getsize(path))
        copy.needed_until = time.monotonic() + IDLE_SECONDS
        _COPIES[token] = copy
        return str(copy.path)


def release() -> None:
    """Say that no copy is being read, so that any may make room for the next."""
    with _LOCK:
        for copy in _COPIES.values():
            copy.needed_until = 0
