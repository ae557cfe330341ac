"""Arguments and options that mean the same in every command."""

import datetime as dt
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fy_satpy.errors import FengYunError
from fy_satpy.pipeline.parsing import CALIBRATIONS, parse_end, parse_start

if TYPE_CHECKING:
    from fy_satpy.rendering.figure import Style

_SMALLEST_SIDE, _LARGEST_SIDE = 300, 6000


def output_path(text: str) -> Path:
    """Windows' shells leave ~ as it is."""
    return Path(input_path(text))


def input_path(text: str) -> str:
    return os.path.expanduser(text)


files = click.argument("files", nargs=-1, required=True)
bounds = click.option(
    "--bounds",
    nargs=4,
    type=float,
    metavar="W S E N",
    help="Outer cell edges in degrees; W greater than E crosses the date line. Default: the data's.",
)
res = click.option("--res", metavar="SIZE", help="Cell size, such as 0.02 (degrees), 250m or 2km. Default: the data's.")
output = click.option(
    "-o", "--output", type=output_path, metavar="PATH", default=".", help="A folder or, for one output, a file."
)
product = click.option("-p", "--product", help="A name or a wavelength in um. Default: the one that shows most.")
overwrite = click.option(
    "--overwrite", is_flag=True, help="Replace outputs that exist. Default: keep those that are up to date."
)
destripe = click.option("--destripe", is_flag=True, help="Equalise MERSI's detectors and mirror sides.")
skip_damaged = click.option("--skip-damaged", is_flag=True, help="Go on without damaged files. The status is still 1.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
overlay = click.option(
    "--overlay",
    "overlays",
    multiple=True,
    type=input_path,
    metavar="FILE",
    help="Draw a shapefile (also zipped), GeoJSON or GeoPackage on pictures. Repeatable.",
)
workers = click.option("--workers", type=click.IntRange(min=1), help="Run passes in this many local processes.")
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Send passes to this dask cluster.")
products = click.option(
    "-p", "--product", "products", multiple=True, required=True, help="A name or a wavelength in um. Repeatable."
)
calibration = click.option(
    "--calibration",
    type=click.Choice(CALIBRATIONS),
    help="Of the bands. Default: reflectance or brightness temperature.",
)
shape = click.option(
    "--shape",
    type=input_path,
    metavar="FILE",
    help="A shapefile (also zipped), GeoJSON or GeoPackage: only what lies inside counts.",
)
where = click.option("--where", multiple=True, metavar="FIELD=VALUE", help="Pick features of --shape. Repeatable.")


def check_one_way_to_run(chosen: dict[str, Any]) -> None:
    if chosen["workers"] and chosen["scheduler"]:
        raise click.UsageError("Give either --workers or --scheduler.")


def _time(ctx: click.Context, parameter: click.Parameter, text: str | None) -> dt.datetime | None:
    try:
        return parse_end(text) if parameter.name == "end" else parse_start(text)
    except FengYunError as error:
        raise click.BadParameter(str(error)) from error


start = click.option("--start", metavar="TIME", callback=_time, help="Skip data that end before this time (UTC).")
end = click.option("--end", metavar="TIME", callback=_time, help="Skip data that begin after this time or day (UTC).")


def _size(ctx: click.Context, parameter: click.Parameter, text: str) -> tuple[int, int | None]:
    match = re.fullmatch(r"(\d{1,9})(?:[xX](\d{1,9}))?", text)
    if not match or not all(_SMALLEST_SIDE <= int(side) <= _LARGEST_SIDE for side in match.groups() if side):
        raise click.BadParameter(f"give pixels from {_SMALLEST_SIDE} to {_LARGEST_SIDE}, such as 1600 or 1920x1080")
    return int(match[1]), int(match[2]) if match[2] else None


_LOOK = (
    click.option("--range", "limits", nargs=2, type=float, metavar="LOW HIGH", help="The ends of the colour bar."),
    click.option("--cmap", metavar="NAME", help="A Matplotlib colour map, such as turbo or gray_r."),
    click.option("--title", help="In place of the satellite and product. The time stays."),
    click.option("--size", metavar="WIDTH[xHEIGHT]", default="1000", show_default=True, callback=_size, help="Pixels."),
    click.option("--coastlines/--no-coastlines", default=True, help="Default: drawn."),
    overlay,
)


def look(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options of a figure, whose values `style` takes."""
    for option in reversed(_LOOK):
        command = option(command)
    return command


def style(chosen: dict[str, Any]) -> "Style":
    from fy_satpy.rendering.figure import Style
    from fy_satpy.rendering.overlays import Overlays

    width, height = chosen["size"]
    overlays = Overlays.read(chosen["coastlines"], chosen["overlays"])
    return Style(chosen["limits"], chosen["cmap"], chosen["title"], width, height, overlays)
