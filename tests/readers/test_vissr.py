import datetime as dt
import gzip
import shutil

import numpy as np
import pytest
import rasterio
from support import editing, error_from_truth, load, read_map, remove, replace, run, scene_of, stored

import fy_satpy
from fy_satpy import DamagedFileError, samples

LINES, BOX = (512, 560), {"bounds": (113, 29.6, 115, 30.6), "res": 0.05}


@pytest.fixture(scope="module")
def disk(tmp_path_factory):
    return samples.write_vissr(tmp_path_factory.mktemp("nom"), lines=LINES)


@pytest.fixture
def own(disk, tmp_path):
    return shutil.copy(disk[0], tmp_path)


def test_the_area_has_the_space_pixels_of_a_real_disk(disk):
    lon, _ = load(disk, "IR1", "vissr_l1").attrs["area"].get_lonlats()
    assert np.isinf(lon).sum() == 1_547_601  # as lzh173/fengyun-studio reports of an FY-2G file


def test_bands_angles_and_line_times(disk):
    scene = scene_of(disk, "vissr_l1")
    scene.load(["IR3", "VIS", "solar_zenith_angle", "satellite_azimuth_angle"])
    vapour, row = scene["IR3"], np.s_[530, 1000:1500]
    earth = samples.truth.Earth(*vapour.attrs["area"].get_lonlats(data_slice=np.s_[530:531, 1000:1500]))
    assert np.abs(vapour[row].values - earth.temperature(6.95)).max() < 0.09
    sunlit = earth.reflectance(0.65) * np.cos(np.radians(scene["solar_zenith_angle"][row].values))
    assert np.abs(scene["VIS"][row].values - sunlit).max() < 1.5
    assert scene["satellite_azimuth_angle"][530, 1144].values == pytest.approx(180)
    assert (vapour.attrs["platform_name"], vapour.attrs["end_time"]) == ("FY-2G", dt.datetime(2019, 1, 18, 4, 25))
    seconds = (vapour["acq_time"].values[[0, 528]] - np.datetime64("2019-01-18T04:00")) / np.timedelta64(1, "s")
    np.testing.assert_allclose(seconds, [np.nan, 1500 * 528 / 2288], atol=1e-3)
    assert (np.isnan(vapour[530, 0].values), "No real file" in vapour.attrs["caveat"]) == (True, True)


def test_packed_channel_files_give_what_the_whole_file_does(disk, tmp_path):
    files = samples.write_vissr(tmp_path / "in", channels=["IR1", "VIS"], separate=True, lines=LINES)
    assert {"IR1", "VIS"} < set(scene_of(files, "vissr_l1").available_dataset_names())
    for path in files:
        path.with_name(f"{path.name}.gz").write_bytes(gzip.compress(path.read_bytes(), 1))
        path.unlink()
    parts, _ = fy_satpy.grid(tmp_path / "in", ["10.8", "day_night"], tmp_path / "a", **BOX)
    [whole] = fy_satpy.grid(disk, "IR1", tmp_path / "b", **BOX)
    assert (parts.name, error_from_truth(*read_map(whole)) < 3) == ("FY2G_VISSR_20190118_040000_IR1.tif", True)
    np.testing.assert_array_equal(read_map(parts)[0], read_map(whole)[0])
    with rasterio.open(whole) as file:
        assert ("subpoint" in file.tags()["caveat"], "Synthetic" in file.tags()["comment"]) == (True, True)


def test_the_fine_visible_channel_covers_the_same_ground(own, tmp_path):
    with editing(own) as file:
        fine = file.create_dataset("NOMChannelVIS1KM", (9152, 9152), "u1", chunks=(64, 9152), fillvalue=255)
        fine[2048:2240] = file["NOMChannelVIS"][512:560].repeat(4, 0).repeat(4, 1)
    fine, coarse = (load([own], "VIS", "vissr_l1", resolution=metres) for metres in (1250, 5000))
    assert (fine.attrs["area"].area_extent, fine[2121, 4801]) == (coarse.attrs["area"].area_extent, coarse[530, 1200])
    assert read_map(*fy_satpy.grid(own, "day_night", tmp_path / "out", **BOX))[0].min() > 0


def test_check_finds_a_subpoint_that_is_one_pixel_off(disk, tmp_path):
    assert run("check", *disk).exit_code == 0
    result = run("check", *samples.write_vissr(tmp_path, channels=["IR1"], lines=(50, 330), subpoint=1143))
    assert (result.exit_code, "around line 1143 and pixel 1143" in " ".join(result.output.split())) == (1, True)


def test_angles_in_degrees_are_not_taken_for_radians(own):
    sound = load([own], "satellite_zenith_angle", "vissr_l1")[530].values
    replace(own, "NOMSatelliteZenith", np.degrees(np.minimum(stored(own, "NOMSatelliteZenith"), 1000)))
    np.testing.assert_allclose(load([own], "satellite_zenith_angle", "vissr_l1")[530], sound, atol=0.05)


def test_an_implausible_table_leaves_the_counts(own):
    replace(own, "CALChannelIR1", stored(own, "CALChannelIR1") * 100)
    with pytest.raises(DamagedFileError, match="'CALChannelIR1' is implausible"):
        load([own], "IR1", "vissr_l1")
    assert load([own], "IR1", "vissr_l1", calibration="counts").attrs["_FillValue"] == 65535


def test_a_file_without_its_record_is_refused(own):
    remove(own, "NomFileInfo")
    with pytest.raises(DamagedFileError, match="lacks the record 'NomFileInfo'"):
        scene_of([own], "vissr_l1")
