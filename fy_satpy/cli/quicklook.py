"""`fy-satpy quicklook`"""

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
@options.output
@options.destripe
@options.look
@options.overwrite
def quicklook(
    files: tuple[str, ...],
    product: str | None,
    bounds: tuple[float, float, float, float] | None,
    shape: str | None,
    where: tuple[str, ...],
    output: Path,
    destripe: bool,
    overwrite: bool,
    **look: Any,
) -> None:
    """Draw each pass as a PNG with title, time, graticule, coastlines and colour bar.

    A full disk is shown as the globe, unless --bounds or --shape is given.
    """
    from fy_satpy.pipeline.arguments import bounds_of, region_of
    from fy_satpy.tasks.figures import View, make_quicklooks

    region, failed = region_of(shape, where), False
    view = View(product, options.style(look), bounds_of(bounds, region), None, destripe, region)
    for outcome in make_quicklooks(files, view, output, overwrite):
        for path in outcome.written:
            say(path)
        failed |= report(outcome)
    if failed:
        raise click.exceptions.Exit(1)
