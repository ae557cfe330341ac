"""Arguments and options that mean the same in every command."""

from pathlib import Path

import click

files = click.argument("files", nargs=-1, required=True)
bounds = click.option(
    "--bounds",
    nargs=4,
    type=float,
    metavar="W S E N",
    help="Outer cell edges in degrees; W greater than E crosses the date line. Default: the data's.",
)
res = click.option("--res", type=float, metavar="DEG", help="Cell size. Default: the data's.")
folder = click.option(
    "-o", "--output", "folder", type=click.Path(file_okay=False, path_type=Path), default=".", help="Output folder."
)
product = click.option("-p", "--product", help="A dataset or composite. Default: the one that shows most.")
overwrite = click.option("--overwrite", is_flag=True, help="Replace outputs that exist. Default: keep them.")
destripe = click.option("--destripe", is_flag=True, help="Equalise MERSI's detectors and mirror sides.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
