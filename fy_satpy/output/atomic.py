"""An output appears whole or not at all."""

import glob
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fy_satpy.errors import FengYunError


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Report the failure of a writing library as an error of this output."""
    try:
        yield
    except FengYunError:
        raise
    except Exception as error:
        reason = getattr(error, "strerror", None) or error
        raise FengYunError(f"{path}: cannot be written ({reason}). Check the folder and the free space.") from error


@contextmanager
def staged(path: Path) -> Iterator[Path]:
    """Give a hidden path to write to, which becomes `path` if all goes well and is removed if not."""
    partial = path.with_name(f".{path.name}.{secrets.token_hex(4)}.part")
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
    try:
        yield partial
        if partial.exists():
            with writing(path), partial.open("rb+") as stream:
                os.fsync(stream.fileno())
            with writing(path):
                partial.replace(path)
            for stale in path.parent.glob(f".{glob.escape(path.name)}.*.part*"):  # left by a process that was killed
                stale.unlink(missing_ok=True)
    finally:
        for leftover in path.parent.glob(f"{glob.escape(partial.name)}*"):
            leftover.unlink(missing_ok=True)
