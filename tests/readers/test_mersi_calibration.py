import numpy as np
import pytest
from support import editing, inverse_planck, load, remove, replace, scene_of, set_attributes, stored

from fy_satpy import FengYunError, samples

# MERSI-LL user guide, table 10: wavenumber, typical temperature and radiance, A, B. Then where the band is stored.
TABLE_10 = {
    "2": (2623.369, 300, 0.7445, 1.00090, -0.5091, "EV_1KM_Emissive", 0, 0.0002),
    "3": (2466.214, 300, 1.3053, 1.00058, -0.3144, "EV_1KM_Emissive", 1, 0.0002),
    "4": (1384.461, 270, 19.8076, 1.00118, -0.3956, "EV_1KM_Emissive", 2, 0.01),
    "5": (1164.837, 270, 37.9157, 1.00027, -0.0782, "EV_1KM_Emissive", 3, 0.01),
    "6": (926.606, 300, 112.6060, 1.00121, -0.2810, "EV_250_Aggr.1KM_Emissive", 0, 0.01),
    "7": (837.013, 300, 128.5190, 1.00113, -0.2286, "EV_250_Aggr.1KM_Emissive", 1, 0.01),
}


@pytest.mark.parametrize("band", TABLE_10)
def test_infrared_follows_the_guides_formula_and_table(copy, band):
    wavenumber, typical_kelvin, typical_radiance, a, b, key, layer, slope = TABLE_10[band]
    files = copy("FY-3E", "1000M")
    with editing(files[0], key) as dataset:
        dataset[layer, 0, 0] = round(typical_radiance / slope)
    counts = stored(files[0], key)[layer]
    np.testing.assert_array_equal(load(files, band, calibration="counts"), counts)
    np.testing.assert_allclose(load(files, band, calibration="radiance"), counts * slope, rtol=1e-6)
    kelvin = load(files, band)
    assert (kelvin.dtype, kelvin.attrs["units"]) == (np.float32, "K")
    np.testing.assert_allclose(kelvin, a * inverse_planck(counts * slope, wavenumber) + b, atol=0.002)
    assert float(kelvin[0, 0]) == pytest.approx(typical_kelvin, abs=0.18)  # the table agrees with itself no better


@pytest.mark.parametrize("band", ["6", "7"])
def test_250_m_bands_follow_the_formula(clean, band):
    wavenumber, _, _, a, b, *_ = TABLE_10[band]
    files = clean("FY-3E")
    expected = a * inverse_planck(stored(files[1], f"EV_250_Emissive_b{band}") * 0.01, wavenumber) + b
    np.testing.assert_allclose(load(files, band), expected, atol=0.002)


def test_the_files_own_correction_wins_under_the_guides_names(copy):
    files = copy("FY-3E", "1000M")
    corrections = {"TBB_Trans_Coefficient_A": np.full(6, 1.01), "TBB_Trans_Coefficient_B": np.arange(6.0)}
    set_attributes(files[0], TBB_Trans_Coefficient=None, **corrections)
    expected = 1.01 * inverse_planck(load(files, "6", calibration="radiance").values, 926.606) + 4
    np.testing.assert_allclose(load(files, "6"), expected, atol=0.002)


@pytest.mark.parametrize("wavelengths", [np.zeros(7), [0.7, 3.8, 4.05, 7.2, 8.55, 10.8, 12.0], np.full(7, 65535.0)])
def test_an_implausible_or_nominal_wavelength_gives_way_to_the_table(copy, wavelengths):
    files = copy("FY-3E", "1000M")
    before = load(files, "7").values
    replace(files[0], "Effect_Center_WaveLength", np.float32(wavelengths))
    after = load(files, "7")
    np.testing.assert_allclose(after, before, atol=0.001)
    assert "wavenumber from the table for FY-3E" in after.attrs["fallbacks"]


def test_low_light_stored_as_radiance(clean):
    files = clean("FY-3E")
    radiance = stored(files[0], "EV_1KM_LL")
    assert load(files, "1", calibration="radiance").attrs["units"] == "W m-2 sr-1"
    np.testing.assert_array_equal(load(files, "1", calibration="radiance"), radiance)
    np.testing.assert_allclose(load(files, "1"), 100 * np.pi * radiance / 429.091, rtol=1e-5)
    assert not any(i["name"] == "1" and i["calibration"] == "counts" for i in scene_of(files).available_dataset_ids())


@pytest.mark.parametrize(
    ("coefficients", "offset", "gain"),
    [
        ([0.5, 2e-7], 0.5, 2e-7),
        ([[0.5, 2e-7, 0]], 0.5, 2e-7),
        ([[0.5, 2e-7], [0.25, 3e-7]], np.repeat([[0.5], [0.25]], 10, 0), np.repeat([[2e-7], [3e-7]], 10, 0)),
    ],
)
def test_low_light_stored_as_counts(tmp_path, coefficients, offset, gain):
    files = samples.write_mersi(tmp_path, scans=2, kinds=["1000M"], low_light_counts=True)
    replace(files[0], "LL_Cal_Coeff", np.array(coefficients))
    set_attributes(files[0], "EV_1KM_LL", Slope=2.0, Intercept=3.0)
    counts = stored(files[0], "EV_1KM_LL")
    radiance = gain * (counts * 2.0 + 3) + offset
    np.testing.assert_array_equal(load(files, "1", calibration="counts"), counts)
    np.testing.assert_allclose(load(files, "1", calibration="radiance"), radiance, rtol=1e-5)
    np.testing.assert_allclose(load(files, "1"), 100 * np.pi * radiance / 429.091, rtol=1e-5)


@pytest.mark.parametrize("coefficients", [np.zeros((1, 2)), np.arange(1.0, 7).reshape(3, 2)])
def test_low_light_counts_with_zero_or_ambiguous_coefficients_are_refused(tmp_path, coefficients):
    files = samples.write_mersi(tmp_path, scans=2, kinds=["1000M"], low_light_counts=True)
    replace(files[0], "LL_Cal_Coeff", coefficients)
    with pytest.raises(FengYunError, match=r"1000M.*LL_Cal_Coeff"):
        load(files, "1")


def test_reserved_counts_have_no_value_and_saturation_is_optional(copy):
    files = copy("FY-3E", "0250M")
    with editing(files[0], "EV_250_Emissive_b6") as dataset:
        dataset[0, :4] = [65535, 65534, 65533, 0]
    assert np.isnan(load(files, "6")).values.nonzero()[1].tolist() == [0, 1, 2, 3]
    assert load(files, "6", calibration="counts")[0, :4].values.tolist() == [65535, 65534, 65533, 0]
    kept = load(files, "6", options={"mask_saturated": False})[0, :4]
    np.testing.assert_allclose(kept, [np.nan, 345, np.nan, np.nan], atol=0.001)  # the guide's table 2


@pytest.mark.parametrize(
    ("sample", "band", "key", "layer", "table", "row", "percent", "irradiance"),
    [
        ("FY-3C", "4", "EV_250_Aggr.1KM_RefSB", 3, "VIS_Cal_Coeff", 3, 1, 985.6),
        ("FY-3C", "6", "EV_1KM_RefSB", 0, "VIS_Cal_Coeff", 4, 1, 231.4),
        ("FY-3C", "20", "EV_1KM_RefSB", 14, "VIS_Cal_Coeff", 18, 1, 693.0),
        ("FY-3D", "5", "EV_1KM_RefSB", 0, "VIS_Cal_Coeff", 4, 1, 1800),
        ("FY-3H", "19", "EV_1KM_RefSB", 14, "VIS_Cal_Coeff", 18, 1, 1240),
        ("FY-3G", "3", "EV_Reflectance", 2, "RSB_Cal_Coeff", 2, 100, 1880),
    ],
)
def test_solar_bands_take_their_own_row(clean, sample, band, key, layer, table, row, percent, irradiance):
    files = clean(sample)[:1]
    counts, (c0, c1, c2) = stored(files[0], key)[layer].astype(float), stored(files[0], table)[row].astype(float)
    reflectance = percent * (c0 + c1 * counts + c2 * counts**2)
    np.testing.assert_allclose(load(files, band, sample), reflectance, rtol=1e-5)
    radiance = load(files, band, sample, calibration="radiance")
    np.testing.assert_allclose(radiance, reflectance / 100 * irradiance / np.pi, rtol=1e-5)


def test_fy3c_takes_the_cards_spelling_and_fill(copy):
    files = copy("FY-3C", "0250M")
    before = load(files, "2", "FY-3C").values
    with editing(files[0]) as file:
        file.move("Calibration/VIS_Cal_Coeff", "Calibration/VIS_Cal_Ceff")
        file["Data/EV_250_RefSB_b2"][0, 0] = 0
    before[0, 0] = np.nan
    np.testing.assert_array_equal(load(files, "2", "FY-3C"), before)


def test_fy3c_band_5_matches_its_response(copy):
    files = copy("FY-3C", "0250M")
    with editing(files[0], "EV_250_Emissive") as dataset:
        dataset[0, :3] = [1269, 4716, 11406]  # 100 times the radiances of 200, 250 and 300 K
    np.testing.assert_allclose(load(files, "5", "FY-3C")[0, :3], [200, 250, 300], atol=0.06)


def test_coefficients_come_from_the_other_band_file_or_the_user_or_the_error_says_so(copy):
    files = copy("FY-3C", "0250M", "1000M")
    before = load(files, "1", "FY-3C").values
    remove(files[0], "VIS_Cal_Coeff")
    np.testing.assert_array_equal(load(files, "1", "FY-3C"), before)
    with pytest.raises(FengYunError, match=r"0250M.*no usable calibration coefficients.*band 1"):
        load(files[:1], "1", "FY-3C")
    own = load(files[:1], "1", "FY-3C", {"coefficients": {1: [1, 0.02]}})
    np.testing.assert_allclose(own, 1 + 0.02 * stored(files[0], "EV_250_RefSB_b1"), rtol=1e-6)


def test_users_infrared_constants(clean):
    files = clean("FY-3E")[:1]
    own = load(files, "6", options={"coefficients": {"6": {"wavenumber": 900, "a": 1, "b": 0}}})
    np.testing.assert_allclose(own, inverse_planck(load(files, "6", calibration="radiance").values, 900), atol=0.001)


@pytest.mark.parametrize("coefficients", [{"6": {"slope": 1}}, {"6": [1]}, {"6": "x"}, {"9": [0, 1]}, [1, 2]])
def test_wrong_user_coefficients_are_refused(clean, coefficients):
    with pytest.raises(FengYunError, match="coefficients"):
        scene_of(clean("FY-3E"), coefficients=coefficients)


def test_only_fy3b_says_that_its_constants_are_unconfirmed(clean, caplog):
    assert "not confirmed" not in load(clean("FY-3A"), "5", "FY-3A").attrs["fallbacks"] + caplog.text
    assert "not confirmed for this satellite" in load(clean("FY-3B"), "5", "FY-3B").attrs["fallbacks"]
    assert "not confirmed" in caplog.text


@pytest.mark.parametrize(
    ("a", "wavelength", "wavenumber"), [(1.0009, 3.831, 2623.369), (1.01, 3.81, 2623.369), (1.01, 3.831, 1e4 / 3.831)]
)
def test_the_files_wavelength_goes_only_with_its_own_correction(copy, a, wavelength, wavenumber):
    files = copy("FY-3E", "1000M")
    set_attributes(files[0], TBB_Trans_Coefficient=np.repeat([a, -0.5091], 6))
    replace(files[0], "Effect_Center_WaveLength", np.float32([0.7, wavelength, 0, 0, 0, 0, 0]))
    expected = a * inverse_planck(load(files, "2", calibration="radiance").values, wavenumber) - 0.5091
    np.testing.assert_allclose(load(files, "2"), expected, atol=0.002)


def test_a_coefficient_of_zero_is_no_fill_value(copy):
    files = copy("FY-3C", "0250M")
    replace(files[0], "VIS_Cal_Coeff", np.tile(np.float32([0, 0.02, 0]), (19, 1)))
    set_attributes(files[0], "VIS_Cal_Coeff", FillValue=0)
    np.testing.assert_allclose(load(files, "1", "FY-3C"), 0.02 * stored(files[0], "EV_250_RefSB_b1"), rtol=1e-6)


def test_32_bit_counts_with_the_usual_fill_value_keep_the_usual_reserved_counts(tmp_path):
    files = samples.write_mersi(tmp_path, scans=1, kinds=["1000M"], low_light_counts=True)
    with editing(files[0], "EV_1KM_LL") as dataset:
        dataset[0, :4], dataset.attrs["FillValue"] = [65535, 65534, 65533, 65532], 65535
    assert np.isnan(load(files, "1")[0, :4]).values.tolist() == [True, True, True, False]
