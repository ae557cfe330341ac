"""`fy-satpy animate`"""

from pathlib import Path
from typing import Any

import click

import fy_satpy
from fy_satpy.cli import options, terminal
from fy_satpy.pipeline.parsing import FRAME_RATES


@click.command()
@options.files
@click.option(
    "-o",
    "--output",
    type=options.output_path,
    metavar="PATH",
    default=".",
    help="A .gif or .mp4 file, or a folder for GIFs named after the data.",
)
@click.option("--fps", type=click.FloatRange(*FRAME_RATES), default=5, show_default=True, help="Frames a second.")
@options.figure
@options.selection
def animate(output: Path, products: tuple[str, ...], **chosen: Any) -> None:
    """Make a GIF or MP4 of frames, on one grid and with one stretch.

    Full disks are shown as the globe, unless --bounds, --shape or --res is given.
    """
    with terminal.reporting("Animating"):
        fy_satpy.animate(products=products or None, out=output, **chosen)
