"""An output that is there is kept only if it answers the request, and is never remade with less."""

import datetime as dt
import os
import shutil
import subprocess
import sys
import tempfile

import netCDF4
import numpy as np
import pytest
import rasterio
from PIL import Image
from support import editing, read_map, run

from fy_satpy import samples
from fy_satpy.system import scratch
from fy_satpy.writers import atomic
from fy_satpy.writers.formats import GeoTiff

GRID = ["--bounds", 114, 29, 116, 39, "--res", 0.05]


@pytest.fixture(scope="module")
def granules(tmp_path_factory):
    folder = tmp_path_factory.mktemp("granules")
    return [samples.write_mersi(folder, scans=2, kinds=["1000M"], first_scan=40 * n)[0] for n in range(3)]


@pytest.fixture
def grid(tmp_path):
    def command(files, *options):
        result = run("grid", *files, "-p", "6", *GRID, *options, "-o", tmp_path / "out")
        (path,) = (tmp_path / "out").iterdir()
        return result, path

    return command


@pytest.mark.parametrize("format", ["geotiff", "cog", "netcdf", "png"])
def test_the_same_request_resumes_and_another_is_refused(granules, grid, format):
    before = grid(granules[:1], "--format", format)[1].read_bytes()
    same, _ = grid(granules[:1], "--format", format)
    other, path = grid(granules[:1], "--format", format, "--res", 0.1)
    assert (same.exit_code, same.stdout, "up to date" in same.stderr) == (0, "", True)
    assert (other.exit_code, path.read_bytes()) == (1, before)
    assert "--res was 0.05 and is now 0.1" in other.stderr
    assert "--overwrite" in other.stderr


@pytest.mark.parametrize(
    "options",
    [["--bounds", 114, 29, 117, 39], ["--format", "cog"], ["--end", "2023-03-04T10:30:30"], ["--crs", "EPSG:4490"]],
)
def test_the_refusal_names_the_difference(granules, grid, options):
    grid(granules[:2])
    result, _ = grid(granules[:2], *options)
    assert (result.exit_code, f"{options[0]} was" in result.stderr) == (1, True)
    assert grid(granules[:2], *options, "--overwrite")[0].exit_code == 0


def test_other_times_that_pick_the_same_data_resume(granules, grid):
    grid(granules[:1], "--start", "2023-03-01")
    assert "up to date" in grid(granules[:1], "--start", "2023-03-02")[0].stderr


def test_more_input_remakes_the_output_and_less_never_does(granules, grid):
    def cells(files):
        result, path = grid(files)
        return result, np.isfinite(read_map(path)[0]).sum()

    (_, one), (grown, two) = cells(granules[:1]), cells(granules[:2])
    assert (grown.stderr, two > 1.5 * one) == ("", True)
    fewer, kept = cells(granules[:1])
    assert (fewer.exit_code, kept, "more data than are given now" in fewer.stderr) == (0, two, True)
    swapped, kept = cells(granules[::2])
    assert (swapped.exit_code, kept, "would lose" in swapped.stderr) == (1, two, True)


def test_a_mended_input_remakes_the_output(granules, grid, tmp_path):
    file = shutil.copy(granules[0], tmp_path)
    grid([file])
    with editing(file, "EV_250_Aggr.1KM_Emissive") as bands:
        bands[...] = 5000
    assert np.nanmean(read_map(grid([file])[1])[0]) == pytest.approx(253.7, abs=0.3)  # 50 mW m-2 sr-1 (cm-1)-1


@pytest.mark.parametrize("format", ["geotiff", "netcdf", "png"])
def test_an_output_without_a_record_is_judged_by_its_grid(granules, grid, format):
    _, path = grid(granules[:1], "--format", format)
    if format == "geotiff":
        with rasterio.open(path) as file:
            profile, values = file.profile, file.read()
        with rasterio.open(path, "w", **profile) as file:
            file.write(values)
    elif format == "netcdf":
        with netCDF4.Dataset(path, "a") as file:
            file.delncattr("fy_satpy_record")
    else:
        Image.fromarray(np.asarray(Image.open(path))).save(path)
    same, _ = grid(granules[:1], "--format", format)
    assert (same.exit_code, "on the same grid" in same.stderr) == (0, True)
    other = ["--res", 0.1] if format == "png" else ["--bounds", 115, 29, 117, 39]
    assert "its grid (40 x 200 cells)" in grid(granules[:1], "--format", format, *other)[0].stderr


@pytest.mark.parametrize("name", ["a.gif", "a.mp4"])
def test_an_animation_grows_with_its_frames(tmp_path, name):
    frames = [
        samples.write_ghi(tmp_path, kinds=["2000M"], start=dt.datetime(2023, 6, 21, 4, minute))[0]
        for minute in range(2)
    ]
    options = ["-p", "C07", "--size", 300, "--no-coastlines", "-o", tmp_path / name]
    results = [run("animate", *frames[:count], *options) for count in (1, 2, 2, 1)]
    assert [(result.exit_code, bool(result.stdout)) for result in results] == [(0, True)] * 2 + [(0, False)] * 2
    assert "--fps was 5 and is now 2" in run("animate", *frames, *options, "--fps", 2).stderr


def test_a_quicklook_of_another_box_is_refused(granules, tmp_path):
    command = ["quicklook", granules[0], "-p", "6", "--size", 300, "--no-coastlines", "-o", tmp_path / "a.png"]
    assert [run(*command, *more).exit_code for more in ([], [], GRID[:5])] == [0, 0, 1]


@pytest.mark.parametrize("options", [[], ["--overwrite"]])
def test_of_two_commands_with_one_output_only_the_one_whose_map_it_holds_succeeds(granules, grid, monkeypatch, options):
    finish, results = GeoTiff.finish, []

    def overtaken(self, path):
        monkeypatch.undo()
        finish(self, path)
        with atomic.staged(path.with_name(path.name[1:].split(".tif")[0] + ".tif")) as partial:
            partial.write_text("the other's")
        results.append(path.exists())

    monkeypatch.setattr(GeoTiff, "finish", overtaken)
    slower, path = grid(granules[:1], *options)
    assert (results, slower.exit_code, slower.stdout, path.read_text()) == ([True], 1, "", "the other's")
    assert "another command wrote it" in slower.stderr


def test_what_a_dead_process_left_is_swept_and_what_a_live_one_uses_is_not(granules, grid, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with subprocess.Popen([sys.executable, "-S", "-c", ""]) as ended:
        pass
    dead = scratch.owner().replace(f"p{os.getpid()}-", f"p{ended.pid}-")
    left = [tmp_path / f"fy-satpy-{dead}mosaic" / "0_0.npz", tmp_path / "out" / f".other.tif.{dead}00.part"]
    for path in left:
        path.parent.mkdir()
        path.touch()
    with scratch.folder() as used:
        grid(granules[:1])
        assert [path.exists() for path in (used, left[0].parent, left[1])] == [True, False, False]
