"""The stations job on AWX files: its cost per file beside AGRI frames and the package `awx`, and its memory."""

import datetime as dt
import shutil
import struct
import sys
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
from folders import real_frames
from jobs import REFERENCE, STATIONS, write_stations
from measuring import Cost, command, script, table_head, table_row

from fy_satpy import samples

_IN_BOTH = (80, 20, 125, 50)  # on the disk and on the Lambert image
_FILES, _PEER_FILES, _COUNTS = 100, 20, (200, 2000)
_SIDE, _SMALL_SIDE, _SIDE_KM = 1200, 300, 6000
_START, _START_AT = dt.datetime(2023, 6, 21), 48

Run = Callable[[list[Path], Path, Path], Cost]


def _images(root: Path, side: int, count: int) -> list[Path]:
    """Return copies of a Lambert infrared image of China, an hour apart."""
    folder = root / f"awx_{side}"
    shape, km = (side, side), _SIDE_KM / side
    [image] = samples.write_awx(folder, channels=["IR1"], centre=(100, 35), shape=shape, km=km, start=_START)
    content, found = bytearray(image.read_bytes()), []
    for number in range(count):
        start = _START + dt.timedelta(hours=number)
        struct.pack_into("<5h", content, _START_AT, *start.timetuple()[:5])
        found.append(folder / f"ANI_IR1_R01_{start + dt.timedelta(hours=8):%Y%m%d_%H%M}_FY2G.AWX")
        found[-1].write_bytes(content)
    return found


def _extract(files: list[Path], stations: Path, output: Path) -> Cost:
    return command("extract", "-p", 10.8, "--points", stations, "-o", output / "stations.csv", *files)


def _peer(files: list[Path], stations: Path, output: Path) -> Cost:
    return script("awx_stations.py", output, stations, *files)


def _cost(run: Run, files: list[Path], stations: Path, output: Path) -> Cost:
    output.mkdir()
    cost = run(files, stations, output)
    found = pd.read_csv(output / "stations.csv", usecols=["value"])["value"].count()
    if found != STATIONS * len(files):
        sys.exit(f"{files[0].name}: {found:,} values for {STATIONS:,} stations in {len(files):,} files")
    shutil.rmtree(output)
    return cost


def _cell(seconds: float, peak: float) -> str:
    return f"{seconds:.1f} s, {peak / 1e9:.2f} GB"


def report(root: Path, scratch: Path, repeats: int) -> None:
    cost = partial(_cost, stations=write_stations(scratch / "in_both.csv", _IN_BOTH), output=scratch / "out")
    images = _images(root, _SIDE, _FILES)
    sides = {f"AWX images of {_SIDE:,} x {_SIDE:,}": (_extract, images)}
    if REFERENCE.is_dir():
        sides["AGRI frames of the real disk"] = _extract, real_frames(root, _FILES)
    if find_spec("awx"):
        sides["The AWX images, in a loop over `awx`"] = _peer, images[:_PEER_FILES]
    else:
        print("Skipping the loop over the package awx, which is not installed", file=sys.stderr)
    cost(_extract, images[:1])  # so that no side pays for the first run of an install
    runs = [[[cost(run, some) for some in (files[:1], files)] for run, files in sides.values()] for _ in range(repeats)]
    print(table_head(f"{STATIONS:,} stations in", "Files", "Whole command", "One file alone", "Each further file"))
    for (title, (_, files)), (one, every) in zip(sides.items(), np.median(runs, axis=0), strict=True):
        further = f"{1000 * (every[0] - one[0]) / (len(files) - 1):.0f} ms"
        print(table_row(title, str(len(files)), _cell(*every[:2]), f"{one[0]:.1f} s", further), flush=True)
    small = _images(root, _SMALL_SIDE, max(_COUNTS))
    print(table_head(f"{STATIONS:,} stations in", *(f"{count:,} files" for count in _COUNTS)))
    cells = [_cell(*cost(_extract, small[:count])[:2]) for count in _COUNTS]
    print(table_row(f"AWX images of {_SMALL_SIDE} x {_SMALL_SIDE}", *cells), flush=True)
