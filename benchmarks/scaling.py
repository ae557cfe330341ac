"""How the time and memory of `fy-satpy grid` grow with the number of full 250 m granules."""

import datetime as dt
import re
import shutil
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import h5py
import numpy as np
from jobs import sample_files
from measuring import command, table_head, table_row

from fy_satpy.samples import write_mersi

COUNTS = (1, 3, 10)


def _orbit_granule(folder: Path, number: int) -> list[Path]:
    folder = folder / str(number)
    if len(list(folder.glob("*.HDF"))) < 2:
        write_mersi(
            folder,
            scans=200,
            kinds=["0250M", "GEOQK"],
            centre=(150, -70),
            heading=-25,
            first_scan=200 * number,
            noise=True,
        )
    return sorted(folder.glob("*.HDF"))


def on_another_day(files: list[str], folder: Path, days: int) -> list[Path]:
    """Return a copy of a granule that is a pass of its own."""
    folder = folder / str(days)
    folder.mkdir(parents=True, exist_ok=True)
    for source in map(Path, files):
        day = re.search(r"\d{8}", source.name)[0]
        name = source.name.replace(day, f"{dt.date.fromisoformat(day) + dt.timedelta(days):%Y%m%d}")
        with h5py.File(shutil.copy(source, folder / name), "r+") as file:
            for key in ("Observing Beginning Date", "Observing Ending Date"):
                file.attrs[key] = np.bytes_(str(dt.date.fromisoformat(file.attrs[key].decode()) + dt.timedelta(days)))
    return sorted(folder.iterdir())


def report(root: Path, scratch: Path) -> None:
    with ProcessPoolExecutor(2) as pool:
        orbit = list(pool.map(_orbit_granule, [root / "orbit"] * COUNTS[-1], range(COUNTS[-1])))
    days = [on_another_day(sample_files("mersi_ll", root), scratch / "days", day) for day in range(COUNTS[-1])]
    cases = {
        "Separate passes, each to 0.005 degrees": (days, ["--res", 0.005]),
        "The same as one `--mosaic`": (days, ["--res", 0.005, "--mosaic"]),
        "One pass, towards the poles, to 0.02 degrees": (orbit, ["--res", 0.02]),
    }
    print(table_head("`fy-satpy grid -p 6`, granules:", *map(str, COUNTS)))
    for title, (granules, options) in cases.items():
        cells = []
        for count in COUNTS:
            files = [file for granule in granules[:count] for file in granule]
            seconds, peak, _ = command("grid", *files, "-p", "6", *options, "-o", scratch / "maps")
            shutil.rmtree(scratch / "maps")
            cells.append(f"{seconds:.1f} s, {peak / 1e9:.2f} GB")
        print(table_row(title, *cells), flush=True)
