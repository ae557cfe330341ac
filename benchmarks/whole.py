"""Whole commands, from start to exit, against the scripts in `usual/`."""

import os
import shutil
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
from folders import real_frames
from jobs import ASIA, FY3D_CENTRES, JOBS, REFERENCE, STATIONS, STRIDE, sample_files, write_stations
from measuring import command, python, script, table_head, table_row
from scaling import on_another_day

_CHINA, _HUBEI = (73, 18, 135, 54), (108, 29, 116, 34)
_PIECE = 1 << 20


@dataclass(frozen=True)
class Case:
    title: str
    goal: float | None
    files: Sequence[object]
    ours: Callable[[Path], Sequence[object]]
    """The arguments before the files, for an output folder."""
    theirs: Callable[[Path], Sequence[object]]
    tolerance: float | None
    """Of the mean difference. None for true colour, which only our side corrects."""
    compared: int = -1
    """Which of the outputs, in the order of their names."""


def _grid(product: str, bounds: Sequence[float], res: float, *options: str) -> Callable[[Path], Sequence[object]]:
    return lambda output: ["grid", "-p", product, "--bounds", *bounds, "--res", res, *options, "-o", output]


def _satpy_map(*arguments: object) -> Callable[[Path], Sequence[object]]:
    return lambda output: ["satpy_map.py", output, *arguments]


def _synthetic(name: str, goal: float, root: Path) -> Case:
    job = JOBS[name]
    [ours], [theirs] = job.products, job.satpy_products or job.products
    usual = _satpy_map(job.readers[1], job.satpy_resampler, theirs, *job.bounds, job.res)
    tolerance = job.tolerance if ours == theirs else None
    return Case(job.title, goal, sample_files(job.sample, root), _grid(ours, job.bounds, job.res), usual, tolerance)


def _disk(root: Path) -> Case:
    usual = _satpy_map("agri_fy4b_l1", "nearest", "true_color_nocorr", *ASIA, 0.02)
    title = "The real disk's true colour to 3,500 x 2,750 cells"
    return Case(title, 3.5, real_frames(root, 1), _grid("true_color", ASIA, 0.02), usual, None)


def _series(root: Path) -> Case:
    usual = _satpy_map("agri_fy4b_l1", "nearest", "C13", *ASIA, 0.04)
    return Case(
        "24 frames of its C13 to 1,750 x 1,375 cells", 9, real_frames(root, 24), _grid("C13", ASIA, 0.04), usual, 1
    )


def _daily_min(root: Path) -> Case:
    return Case(
        "The daily minimum of those frames",
        12,
        real_frames(root, 24),
        _grid("C13", ASIA, 0.04, "--every", "day", "--stat", "min"),
        lambda output: ["daily_min.py", output, "C13", *ASIA, 0.04],
        1,
    )


def _max_ndvi(root: Path, picture: bool) -> Case:
    granules = [sample_files(name, root) for name in FY3D_CENTRES]
    title = "The highest NDVI of ten FY-3D passes at 1 km, to 800 x 500 cells"
    more, products = (["-p", "true_color"], "ndvi,true_color_raw") if picture else ([], "ndvi")
    return Case(
        "The same with their true colour" if picture else title,
        5,
        [file for day in range(10) for file in on_another_day(granules[day % len(granules)], root / "passes", day)],
        _grid("ndvi", _HUBEI, 0.01, *more, "--every", "all", "--stat", "max-ndvi"),
        lambda output: ["max_ndvi.py", output, products, *_HUBEI, 0.01],
        0.01,
        compared=0,
    )


def _stations(root: Path) -> Case:
    frames, stations = real_frames(root, 100), write_stations(root / "stations.csv", _CHINA)
    return Case(
        f"{STATIONS:,} stations in 100 frames of it",
        5,
        frames,
        lambda output: ["extract", "-p", "C13", "--points", stations, "-o", output / "stations.csv"],
        lambda output: ["stations.py", output, stations],
        0.02,
    )


def _fires(root: Path) -> Case:
    files, title = list((REFERENCE / "fy4_l2").glob("*FHS*")), "The real fire product to 3,100 x 1,800 cells"
    return Case(title, None, files, _grid("FHS", _CHINA, 0.02), lambda out: ["fire_map.py", out, *_CHINA, 0.02], 0.05)


_ON_REAL_DATA = {"disk": _disk, "frames": _series, "daily_min": _daily_min, "stations": _stations, "fires": _fires}
CASES: dict[str, Callable[[Path], Case]] = {
    "box": lambda root: _synthetic("box", 2.5, root),
    "granule": lambda root: _synthetic("granule", 3.5, root),
    "true_color": lambda root: _synthetic("true_color", 4, root),
    "max_ndvi": lambda root: _max_ndvi(root, picture=False),
    "max_ndvi_color": lambda root: _max_ndvi(root, picture=True),
    **_ON_REAL_DATA,
}


def _values(path: Path) -> np.ndarray:
    if path.suffix == ".csv":
        return pd.read_csv(path)["value"].to_numpy()
    with rasterio.open(path) as file:
        values = file.read(1, masked=True)[::STRIDE, ::STRIDE]
    return values.astype(np.float32).filled(np.nan)


def _require_agreement(case: Case, ours: Path, theirs: Path) -> None:
    outputs = [sorted(folder.iterdir()) for folder in (ours, theirs)]
    if len(outputs[0]) != len(outputs[1]):
        sys.exit(f"{case.title}: the sides wrote {len(outputs[0])} and {len(outputs[1])} files")
    first, second = (_values(paths[case.compared]) for paths in outputs)
    both = np.isfinite(first + second)
    shared, differences = both.sum() / np.isfinite(second).sum(), np.abs(first - second)[both]
    # Classes are no quantities, so what counts is the share of cells that differ.
    difference = (differences > 0).mean() if outputs[0][0].stem.endswith("FHS") else differences.mean()
    if shared < 0.98 or (case.tolerance is not None and not difference <= case.tolerance):
        sys.exit(f"{case.title}: the sides differ by {difference:.3g}, and share {shared:.1%} of the script's cells")


def _floor(files: Sequence[object], bytes_read: int, output: Path) -> float:
    """Return the seconds in which as many bytes of the input are read, and the outputs are written again."""
    contents, piece = [path.read_bytes() for path in output.iterdir()], bytearray(_PIECE)
    os.sync()
    start = time.perf_counter()
    for file in files:
        with open(str(file), "rb", buffering=0) as stream:
            while bytes_read > 0 and (count := stream.readinto(piece)):
                bytes_read -= count
    for number, content in enumerate(contents):
        with (output / f"floor{number}").open("wb", buffering=0) as stream:
            stream.write(content)
            os.fsync(stream.fileno())
    return time.perf_counter() - start


def _megabytes(folder: Path) -> str:
    return f"{sum(path.stat().st_size for path in folder.iterdir()) / 1e6:.0f} MB"


def _measure(case: Case, scratch: Path, repeats: int) -> tuple[str, list[float]]:
    """Return a row of the table, and the seconds of each of our runs."""
    ours, theirs, costs = scratch / "ours", scratch / "theirs", []
    for _ in range(repeats):
        for folder in (ours, theirs):
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
        usual = script(*case.theirs(theirs), *case.files)
        costs.append([command(*case.ours(ours), *case.files), usual])
    _require_agreement(case, ours, theirs)
    runs = np.array(costs)
    sides = [
        f"{seconds:.1f} s, {peak / 1e9:.2f} GB, {_megabytes(folder)}"
        for (seconds, peak, _), folder in zip(np.median(runs, axis=0), (ours, theirs), strict=True)
    ]
    speed = f"{np.median(runs[:, 1, 0] / runs[:, 0, 0]):.1f}x"
    if case.goal:
        speed += f" ({case.goal}x)"
    floor = _floor(case.files, int(runs[-1, 0, 2]), ours)
    return table_row(case.title, sides[1], sides[0], speed, f"{floor:.2f} s"), list(runs[:, 0, 0])


def report(names: Sequence[str], root: Path, scratch: Path, repeats: int) -> None:
    """The first job is the first that the install has run."""
    print(table_head("Whole command", "Script", "fy-satpy", "Speed (goal)", "Floor"))
    first: list[float] = []
    for name in names:
        if name in _ON_REAL_DATA and not REFERENCE.is_dir():
            print(f"Skipping {name}: there are no reference data in {REFERENCE}", file=sys.stderr)
            continue
        row, seconds = _measure(CASES[name](root), scratch, repeats)
        print(row, flush=True)
        first = first or seconds
    if len(first) > 1:
        print(f"\nThe first run after the install: {first[0] / statistics.median(first[1:]):.2f} times a later one")
    for title, run in (
        ("import satpy", lambda: python("import satpy")),
        ("fy-satpy --help", lambda: command("--help")),
    ):
        print(f"`{title}`: {statistics.median(run().seconds for _ in range(5)):.2f} s")
