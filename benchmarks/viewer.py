"""The viewer on the real disk: its first screen and later ones beside a quicklook, and its memory as frames arrive."""

import json
import math
import re
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import numpy as np
from folders import real_frames
from measuring import command, table_head, table_row

_CONNECTIONS = 6  # a browser's, to one server
_FIRST = (3, 105, 0)  # zoom, longitude and latitude: the whole disk
_LATER = [(4, 105, 25), (5, 115, 30), (5, 80, 20), (6, 115, 22), (7, 121, 31)]
_FRAMES, _WARM_FRAMES = 60, 12  # an hour of the fastest FengYun imager

_open = build_opener(ProxyHandler({})).open


def _screen(zoom: int, lon: float, lat: float) -> list[str]:
    """Return the 4 x 3 tiles around a place."""
    x, y = 2**zoom * (lon + 180) / 360, 2**zoom * (1 - math.asinh(math.tan(math.radians(lat))) / math.pi) / 2
    return [
        f"{zoom}/{(round(x) + right) % 2**zoom}/{int(y) + down}.png" for down in (-1, 0, 1) for right in range(-2, 2)
    ]


def _fetch(address: str, paths: list[str]) -> list[bytes]:
    with ThreadPoolExecutor(_CONNECTIONS) as pool:
        return list(pool.map(lambda path: _open(address + path).read(), paths))


def _tiles(product: str, place: tuple[int, float, float]) -> list[str]:
    return [f"tiles/{product}/latest/{tile}" for tile in _screen(*place)]


@contextmanager
def _viewer(folder: Path) -> Iterator[tuple[str, int]]:
    line = [sys.executable, "-P", "-m", "fy_satpy", "view", str(folder), "--port", "0", "--no-browser"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().strip(), process.pid
        finally:
            process.send_signal(signal.SIGINT)


def _seconds(folder: Path) -> list[float]:
    """Ask as the page does. Return the time of the first screen, and of each later one."""
    marks = [time.perf_counter()]
    with _viewer(folder) as (address, _):
        for path in ("frames?product=true_color", "legend?product=true_color"):
            _fetch(address, [path])
        for place in (_FIRST, *_LATER):
            _fetch(address, _tiles("true_color", place))
            marks.append(time.perf_counter())
    return list(np.diff(marks))


def _resident(frames: list[Path], folder: Path) -> list[float]:
    """Let frames arrive, and show a screen of each. Return the memory after each, in GB."""
    folder.mkdir()
    sizes = []
    with _viewer(folder) as (address, pid):
        for count in range(_WARM_FRAMES, len(frames) + 1, _WARM_FRAMES):
            for frame in frames[count - _WARM_FRAMES : count]:
                (folder / frame.name).symlink_to(frame)
            while len(listed := json.loads(_fetch(address, ["frames?product=C13"])[0])["frames"]) < count:
                time.sleep(0.2)
            for frame in listed[-_WARM_FRAMES:]:
                _fetch(address, [path.replace("latest", frame["time"]) for path in _tiles("C13", _LATER[1])])
            sizes.append(int(re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) * 1024 / 1e9)
    return sizes


def report(root: Path, scratch: Path, repeats: int) -> None:
    frames = real_frames(root, _FRAMES)
    figure = ("quicklook", frames[0], "-p", "true_color", "-o", scratch / "disk.png", "--overwrite")
    quicklook, first, *later = np.median([[command(*figure).seconds, *_seconds(frames[0])] for _ in range(repeats)], 0)
    print(table_head("True colour of the real disk", "Time", "Share of the quicklook"))
    screens = {
        f"A new screen at zoom {zoom}, around {lon} E {lat} N": s
        for (zoom, lon, lat), s in zip(_LATER, later, strict=True)
    }
    for title, seconds in {
        "`quicklook`": quicklook,
        "The first screen, from the command's start": first,
        **screens,
    }.items():
        print(table_row(title, f"{seconds:.2f} s", f"{seconds / quicklook:.2f}"), flush=True)
    sizes = _resident(frames, scratch / "arriving")
    print(table_head("Frames shown", *(str(_WARM_FRAMES * n) for n in range(1, len(sizes) + 1))))
    print(table_row("The viewer's memory", *(f"{size:.2f} GB" for size in sizes)), flush=True)
