"""`fy-satpy quicklook`"""

from pathlib import Path
from typing import Any

import click

import fy_satpy
from fy_satpy.cli import options, terminal
from fy_satpy.pipeline.parsing import PICTURE_FORMATS


@click.command()
@options.files
@options.output
@click.option("--format", type=click.Choice(PICTURE_FORMATS), help="Default: that of -o, or png.")
@options.figure
@options.selection
def quicklook(output: Path, products: tuple[str, ...], **chosen: Any) -> None:
    """Draw each observation as a picture with title, time, graticule, coastlines and colour bar.

    A full disk is shown as the globe, unless --bounds, --shape or --res is given.
    """
    with terminal.reporting("Drawing"):
        fy_satpy.quicklook(products=products or None, out=output, **chosen)
