"""What other products in a folder cost, and how time and memory grow with the number of FY-4 frames."""

import datetime as dt
import re
import shutil
from pathlib import Path

import h5py
import numpy as np
from jobs import ASIA, REFERENCE
from measuring import command, table_head, table_row

from fy_satpy import samples

_COUNTS = (100, 1000)
_IN_PERIOD = (24, 240)
_OTHERS = ("CLM", "QPE", "CTT")
_JOBS = {
    "extract": lambda output: ["extract", "--point", 114, 30.5, "-o", output / "values.csv"],
    "grid": lambda output: ["grid", "-o", output],
}


def copies(frame: Path, folder: Path, count: int) -> list[Path]:
    """Return copies of an FY-4 file, 15 minutes apart."""
    folder.mkdir(parents=True, exist_ok=True)
    span = re.search(r"(\d{14})_\d{14}", frame.name)
    found = []
    for number in range(count):
        start = dt.datetime.strptime(span[1], "%Y%m%d%H%M%S") + number * dt.timedelta(minutes=15)
        end = start + dt.timedelta(seconds=899)
        found.append(folder / frame.name.replace(span[0], f"{start:%Y%m%d%H%M%S}_{end:%Y%m%d%H%M%S}"))
        if not found[-1].exists():
            with h5py.File(copy := shutil.copyfile(frame, folder / "unfinished"), "r+") as file:
                file.attrs["File Name"] = np.bytes_(found[-1].name)
                for word, moment in (("Beginning", start), ("Ending", end)):
                    file.attrs[f"Observing {word} Date"] = np.bytes_(f"{moment:%Y-%m-%d}")
                    file.attrs[f"Observing {word} Time"] = np.bytes_(f"{moment:%H:%M:%S}.000")
            copy.rename(found[-1])
    return found


def real_frames(root: Path, count: int) -> list[Path]:
    return copies(next((REFERENCE / "fy4_disk").glob("*.HDF")), root / "frames", count)


def _folder(root: Path, product: str, count: int) -> Path:
    if product == "C13":
        [frame] = samples.write_agri(root / "small", kinds=["4000M"])
    else:
        [frame] = samples.write_agri_product(root / "small", product)
    return copies(frame, root / "small" / f"{product}_{count}", count)[0].parent


def _cost(job: str, product: str, folders: list[Path], scratch: Path) -> tuple[float, int]:
    seconds, peak, _ = command(*_JOBS[job](scratch / "out"), "-p", product, *folders)
    shutil.rmtree(scratch / "out")
    return seconds, peak


def _report_period(root: Path, scratch: Path) -> None:
    print(table_head("Frames of the real disk, to 1,750 x 1,375 cells", *map(str, _IN_PERIOD)))
    options, cells = ["-p", "C13", "--every", "all", "--stat", "min"], []
    for count in _IN_PERIOD:
        frames = real_frames(root, count)
        seconds, peak, _ = command("grid", *frames, *options, "--bounds", *ASIA, "--res", 0.04, "-o", scratch / "out")
        shutil.rmtree(scratch / "out")
        cells.append(f"{seconds:.1f} s, {peak / 1e9:.2f} GB")
    print(table_row(f"`grid {' '.join(options)}`", *cells), flush=True)


def report(root: Path, scratch: Path, repeats: int) -> None:
    few, many = _COUNTS
    print(table_head("Small frames", f"{few} alone", "Beside four other products (goal)", f"{many:,} alone"))
    for job, product, other in (("extract", "LST", "C13"), ("extract", "C13", "LST"), ("grid", "C13", "LST")):
        mixed = [_folder(root, name, few) for name in (product, other, *_OTHERS)]
        runs = np.array([[_cost(job, product, some, scratch) for some in (mixed[:1], mixed)] for _ in range(repeats)])
        (seconds, peak), ratio = np.median(runs[:, 0], axis=0), np.median(runs[:, 1, 0] / runs[:, 0, 0])
        longer, higher = _cost(job, product, [_folder(root, product, many)], scratch)
        cells = (
            f"{seconds:.1f} s, {peak / 1e9:.2f} GB",
            f"{ratio:.2f}x (1.5x)",
            f"{longer:.1f} s, {higher / 1e9:.2f} GB",
        )
        print(table_row(f"`{job} -p {product}`", *cells), flush=True)
    if REFERENCE.is_dir():
        _report_period(root, scratch)
