import datetime as dt

import numpy as np
import pytest
from satpy import DataQuery
from support import editing, load, remove, scene_of, stored

from fy_satpy import samples
from fy_satpy.calibration import rayleigh
from fy_satpy.imagery.haze import RayleighCorrected

SUN, BOTH = ("sunz_corrected",), ("sunz_corrected", "rayleigh_corrected")


def _modified(files, name, reader, modifiers, **query):
    return load(files, DataQuery(name=name, modifiers=modifiers, **query), reader)


@pytest.mark.parametrize("depth", [0.05, 0.1, 0.15, 0.25])
def test_rayleigh_reflectance_is_within_2_percent_of_the_exact_tables(reference, depth):
    black = (reference / "rayleigh" / f"I_UP_TAU_{depth}").read_text().split("albedo")[1]
    rows = np.array([line.split() for line in black.splitlines() if len(line.split()) == 9], float)
    rows = rows[rows[:, :2].min(axis=1) >= 0.32]  # zenith angles up to 71 degrees
    sun, view, exact = rows[:, :1], rows[:, 1:2], rows[:, 2:] / rows[:, :1]
    found = rayleigh.path_reflectance(depth, sun, view, 180 - np.arange(0, 181, 30), depolarisation=0)
    assert exact.shape == (50, 7)
    assert np.abs(found / exact - 1).max() < 0.02


def test_optical_depth_matches_bodhaine_and_falls_with_altitude():
    assert [rayleigh.optical_depth(w) for w in (0.47, 0.55, 0.65)] == pytest.approx(
        [0.18484, 0.09707, 0.04918], rel=3e-4
    )
    assert rayleigh.optical_depth(0.47, 5000) / rayleigh.optical_depth(0.47) == pytest.approx(540.2 / 1013.25, rel=1e-3)


def test_the_modifier_takes_its_azimuth_and_depth_the_right_way(reference, copy):
    """Band 1 at sea level has the depth 0.185; at 1728 m, the tabulated 0.15."""
    files = copy("FY-3D", "1000M", "GEO1K")
    with editing(files[0], "EV_250_Aggr.1KM_RefSB") as bands, editing(files[1]) as geo:
        bands[...] = 100
        for name, value in {"SolarZenith": 5313, "SensorZenith": 5021, "SolarAzimuth": 3000, "Altitude": 1728}.items():
            geo[f"Geolocation/{name}"][...] = value
        geo["Geolocation/SensorAzimuth"][:10], geo["Geolocation/SensorAzimuth"][10:] = 3000, -15000
    lines = (reference / "rayleigh" / "I_UP_TAU_0.15").read_text().splitlines()
    row = np.array(next(line for line in lines if line.split()[:2] == ["0.60", "0.64"]).split()[2:], float)
    removed = _modified(files, "1", "FY-3D", SUN).values - _modified(files, "1", "FY-3D", BOTH).values
    np.testing.assert_allclose(removed[::10, 9], 100 * row[[-1, 0]] / 0.6, rtol=0.03)  # real air depolarises by 2 %


@pytest.fixture(scope="module")
def hazy(tmp_path_factory):
    return samples.write_mersi(tmp_path_factory.mktemp("hazy"), "FY-3C", scans=12, haze=True, kinds=["1000M", "GEO1K"])


def test_true_colour_loses_its_haze_and_clouds_stay_white(hazy):
    corrected, uncorrected = (load(hazy, name, "FY-3C") for name in ("true_color", "true_color_uncorr"))
    assert corrected.dtype == np.float32
    earth = samples.truth.Earth(*map(np.asarray, corrected.attrs["area"].get_lonlats()))
    clear, cloud = earth.cloud < 0.01, earth.cloud > 0.98
    errors = [np.abs(image[2].values - earth.reflectance(0.47))[clear].mean() for image in (corrected, uncorrected)]
    assert errors[0] < errors[1] / 5
    assert cloud.sum() > 100
    assert np.ptp(corrected.values[:, cloud], axis=0).max() < 1


def test_sun_correction_and_apparent_reflectance(hazy):
    plain = load(hazy, "2", "FY-3C").values / np.cos(np.radians(stored(hazy[1], "SolarZenith") / 100))
    np.testing.assert_allclose(_modified(hazy, "2", "FY-3C", SUN), plain, rtol=3e-4)
    np.testing.assert_allclose(_modified(hazy, "2", "FY-3C", ("apparent",)), plain * 1.0162**2, rtol=3e-4)  # 21 June


def test_the_correction_is_the_same_for_any_chunking_and_close_to_each_pixels_own(hazy):
    names = ["1", "solar_zenith_angle", "solar_azimuth_angle", "satellite_zenith_angle", "satellite_azimuth_angle"]
    inputs = [load(hazy, name, "FY-3C") for name in names]
    modifier = RayleighCorrected("1", modifiers=("rayleigh_corrected",))
    result = modifier(inputs).values
    for chunks in ({"y": 7, "x": 500}, {"y": 1}, {"y": -1}):
        np.testing.assert_array_equal(modifier([data.chunk(chunks) for data in inputs]), result)
    band, sun, sun_azimuth, view, view_azimuth = (data.values for data in inputs)
    exact = rayleigh.path_reflectance(0.18484, *np.cos(np.radians([sun, view])), sun_azimuth - view_azimuth)
    np.testing.assert_allclose(band - result, 100 * exact, rtol=0.003)


def test_the_terminator_fades_smoothly_and_night_is_black(tmp_path):
    files = samples.write_mersi(
        tmp_path, "FY-3D", scans=1, kinds=["1000M", "GEO1K"], start=dt.datetime(2023, 3, 4, 10, 15)
    )
    remove(files[1], "Altitude")
    with editing(files[0], "EV_250_Aggr.1KM_RefSB") as bands:
        bands[...] = 43
    zenith = stored(files[1], "SolarZenith")[5] / 100
    removed = (_modified(files, "1", "FY-3D", SUN) - _modified(files, "1", "FY-3D", BOTH))[5].values
    assert zenith.min() < 80
    assert zenith.max() > 96
    assert removed.max() > 10
    assert np.abs(np.diff(removed)).max() < 0.3
    assert (load(files, "true_color", "FY-3D").values[:, 5, zenith > 95.1] == 0).all()


def test_the_limb_fades_and_keeps_its_pixels(tmp_path):
    files = samples.write_ghi(
        tmp_path, region=(2700, 5380, 20, 116), kinds=["0500M"], start=dt.datetime(2023, 6, 21, 0)
    )
    plain, corrected = (_modified(files, "C02", "GHI", modifiers).values for modifiers in (SUN, BOTH))
    np.testing.assert_array_equal(np.isnan(corrected), np.isnan(load(files, "C02", "GHI")))
    assert np.isnan(corrected).any()
    outermost = np.isfinite(corrected[40]).nonzero()[0][-1]
    assert (plain - corrected)[40, outermost] < 0.25 * np.nanmax(plain - corrected)


def test_ghi_true_colour_needs_no_geo_file_and_is_sharpened_by_the_panchromatic_band(clean):
    _, coarse, pan, geo = clean("GHI")
    plain, sharp = load([coarse], "true_color", "GHI"), load([coarse, pan], "true_color", "GHI")
    np.testing.assert_allclose(load([coarse, geo], "true_color", "GHI"), plain, atol=0.02)
    assert (sharp.shape[1:], sharp.attrs["area"].shape, sharp.attrs["resolution"]) == ((320, 384), (320, 384), 250)
    np.testing.assert_allclose(sharp.coarsen(x=2, y=2).mean(), plain, rtol=1e-4, atol=1e-4)
    red = load([coarse, pan], "true_color_nocorr", "GHI")[0].values
    sun = np.cos(np.radians(load([pan], "solar_zenith_angle", "GHI").values))
    true = samples.truth.Earth(*sharp.attrs["area"].get_lonlats()).reflectance(0.645) * sun
    assert np.std(red - true) < np.std(load([coarse], "C04", "GHI").values.repeat(2, 0).repeat(2, 1) - true) / 2


def test_agri_true_colour_mixes_its_green(clean):
    files = clean("FY-4B")
    blue, red, infrared = (load(files[:1], name, "FY-4B").values for name in ("C01", "C02", "C03"))
    expected = [(red - 0.13 * infrared) / 0.87, 0.465 * (blue + red) + 0.07 * infrared, blue]
    np.testing.assert_allclose(load(files[:1], "true_color_nocorr", "FY-4B"), expected, rtol=1e-5)
    assert load(files, "true_color", "FY-4B").attrs["resolution"] == 500


def test_near_infrared_reflectance_inverts_its_model(copy):
    files = copy("FY-3D", "1000M", "GEO1K")
    scene = scene_of(files, "FY-3D")
    scene.load(["24", "solar_zenith_angle"])
    wavenumber = 1e4 / 3.8
    emitted = 1.191e-5 * wavenumber**3 / np.expm1(1.43878 * wavenumber / scene["24"].values)
    sunlight = 10.6 * 3.8**2 / 10 * np.cos(np.radians(scene["solar_zenith_angle"].values)) / np.pi / 1.0162**2
    with editing(files[0], "EV_1KM_Emissive") as bands:
        bands[0] = np.rint((0.2 * sunlight + 0.8 * emitted) / 0.0002)
    found = _modified(files, "20", "FY-3D", ("nir_reflectance",))
    np.testing.assert_allclose(found, 20, atol=0.6)
