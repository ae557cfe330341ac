"""`fy-satpy grid`"""

from pathlib import Path
from typing import Any

import click

import fy_satpy
from fy_satpy.cli import options, terminal
from fy_satpy.pipeline.parsing import FORMATS


@click.command()
@options.files
@options.products
@options.bounds
@options.res
@click.option("--crs", help="A projection, such as EPSG:3413. --res is then in its units.")
@click.option(
    "--area",
    type=options.input_path,
    metavar="NAME|FILE[:NAME]",
    help="A pyresample area, instead of --bounds, --res and --crs.",
)
@click.option("--allow-huge", is_flag=True, help="Lift the limit of 2 billion cells.")
@options.output
@click.option("--format", type=click.Choice(FORMATS), help="Default: geotiff.")
@options.overwrite
@options.calibration
@click.option("--coastlines", is_flag=True, help="Draw coastlines on pictures: composites, and any PNG, JPEG or WebP.")
@options.overlay
@click.option("--mosaic", is_flag=True, help="One output for all passes; the most nadir view wins.")
@click.option("--stack", is_flag=True, help="One NetCDF for all passes and products, with a time dimension.")
@click.option(
    "--time-first", is_flag=True, help="NetCDF for CDO and NCO: time is the first dimension of every product."
)
@options.selection
def grid(output: Path, **chosen: Any) -> None:
    """Put products on a map grid: one file for each observation and product."""
    with terminal.reporting("Gridding"):
        fy_satpy.grid(out=output, **chosen)
