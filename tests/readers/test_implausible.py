"""Coefficients, slopes and angles that are not as the readers expect."""

import datetime as dt

import h5py
import numpy as np
import pytest
from support import SAMPLES, editing, load, remove, replace, run, scene_of, set_attributes, stored

from fy_satpy import FengYunError, samples

JUNK = -2.2051458e38
LINES = "CALIBRATION_COEF(SCALE+OFFSET)"


def warnings_of(caplog):
    return [record.message for record in caplog.records if record.name.startswith("fy_satpy")]


def multiply(path, key, factor):
    replace(path, key, stored(path, key) * factor)


@pytest.mark.parametrize("name", [name for name in SAMPLES if name != "FY-3B"])
def test_sound_samples_stay_quiet(clean, caplog, name):
    scene = scene_of(clean(name), name)
    scene.load(scene.available_dataset_names())
    assert not warnings_of(caplog)


def test_the_real_disk_stays_quiet_at_each_calibration(reference, caplog):
    scene = scene_of(reference.glob("fy4_disk/*.HDF"), "agri_l1")
    bands = [data_id for data_id in scene.available_dataset_ids() if "calibration" in data_id]
    assert len(bands) == 6 * 2 + 9 * 3  # it has no irradiances
    scene.load(bands)
    assert not warnings_of(caplog)
    assert not any("table" in band.attrs.get("fallbacks", "") for band in scene)


@pytest.mark.parametrize(
    ("kind", "band", "key", "layer", "row"),
    [("0250M", "2", "EV_250_RefSB_b2", (), 1), ("1000M", "6", "EV_1KM_RefSB", 0, 5)],
)
def test_fy3c_coefficients_may_be_a_gain_in_days(copy, caplog, kind, band, key, layer, row):
    files = copy("FY-3C", kind)
    replace(files[0], "VIS_Cal_Coeff", np.tile([0.0289, 5e-6, 1e-8], (19, 1)))
    with pytest.raises(FengYunError, match=rf"{kind}.*0.0289, 5e-06, 1e-08 give no reflectance"):
        load(files, band, "FY-3C")
    set_attributes(files[0], DN_Normalized_LUT_UpdateDate=str(dt.date(2023, 6, 21) - dt.timedelta(100)))
    with editing(files[0], "SV_DN_average") as space:
        space[row] = [90, 110]
    counts = stored(files[0], key)[layer]
    expected = 0.0295 * (counts - np.repeat([[90.0], [110.0]], len(counts) // 2, axis=0))
    found = load(files, band, "FY-3C")
    np.testing.assert_allclose(found, expected, atol=1e-4)
    assert found.values.dtype == np.float32
    assert "gain in days" in found.attrs["fallbacks"]
    assert "gain in days" in caplog.text
    radiance = load(files, band, "FY-3C", calibration="radiance")
    np.testing.assert_allclose(radiance, expected / 100 * {"2": 1856.2, "6": 231.4}[band] / np.pi, atol=1e-3)


@pytest.mark.parametrize(
    ("sample", "key", "change"),
    [
        ("FY-3D", "VIS_Cal_Coeff", lambda rows: rows / 100),
        ("FY-3F", "VIS_Cal_Coeff", lambda rows: rows[:, ::-1]),
        ("FY-3H", "VIS_Cal_Coeff", lambda rows: rows[:, [1, 0, 2]]),
        ("FY-3G", "RSB_Cal_Coeff", lambda rows: rows * 100),
    ],
)
def test_solar_coefficients_in_another_unit_or_order_are_refused(copy, sample, key, change):
    files = copy(sample)[:1]
    replace(files[0], key, change(stored(files[0], key)))
    with pytest.raises(FengYunError, match=r"give no reflectance.*band 1"):
        load(files, "1", sample)


def test_implausible_solar_coefficients_give_way_to_the_other_band_files(copy):
    files = copy("FY-3C", "1000M", "0250M")
    before = load(files, "8", "FY-3C").values
    multiply(files[0], "VIS_Cal_Coeff", 100)
    after = load(files, "8", "FY-3C")
    np.testing.assert_array_equal(after, before)
    assert "solar coefficients from 0250M" in after.attrs["fallbacks"]


@pytest.mark.parametrize("attrs", [{"Slope": 1.0}, {"Slope": 0.1}, {"Slope": 0.0002}, {"Intercept": 100.0}])
def test_an_infrared_scaling_that_misses_the_earths_temperatures_warns(copy, caplog, attrs):
    files = copy("FY-3D", "1000M", "GEO1K")
    set_attributes(files[0], "EV_250_Aggr.1KM_Emissive", **attrs)
    load(files, "24", "FY-3D")
    assert "check band 24" in caplog.text


@pytest.mark.parametrize("junk", [JUNK, 1e-39, np.nan])
def test_a_junk_slope_refuses_its_own_layer_only(copy, junk):
    files = copy("FY-3D", "1000M")
    before = load(files, "1", "FY-3D").values
    set_attributes(files[0], "EV_250_Aggr.1KM_RefSB", Slope=[1, junk, 1, 1])
    np.testing.assert_array_equal(load(files, "1", "FY-3D"), before)
    with pytest.raises(FengYunError, match=r"1000M.*Slope.*layer 2"):
        load(files, "2", "FY-3D")


@pytest.mark.parametrize("junk", [JUNK, 0, 0.01, np.nan])
def test_surface_reflectance_with_a_junk_slope_takes_the_cards(copy, caplog, junk):
    files = copy("LSR")
    set_attributes(files[0], "MERSI Land Surface", Slope=[1e-4] * 5 + [junk, 1e-4], Intercept=[0] * 5 + [1e-4, 0])
    assert "fallbacks" not in load(files, "7", "LSR").attrs
    assert not warnings_of(caplog)
    counts, found = stored(files[0], "MERSI Land Surface")[5], load(files, "6", "LSR")
    np.testing.assert_allclose(found, np.where(counts == 65535, np.nan, counts / 100), rtol=1e-6)
    assert "card's slope" in found.attrs["fallbacks"]
    assert "layer 6" in caplog.text


def test_a_correction_that_moves_temperatures_far_gives_way_to_the_table(copy):
    files = copy("FY-3E", "1000M")
    before = load(files, "6").values
    set_attributes(files[0], TBB_Trans_Coefficient=np.repeat([1.08, 20], 6))
    np.testing.assert_allclose(load(files, "6"), before, atol=0.001)


def test_low_light_coefficients_in_the_other_order_are_refused(tmp_path):
    files = samples.write_mersi(tmp_path, scans=1, kinds=["1000M"], low_light_counts=True)
    replace(files[0], "LL_Cal_Coeff", np.array([2e-7, 0.5]))
    with pytest.raises(FengYunError, match="LL_Cal_Coeff"):
        load(files, "1")


def test_virr_lines_with_junk_scales_are_left_empty(copy, caplog):
    files = copy("VIRR")
    with editing(files[0], "Emissive_Radiance_Scales") as scales:
        scales[3, 1], scales[5, 1] = 15, 1e-9
    assert np.flatnonzero(np.isnan(load(files, "4", "VIRR").values).all(axis=1)).tolist() == [3, 5]
    assert "2 lines of band 4" in caplog.text


@pytest.mark.parametrize("sample", ["GHI", "FY-4B"])
def test_fy4_takes_its_table_for_implausible_coefficients_and_refuses_an_implausible_table(copy, caplog, sample):
    files, window = copy(sample)[:1], SAMPLES[sample].band
    before = load(files, "C02", sample).values
    replace(files[0], LINES, stored(files[0], LINES)[:, ::-1] + 0.5)
    np.testing.assert_allclose(load(files, "C02", sample), before, atol=1e-4)
    assert "coefficients are implausible" in caplog.text
    with pytest.raises(FengYunError, match="no usable coefficients"):
        load(files, window, sample, calibration="radiance")
    for band in ("C02", window):
        multiply(files[0], f"CALChannel{band[1:]}", 100)
        with pytest.raises(FengYunError, match=f"implausible.*{band}"):
            load(files, band, sample)


@pytest.mark.parametrize(
    ("dtype", "declared", "given", "expected"),
    [
        (np.int16, [0, 36000], 350, 350),
        (np.int16, [0, -29536], 200, 200),
        (np.int16, [-18000, 18000], 200, -160),
        (np.int16, [-18000, 18000], -10, -10),
        (np.int32, [0, 36000], 350, 350),
        (np.float32, [-18000, 18000], -10, -10),
    ],
)
def test_an_azimuth_has_one_range_at_each_resolution(copy, dtype, declared, given, expected):
    files = copy("FY-3D", "GEO1K", "GEOQK")
    hundredths = np.full(stored(files[0], "SolarAzimuth").shape, 100 * given)
    hundredths[0, 0] = -32767
    replace(files[0], "SolarAzimuth", hundredths.astype(dtype))
    set_attributes(files[0], "SolarAzimuth", valid_range=declared)
    for resolution in (1000, 250):
        values = load(files, "solar_azimuth_angle", "FY-3D", resolution=resolution).values
        assert np.isnan(values[0, 0])
        np.testing.assert_allclose(values[10:], expected, atol=0.001)


def test_fy4_azimuths_run_to_360_however_they_are_stored(copy):
    files = copy("GHI")
    replace(files[-1], "NOMSunAzimuth", np.full_like(stored(files[-1], "NOMSunAzimuth"), -10))
    for resolution in (2000, 500):
        np.testing.assert_allclose(load(files, "solar_azimuth_angle", "GHI", resolution=resolution), 350, atol=0.001)


def test_level_2_azimuths_in_int16(copy):
    files = copy("LSR")
    replace(files[0], "SensorAzimuth", np.full_like(stored(files[0], "SensorAzimuth"), 35000).view(np.int16))
    np.testing.assert_allclose(load(files, "satellite_azimuth_angle", "LSR"), 350)


def test_an_angle_without_its_slope_warns(copy, caplog):
    files = copy("FY-3D", "GEO1K")
    set_attributes(files[0], "SolarZenith", Slope=None)
    load(files, "solar_zenith_angle", "FY-3D")
    assert "SolarZenith' do not fit an angle" in caplog.text


@pytest.mark.parametrize("key", ["MERSI_LSR_SDS", "MERSI_LSR_1KMSDS"])
def test_surface_reflectance_under_a_forerunners_name(copy, key):
    files = copy("LSR")
    before = load(files, "19", "LSR").values
    with editing(files[0]) as file:
        file.move("MERSI Land Surface", key)
    np.testing.assert_array_equal(load(files, "19", "LSR"), before)


def test_fy3g_cloud_mask_takes_the_geo_files_positions_over_its_own_sparse_ones(copy, tmp_path):
    (geo,) = copy("FY-3G", "GEOHK")
    lon, lat = stored(geo, "Longitude"), stored(geo, "Latitude")
    product = geo.with_name("FY3G_MERSI_GRAN_L2_CLM_MLT_NUL_20230621_0230_0500M_V0.HDF")
    with h5py.File(product, "w") as file, h5py.File(geo) as source:
        file.attrs.update({key: value for key, value in source.attrs.items() if key.startswith(("Obs", "Sat", "Sen"))})
        file["Cloud_Mask_Index"] = np.resize(np.uint8([0, 1, 2, 3, 126, 127]), lon.shape)
        file["Longitude"], file["Latitude"] = lon[::5, ::5], lat[::5, ::5]
    mask = load([product, geo], "cloud_mask", "fy3_l2")
    assert mask.values[0, :6].tolist() == [0, 1, 2, 3, 255, 255]
    np.testing.assert_array_equal(mask.attrs["area"].lons, lon)
    assert run("grid", product, "-p", "cloud_mask", "--res", "0.05", "-o", tmp_path / "mask.tif").exit_code == 0


@pytest.mark.parametrize("failing", ["1", "true_color"])
def test_a_failed_load_does_not_spoil_later_ones(copy, failing):
    files = copy("FY-3D", "1000M", "GEO1K")
    remove(files[0], "VIS_Cal_Coeff")
    scene = scene_of(files, "FY-3D")
    for wanted in (failing, "1"):
        with pytest.raises(FengYunError, match="no usable"):
            scene.load([wanted])
    scene.load(["24"])
    scene.load(["25"], calibration="radiance")
    assert {band.attrs["name"] for band in scene} == {"24", "25"}
    with pytest.raises(FengYunError, match="no usable"):
        scene.load(["1"])
    scene.load(["24"])
