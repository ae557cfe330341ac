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

_PRODUCT_HELP = (
    "A name that `fy-satpy info` lists (true_color), a wavelength in um (10.8), or a formula with a name "
    '("diff=C13-C14"). Repeat -p for more products.'
)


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
    help="The west, south, east and north edges of the map, in degrees. To cross the date line, give W greater"
    " than E. Default: all that the data cover.",
)
res = click.option(
    "--res",
    metavar="SIZE",
    help="The size of one map cell, such as 250m, 2km or 0.02 (degrees). Default: the resolution of the data.",
)
output = click.option(
    "-o",
    "--output",
    type=output_path,
    metavar="PATH",
    default=".",
    help="The folder to write to. If there is only one result, you can give a file name. Default: the current folder.",
)
overwrite = click.option(
    "--overwrite",
    is_flag=True,
    help="Replace files that exist already. Without this, files that are up to date are kept.",
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print everything as JSON, for use in a program.")
overlay = click.option(
    "--overlay",
    multiple=True,
    type=input_path,
    metavar="FILE",
    help="Draw your own lines, such as borders, from a shapefile (also zipped), GeoJSON or GeoPackage. Repeat "
    "it for more files.",
)
products = click.option("-p", "--product", "products", metavar="NAME", multiple=True, required=True, help=_PRODUCT_HELP)
calibration = click.option(
    "--calibration",
    type=click.Choice(CALIBRATIONS),
    metavar="KIND",
    help="What the values of a band are: reflectance, brightness_temperature, radiance or counts. Default: "
    "reflectance for sunlight bands, and brightness temperature for thermal bands.",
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
    help="Use only the newest data, such as 30min, 6h or 2d. This counts back from the newest observation, not"
    " from the present time.",
)
lang = click.option(
    "--lang",
    type=click.Choice(LANGUAGES),
    default="en",
    help="The language of the labels: en for English, or zh for Chinese. Default: en.",
)
times = _together(
    click.option(
        "--start",
        metavar="TIME",
        callback=_time,
        help="Use data from this time on, such as 2023-07-28 or 2023-07-28T06:00.",
    ),
    click.option(
        "--end", metavar="TIME", callback=_time, help="Use data up to this time. A date alone includes that whole day."
    ),
    last,
    click.option(
        "--tz",
        metavar="ZONE",
        help="The time zone of the times that you give and get, such as Asia/Shanghai or +08:00. Default: UTC.",
    ),
)
masks = _together(
    click.option(
        "--clear",
        is_flag=True,
        help="Keep only the pixels that are clear or probably clear. FILES must include the cloud mask product.",
    ),
    click.option(
        "--keep",
        multiple=True,
        metavar="EXPRESSION",
        help='Keep only the pixels that pass a test, such as "C13<240". Repeat it for more tests.',
    ),
    click.option("--celsius", is_flag=True, help="Give temperatures in degrees Celsius, not in kelvin."),
)
selection = _together(
    times,
    click.option(
        "--shape",
        type=input_path,
        metavar="FILE",
        help="Use only what lies inside the regions of a shapefile (also zipped), GeoJSON or GeoPackage.",
    ),
    click.option(
        "--where",
        multiple=True,
        metavar="FIELD=VALUE",
        help="Use only some regions of --shape, such as name=Hubei. You can repeat it.",
    ),
    click.option("--destripe", is_flag=True, help="Remove the stripes from MERSI's images."),
    click.option(
        "--skip-damaged", is_flag=True, help="Continue without the files that are damaged. The exit status is still 1."
    ),
    click.option(
        "--workers",
        type=click.IntRange(min=1),
        metavar="N",
        callback=_one_way_to_run,
        help="Share the work among N processes on this computer.",
    ),
    click.option(
        "--scheduler",
        metavar="ADDRESS",
        callback=_one_way_to_run,
        help="Do the work on the dask cluster at this address.",
    ),
    click.option(
        "--every",
        metavar="PERIOD",
        help="Combine the observations into one result for each period: hour, 3h, day, 5day, 10day, month, year or"
        " all.",
    ),
    click.option(
        "--stat",
        type=click.Choice(STATISTICS),
        metavar="NAME",
        multiple=True,
        callback=_once,
        help="How to combine a period: mean (the default), min, max, sum or count. total adds up a rate, such as "
        "mm/h to mm. max-ndvi, nadir and latest pick the greenest, the most overhead or the newest view of "
        "each place.",
    ),
    click.option(
        "--min-coverage",
        type=float,
        metavar="SHARE",
        default=0.75,
        show_default=True,
        help="With --stat total, leave a place empty if it has data for less than this share of the period.",
    ),
    click.option(
        "--day-start",
        metavar="HH:MM",
        help="The time at which a day begins for --every, such as 20:00. Default: midnight.",
    ),
    masks,
)
colours = _together(
    click.option(
        "--range",
        nargs=2,
        callback=_range,
        metavar="LOW HIGH|auto",
        help="The values at the two ends of the colour bar. auto fits them to the data. Default: the product's "
        "fixed scale, if it has one.",
    ),
    click.option(
        "--cmap",
        metavar="NAME|FILE",
        help="The colours: a Matplotlib colour map such as turbo, or a file with your own values and colours.",
    ),
)
figure = _together(
    click.option(
        "-p",
        "--product",
        "products",
        metavar="NAME",
        multiple=True,
        help=f"{_PRODUCT_HELP} Default: day_night if the files offer it, or else their main product.",
    ),
    bounds,
    res,
    colours,
    click.option("--title", help="Your own title. The time is still shown."),
    click.option(
        "--size",
        metavar="WIDTH[xHEIGHT]",
        default="1000",
        show_default=True,
        callback=_size,
        help="The size of the picture in pixels, such as 1600 or 1600x900.",
    ),
    click.option(
        "--coastlines/--no-coastlines", default=True, help="Draw coastlines, or leave them out. Default: draw them."
    ),
    overlay,
    click.option(
        "--track",
        type=input_path,
        metavar="FILE",
        help="Draw a storm's track from a table with the columns time, lon and lat.",
    ),
    click.option(
        "--follow",
        is_flag=True,
        help="Keep the storm of --track in the centre of each picture. --bounds then sets only the size of the area.",
    ),
    lang,
    overwrite,
)
