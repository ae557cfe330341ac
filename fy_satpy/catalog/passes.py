"""Files sorted into passes: what one reader makes one image of."""

import datetime as dt
import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from fy_satpy.catalog.identification import family_of
from fy_satpy.catalog.scenes import reader_with
from fy_satpy.core.specs import FileTypeSpec
from fy_satpy.errors import FileError
from fy_satpy.readers import names
from fy_satpy.readers.base import AnyReader
from fy_satpy.readers.handler import SAME_START, FengYunFile, by_start, into_granules
from fy_satpy.readers.header import Identified

Granule = Sequence[FengYunFile]

_LOAN_SLACK = dt.timedelta(minutes=5)


@dataclass(frozen=True)
class Pass:
    """Granules that follow each other, one FY-4 frame, or the tiles of one product and date."""

    label: str
    """The satellite and the instrument or product, fit for a file name."""
    granules: tuple[tuple[FengYunFile, ...], ...]
    suffix: str = ""
    """What tells a region from the disk of the same time, or one grid from another."""
    missing: tuple[FileError, ...] = ()
    """The errors of the files that belong to it, and cannot be read."""

    @classmethod
    def of(cls, granules: Sequence[Granule]) -> "Pass":
        first = granules[0][0]
        grid = family_of(first).grid_name(first.header)
        return cls(_label(first), tuple(map(tuple, granules)), f"_{grid}" if grid else "")

    @property
    def files(self) -> list[FengYunFile]:
        return [file for granule in self.granules for file in granule]

    @property
    def sensor(self) -> str:
        return self.files[0].sensor

    @property
    def is_product(self) -> bool:
        return self.files[0].is_product

    @property
    def is_swath(self) -> bool:
        return family_of(self.files[0]).is_swath(self.files[0])

    @property
    def is_geostationary(self) -> bool:
        return family_of(self.files[0]).interval(self.files[0]) is not None

    @property
    def kind(self) -> Hashable:
        """Passes of one kind offer the same products."""
        return self.label, frozenset((family_of(file).part(file), file.hdf.paths) for file in self.files)

    @property
    def start_time(self) -> dt.datetime:
        return min(file.header.start_time for file in self.files)

    @property
    def end_time(self) -> dt.datetime:
        return max(file.header.end_time for file in self.files)

    def __str__(self) -> str:
        return f"{self.label}_{self.start_time:%Y%m%d_%H%M%S}{self.suffix}"

    def reader(self) -> AnyReader:
        """Return the pass's reader with its files, as a Scene has it."""
        return reader_with([Identified(file.header) for file in self.files], self.files[0].header.reader, {})

    @property
    def expected_types(self) -> list[FileTypeSpec]:
        """The kinds of file that a whole granule has."""
        return family_of(self.files[0]).whole_granule(self.files[0])

    def file_name(self, kind: str) -> str:
        """Return the name that a file of this kind would have."""
        first = self.files[0]
        name, count = re.subn(f"_{first.file_type}_", f"_{kind}_", first.hdf.location.name, flags=re.IGNORECASE)
        return re.sub(r"(?i)^Z_SATE_C_[A-Z]{4}_\d{14}_P_", "", name) if count == 1 else f"the {kind} file"

    @property
    def unlent(self) -> list[str]:
        """The names of the files of other readers that granules need for their positions, and do not have."""
        alone = (granule[0] for granule in self.granules if len({file.header.reader for file in granule}) == 1)
        return list(filter(None, (family_of(file).borrowed_name(file) for file in alone)))

    def without(self, filename: str) -> "Pass | None":
        """Return the pass without a damaged file, and without its granule if that leaves only GEO files."""
        granules = []
        for granule in self.granules:
            left = tuple(file for file in granule if file.filename != filename)
            if left == granule or any(f.has_bands and f.header.reader == granule[0].header.reader for f in left):
                granules.append(left)
        return replace(self, granules=tuple(granules)) if granules else None

    @property
    def has_choice_of_resolution(self) -> bool:
        """Whether every granule has the same kinds of file, and more than one."""
        kinds = {frozenset(file.file_type for file in granule) for granule in self.granules}
        return len(kinds) == 1 and len(self.granules[0]) > 1

    @property
    def has_scans(self) -> bool:
        return family_of(self.files[0]).has_scans(self.files[0])

    def resembles(self, name: str) -> bool:
        """Tell whether a file is, by its name, of this pass's satellite, product and sector."""
        first = self.files[0]
        words = [
            first.platform.replace("-", ""),
            family_of(first).named_sector(first),
            *family_of(first).name_words(first),
        ]
        return set(names.words(name)).issuperset(filter(None, words))

    def lacks(self, name: str) -> bool:
        """Tell whether a file that cannot be read would, by its name, belong to this pass."""
        minute, family = names.start_minute(name), family_of(self.files[0])
        borrowers = (granule[0] for granule in self.granules if family.borrowed_name(granule[0]))
        if any(family.pairs_by_name(file, name) for file in borrowers):
            return True
        return self.resembles(name) and minute is not None and family.spans(self.start_time, self.end_time, minute)


def _label(file: FengYunFile) -> str:
    return f"{file.platform.replace('-', '')}_{family_of(file).label(file)}"


def _loans(files: Sequence[FengYunFile]) -> dict[FengYunFile, list[FengYunFile]]:
    """Return, for each file that needs another reader's positions, that reader's files of its granule."""
    by_time = sorted(files, key=lambda file: file.header.start_time)
    starts, loans = [file.header.start_time for file in by_time], {}
    for file in files:
        if (family := family_of(file)).borrowed_name(file):
            near = by_time[
                bisect(starts, file.start_time - _LOAN_SLACK) : bisect(starts, file.start_time + _LOAN_SLACK)
            ]
            loans[file] = [other for other in near if family.borrows(file, other)]
    return loans


def _granules(files: Sequence[FengYunFile], loans: Mapping[FengYunFile, list[FengYunFile]]) -> Iterator[Granule]:
    """Group the files of one label, with what they borrow. GEO files that are only lent make no granule."""
    lent = {file for borrowed in loans.values() for file in borrowed if not file.has_bands}
    own = [file for group in by_start(files) if not lent.issuperset(group) for file in group]
    for granule in into_granules(own):
        first = granule[0]
        yield [*granule, *(other for other in loans.get(first, []) if family_of(first).pairs(first, other))]


def into_passes(files: Iterable[FengYunFile], is_wanted: Callable[[Granule], bool] = bool) -> list[Pass]:
    """Sort files into passes, in order of time, leaving out the granules that are not wanted."""
    files, by_label = list(files), defaultdict(list)
    loans = _loans(files)
    for file in files:
        by_label[_label(file)].append(file)
    passes: list[list[Granule]] = []
    for label in sorted(by_label):
        for number, granule in enumerate(filter(is_wanted, _granules(by_label[label], loans))):
            if number and family_of(granule[0]).continues(passes[-1][0][0], passes[-1][-1][0], granule[0]):
                passes[-1].append(granule)
            else:
                passes.append([granule])
    found = list(map(Pass.of, passes))
    for number, (before, item) in enumerate(pairwise(found), 1):
        if before.label == item.label and abs(item.start_time - before.start_time) <= SAME_START:
            found[number] = replace(item, suffix=f"_{item.files[0].sector}")
    return sorted(found, key=lambda item: item.start_time)
