"""Digests of the files that numba caches. It trusts them: a cut one raises in every run, and a garbled one crashes."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any


def _files(folder: str | None, stamp: str) -> dict[Path, Path]:
    """Return the cached files of this version's loops, each with the file of its digest."""
    paths = Path(folder).glob(f"*_{stamp}-*.nb[ic]") if folder else ()
    return {path: path.with_name(f"{path.name}.sha256") for path in paths}


def _digest(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes()).digest()


@cache
def drop_damaged(folder: str | None, stamp: str) -> None:
    """Remove each file that lacks its digest or differs from it, so that numba makes it again."""
    for path, seal in _files(folder, stamp).items():
        with suppress(OSError):  # another process may be at the same work
            if not seal.exists() or seal.read_bytes() != _digest(path):
                path.unlink()


def sealing(dispatcher: Any, stamp: str) -> Callable[..., None]:
    """Return a loop that records the digests whenever numba has compiled it."""

    def call(*arguments: object) -> None:
        compilations = dispatcher.stats.cache_misses.total()
        dispatcher(*arguments)
        if dispatcher.stats.cache_misses.total() > compilations:
            for path, seal in _files(dispatcher.stats.cache_path, stamp).items():
                with suppress(OSError):
                    seal.write_bytes(_digest(path))

    return call
