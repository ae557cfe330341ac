"""`fy-satpy demo`"""

from pathlib import Path

import click

import fy_satpy
from fy_satpy.cli.help import Command
from fy_satpy.cli.terminal import reporting, say
from fy_satpy.writers import atomic

_FOLDER = Path("fy-satpy-demo")
_SCANS = 60


@click.command(
    cls=Command,
    examples={
        "Make the sample files and their maps": "fy-satpy demo",
        "Then see what the files offer": "fy-satpy info fy-satpy-demo/input",
    },
)
def demo() -> None:
    """Make sample files and two maps, to try fy-satpy without data.

    It writes a short synthetic FY-3E pass, a GeoTIFF and a PNG into the folder fy-satpy-demo. They show an invented
    Earth, not an observation.
    """
    from fy_satpy.samples import write_mersi

    say(f"Writing a synthetic FY-3E MERSI-LL granule to {_FOLDER / 'input'}.")
    say("It shows an invented Earth, not an observation.")
    with atomic.writing(_FOLDER):
        files = write_mersi(_FOLDER / "input", scans=_SCANS, kinds=["1000M", "GEO1K"], noise=True, compress=True)
    say("Gridding band 6 (10.8 um) as temperatures, and a day and night picture:")
    for product, format in (("6", "geotiff"), ("day_night", "png")):
        with reporting("Gridding"):
            fy_satpy.grid(files, product, _FOLDER, format=format, overwrite=True)
