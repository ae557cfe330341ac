"""Nothing is lost: outputs are whole or absent, and say what they hold."""

import signal
import subprocess
import sys
from unittest import mock

import numpy as np
import pytest
import rasterio
import xarray as xr
from compliance_checker.runner import CheckSuite, ComplianceChecker
from PIL import Image
from support import ONE_PER_READER, error_from_truth, read_map, run, scene_of

from fy_satpy.writers.formats import GeoTiff
from fy_satpy.writers.saving import _Sink

FORMATS = ["geotiff", "cog", "netcdf", "png"]


def _read_back(scene, ids, path):
    scene.save_datasets("cf", str(path), ids, pretty=True)
    with xr.open_dataset(path, mask_and_scale=False, decode_timedelta=False) as saved:
        for data_id in ids:
            name, original = data_id["name"], scene[data_id]
            found = saved[name if name[0].isalpha() else f"CHANNEL_{name}"]
            assert not {"scale_factor", "Slope", "valid_range"}.intersection(found.attrs)
            if original.dtype.kind != "M" and name != "ev_start_time":
                assert found.dtype == original.dtype, name
            np.testing.assert_array_equal(found, original, err_msg=name)
            if "acq_time" in original.coords:
                np.testing.assert_array_equal(found.acq_time, original.acq_time)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("sample", [*ONE_PER_READER, "winds"])
def test_what_satpys_cf_writer_saves_reads_back_equal(request, clean, tmp_path, sample):
    scene = (
        scene_of([request.getfixturevalue("winds")], "fy3_l2") if sample == "winds" else scene_of(clean(sample), sample)
    )
    ids = scene.available_dataset_ids()
    coarsest = max(data_id["resolution"] for data_id in ids)
    ids = [i for i in ids if i["resolution"] == coarsest and (sample != "winds" or i["name"].startswith("C_"))]
    scene.load(ids)
    for number, kinds in enumerate([(None, "reflectance", "brightness_temperature"), ("radiance",), ("counts",)]):
        if chosen := [data_id for data_id in ids if data_id.to_dict().get("calibration") in kinds]:
            _read_back(scene, chosen, tmp_path / f"{number}.nc")


@pytest.mark.parametrize(
    ("sample", "options"),
    [
        ("FY-3C", ["-p", "5", "-p", "1", "-p", "quality_flags", "-p", "true_color", "-p", "landcover", "--res", 0.05]),
        ("FY-3E", ["-p", "1", "-p", "6", "--calibration", "radiance", "--crs", "EPSG:32650", "--res", 5000]),
        ("GHI", ["-p", "quality_flags", "-p", "solar_glint_angle", "-p", "satellite_zenith_angle"]),
        ("LSR", ["-p", "ndvi", "-p", "4"]),
    ],
)
def test_our_netcdf_passes_a_cf_checker(clean, tmp_path, sample, options):
    CheckSuite.load_all_available_checkers()
    paths = run("grid", *clean(sample), *options, "--format", "netcdf", "-o", tmp_path).stdout.split()
    assert len(paths) == options.count("-p")
    for path in paths:
        report = tmp_path / "report.txt"
        passed, crashed = ComplianceChecker.run_checker(path, ["cf:1.9"], 0, "normal", output_filename=str(report))
        assert (passed, crashed) == (True, False), report.read_text("utf-8")


def test_all_formats_hold_the_same_map(clean, tmp_path):
    paths = {
        format: run("grid", clean("FY-3E")[0], "-p", "6", "--format", format, "-o", tmp_path / format).stdout.strip()
        for format in FORMATS
    }
    values, lon, lat = read_map(paths["geotiff"])
    assert error_from_truth(values, lon, lat) < 1
    np.testing.assert_array_equal(read_map(paths["cog"])[0], values)
    with rasterio.open(paths["cog"]) as cog:
        assert (cog.tags(ns="IMAGE_STRUCTURE")["LAYOUT"], bool(cog.overviews(1))) == ("COG", True)
    with xr.open_dataset(paths["netcdf"]) as saved:
        np.testing.assert_array_equal(saved["CHANNEL_6"], values)
        np.testing.assert_allclose(saved.lat, lat[:, 0])
        np.testing.assert_allclose(saved.lon, lon[0])
    np.testing.assert_array_equal(np.asarray(Image.open(paths["png"]))[..., 3] > 0, np.isfinite(values))


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("share", [0.3, 0.999])
def test_a_full_disk_leaves_the_old_output_and_nothing_else(clean, tmp_path, format, share):
    resource = pytest.importorskip("resource", reason="Windows cannot limit the size of files")
    command = ["grid", clean("FY-3E")[0], "-p", "6", "--format", format, "-o", tmp_path, "--overwrite"]
    run(*command)
    (path,) = tmp_path.iterdir()
    before, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (int(share * len(before)), limits[1]))
    try:
        result = run(*command)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (result.exit_code, "cannot be written" in result.stderr) == (1, True)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)


def test_ctrl_c_leaves_nothing(clean, tmp_path, monkeypatch, request):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job ignores it
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    write = GeoTiff.write

    def interrupted(self, tile, values):
        write(self, tile, values)
        monkeypatch.undo()
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(GeoTiff, "write", interrupted)
    result = run("grid", clean("FY-3E")[0], "-p", "6", "-p", "7", "-o", tmp_path)
    assert (result.exit_code, list(tmp_path.iterdir())) == (1, [])


_DIE = """
import os, sys
from fy_satpy.cli import main
from fy_satpy.writers.formats import GeoTiff
GeoTiff.finish = lambda *_: os.kill(os.getpid(), {number}) or __import__("time").sleep(5)
main()
"""


@pytest.mark.parametrize(("name", "leftovers"), [("SIGTERM", int(sys.platform == "win32")), ("SIGKILL", 1)])
def test_a_killed_command_leaves_no_output_and_a_rerun_tidies_up(clean, tmp_path, name, leftovers):
    number = getattr(signal, name, signal.SIGTERM)  # on Windows, os.kill always ends a process at once
    command = ["grid", *map(str, clean("LSR")), "-p", "3", "-o", str(tmp_path)]
    assert subprocess.run([sys.executable, "-c", _DIE.format(number=int(number)), *command]).returncode != 0
    assert [path.suffix for path in tmp_path.iterdir()] == [".part"] * leftovers
    assert run(*command).exit_code == 0
    assert [path.suffix for path in tmp_path.iterdir()] == [".tif"]


def test_an_empty_tile_does_not_hide_the_values_of_one_written_meanwhile(tmp_path):
    sink, tile = _Sink(tmp_path, mock.Mock(is_picture=True), mock.Mock(), None), (slice(None),) * 3

    class Overtaken(np.ndarray):
        def any(self):
            sink[tile] = np.ones((4, 1, 1))
            return False

    sink[tile] = np.zeros((4, 1, 1)).view(Overtaken)
    assert sink.has_values
