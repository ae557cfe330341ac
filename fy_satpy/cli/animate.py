"""`fy-satpy animate`"""

from pathlib import Path
from typing import Any

import click

import fy_satpy
from fy_satpy.cli import options, terminal
from fy_satpy.cli.help import Command
from fy_satpy.pipeline.parsing import FRAME_RATES


@click.command(
    cls=Command,
    examples={
        "Make a GIF of the clouds, with the cold tops in colour": (
            "fy-satpy animate my-data -p colorized_ir_clouds -o clouds.gif"
        ),
        "Make a video of the newest six hours, labelled in Beijing time": (
            "fy-satpy animate my-data --last 6h --tz Asia/Shanghai -o clouds.mp4"
        ),
    },
)
@options.files
@click.option(
    "-o",
    "--output",
    type=options.output_path,
    metavar="PATH",
    default=".",
    help="A .gif or .mp4 file, or a folder for GIFs that are named after the data. Default: the current folder.",
)
@click.option(
    "--fps",
    type=click.FloatRange(*FRAME_RATES),
    metavar="N",
    default=5,
    show_default=True,
    help="The number of pictures per second.",
)
@options.figure
@options.selection
def animate(output: Path, products: tuple[str, ...], **chosen: Any) -> None:
    """Join a series of pictures into a GIF or MP4.

    All pictures show the same area with the same colours. Full disks are drawn as a globe, unless you give
    --bounds, --shape or --res.

    FILES are files, folders, patterns, archives or URLs.
    """
    with terminal.reporting("Animating"):
        fy_satpy.animate(products=products or None, out=output, **chosen)
