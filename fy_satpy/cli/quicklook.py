"""`fy-satpy quicklook`"""

from pathlib import Path
from typing import Any

import click

import fy_satpy
from fy_satpy.cli import options, terminal
from fy_satpy.cli.help import Command
from fy_satpy.pipeline.parsing import PICTURE_FORMATS


@click.command(
    cls=Command,
    examples={
        "Draw a picture from the files of `fy-satpy demo`": "fy-satpy quicklook fy-satpy-demo/input -o picture.png",
        "Draw the 10.8 um band of your files, in colours from 200 to 300 K": (
            "fy-satpy quicklook my-data -p 10.8 --range 200 300 --cmap turbo -o pictures"
        ),
    },
)
@options.files
@options.output
@click.option(
    "--format",
    type=click.Choice(PICTURE_FORMATS),
    metavar="NAME",
    help="The kind of file: png, jpeg or webp. Default: the ending of -o, or else png.",
)
@options.figure
@options.selection
def quicklook(output: Path, products: tuple[str, ...], **chosen: Any) -> None:
    """Draw pictures with a title, coastlines and a colour bar.

    Each observation (a pass or frame) and product gives one picture. A full disk is drawn as a globe, unless you
    give --bounds, --shape or --res.

    FILES are files, folders, patterns, archives or URLs.
    """
    with terminal.reporting("Drawing"):
        fy_satpy.quicklook(products=products or None, out=output, **chosen)
