"""`fy-satpy extract`"""

from pathlib import Path
from typing import Any

import click

import fy_satpy
from fy_satpy.cli import options, terminal
from fy_satpy.cli.help import Command


@click.command(
    cls=Command,
    examples={
        "Get band 6 at 115 E, 30 N from the files of `fy-satpy demo`": (
            "fy-satpy extract fy-satpy-demo/input -p 6 --point 115 30 -o point.csv"
        ),
        "Get daily means of the 10.8 um band at your stations, for Excel": (
            "fy-satpy extract my-data -p 10.8 --points sites.csv --every day -o days.xlsx"
        ),
    },
)
@options.files
@options.products
@click.option(
    "-o",
    "--output",
    type=options.output_path,
    metavar="PATH",
    required=True,
    help="The table to write: a .csv, .xlsx or .geojson file.",
)
@click.option(
    "--points",
    type=options.input_path,
    metavar="FILE",
    help="A CSV or XLSX file that lists your stations, with their longitudes and latitudes.",
)
@click.option(
    "--columns",
    metavar="LIST",
    help="What the columns of --points hold, if their headings are not recognised. List all in order, with - "
    'for one to ignore: "id,name,-,lon,lat". Or name some by heading or number: "lon=X,lat=3".',
)
@click.option(
    "--point",
    nargs=2,
    type=float,
    multiple=True,
    metavar="LON LAT",
    help="One place, as longitude and latitude in degrees. Repeat it for more places.",
)
@click.option(
    "--window",
    type=int,
    metavar="N",
    help="Also give the mean, standard deviation and count of the N x N pixels around each point. N is odd.",
)
@click.option(
    "--name-field",
    metavar="FIELD",
    help="The field of --shape that holds the regions' names. Default: a common one, such as name.",
)
@click.option(
    "--bounds",
    nargs=4,
    type=float,
    metavar="W S E N",
    help="Use only the points or fires in this box: west, south, east and north, in degrees.",
)
@options.calibration
@click.option("--overwrite", is_flag=True, help="Replace the table if it exists.")
@options.selection
def extract(output: Path, points: str | None, point: tuple[tuple[float, float], ...], **chosen: Any) -> None:
    """Write a table of values at stations, over regions, or of fires.

    Give --point or --points for the values at places, --shape for statistics over each region, or -p fires for a
    list of fire pixels. Files of many times give a time series.

    FILES are files, folders, patterns, archives or URLs.
    """
    if points and point:
        raise click.UsageError("Give either --points or --point.")
    with terminal.reporting("Extracting"):
        fy_satpy.extract(out=output, points=point or points, **chosen)
