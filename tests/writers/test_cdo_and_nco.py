"""`--time-first`, judged by CDO and NCO."""

import datetime as dt
import json
import os
import shutil
import subprocess

import netCDF4
import numpy as np
import pytest
import xarray as xr
from support import run

import fy_satpy
from fy_satpy import samples

STARTS = [dt.datetime(2023, 6, 21, 4, minute) for minute in (0, 15, 30)]
PRODUCTS = ["C13", "true_color"]
GRID = {"bounds": (112, 28, 117, 32), "res": 0.1}


def _call(program, *arguments):
    if not shutil.which(program):
        report = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        report(f"{program} is not installed")
    done = subprocess.run([program, *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def frames(tmp_path_factory):
    """Each lies further east, so some cells have a value at only some steps."""
    folder = tmp_path_factory.mktemp("frames")
    for number, start in enumerate(STARTS):
        samples.write_agri(folder, kinds=["4000M"], start=start, region=(580, 1570 + 10 * number, 40, 48))
    return folder


@pytest.fixture(scope="module")
def usual(frames, tmp_path_factory):
    (path,) = fy_satpy.grid(frames, PRODUCTS, tmp_path_factory.mktemp("usual"), stack=True, **GRID)
    stack = xr.load_dataset(path)
    assert (stack.true_color.dims[:2], np.isnan(stack.C13.encoding["_FillValue"])) == (("rgba", "time"), True)
    assert set(np.unique(stack.C13.count("time"))) == {0, 1, 2, 3}
    assert "--time-first" not in stack.fy_satpy_record
    return stack.transpose("time", ...)


@pytest.fixture(scope="module")
def stack(frames, tmp_path_factory):
    return fy_satpy.grid(frames, PRODUCTS, tmp_path_factory.mktemp("stack"), stack=True, time_first=True, **GRID)[0]


@pytest.fixture(scope="module")
def singles(frames, tmp_path_factory):
    return fy_satpy.grid(frames, PRODUCTS, tmp_path_factory.mktemp("singles"), time_first=True, **GRID)


def test_time_is_the_first_and_unlimited_dimension(stack, singles):
    for path in (stack, *singles):
        with netCDF4.Dataset(path) as file:
            assert file.dimensions["time"].isunlimited()
            assert {file[name].dimensions[0] for name in file.variables.keys() - {"lon", "lat", "crs"}} == {"time"}
            assert json.loads(file.fy_satpy_record)["request"]["--time-first"] == "on"


@pytest.mark.parametrize("product", PRODUCTS)
@pytest.mark.parametrize("command", [("cdo", "mergetime"), ("ncrcat",)])
def test_single_files_join_to_the_stack(singles, usual, tmp_path, command, product):
    _call(*command, *sorted(path for path in singles if product in path.name), tmp_path / "all.nc")
    joined = xr.load_dataset(tmp_path / "all.nc")
    np.testing.assert_array_equal(joined.time, np.array(STARTS, "M8[ns]"))
    np.testing.assert_array_equal(joined[product], usual[product])


@pytest.mark.parametrize("command", [("cdo", "timmean"), ("ncra",)])
def test_a_mean_is_of_the_steps_that_have_a_value(stack, usual, tmp_path, command):
    _call(*command, stack, tmp_path / "mean.nc")
    mean = xr.load_dataset(tmp_path / "mean.nc")
    np.testing.assert_allclose(mean.C13[0], usual.C13.mean("time"), atol=1e-3)
    np.testing.assert_allclose(mean.true_color[0], usual.true_color.mean("time"), atol=1)


def test_cdo_sees_the_grid_and_the_steps(stack):
    summary = " ".join(_call("cdo", "sinfon", stack).split())
    assert all(part in summary for part in (*PRODUCTS, "lonlat : points=2000 (50x40)", "time : 3 steps"))


def test_ncks_cuts_a_step_with_its_satellite(stack, usual, tmp_path):
    _call("ncks", "-d", "time,1", stack, tmp_path / "step.nc")
    step = xr.load_dataset(tmp_path / "step.nc")
    np.testing.assert_array_equal(step.true_color[0], usual.true_color[1])
    assert list(step.satellite.values) == [usual.satellite.values[1]]


@pytest.mark.parametrize(
    ("crs", "res"),
    [
        ("+proj=lcc +lat_1=30 +lat_2=60 +lon_0=110 +x_0=100000 +units=km", 2),
        ("+proj=ob_tran +o_proj=longlat +o_lat_p=60 +o_lon_p=0 +lon_0=110 +ellps=WGS84", 0.02),
    ],
)
def test_cdo_finds_a_place_on_another_grid(frames, tmp_path, crs, res):
    fy_satpy.grid(
        min(frames.iterdir()), "satellite_azimuth_angle", tmp_path / "a.nc", crs=crs, res=res, time_first=True
    )
    found = _call("cdo", "-s", "output", "-remapnn,lon=114_lat=30", tmp_path / "a.nc")
    # On a sphere, a satellite over 105 E is at 180 + atan(tan 9 / sin 30) degrees. That changes by 0.02 a kilometre.
    assert float(found) == pytest.approx(197.58, abs=0.15)


def test_time_first_is_refused_for_other_formats(frames, tmp_path):
    result = run("grid", frames, "-p", "C13", "--time-first", "-o", tmp_path / "a.tif")
    assert (result.exit_code, "--time-first writes NetCDF" in result.stderr) == (1, True)
