"""An observation is all that one instrument gives for one pass or frame: Level 1, GEO files and Level 2 products."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from fy_satpy.catalog.passes import Pass
from fy_satpy.catalog.scenes import FrugalScene
from fy_satpy.readers.handler import DISK, FengYunFile
from fy_satpy.readers.header import Identified

SAME_OBSERVATION = dt.timedelta(minutes=1)  # a product may give the nominal start, or that of the first line


@dataclass(frozen=True)
class Observation:
    """Once it is selected, it has only the passes that its products need."""

    name: str
    """That of the whole, which its selected parts keep."""
    passes: tuple[Pass, ...]
    """Level 1 comes first."""
    products: Mapping[str, str] = field(default_factory=dict)
    """What is wanted of it: each product's name in the Scene, by what the user calls it."""
    balance: Mapping[str, float] | None = None
    """Gains that replace those measured on the observation itself."""
    inputs: Mapping[str, tuple[tuple[str, ...], str]] = field(default_factory=dict)
    """Where products are derived: the labels of the passes that give each dataset, and its name in their Scene."""
    sunlit: frozenset[str] = frozenset()
    """The products that need daylight."""
    period: tuple[dt.datetime, dt.datetime] | None = None
    hold: float = 0
    """In a total, the seconds for which its rate counts."""

    @property
    def lead(self) -> Pass:
        """The pass that outputs are named after."""
        return self.passes[0]

    @property
    def files(self) -> list[FengYunFile]:
        return list(dict.fromkeys(file for item in self.passes for file in item.files))

    @property
    def platform(self) -> str:
        return self.lead.files[0].platform

    @property
    def start_time(self) -> dt.datetime:
        return self.lead.start_time

    @property
    def end_time(self) -> dt.datetime:
        return max(item.end_time for item in self.passes)

    def __str__(self) -> str:
        return str(self.lead)

    def of(self, *labels: str) -> "Observation":
        return replace(self, passes=tuple(item for item in self.passes if item.label in labels))

    def by_reader(self) -> dict[str, list[Identified]]:
        """Return the files as a Scene takes them. A GEO file may serve two readers."""
        files: dict[str, dict[FengYunFile, None]] = defaultdict(dict)
        for item in self.passes:
            files[item.files[0].header.reader].update(dict.fromkeys(item.files))
        return {reader: [Identified(file.header) for file in own] for reader, own in files.items()}

    def open(self) -> FrugalScene:
        return FrugalScene(self.by_reader(), reader_kwargs={"balance": self.balance})

    def without(self, filename: str) -> "Observation | None":
        left = tuple(rest for item in self.passes if (rest := item.without(filename)))
        return replace(self, passes=left).in_step() if left else None

    def in_step(self) -> "Observation | None":
        """Keep the granules that all swaths have, so that their lines match."""
        if len(self.passes) == 1 or not self.lead.is_swath:
            return self
        starts = [[granule[0].start_time for granule in item.granules] for item in self.passes]

        def is_shared(start: dt.datetime) -> bool:
            return all(any(abs(start - other) < SAME_OBSERVATION for other in own) for own in starts)

        kept = [tuple(granule for granule in item.granules if is_shared(granule[0].start_time)) for item in self.passes]
        passes = tuple(replace(item, granules=granules) for item, granules in zip(self.passes, kept, strict=True))
        return replace(self, passes=passes) if all(kept) else None


def _are_simultaneous(first: Pass, later: Pass) -> bool:
    """Along an orbit, a product may lack the first granules of its Level 1."""
    shared = min(first.end_time, later.end_time) - later.start_time
    shorter = min(item.end_time - item.start_time for item in (first, later))
    return later.start_time - first.start_time < SAME_OBSERVATION or (first.is_swath and shared > shorter / 2)


def _parted(passes: Sequence[Pass]) -> Iterator[Observation]:
    """Make one observation of simultaneous passes. A region of a product that also has a disk begins another."""
    groups, seen = defaultdict(list), Counter[str]()
    for item in sorted(passes, key=lambda item: item.files[0].sector != DISK):
        groups[seen[item.label]].append(item)
        seen[item.label] += 1
    for group in groups.values():
        group.sort(key=lambda item: (item.is_product, item.label))
        yield Observation(str(group[0]), tuple(group))


def into_observations(passes: Iterable[Pass]) -> list[Observation]:
    """Take passes in order of time, and return observations in order of time."""
    groups: list[list[Pass]] = []
    latest: dict[tuple[str, str, bool], list[Pass]] = {}
    for item in passes:
        key = item.files[0].platform, item.sensor, item.is_swath
        group = latest.get(key, [])
        if not any(_are_simultaneous(other, item) for other in (group if item.is_swath else group[:1])):
            latest[key] = group = []
            groups.append(group)
        group.append(item)
    return sorted((one for group in groups for one in _parted(group)), key=lambda one: (one.start_time, one.name))
