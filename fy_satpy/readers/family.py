"""What the commands ask of a family of files. The answers here are those of Level 1 granules along an orbit."""

import datetime as dt
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Generic

from pyresample.geometry import SwathDefinition

from fy_satpy.core.specs import FileTypeSpec
from fy_satpy.io.location import file_name
from fy_satpy.readers import names
from fy_satpy.readers.finding import Finding
from fy_satpy.readers.handler import SAME_START, FengYunFile, File
from fy_satpy.readers.header import Header

_LONGEST_GAP = dt.timedelta(minutes=11)  # two granules may be missing
_LONGEST_PASS = dt.timedelta(minutes=51)  # half an orbit
_GRANULE = dt.timedelta(minutes=5)
_GEO_NAME = re.compile(r"_GEO(1K|QK|HK|XX|-)_")
_KIND = re.compile(r"_(\d{4}M|GEO..)_")


class Family(ABC, Generic[File]):
    open: Callable[[Header], File]
    """The class of its files' handlers."""

    @abstractmethod
    def check(self, granule: Sequence[File]) -> Iterator[Finding]:
        """Test a granule against itself and physics."""

    def satpy_name_fields(self, file: object, fields: Mapping[str, object], satellite: str | None) -> dict[str, object]:
        """Return the fields of a file's name under the names that Satpy's own readers give them."""
        return {"ext": file_name(file).rpartition(".")[2], **({"platform_shortname": satellite} if satellite else {})}

    def label(self, file: File) -> str:
        """Return what tells a satellite's passes from those of its other instruments and products."""
        return file.sensor.upper()

    def product_code(self, file: File) -> str:
        """Return the code, such as QPE, by which NSMC names a Level 2 product."""
        return ""

    def part(self, file: File) -> str:
        """Return what tells a file from the others of its pass and time."""
        return file.file_type

    def interval(self, file: File) -> dt.timedelta | None:
        """Return the longest regular time from one frame to the next, where there is one."""
        return None

    def longest_pause(self, file: File) -> dt.timedelta:
        """Return the longest time that the schedule may leave between two frames of one sector."""
        return dt.timedelta(0)

    def is_swath(self, file: File) -> bool:
        return False

    def has_scans(self, file: File) -> bool:
        return False

    def whole_granule(self, file: File) -> list[FileTypeSpec]:
        known = file.spec.file_types
        return [kind for name, kind in known.items() if name in (file.constants.file_types or known)]

    def wants_companions(self, file: File) -> bool:
        return file.has_bands

    def is_companion_name(self, name: str) -> bool:
        return bool(_GEO_NAME.search(names.canonical(name)))

    def pairs(self, file: File, other: FengYunFile) -> bool:
        is_same_instrument = (other.platform, other.header.reader) == (file.platform, file.header.reader)
        return is_same_instrument and abs(other.start_time - file.start_time) <= SAME_START

    def pairs_by_name(self, file: File, damaged: str) -> bool:
        stem = _KIND.split(names.canonical(file.hdf.location.name))[0].replace("_FDI-_", "_GEO-_")
        return _KIND.split(names.canonical(damaged))[0] == stem

    def may_borrow(self, header: Header) -> bool:
        """Tell whether the family's reader takes this file of another reader, for its positions."""
        return False

    def borrows(self, file: File, other: FengYunFile) -> bool:
        """Tell whether a file of another reader belongs to this file's granule too."""
        return False

    def borrowed_name(self, file: File) -> str:
        """Return the name of the file of another reader that this one needs for its positions, if there is one."""
        return ""

    def refusal(self, file: File, product: str) -> str:
        """Return why a product of this file makes no map, and what to do instead, if the family knows."""
        return ""

    def continues(self, first: File, last: File, following: File) -> bool:
        """Tell whether a granule belongs to the pass before it."""
        gap, length = following.start_time - last.end_time, following.end_time - first.start_time
        return bool(gap <= _LONGEST_GAP and length <= _LONGEST_PASS)

    def name_words(self, file: File) -> list[str]:
        """Return the words, besides the satellite, that the name of any file of the same pass has."""
        return [file.spec.instrument, "L1"]

    def named_sector(self, file: File) -> str:
        """Return the word for a file's sector in the names of its pass, if they have one."""
        return file.sector

    def grid_name(self, header: Header) -> str:
        """Return what tells a file's grid from others of its time, where none of them is the usual one."""
        return ""

    def spans(self, start: dt.datetime, end: dt.datetime, minute: dt.datetime) -> bool:
        """Tell whether a file whose name gives this minute would belong to a pass."""
        return start - _LONGEST_GAP - _GRANULE <= minute <= end + _LONGEST_GAP

    def footprint(self, granule: Sequence[File]) -> SwathDefinition | None:
        """Return positions by which a granule can be ruled out of a box. With None, its job judges."""
        return None


class Geostationary(Family[File]):
    """Frames, of which each time stands alone."""

    def interval(self, file: File) -> dt.timedelta:
        # FY-4 scans a disk in 15 minutes, and regions come between the disks. FY-2 adds half hours only in summer.
        return dt.timedelta(minutes=15 if file.platform.startswith("FY-4") else 60)

    def longest_pause(self, file: File) -> dt.timedelta:
        # FY-4A takes turns: disks come at least hourly, and regions pause for up to three disks.
        return dt.timedelta(hours=1) if file.platform == "FY-4A" else self.interval(file)

    def continues(self, first: File, last: File, following: File) -> bool:
        return False

    def spans(self, start: dt.datetime, end: dt.datetime, minute: dt.datetime) -> bool:
        return minute == start.replace(second=0, microsecond=0)


AnyFamily = Family[Any]
