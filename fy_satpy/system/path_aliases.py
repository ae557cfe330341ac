"""Files whose paths a C library cannot take go through scratch, whose own path suits every library."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from fy_satpy.system import paths, scratch

_NAME = "file"


@contextmanager
def for_gdal(path: Path) -> Iterator[Path]:
    """Give a path at which GDAL reads a file."""
    if paths.suits_gdal(path) and not {"!", ";"} & set(str(path.absolute())):  # as a URL, it would be split at these
        yield path.absolute()
        return
    with apart(path) as alias:
        yield alias


@contextmanager
def apart(path: Path, companions: Sequence[Path] = ()) -> Iterator[Path]:
    """Give a path at which a file has nothing beside it but these companions, which differ in their suffix."""
    with scratch.folder() as folder:
        for suffix, file in {file.suffix.lower(): file for file in (*companions, path)}.items():
            alias = folder / f"{_NAME}{suffix}"
            with suppress(OSError):  # on Windows it takes a privilege
                alias.symlink_to(file.absolute())
            if not alias.is_symlink():  # Wine reports success, and makes no link
                shutil.copyfile(file, alias)
        yield folder / f"{_NAME}{path.suffix.lower()}"


@contextmanager
def for_writing(path: Path, suffix: str) -> Iterator[Path]:
    """Give a path at which the library for files with this suffix can write. If all goes well, the file is `path`."""
    suits = paths.suits_every_library if suffix.lower() == ".nc" else paths.suits_gdal
    if suits(path):
        yield path
        return
    with scratch.folder() as folder:
        yield folder / _NAME
        if (folder / _NAME).exists():
            shutil.copyfile(folder / _NAME, path)  # a move would bring along who may read scratch
