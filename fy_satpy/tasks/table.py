"""From files to one table: each pass is a job, and its rows wait in a scratch folder until all are there."""

import logging
import pickle
from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple

import pandas as pd

from fy_satpy.catalog.discovery import collect
from fy_satpy.catalog.passes import Pass
from fy_satpy.core import cache
from fy_satpy.errors import FengYunError, FileError
from fy_satpy.extraction.places import Places
from fy_satpy.pipeline.loading import load
from fy_satpy.pipeline.outcome import Outcome, as_our_error
from fy_satpy.pipeline.report import listener
from fy_satpy.pipeline.request import Request
from fy_satpy.pipeline.running import Progress, run_jobs
from fy_satpy.pipeline.selection import choose_passes
from fy_satpy.system import scratch
from fy_satpy.tasks import maps
from fy_satpy.tasks.fires import fire_table
from fy_satpy.tasks.opening import SAME_OBSERVATION, is_same_observation
from fy_satpy.writers import atomic

LOG = logging.getLogger(__name__)

_MOST_NAMED = 20


class Part(NamedTuple):
    number: int
    outcome: Outcome
    rows: pd.DataFrame | None = None


@dataclass(frozen=True)
class Job:
    number: int
    item: Pass
    request: Request
    places: Places

    def run(self, progress: Progress) -> Part:
        try:
            with as_our_error():
                loaded = load(self.item, self.request)
                offer = loaded.offer_of(self.request.products)
                names = list({key: name for name, key in loaded.keys.items()}.values())  # 10.8 may be C13
                return Part(self.number, offer, self.places.rows(loaded, names) if names else None)
        except FengYunError as error:
            rest = self.item.without(error.file if isinstance(error, FileError) and self.request.skip_damaged else "")
            if rest == self.item:
                return Part(self.number, Outcome.of_error(self.item, error))
            retried = replace(self, item=rest).run(progress) if rest else Part(self.number, Outcome())
            return retried._replace(outcome=Outcome(skipped_damage=(str(error),)) + retried.outcome)

    def failed(self, cause: str) -> Part:
        return Part(self.number, Outcome.of_error(self.item, FengYunError(cause)))


class Table(NamedTuple):
    columns: list[str]
    parts: Iterable[pd.DataFrame]

    def whole(self) -> pd.DataFrame:
        return pd.concat(self.parts, ignore_index=True).reindex(columns=self.columns)


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {more:,} more (-v names them)" * (more > 0)


def _without_filled_lacks(outcome: Outcome, passes: Sequence[Pass]) -> Outcome:
    """Level 1 and the products of one observation are passes apart, and none lacks what another of them gives."""
    starts, lacked = [item.start_time for item in passes], {(lack.subject, lack.product) for lack in outcome.lacks}
    products, filled = {product for _, product in lacked}, set[tuple[str, str]]()
    for item, start in zip(passes, starts, strict=True):
        for other in passes[bisect(starts, start - SAME_OBSERVATION) : bisect(starts, start + SAME_OBSERVATION)]:
            if is_same_observation(item, other):
                filled.update((str(item), product) for product in products if (str(other), product) not in lacked)
    lacks = (lack for lack in outcome.lacks if (lack.subject, lack.product) not in filled)
    return replace(outcome, lacks=tuple(lacks))


@contextmanager
def table_of(
    files: Sequence[str], request: Request, places: Places | None, workers: int | None, scheduler: str | None
) -> Iterator[Table]:
    """Give the rows of all passes in order of time, or raise: a table with a pass missing would look whole."""
    if places is None:
        fires, outcome = fire_table(files, request)
        listener().conclude(outcome, [], [])
        yield Table(list(fires), [fires])
        return
    passes, outcome = choose_passes(collect(files), request)
    passes.sort(key=lambda item: (item.start_time, item.label))
    jobs = [] if outcome.errors else [Job(number, item, request, places) for number, item in enumerate(passes)]
    columns, uncovered, numbers = dict.fromkeys(places.columns), set(range(len(places.names))), []
    with scratch.folder() as folder, cache.shared():
        for number, said, rows in run_jobs(jobs, workers, scheduler, listener().progress):
            outcome += said
            if rows is not None and len(rows):
                columns.update(dict.fromkeys(rows))
                uncovered.difference_update(rows.index.tolist() if uncovered else ())
                numbers.append(number)
                with atomic.writing(folder):
                    (folder / str(number)).write_bytes(pickle.dumps(rows, pickle.HIGHEST_PROTOCOL))
        warnings = maps.warnings_of(_without_filled_lacks(outcome, passes), request)
        errors = maps.failures_of(outcome)
        missed = [name for number, name in enumerate(places.names) if number in uncovered]
        if len(missed) > _MOST_NAMED:
            LOG.info("No file covers %s", ", ".join(missed))
        if not numbers and not errors:
            errors = [f"No file covers {_listed(missed)}. `fy-satpy info` shows where the files lie."]
        elif missed and not errors:
            warnings.append(f"No file covers {_listed(missed)}")
        listener().conclude(outcome, warnings, errors)
        yield Table(list(columns), (pickle.loads((folder / str(number)).read_bytes()) for number in sorted(numbers)))
