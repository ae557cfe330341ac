"""`extract`: each observation is a job, and its rows wait in a scratch folder until all are there."""

import datetime as dt
import logging
import pickle
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from fy_satpy.catalog.observations import Observation
from fy_satpy.extraction.fires import FIRST_COLUMNS, fire_rows
from fy_satpy.extraction.places import Places
from fy_satpy.pipeline import report
from fy_satpy.pipeline.grouping import into_periods
from fy_satpy.pipeline.jobs import Job, Progress
from fy_satpy.pipeline.loading import load
from fy_satpy.pipeline.report import Outcome
from fy_satpy.pipeline.request import Request
from fy_satpy.pipeline.running import run
from fy_satpy.pipeline.selection import select
from fy_satpy.pipeline.series import into_moments
from fy_satpy.system import scratch
from fy_satpy.tasks import period_rows
from fy_satpy.writers import atomic
from fy_satpy.writers.tables import check_length, write_table

LOG = logging.getLogger(__name__)

_MOST_NAMED = 20


@dataclass(frozen=True)
class _RowsJob(Job):
    places: Places | None

    def make(self, progress: Progress) -> Outcome:
        [one] = self.observations
        if self.places is None:
            return Outcome(parts=tuple(fire_rows(file, self.request) for file in one.files if file.lists_fires))
        loaded = load(one, self.request)
        outcome = loaded.outcome()
        names = list({key: name for name, key in loaded.keys.items()}.values())  # 10.8 may be C13
        rows = self.places.rows(loaded, names) if names else ()
        return outcome + Outcome(parts=(rows,) if len(rows) else ())


def _jobs(observations: Sequence[Observation], request: Request, places: Places | None) -> Sequence[Job]:
    if not (request.summary and places):
        return [_RowsJob((one,), request, places) for one in observations]
    periods = into_periods(observations, request)
    if region := request.region:
        return [period_rows.ShapesJob(period, replace(request, region=None), region) for period in periods]
    return [period_rows.SampleJob(moment, request, places) for period in periods for moment in into_moments(period)]


def _in_zone(rows: pd.DataFrame, zone: dt.tzinfo | None) -> pd.DataFrame:
    return (
        rows.assign(**{name: rows[name].dt.tz_convert(zone) for name in rows.select_dtypes("datetimetz")})
        if zone
        else rows
    )


def _of_uncovered(names: Sequence[str], has_rows: bool) -> Outcome:
    text = f"No file covers {report.listed(names, _MOST_NAMED)}"
    if len(names) > _MOST_NAMED:
        LOG.info("No file covers %s", ", ".join(names))
        text += " (-v names them)"
    if not has_rows:
        return Outcome(errors=(f"{text}. `fy-satpy info --all` shows where the files lie.",))
    LOG.warning("%s", text)
    return Outcome()


def make_table(
    files: Sequence[str], request: Request, places: Places | None, output: atomic.Destination | None
) -> pd.DataFrame | Path:
    """Write or return the rows in order of time. Without places, they are fires."""
    observations, outcome, _ = select(files, request)
    jobs = _jobs([] if report.is_spoiled(outcome) else observations, request, places)
    names, usual = (places.names, places.columns) if places else ([], FIRST_COLUMNS)
    if request.summary:
        usual = period_rows.columns_of(usual, request.summary, is_of_points=request.region is None)
    columns, uncovered, count, length = dict.fromkeys(usual), set(range(len(names))), 0, 0
    with scratch.folder() as folder, closing(run(jobs, request)) as outcomes:
        is_sampled = request.summary and request.region is None
        results = period_rows.of_points(outcomes, len(names), request) if is_sampled else outcomes
        for result in results:
            outcome += replace(result, parts=())
            for rows in result.parts:
                length += len(rows)
                if output:
                    check_length(output, length)
                columns.update(dict.fromkeys(rows))
                uncovered.difference_update(rows.index.tolist() if uncovered else ())
                with atomic.writing(folder):
                    (folder / str(count)).write_bytes(
                        pickle.dumps(_in_zone(rows, request.zone), pickle.HIGHEST_PROTOCOL)
                    )
                count += 1
        if uncovered and not report.is_spoiled(outcome) and (jobs or outcome.outside_box):
            outcome += _of_uncovered([names[number] for number in sorted(uncovered)], bool(count))
        if report.is_spoiled(outcome) or not count:  # the report raises
            report.conclude(replace(outcome, errors=outcome.errors or outcome.skipped_damage, skipped_damage=()))
        for name in places.last_columns if places else ():
            columns[name] = columns.pop(name)
        parts: Iterable[pd.DataFrame] = (pickle.loads((folder / str(n)).read_bytes()) for n in range(count))
        if places is None:
            parts = [pd.concat(parts, ignore_index=True).sort_values("time", kind="stable")]
        if output is None:  # an error would cost the caller all other rows
            report.conclude(
                replace(outcome, held_back=(), arriving=outcome.arriving + outcome.held_back), has_result=True
            )
            return pd.concat(parts, ignore_index=True).reindex(columns=list(columns))
        write_table(output, list(columns), parts)
    report.listener().written(output.path)
    return report.conclude(outcome + Outcome((output.path,)))[0]
