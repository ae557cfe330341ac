"""Which passes a request needs, and which of them a damaged file rules out."""

from collections.abc import Sequence
from contextlib import suppress

from pyresample.geometry import AreaDefinition

from fy_satpy.catalog import filenames
from fy_satpy.catalog.discovery import Inputs
from fy_satpy.catalog.identification import family_of
from fy_satpy.catalog.passes import Granule, Pass, into_passes
from fy_satpy.errors import FengYunError, OutsideDataError
from fy_satpy.gridding import target
from fy_satpy.gridding.scene import outside, touches
from fy_satpy.pipeline import running
from fy_satpy.pipeline.outcome import Outcome
from fy_satpy.pipeline.request import Request

_BOX_SHAPE = (256, 256)


def outside_box(granule: Granule, box: AreaDefinition) -> OutsideDataError | None:
    """Return why a granule is ruled out of a box. What its family cannot tell, and damage, its job judges."""
    with suppress(FengYunError):
        swath = family_of(granule[0]).footprint(granule)
        if swath is not None and not touches([swath], box):
            return outside([swath])
    return None


def _touches_box(granule: Granule, request: Request, missed: list[str]) -> bool:
    box = target.check_bounds(request.bounds).area(_BOX_SHAPE) if request.bounds else request.area
    if box is not None and (error := outside_box(granule, box)):
        missed.append(str(error))
        return False
    return True


def _without_damaged(passes: list[Pass], inputs: Inputs, request: Request) -> tuple[list[Pass], Outcome]:
    """Hold back the passes that a damaged file may belong to, unless such files are to be skipped."""
    outcome = Outcome()
    for name, error in inputs.damaged:
        period = filenames.period(name)
        if period and not request.spans(*period):
            continue
        if request.skip_damaged:
            outcome += Outcome(skipped_damage=(str(error),))
        elif period is None or request.mosaic or request.stack:  # any output might lack it
            raise error
        else:
            withheld = [item for item in passes if item.lacks(name)]
            text = " ".join([str(error), *(f"{item} is not written without it." for item in withheld)])
            passes, outcome = [item for item in passes if item not in withheld], outcome + Outcome(errors=(text,))
    return passes, outcome


def choose_passes(inputs: Inputs, request: Request) -> tuple[list[Pass], Outcome]:
    """Return the passes, and what is known before they are read."""
    missed: list[str] = []
    in_time = [file for file in inputs.files if request.spans(file.start_time, file.end_time)]
    passes = into_passes(in_time, lambda granule: _touches_box(granule, request, missed))
    passes, outcome = _without_damaged(passes, inputs, request)
    if not in_time and outcome == Outcome():
        raise FengYunError(
            "No data lie between --start and --end, which are in UTC. `fy-satpy info` shows their times."
        )
    return passes, outcome + Outcome(outside_box=tuple(missed))


def plan(inputs: Inputs, request: Request) -> tuple[Sequence[running.Job[Outcome]], Outcome]:
    from fy_satpy.tasks.map_job import Job  # with the writers of maps, which a table does without

    passes, outcome = choose_passes(inputs, request)
    if request.stack and passes:
        from fy_satpy.tasks.stack import StackJob

        return [StackJob(tuple(passes), request)], outcome
    groups = [tuple(passes)] if request.mosaic and passes else [(item,) for item in passes]
    return [Job(group, request) for group in groups], outcome
