"""From observations to one image of each product on a grid: as they are, or as a statistic of them."""

import datetime as dt
import logging
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import ClassVar

import numpy as np
import xarray as xr
from pyresample.geometry import AreaDefinition, BaseDefinition

from fy_satpy.core.arrays import Array, split
from fy_satpy.core.lazy import DaskArray
from fy_satpy.errors import FengYunError
from fy_satpy.gridding.coverage import sample_points
from fy_satpy.gridding.scene import TileResampler, outside, touches
from fy_satpy.navigation import sky
from fy_satpy.periods.calendar import Period
from fy_satpy.periods.reduction import LARGEST_IN_MEMORY, Clues, Reduction, Window
from fy_satpy.periods.statistics import First, HighestNdvi, Nadir, Picker, Quantity
from fy_satpy.periods.summary import Summary
from fy_satpy.pipeline import angles
from fy_satpy.pipeline.accumulation import Accumulation
from fy_satpy.pipeline.jobs import Job, Progress, without_files
from fy_satpy.pipeline.loading import Loaded, load
from fy_satpy.pipeline.report import Outcome
from fy_satpy.pipeline.running import run, width
from fy_satpy.pipeline.series import Step, areas_for_grid, into_moments
from fy_satpy.system import scratch

LOG = logging.getLogger(__name__)

Images = dict[str, xr.DataArray]

_SUNSET = 90


def clues_of(moment: Step) -> Clues:
    time = np.array(moment[0].start_time.replace(tzinfo=dt.UTC).timestamp())
    seconds = {product: one.hold for one in moment for product in one.products}
    has_level1 = any(not item.is_product for one in moment for item in one.passes)
    return Clues({"time": time}, seconds, {product for one in moment for product in one.sunlit}, has_level1)


def _warn_of_night(loaded: Loaded, products: Collection[str], grid: AreaDefinition) -> None:
    """Warn of products that need the sun, if it is down all over the data, or all over the grid."""
    one = loaded.observation
    times = np.array([one.start_time, one.end_time], "datetime64[ns]")
    sunlit = [name for name in products if name in one.sunlit]
    for lon, lat in map(sample_points, [loaded.areas[0], grid] if sunlit else []):
        if lon.size and sky.sun_angles(times, lon[None], lat[None])[0].min() > _SUNSET:
            for name in sunlit:
                advice = "day_night and colorized_ir_clouds show clouds at any hour"
                LOG.warning("%s has no daylight there, so %s is black or empty. %s", one, name, advice)
            return


def _of_one_time(loaded: Sequence[Loaded], wanted: Collection[str], grid: AreaDefinition, warns: bool) -> Images:
    """Raises OutsideDataError if none of the observations touches the grid."""
    useful = [one for one in loaded if one.keys.keys() & wanted]
    if useful and not (touching := [one for one in useful if len(useful) == 1 or touches(one.areas, grid)]):
        raise outside([area for one in useful for area in one.areas])
    shared = [name for name in wanted if sum(name in one.keys for one in touching) > 1] if useful else []
    images, joined = Images(), Accumulation(Reduction(First(), grid.shape, None, False), grid)
    for one in touching if useful else ():
        own = one.on_grid([name for name in wanted if name in one.keys], grid)
        images.update(own)
        if again := {name: data for name, data in own.items() if name in shared}:
            joined.add(again, {}, clues_of((one.observation,)))
        if warns:
            _warn_of_night(one, own, grid)
    return images | joined.results()


@dataclass(frozen=True)
class _AddJob(Job):
    """Adds the observations of one time."""

    wanted: Sequence[str]
    target: Accumulation

    def _clue_images(self, loaded: Sequence[Loaded], images: Images) -> dict[str, DaskArray]:
        statistic, grid = self.target.reduction.statistic, self.target.grid
        found, ndvi = dict[str, DaskArray](), self.request.ndvi
        if isinstance(statistic, HighestNdvi):
            found = {"ndvi": images[ndvi].data} if ndvi in images else {}
            if ndvi not in self.request.derivation.expressions:  # ours has no value at night
                return found
        sunlit = [one for one in loaded if one.observation.sunlit & images.keys()]
        givers = {"view_zenith": (angles.VIEW_ZENITH, (sunlit or loaded)[:1])} if isinstance(statistic, Nadir) else {}
        if isinstance(statistic, Picker) or any("bands" in data.dims for data in images.values()):
            givers["sun_zenith"] = angles.SUN_ZENITH, sunlit
        for clue, (name, some) in givers.items():
            for data in (angles.coarse_angle(name, one.observation, one.areas[0]) for one in some):
                if data is not None and data.attrs.get("area") is not None:
                    angle = TileResampler(data.attrs["area"], grid).resample(data).data
                    found[clue] = np.fmin(found[clue], angle) if clue in found else angle  # a disk and a region
        if isinstance(statistic, Nadir) and "view_zenith" not in found and loaded[0].observation.lead.is_geostationary:
            label = loaded[0].observation.lead.label
            LOG.warning("The files of %s do not say where the satellite was, so none counts as nearer to nadir", label)
        return found

    def make(self, progress: Progress) -> Outcome:
        loaded = [load(one, self.request) for one in self.observations if one.products.keys() & self.wanted]
        outcome = sum((one.outcome(self.wanted) for one in loaded), Outcome())
        if images := _of_one_time(loaded, self.wanted, self.target.grid, warns=False):
            clues = clues_of(self.observations)
            self.target.add(images, self._clue_images([one for one in loaded if one.keys], images), clues)
        return outcome


@dataclass(frozen=True)
class _ReduceJob(Job):
    """Hands back the accumulation of its observations."""

    wanted: Sequence[str]
    folder: Path | None = None

    def make(self, progress: Progress) -> Outcome:
        request, outcome, moments = self.request, Outcome(), into_moments(self.observations)
        grid, statistic = request.grid([]), request.summary.statistic if request.summary else Nadir()
        target = Accumulation(Reduction(statistic, grid.shape, self.folder, is_period=not request.mosaic), grid)
        for number, moment in enumerate(moments):
            progress(number / len(moments))
            outcome += _AddJob(moment, request, self.wanted, target).run(progress)
            if outcome.errors:
                return outcome
        if not outcome.dropped_files:
            return outcome + Outcome(parts=(target,))
        del target  # some tiles of the damaged files may be in it
        left = tuple(without_files(self.observations, outcome.dropped_files, request))
        return outcome + replace(self, observations=left).make(progress)


def _coverage(summary: Summary, reduction: Reduction, product: str, period: Period, window: Window) -> Array:
    return summary.coverage(reduction, product, period, window).astype(np.float32)


def _of_period(done: Accumulation, summary: Summary, period: Period, product: str) -> xr.DataArray:
    reduction, statistic = done.reduction, summary.statistic
    quantity = statistic.describe(reduction.quantities[product])
    data = done.image(product, quantity, partial(summary.result, reduction, product, period))
    data.attrs.update(start_time=period[0], end_time=period[1], observations=len(done.seen[product]))
    data.attrs.update(statistic=statistic.name, cell_methods=f"time: {statistic.cell_method}")
    if summary.integrates:
        about = {"name": "coverage", "long_name": "Share of the period that was observed", "units": "1"}
        share = partial(_coverage, summary, reduction, product, period)
        coverage = done.image(product, Quantity(about, np.dtype(np.float32)), share)
        data.attrs["coverage"] = coverage.assign_attrs(start_time=period[0], end_time=period[1])
    return data


class ImageJob(Job):
    warns_of_night: ClassVar[bool] = True

    @property
    def can_share(self) -> bool:
        return self.request.reduces

    def grid_for(self, areas: Sequence[BaseDefinition]) -> AreaDefinition:
        return self.request.grid(areas)

    def surveyed_grid(self) -> tuple[AreaDefinition | None, Outcome]:
        """Return the grid that holds all observations or, if none can be loaded, why not."""
        areas, outcome = areas_for_grid(self.observations, self.request)
        return (None, outcome) if areas is None else (self.grid_for(areas), Outcome())

    def load(self) -> list[Loaded]:
        """Load all products, also those that are not wanted now, so that the default grid is the one they have."""
        return [load(one, self.request) for one in self.observations]

    def _reduced(self, wanted: Sequence[str], folder: Path, progress: Progress) -> tuple[Images, Outcome]:
        (grid, outcome), summary = self.surveyed_grid(), self.request.summary
        if grid is None:
            return {}, outcome
        request, moments = self.request.on(grid), into_moments(self.observations)
        needed = request.needed_products if summary and summary.picks else wanted  # a pick depends on them all
        shares = split(len(moments), -(-len(moments) // (width(request) if grid.size <= LARGEST_IN_MEMORY else 1)))
        place = folder if len(shares) == 1 else None
        jobs = [_ReduceJob(tuple(one for m in moments[share] for one in m), request, needed, place) for share in shares]
        whole = None
        with closing(run(jobs, request, is_local=len(jobs) == 1, progress=progress)) as results:
            for result in results:
                outcome += replace(result, parts=())
                if result.errors:
                    raise FengYunError(result.errors[0])
                whole.absorb(result.parts[0]) if whole else (whole := result.parts[0])
        assert whole
        if summary and (period := self.observations[0].period):
            return {name: _of_period(whole, summary, period, name) for name in wanted if name in whole.seen}, outcome
        return whole.results(), outcome

    @contextmanager
    def images(self, wanted: Sequence[str], progress: Progress) -> Iterator[tuple[Mapping[str, xr.DataArray], Outcome]]:
        """Give lazy images by product, and what is to be said of them."""
        with scratch.folder() as folder:
            if self.request.reduces:
                images, outcome = self._reduced(wanted, folder, progress)
            else:
                loaded = self.load()
                images, outcome = Images(), sum((one.outcome(wanted) for one in loaded), Outcome())
                if any(one.keys.keys() & wanted for one in loaded):
                    grid = loaded[0].request.grid([area for one in loaded for area in one.areas])
                    images = _of_one_time(loaded, wanted, grid, self.warns_of_night)
            if region := self.request.region:
                images = {name: region.blanked(data) for name, data in images.items()}
                for data in (data for data in images.values() if "coverage" in data.attrs):
                    data.attrs["coverage"] = region.blanked(data.attrs["coverage"])
            yield images, outcome
