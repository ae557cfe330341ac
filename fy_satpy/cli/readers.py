"""`fy-satpy readers`"""

import re

import click

from fy_satpy.cli.terminal import say


def _example(pattern: str) -> str:
    """Return a file pattern as people write it: times spelt out, and * for anything else."""
    for code, letters in {"%Y": "YYYY", "%m": "MM", "%d": "DD", "%H": "hh", "%M": "mm", "%S": "ss"}.items():
        pattern = pattern.replace(code, letters)
    return re.sub(r"\{[^}]*\}", "*", re.sub(r"\{\w+_time:([^}]*)\}", r"\1", pattern))


@click.command()
def readers() -> None:
    """List the readers, with their satellites and file names."""
    import yaml

    from fy_satpy import config

    for name in config.names("readers"):
        # The base loader reads the tag that names the reader's class as text, and imports nothing.
        reader = yaml.load((config.ETC / "readers" / f"{name}.yaml").read_text(encoding="utf-8"), yaml.BaseLoader)
        satellites = [p for p in config.names("platforms") if name in config.platform(p)["readers"].values()]
        say(f"{name}: {reader['reader']['long_name']}")
        say(f"  Satellites: {', '.join(satellites) or 'any FY-3'}")
        for file_type in reader["file_types"].values():
            for pattern in file_type["file_patterns"]:
                say(f"  {_example(pattern)}")
