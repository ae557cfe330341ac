"""A frame's tiles, legend and values. Loading, gridding and sampling are those of `grid` and `extract`."""

import gc
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.cm import ScalarMappable
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from fy_satpy.core import lazy
from fy_satpy.errors import FengYunError, OutsideDataError
from fy_satpy.extraction.places import places_of
from fy_satpy.gridding.coverage import extent_of
from fy_satpy.pipeline.images import ImageJob
from fy_satpy.pipeline.jobs import Progress
from fy_satpy.pipeline.loading import Loaded, load
from fy_satpy.pipeline.parsing import LANGUAGES
from fy_satpy.pipeline.report import Outcome
from fy_satpy.pipeline.request import Request
from fy_satpy.rendering import words
from fy_satpy.rendering.classes import Classes, is_class_field
from fy_satpy.rendering.colouring import Colouring, has_own_colours
from fy_satpy.rendering.drawing import Painter
from fy_satpy.rendering.figure import Style
from fy_satpy.viewer import tiles
from fy_satpy.viewer.blocks import remembered
from fy_satpy.viewer.folder import Frame
from fy_satpy.viewer.tiles import Tile
from fy_satpy.writers.formats import description

_FRAMES_KEPT, _COLOURINGS_KEPT = 3, 32
_TILES_KEPT = 256  # of at most 0.2 MB
_EXAMPLE_SIDE = 400
_LEGEND_STEPS = 128


@dataclass(frozen=True)
class _TileJob(ImageJob):
    loaded: Sequence[Loaded]
    warns_of_night = False

    def load(self) -> list[Loaded]:
        return [replace(one, request=self.request) for one in self.loaded]

    def make(self, progress: Progress) -> Outcome:
        with self.images(self.request.products, progress) as (images, outcome):
            return outcome + Outcome(parts=tuple(data.compute() for data in images.values()))


def _thinned(data: xr.DataArray) -> xr.DataArray:
    rows, cols = (np.unique(np.linspace(0, n - 1, _EXAMPLE_SIDE).astype(np.intp)) for n in data.shape[-2:])
    coords = {"bands": data["bands"]} if "bands" in data.coords else {}
    attrs = {key: value for key, value in data.attrs.items() if key != "area"}
    return xr.DataArray(lazy.take(lazy.as_dask(data), rows, cols), coords, data.dims, attrs=attrs)


def _in_both(say: Callable[[str], str]) -> dict[str, str]:
    return {lang: say(lang) for lang in LANGUAGES}


def _class_name(data: xr.DataArray, value: int) -> dict[str, str]:
    return _in_both(partial(words.class_name, data, value, Classes.of(data).names))


def _colour_bar(colouring: Colouring) -> dict[str, object]:
    """Return the colours from the low end to the high one, and Matplotlib's ticks as shares of that length."""
    assert colouring.scale
    colours, norm = colouring.scale
    bar = Figure(figsize=(4, 1)).add_subplot()
    ticks = bar.figure.colorbar(ScalarMappable(norm, colours), cax=bar, orientation="horizontal").get_ticks()
    to_share = bar.transScale + bar.transLimits
    middles = np.column_stack([(np.arange(_LEGEND_STEPS) + 0.5) / _LEGEND_STEPS, np.full(_LEGEND_STEPS, 0.5)])
    shares = to_share.transform(np.column_stack([ticks, np.zeros(len(ticks))]))[:, 0]
    return {
        "colours": [
            to_hex(colour, keep_alpha=True) for colour in colours(norm(to_share.inverted().transform(middles)[:, 0]))
        ],
        "ticks": [
            [float(share), f"{tick:g}"] for share, tick in zip(shares, ticks, strict=True) if -1e-6 < share < 1 + 1e-6
        ],
    }


class Layers:
    """It is not safe for threads. All that it keeps is bounded."""

    def __init__(self, request: Request, style: Style) -> None:
        self._request, self._style = request, style
        self._loaded = lru_cache(_FRAMES_KEPT)(self._load)
        self._colouring = lru_cache(_COLOURINGS_KEPT)(self._settle_colours)
        self.tile = lru_cache(_TILES_KEPT)(self._tile)
        self.lines = lru_cache(_TILES_KEPT)(self._lines)

    def _request_for(self, frame: Frame, zoom: int | None = None) -> Request:
        request = replace(self._request, products=(frame.product,))
        return request if zoom is None else request.on(Tile(zoom, 0, 0).area)

    def _load(self, frame: Frame, zoom: int | None) -> list[Loaded]:
        """The zoom decides which resolution is read."""
        gc.collect()  # the Scene that has just left the cache refers to itself
        loaded = [load(one, self._request_for(frame, zoom)) for one in frame.observations]
        for one in loaded:
            one.outcome()
        if not (loaded := [one.apart(remembered) for one in loaded if one.keys]):
            raise FengYunError(f"'{frame.product}' cannot be made of the files of {frame.observations[0]}.")
        return loaded

    def _loaded_for(self, frame: Frame, zoom: int) -> list[Loaded]:
        has_choice = any(one.lead.has_choice_of_resolution for one in frame.observations)
        return self._loaded(frame, zoom if has_choice else None)

    def _example(self, frame: Frame) -> xr.DataArray:
        return self._loaded_for(frame, 0)[0].native(frame.product)

    def _settle_colours(self, frame: Frame) -> Colouring:
        """Take the stretch from the whole frame, so that its tiles have no seams."""
        example, style = _thinned(self._example(frame)), self._style
        chosen = (style.limits, style.colours) if self.is_styled(frame) else (None, None)
        return Colouring(example if has_own_colours(example) else example.compute(), *chosen)

    def is_styled(self, frame: Frame) -> bool:
        """Tell whether `--range` and `--cmap` apply."""
        is_meant = not self._request.products or frame.product in self._request.products
        return is_meant and not has_own_colours(self._example(frame))

    def _tile(self, frame: Frame, tile: Tile) -> bytes:
        job = _TileJob(frame.observations, self._request_for(frame).on(tile.area), self._loaded_for(frame, tile.zoom))
        try:
            [data] = job.make(lambda share: None).parts
        except OutsideDataError:
            return tiles.blank()
        return tiles.as_png(self._colouring(frame).rgba(data))

    def _lines(self, tile: Tile) -> bytes:
        strokes = self._style.overlays.strokes(tile.area, near=tile.surroundings)
        painted = Painter(strokes, tile.area.shape).paint(np.zeros((4, *tile.area.shape), np.uint8), 0, 0)
        return tiles.as_png(np.ascontiguousarray(painted.transpose(1, 2, 0)))

    def legend(self, frame: Frame) -> dict[str, object]:
        example, colouring = self._example(frame), self._colouring(frame)
        box = extent_of([area for one in self._loaded_for(frame, 0) for area in one.areas])
        found: dict[str, object] = {
            "bounds": [box.west, box.south, box.east, box.north],
            "is_synthetic": "comment" in description(example),
        }
        if classes := colouring.classes:
            found["classes"] = [
                [classes.colour(value), value, _class_name(example, value)] for value in colouring.listed
            ]
        elif colouring.scale:
            found |= {"label": _in_both(lambda lang: words.colour_bar_label(example, lang)), **_colour_bar(colouring)}
        return found

    def value(self, frame: Frame, lon: float, lat: float) -> dict[str, object]:
        """Return the row of `extract`. Where no file covers the place, its value is None."""
        request = replace(self._request_for(frame), format="table")
        places = places_of(request, [(lon, lat)], None)
        assert places
        found: dict[str, object] = {"product": frame.product, "satellite": frame.satellite, "lon": lon, "lat": lat}
        found |= {"value": None, "units": "", "time": f"{frame.time.isoformat()}Z"}
        for one in (load(observation, request) for observation in frame.observations):
            one.outcome()
            if one.keys and len(rows := places.rows(one, [frame.product])):
                value, data = rows["value"].iloc[0], one.native(frame.product)
                found |= {"units": rows["units"].iloc[0], "time": f"{rows['time'].iloc[0]:%Y-%m-%dT%H:%M:%S}Z"}
                if not pd.isna(value) and math.isfinite(value):
                    # By way of text, a float32 keeps its own few digits.
                    found["value"] = float(str(value)) if isinstance(value, np.floating) else int(value)
                    return found | ({"meaning": _class_name(data, int(value))} if is_class_field(data) else {})
        return found
