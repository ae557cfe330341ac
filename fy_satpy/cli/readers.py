"""`fy-satpy readers`"""

import re

import click

from fy_satpy.cli.help import Command
from fy_satpy.cli.terminal import say


def _example(pattern: str) -> str:
    """Return a file pattern as people write it: times spelt out, and * for anything else."""
    for code, letters in {"%Y": "YYYY", "%m": "MM", "%d": "DD", "%H": "hh", "%M": "mm", "%S": "ss"}.items():
        pattern = pattern.replace(code, letters)
    return re.sub(r"\{[^}]*\}", "*", re.sub(r"\{\w+_time:([^}]*)\}", r"\1", pattern))


@click.command(
    cls=Command,
    examples={
        "List the readers, with their satellites and file names": "fy-satpy readers",
        "See which reader takes your files": "fy-satpy info my-data --all",
    },
)
def readers() -> None:
    """List the satellites and kinds of file that can be read.

    A reader is the part of fy-satpy that reads one kind of file. The commands choose it for you; you need its name
    only for Satpy's Scene in Python.
    """
    from fy_satpy.core import config

    for name, spec in config.readers().items():
        say(f"{name}: {spec.about.long_name}")
        say(f"  Satellites: {', '.join(spec.platforms) or f'any {spec.products_of}'}")
        for file_type in spec.file_types.values():
            for pattern in file_type.file_patterns:
                say(f"  {_example(pattern)}")
