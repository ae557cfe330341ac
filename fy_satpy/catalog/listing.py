"""From an argument to the files that it stands for. Links are followed, and each folder is entered once."""

import glob
import os
import re
from collections.abc import Iterator
from pathlib import Path

import fsspec
from satpy.readers.core.remote import FSFile

from fy_satpy.errors import FengYunError, FileError
from fy_satpy.system import paths

_SYSTEM_FOLDER = re.compile(r"lost\+found|System Volume Information|\$RECYCLE\.BIN|\..*", re.IGNORECASE)
_ANY_DEPTH = re.compile(r"(?:^|(?<=[/\\]))\*\*(?:[/\\]|$)")


def _remote_files(url: str) -> list[FSFile]:
    try:
        return [FSFile(file) for file in fsspec.open_files(url)]
    except Exception as error:  # each fsspec backend has errors of its own
        raise FileError(url, f"cannot be opened ({error}). Check the URL.") from error


def _walk(top: str, unlisted: list[FileError]) -> Iterator[tuple[str, list[str]]]:
    def note(error: OSError) -> None:
        if error.filename == top or not _SYSTEM_FOLDER.fullmatch(os.path.basename(error.filename)):
            cause = f"is a folder that cannot be listed ({error.strerror}). Mend that, or name the other folders."
            unlisted.append(FileError(error.filename, cause))

    real = Path(os.path.realpath(top))
    seen = {real, *real.parents}  # a link to a folder above is a loop too
    for parent, folders, files in os.walk(top, onerror=note, followlinks=True):
        entered = []
        for name in sorted(folders):
            if (real := Path(os.path.realpath(os.path.join(parent, name)))) not in seen:
                seen.add(real)
                entered.append(name)
        folders[:] = entered
        yield parent, files


def _below(folder: str, unlisted: list[FileError]) -> list[str]:
    return sorted(os.path.join(parent, name) for parent, files in _walk(folder, unlisted) for name in files)


def _matches(pattern: str, unlisted: list[FileError]) -> Iterator[str]:
    """Match as `glob` does, whose own `**` goes round and round a loop of links."""
    start, *rest = _ANY_DEPTH.split(pattern, maxsplit=1)
    if not rest:
        yield from glob.glob(pattern)
        return
    for top in glob.glob(start) if start else [os.curdir]:
        if not rest[0]:
            yield top
            continue
        for folder, _ in _walk(top, unlisted):
            if not any(part.startswith(".") for part in Path(folder).relative_to(top).parts):
                place = folder if start else folder[2:]  # without the leading ./
                yield from _matches(os.path.join(glob.escape(place), rest[0]), unlisted)


def expand(argument: str, unlisted: list[FileError]) -> Iterator[tuple[str | FSFile, bool]]:
    """Yield the files of an argument, and whether it names each itself. Unreadable folders join `unlisted`."""
    path = os.path.expanduser(paths.from_file_url(argument))
    is_pattern = any(char in argument for char in "*?[")
    known = len(unlisted)
    if paths.is_url(path):
        found: list[str | FSFile] = _remote_files(argument)
    elif os.path.isdir(path):
        found, is_pattern = _below(path, unlisted), True
    elif os.path.lexists(path) or not is_pattern:
        found, is_pattern = [argument if argument.startswith("file://") else path], False
    else:
        matches = sorted(_matches(path, unlisted))
        if not matches and "[" in path:  # the brackets may belong to a folder's name
            matches = sorted(_matches(path.replace("[", "[[]"), unlisted))
        found = [file for match in matches for file in (_below(match, unlisted) if os.path.isdir(match) else [match])]
    if not found and len(unlisted) == known:
        raise FengYunError(f"{argument}: no file is there. Check the path.")
    yield from ((file, not is_pattern) for file in found)
