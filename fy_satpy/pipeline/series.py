"""What outputs that run through time share: their steps, and where their observations lie."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from pyresample.geometry import BaseDefinition

from fy_satpy.catalog.observations import Observation
from fy_satpy.errors import FengYunError
from fy_satpy.pipeline.jobs import Job, Progress
from fy_satpy.pipeline.loading import locate
from fy_satpy.pipeline.report import Outcome
from fy_satpy.pipeline.request import Request
from fy_satpy.readers.handler import SAME_START

Step = tuple[Observation, ...]


def _require_one_image(step: Step) -> None:
    """A disk and a region of one instrument complete each other. Any other two would compete for a cell."""
    givers: dict[str, Observation] = {}
    for one in step:
        for product in one.products:
            if (other := givers.setdefault(product, one)).lead.label != one.lead.label:
                raise FengYunError(
                    f"{other} and {one} both have '{product}' for one time, and a series holds one image for "
                    "each time. Stack their files separately."
                )


def into_moments(observations: Iterable[Observation]) -> list[Step]:
    """Take observations in order of time. The parts of one make a moment, with the region of the same start."""
    moments: dict[str, list[Observation]] = {}
    latest: dict[str, tuple[Observation, str]] = {}
    for one in observations:
        before, name = latest.get(one.lead.label, (None, ""))
        is_twin = before is not None and one.start_time - before.start_time <= SAME_START
        latest[one.lead.label] = one, name if is_twin else one.name
        moments.setdefault(latest[one.lead.label][1], []).append(one)
    return list(map(tuple, moments.values()))


def into_steps(observations: Iterable[Observation]) -> list[Step]:
    """Take observations in order of time. Those that start together share a step, whatever their satellite."""
    steps: list[Step] = []
    for parts in into_moments(observations):
        if steps and parts[0].start_time - steps[-1][0].start_time < SAME_START:
            steps[-1] += parts
        else:
            steps.append(parts)
        _require_one_image(steps[-1])
    return steps


@dataclass(frozen=True)
class _Survey(Job):
    def make(self, progress: Progress) -> Outcome:
        [one] = self.observations
        loaded = locate(one, self.request)
        return loaded.outcome() + Outcome(parts=((one, loaded.areas),) if loaded.keys else ())


def survey(
    observations: Sequence[Observation], request: Request
) -> tuple[list[tuple[Observation, list[BaseDefinition]]], Outcome]:
    """Return the observations that can be loaded, each with where its products lie."""
    found, outcome, known = [], Outcome(), dict[BaseDefinition, BaseDefinition]()
    for observation in observations:
        result = _Survey((observation,), request).run(lambda share: None)
        found += [(one, [known.setdefault(area, area) for area in areas]) for one, areas in result.parts]
        outcome += replace(result, parts=())
    return found, outcome


def areas_for_grid(
    observations: Sequence[Observation], request: Request
) -> tuple[list[BaseDefinition] | None, Outcome]:
    """Return the areas that decide the request's grid, or None and the cause if no observation can be loaded."""
    if request.area is not None or (request.bounds and request.res):
        return [], Outcome()
    kinds = {(one.lead.kind, one.lead.files[0].sector, *one.products): one for one in reversed(observations)}
    found, outcome = survey(list(kinds.values()), request) if request.bounds else ([], Outcome())  # for the cell size
    if len(found) < len(kinds):
        found, outcome = survey(observations, request)
    return list(dict.fromkeys(area for _, own in found for area in own)) or None, outcome
