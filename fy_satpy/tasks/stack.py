"""`grid --stack`: all passes and products in one NetCDF file. A pass is let go before the next is loaded."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from pyresample.geometry import AreaDefinition, BaseDefinition

from fy_satpy.catalog.passes import Pass
from fy_satpy.errors import FengYunError, FileError, OutsideDataError
from fy_satpy.pipeline import dependencies, products
from fy_satpy.pipeline.loading import load
from fy_satpy.pipeline.outcome import Outcome, as_our_error
from fy_satpy.pipeline.provenance import Record, reason_to_keep
from fy_satpy.pipeline.request import Request
from fy_satpy.pipeline.running import Progress
from fy_satpy.readers.handler import SAME_START
from fy_satpy.system import scratch
from fy_satpy.tasks.opening import is_same_observation
from fy_satpy.writers import atomic
from fy_satpy.writers.cube import Cube, Staged
from fy_satpy.writers.saving import in_whole_blocks
from fy_satpy.writers.scheduling import store


@dataclass(frozen=True)
class StackJob:
    passes: tuple[Pass, ...]
    request: Request

    def __str__(self) -> str:
        return f"{min(self.passes, key=_order)}_stack"

    def run(self, progress: Progress) -> Outcome:
        """Do the job. No error escapes, and any error costs the whole file."""
        stacking = _Stacking(sorted(self.passes, key=_order), self.request, atomic.Destination(self._path))
        try:
            with as_our_error():
                outcome = stacking.make(progress)
        except FengYunError as error:
            outcome = Outcome.of_error(self, error)
        return Outcome(skipped_damage=tuple(stacking.skipped)) + outcome

    def failed(self, cause: str) -> Outcome:
        return Outcome.of_error(self, FengYunError(cause))

    @property
    def _path(self) -> Path:
        request = self.request
        named = products.in_file_name("_".join(products.in_order(request.products)))
        words = [str(self), named, request.calibration, "destriped" * request.destripe]
        return request.file or request.folder / f"{'_'.join(filter(None, words))}.nc"


def _order(item: Pass) -> tuple[object, ...]:
    return item.start_time, item.label


@dataclass
class _Step:
    """The passes of one time, and which of them gave each product."""

    passes: list[Pass] = field(default_factory=list)
    givers: dict[str, Pass] = field(default_factory=dict)

    def takes(self, item: Pass) -> bool:
        if not self.passes:
            return False
        is_same_time = item.start_time - self.passes[0].start_time < SAME_START
        return is_same_time or all(is_same_observation(item, other) for other in self.passes)

    def require_room(self, item: Pass, names: Sequence[str]) -> None:
        for name in filter(self.givers.__contains__, names):
            raise FengYunError(
                f"{self.givers[name]} and {item} both have '{name}' for one time, and a series holds one image for "
                "each time. Stack their files separately."
            )


class _Stacking:
    """One run of a job."""

    def __init__(self, passes: list[Pass], request: Request, output: atomic.Destination) -> None:
        self.passes = passes
        """Without the files that prove to be damaged."""
        self.request = request
        self.output = output
        self.skipped: list[str] = []
        self._steps: list[_Step] = []

    def make(self, progress: Progress) -> Outcome:
        if kept := self._kept():
            return kept
        offer, areas = self._survey()
        if not set(offer.found_products).issuperset(self.request.products):
            return offer if self.passes else Outcome()
        grid, path = self.request.grid(areas), self.output.path
        del areas
        with self.output.staged() as partial_file:
            with atomic.writing(path):
                cube = Cube(partial_file, grid)
            with closing(cube):
                outcome = self._fill(cube, grid, progress)
                kept = self._kept() if self.skipped else None  # the old file may hold what is damaged now
                is_wanted = bool(cube.times) and not kept and (cube.has_values or not self.request.has_box)
                if is_wanted:
                    with atomic.writing(path):
                        cube.finish(str(self._record()))
            if not is_wanted:
                partial_file.unlink()
        is_empty = bool(cube.times) and not cube.has_values
        return kept or outcome + Outcome(written=(path,) * is_wanted, without_values=(path,) * is_empty)

    def _record(self) -> Record:
        request = self.request
        own = {"-p": sorted(request.products), "--calibration": request.calibration, "--destripe": request.destripe}
        return Record.of({**own, **request.flags, "--stack": True}, self.passes)

    def _kept(self) -> Outcome | None:
        if not self.output.existed or self.request.overwrite:
            return None
        reason = reason_to_keep(self.output.path, self._record(), lambda: self.request.grid(self._survey()[1]))
        return Outcome(kept=((self.output.path, reason),), found_products=self.request.products) if reason else None

    def _each(self, work: Callable[[Pass], Outcome]) -> Iterator[Outcome]:
        """Work on each pass. If damage is to be skipped, try the pass again without the damaged file."""
        number = 0
        while number < len(self.passes):
            item = self.passes[number]
            try:
                outcome = work(item)
            except FileError as error:
                rest = item.without(error.file) if self.request.skip_damaged else item
                if rest == item:
                    raise
                self.skipped.append(str(error))
                self.passes[number:] = sorted(filter(None, [rest, *self.passes[number + 1 :]]), key=_order)
            else:
                number += 1
                yield outcome

    def _survey(self) -> tuple[Outcome, list[BaseDefinition]]:
        """Load passes until each product is found, or all of them if the grid depends on where they lie."""
        request, areas, offer = self.request, dict[BaseDefinition, None](), Outcome()

        def look(item: Pass) -> Outcome:
            loaded = load(item, request)
            found = loaded.offer_of(request.products)
            areas.update(dict.fromkeys(loaded.areas))
            return found

        is_grid_given = request.area is not None or bool(request.bounds and request.res)
        for found in self._each(look):
            offer += found
            if is_grid_given and set(offer.found_products).issuperset(request.products):
                break
        return offer, list(areas)

    def _fill(self, cube: Cube, grid: AreaDefinition, progress: Progress) -> Outcome:
        outcome = Outcome(found_products=self.request.products)
        for number, added in enumerate(self._each(partial(self._add, cube, grid)), 1):
            outcome += added
            gc.collect()  # a Scene refers to itself, and would wait for Python's rare full collection
            progress(number / len(self.passes))
        givers = {str(item): step.givers for step in self._steps for item in step.passes}
        lacks = (lack for lack in outcome.lacks if lack.product not in givers.get(lack.subject, ()))
        return replace(outcome, lacks=tuple(lacks))

    def _add(self, cube: Cube, grid: AreaDefinition, item: Pass) -> Outcome:
        request, loaded = self.request, load(item, self.request)
        lacks = Outcome(lacks=loaded.offer_of(request.products).lacks)
        try:
            images = loaded.on_grid(request.products, grid) if loaded.keys else {}
        except OutsideDataError as error:
            return Outcome(outside_box=(str(error),))
        if not images:
            return lacks
        step = self._steps[-1] if self._steps and self._steps[-1].takes(item) else _Step()
        step.require_room(item, list(images))
        staged = {
            name: Staged(request.region.blanked(data) if request.region else data) for name, data in images.items()
        }
        with scratch.folder() as folder:
            for number, image in enumerate(staged.values()):
                image.open(folder / str(number))
            store([in_whole_blocks(image.array) for image in staged.values()], list(staged.values()))
            with atomic.writing(self.output.path):
                cube.add((step.passes or [item])[0].start_time, staged)
        dependencies.warn_of_night(item, list(images), [loaded.areas[0], grid])
        if not step.passes:
            self._steps.append(step)
        step.passes.append(item)
        step.givers.update(dict.fromkeys(images, item))
        return lacks
