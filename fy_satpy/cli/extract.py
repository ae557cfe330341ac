"""`fy-satpy extract`"""

from pathlib import Path
from typing import Any

import click

import fy_satpy
from fy_satpy.cli import options, terminal


@click.command()
@options.files
@options.products
@click.option(
    "-o", "--output", type=options.output_path, metavar="PATH", required=True, help="A .csv, .xlsx or .geojson file."
)
@click.option(
    "--points",
    type=options.input_path,
    metavar="FILE",
    help="Stations in a CSV or XLSX file, with their longitudes and latitudes.",
)
@click.option(
    "--columns",
    metavar="LIST",
    help="The columns of --points, if no header tells: id,name,-,lon,lat in their order, or lon=X,lat=3.",
)
@click.option("--point", nargs=2, type=float, multiple=True, metavar="LON LAT", help="In place of a file. Repeatable.")
@click.option("--window", type=int, metavar="N", help="Add the mean, deviation and count of N x N pixels around.")
@click.option(
    "--name-field", metavar="FIELD", help="The field of --shape that names a feature. Default: the likeliest."
)
@click.option("--bounds", nargs=4, type=float, metavar="W S E N", help="Only the points or fires in this box.")
@options.calibration
@click.option("--overwrite", is_flag=True, help="Replace the table if it exists.")
@options.selection
def extract(output: Path, points: str | None, point: tuple[tuple[float, float], ...], **chosen: Any) -> None:
    """Write a table: values at stations, statistics over regions, or with -p fires each fire pixel."""
    if points and point:
        raise click.UsageError("Give either --points or --point.")
    with terminal.reporting("Extracting"):
        fy_satpy.extract(out=output, points=point or points, **chosen)
