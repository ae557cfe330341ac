"""`fy-satpy animate`"""

from pathlib import Path
from typing import Any

import click

from fy_satpy.cli import options
from fy_satpy.cli.terminal import report, say


@click.command()
@options.files
@options.product
@options.bounds
@options.shape
@options.where
@options.res
@click.option(
    "-o",
    "--output",
    type=options.output_path,
    metavar="PATH",
    default=".",
    help="A .gif or .mp4 file, or a folder for a GIF named after the data.",
)
@click.option("--fps", type=click.FloatRange(0.1, 50), default=5, show_default=True, help="Frames a second.")
@options.look
@options.overwrite
def animate(
    files: tuple[str, ...],
    product: str | None,
    bounds: tuple[float, float, float, float] | None,
    shape: str | None,
    where: tuple[str, ...],
    res: str | None,
    output: Path,
    fps: float,
    overwrite: bool,
    **look: Any,
) -> None:
    """Make a GIF or MP4 of frames, on one grid and with one stretch.

    Full disks are shown as the globe, unless --bounds, --shape or --res is given.
    """
    from fy_satpy.pipeline.arguments import bounds_of, region_of
    from fy_satpy.pipeline.parsing import parse_res
    from fy_satpy.tasks.figures import View, make_animation

    region = region_of(shape, where)
    view = View(product, options.style(look), bounds_of(bounds, region), parse_res(res), region=region)
    outcome = make_animation(files, view, output, fps, overwrite)
    for path in outcome.written:
        say(path)
    report(outcome)
