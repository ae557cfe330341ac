"""Time fy-satpy against Satpy's own readers and resamplers, on full-size synthetic files. Run nothing beside it."""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import rasterio
import scaling
from jobs import JOBS, STRIDE, Job, sample_files
from measuring import command

from fy_satpy.samples import truth


def _side(name: str, side: str, root: Path, output: Path) -> tuple[float, float]:
    shutil.rmtree(output, ignore_errors=True)
    (output / "warm").mkdir(parents=True)
    os.sync()
    arguments = [sys.executable, Path(__file__).with_name("side.py"), name, side, root, output]
    done = subprocess.run(arguments, capture_output=True, text=True, env={**os.environ, "SATPY_DOWNLOAD_AUX": "False"})
    if done.returncode:
        sys.exit(done.stderr)
    seconds, peak = map(float, done.stdout.split()[-2:])
    return seconds, peak


def _values(output: Path) -> np.ndarray:
    """Return some cells of the first band of a side's first product."""
    if (output / "values.npy").exists():
        return np.load(output / "values.npy")
    with rasterio.open(min(output.glob("*.tif"))) as file:
        return file.read(1, masked=True)[::STRIDE, ::STRIDE].astype(np.float32).filled(np.nan)


def _agreement(job: Job, ours: np.ndarray, theirs: np.ndarray) -> str:
    both = np.isfinite(ours + theirs)
    difference, shared = np.abs(ours - theirs)[both].mean(), both.sum() / np.isfinite(theirs).sum()
    if not (difference <= job.tolerance and shared > 0.98):
        sys.exit(
            f"{job.title}: the sides differ by {difference:.3g} on average, and share {shared:.1%} of Satpy's cells"
        )
    text = f"{difference:.2f}"
    if job.wavelength:
        rows, cols = ((np.arange(length) * STRIDE + 0.5) * job.res for length in ours.shape)
        true = truth.Earth(job.bounds[0] + cols, job.bounds[3] - rows[:, None]).temperature(job.wavelength)
        errors = [np.std((side - true)[both]) for side in (ours, theirs)]  # apart from each side's calibration bias
        text += f" (from truth: ours {errors[0]:.3f} K, Satpy {errors[1]:.3f} K)"
    return text


def _whole_command(job: Job, files: list[str], output: Path) -> str:
    if job.bounds is None:
        return ""
    products = [word for name in job.products for word in ("-p", name)]
    seconds, _ = command(
        "grid", *files, *products, "--bounds", *job.bounds, "--res", job.res, "-o", output, "--overwrite"
    )
    return f"{seconds:.1f} s"


def _row(name: str, root: Path, scratch: Path, repeats: int) -> str:
    job = JOBS[name]
    files, _ = sample_files(job.sample, root), sample_files(job.sample, root, tiny=True)
    runs = np.array([[_side(name, side, root, scratch / side) for side in ("ours", "satpy")] for _ in range(repeats)])
    (our_time, our_peak), (their_time, their_peak) = np.median(runs, axis=0)
    speed, memory = np.median(runs[:, 1, 0] / runs[:, 0, 0]), np.median(runs[:, 0, 1] / runs[:, 1, 1])
    if job.satpy_products:  # the timed products differ by design, so compare like with like
        _side(name, "alike", root, scratch / "ours")
    cells = [
        job.title,
        f"{their_time:.2f} s, {their_peak / 1e9:.2f} GB",
        f"{our_time:.2f} s, {our_peak / 1e9:.2f} GB",
        f"{speed:.1f}x ({job.goal}x)",
        f"{memory:.2f}",
        _agreement(job, _values(scratch / "ours"), _values(scratch / "satpy")),
        _whole_command(job, files, scratch / "command"),
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"of {', '.join(JOBS)}, scaling (default: all)")
    parser.add_argument("--samples", type=Path, help="keep the samples in this folder, for another run")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    chosen = options.jobs or [*JOBS, "scaling"]
    if unknown := set(chosen) - {*JOBS, "scaling"}:
        parser.error(f"unknown job {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        root = options.samples or scratch / "samples"
        print(
            "| Job | Satpy | fy-satpy | Speed (goal) | Memory | Mean difference | Whole command |\n" + "|---" * 7 + "|"
        )
        for name in filter(JOBS.get, chosen):
            print(_row(name, root, scratch, options.repeats), flush=True)
        print(f"\n`fy-satpy --help`: {statistics.median(command('--help')[0] for _ in range(5)):.2f} s")
        if "scaling" in chosen:
            scaling.report(root, scratch)


if __name__ == "__main__":
    main()
