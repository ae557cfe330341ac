"""`fy-satpy view`"""

import os
import threading
import webbrowser
from contextlib import suppress
from typing import Any

import click

from fy_satpy.cli import options
from fy_satpy.cli.help import Command
from fy_satpy.cli.terminal import say
from fy_satpy.errors import FengYunError

_DEFAULT_PORT = 8642


def _figure_flags(chosen: dict[str, Any]) -> dict[str, list[str]]:
    """Return the flags that a figure of the same look would take."""
    flags = {f"--{name}": [f"--{name}", chosen[name]] for name in ("cmap", "tz") if chosen[name]}
    flags["--overlay"] = [word for path in chosen["overlay"] for word in ("--overlay", path)]
    flags["--lang"] = ["--lang", "zh"] if chosen["lang"] == "zh" else []
    if limits := chosen["range"]:
        flags["--range"] = ["--range", *([limits] if isinstance(limits, str) else map(str, limits))]
    return flags


@click.command(
    cls=Command,
    examples={
        "Open the files of `fy-satpy demo` on the map": "fy-satpy view fy-satpy-demo/input",
        "Follow the newest six hours of your folder, in true colour": "fy-satpy view my-data -p true_color --last 6h",
    },
)
@options.files
@click.option(
    "-p",
    "--product",
    "products",
    metavar="NAME",
    multiple=True,
    help="The product to show first: a name that `fy-satpy info` lists, or a formula with a name "
    '("diff=C13-C14"). You can choose others on the page.',
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    default=_DEFAULT_PORT,
    show_default=True,
    help="The port in the map's address. 0 picks a free one.",
)
@click.option(
    "--browser/--no-browser",
    default=True,
    help="Open the map in your browser, or only print its address. Default: open it.",
)
@options.overlay
@options.times
@options.masks
@options.colours
@options.lang
def view(products: tuple[str, ...], port: int, browser: bool, **chosen: Any) -> None:
    """Explore the files on a live map in your browser.

    New files in the folder appear on the map as they arrive. Press Ctrl-C to stop. Only this computer can open the
    map. QGIS can show it too: add /tiles/PRODUCT/latest/{z}/{x}/{y}.png to the printed address.

    FILES are files, folders, patterns, archives or URLs.
    """
    from fy_satpy.api import as_for_figures
    from fy_satpy.system import paths
    from fy_satpy.viewer.server import Viewer, listen

    files, request, style = as_for_figures(products=products or None, **chosen)
    for path in files:
        if not (
            paths.is_url(path)
            or set(path) & set("*?[")
            or os.path.exists(os.path.expanduser(paths.from_file_url(path)))
        ):
            raise FengYunError(f"{path}: no file is there. Check the path.")
    listener, address = listen(port)
    with listener, suppress(KeyboardInterrupt):
        say(address)
        if browser:  # a browser in the terminal would hold the thread that opens it
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        Viewer(files, request, style, _figure_flags(chosen)).serve(listener)
