"""`fy-satpy view`"""

import os
import threading
import webbrowser
from contextlib import suppress
from typing import Any

import click

from fy_satpy.cli import options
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


@click.command()
@options.files
@click.option("-p", "--product", "products", multiple=True, help="Show this first. It may be NAME=EXPRESSION.")
@click.option("--port", type=click.IntRange(0, 65535), default=_DEFAULT_PORT, show_default=True, help="0: a free one.")
@click.option("--browser/--no-browser", default=True, help="Default: open the page.")
@options.overlay
@options.times
@options.masks
@options.colours
@options.lang
def view(products: tuple[str, ...], port: int, browser: bool, **chosen: Any) -> None:
    """Show the files on a live map in the browser, and follow their folder. Ctrl-C ends it.

    The server answers only on this computer. QGIS can use its tiles, at /tiles/PRODUCT/latest/{z}/{x}/{y}.png.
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
