"""`fy-satpy grid`"""

from pathlib import Path
from typing import Any

import click

import fy_satpy
from fy_satpy.cli import options, terminal
from fy_satpy.cli.help import Command
from fy_satpy.pipeline.parsing import FORMATS


@click.command(
    cls=Command,
    examples={
        "Write a GeoTIFF of band 6 from the files of `fy-satpy demo`": (
            "fy-satpy grid fy-satpy-demo/input -p 6 --res 2km -o maps"
        ),
        "Write one NetCDF time series of the 10.8 um band in a box": (
            "fy-satpy grid my-data -p 10.8 --bounds 113 29 115 31 --stack -o series.nc"
        ),
    },
)
@options.files
@options.products
@options.bounds
@options.res
@click.option(
    "--crs",
    metavar="CRS",
    help="The map's projection, such as EPSG:3413. A plain number for --res is then in its units. Default: "
    "longitude and latitude.",
)
@click.option(
    "--area",
    type=options.input_path,
    metavar="NAME|FILE[:NAME]",
    help="A grid that is defined as a pyresample area. It replaces --bounds, --res and --crs.",
)
@click.option("--allow-huge", is_flag=True, help="Allow a map of more than 2 billion cells.")
@options.output
@click.option(
    "--format",
    type=click.Choice(FORMATS),
    metavar="NAME",
    help="geotiff, cog (Cloud Optimized GeoTIFF) or netcdf for a map with coordinates; png, jpeg or webp for a"
    " plain picture. Default: the ending of -o, or else geotiff.",
)
@options.overwrite
@options.calibration
@click.option(
    "--coastlines",
    is_flag=True,
    help="Draw coastlines on a composite, or on any PNG, JPEG or WebP. A file of physical values gets no lines.",
)
@options.overlay
@click.option(
    "--mosaic",
    is_flag=True,
    help="Join all passes into one map. Where they overlap, use the one that looked most directly down.",
)
@click.option("--stack", is_flag=True, help="Write a time series: one NetCDF file with all times and products.")
@click.option(
    "--time-first",
    is_flag=True,
    help="In NetCDF, make time the first dimension of every product, as the tools CDO and NCO need.",
)
@options.selection
def grid(output: Path, **chosen: Any) -> None:
    """Write maps for GIS (GeoTIFF, NetCDF), or a time series of maps.

    Each observation (a pass or frame) and product gives one file, unless you combine observations. The map of a
    band holds its physical values.

    FILES are files, folders, patterns, archives or URLs.
    """
    with terminal.reporting("Gridding"):
        fy_satpy.grid(out=output, **chosen)
