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
    """Put products on a map grid, and write one file for each observation and product.

    ```python
    import fy_satpy

    paths = fy_satpy.grid("fy-satpy-demo/input", "6", "maps", bounds=(110, 27, 120, 33), res="2km")
    ```

    Args:
        out (str | Path): A folder. If there is only one output, it may be a file, whose ending then sets the format.
        res: The cell size: a number in degrees or in the units of `crs`, or text such as `"250m"` or `"2km"`.
            1 km counts as 0.01 degrees. The default is the resolution of the finest product.
        crs: A projection, such as `"EPSG:3413"`. The default is longitude and latitude, EPSG:4326.
        area (str | Path | AreaDefinition): A pyresample area, instead of `bounds`, `res` and `crs`. Give the area
            itself, its name in Satpy, an area file, or `"FILE:NAME"`.
        allow_huge: Allow a grid of more than 2 billion cells.
        format: `"geotiff"` (the default), `"cog"`, `"netcdf"`, `"png"`, `"jpeg"` or `"webp"`.
        calibration: `"reflectance"`, `"brightness_temperature"`, `"radiance"` or `"counts"`. By default, a band
            gives reflectance in % or brightness temperature in K. Composites are not affected.
        coastlines: Draw coastlines on pictures. Pictures are composites, and any PNG, JPEG or WebP file.
        overlay (str | Path | list): Shapefiles (also zipped), GeoJSON files or GeoPackages to draw on pictures.
        mosaic: Join all passes in one map. Each cell takes the pass that saw it from nearest overhead.
        stack: Write all passes and products into one NetCDF file, as a [time series](time-series.md).
        time_first: Write NetCDF with time as the first dimension of every product, as CDO and NCO need it.

    `files`, `products` and the rest are [shared arguments][fy_satpy--shared-arguments]; see `help(fy_satpy)`.

    Returns:
        The paths of the maps. Maps that were kept because they are up to date are included.

    Raises:
        FengYunError: If an argument is wrong, a file cannot be used, or a map cannot be made. If only some maps
            fail, the other maps are written first.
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
    """Make a table of values at points, of statistics over regions, or of fire pixels.

    ```python
    import fy_satpy

    table = fy_satpy.extract("fy-satpy-demo/input", ["6", "7"], points=[(115, 30), (116, 30)], window=3)
    ```

    Give `points` for [values at stations](stations.md), or `shape` for [statistics of each region](regions.md).
    The product `"fires"` gives [one row for each fire pixel](tables.md#fires). `bounds` keeps only the points or fires
    in a box.

    Args:
        out (str | Path | None): A `.csv`, `.xlsx` or `.geojson` file. The table is then written to that file, and is
            not held in memory.
        points (str | Path | DataFrame | list): A station file (CSV, TXT or XLSX), a DataFrame with the same columns,
            or a list of `(lon, lat)` pairs in degrees.
        columns (str | list | dict): What the columns of `points` hold, if their headings do not say. Examples are
            `"id,name,-,lon,lat"` and `{"lon": "X", "lat": 3}`.
        window: Add the mean, standard deviation and count of a square of pixels around each point. This is the
            square's side in pixels: an odd number up to 101.
        name_field: The field of `shape` that holds each region's name. By default, a usual field such as `name`.
        calibration: `"reflectance"`, `"brightness_temperature"`, `"radiance"` or `"counts"`. By default, a band
            gives reflectance in % or brightness temperature in K.

    `files`, `products` and the rest are [shared arguments][fy_satpy--shared-arguments]; see `help(fy_satpy)`.

    Returns:
        (DataFrame | Path): The table as a pandas DataFrame. With `out`, the path of the written file.

    Raises:
        FengYunError: If an argument is wrong, a file cannot be used, or `out` exists and `overwrite` is not set.
            A truncated file gives only a warning when a DataFrame is returned.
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
    """Draw a figure of each observation and product, with a title, coastlines and a colour bar.

    ```python
    import fy_satpy

    paths = fy_satpy.quicklook("fy-satpy-demo/input", "6", "figures", range=(200, 300))
    ```

    A full disk is shown as a globe, unless you give `bounds`, `shape` or `res`.

    Args:
        products (str | float | list | None): One product or a list. The default is `day_night`, if the files offer
            it. Otherwise it is a colour picture by day, else the band nearest 10.8 µm, else the main dataset.
        out (str | Path): A folder. If there is only one figure, it may be a `.png`, `.jpg` or `.webp` file.
        format: `"png"`, `"jpeg"` or `"webp"`. The default follows the ending of `out`, or else is `"png"`.

    `files` and the rest are [shared arguments][fy_satpy--shared-arguments] or
    [figure arguments][fy_satpy--figure-arguments]; see `help(fy_satpy)`.

    Returns:
        The paths of the figures. Figures that were kept because they are up to date are included.

    Raises:
        FengYunError: If an argument is wrong, a file cannot be used, or a figure cannot be made. If only some
            figures fail, the other figures are written first.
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
    """Make a GIF or MP4 for each instrument and product. All its frames have the same grid and colour scale.

    ```python
    import datetime as dt

    import fy_satpy
    from fy_satpy import samples

    for minute in (0, 15):
        samples.write_agri("frames", kinds=["4000M"], start=dt.datetime(2023, 6, 21, 4, minute))
    paths = fy_satpy.animate("frames", "C13", "clouds.gif", fps=2)
    ```

    Args:
        products (str | float | list | None): One product or a list. The default is chosen as in `quicklook`, from
            the first observation.
        out (str | Path): A folder for GIF files. If there is only one animation, it may be a `.gif` or `.mp4` file.
        fps: Frames per second, from 0.1 to 50.

    `files` and the rest are [shared arguments][fy_satpy--shared-arguments] or
    [figure arguments][fy_satpy--figure-arguments]; see `help(fy_satpy)`.

    Returns:
        The paths of the animations. Animations that were kept because they are up to date are included.

    Raises:
        FengYunError: If an argument is wrong, a file cannot be used, or an animation cannot be made.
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
