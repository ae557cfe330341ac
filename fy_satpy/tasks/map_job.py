"""One unit of `grid`: a pass, or all passes of a mosaic, into one file per product. `Job._make` holds its steps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import xarray as xr
from pyresample.geometry import AreaDefinition

from fy_satpy.catalog.passes import Pass
from fy_satpy.errors import FengYunError, FileError, OutsideDataError
from fy_satpy.gridding.scene import outside, touches
from fy_satpy.pipeline import dependencies, products
from fy_satpy.pipeline.loading import Loaded, load
from fy_satpy.pipeline.mosaic import mosaics
from fy_satpy.pipeline.outcome import Outcome, as_our_error
from fy_satpy.pipeline.provenance import Record, reason_to_keep
from fy_satpy.pipeline.request import Request
from fy_satpy.pipeline.running import Progress
from fy_satpy.system import scratch
from fy_satpy.writers.atomic import Destination
from fy_satpy.writers.existing import RECORD_KEY
from fy_satpy.writers.saving import FORMATS, save

Outputs = Mapping[str, Destination]
"""By product."""


@dataclass(frozen=True)
class Job:
    passes: tuple[Pass, ...]
    request: Request

    def __str__(self) -> str:
        if not self.request.mosaic:
            return str(self.passes[0])
        return f"mosaic_{self.passes[0].start_time:%Y%m%d_%H%M%S}_{max(p.end_time for p in self.passes):%Y%m%d_%H%M%S}"

    def run(self, progress: Progress) -> Outcome:
        """Do the job. No error escapes, and a product that fails does not cost the others."""
        by_path = {self._path(product): product for product in self.request.products}  # 10.8 may be C13
        return self._attempt({product: Destination(path) for path, product in by_path.items()}, progress)

    def failed(self, cause: str) -> Outcome:
        return Outcome.of_error(self, FengYunError(cause))

    def _attempt(self, outputs: Outputs, progress: Progress) -> Outcome:
        """Make the outputs together, so that they share what they read; else each alone; else without the damage."""
        try:
            with as_our_error():
                return self._make(outputs, progress)
        except FengYunError as error:
            if len(outputs) > 1:
                each = (
                    Outcome((output.path,)) if output.is_written else self._attempt({product: output}, progress)
                    for product, output in outputs.items()
                )
                return sum(each, Outcome())
            damaged = error.file if isinstance(error, FileError) and self.request.skip_damaged else ""
            left = tuple(rest for item in self.passes if (rest := item.without(damaged)))
            if left == self.passes:
                return Outcome.of_error(self, error)
            retried = replace(self, passes=left)._attempt(outputs, progress) if left else Outcome()
            return Outcome(skipped_damage=(str(error),)) + retried

    def _make(self, outputs: Outputs, progress: Progress) -> Outcome:
        kept = self._plan(outputs)
        wanted = [product for product in outputs if product not in kept.found_products]
        if not wanted:
            return kept
        loaded = self._load()
        offer = sum((one.offer_of(wanted) for one in loaded), kept)
        useful = [one for one in loaded if one.keys.keys() & wanted]
        if not useful:
            return offer
        with scratch.folder() as folder:
            try:
                images = _on_grid(useful, wanted, self._grid(loaded), folder)
            except OutsideDataError as error:
                return offer + Outcome(outside_box=(str(error),))
            if region := self.request.region:
                images = {name: region.blanked(data) for name, data in images.items()}
            return offer + self._write(images, outputs, progress)

    def _plan(self, outputs: Outputs) -> Outcome:
        """Return the outputs that are there already, and are to be kept."""
        kept = Outcome()
        for product, output in outputs.items():
            if output.existed and not self.request.overwrite:
                reason = reason_to_keep(output.path, self._record(product), lambda: self._grid(self._load()))
                kept += Outcome(kept=((output.path, reason),), found_products=(product,)) if reason else Outcome()
        return kept

    def _load(self) -> list[Loaded]:
        """Load all products, also those that are kept, so that the default grid is the one that they have."""
        return [load(item, self.request) for item in self.passes]

    def _grid(self, loaded: Sequence[Loaded]) -> AreaDefinition:
        return self.request.grid([area for one in loaded for area in one.areas])

    def _write(self, images: Mapping[str, xr.DataArray], outputs: Outputs, progress: Progress) -> Outcome:
        request = self.request
        datasets = {
            outputs[name]: data.assign_attrs({RECORD_KEY: str(self._record(name))}) for name, data in images.items()
        }
        has_values = save(datasets, request.format, progress, not request.has_box, request.overlays)
        return Outcome(
            written=tuple(path for path, has_any in has_values.items() if has_any or not request.has_box),
            without_values=tuple(path for path, has_any in has_values.items() if not has_any),
        )

    def _options(self, product: str) -> tuple[str, str | None, bool]:
        """Return a product's own name, and the calibration and destriping as far as they bear on it."""
        name, request = products.name_in(self.passes[0], product), self.request
        calibration = request.calibration if products.is_band(name) else None
        return name, calibration, request.destripe and any(item.has_scans for item in self.passes)

    def _path(self, product: str) -> Path:
        request, (name, calibration, is_destriped) = self.request, self._options(product)
        words = [str(self), products.in_file_name(name), calibration, "destriped" * is_destriped]
        return request.file or request.folder / ("_".join(filter(None, words)) + FORMATS[request.format][1])

    def _record(self, product: str) -> Record:
        own = dict(zip(("-p", "--calibration", "--destripe"), self._options(product), strict=True))
        return Record.of({**own, **self.request.flags}, self.passes)


def _on_grid(
    loaded: Sequence[Loaded], wanted: Sequence[str], grid: AreaDefinition, folder: Path
) -> dict[str, xr.DataArray]:
    """Raises OutsideDataError if no pass touches the grid."""
    touching = loaded if len(loaded) == 1 else [one for one in loaded if touches(one.areas, grid)]
    if not touching:
        raise outside([area for one in loaded for area in one.areas])
    if len(touching) > 1:
        return mosaics(touching, wanted, grid, folder)
    images = touching[0].on_grid(wanted, grid)
    dependencies.warn_of_night(touching[0].item, list(images), [touching[0].areas[0], grid])
    return images
