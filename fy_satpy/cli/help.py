"""The layout of `--help`: options under headings, and examples at the end."""

from collections.abc import Mapping
from typing import Any

import click

# An option has one heading in all commands. Each command shows the headings that it has options for, in this order.
_HEADINGS = {
    "What to show": "--product --all --json --calibration --celsius --destripe",
    "Where to write": "--output --format --overwrite",
    "Stations and points": "--points --columns --point --window",
    "Area": "--bounds --shape --where --name-field",
    "Map grid": "--res --crs --area --allow-huge",
    "Times": "--start --end --last --tz",
    "Colours and labels": "--range --cmap --title --size --fps --lang",
    "Lines on the picture": "--coastlines --overlay --track --follow",
    "Leaving out pixels": "--clear --keep",
    "Combining observations": "--mosaic --stack --time-first --every --stat --min-coverage --day-start",
    "Opening the live map": "--port --browser",
    "Large jobs": "--skip-damaged --workers --scheduler",
}
_NAME_WIDTH = 22


class Command(click.Command):
    """`examples` are command lines by their purpose. They must work in PowerShell and sh alike."""

    def __init__(self, *arguments: Any, examples: Mapping[str, str], **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self.examples = examples

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        options = (one for one in self.get_params(ctx) if isinstance(one, click.Option))
        rows = {max(option.opts, key=len): row for option in options if (row := option.get_help_record(ctx))}
        sections = {title: [rows.pop(f) for f in flags.split() if f in rows] for title, flags in _HEADINGS.items()}
        sections["Other options" if any(sections.values()) else "Options"] = list(rows.values())
        for title, own in sections.items():
            if own:
                with formatter.section(title):
                    formatter.write_dl([(name.ljust(_NAME_WIDTH), text) for name, text in own], col_max=_NAME_WIDTH)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Examples"):
            # These are not wrapped, so that they can be copied.
            formatter.write("\n".join(f"  # {purpose}\n  {line}\n" for purpose, line in self.examples.items()))


class Group(Command, click.Group):
    """Lists its commands in the order in which they were added."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        self.format_commands(ctx, formatter)
        super().format_options(ctx, formatter)
