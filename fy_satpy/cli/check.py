"""`fy-satpy check`"""

import json

import click

from fy_satpy.cli import options
from fy_satpy.cli.help import Command
from fy_satpy.cli.terminal import say


@click.command(
    cls=Command,
    examples={
        "Test the files of `fy-satpy demo`": "fy-satpy check fy-satpy-demo/input",
        "Test your files, and print a report to share": "fy-satpy check my-data --json",
    },
)
@options.files
@options.as_json
def check(files: tuple[str, ...], as_json: bool) -> None:
    """Test files for damage and for impossible values.

    It reads the data, and compares them with the expected layout, with each other and with physics. The exit status
    is 1 if it finds a contradiction. The JSON report holds no image data and no local paths, so you can attach it
    to a bug report.

    FILES are files, folders, patterns, archives or URLs.
    """
    from fy_satpy.tasks.check import check as check_files

    report = check_files(files)
    if as_json:
        click.echo(json.dumps(report, indent=2))
    else:
        for granule in report["granules"]:
            say(", ".join(str(file["name"]) for file in granule["files"]))
            for finding in granule["findings"]:
                say(f"  {finding['status']:<14}{finding['check']}: {finding['detail']}")
        say(f"{report['contradictions']} contradiction(s)")
    if report["contradictions"]:
        raise click.exceptions.Exit(1)
