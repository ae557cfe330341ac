"""`fy-satpy info`"""

import json
import textwrap
from itertools import groupby
from typing import TYPE_CHECKING

import click

from fy_satpy.cli import options
from fy_satpy.cli.terminal import say

if TYPE_CHECKING:
    from fy_satpy.tasks.info import Summary


def _line(title: str, items: list[str]) -> None:
    for line in textwrap.wrap(
        ", ".join(items) or "none", 110, initial_indent=f"  {title:<20}", subsequent_indent=" " * 22
    ):
        say(line)


def _show(summary: "Summary") -> None:
    say(f"{summary['satellite']} {summary['sensor']} (reader {summary['reader']})")
    _line("Observation", [summary["observation"]])
    _line("Time (UTC)", [f"{summary['start_time']} to {summary['end_time']}"])
    _line("Coverage", [f"{side} {degrees:g}" for side, degrees in (summary["coverage"] or {}).items()])
    for number, file in enumerate(summary["files"]):
        say(f"  {'' if number else 'Files':<20}{file['path']}")
    _line("Companions found", summary["companions_found"])
    _line("Companions missing", summary["companions_missing"])
    _line("Datasets", summary["datasets"])
    if summary["wavelengths"]:
        _line("Wavelengths (um)", [f"{name}={microns:g}" for name, microns in summary["wavelengths"].items()])
    _line("Composites", summary["composites"])


@click.command()
@options.files
@options.last
@options.as_json
def info(files: tuple[str, ...], last: str | None, as_json: bool) -> None:
    """Show satellite, times, coverage, companions and products of each pass."""
    from fy_satpy.tasks.info import info as summarise

    found = summarise(files, last)
    if as_json:
        click.echo(json.dumps(found, indent=2))
    else:
        by_name = {name: list(some) for name, some in groupby(found["passes"], lambda one: one["observation"])}
        for whole in found["observations"]:
            for summary in by_name.get(whole["name"], []):
                _show(summary)
            for title, items in (("With all levels", whole["composites"]), ("Waits for", whole["waits_for"])):
                if items:
                    _line(title, items)
    for message in found["errors"]:
        say(f"Error: {message}", err=True)
    if found["errors"]:
        raise click.exceptions.Exit(1)
