"""The GEO files, packed or not, that lie beside the band files and were not given."""

import datetime as dt
import logging
import os
from collections.abc import Iterable, Iterator

from fy_satpy.catalog import filenames
from fy_satpy.catalog.identification import Found, family_of, identify
from fy_satpy.errors import FileError
from fy_satpy.readers import names
from fy_satpy.readers.family import AnyFamily
from fy_satpy.readers.handler import FengYunFile

LOG = logging.getLogger(__name__)

_NAME_SLACK = dt.timedelta(minutes=6)  # a name may carry the nominal start of its five minutes


def _listing(folder: str) -> list[str]:
    try:
        return sorted(os.listdir(folder))
    except OSError as error:
        LOG.warning("%s cannot be listed (%s), so no GEO file is found there. Name them.", folder, error.strerror)
        return []


class _Neighbours:
    """The GEO files of one folder that were not given. Each is opened once, and only if its name may fit."""

    def __init__(self, folder: str, given: set[str], family: AnyFamily) -> None:
        self._family = family
        paths = (
            os.path.join(folder, name)
            for name in filter(filenames.is_data_file, _listing(folder))
            if family.is_companion_name(name)
        )
        self._paths = {path: names.start_minute(path) for path in paths if os.path.realpath(path) not in given}
        self._opened: dict[str, list[Found]] = {}

    def _near(self, time: dt.datetime) -> Iterator[Found]:
        for path, minute in self._paths.items():
            if minute is None or abs(minute - time) < _NAME_SLACK:
                if path not in self._opened:
                    self._opened[path] = identify(path)
                yield from self._opened[path]

    def of(self, file: FengYunFile) -> Iterator[Found]:
        for name, other in self._near(file.start_time):
            if isinstance(other, FileError):
                belongs = filenames.is_data_file(name) and self._family.pairs_by_name(file, filenames.original(name))
            else:
                belongs = self._family.pairs(file, other)
            if belongs:
                yield name, other


def companions(files: Iterable[FengYunFile], given: set[str]) -> list[Found]:
    """Return the GEO files beside these files or their archives, except those whose real paths are `given`."""
    folders: dict[tuple[str, AnyFamily], _Neighbours] = {}
    found: dict[str, FengYunFile | FileError] = {}
    for file in files:
        place, family = file.hdf.location.outermost, family_of(file)
        if place.is_local and family.wants_companions(file):
            folder = os.path.dirname(place.path)
            if (folder, family) not in folders:
                folders[folder, family] = _Neighbours(folder, given, family)
            found.update(folders[folder, family].of(file))
    return list(found.items())
