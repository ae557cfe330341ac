"""What the frames of one geometry share within a run, such as where each cell of the grid lies in the image."""

import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import TypeVar, cast

_BUDGET = 80 * 2**20
_MOST_KEYS = 4096

Result = TypeVar("Result")


class _Store:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.runs = 0
        self.seen: set[int] = set()
        self.kept: dict[Hashable, object] = {}
        self.size = 0


_STORE = _Store()


@contextmanager
def shared() -> Iterator[None]:
    """Keep what is asked for repeatedly, until the block ends."""
    with _STORE.lock:
        _STORE.runs += 1
    try:
        yield
    finally:
        with _STORE.lock:
            _STORE.runs -= 1
            if not _STORE.runs:
                _STORE.seen, _STORE.kept, _STORE.size = set(), {}, 0


def once(key: Hashable, make: Callable[[], Result], size: int) -> Result:
    """Return what `make` gives, which takes about `size` bytes, depends on `key` alone, and must not be changed.

    It is kept from the second time on, so a single frame takes no more memory. Nothing is pushed out: frames ask in
    a cycle, and each part would be gone just before its turn.
    """
    with _STORE.lock:
        if key in _STORE.kept:
            return cast("Result", _STORE.kept[key])
        is_repeated = hash(key) in _STORE.seen
        if _STORE.runs and len(_STORE.seen) < _MOST_KEYS:
            _STORE.seen.add(hash(key))
    result = make()
    with _STORE.lock:
        if is_repeated and _STORE.runs and key not in _STORE.kept and _STORE.size + size <= _BUDGET:
            _STORE.kept[key] = result
            _STORE.size += size
    return result
