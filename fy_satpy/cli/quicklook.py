"""`fy-satpy quicklook`"""

from pathlib import Path
from typing import Any

import click

import fy_satpy
from fy_satpy.cli import options, terminal


@click.command()
@options.files
@options.output
@options.figure
@options.selection
def quicklook(output: Path, products: tuple[str, ...], **chosen: Any) -> None:
    """Draw each observation as a PNG with title, time, graticule, coastlines and colour bar.

    A full disk is shown as the globe, unless --bounds, --shape or --res is given.
    """
    with terminal.reporting("Drawing"):
        fy_satpy.quicklook(products=products or None, out=output, **chosen)
