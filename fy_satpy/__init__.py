"""Satpy readers and a command line for FengYun satellite imagery.

Satpy imports this package to find `etc/`, so nothing heavy is loaded until it is used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from fy_satpy.errors import DamagedFileError, FengYunError, FileError, OutsideDataError

if TYPE_CHECKING:
    from fy_satpy.api import animate, extract, grid, quicklook
    from fy_satpy.gridding.scene import regrid
    from fy_satpy.io.response import read_response
    from fy_satpy.rendering.drawing import draw_overlays
    from fy_satpy.tasks.opening import open_scene

__all__ = [
    "DamagedFileError",
    "FengYunError",
    "FileError",
    "OutsideDataError",
    "animate",
    "draw_overlays",
    "extract",
    "grid",
    "open_scene",
    "quicklook",
    "read_response",
    "regrid",
]

_LAZY = {
    "draw_overlays": "fy_satpy.rendering.drawing",
    **dict.fromkeys(("animate", "extract", "grid", "quicklook"), "fy_satpy.api"),
    "open_scene": "fy_satpy.tasks.opening",
    "regrid": "fy_satpy.gridding.scene",
    "read_response": "fy_satpy.io.response",
}


def __getattr__(name: str) -> object:
    if name in _LAZY:
        return getattr(import_module(_LAZY[name]), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
