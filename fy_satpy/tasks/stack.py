"""`grid --stack`: all observations and products in one NetCDF file. Each step is a job, and is let go once written."""

import shutil
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import mkdtemp

from pyresample.geometry import AreaDefinition

from fy_satpy.catalog.observations import Observation
from fy_satpy.pipeline import products, report
from fy_satpy.pipeline.images import on_grid
from fy_satpy.pipeline.jobs import Job, Progress, as_our_error, without_files
from fy_satpy.pipeline.loading import load
from fy_satpy.pipeline.outcome import Outcome
from fy_satpy.pipeline.provenance import Record, reason_to_keep, warn_of_partial_outputs
from fy_satpy.pipeline.request import Request
from fy_satpy.pipeline.running import exchange_folder, run
from fy_satpy.pipeline.selection import select
from fy_satpy.pipeline.series import into_steps, survey
from fy_satpy.writers import atomic
from fy_satpy.writers.cube import Cube, Staged
from fy_satpy.writers.saving import in_whole_blocks
from fy_satpy.writers.scheduling import store


@dataclass(frozen=True)
class _StepJob(Job):
    grid: AreaDefinition
    folder: Path

    def make(self, progress: Progress) -> Outcome:
        loaded = [load(one, self.request) for one in self.observations]
        outcome = sum((one.outcome() for one in loaded), Outcome())
        with on_grid(loaded, self.request.products, self.grid) as images:
            staged, folder = {name: Staged(data) for name, data in images.items()}, Path(mkdtemp(dir=self.folder))
            for number, image in enumerate(staged.values()):
                image.open(folder / str(number))
            store([in_whole_blocks(image.array) for image in staged.values()], list(staged.values()))
        return outcome + Outcome(parts=((self.observations[0].start_time, staged, folder),) if staged else ())


class _Stack:
    def __init__(self, observations: list[Observation], request: Request, unused: frozenset[str]) -> None:
        self.observations, self.request, self.unused = observations, request, unused
        named = products.in_file_name("_".join(report.in_order(request.products)))
        words = [f"{observations[0]}_stack", named, request.calibration, "destriped" if request.destripe else None]
        self.output = atomic.Destination(request.file or request.folder / f"{'_'.join(filter(None, words))}.nc")

    def record(self) -> Record:
        request = self.request
        own = {"-p": sorted(request.products), "--calibration": request.calibration, "--destripe": request.destripe}
        return replace(Record.of({**own, **request.flags}, self.observations), unused=self.unused)

    def _kept(self) -> Outcome | None:
        if not self.output.existed or self.request.overwrite:
            return None
        reason = reason_to_keep(self.output.path, self.record(), lambda: self._grid()[0])
        return Outcome(kept=((self.output.path, reason),)) if reason else None

    def _grid(self) -> tuple[AreaDefinition | None, Outcome]:
        """Unless the request gives the grid, every observation is loaded once more to find it."""
        request = self.request
        if request.area is not None or (request.bounds and request.res):
            return request.grid([]), Outcome()
        found, outcome = survey(self.observations, request)
        self.observations = [one for one, _ in found]
        areas = list(dict.fromkeys(area for _, own in found for area in own))
        return request.grid(areas) if areas and not outcome.errors else None, outcome

    def _fill(self, cube: Cube, grid: AreaDefinition) -> Outcome:
        outcome = Outcome()
        with exchange_folder(self.request) as folder:
            jobs = [_StepJob(step, self.request, grid, folder) for step in into_steps(self.observations)]
            with closing(run(jobs, self.request)) as results:
                for result in results:
                    outcome += replace(result, parts=())
                    if outcome.errors:
                        break
                    for time, staged, tiles in result.parts:
                        with atomic.writing(self.output.path):
                            cube.add(time, staged)
                        shutil.rmtree(tiles)
        self.observations = without_files(self.observations, outcome.dropped_files, self.request)
        return outcome

    def make(self) -> Outcome:
        if kept := self._kept():
            return kept
        (grid, outcome), path = self._grid(), self.output.path
        if grid is None:
            return outcome
        with self.output.staged() as partial:
            with atomic.writing(path):
                cube = Cube(partial, grid)
            with closing(cube):
                outcome += self._fill(cube, grid)
                kept = self._kept() if outcome.dropped_files else None  # the old file may hold what is damaged now
                is_done = bool(cube.times) and not kept and not outcome.errors
                if is_wanted := is_done and (cube.has_values or not self.request.has_box):
                    with atomic.writing(path):
                        cube.finish(str(self.record()))
            if not is_wanted:
                partial.unlink()
        if is_wanted:
            report.listener().written(path)
        empty = (path,) if is_done and not cube.has_values else ()
        return outcome + (kept or Outcome(written=(path,) if is_wanted else (), without_values=empty))


def make_stack(files: Sequence[str], request: Request) -> list[Path]:
    observations, outcome, unused = select(files, request)
    if observations and not report.is_spoiled(outcome):
        stack = _Stack(observations, request, unused)
        with as_our_error():
            outcome += stack.make()
        if stack.output.path.exists() and not request.file:
            warn_of_partial_outputs(stack.output.path, stack.record())
    return report.conclude(outcome, request.has_box, request.region is not None)
