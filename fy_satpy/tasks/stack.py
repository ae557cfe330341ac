"""`grid --stack`: all observations and products in one NetCDF file. Each step is a job, and is let go once written."""

import datetime as dt
import shutil
from collections.abc import Collection, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import mkdtemp

from pyresample.geometry import AreaDefinition

from fy_satpy.pipeline import report
from fy_satpy.pipeline.grouping import into_periods
from fy_satpy.pipeline.images import ImageJob
from fy_satpy.pipeline.jobs import Progress
from fy_satpy.pipeline.provenance import Record, recorded_inputs
from fy_satpy.pipeline.report import Outcome
from fy_satpy.pipeline.request import Request
from fy_satpy.pipeline.running import exchange_folder, run
from fy_satpy.pipeline.selection import select
from fy_satpy.pipeline.series import Step
from fy_satpy.tasks.maps import MapJob, Outputs
from fy_satpy.writers import atomic
from fy_satpy.writers.cube import Cube, Staged
from fy_satpy.writers.saving import in_whole_blocks
from fy_satpy.writers.scheduling import store


def _time_of(step: Step) -> dt.datetime:
    return step[0].period[0] if step[0].period else step[0].start_time


@dataclass(frozen=True)
class _StepJob(ImageJob):
    folder: Path

    def make(self, progress: Progress) -> Outcome:
        with self.images(self.request.products, progress) as (images, outcome):
            staged, folder = {name: Staged(data) for name, data in images.items()}, Path(mkdtemp(dir=self.folder))
            for number, image in enumerate(staged.values()):
                image.open(folder / str(number))
            store([in_whole_blocks(image.array) for image in staged.values()], list(staged.values()))
        return outcome + Outcome(parts=((_time_of(self.observations), staged, folder),) if staged else ())


def _fill(
    cube: Cube, path: Path, steps: Sequence[Step], request: Request, unchanged: Collection[dt.datetime]
) -> Outcome:
    outcome = Outcome()
    with exchange_folder(request) as folder:
        jobs = [_StepJob(step, request, folder) for step in steps if _time_of(step) not in unchanged]
        with closing(run(jobs, request)) as results:
            for time in map(_time_of, steps):
                if time in unchanged:
                    cube.take_over(time, path)
                    continue
                if (outcome := outcome + replace(result := next(results), parts=())).errors:
                    break
                for start, staged, tiles in result.parts:
                    with atomic.writing(path):
                        cube.add(start, staged)
                    shutil.rmtree(tiles)
    return outcome


class _StackJob(MapJob):
    """Runs in the command's own process, and gives its steps to the workers."""

    @property
    def names(self) -> dict[str, str]:
        return {"stack": "_".join(report.in_order(self.request.products))}

    def __str__(self) -> str:
        return f"{self.surroundings and self.surroundings.first}_stack"

    def options(self, product: str) -> dict[str, object]:
        return {
            "-p": self.names[product],
            "--calibration": self.request.calibration,
            "--destripe": self.request.destripe,
        }

    def flags(self, product: str) -> dict[str, object]:
        return {**super().flags(product), "-p": sorted(self.request.products)}

    def _unchanged(self, steps: Sequence[Step], output: atomic.Destination, grid: AreaDefinition) -> set[dt.datetime]:
        """Return the periods that the existing file has, from the same inputs."""
        names = {(product, name) for one in self.observations for product, name in one.products.items()}
        if not self.request.summary or self.request.overwrite or not output.existed or len(names) > len(dict(names)):
            return set()
        old = recorded_inputs(output.path, grid)
        steps = steps[1:] if self.request.last else steps  # the first may have lost observations
        inputs = {_time_of(step): Record.of({}, step, frozenset()).inputs for step in steps}
        return {time for time, own in inputs.items() if all(old.get(key) == state for key, state in own.items())}

    def produce(self, outputs: Outputs, progress: Progress) -> Outcome:
        [(name, output)], (grid, outcome) = outputs.items(), self.surveyed_grid()
        if grid is None:
            return outcome
        steps = into_periods(self.observations, self.request)
        unchanged = self._unchanged(steps, output, grid)
        taking_over = self._write(name, output, steps, grid, unchanged) if unchanged else None
        return taking_over or self._write(name, output, steps, grid, ()) or outcome

    def _write(
        self,
        name: str,
        output: atomic.Destination,
        steps: Sequence[Step],
        grid: AreaDefinition,
        unchanged: Collection[dt.datetime],
    ) -> Outcome | None:
        """Return None if the periods that were made anew do not define every variable for the unchanged ones."""
        with output.staged() as partial:
            with atomic.writing(output.path):
                cube = Cube(partial, grid, self.request.time_first)
            with closing(cube):
                outcome = _fill(cube, output.path, steps, self.request.on(grid), unchanged)
                is_defined = not unchanged or outcome.errors or cube.products >= set(self.request.products)
                left = self.without(outcome.dropped_files)
                # The old file may hold what is damaged now.
                reason = left.reason_to_keep(name, output) if outcome.dropped_files else None
                is_done = bool(cube.times and is_defined) and not reason and not outcome.errors
                if is_wanted := is_done and (cube.has_values or not self.request.has_box):
                    with atomic.writing(output.path):
                        cube.finish(str(left.record(name)))
            if not is_wanted:
                partial.unlink()
        if not is_defined:
            return None
        outcome += Outcome(kept=((output.path, reason),) if reason else (), written=(output.path,) if is_wanted else ())
        return outcome + Outcome(without_values=(output.path,) if is_done and not cube.has_values else ())


def make_stack(files: Sequence[str], request: Request) -> list[Path]:
    observations, outcome, surroundings = select(files, request)
    jobs = (
        [_StackJob(tuple(observations), request, surroundings)]
        if observations and not report.is_spoiled(outcome)
        else []
    )
    return report.conclude(sum(run(jobs, request, is_local=True), outcome), request)
