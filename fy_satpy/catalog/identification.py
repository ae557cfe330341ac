"""What one file is, or what each file in an archive is."""

import os
from collections.abc import Iterator
from functools import cache

from fy_satpy.catalog import filenames
from fy_satpy.catalog.scenes import reader_with
from fy_satpy.errors import ArrivingFileError, FileError, NotHdfError
from fy_satpy.io import archives, unpacked
from fy_satpy.io.location import Location
from fy_satpy.io.opening import archive_kind, require_container
from fy_satpy.readers.family import AnyFamily
from fy_satpy.readers.handler import FengYunFile
from fy_satpy.readers.header import read_header
from fy_satpy.system import paths

_ARRIVING = "is still arriving, or was left unfinished."

Found = tuple[str, FengYunFile | FileError]


class UnknownArchiveError(FileError):
    """An archive is of a kind that is not read."""


@cache
def _family(reader: str) -> AnyFamily:
    return reader_with([], reader, {}).family


def family_of(file: FengYunFile) -> AnyFamily:
    return _family(file.header.reader)


def _is_arriving(name: str, is_named: bool) -> bool:
    """A file that the user names may end in .tmp or the like for other reasons."""
    if filenames.is_arriving(name):
        return not is_named or filenames.is_data_file(name) or filenames.is_archive(name)
    path = paths.from_file_url(name)
    path = os.path.realpath(path) if os.path.islink(path) else path
    return any(os.path.exists(path + suffix) for suffix in filenames.PROGRESS_SUFFIXES)


def _contents(
    name: str, location: Location, allowance: archives.Allowance, depth: int, is_named: bool = False
) -> Iterator[Found]:
    try:
        head = location.head()
        kind = archive_kind(head)
        is_compressed = isinstance(location, archives.Compressed)
        # Many documents are zip archives too.
        is_packed_data = is_named or is_compressed or filenames.is_archive(name) or filenames.suggests_fengyun(name)
        if kind is None or not is_packed_data or filenames.is_sidecar(name):
            kind = None
            require_container(location, head)
        elif kind not in archives.READABLE:
            raise UnknownArchiveError(location, f"is a {kind} archive, which is not read. Unpack it first.")
        if isinstance(location, archives.Compressed):
            location.measure()
        if kind is None:
            header = read_header(location)
            yield name, _family(header.reader).open(header)
            return
        depth += not (is_compressed and kind == "tar")
        allowance.enter(depth)
        for member in archives.members(location, kind, allowance):
            if filenames.is_arriving(member.label):
                yield member.label, ArrivingFileError(member, _ARRIVING)
            else:
                yield from _contents(member.label, member, allowance, depth)
            unpacked.release()
    except archives.LimitError:
        raise
    except FileError as error:
        is_other_file = isinstance(error, NotHdfError) and isinstance(location, archives.Compressed)
        if not is_other_file or filenames.is_data_file(name) or filenames.is_archive(location.name):
            yield name, error


def identify(file: object, is_named: bool = False) -> list[Found]:
    """Return the name of a file, or of each file in an archive, with its handler or its error."""
    name = str(file)
    if _is_arriving(name, is_named):  # it may have its full size, with zeros where the rest belongs
        return [(name, ArrivingFileError(name, _ARRIVING))]
    try:
        location = Location(file)
        return list(_contents(name, location, archives.Allowance(location), 0, is_named))
    except FileError as error:
        return [(name, error)]
