"""One side of one job, in a process of its own: `side.py JOB SIDE SAMPLES OUTPUT`. Prints seconds and bytes.

SIDE is `ours`, `satpy`, or `alike`: our reader and gridding, with the product that Satpy's side makes.
"""

import sys
import time
import warnings
from pathlib import Path
from unittest import mock

import dask
import numpy as np
from jobs import JOBS, STRIDE, Job, sample_files
from measuring import peak_bytes
from pyresample import create_area_def
from satpy import Scene

WARM_UP_BOUNDS = (114.5, 29.8, 115.5, 30.6)


def run(
    job: Job, side: str, files: list[str], bounds: tuple[float, ...] | None, output: Path
) -> tuple[np.ndarray, ...]:
    ours = side != "satpy"
    products = job.products if side == "ours" else job.satpy_products or job.products
    scene = Scene(files, reader=job.readers[0 if ours else 1])
    scene.load(products)
    if bounds is None:
        return dask.compute(*(scene[name].data for name in products))
    if ours:
        from fy_satpy import regrid

        gridded = regrid(scene, bounds, job.res)
    else:
        shape = (round((bounds[3] - bounds[1]) / job.res), round((bounds[2] - bounds[0]) / job.res))
        area = create_area_def("grid", 4326, area_extent=bounds, shape=shape)
        gridded = scene.resample(area, resampler=job.satpy_resampler)
    if side == "alike":  # Satpy's tone curve in place of ours
        del gridded[products[0]].attrs["reader"]
    values = {} if "true_color" in job.products else {"enhance": False, "dtype": np.float32}
    gridded.save_datasets("geotiff", str(output / "{name}.tif"), products, compress="NONE", **values)
    return ()


def main(name: str, side: str, root: str, output: str) -> None:
    warnings.simplefilter("ignore")
    job = JOBS[name]
    tiny = sample_files(job.sample, Path(root), tiny=True)
    # Our warm-up skips the inner loops, so that loading their machine code is timed.
    with mock.patch("fy_satpy.kernels.machine_code._load", return_value=lambda *arguments: None):
        run(job, side, tiny, job.bounds and WARM_UP_BOUNDS, Path(output) / "warm")
    files = sample_files(job.sample, Path(root))
    start = time.perf_counter()
    arrays = run(job, side, files, job.bounds, Path(output))
    print(time.perf_counter() - start, peak_bytes())
    if arrays:
        np.save(Path(output) / "values.npy", arrays[0][::STRIDE, ::STRIDE])


if __name__ == "__main__":
    main(*sys.argv[1:])
