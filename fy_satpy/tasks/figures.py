"""`quicklook`: a figure of each observation and product. An animation's frames are such figures too."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import xarray as xr
from PIL import Image, PngImagePlugin
from pyresample.geometry import AreaDefinition, BaseDefinition

from fy_satpy.catalog.identification import family_of
from fy_satpy.gridding import coverage, target
from fy_satpy.gridding.locators import view_of
from fy_satpy.navigation.latlon import METRES_PER_DEGREE
from fy_satpy.pipeline import products, report
from fy_satpy.pipeline.jobs import Progress
from fy_satpy.pipeline.loading import Loaded, load, locate
from fy_satpy.pipeline.report import Outcome
from fy_satpy.pipeline.request import FIRES, Request
from fy_satpy.pipeline.running import run
from fy_satpy.pipeline.selection import select
from fy_satpy.rendering.figure import Artist, Style, check_figure_grid
from fy_satpy.tasks.maps import MapJob, Outputs
from fy_satpy.writers import atomic
from fy_satpy.writers.existing import RECORD_KEY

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
    bounds, res = request.bounds, request.res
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


@dataclass(frozen=True)
class FigureJob(MapJob):
    """Of one product. With none, of the one that shows most."""

    style: Style = field(default_factory=Style)

    def make(self, progress: Progress) -> Outcome:
        if self.names:
            return super().make(progress)
        name = products.favourite((one := self.observations[0]).open())
        return replace(self, observations=(replace(one, products={name: name}),)).make(progress)

    def expected_grid(self) -> None:
        return None

    def load(self) -> list[Loaded]:
        """The grid decides which resolution is read, so where the data lie is looked up first."""
        [one] = self.observations
        plain = locate(one, self.request)
        if not plain.keys:
            return [plain]
        return [load(one, self.request.on(figure_grid(plain.areas[:1], self.request, self.style)))]

    def write(self, images: Mapping[str, xr.DataArray], outputs: Outputs, progress: Progress) -> Outcome:
        [(product, lazy)] = images.items()
        data, output, texts = lazy.compute(), outputs[product], PngImagePlugin.PngInfo()
        pixels = Artist([data], self.style).draw(data)
        texts.add_text(RECORD_KEY, str(self.record(product)))
        with output.staged() as partial, atomic.writing(output.path):
            Image.fromarray(pixels).save(partial, "PNG", pnginfo=texts)
        return Outcome((output.path,))

    def path(self, product: str) -> Path:
        return self.request.file or self.request.folder / f"{self.stem(product)}_quicklook.png"

    def flags(self, product: str) -> dict[str, object]:
        return {**super().flags(product), "--format": None, **self.style.flags}


def make_quicklooks(files: Sequence[str], request: Request, style: Style) -> list[Path]:
    observations, outcome, _ = select(files, request)
    images = [one for one in observations if not family_of(one.files[0]).refusal(one.files[0], FIRES)]
    jobs = [
        FigureJob((replace(one, products={name: name} if name else {}),), request, style=style)
        for one in images or observations
        for name in dict.fromkeys(one.products.values()) or [""]
    ]
    request.require_one_output(len(jobs), "figures to draw")
    return report.conclude(sum(run(jobs, request), outcome))
