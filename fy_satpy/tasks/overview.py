"""`info` on many observations: what each instrument has, for which times, and which files cannot be used."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from fy_satpy.catalog.identification import family_of
from fy_satpy.catalog.observations import Observation
from fy_satpy.catalog.passes import Granule, Pass
from fy_satpy.errors import FileError, IncompleteFileError
from fy_satpy.periods.gaps import Rhythm, rhythm
from fy_satpy.tasks.descriptions import MAIN_KINDS, Kind
from fy_satpy.tasks.info import Holdings

_ALL_OPENED = 24  # observations; of more, one of each kind stands for the others
_BETWEEN_GRANULES = dt.timedelta(minutes=1)


class Series(NamedTuple):
    """The passes of one sector, of all products that have the same times."""

    products: list[str]
    sector: str
    times: Sequence[dt.datetime]
    is_swath: bool
    longest_pause: dt.timedelta
    rhythm: Rhythm


class Instrument(NamedTuple):
    satellite: str
    sensor: str
    observations: Sequence[Observation]
    products: dict[Kind, Counter[str]]
    """How many observations have each of the main products."""
    series: list[Series]
    missing_geo: dict[str, list[dt.datetime]]
    """The starts of the granules or frames that lack each type of GEO file."""


class Overview(NamedTuple):
    instruments: list[Instrument]
    damaged: list[str]
    unfinished: list[str]
    unrecognised: list[str]


def _rhythm(passes: Sequence[Pass], longest_pause: dt.timedelta) -> Rhythm:
    """Passes over a place come when the orbit brings them, so only a hole within one is a gap."""
    if not passes[0].is_swath:
        return rhythm([item.start_time for item in passes], longest_pause)
    joints = ((one[0].end_time, after[0].start_time) for item in passes for one, after in pairwise(item.granules))
    return Rhythm(gaps=[(end, start) for end, start in joints if start - end > _BETWEEN_GRANULES])


def _series(observations: Sequence[Observation]) -> list[Series]:
    groups: dict[tuple[str, str], list[Pass]] = defaultdict(list)
    for item in (item for one in observations for item in one.passes):
        groups[item.label, item.files[0].sector].append(item)
    found: dict[Hashable, Series] = {}
    for (label, sector), passes in sorted(groups.items()):
        first, times = passes[0].files[0], [item.start_time for item in passes]
        pause = family_of(first).longest_pause(first)
        series = Series([], sector, times, passes[0].is_swath, pause, _rhythm(passes, pause))
        minutes = tuple(time.replace(second=0, microsecond=0) for time in times)
        series = found.setdefault((sector, minutes, series.is_swath, len(series.rhythm.gaps or ())), series)
        name = label.partition("_")[2].removeprefix(f"{first.sensor.upper()}_")
        series.products.append(name if first.is_product else "Level 1")
    return list(found.values())


def _missing_geo(item: Pass, granule: Granule) -> Iterator[str]:
    """The coarsest GEO file has the angles. A finer one is missed only beside bands of its resolution."""
    kinds = sorted((kind for kind in item.expected_types if kind.role == "geo"), key=lambda kind: -kind.resolution)
    sizes = {file.type_spec.resolution for file in granule if file.has_bands}
    for kind in kinds:
        if (kind is kinds[0] or kind.resolution in sizes) and all(file.file_type != kind.name for file in granule):
            yield kind.name


def _instrument(holdings: Holdings, observations: Sequence[Observation]) -> Instrument:
    known: dict[Hashable, list[tuple[Kind, str]]] = {}
    products = {kind: Counter[str]() for kind in MAIN_KINDS}
    missing = defaultdict(list)
    for one in observations:
        key = tuple(item.kind for item in one.passes)
        if (offered := known.get(key)) is None or len(holdings.observations) <= _ALL_OPENED:
            described = holdings.describe(one)
            offered = list(dict.fromkeys((own.kind, own.name) for own in described.products if own.kind in products))
            if len(described.passes) == len(one.passes):  # a damaged one stands for no other
                known[key] = offered
        for kind, name in offered:
            products[kind][name] += 1
        lacks = ((n, g[0].start_time) for item in one.passes for g in item.granules for n in _missing_geo(item, g))
        for name, start in {(name, start.replace(second=0, microsecond=0)): 0 for name, start in lacks}:
            missing[name].append(start)
    lead = observations[0]
    return Instrument(lead.platform, lead.lead.sensor, observations, products, _series(observations), dict(missing))


def overview(holdings: Holdings) -> Overview:
    groups: dict[tuple[str, str], list[Observation]] = defaultdict(list)
    for one in holdings.observations:
        groups[one.platform, one.lead.sensor].append(one)
    instruments = [_instrument(holdings, groups[key]) for key in sorted(groups)]
    errors = {error.file: error for error in holdings.errors if isinstance(error, FileError)}
    unfinished = [name for name, error in errors.items() if isinstance(error, IncompleteFileError)]
    unrecognised = [*(name for name, _ in holdings.catalog.unsupported), *holdings.catalog.others]
    return Overview(instruments, [name for name in errors if name not in unfinished], unfinished, unrecognised)
