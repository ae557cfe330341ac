"""Arguments and options that mean the same in every command."""

import os
from collections.abc import Callable
from functools import reduce
from pathlib import Path
from typing import Any

import click

from fy_satpy.errors import FengYunError
from fy_satpy.pipeline.parsing import CALIBRATIONS, LANGUAGES, STATISTICS, parse_last, parse_size, parse_start

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

_PRODUCT_HELP = "A name, a wavelength in um, or NAME=EXPRESSION. Repeatable."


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
overwrite = click.option(
    "--overwrite", is_flag=True, help="Replace outputs that exist. Default: keep those that are up to date."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
overlay = click.option(
    "--overlay",
    multiple=True,
    type=input_path,
    metavar="FILE",
    help="Draw a shapefile (also zipped), GeoJSON or GeoPackage on pictures. Repeatable.",
)
products = click.option("-p", "--product", "products", multiple=True, required=True, help=_PRODUCT_HELP)
calibration = click.option(
    "--calibration",
    type=click.Choice(CALIBRATIONS),
    help="Of the bands. Default: reflectance or brightness temperature.",
)


def _one_way_to_run(ctx: click.Context, parameter: click.Parameter, value: object) -> object:
    if value and (ctx.params.get("workers") or ctx.params.get("scheduler")):
        raise click.UsageError("Give either --workers or --scheduler.")
    return value


def _checked_by(parse: Callable[[Any], object]) -> Callable[[click.Context, click.Parameter, str | None], str | None]:
    def check(ctx: click.Context, parameter: click.Parameter, text: str | None) -> str | None:
        try:
            parse(text)
        except FengYunError as error:
            raise click.BadParameter(str(error)) from error
        return text

    return check


def _once(ctx: click.Context, parameter: click.Parameter, values: tuple[str, ...]) -> str | None:
    if len(set(values)) > 1:
        raise click.BadParameter("give one, and run the command again for the next")
    return next(iter(values), None)


def with_auto_twice(arguments: list[str]) -> list[str]:
    """An option of click takes a fixed number of words, and --range takes two."""
    words: list[str] = []
    for word in arguments:
        words.append(word)
        if "=".join(words[-2:]).lower() == "--range=auto" or word.lower() == "--range=auto":
            words.append("auto")
    return words


def _range(ctx: click.Context, parameter: click.Parameter, words: tuple[str, str] | None) -> object:
    if words is None:
        return None
    return "auto" if words[0].lower() == "auto" else tuple(click.FLOAT(word, parameter, ctx) for word in words)


def _together(*options: Decorator) -> Decorator:
    return lambda command: reduce(lambda decorated, option: option(decorated), reversed(options), command)


_time, _size = _checked_by(parse_start), _checked_by(parse_size)
last = click.option(
    "--last",
    metavar="LENGTH",
    callback=_checked_by(parse_last),
    help="Only the newest data, such as 30min, 6h or 2d, counted back from the newest observation.",
)
lang = click.option("--lang", type=click.Choice(LANGUAGES), default="en", help="English, or zh for Chinese.")
times = _together(
    click.option("--start", metavar="TIME", callback=_time, help="Skip data that end before this time."),
    click.option("--end", metavar="TIME", callback=_time, help="Skip data that begin after this time or day."),
    last,
    click.option("--tz", metavar="ZONE", help="Such as Asia/Shanghai or +08:00, for periods and times. Default: UTC."),
)
masks = _together(
    click.option("--clear", is_flag=True, help="Keep the pixels that the cloud mask calls clear or probably clear."),
    click.option("--keep", multiple=True, metavar="EXPRESSION", help="Keep the pixels where this holds. Repeatable."),
    click.option("--celsius", is_flag=True, help="Give temperatures in degrees Celsius."),
)
selection = _together(
    times,
    click.option(
        "--shape",
        type=input_path,
        metavar="FILE",
        help="A shapefile (also zipped), GeoJSON or GeoPackage: only what lies inside counts.",
    ),
    click.option("--where", multiple=True, metavar="FIELD=VALUE", help="Pick features of --shape. Repeatable."),
    click.option("--destripe", is_flag=True, help="Equalise MERSI's detectors and mirror sides."),
    click.option("--skip-damaged", is_flag=True, help="Go on without damaged files. The status is still 1."),
    click.option(
        "--workers", type=click.IntRange(min=1), callback=_one_way_to_run, help="Work in this many local processes."
    ),
    click.option("--scheduler", metavar="ADDRESS", callback=_one_way_to_run, help="Work on this dask cluster."),
    click.option(
        "--every", metavar="PERIOD", help="One result for each hour, 3h, day, 5day, 10day, month, year or all."
    ),
    click.option(
        "--stat", type=click.Choice(STATISTICS), multiple=True, callback=_once, help="Of each period. Default: mean."
    ),
    click.option(
        "--min-coverage", type=float, default=0.75, show_default=True, help="The share of a period that a total needs."
    ),
    click.option("--day-start", metavar="HH:MM", help="When a day begins, such as 20:00. Default: midnight."),
    masks,
)
colours = _together(
    click.option(
        "--range",
        nargs=2,
        callback=_range,
        metavar="LOW HIGH|auto",
        help="The ends of the colour bar; auto fits them to the data. Default: the product's fixed scale.",
    ),
    click.option(
        "--cmap", metavar="NAME|FILE", help="A Matplotlib colour map, such as turbo, or a table of values and colours."
    ),
)
figure = _together(
    click.option(
        "-p", "--product", "products", multiple=True, help=f"{_PRODUCT_HELP} Default: the one that shows most."
    ),
    bounds,
    res,
    colours,
    click.option("--title", help="In place of the satellite and product. The time stays."),
    click.option("--size", metavar="WIDTH[xHEIGHT]", default="1000", show_default=True, callback=_size, help="Pixels."),
    click.option("--coastlines/--no-coastlines", default=True, help="Default: drawn."),
    overlay,
    click.option(
        "--track", type=input_path, metavar="FILE", help="Draw a storm's track, from a table of times and places."
    ),
    click.option("--follow", is_flag=True, help="Centre each figure on --track. --bounds then gives only the size."),
    lang,
    overwrite,
)
