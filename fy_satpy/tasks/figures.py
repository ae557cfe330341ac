"""`quicklook` and `animate` as functions: from files to figures."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr
from PIL import Image, PngImagePlugin
from pyresample.geometry import AreaDefinition, BaseDefinition

from fy_satpy.calibration.ageing import MEASURED
from fy_satpy.catalog.discovery import collect
from fy_satpy.catalog.passes import Pass, into_passes
from fy_satpy.core.arrays import Array
from fy_satpy.errors import FengYunError
from fy_satpy.gridding import coverage, target
from fy_satpy.gridding.locators import view_of
from fy_satpy.gridding.scene import outside, touches
from fy_satpy.navigation.latlon import METRES_PER_DEGREE
from fy_satpy.pipeline import dependencies, products
from fy_satpy.pipeline.loading import Loaded, load
from fy_satpy.pipeline.outcome import Outcome, as_our_error
from fy_satpy.pipeline.provenance import Record, reason_to_keep
from fy_satpy.pipeline.request import Request, names_a_file
from fy_satpy.rendering import figure
from fy_satpy.writers import animation, atomic
from fy_satpy.writers.existing import RECORD_KEY

if TYPE_CHECKING:
    from fy_satpy.vectors.regions import Region

_CELLS_PER_PIXEL = 1.2  # along the longer side; a figure shows no more
_WHOLE_DISK = 0.97  # of the Earth's radius, on every side
_GLOBE_MARGIN = 1.015
_FRAMES_FOR_STRETCH = 5  # spread over the series, which may run from night into day
_FRAMES_FOR_BALANCE = 12


@dataclass(frozen=True)
class View:
    """What a figure is asked to show. With no product, the one that shows most."""

    product: str | None
    style: figure.Style
    bounds: tuple[float, float, float, float] | None = None
    res: float | None = None
    destripe: bool = False
    region: "Region | None" = None

    def of(self, item: Pass) -> "View":
        return replace(self, product=self.product or products.favourite(item.open()))

    def loaded(self, item: Pass, grid: AreaDefinition | None = None) -> Loaded:
        name = str(self.product)
        found = load(item, Request((name,), format="png", area=grid, destripe=self.destripe and grid is not None))
        if lacks := found.offer_of([name]).lacks:
            raise FengYunError(products.why_absent(lacks)[0])
        return found

    def area(self, item: Pass) -> BaseDefinition:
        return self.loaded(replace(item, balance={})).areas[0]  # where it lies needs no gains

    def image(self, item: Pass, grid: AreaDefinition) -> xr.DataArray:
        found, name = self.loaded(item, grid), str(self.product)
        dependencies.warn_of_night(item, [name], [found.areas[0], grid])
        data = found.on_grid([name], grid)[name]
        return (self.region.blanked(data) if self.region else data).compute()

    def grid(self, areas: Sequence[BaseDefinition]) -> AreaDefinition:
        style, res = self.style, self.res
        if not self.bounds and res is None and all(map(_disk_radius, areas)):
            edge = _GLOBE_MARGIN * (_disk_radius(areas[0]) or 0)
            side = min(style.width, style.height or style.width)
            return AreaDefinition("globe", "Globe", "globe", areas[0].crs, side, side, (-edge, -edge, edge, edge))
        if res is None:
            box = target.check_bounds(self.bounds) if self.bounds else coverage.extent_of(areas)
            finest = min(map(coverage.resolution_of, areas)) / METRES_PER_DEGREE
            longest = max(style.width, style.height or 0) * _CELLS_PER_PIXEL
            res = finest * math.ceil(max(box.east - box.west, box.north - box.south) / longest / finest)
        grid = coverage.grid_for(areas, self.bounds, res, None, None)
        figure.check_figure_grid(grid)
        return grid

    def record(self, passes: Sequence[Pass], fps: float | None = None) -> Record:
        style = self.style
        flags = {
            "-p": products.name_in(passes[0], str(self.product)),
            "--bounds": self.bounds,
            "--res": self.res,
            "--destripe": self.destripe and passes[0].has_scans,
            "--range": style.limits,
            "--cmap": style.colours,
            "--title": style.title,
            "--size": f"{style.width}x{style.height}" if style.height else style.width,
            "--fps": fps,
            "--shape": self.region and self.region.stamp,
        }
        return Record.of({**flags, **style.overlays.flags}, passes)

    def file_stem(self, item: Pass) -> str:
        return f"{item}_{products.in_file_name(products.name_in(item, str(self.product)))}"


def _disk_radius(area: BaseDefinition) -> float | None:
    """Return the Earth's radius in the area's coordinates, if the area is a full geostationary disk."""
    view = view_of(area) if isinstance(area, AreaDefinition) else None
    if view is None:
        return None
    radius = view.height * math.asin(view.equatorial_radius / view.distance)
    left, bottom, right, top = area.area_extent
    return radius if min(-left, -bottom, right, top) > _WHOLE_DISK * radius else None


def _quicklook(item: Pass, view: View, path: Path, overwrite: bool) -> Outcome:
    output, record = atomic.Destination(path), view.record([item])
    if output.existed and not overwrite and (reason := reason_to_keep(path, record)):
        return Outcome(kept=((path, reason),))
    data = view.image(item, view.grid([view.area(item)]))
    pixels, texts = figure.Artist([data], view.style).draw(data), PngImagePlugin.PngInfo()
    texts.add_text(RECORD_KEY, str(record))
    with output.staged() as partial, atomic.writing(path):
        Image.fromarray(pixels).save(partial, "PNG", pnginfo=texts)
    return Outcome((path,))


def make_quicklooks(files: Sequence[str], view: View, output: Path, overwrite: bool) -> Iterator[Outcome]:
    """Yield the outcome of each pass. `output` is a folder or, for one pass, a PNG file."""
    is_file = names_a_file(output, [".png"])
    passes = into_passes(collect(files).undamaged())
    if is_file and len(passes) > 1:
        raise FengYunError(f"-o {output.name} names one file, but there are {len(passes)} passes. Give a folder.")
    for item in passes:
        try:
            with as_our_error():
                chosen = view.of(item)
                name = f"{chosen.file_stem(item)}{'_destriped' * (view.destripe and item.has_scans)}_quicklook.png"
                outcome = _quicklook(item, chosen, output if is_file else output / name, overwrite)
        except FengYunError as error:
            outcome = Outcome.of_error(item, error)
        yield outcome


def _spread(count: int, most: int) -> list[int]:
    return sorted(set(np.linspace(0, count - 1, most).round().astype(int).tolist()))


def _with_one_balance(passes: Sequence[Pass], view: View) -> list[Pass]:
    """Give all frames the same gains, or the colours would flicker as cloud tops come and go."""
    found = []
    for number in _spread(len(passes), _FRAMES_FOR_BALANCE):
        attrs = next((data.attrs for data in view.loaded(passes[number]).scene if "balance_gains" in data.attrs), None)
        if attrs is None:
            return list(passes)
        found.append(attrs)
    measured = [attrs["balance_gains"] for attrs in found if attrs["balance_origin"].startswith(MEASURED)]
    each = measured or [attrs["balance_gains"] for attrs in found]
    gains = {band: float(np.median([frame[band] for frame in each])) for band in each[0]}
    return [replace(item, balance=gains) for item in passes]


def _frames(passes: Sequence[Pass], view: View, path: Path) -> Iterator[Array]:
    """Yield the figure of each pass that touches the grid: all on one grid, and with one stretch."""
    areas = list(map(view.area, passes))
    grid = view.grid(areas)
    shown = [item for item, area in zip(passes, areas, strict=True) if touches([area], grid)]
    if not shown:
        raise outside(areas)
    shown = _with_one_balance(shown, view)
    examples = {number: view.image(shown[number], grid) for number in _spread(len(shown), _FRAMES_FOR_STRETCH)}
    artist = figure.Artist(list(examples.values()), view.style)
    for number, item in enumerate(shown):
        frame = artist.draw(examples.pop(number) if number in examples else view.image(item, grid))
        animation.check_length(path, len(shown), frame.shape[1], frame.shape[0])
        yield frame


def make_animation(files: Sequence[str], view: View, output: Path, fps: float, overwrite: bool) -> Outcome:
    """`output` is a GIF or MP4 file, or a folder."""
    is_file = output.suffix.lower() in animation.WRITERS
    if output.suffix and not is_file and not output.is_dir():
        raise FengYunError(f"{output}: an animation is a .gif or .mp4 file.")
    passes = into_passes(collect(files).undamaged())
    if len(labels := sorted({item.label for item in passes})) > 1:
        raise FengYunError(f"An animation shows one instrument, but the files are of {' and '.join(labels)}.")
    view = view.of(passes[0])
    path, record = output if is_file else output / f"{view.file_stem(passes[0])}.gif", view.record(passes, fps)
    if path.exists() and not overwrite and (reason := reason_to_keep(path, record)):
        return Outcome(kept=((path, reason),))
    animation.write_animation(path, _frames(passes, view, path), fps, str(record))
    return Outcome((path,))
