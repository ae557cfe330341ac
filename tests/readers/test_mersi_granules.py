import datetime as dt
from itertools import chain

import numpy as np
import pytest
from support import editing, load, metres_apart, remove, scene_of, stored

from fy_satpy import FengYunError, samples


@pytest.fixture(scope="module")
def three(tmp_path_factory):
    """Three granules, five minutes apart, of 2, 3 and 2 scans. Each is 1000M, 0250M, GEO1K and GEOQK."""
    folder = tmp_path_factory.mktemp("three")
    return [samples.write_mersi(folder, scans=scans, first_scan=200 * n) for n, scans in enumerate((2, 3, 2))]


def _positions(files):
    return [np.concatenate([stored(file, name) for file in files]) for name in ("Longitude", "Latitude")]


def test_a_granule_without_its_geo_file_never_takes_anothers(three):
    files = [granule[0] for granule in three] + [three[0][2], three[2][2]]
    band = load(reversed(files), "6")
    apart = metres_apart(band.attrs["area"].get_lonlats(), _positions([granule[2] for granule in three]))
    assert apart[:20].max() == apart[50:].max() == 0
    assert 0 < apart[20:50].max() < 300
    assert np.isnan(load(files, "solar_zenith_angle")).all("x").values.nonzero()[0].tolist() == list(range(20, 50))


def test_a_granule_without_any_navigation_has_no_positions(tmp_path):
    first = samples.write_mersi(tmp_path, "FY-3C", scans=1, kinds=["1000M"])
    second = samples.write_mersi(tmp_path, "FY-3C", scans=1, kinds=["1000M", "GEO1K"], first_scan=200)
    lats = load(first + second, "5", "FY-3C").attrs["area"].lats.values
    assert np.isnan(lats[:10]).all()
    np.testing.assert_array_equal(lats[10:], stored(second[1], "Latitude"))


def test_a_geo_file_without_its_band_file_is_left_out(three, caplog):
    band = load([three[0][2], three[1][0], three[1][2]], "6")
    np.testing.assert_array_equal(band.attrs["area"].lats, stored(three[1][2], "Latitude"))
    assert band.attrs["start_time"] == dt.datetime(2023, 3, 4, 10, 35)
    assert f"Leaving out {three[0][2]}" in caplog.text


def test_geo_files_alone_give_their_own_datasets(three):
    scene = scene_of(granule[2] for granule in three)
    assert "6" not in scene.available_dataset_names()
    scene.load(["landseamask"])
    assert scene["landseamask"].shape == scene["landseamask"].attrs["area"].shape == (70, 1536)


def test_a_granule_without_its_250_m_file_keeps_its_ground(three, caplog):
    band = load([*three[0], three[1][0]], "6")
    assert np.isnan(band).all("x").values.nonzero()[0].tolist() == list(range(80, 200))
    assert "has no 6 at 250 m" in caplog.text


@pytest.mark.parametrize(
    ("name", "file", "key"),
    [
        ("mirror_side", 0, "Kmirror_Side"),
        ("frame_count", 0, "Frame_Count"),
        ("ev_start_time", 0, "EV_start_time"),
        ("space_view", 0, "SV_DN_average"),
        ("infrared_coefficients", 0, "IR_Cal_Coeff"),
        ("day_night_flag", 2, "DayNightFlag"),
        ("day_count", 2, "Day_Count"),
    ],
)
def test_data_of_each_scan_survive_stacking(three, name, file, key):
    expected = np.concatenate([np.moveaxis(stored(granule[file], key), -1, 0) for granule in three]).repeat(10, axis=0)
    np.testing.assert_array_equal(load(chain(*three), name, resolution=1000), expected)


@pytest.mark.parametrize(
    ("name", "file", "key", "slope"),
    [
        ("gain_stage", 0, "LL_Gain_Stage_Table", 1),
        ("landcover", 2, "LandCover", 1),
        ("altitude", 2, "Altitude", 1),
        ("moon_zenith_angle", 2, "MoonZenith", 0.01),
        ("moon_azimuth_angle", 2, "MoonAzimuth", 0.01),
    ],
)
def test_images_survive_stacking(three, name, file, key, slope):
    expected = np.concatenate([stored(granule[file], key) for granule in three]) * slope
    np.testing.assert_allclose(load(chain(*three), name), expected, rtol=1e-6)


def test_each_line_has_its_scans_time(three):
    seconds = np.repeat([0, 1.5, 300, 301.5, 303, 600, 601.5], 40)
    expected = np.datetime64("2023-03-04T10:30") + (seconds * 1000).astype("m8[ms]")
    np.testing.assert_array_equal(load(chain(*three), "7").acq_time, expected)


def test_times_come_from_the_geo_file_and_then_from_the_header(copy):
    files = copy("FY-3E", "1000M", "GEO1K")
    before = load(files, "6").acq_time.values
    remove(files[0], "EV_start_time")
    for given, is_noted in ((files, False), (files[:1], True)):
        band = load(given, "6")
        np.testing.assert_array_equal(band.acq_time, before)
        assert ("acq_time" in band.attrs.get("fallbacks", "")) == is_noted


def test_fy3c_times_run_across_midnight(tmp_path):
    files = samples.write_mersi(
        tmp_path, "FY-3C", scans=3, kinds=["1000M"], start=dt.datetime(2019, 12, 31, 23, 59, 58)
    )
    with editing(files[0], "EV_start_time") as dataset:
        assert dataset[2] < 0.01
        dataset[1] = -9999
    times = load(files, "5", "FY-3C").acq_time[::10].values
    assert np.isnat(times[1])
    assert np.abs(
        times[::2] - np.array(["2019-12-31T23:59:58", "2020-01-01T00:00:01"], "M8[ns]")
    ).max() < np.timedelta64(1, "ms")


@pytest.mark.parametrize(
    ("name", "key"), [("black_body", "BB_DN_average"), ("calibrator", "VOC_DN_average"), ("scan_number", "Scan number")]
)
def test_fy3c_engineering_data(clean, name, key):
    np.testing.assert_array_equal(load(clean("FY-3C"), name, "FY-3C")[::40], stored(clean("FY-3C")[1], key).T)


def test_fy3c_quality_bits_are_named_and_mask_their_own_scans(tmp_path):
    files = samples.write_mersi(tmp_path, "FY-3C", scans=6, kinds=["1000M", "GEO1K"])
    flags = [1 << 4, 1 << 5, 1 << 25, 1 << 26, 1 << 31, 1 << 28 | 1 << 40]
    with editing(files[0], "QA_Index") as dataset:
        dataset[:] = flags
    quality = load(files, "quality_flags", "FY-3C")
    assert quality.shape == (60, 2048)
    assert quality[::10, 5].values.tolist() == flags
    meanings = dict(zip(quality.attrs["flag_masks"].tolist(), quality.attrs["flag_meanings"].split(), strict=True))
    assert sorted(meanings) == [1 << bit for bit in (*range(20), *range(25, 32))]
    assert (meanings[1 << 19], meanings[1 << 29]) == ("band_20_bad", "space_view_contaminated")

    def lost(name, **options):
        return np.isnan(load(files, name, "FY-3C", options)[::10]).all("x").values.nonzero()[0].tolist()

    assert lost("5") == lost("latitude") == []
    assert lost("5", mask_bad_scans=True) == [0, 2, 4]
    assert lost("6", mask_bad_scans=True) == [1, 2, 4]
    assert lost("latitude", mask_bad_scans=True) == [3]


def test_undocumented_flags_get_no_meanings(clean):
    assert "flag_meanings" not in load(clean("FY-3E"), "quality_flags").attrs


def test_loading_reads_no_image(clean, reads):
    scene = scene_of(clean("FY-3E"))
    scene.load([*scene.available_dataset_ids(), "day_night", "overview"])
    assert 0 < max(variable.size for variable, _ in reads) < 100


def test_two_satellites_are_not_stacked(clean):
    with pytest.raises(FengYunError, match="one satellite"):
        scene_of(clean("FY-3F") + clean("FY-3H"), "mersi3_l1")


def test_times_that_are_all_zero_are_no_times_even_at_midnight(tmp_path):
    files = samples.write_mersi(tmp_path, scans=2, kinds=["1000M", "GEO1K"], start=dt.datetime(2023, 3, 4, 0, 5))
    with editing(files[0], "EV_start_time") as dataset:
        dataset[...] = 0
    assert load(files, "6").acq_time[-1] == np.datetime64("2023-03-04T00:05:01.500")


@pytest.mark.parametrize("first_scan", [0, 3])
def test_a_whole_pass_wins_over_a_granule_within_it(tmp_path, first_scan):
    whole = samples.write_mersi(tmp_path / "station", scans=8, kinds=["1000M", "GEO1K"])
    part = samples.write_mersi(tmp_path / "portal", scans=2, kinds=["1000M", "GEO1K"], first_scan=first_scan)
    part = [file.rename(file.with_name(file.name.replace("V0", "V1"))) for file in part]
    np.testing.assert_array_equal(load(whole + part, "6"), load(whole, "6"))


def test_one_row_of_coefficients_stacks_whatever_the_number_of_scans(three):
    np.testing.assert_allclose(load(chain(*three), "low_light_coefficients"), [[-2e-6, 1e-7]] * 70, rtol=1e-6)
