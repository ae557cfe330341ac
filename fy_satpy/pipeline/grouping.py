"""Selected observations sorted into the periods of a request."""

import logging
from bisect import bisect
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from fy_satpy.catalog.identification import family_of
from fy_satpy.catalog.observations import Observation
from fy_satpy.errors import FengYunError, FileError
from fy_satpy.periods.calendar import Period
from fy_satpy.periods.summary import Summary
from fy_satpy.pipeline import report
from fy_satpy.pipeline.accumulation import quantity_of
from fy_satpy.pipeline.loading import locate
from fy_satpy.pipeline.request import Request
from fy_satpy.pipeline.series import Step, into_moments, into_steps
from fy_satpy.readers.handler import SAME_START

LOG = logging.getLogger(__name__)


def _hours(one: Observation) -> int:
    return one.lead.files[0].hours_summed


def _without_sums(observations: Sequence[Observation], summary: Summary) -> list[Observation]:
    """A file that sums an hour would count that hour's frames again."""
    lengths = defaultdict(set)
    for one in observations:
        for product in one.products:
            lengths[product].add(_hours(one))
    kept, left_out = [], dict[str, None]()
    for one in observations:
        shortest = {name: 0 if summary.integrates else min(lengths[name]) for name in one.products}
        if products := {name: own for name, own in one.products.items() if _hours(one) == shortest[name]}:
            kept.append(replace(one, products=products))
        if products != one.products:
            left_out[one.lead.label] = None
    if not kept:
        raise FengYunError(f"The files of {report.listed([*left_out])} hold sums, not rates. Add them with --stat sum.")
    if left_out:
        LOG.warning("The files of %s hold sums over hours, and are left out", report.listed([*left_out]))
    return kept


def _with_holds(observations: Sequence[Observation]) -> list[Observation]:
    """A frame holds until the next begins, and no longer than its product's interval."""
    starts, givers = defaultdict(list), dict[str, Observation]()
    for one in observations:
        starts[one.lead.label].append(one.start_time)
        for product in one.products:
            if (other := givers.setdefault(product, one)).lead.label != one.lead.label:
                raise FengYunError(
                    f"A total of {product} would count the same time in {other.lead.label} and in {one.lead.label}. "
                    "Give the files of one."
                )
    held = []
    for one in observations:
        first, own = one.lead.files[0], starts[one.lead.label]
        if (interval := family_of(first).interval(first)) is None:
            raise FengYunError(f"A total takes frames at regular times, which {one.lead.label} does not give.")
        following = own[bisect(own, one.start_time + SAME_START) :][:1]
        held.append(replace(one, hold=min([interval, *(time - one.start_time for time in following)]).total_seconds()))
    return held


def _check(observations: Sequence[Observation], request: Request, summary: Summary) -> None:
    """Refuse once what every period would refuse."""
    for one in {tuple(one.products): one for one in reversed(observations)}.values():
        with suppress(FileError):  # which its job reports
            loaded = locate(one, request)
            for product in loaded.keys:
                summary.statistic.check(quantity_of(loaded.native(product)))


def _warn_of_masked_rates(request: Request) -> None:
    derivation = request.derivation
    for name in (name for product in request.products for name in derivation.names_in(product)):
        for condition in (condition for condition in derivation.keep if name in condition.names):
            advice = f'To count it as 0, give -p "kept=where({condition.text},{name},0)" instead'
            LOG.warning("In a total, what --keep %s leaves out is a gap. %s", condition.text, advice)


def into_periods(observations: Sequence[Observation], request: Request) -> list[Step]:
    """Return the observations of each period, which know it. With no periods, those of each time."""
    if not (summary := request.summary) or not observations:
        return into_steps(observations)
    observations = _without_sums(observations, summary)
    if not summary.picks:
        _check(observations, request, summary)
    if summary.integrates:
        _warn_of_masked_rates(request)
    periods: dict[Period, list[Observation]] = defaultdict(list)
    for moment in into_moments(_with_holds(observations) if summary.integrates else observations):
        periods[summary.period_of(moment[0])] += moment
    return [
        tuple(replace(one, period=summary.edges(period, own)) for one in own) for period, own in sorted(periods.items())
    ]
