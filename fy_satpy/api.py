"""The commands `grid` and `extract` as functions. The commands call these, and a keyword is its flag."""

import datetime as dt
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict, Unpack, overload

from pyresample.geometry import AreaDefinition

from fy_satpy.gridding.target import MAX_CELLS
from fy_satpy.pipeline import arguments, parsing
from fy_satpy.pipeline.arguments import File, Files, Products, Where
from fy_satpy.pipeline.report import listener
from fy_satpy.pipeline.request import Request, destination
from fy_satpy.rendering.overlays import Overlays
from fy_satpy.tasks.maps import make_maps

if TYPE_CHECKING:
    import pandas as pd

    from fy_satpy.extraction.points import PointsLike

Time = str | dt.date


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
    mosaic: bool = False,
    stack: bool = False,
    skip_damaged: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
) -> list[Path]:
    """Put products on a map grid, and return the paths of the maps, also of those that were up to date.

    `out` is a folder or, for one output, a file. If a map fails, the others are made before FengYunError is raised.
    """
    chosen = arguments.one_of(format, parsing.FORMATS, "--format")
    folder, file, format = destination(Path(out), chosen, "netcdf" if stack else "geotiff")
    region = arguments.region_of(shape, where)
    request = Request(
        arguments.names_of(products),
        folder,
        format,
        bounds=arguments.bounds_of(bounds, region if area is None else None),
        res=parsing.parse_res(res, crs),
        crs=crs,
        area=parsing.parse_area(area),
        max_cells=None if allow_huge else MAX_CELLS,
        start=parsing.parse_start(start),
        end=parsing.parse_end(end),
        calibration=arguments.one_of(calibration, parsing.CALIBRATIONS, "--calibration"),
        destripe=destripe,
        mosaic=mosaic,
        overwrite=overwrite,
        skip_damaged=skip_damaged,
        overlays=Overlays.read(coastlines, arguments.paths_of(overlay)),
        stack=stack,
        region=region,
        file=file,
    )
    return make_maps(arguments.paths_of(files), request, workers, scheduler)


class _ExtractOptions(TypedDict, total=False):
    points: "PointsLike | None"
    window: int | None
    shape: File | None
    where: Where
    name_field: str | None
    bounds: Iterable[float] | None
    calibration: str | None
    destripe: bool
    start: Time | None
    end: Time | None
    overwrite: bool
    skip_damaged: bool
    workers: int | None
    scheduler: str | None


@overload
def extract(
    files: Files, products: Products, out: None = None, **options: Unpack[_ExtractOptions]
) -> "pd.DataFrame": ...
@overload
def extract(files: Files, products: Products, out: File, **options: Unpack[_ExtractOptions]) -> Path: ...
def extract(
    files: Files,
    products: Products,
    out: File | None = None,
    *,
    points: "PointsLike | None" = None,
    window: int | None = None,
    shape: File | None = None,
    where: Where = (),
    name_field: str | None = None,
    bounds: Iterable[float] | None = None,
    calibration: str | None = None,
    destripe: bool = False,
    start: Time | None = None,
    end: Time | None = None,
    overwrite: bool = False,
    skip_damaged: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
) -> "pd.DataFrame | Path":
    """Return values at `points`, statistics over the features of `shape`, or for the product "fires" their list.

    With `out`, the table is written to that .csv, .xlsx or .geojson file without being held in memory, and the
    path is returned.
    """
    from fy_satpy.extraction.places import places_of
    from fy_satpy.tasks.table import table_of
    from fy_satpy.writers.tables import check_columns, table_destination, write_table

    output = None if out is None else table_destination(Path(out), overwrite)
    region = arguments.region_of(shape, where, name_field)
    request = Request(
        arguments.names_of(products),
        bounds=arguments.bounds_of(bounds, region),
        start=parsing.parse_start(start),
        end=parsing.parse_end(end),
        calibration=arguments.one_of(calibration, parsing.CALIBRATIONS, "--calibration"),
        destripe=destripe,
        skip_damaged=skip_damaged,
        region=region,
    )
    places = places_of(request, points, window)
    if output and places:
        check_columns(output, places.columns)
    with table_of(arguments.paths_of(files), request, places, workers, scheduler) as table:
        if output is None:
            return table.whole()
        write_table(output, table.columns, table.parts)
    listener().written(output.path)
    return output.path
