"""`fy-satpy info`"""

import json

import click

from fy_satpy.cli import options
from fy_satpy.cli.help import Command
from fy_satpy.cli.terminal import say

_MOST_IN_FULL = 3


@click.command(
    cls=Command,
    examples={
        "See what the files of `fy-satpy demo` offer": "fy-satpy info fy-satpy-demo/input",
        "List every product of the newest hour in your folder": "fy-satpy info my-data --last 1h --all",
    },
)
@options.files
@click.option(
    "--all",
    "shows_all",
    is_flag=True,
    help="Also list the other composites, angles, quality flags and calibration tables. For a folder, show "
    "every observation.",
)
@options.last
@options.as_json
def info(files: tuple[str, ...], shows_all: bool, last: str | None, as_json: bool) -> None:
    """Show what files hold: times, places, bands and products.

    For up to three observations (passes or frames), it lists the bands and the most useful products, with what each
    shows. For more, it sums up the satellites, products, times and gaps.

    FILES are files, folders, patterns, archives or URLs.
    """
    from fy_satpy.cli import listing
    from fy_satpy.tasks.info import Holdings
    from fy_satpy.tasks.info import info as summarise
    from fy_satpy.tasks.overview import overview

    if as_json:
        found = summarise(files, last)
        click.echo(json.dumps(found, indent=2))
        errors = found["errors"]
    else:
        holdings = Holdings.of(files, last)
        if shows_all or len(holdings.observations) <= _MOST_IN_FULL:
            listing.show_observations(map(holdings.describe, holdings.observations), shows_all)
        else:
            listing.show_overview(overview(holdings))
        errors = holdings.failures
    for message in errors:
        say(f"Error: {message}", err=True)
    if errors:
        raise click.exceptions.Exit(1)
