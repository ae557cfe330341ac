"""The command `fy-satpy`. Commands import their work when they run, so that `--help` answers at once."""

from collections.abc import Callable
from typing import Any

import click

from fy_satpy.cli import animate, check, demo, extract, grid, info, options, quicklook, readers, startup, view
from fy_satpy.cli.help import Group
from fy_satpy.cli.terminal import set_up_logging
from fy_satpy.errors import FengYunError
from fy_satpy.system.signals import unwind_on_signals


class _Commands(Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        return super().parse_args(ctx, options.with_auto_twice(args))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except FengYunError as error:
            raise click.ClickException(str(error)) from error


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    examples={
        "Make sample files, so that you can try the commands": "fy-satpy demo",
        "Draw a picture from them": "fy-satpy quicklook fy-satpy-demo/input -o picture.png",
    },
)
@click.version_option(package_name="fy-satpy")
@click.option(
    "-v", "--verbose", is_flag=True, help="Print details of the work and of errors. Put it before the command."
)
@click.pass_context
def cli(ctx: click.Context, verbose: bool) -> None:
    """Turn the files of China's FengYun weather satellites into pictures, animations, maps, tables, time series
    and a live map.

    Give a command your files or their folder. It recognises each file, and finds the GEO files (positions and angles)
    that lie beside it. `fy-satpy COMMAND --help` explains a command.
    """
    ctx.with_resource(set_up_logging(verbose))


def _after_imports(callback: Callable[..., None]) -> Callable[..., None]:
    def run(**arguments: object) -> None:
        startup.import_libraries()
        callback(**arguments)

    return run


for module in (demo, info, quicklook, animate, view, grid, extract, check, readers):
    command = getattr(module, module.__name__.rpartition(".")[2])
    command.callback = _after_imports(command.callback)
    cli.add_command(command)


def main() -> None:
    startup.supply_streams()
    unwind_on_signals()
    cli(prog_name="fy-satpy", windows_expand_args=False)
