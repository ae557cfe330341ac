import datetime as dt
import json
import pickle

import numpy as np
import pytest
from PIL import Image
from pyspectral.solar import SolarIrradianceSpectrum
from satpy import DataQuery
from support import (
    editing,
    error_from_truth,
    inverse_planck,
    load,
    read_map,
    remove,
    replace,
    run,
    scene_of,
    set_attributes,
    stored,
)

from fy_satpy import FengYunError, read_response
from fy_satpy.core import config
from fy_satpy.samples import truth
from fy_satpy.samples.virr import write_virr

PLATFORMS = ["FY-3A", "FY-3B", "FY-3C"]
SOLAR = {"1": 0.63, "2": 0.865, "6": 1.6, "7": 0.455, "8": 0.505, "9": 0.555, "10": 1.36}
BOX = ["--bounds", 114.5, 29.9, 115.5, 30.1]


def _load(files, name, **query):
    return load(files, name, "virr_l1", **query)


def _response(reference, platform, band):
    return read_response(reference / "response" / f"{platform.replace('-', '')}_VIRR_SRF_CH{int(band):02d}_Pub.txt")


def _store_radiances(path, layer, radiances):
    """Give each line one radiance, as 1000 counts of its own scale."""
    with editing(path, "EV_Emissive") as counts:
        counts[layer] = 1000
    for key, values in (("Scales", np.asarray(radiances) / 1000), ("Offsets", 0)):
        with editing(path, f"Emissive_Radiance_{key}") as dataset:
            dataset[:, layer] = values


@pytest.mark.parametrize("platform", PLATFORMS)
def test_the_tables_match_the_real_responses(reference, tmp_path, platform):
    kelvin, path = np.linspace(220, 320, 11), write_virr(tmp_path, platform, lines=11)[0]
    prefix = "Emmisive" if platform == "FY-3B" else "Emissive"
    set_attributes(path, **{f"{prefix}_BT_Coefficients": None, "Prelaunch_Nonlinear_Coefficients": np.zeros(9)})
    for layer, band in enumerate("345"):
        _store_radiances(path, layer, _response(reference, platform, band).radiance(kelvin))
        found = _load([path], band)
        assert f"from the table for {platform}" in found.attrs["fallbacks"]
        np.testing.assert_allclose(found[:, 0], kelvin, atol=0.1, rtol=0)
    sun = SolarIrradianceSpectrum()
    for band in SOLAR:
        response = _response(reference, platform, band)
        fine = np.linspace(*response.wavelength[[0, -1]], 5000)
        weights = np.interp(fine, response.wavelength, response.response)
        expected = np.average(np.interp(fine, sun.wavelength, sun.irradiance), weights=weights)
        assert config.readers()["virr_l1"].platforms[platform].solar_irradiance[band] == pytest.approx(
            expected, abs=0.2
        )


def test_temperatures_follow_the_formula_with_the_files_own_constants(copy):
    files = copy("VIRR")
    constants = [(2690.0, 2.0, 0.997), (925.0, 0.3, 0.998), (832.0, 0.2, 0.9985)]
    nonlinear = [(0.002, -0.02, 0.01), (1.0, -0.05, 3e-4), (2.0, -0.06, 4e-4)]
    set_attributes(
        files[0],
        Emissive_Centroid_Wave_Number=[row[0] for row in constants],
        Emissive_BT_Coefficients=np.ravel([row[1:] for row in constants]),
        Prelaunch_Nonlinear_Coefficients=[*np.ravel(nonlinear), 0, 0, 0],
    )
    scales, offsets = (stored(files[0], f"Emissive_Radiance_{key}").astype(float) for key in ("Scales", "Offsets"))
    assert np.ptp(scales, axis=0).all()
    for layer, ((wavenumber, a, b), (b0, b1, b2)) in enumerate(zip(constants, nonlinear, strict=True)):
        linear = stored(files[0], "EV_Emissive")[layer] * scales[:, [layer]] + offsets[:, [layer]]
        radiance, band = b0 + (1 + b1) * linear + b2 * linear**2, str(3 + layer)
        np.testing.assert_allclose(_load(files, band, calibration="radiance"), radiance, rtol=1e-5)
        found = _load(files, band)
        np.testing.assert_allclose(found, (inverse_planck(radiance, wavenumber) - a) / b, atol=0.001, rtol=0)
        assert "correction" not in found.attrs["fallbacks"]
    findings = json.loads(run("check", *files, "--json").stdout)["granules"][0]["findings"]
    assert [f["status"] for f in findings if f["check"] == "infrared constants"] == ["note"] * 3


@pytest.mark.parametrize(
    "attrs",
    [
        {"Emissive_Centroid_Wave_Number": None},
        {"Emissive_Centroid_Wave_Number": [3.74, 10.8, 12.0]},
        {"Emissive_BT_Coefficients": np.zeros(6)},
        {"Emissive_BT_Coefficients": [0, 1] * 3},
        {"Emissive_BT_Coefficients": [0.997, 0.8] * 3},
        {"Emissive_BT_Coefficients": [np.nan] * 6},
    ],
)
def test_implausible_constants_give_way_to_the_table(clean, copy, attrs):
    files = copy("VIRR")
    set_attributes(files[0], **attrs)
    found = _load(files, "4")
    assert "from the table for FY-3C" in found.attrs["fallbacks"]
    np.testing.assert_allclose(found, _load(clean("VIRR"), "4"), atol=0.001, rtol=0)


@pytest.mark.parametrize("terms", [None, [-999.0] * 9])
def test_a_lost_non_linear_correction_is_told(copy, caplog, terms):
    files = copy("VIRR")
    set_attributes(files[0], Prelaunch_Nonlinear_Coefficients=terms)
    _store_radiances(files[0], 1, 100)
    found = _load(files, "4", calibration="radiance")
    np.testing.assert_allclose(found, 100, rtol=1e-6)
    assert all("no non-linear correction" in text for text in (found.attrs["fallbacks"], caplog.text))


def test_the_users_coefficients_win(copy):
    files = copy("VIRR")
    _store_radiances(files[0], 1, 50)
    own = {"4": {"polynomial": [0, 2], "wavenumber": 900, "a": 1, "b": 3}}
    np.testing.assert_allclose(_load(files, "4", options={"coefficients": own}), inverse_planck(100, 900) + 3, 1e-6)


def test_solar_radiance_is_the_reflected_share_of_the_irradiance(clean):
    reflectance, radiance = (_load(clean("VIRR"), "6", calibration=name) for name in ("reflectance", "radiance"))
    np.testing.assert_allclose(radiance, reflectance / 100 * 252.4 / np.pi, atol=1e-4)
    assert "irradiance from the table" in radiance.attrs["fallbacks"]


def test_only_fy3b_has_solar_coefficients_to_fall_back_on(copy, tmp_path):
    (fy3b,), (fy3c, _) = write_virr(tmp_path, "FY-3B", lines=2), copy("VIRR")
    for path in (fy3b, fy3c):
        set_attributes(path, RefSB_Cal_Coefficients=np.zeros(14))
    found = _load([fy3b], "7")
    np.testing.assert_allclose(found, stored(fy3b, "EV_RefSB")[3] * 0.0938 - 1.1494, rtol=1e-6)
    assert "solar coefficients from the table" in found.attrs["fallbacks"]
    with pytest.raises(FengYunError, match=f"{fy3c.name}.*RefSB_Cal_Coefficients"):
        _load([fy3c], "7")


def test_invalid_counts_and_uncalibrated_lines_have_no_value(copy):
    files = copy("VIRR")
    for key, band, too_high in (("EV_RefSB", "2", 32768), ("EV_Emissive", "4", 50001)):
        with editing(files[0], key) as counts:
            counts[1, 0, :4] = 0, too_high, 65534, 65535
        found = _load(files, band, options={"mask_saturated": False})
        assert np.argwhere(found.isnull().values).tolist() == [[0, column] for column in range(4)]
    with editing(files[0], "Emissive_Radiance_Scales") as scales:
        scales[5:7, 2] = 0, 65535
    assert _load(files, "5").isnull().sum("x").values.tolist() == [0] * 5 + [2048] * 2 + [0] * 13


@pytest.mark.parametrize("spoilt", [None, np.ones((19, 3)), np.zeros((20, 3))])
def test_unusable_scales_are_an_error_that_spares_the_counts(copy, spoilt):
    files, key = copy("VIRR"), "Emissive_Radiance_Scales"
    remove(files[0], key) if spoilt is None else replace(files[0], key, spoilt)
    with pytest.raises(FengYunError, match=f"{files[0].name}.*{key}"):
        _load(files, "4")
    np.testing.assert_array_equal(_load(files, "4", calibration="counts"), stored(files[0], "EV_Emissive")[1])


@pytest.mark.parametrize("platform", ["FY-3B", "FY-3C"])
def test_satpy_agrees_where_it_is_right(tmp_path, platform):
    files = write_virr(tmp_path, platform, lines=4, station=True)
    prefix = "Emmisive" if platform == "FY-3B" else "Emissive"
    # Without the two corrections that Satpy omits, and with the solar coefficients that it forces on FY-3B.
    set_attributes(files[0], Prelaunch_Nonlinear_Coefficients=np.zeros(9))
    set_attributes(files[0], **{f"{prefix}_BT_Coefficients": [1e-6, 1] * 3})
    if platform == "FY-3B":
        set_attributes(files[0], RefSB_Cal_Coefficients=None)
    ours, theirs = scene_of(files, "virr_l1"), scene_of(files, "virr_l1b")
    names = theirs.all_dataset_names()
    assert len(names) == 16
    assert set(theirs.available_composite_names()) <= set(ours.available_composite_names())
    names = [name for name in names if platform == "FY-3C" or not name.endswith("angle")]
    for scene in (ours, theirs):
        scene.load(names)
    for name in names:
        np.testing.assert_allclose(ours[name], theirs[name], rtol=1e-5, atol=1e-4, err_msg=name)
        keys = ["start_time", "platform_name", "sensor", "calibration", "wavelength", "rows_per_scan"]
        assert [ours[name].attrs.get(key) for key in keys] == [theirs[name].attrs.get(key) for key in keys]


@pytest.mark.parametrize("platform", PLATFORMS)
def test_every_band_of_two_granules_shows_the_truth(tmp_path, platform):
    files = [file for n in (0, 12) for file in write_virr(tmp_path, platform, lines=12, first_line=n, station=True)]
    scene = scene_of(files, "virr_l1")
    scene.load([*map(str, range(1, 11)), "solar_zenith_angle", "altitude"])
    earth = truth.Earth(*(np.asarray(angle) for angle in scene["1"].area.get_lonlats()))
    cosine = np.cos(np.radians(scene["solar_zenith_angle"].values))
    for band, wavelength in SOLAR.items():
        np.testing.assert_allclose(scene[band], earth.reflectance(wavelength) * cosine, atol=0.08)
    for band, wavelength, half_a_count in (("3", 3.74, 1), ("4", 10.8, 0.12), ("5", 12.0, 0.12)):
        values = pickle.loads(pickle.dumps(scene[band].data)).compute()
        np.testing.assert_allclose(values, earth.temperature(wavelength), atol=half_a_count)
    np.testing.assert_allclose(scene["altitude"], earth.altitude, atol=1.5)


@pytest.mark.parametrize(("platform", "station"), [("FY-3A", False), ("FY-3B", False), ("FY-3C", True)])
def test_the_band_file_alone_is_checked_and_mapped_but_not_destriped(tmp_path, platform, station):
    path = write_virr(tmp_path, platform, lines=20, station=station)[0]
    assert run("check", path).exit_code == 0
    assert "true_color" in run("info", path).stdout  # on FY-3C, only with the companion's angles
    output = run("grid", path, "-p", "4", *BOX, "--destripe", "-o", tmp_path / "maps").stdout.strip()
    assert "destriped" not in output.rsplit("maps", 1)[1]
    assert error_from_truth(*read_map(output)) < 0.15


def test_true_colour_makes_up_for_an_aged_band(copy):
    files = copy("VIRR")
    _store_radiances(files[0], 1, 12)  # about 200 K
    gains, offsets = np.array([0.1, 0.1, 0.1, 0.08, 0.1, 0.1, 0.1]), np.zeros(7)
    set_attributes(files[0], RefSB_Cal_Coefficients=np.column_stack([gains, offsets]).ravel())
    with editing(files[0], "EV_RefSB") as counts:
        counts[...] = 800
    assert _load(files, "7", modifiers=("balanced",)).attrs["balance_gain"] == pytest.approx(1.25)
    red, _, blue = _load(files, "true_color")[:, 10, 1024].values
    assert blue == pytest.approx(red, rel=0.03)


@pytest.mark.parametrize(
    "key", ["4", 10.8, DataQuery(name="4"), DataQuery(name=["4", "none"]), DataQuery(name="*", wavelength=10.8)]
)
def test_every_kind_of_query_finds_its_band(clean, key):
    found = _load(clean("VIRR"), key).attrs
    assert (found["name"], found["calibration"]) == ("4", "brightness_temperature")


def test_reading_leaves_numpys_settings_alone(clean):
    band = _load(clean("VIRR"), "4")
    with np.errstate():
        np.setbufsize(4096)
        band.compute(scheduler="synchronous")
        assert np.getbufsize() == 4096


def test_passes_become_an_animation(tmp_path):
    for hour in (2, 4):
        write_virr(tmp_path / "in", lines=20, start=dt.datetime(2015, 6, 21, hour))
    assert run("animate", tmp_path / "in", "-p", "day_night", *BOX, "-o", tmp_path / "a.gif").exit_code == 0
    with Image.open(tmp_path / "a.gif") as animation:
        assert animation.n_frames == 2
