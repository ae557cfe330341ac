"""`grid --stack`, and single NetCDF files as a series."""

import datetime as dt
import gc
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr
from compliance_checker.runner import CheckSuite, ComplianceChecker
from satpy import Scene
from support import error_from_truth, find, run

from fy_satpy import samples
from fy_satpy.writers.cube import Cube

START = dt.datetime(2023, 6, 21, 4)


def _at(minutes):
    return START + dt.timedelta(minutes=minutes)


def _frame(folder, minutes, platform="FY-4B", **options):
    return samples.write_agri(folder, platform, kinds=["4000M"], start=_at(minutes), **options)[0]


def _stack(files, output, *options):
    return run("grid", *files, "--stack", "-o", output, *options)


def _minutes(cube):
    return ((cube.time.values - np.datetime64(START)) / np.timedelta64(1, "m")).tolist()


def _spoil_a_chunk(path):
    with h5py.File(path) as file:
        chunk = find(file, "NOMChannel13").id.get_chunk_info(0)
    with path.open("r+b") as stream:
        stream.seek(chunk.byte_offset)
        stream.write(bytes(chunk.size))


def test_a_wavelength_is_one_sorted_variable_across_satellites(tmp_path):
    files = [_frame(tmp_path, 30), _frame(tmp_path, 15, "FY-4A"), _frame(tmp_path, 0)]
    cube = xr.load_dataset(_stack(files, tmp_path / "out", "-p", "10.8").stdout.strip())
    assert (_minutes(cube), cube.satellite.values.tolist()) == ([0, 15, 30], ["FY-4B", "FY-4A", "FY-4B"])
    assert cube.CHANNEL_10_8um.dims == ("time", "lat", "lon")
    for image in cube.CHANNEL_10_8um.values:
        assert error_from_truth(image, *np.meshgrid(cube.lon, cube.lat)) < 3


def test_products_of_one_time_share_a_step_and_gaps_are_fill(tmp_path):
    files = [_frame(tmp_path, 0), _frame(tmp_path, 30)]
    files += [samples.write_agri_product(tmp_path, "CLM", start=_at(minutes))[0] for minutes in (0, 15)]
    path = tmp_path / "cube.nc"
    result = _stack(files, path, "-p", "C13", "-p", "CLM", "-p", "true_color")
    cube = xr.load_dataset(path)
    assert (result.exit_code, _minutes(cube)) == (0, [0, 15, 30])
    assert cube.C13.notnull().any(["lat", "lon"]).values.tolist() == [True, False, True]
    assert cube.CLM.notnull().any(["lat", "lon"]).values.tolist() == [True, True, False]
    assert cube.true_color.any(["rgba", "lat", "lon"]).values.tolist() == [True, False, True]
    assert (result.stderr.count("is missing from 1 observation"), "040000" in result.stderr) == (3, False)
    CheckSuite.load_all_available_checkers()
    report = tmp_path / "report.txt"
    verdict = ComplianceChecker.run_checker(str(path), ["cf:1.9"], 0, "normal", output_filename=str(report))
    assert verdict == (True, False), report.read_text()


def test_single_files_open_as_the_same_series(tmp_path):
    files = [
        samples.write_mersi(tmp_path, scans=2, kinds=["1000M", "GEO1K"], start=_at(minutes), centre=(lon, 30))[0]
        for minutes, lon in ((0, 115), (100, 116), (200, 20))
    ]
    options = ["-p", "6", "-p", "7", "--bounds", 114, 29, 117, 31, "--res", 0.05]
    cube = xr.load_dataset(_stack(files, tmp_path / "cube.nc", *options).stdout.strip())
    run("grid", *files, *options, "--format", "netcdf", "-o", tmp_path / "maps")
    pattern = str(tmp_path / "maps" / "*.nc")
    with xr.open_mfdataset(pattern, preprocess=lambda one: one.set_coords("crs").expand_dims("time")) as series:
        for name in ("CHANNEL_6", "CHANNEL_7"):
            xr.testing.assert_equal(series[name].drop_vars("crs"), cube[name].drop_vars("satellite"))
    assert _minutes(cube) == [0, 100]


@pytest.mark.parametrize(
    ("minutes", "product", "cause"),
    [(15, "C12", "not the same quantity"), (0, "10.8", "for one time"), (15, "C99", "Unknown product")],
)
def test_what_makes_no_series_is_refused(tmp_path, minutes, product, cause):
    files = [_frame(tmp_path, 0), _frame(tmp_path, minutes, "FY-4A")]
    result = _stack(files, tmp_path / "out", "-p", product)
    assert (result.exit_code, cause in result.stderr, list(tmp_path.glob("out/*"))) == (1, True, [])


def test_a_rerun_keeps_the_file_until_there_is_more_input(tmp_path):
    files, out = [_frame(tmp_path, 0), _frame(tmp_path, 15)], tmp_path / "out"
    path = Path(_stack(files[:1], out, "-p", "C13").stdout.strip())
    assert _stack(files, out, "-p", "C13").stdout.strip() == str(path)
    before = path.stat().st_mtime_ns
    assert [_stack(given, out, "-p", "C13").exit_code for given in (files, files[:1])] == [0, 0]
    assert "another request" in _stack(files, path, "-p", "C12").stderr
    assert (path.stat().st_mtime_ns, _minutes(xr.load_dataset(path))) == (before, [0, 15])


def test_damage_costs_the_file_unless_it_is_skipped(tmp_path):
    files, out = [_frame(tmp_path, minutes, compress=True) for minutes in (0, 15, 30)], tmp_path / "out"
    _spoil_a_chunk(files[1])
    result = _stack(files, out, "-p", "C12", "-p", "C13")
    assert (result.exit_code, files[1].name in result.stderr, list(out.iterdir())) == (1, True, [])
    result = _stack(files, out, "-p", "C12", "-p", "C13", "--skip-damaged")
    assert (_minutes(xr.load_dataset(result.stdout.strip())), files[1].name in result.stderr) == ([0, 30], True)


def test_scenes_do_not_pile_up(tmp_path, monkeypatch):
    counts, add = [], Cube.add

    def counting(*arguments):
        counts.append(sum(issubclass(type(thing), Scene) for thing in gc.get_objects()))
        add(*arguments)

    monkeypatch.setattr(Cube, "add", counting)
    _stack([_frame(tmp_path, minutes) for minutes in (0, 15, 30)], tmp_path / "out", "-p", "C13")
    assert counts[2] == counts[1] <= counts[0]
