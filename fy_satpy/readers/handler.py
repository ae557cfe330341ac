"""What the handlers of all file families share, and how files are sorted into granules."""

import datetime as dt
import logging
from collections.abc import Hashable, Iterable, Sequence
from typing import Generic, TypeVar

import pandas as pd
from satpy.readers.core.file_handlers import BaseFileHandler

from fy_satpy.core import config
from fy_satpy.core.arrays import Array
from fy_satpy.core.specs import FileTypeSpec, PlatformSpec
from fy_satpy.errors import DamagedFileError, FengYunError
from fy_satpy.io.scaling import table
from fy_satpy.io.variable import Variable
from fy_satpy.navigation.sky import sun_distance
from fy_satpy.readers.header import Header

LOG = logging.getLogger(__name__)

SAME_START = dt.timedelta(seconds=1)  # allows for dropped milliseconds, and is less than a MERSI scan
DISK = "DISK"
_SUN_DISTANCES = (0.98, 1.02)


class FengYunFile(BaseFileHandler):
    """One input file. Each family's subclass tells the file type from the contents."""

    def __init__(self, header: Header, file_type: FileTypeSpec) -> None:
        times = {"start_time": header.start_time, "end_time": header.end_time}
        super().__init__(header.hdf.location.label, times, {"file_type": file_type.name})
        self.header = header
        self.hdf = header.hdf
        self.platform = header.platform
        self.spec = header.spec
        self.family_spec = config.family(header.spec)
        self.constants = header.spec.platforms.get(header.platform, PlatformSpec())
        self.type_spec = file_type
        self.file_type = file_type.name
        self.has_bands = file_type.role == "bands"
        self._tables: dict[str, Array] = {}

    def values_of(self, variable: Variable) -> Array:
        """Return a small dataset, which is read once."""
        if variable.path not in self._tables:
            self._tables[variable.path] = table(variable)
        return self._tables[variable.path]

    @property
    def sensor(self) -> str:
        return self.spec.about.sensors[0]

    @property
    def slot(self) -> Hashable:
        """Two files of one slot and start time are copies of each other."""
        return self.file_type

    @property
    def sector(self) -> str:
        """The part of the disk that a frame shows, such as DISK or REGC. Empty where the file does not say."""
        return ""

    @property
    def hours_summed(self) -> int:
        """Of a product that adds up frames."""
        return 0

    @property
    def is_product(self) -> bool:
        return bool(self.spec.products_of)

    @property
    def lists_fires(self) -> bool:
        return False

    def fires(self) -> pd.DataFrame | None:
        """Return the file's list of fire pixels, if it has one: `lon`, `lat`, `time`, then its other columns."""
        return None

    @property
    def sun_distance(self) -> float:
        stated = self.hdf.attrs.number("EarthSun Distance Ratio") or 0
        return stated if _SUN_DISTANCES[0] < stated < _SUN_DISTANCES[1] else sun_distance(self.start_time)


File = TypeVar("File", bound=FengYunFile)


class Siblings(Generic[File]):
    """The Level 1 files of one granule or frame: band files first, and the coarsest of those in the lead."""

    def __init__(self, files: Sequence[File]) -> None:
        self.files = sorted(files, key=lambda file: (not file.has_bands, -file.type_spec.resolution))
        self.lead = self.files[0]

    def at(self, resolution: int) -> list[File]:
        return [file for file in self.files if file.type_spec.resolution == resolution]

    def _misfit(self, file: File, what: str, needed: tuple[int, int]) -> DamagedFileError:
        cause = f"its {what} does not fit {self.lead.filename}, which needs {needed}."
        return DamagedFileError(file.filename, f"{cause} Fetch both from the same processing, or leave this file out.")


def different_frames(first: FengYunFile, second: FengYunFile) -> FengYunError:
    return FengYunError(
        f"{first.filename} and {second.filename} are different frames, which make no single "
        "image. Use one Scene for each: satpy's MultiScene.from_files and group_files sort them."
    )


def by_start(files: Iterable[File]) -> list[list[File]]:
    """Group the files that one satellite began to observe at one time, in order of time."""
    groups: list[list[File]] = []
    for file in sorted(files, key=lambda file: (file.platform, file.start_time, file.filename)):
        first = groups[-1][0] if groups else None
        if first and first.platform == file.platform and file.start_time - first.start_time <= SAME_START:
            groups[-1].append(file)
        else:
            groups.append([file])
    return groups


def _by_sector(group: Sequence[File]) -> list[list[File]]:
    """Part a disk from a region of the same time. A file that names no sector goes with a region, if there is one."""
    sectors = sorted({file.sector for file in group} - {""}, key=lambda sector: (sector != DISK, sector)) or [""]
    return [[file for file in group if (file.sector or sectors[-1]) == sector] for sector in sectors]


def _newest(group: Sequence[File]) -> list[File]:
    """Keep the newest of each slot. A whole pass is no copy of its first granule, and wins over it."""
    long = 0.75 * max(file.end_time - file.start_time for file in group)
    kept: dict[Hashable, File] = {}
    for file in sorted(group, key=lambda f: (f.end_time - f.start_time >= long, f.header.recency), reverse=True):
        used = kept.setdefault(file.slot, file)
        if used is not file:
            LOG.warning("%s is a duplicate of the same granule; using the newest, %s", file.filename, used.filename)
    return list(kept.values())


def _lies_within(inner: Sequence[File], outer: Sequence[File]) -> bool:
    has_its_files = {file.slot for file in inner if file.has_bands} <= {file.slot for file in outer}
    is_same_view = (inner[0].platform, inner[0].sector) == (outer[0].platform, outer[0].sector)
    return has_its_files and is_same_view and inner[0].end_time <= outer[0].end_time


def into_granules(files: Iterable[File]) -> list[list[File]]:
    """Group files by granule, without duplicates, and without GEO files whose band files are not there."""
    groups = [_newest(sector) for group in by_start(files) for sector in _by_sector(group)]
    has_bands = any(file.has_bands for group in groups for file in group)
    granules: list[list[File]] = []
    for group in groups:
        listed = ", ".join(file.filename for file in group)
        if has_bands and not any(file.has_bands for file in group):
            LOG.warning("Leaving out %s: no band file of that time", listed)
        elif granules and _lies_within(group, granules[-1]):
            LOG.warning("Leaving out %s: a duplicate of part of %s", listed, granules[-1][0].filename)
        else:
            granules.append(group)
    return granules
