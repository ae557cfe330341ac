"""`fy-satpy info`"""

import json

import click

from fy_satpy.cli import options
from fy_satpy.cli.terminal import say

_MOST_IN_FULL = 3


@click.command()
@options.files
@click.option("--all", "shows_all", is_flag=True, help="List every product, and every observation of a folder.")
@options.last
@options.as_json
def info(files: tuple[str, ...], shows_all: bool, last: str | None, as_json: bool) -> None:
    """Show what files hold: times, places, bands and products."""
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
