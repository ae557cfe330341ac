"""Which paths Windows and the C libraries take. `path_aliases.py` leads around those that they do not."""

import os
import re
import sys
from pathlib import Path, PureWindowsPath

from fy_satpy.errors import FengYunError

IS_WINDOWS = sys.platform == "win32"
LONGEST_ON_WINDOWS = 259

_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]')
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[1-9¹²³]) *(\..*)?", re.IGNORECASE)


def suits_gdal(path: str | Path) -> bool:
    """rasterio and pyogrio hand over UTF-8, whatever the system's encoding. On Windows, GDAL converts it."""
    text = os.path.abspath(path)
    try:
        return text.encode() == os.fsencode(text)
    except UnicodeEncodeError:
        return False


def suits_every_library(path: str | Path) -> bool:
    """pyhdf and netCDF4 hand over UTF-8 too, which on Windows their libraries read in the system's code page."""
    return os.path.abspath(path).isascii() if IS_WINDOWS else suits_gdal(path)


def _fault_on_windows(name: str) -> str | None:
    if match := _FORBIDDEN.search(name):
        return f"Windows allows no {match[0]} in a name"
    if _DEVICE.fullmatch(name):
        return f"on Windows, {name} names a device"
    if name.endswith((" ", ".")) and name != "..":
        return "Windows drops a dot or space at the end of a name"
    return None


def require_allowed(output: Path) -> None:
    """Windows would not refuse them all: what goes to a:b.tif is hidden inside a file named a."""
    if IS_WINDOWS:
        path = PureWindowsPath(output)
        for fault in filter(None, map(_fault_on_windows, path.parts[bool(path.anchor) :])):
            raise FengYunError(f"{output}: cannot be written, because {fault}. Choose another name.")


def is_url(text: str) -> bool:
    """A single letter, as in D://data, is a drive."""
    return bool(re.search(r"[A-Za-z0-9]{2}://", text))


def from_file_url(text: str) -> str:
    """Return the path of a file:// URL, quoted or not. Any other text is returned as it is."""
    if not text.startswith("file://"):
        return text
    from urllib.parse import unquote

    path = re.sub(r"^localhost(?=/)", "", text.removeprefix("file://"))
    if IS_WINDOWS:
        if re.match(r"/?[A-Za-z]:", path):
            path = path.removeprefix("/")
        elif not path.startswith(("/", "\\")) and not os.path.exists(path):
            path = f"//{path}"  # a server's share
    return path if os.path.exists(path) else unquote(path, errors="surrogateescape")
