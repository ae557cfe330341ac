"""Which files a reader takes, and the fields of their names that Satpy filters and groups them by."""

import datetime as dt
import logging
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from fsspec import AbstractFileSystem
from satpy.readers.core.yaml_reader import FileYAMLReader

from fy_satpy.core import config
from fy_satpy.errors import FileError, ForeignFileError
from fy_satpy.io.location import file_name
from fy_satpy.readers import names
from fy_satpy.readers.family import AnyFamily
from fy_satpy.readers.header import Header, Identified, read_header

LOG = logging.getLogger(__name__)

_UNKNOWN_TIME = dt.datetime.min  # None could not be sorted among the times of other files
_STATION_NAMES = (
    "TF{start_time:%Y%j%H%M%S}.{platform_shortname}-{trans_band:1s}_MERSI_{kind}_L1B.HDF",
    "{platform_shortname}_{start_time:%Y%m%d_%H%M%S}_{end_of_pass:6s}_{orbit_number}_MERSI_{kind}_L1B.HDF",
)
_STATION_FIELDS = ("start_time", "trans_band", "orbit_number")


class _GroupKey(str):
    """Text that sorts before None, which is the key that Satpy gives the files of other readers."""

    def __lt__(self, other: str | None) -> bool:
        return other is None or super().__lt__(other)

    def __gt__(self, other: str | None) -> bool:
        return other is not None and super().__gt__(other)


class FileSelector(FileYAMLReader):
    """Satpy offers files to its readers in any order, so each must leave alone those of another."""

    family: AnyFamily

    def __init__(self, config_dict: dict[str, Any], filter_parameters: object, filter_filenames: bool) -> None:
        self.spec = config.readers()[config_dict["reader"]["name"]]
        config_dict["file_types"] = {
            name: {"file_patterns": list(kind.file_patterns)} for name, kind in self.spec.file_types.items()
        }
        self._headers_read: dict[object, Header] = {}
        super().__init__(config_dict, filter_parameters, filter_filenames)
        # A key of each reader's own parts its satellites, and still lets instruments be grouped with each other.
        self._group_key = f"{self.name}_satellite"
        self.info.setdefault("group_keys", ("start_time", self._group_key))

    def select_files_from_pathnames(self, filenames: Iterable[object]) -> list[object]:
        return [
            file
            for file in filenames
            if isinstance(file, Identified) or self._name_fields(file, self.file_patterns, logging.WARNING) is not None
        ]

    def select_files_from_directory(
        self, directory: str | None = None, fs: AbstractFileSystem | None = None
    ) -> set[str]:
        directory = os.fspath(directory or "")
        if fs is not None:
            paths = fs.glob(os.path.join(directory, "*"))
        else:
            listed = os.listdir(directory or ".") if os.path.isdir(directory or ".") else []
            paths = [os.path.join(directory, name) for name in listed]
        return {path for path in paths if self._name_fields(path, self.file_patterns) is not None}

    def filename_items_for_filetype(
        self, filenames: Iterable[object], filetype_info: Mapping[str, Sequence[str]]
    ) -> Iterator[tuple[object, dict[str, object]]]:
        for file in list(filenames):
            if (fields := self._name_fields(file, filetype_info["file_patterns"])) is not None:
                yield file, fields

    def header_of(self, file: object) -> Header:
        """Return a file's header, without reading it again if that was needed to select the file."""
        return self._headers_read.pop(file, None) or read_header(file)

    def time_matches(self, fstart: dt.datetime | None, fend: dt.datetime | None) -> bool:
        return fstart == _UNKNOWN_TIME or bool(super().time_matches(fstart, fend))

    def passes_name_filter(self, file: object) -> bool:
        """Apply `filter_parameters` to a name. Times are left to the attributes, which are exact."""
        wanted = {key: value for key, value in self.filter_parameters.items() if not key.endswith("_time")}
        fields = (self._name_fields(file, self.file_patterns) or {}) if wanted else {}
        return all(fields.get(key, value) == value for key, value in wanted.items())

    def _name_fields(
        self, file: object, patterns: Sequence[str], level: int = logging.DEBUG
    ) -> dict[str, object] | None:
        """Return the fields of a file's name, or None if the file is not for this reader."""
        fields = names.match(file, patterns)
        if fields is None:
            return None
        platform, grid = names.platform(file_name(file)), ""
        if "start_time" not in fields or not self._reads(platform):  # as in a receiving station's names
            stated = names.match(file, _STATION_NAMES) or {}
            fields = {"start_time": _UNKNOWN_TIME, **{k: stated[k] for k in _STATION_FIELDS if k in stated}, **fields}
            try:
                header = self._headers_read[file] = self.header_of(file)
            except FileError as error:
                # Damage is reported when the file is read, by the reader that its name points to.
                if isinstance(error, ForeignFileError) or (platform and not self._reads(platform)):
                    LOG.log(level, "%s passes over %s", self.name, error)
                    return None
            else:
                if header.reader != self.name:
                    LOG.log(level, "%s passes over %s, which is for the reader %s", self.name, file, header.reader)
                    return None
                platform, grid = header.platform, self.family.grid_name(header)
                fields.update(start_time=header.start_time, end_time=header.end_time, reader=header.reader)
        satellite = platform and platform.replace("-", "")
        group = {self._group_key: _GroupKey(platform + grid)} if platform else {}
        return {**fields, **group, **self.family.satpy_name_fields(file, fields, satellite)}

    def _reads(self, platform: str | None) -> bool:
        return bool(self.spec.products_of) or platform in self.spec.platforms
