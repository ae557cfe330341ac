"""The commands that make outputs, as functions. The commands call these, and a keyword is its flag."""

import datetime as dt
import inspect
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, overload

from pyresample.geometry import AreaDefinition

from fy_satpy.algebra.derivation import Derivation
from fy_satpy.errors import FengYunError
from fy_satpy.gridding.target import MAX_CELLS
from fy_satpy.periods.calendar import parse_zone
from fy_satpy.periods.summary import Summary
from fy_satpy.pipeline import parsing
from fy_satpy.pipeline.parsing import File, Files, Products, Where
from fy_satpy.pipeline.request import Request, destination, names_a_file
from fy_satpy.rendering.overlays import Overlays
from fy_satpy.writers.pictures import FORMAT_BY_SUFFIX

if TYPE_CHECKING:
    import pandas as pd

    from fy_satpy.extraction.layouts import Columns
    from fy_satpy.extraction.points import PointsLike
    from fy_satpy.rendering.figure import Style

Time = str | dt.date


def _request(given: Mapping[str, Any], **own: Any) -> Request:
    """Take the arguments of a function. Those that several have mean the same in each."""
    region = parsing.region_of(given["shape"], given["where"], given.get("name_field"))
    bounds = parsing.numbers_of(given["bounds"], "--bounds", "west", "south", "east", "north")
    asked = () if given["products"] is None else parsing.names_of(given["products"])
    keep, zone = [given["keep"]] if isinstance(given["keep"], str) else given["keep"] or (), parse_zone(given["tz"])
    products, derivation = Derivation.parse(asked, keep, given["clear"], given["celsius"])
    return Request(
        products,
        derivation=derivation,
        summary=Summary.parse(given["every"], given["stat"], given["min_coverage"], zone, given["day_start"]),
        zone=zone,
        bounds=bounds or (region.bounds if region and given.get("area") is None else None),
        res=parsing.parse_res(given.get("res"), given.get("crs")),
        start=parsing.parse_start(given["start"], zone),
        end=parsing.parse_end(given["end"], zone),
        last=parsing.parse_last(given.get("last")),
        calibration=parsing.one_of(given.get("calibration"), parsing.CALIBRATIONS, "--calibration"),
        region=region,
        **{name: given[name] for name in ("destripe", "overwrite", "skip_damaged", "workers", "scheduler")},
        **own,
    )


def grid(
    files: Files,
    products: Products,
    out: File = ".",
    *,
    bounds: Iterable[float] | None = None,
    res: str | float | None = None,
    crs: str | None = None,
    area: File | AreaDefinition | None = None,
    shape: File | None = None,
    where: Where = (),
    allow_huge: bool = False,
    format: str | None = None,
    overwrite: bool = False,
    calibration: str | None = None,
    destripe: bool = False,
    coastlines: bool = False,
    overlay: Files = (),
    start: Time | None = None,
    end: Time | None = None,
    last: str | dt.timedelta | None = None,
    mosaic: bool = False,
    stack: bool = False,
    time_first: bool = False,
    skip_damaged: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    every: str | None = None,
    stat: str | None = None,
    min_coverage: float = 0.75,
    tz: str | dt.tzinfo | None = None,
    day_start: str | dt.time | None = None,
    clear: bool = False,
    keep: str | Iterable[str] = (),
    celsius: bool = False,
) -> list[Path]:
    """Put products on a map grid, and return the paths of the maps, also of those that were up to date.

    `out` is a folder or, for one output, a file. If a map fails, the others are made before FengYunError is raised.
    """
    chosen = parsing.one_of(format, parsing.FORMATS, "--format")
    folder, file, format = destination(Path(out), chosen, "netcdf" if stack or time_first else "geotiff")
    request = _request(
        locals(),
        folder=folder,
        file=file,
        format=format,
        crs=crs,
        area=parsing.parse_area(area),
        max_cells=None if allow_huge else MAX_CELLS,
        mosaic=mosaic,
        stack=stack,
        time_first=time_first,
        overlays=Overlays.read(coastlines, parsing.paths_of(overlay)),
    )
    if stack:
        from fy_satpy.tasks.stack import make_stack

        return make_stack(parsing.paths_of(files), request)
    from fy_satpy.tasks.maps import make_maps

    return make_maps(parsing.paths_of(files), request)


@overload
def extract(files: Files, products: Products, out: None = None, **options: Any) -> "pd.DataFrame": ...
@overload
def extract(files: Files, products: Products, out: File, **options: Any) -> Path: ...
def extract(  # type: ignore[misc]  # the overloads only tell the result
    files: Files,
    products: Products,
    out: File | None = None,
    *,
    points: "PointsLike | None" = None,
    columns: "Columns | None" = None,
    window: int | None = None,
    shape: File | None = None,
    where: Where = (),
    name_field: str | None = None,
    bounds: Iterable[float] | None = None,
    calibration: str | None = None,
    destripe: bool = False,
    start: Time | None = None,
    end: Time | None = None,
    last: str | dt.timedelta | None = None,
    overwrite: bool = False,
    skip_damaged: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    every: str | None = None,
    stat: str | None = None,
    min_coverage: float = 0.75,
    tz: str | dt.tzinfo | None = None,
    day_start: str | dt.time | None = None,
    clear: bool = False,
    keep: str | Iterable[str] = (),
    celsius: bool = False,
) -> "pd.DataFrame | Path":
    """Return values at `points`, statistics over the features of `shape`, or for the product "fires" their list.

    With `out`, the table is written to that .csv, .xlsx or .geojson file without being held in memory, and the
    path is returned.
    """
    from fy_satpy.extraction.places import places_of
    from fy_satpy.tasks.table import make_table
    from fy_satpy.writers.tables import check_columns, table_destination

    output = None if out is None else table_destination(Path(out), overwrite)
    request = _request(locals(), format="table")
    places = places_of(request, points, window, columns)
    if output and places:
        check_columns(output, places.columns)
    return make_table(parsing.paths_of(files), request, places, output)


def _figure(given: Mapping[str, Any], is_file: bool, format: str = "png") -> tuple[list[str], Request, "Style"]:
    from fy_satpy.rendering.figure import Style
    from fy_satpy.rendering.scales import parse_colours
    from fy_satpy.tasks.figures import with_track

    out, overlays = (
        Path(given["out"]).absolute(),
        Overlays.read(given["coastlines"], parsing.paths_of(given["overlay"])),
    )
    limits = parsing.parse_range(given["range"])
    style = Style(
        limits,
        parse_colours(given["cmap"]),
        given["title"],
        *parsing.parse_size(given["size"]),
        overlays,
        parse_zone(given["tz"]),
    )
    place = {"folder": out.parent, "file": out} if is_file else {"folder": out}
    parsing.one_of(given["lang"], parsing.LANGUAGES, "--lang")
    request = _request(given, format=format, max_cells=None, **place)
    style = replace(style, lang=given["lang"], overlays=overlays.with_outline(request.region))
    return parsing.paths_of(given["files"]), *with_track(request, style, given["track"], given["follow"])


def quicklook(
    files: Files,
    products: Products | None = None,
    out: File = ".",
    *,
    format: str | None = None,
    bounds: Iterable[float] | None = None,
    res: str | float | None = None,
    shape: File | None = None,
    where: Where = (),
    destripe: bool = False,
    range: Iterable[float] | Literal["auto"] | None = None,
    cmap: File | None = None,
    title: str | None = None,
    size: str | int | tuple[int, int] = 1000,
    coastlines: bool = True,
    overlay: Files = (),
    track: File | None = None,
    follow: bool = False,
    lang: str = "en",
    start: Time | None = None,
    end: Time | None = None,
    last: str | dt.timedelta | None = None,
    overwrite: bool = False,
    skip_damaged: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    every: str | None = None,
    stat: str | None = None,
    min_coverage: float = 0.75,
    tz: str | dt.tzinfo | None = None,
    day_start: str | dt.time | None = None,
    clear: bool = False,
    keep: str | Iterable[str] = (),
    celsius: bool = False,
) -> list[Path]:
    """Draw a figure of each observation and product, and return the paths, also of those that were up to date.

    `out` is a folder or, for one figure, a .png, .jpg or .webp file.
    With no product, the one that shows most is drawn.
    """
    from fy_satpy.tasks.figures import make_quicklooks

    is_file = names_a_file(Path(out), FORMAT_BY_SUFFIX)
    format = destination(Path(out), parsing.one_of(format, parsing.PICTURE_FORMATS, "--format"), "png")[2]
    return make_quicklooks(*_figure(locals(), is_file, format))


def animate(
    files: Files,
    products: Products | None = None,
    out: File = ".",
    *,
    fps: float = 5,
    bounds: Iterable[float] | None = None,
    res: str | float | None = None,
    shape: File | None = None,
    where: Where = (),
    destripe: bool = False,
    range: Iterable[float] | Literal["auto"] | None = None,
    cmap: File | None = None,
    title: str | None = None,
    size: str | int | tuple[int, int] = 1000,
    coastlines: bool = True,
    overlay: Files = (),
    track: File | None = None,
    follow: bool = False,
    lang: str = "en",
    start: Time | None = None,
    end: Time | None = None,
    last: str | dt.timedelta | None = None,
    overwrite: bool = False,
    skip_damaged: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    every: str | None = None,
    stat: str | None = None,
    min_coverage: float = 0.75,
    tz: str | dt.tzinfo | None = None,
    day_start: str | dt.time | None = None,
    clear: bool = False,
    keep: str | Iterable[str] = (),
    celsius: bool = False,
) -> list[Path]:
    """Make an animation of each instrument and product, and return the paths, also of those that were up to date.

    `out` is a folder for GIFs or, for one animation, a .gif or .mp4 file.
    """
    from fy_satpy.tasks.animation import make_animations
    from fy_satpy.writers.animation import WRITERS

    is_file = names_a_file(Path(out), WRITERS)
    if not parsing.FRAME_RATES[0] <= fps <= parsing.FRAME_RATES[1]:
        raise FengYunError("--fps is from {} to {}, not {}.".format(*parsing.FRAME_RATES, fps))
    return make_animations(*_figure(locals(), is_file), fps)


def as_for_figures(**chosen: Any) -> tuple[list[str], Request, "Style"]:
    """Read some of `quicklook`'s arguments, for the viewer."""
    defaults = {name: parameter.default for name, parameter in inspect.signature(quicklook).parameters.items()}
    return _figure(defaults | chosen, is_file=False)
