"""`grid`: one file for each product of an observation, or of a mosaic."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import xarray as xr
from pyresample.geometry import AreaDefinition, BaseDefinition

from fy_satpy.catalog.observations import Observation
from fy_satpy.core.wavelengths import joint_names
from fy_satpy.errors import FengYunError
from fy_satpy.pipeline import products, report
from fy_satpy.pipeline.grouping import into_periods
from fy_satpy.pipeline.images import ImageJob
from fy_satpy.pipeline.jobs import Progress, as_our_error, without_files
from fy_satpy.pipeline.provenance import Record, reason_to_keep, warn_of_partial_outputs
from fy_satpy.pipeline.report import Outcome
from fy_satpy.pipeline.request import Request
from fy_satpy.pipeline.running import run
from fy_satpy.pipeline.selection import Selection, Surroundings, select
from fy_satpy.pipeline.series import Step
from fy_satpy.writers import pictures
from fy_satpy.writers.atomic import Destination
from fy_satpy.writers.existing import RECORD_KEY
from fy_satpy.writers.saving import FORMATS, save

_LONGEST_LABEL = 80

Outputs = Mapping[str, Destination]
"""By product."""


@dataclass(frozen=True)
class MapJob(ImageJob):
    surroundings: Surroundings | None = None
    """Of an output that joins observations."""
    only: str | None = None
    """The one product to make, of all that the observations have."""

    def __str__(self) -> str:
        if period := self.observations[0].period:
            return f"{self._labels(self.observations)}_{period[0]:%Y%m%d_%H%M%S}"
        if not (self.request.mosaic and self.surroundings):
            return super().__str__()
        return f"mosaic_{self.surroundings.first.start_time:%Y%m%d_%H%M%S}_{self.surroundings.end:%Y%m%d_%H%M%S}"

    @staticmethod
    def _labels(observations: Sequence[Observation]) -> str:
        return "-".join(sorted({one.lead.label for one in observations}))[:_LONGEST_LABEL]

    def givers(self, product: str) -> Sequence[Observation]:
        """Return the observations that bear on a product."""
        is_apart = self.request.summary and not self.request.summary.picks and product in self.request.products
        return [one for one in self.observations if product in one.products] if is_apart else self.observations

    @property
    def names(self) -> dict[str, str]:
        """Each product's name in the first observation that has it."""
        found = {product: name for one in reversed(self.observations) for product, name in one.products.items()}
        return {
            product: found[product]
            for product in ([self.only] if self.only else self.request.products)
            if product in found
        }

    def make(self, progress: Progress) -> Outcome:
        by_path = {self.path(product): product for product in self.names}  # 10.8 may be C13
        return self._attempt({product: Destination(path) for path, product in by_path.items()}, progress)

    def _attempt(self, outputs: Outputs, progress: Progress) -> Outcome:
        """Make the outputs together, so that they share what they read; else each alone; else without the damage."""
        try:
            with as_our_error():
                return self._make(outputs, progress)
        except FengYunError as error:
            if len(outputs) == 1:
                return self.recover(error, lambda job: job._attempt(outputs, progress))
        each = (
            Outcome((output.path,)) if output.is_written else self._attempt({product: output}, progress)
            for product, output in outputs.items()
        )
        return sum(each, Outcome())

    def _make(self, outputs: Outputs, progress: Progress) -> Outcome:
        outputs = {product: output for product, output in outputs.items() if product in self.names}
        reasons = {product: self.reason_to_keep(product, output) for product, output in outputs.items()}
        outcome = Outcome(kept=tuple((outputs[product].path, reason) for product, reason in reasons.items() if reason))
        if wanted := [product for product, reason in reasons.items() if not reason]:
            outcome += self.produce({product: outputs[product] for product in wanted}, progress)
        for product, output in outputs.items():
            if output.path.exists() and not self.request.file:
                warn_of_partial_outputs(output.path, self.record(product))
        return outcome

    def reason_to_keep(self, product: str, output: Destination) -> str | None:
        if self.request.overwrite or not output.existed:
            return None
        return reason_to_keep(output.path, self.record(product), self.expected_grid)

    def grid_for(self, areas: Sequence[BaseDefinition]) -> AreaDefinition:
        """Refuse too large a picture before a mosaic or a period is computed for it."""
        grid = super().grid_for(areas)
        if self.request.makes_pictures:
            pictures.check_size(self.request.format, *grid.shape)
        return grid

    def expected_grid(self) -> AreaDefinition | None:
        """Return the grid by which an output is judged that has no record, or was asked for in other words."""
        return self.surveyed_grid()[0]

    def produce(self, outputs: Outputs, progress: Progress) -> Outcome:
        with self.images(list(outputs), progress) as (images, outcome):
            if not images:
                return outcome
            writing = (lambda share: None) if self.request.reduces else progress
            return outcome + self.without(outcome.dropped_files).write(images, outputs, writing)

    def without(self, files: Sequence[str]) -> Self:
        return replace(self, observations=tuple(without_files(self.observations, files, self.request)))

    def write(self, images: Mapping[str, xr.DataArray], outputs: Outputs, progress: Progress) -> Outcome:
        request = self.request
        datasets = {
            outputs[name]: data.assign_attrs({RECORD_KEY: str(self.record(name))}) for name, data in images.items()
        }
        has_values = save(datasets, request.format, progress, not request.has_box, request.overlays, request.time_first)
        return Outcome(
            written=tuple(path for path, has_any in has_values.items() if has_any or not request.has_box),
            without_values=tuple(path for path, has_any in has_values.items() if not has_any),
        )

    def options(self, product: str) -> dict[str, object]:
        """Return a product's own name, and the calibration and destriping as far as they bear on it."""
        name, request = self.names[product], self.request
        return {
            "-p": name,
            "--calibration": request.calibration if products.is_band(name) else None,
            "--destripe": request.destripe and any(one.lead.has_scans for one in self.observations),
        }

    def stem(self, product: str) -> str:
        name, calibration, is_destriped = self.options(product).values()
        subject, request = str(self), self.request
        if period := self.observations[0].period:
            subject = f"{self._labels(self.givers(product))}_{period[0]:%Y%m%d_%H%M%S}"
        if request.summary and len({one.products[product] for one in self.observations if product in one.products}) > 1:
            name = joint_names(product)["name"]
        words = [subject, products.in_file_name(str(name)), calibration, "destriped" if is_destriped else None]
        words += ["clear"] if request.derivation.clear else []
        words += [request.summary.calendar.every, request.summary.statistic.name] if request.summary else []
        return "_".join(str(word) for word in words if word)

    def path(self, product: str) -> Path:
        return self.request.file or self.request.folder / (self.stem(product) + FORMATS[self.request.format][1])

    def flags(self, product: str) -> dict[str, object]:
        used = (
            self.request.products
            if self.request.stack or (self.request.summary and self.request.summary.picks)
            else [product]
        )
        return {**self.options(product), **self.request.flags, **self.request.derivation.flags(used)}

    def record(self, product: str) -> Record:
        unused = self.surroundings.unused if self.surroundings else frozenset()
        return Record.of(self.flags(product), self.givers(product), unused)


def units_of_work(selection: Selection, request: Request) -> list[Step]:
    """Return the observations of each map. One of many observations is not made if a damaged file may belong to it."""
    observations, outcome, surroundings = selection
    if request.mosaic:
        return [tuple(observations)] if observations and not outcome.errors else []
    if not (summary := request.summary):
        return [(one,) for one in observations]
    damaged = surroundings.damaged if surroundings and outcome.errors else ()
    return [
        own
        for own in into_periods(observations, request)
        if summary.period_of(own[0]) not in (summary.period_of(own[0], start) for start in damaged)
    ]


def make_maps(files: Sequence[str], request: Request) -> list[Path]:
    _, outcome, surroundings = selection = select(files, request)
    jobs = [
        MapJob(unit, request, surroundings if request.reduces else None) for unit in units_of_work(selection, request)
    ]
    jobs = [job for job in jobs if job.names]
    request.require_one_output(sum(len(job.names) for job in jobs), "maps to write")
    return report.conclude(sum(run(jobs, request), outcome), request)
