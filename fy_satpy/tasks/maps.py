"""From files to maps, and what is to be said of those that were not made."""

from collections.abc import Sequence
from pathlib import Path

from fy_satpy.catalog.discovery import collect
from fy_satpy.core import cache
from fy_satpy.errors import FengYunError
from fy_satpy.pipeline import products
from fy_satpy.pipeline.outcome import Outcome
from fy_satpy.pipeline.report import listener
from fy_satpy.pipeline.request import Request
from fy_satpy.pipeline.running import run_jobs
from fy_satpy.pipeline.selection import plan
from fy_satpy.writers import atomic


def make_maps(files: Sequence[str], request: Request, workers: int | None, scheduler: str | None) -> list[Path]:
    """Return the maps that answer the request: those that were written, and those that were there already."""
    jobs, outcome = plan(collect(files), request)
    if request.file and not request.stack and (count := len(jobs) * len(request.products)) > 1:
        raise FengYunError(
            f"-o {request.file.name} names one file, but there are {count} maps to write. Give a folder."
        )
    try:
        with cache.shared():
            for result in run_jobs(jobs, workers, scheduler, listener().progress):
                outcome += result
                for path in result.written:
                    listener().written(path)
    finally:
        atomic.sweep(request.folder)
    listener().conclude(outcome, warnings_of(outcome, request), _errors_of(outcome, request))
    return sorted({*outcome.written, *(path for path, _ in outcome.kept)})


def warnings_of(outcome: Outcome, request: Request) -> list[str]:
    lacks = [products.describe(lack) for lack in outcome.lacks if lack.product in outcome.found_products]
    unwritten = " in the box, and is not written" * request.has_box
    return lacks + [f"{path.name} has no valid value{unwritten}" for path in outcome.without_values]


def failures_of(outcome: Outcome) -> list[str]:
    """Return what failed, and what no pass offers."""
    errors = list(outcome.errors)
    for name in dict.fromkeys(lack.product for lack in outcome.lacks if lack.product not in outcome.found_products):
        errors += products.why_absent([lack for lack in outcome.lacks if lack.product == name])
    return errors


def _errors_of(outcome: Outcome, request: Request) -> list[str]:
    """Return the failures or, if nothing was made, why not."""
    errors = failures_of(outcome)
    if outcome.written or outcome.kept or errors or outcome.skipped_damage:
        return errors
    if outcome.without_values:
        hint = " A shape that holds no cell's centre needs a finer --res." * (request.region is not None)
        return [f"The box is outside the data, or they have no valid value in it.{hint}"]
    return [*outcome.outside_box] if len(outcome.outside_box) == 1 else ["The box is outside the data of every pass."]
