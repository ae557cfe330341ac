"""`quicklook`: a figure of each observation and product. An animation's frames are such figures too."""

import datetime as dt
import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import xarray as xr
from pyresample.geometry import AreaDefinition, BaseDefinition

from fy_satpy.catalog.discovery import discover
from fy_satpy.catalog.identification import family_of
from fy_satpy.catalog.observations import Observation
from fy_satpy.errors import FengYunError
from fy_satpy.gridding import coverage, target
from fy_satpy.gridding.locators import view_of
from fy_satpy.navigation.latlon import METRES_PER_DEGREE
from fy_satpy.pipeline import products, report
from fy_satpy.pipeline.jobs import Progress
from fy_satpy.pipeline.loading import Loaded, load, locate
from fy_satpy.pipeline.parsing import File
from fy_satpy.pipeline.report import Outcome
from fy_satpy.pipeline.request import FIRES, Request
from fy_satpy.pipeline.running import run
from fy_satpy.pipeline.selection import observations_in, select
from fy_satpy.pipeline.series import Step
from fy_satpy.rendering.figure import Artist, Style, check_figure_grid
from fy_satpy.rendering.tracks import USUAL_BOX
from fy_satpy.tasks.maps import MapJob, Outputs, units_of_work
from fy_satpy.writers import atomic, pictures
from fy_satpy.writers.existing import RECORD_KEY

LOG = logging.getLogger(__name__)

_CELLS_PER_PIXEL = 1.2  # along the longer side; a figure shows no more
_WHOLE_DISK = 0.97  # of the Earth's radius, on every side
_GLOBE_MARGIN = 1.015


def _disk_radius(area: BaseDefinition) -> float | None:
    """Return the Earth's radius in the area's coordinates, if the area is a full geostationary disk."""
    view = view_of(area) if isinstance(area, AreaDefinition) else None
    if view is None:
        return None
    radius = view.height * math.asin(view.equatorial_radius / view.distance)
    left, bottom, right, top = area.area_extent
    return radius if min(-left, -bottom, right, top) > _WHOLE_DISK * radius else None


def figure_grid(areas: Sequence[BaseDefinition], request: Request, style: Style) -> AreaDefinition:
    """A grid that follows a track has its size, and is yet to be moved."""
    bounds, res = request.bounds, request.res
    if style.follow:
        bounds = (0, -style.follow[1] / 2, style.follow[0], style.follow[1] / 2)
    if not bounds and res is None and all(map(_disk_radius, areas)):
        edge = _GLOBE_MARGIN * (_disk_radius(areas[0]) or 0)
        side = min(style.width, style.height or style.width)
        return AreaDefinition("globe", "Globe", "globe", areas[0].crs, side, side, (-edge, -edge, edge, edge))
    if res is None:
        box = target.check_bounds(bounds) if bounds else coverage.extent_of(areas)
        finest = min(map(coverage.resolution_of, areas)) / METRES_PER_DEGREE
        longest = max(style.width, style.height or 0) * _CELLS_PER_PIXEL
        res = finest * math.ceil(max(box.east - box.west, box.north - box.south) / longest / finest)
    grid = coverage.grid_for(areas, bounds, res, None, None)
    check_figure_grid(grid)
    return grid


def with_track(request: Request, style: Style, file: File | None, follow: bool) -> tuple[Request, Style]:
    """To follow a track, the bounds give the size of the box, and become all that it passes over."""
    if file is None:
        if follow:
            raise FengYunError("--follow centres figures on a storm. Give its --track too.")
        return request, style
    from fy_satpy.extraction.tracks import read_track  # loads pandas

    track = read_track(file, request.zone)
    if not follow:
        return request, replace(style, track=track)
    box = target.check_bounds(request.bounds) if request.bounds else None
    size = (box.east - box.west, box.north - box.south) if box else USUAL_BOX
    return replace(request, bounds=track.reach(size)), replace(style, track=track, follow=size)


def time_of(step: Step) -> dt.datetime:
    """Return the time up to which a figure shows a track."""
    return step[0].period[1] if step[0].period else step[0].start_time


def warn_of_times_off_track(steps: Sequence[Step], style: Style) -> None:
    if (track := style.track) and (off := {time for time in map(time_of, steps) if not track.covers(time)}):
        times = report.listed([f"{time:%Y-%m-%d %H:%M}" for time in sorted(off)])
        box = ", and the box stays at the nearest fix" if style.follow else ""
        LOG.warning("%s does not reach %s UTC, so the storm is not marked then%s", track.name, times, box)


@dataclass(frozen=True)
class FigureJob(MapJob):
    """Of one product. With none, of the one that shows most."""

    style: Style = field(default_factory=Style)

    def make(self, progress: Progress) -> Outcome:
        if self.only:
            return super().make(progress)
        name = products.favourite((one := self.observations[0]).open())
        return replace(self, observations=(replace(one, products={name: name}),), only=name).make(progress)

    def expected_grid(self) -> None:
        return None

    def grid_for(self, areas: Sequence[BaseDefinition]) -> AreaDefinition:
        return self.moved(figure_grid(areas, self.request, self.style), self.observations)

    def moved(self, grid: AreaDefinition, step: Step) -> AreaDefinition:
        return self.style.track.centred(grid, time_of(step)) if self.style.track and self.style.follow else grid

    def load(self) -> list[Loaded]:
        """The grid decides which resolution is read, so where the data lie is looked up first."""
        [one] = self.observations
        plain = locate(one, self.request)
        if not plain.keys:
            return [plain]
        return [load(one, self.request.on(self.grid_for(plain.areas[:1])))]

    def write(self, images: Mapping[str, xr.DataArray], outputs: Outputs, progress: Progress) -> Outcome:
        [(product, lazy)] = images.items()
        data, output = lazy.compute(), outputs[product]
        artist = Artist([data], self.style)
        pixels, record = artist.draw(data), replace(self.record(product), without_font=artist.without_font)
        with output.staged() as partial, atomic.writing(output.path):
            pictures.write_picture(partial, self.request.format, pixels, {RECORD_KEY: str(record)})
        return Outcome((output.path,))

    def path(self, product: str) -> Path:
        suffix = pictures.SUFFIXES[self.request.format][0]
        return self.request.file or self.request.folder / f"{self.stem(product)}_quicklook{suffix}"

    def flags(self, product: str) -> dict[str, object]:
        flags = {**super().flags(product), "--format": None, **self.style.flags}
        if self.style.track:
            flags["fixes"] = self.style.track.stamp(self.last_time)
        return flags | {"--bounds": None} if self.style.follow else flags

    @property
    def last_time(self) -> dt.datetime:
        return time_of(self.observations)


def with_favourite(files: Sequence[str], request: Request) -> Request:
    """With no product, take the one that shows most of the first observation, and of Level 1 if there is any."""
    if request.products:
        return request
    first = min(observations_in(discover(files), request)[0], key=lambda one: one.lead.is_product, default=None)
    return replace(request, products=(products.favourite(first.of(first.lead.label).open()),) if first else ())


def by_product(observations: Sequence[Observation], request: Request) -> dict[str, Step]:
    """Return what each product's figure is made from. Two names for one band give one figure."""
    names = {product: name for one in reversed(observations) for product, name in one.products.items()}
    distinct = {names[product]: product for product in request.products if product in names}.values()
    if request.summary and request.summary.picks:
        return dict.fromkeys(distinct, tuple(observations))
    return {
        product: tuple(
            replace(one, products={product: one.products[product]}) for one in observations if product in one.products
        )
        for product in distinct
    }


def make_quicklooks(files: Sequence[str], request: Request, style: Style) -> list[Path]:
    request = with_favourite(files, request) if request.derivation or request.summary else request
    observations, outcome, surroundings = selection = select(files, request)
    if request.products:
        figures = (pair for unit in units_of_work(selection, request) for pair in by_product(unit, request).items())
        jobs = [
            FigureJob(own, request, surroundings if request.summary else None, name, style) for name, own in figures
        ]
    else:
        images = [one for one in observations if not family_of(one.files[0]).refusal(one.files[0], FIRES)]
        jobs = [FigureJob((one,), request, style=style) for one in images or observations]
    request.require_one_output(len(jobs), "figures to draw")
    warn_of_times_off_track([job.observations for job in jobs], style)
    return report.conclude(sum(run(jobs, request), outcome))
