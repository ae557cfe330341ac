"""`fy-satpy check`"""

import json

import click

from fy_satpy.cli import options
from fy_satpy.cli.terminal import say


@click.command()
@options.files
@options.as_json
def check(files: tuple[str, ...], as_json: bool) -> None:
    """Test files against their expected layout, themselves and physics.

    The exit status is 1 if anything contradicts. The JSON report holds no image data and no local paths,
    so it is fit for a bug report.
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
