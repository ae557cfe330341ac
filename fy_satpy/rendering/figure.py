"""A map for looking at: title, time, graticule, coastlines and colour bar."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.patches import Patch, PathPatch
from matplotlib.ticker import FixedLocator, StrMethodFormatter
from matplotlib.transforms import Affine2D
from pyresample.geometry import AreaDefinition

from fy_satpy.core.arrays import Array
from fy_satpy.errors import FengYunError
from fy_satpy.gridding.locators import view_of
from fy_satpy.imagery.enhancements import as_float
from fy_satpy.rendering import fonts, graticule, scales
from fy_satpy.rendering.classes import Classes
from fy_satpy.rendering.colouring import Colouring
from fy_satpy.rendering.drawing import as_path
from fy_satpy.rendering.overlays import Overlays, Stroke, track_strokes
from fy_satpy.rendering.tracks import Size, Track
from fy_satpy.rendering.words import ENGLISH, class_label, colour_bar_label, product_title, translated
from fy_satpy.writers.formats import description

_WIDTH_INCHES = 10
_LOWEST_DPI = 70  # text stays legible on a small figure
_POINTS_PER_PIXEL = 0.72  # at the default size; lines grow with the figure, as text does
_NO_DATA = "#c9d6e3"  # no shade of a grey scale
_CELLS_PER_PIXEL = 2  # along the longer side; enough to smooth from
_MOST_TICKS = 16
_MAX_CELLS = 60_000_000  # a little more than the largest --size shows


def check_figure_grid(area: AreaDefinition) -> None:
    """Refuse a grid that is too large to draw."""
    if area.height * area.width > _MAX_CELLS:
        raise FengYunError(
            f"A figure is drawn in memory, and a grid of {area.width:,} x {area.height:,} cells is past its limit of "
            f"{_MAX_CELLS:,}. Choose a coarser --res or smaller --bounds; without --res, the cells suit --size."
        )


@dataclass(frozen=True)
class Style:
    """What the user has chosen of a figure's look."""

    limits: scales.Limits = None
    colours: scales.Colours = None
    title: str | None = None
    width: int = 1000
    height: int | None = None
    overlays: Overlays = field(default_factory=Overlays)
    zone: dt.tzinfo | None = None
    lang: str = ENGLISH
    track: Track | None = None
    follow: Size | None = None
    """The box that moves with the track."""

    def __post_init__(self) -> None:
        if isinstance(self.limits, tuple) and not -math.inf < self.limits[0] < self.limits[1] < math.inf:
            raise FengYunError("--range needs a lower number, then a higher. A --cmap that ends in _r is reversed.")
        if isinstance(self.colours, str):
            scales.colours_named(self.colours)

    @property
    def flags(self) -> dict[str, object]:
        """As an output records them."""
        size = f"{self.width}x{self.height}" if self.height else self.width
        own = {
            "--range": self.limits,
            "--cmap": self.colours,
            "scales": scales.digest(),
            "--title": self.title,
            "--size": size,
            "--tz": self.zone and str(self.zone),
            "--lang": None if self.lang == ENGLISH else self.lang,
            "--track": self.track and self.track.name,
            "--follow": self.follow,
        }
        return {**own, **self.overlays.flags}


class Artist:
    """Draws datasets of one lat/lon grid or globe, all with the stretch that suits the examples together."""

    def __init__(self, examples: Sequence[xr.DataArray], style: Style) -> None:
        self._style = style
        self._area = examples[0].attrs["area"]
        together = xr.concat(
            list(map(self._thinned, examples)), "x", coords="minimal", compat="override", join="override"
        )
        self._view = view_of(self._area)
        self._colouring = Colouring(together, style.limits, style.colours)
        self._classes, self._scale = self._colouring.classes, self._colouring.scale
        self._strokes = [graticule.globe_lines(self._area)] if self._view else []
        self._strokes += [] if style.follow else style.overlays.strokes(self._area)
        texts = "".join(self._title(data) + self._label(data) + "".join(self._legend(data)) for data in examples)
        self.without_font = fonts.without_font(texts)
        """The characters that appear as boxes."""

    def _thinned(self, data: xr.DataArray) -> xr.DataArray:
        """Leave out cells that no pixel would show: Matplotlib needs tens of bytes for each."""
        most = _CELLS_PER_PIXEL * max(self._style.width, self._style.height or 0)
        step = max(max(self._area.shape) // most, 1)
        counts = {dim: math.ceil(data.sizes[dim] / step) for dim in ("y", "x")}
        cells = {dim: ((np.arange(n) + 0.5) * data.sizes[dim] / n).astype(int) for dim, n in counts.items()}
        return data.isel(cells) if step > 1 else data

    def draw(self, data: xr.DataArray) -> Array:
        """Return the figure as RGB."""
        whole, data = data, self._thinned(data)
        west, south, east, north = self._area.area_extent
        aspect = 1 if self._view else 1 / max(np.cos(np.radians((south + north) / 2)), 0.2)
        figure = self._page(aspect * (north - south) / (east - west))
        canvas = FigureCanvasAgg(figure)
        axes = figure.add_subplot(facecolor="black" if self._view else _NO_DATA)
        title, label = self._title(data), self._label(data)
        families = fonts.families_for(title + label)
        area = data.attrs["area"]
        extent = _sides(area)
        if self._classes:
            axes.imshow(self._colouring.rgba(data), extent=extent, aspect=aspect, interpolation="nearest")
            self._add_classes(axes, self._classes, whole)
        elif self._scale is None:
            axes.imshow(self._colouring.rgba(data), extent=extent, aspect=aspect)
        else:
            values = as_float(data).to_numpy().reshape(data.sizes["y"], data.sizes["x"])
            colours, norm = self._scale
            image = axes.imshow(values, scales.on_white(colours), norm, extent=extent, aspect=aspect)
            bar = figure.colorbar(image, ax=axes, fraction=0.04, pad=0.02, aspect=30, extend=self._colouring.extend)
            if isinstance(norm, BoundaryNorm):
                bar.locator = FixedLocator(norm.boundaries.tolist(), nbins=_MOST_TICKS)
                bar.formatter = StrMethodFormatter("{x:g}")
            bar.set_label(label, parse_math=False, family=families)
        heading = axes.set_title(title, parse_math=False, family=families)
        if (excess := heading.get_window_extent().width / (0.85 * self._style.width)) > 1:
            heading.set_fontsize(float(heading.get_fontsize()) / excess)
        if self._view:
            graticule.label_globe(axes, self._area, self._view.longitude)
        else:
            graticule.on_box(axes, self._area)
        self._add_lines(axes, area, self._strokes_of(data))
        if self._style.follow:
            self._hold_still(figure, axes, area)
        canvas.draw()
        return np.array(canvas.buffer_rgba())[..., :3]

    def _hold_still(self, figure: Figure, axes: Axes, area: AreaDefinition) -> None:
        """Lay out every frame as the first, or the map would jump as labels come and go at its edges."""
        first, own = _sides(self._area), _sides(area)
        axes.set(xlim=first[:2], ylim=first[2:])
        ConstrainedLayoutEngine(compress=True, w_pad=0.2).execute(figure)
        figure.set_layout_engine("none")
        axes.set(xlim=own[:2], ylim=own[2:])

    def _add_classes(self, axes: Axes, classes: Classes, data: xr.DataArray) -> None:
        """Add the legend, and a dot on each cell of a prevailing class, which alone would be too small to see."""
        if (value := data.attrs.get("prevailing_value")) is not None:
            (rows, cols), (x, y) = np.nonzero(data.to_numpy() == value), data.attrs["area"].get_proj_vectors()
            axes.autoscale(False)
            axes.scatter(x[cols], y[rows], 16, classes.colour(value), edgecolors="black", linewidths=0.4, zorder=3)
        labels = self._legend(data)
        swatches = [Patch(facecolor=classes.colour(value), edgecolor="#555555") for value in self._colouring.listed]
        font = {"family": fonts.families_for("".join(labels)), "size": 9}
        legend = axes.legend(swatches, labels, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, prop=font)
        for text in legend.get_texts():
            text.set_parse_math(False)

    def _page(self, tallness: float) -> Figure:
        width, height = self._style.width, self._style.height
        dpi = max(min(width, 2 * (height or width)) / _WIDTH_INCHES, _LOWEST_DPI)
        if height is None:
            share = (0.98 if self._view else 0.93) - 0.1 * bool(self._scale) - 0.22 * bool(self._classes)
            margins = (0.6 if self._view else 0.85) * dpi
            height = 2 * round((np.clip(share * tallness, 0.2, 1) * width + margins) / 2)  # video needs it even
        # Matplotlib rounds the size down.
        return Figure(figsize=((width + 0.01) / dpi, (height + 0.01) / dpi), dpi=dpi, layout="compressed")

    def _title(self, data: xr.DataArray) -> str:
        subject, lang, tags = self._style.title, self._style.lang, description(data)
        if subject is None:
            product = tags["name"] if "expression" in tags else product_title(tags["name"], lang)
            subject = f"{tags['platform_name']} {tags['sensor'].upper()}  {product}"
        if "comment" in tags:
            subject += f"  ({translated('synthetic', lang)})"
        return f"{subject}\n{_when(data, self._style.zone, lang)}"

    def _label(self, data: xr.DataArray) -> str:
        return colour_bar_label(data, self._style.lang) if self._scale else ""

    def _legend(self, data: xr.DataArray) -> list[str]:
        names = self._classes.names if self._classes else {}
        return [class_label(data, value, names, self._style.lang) for value in self._colouring.listed]

    def _strokes_of(self, data: xr.DataArray) -> list[Stroke]:
        style, area = self._style, data.attrs["area"]
        strokes = style.overlays.strokes(area) if style.follow else self._strokes
        time = data.attrs["end_time" if "statistic" in data.attrs else "start_time"]
        return strokes + track_strokes(style.track, time, area) if style.track else strokes

    def _add_lines(self, axes: Axes, area: AreaDefinition, strokes: Sequence[Stroke]) -> None:
        left, _, _, top = area.area_extent
        from_cells = Affine2D().scale(area.pixel_size_x, -area.pixel_size_y).translate(left, top)
        for stroke in strokes:
            patch = PathPatch(as_path(stroke.segments), fill=False, capstyle="round", joinstyle="round", snap=False)
            patch.set(edgecolor=stroke.colour, linewidth=stroke.width * _POINTS_PER_PIXEL, zorder=2, in_layout=False)
            patch.set_transform(from_cells + axes.transData)
            axes.add_artist(patch)


def _sides(area: AreaDefinition) -> tuple[float, float, float, float]:
    west, south, east, north = area.area_extent
    return west, east, south, north


def _when(data: xr.DataArray, zone: dt.tzinfo | None, lang: str) -> str:
    start, end = (
        data.attrs[key].replace(tzinfo=dt.UTC).astimezone(zone or dt.UTC) for key in ("start_time", "end_time")
    )
    date = translated("{year}-{month:02}-{day:02}", lang)
    first, last = (f"{date.format(year=t.year, month=t.month, day=t.day)} {t:%H:%M}" for t in (start, end))
    zone_name = translated(dt.timezone(start.utcoffset()).tzname(None), lang)
    if "statistic" not in data.attrs:
        return f"{first}:{start:%S} {zone_name}"
    statistic, count = translated(data.attrs["statistic"], lang), f"{data.attrs['observations']:,}"
    form = translated("{start} to {end} {zone}, {statistic} of {count}", lang)
    return form.format(start=first, end=last, zone=zone_name, statistic=statistic, count=count)
