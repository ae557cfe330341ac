import datetime as dt

import numpy as np
import pytest
from pyorbital.astronomy import sun_zenith_angle
from pyorbital.orbital import get_observer_look
from satpy import DataQuery, MultiScene
from satpy.readers.core.grouping import group_files
from support import editing, load, metres_apart, remove, replace, scene_of, set_attributes, stored

from fy_satpy import FengYunError, samples

GRIDS = {250: (21983.5, 163730199), 500: (10991.5, 81865099), 2000: (2747.5, 20466274), 4000: (1373.5, 10233137)}
COEFFICIENTS = "CALIBRATION_COEF(SCALE+OFFSET)"
NO_CORNERS = {"Corner-Point Latitudes": np.full(4, 65535.0), "Corner-Point Longitudes": np.full(4, 65535.0)}


def scan_angle_formula(lines, columns, resolution, station):
    """The CGMS inverse of the geostationary projection, in km."""
    offset, factor = GRIDS[resolution]
    x, y = (np.radians((index - offset) * 65536 / factor) for index in np.meshgrid(columns, lines))
    h, a, b = 42164, 6378.137, 6356.7523
    flat = np.cos(y) ** 2 + (a / b) ** 2 * np.sin(y) ** 2
    sn = (h * np.cos(x) * np.cos(y) - np.sqrt((h * np.cos(x) * np.cos(y)) ** 2 - flat * (h**2 - a**2))) / flat
    s1, s2, s3 = h - sn * np.cos(x) * np.cos(y), sn * np.sin(x) * np.cos(y), -sn * np.sin(y)
    return np.degrees(np.arctan(s2 / s1)) + station, np.degrees(np.arctan((a / b) ** 2 * s3 / np.hypot(s1, s2)))


@pytest.mark.parametrize("station", [123.5, 133.0, 105.0])
@pytest.mark.parametrize("height", [42164.0, 42164000.0, 35785.863, 35785863.0])
@pytest.mark.parametrize("has_corners", [True, False])
def test_ghi_follows_the_scan_angle_formula(tmp_path, station, height, has_corners):
    files = samples.write_ghi(tmp_path, region=(700, 1900, 4, 6), longitude=station, kinds=["0250M", "0500M", "2000M"])
    extents = set()
    for file, resolution in zip(files, (250, 500, 2000), strict=True):
        set_attributes(file, NOMSatHeight=np.float32(height), **({} if has_corners else NO_CORNERS))
        band, n = load([file], "C01", "GHI"), 2000 // resolution
        expected = scan_angle_formula(np.arange(700 * n, 704 * n), np.arange(1900 * n, 1906 * n), resolution, station)
        assert metres_apart(band.attrs["area"].get_lonlats(), expected).max() < 5
        assert ("line and pixel numbers" in band.attrs.get("fallbacks", "")) != has_corners
        extents.add(band.attrs["area"].area_extent)
    assert len(extents) == 1


def test_the_real_frame_with_a_corner_in_space(copy):
    """The corners are from pytroll/satpy issue 2468."""
    (file,) = copy("GHI", "FDI-_MULT_NOM_20230621040000_20230621040059_2000M")
    lats, lons = [65534, 52.6822548, 26.1917515, 25.4671078], [65534, 112.9593277, 99.32941437, 120.37347412]
    for band in range(1, 8):
        replace(file, f"NOMChannel0{band}", np.zeros((1000, 900), "u2"))
    set_attributes(file, **{"Corner-Point Latitudes": lats, "Corner-Point Longitudes": lons})
    area = load([file], "C07", "GHI").attrs["area"]
    found = np.array([area.get_lonlat(row, col) for row in (0, 999) for col in (0, 899)])
    assert np.isfinite(area.area_extent).all()
    assert not np.isfinite(found[0]).any()
    np.testing.assert_allclose(found[1:], np.transpose([lons, lats])[1:], atol=5e-4)


@pytest.mark.parametrize(("sample", "resolution", "station"), [("GHI", 2000, 133), ("FY-4B", 4000, 105)])
def test_full_disk(copy, sample, resolution, station):
    file, size = copy(sample)[0], 10_992_000 // resolution
    with editing(file) as hdf:
        for name in list(hdf["Data"]):
            del hdf["Data"][name]
        hdf.create_dataset("Data/NOMChannel01", (size, size), "u2", chunks=True)
    set_attributes(file, **NO_CORNERS, **{"Begin Line Number": 65535})
    area, cells = load([file], "C01", sample).attrs["area"], np.arange(size // 4, size * 3 // 4, 97)
    found = area.get_lonlat_from_array_coordinates(*np.meshgrid(cells, cells))
    assert metres_apart(found, scan_angle_formula(cells, cells, resolution, station)).max() < 5


@pytest.mark.parametrize("last_line", [9760, 65535])
def test_line_numbers_that_count_250_m_pixels_are_understood(copy, last_line):
    file = copy("GHI")[0]
    before = load([file], "C07", "GHI").attrs["area"]
    numbers = {
        "Begin Line Number": 9441,
        "End Line Number": last_line,
        "Begin Pixel Number": 15201,
        "End Pixel Number": 15584,
    }
    set_attributes(file, **NO_CORNERS, **numbers)
    assert load([file], "C07", "GHI").attrs["area"].area_extent == before.area_extent


def test_a_frame_that_cannot_be_placed_is_refused(copy):
    file = copy("GHI")[0]
    set_attributes(file, **NO_CORNERS, **{"Begin Line Number": 65535})
    with pytest.raises(FengYunError, match="cannot be placed"):
        scene_of([file], "GHI")


@pytest.mark.parametrize(("platform", "station"), [("FY-4A", 104.7), ("FY-4B", 133.0), ("FY-4B", 105.0)])
def test_agri_region_follows_the_scan_angle_formula(tmp_path, platform, station):
    files = samples.write_agri(
        tmp_path, platform, region=(183, 1200, 6, 8), longitude=station, kinds=["0500M", "4000M"]
    )
    for file, resolution in zip(files, (500, 4000), strict=True):
        n = 4000 // resolution
        expected = scan_angle_formula(np.arange(183 * n, 189 * n), np.arange(1200 * n, 1208 * n), resolution, station)
        assert metres_apart(load([file], "C02", "agri_l1").attrs["area"].get_lonlats(), expected).max() < 5


def test_ghi_calibration_follows_the_card(clean):
    files = clean("GHI")[:1]
    line, irradiance = stored(files[0], COEFFICIENTS).astype(float), stored(files[0], "ESUN")
    for number in range(1, 7):
        reflectance = line[number - 1, 0] * stored(files[0], f"NOMChannel0{number}") + line[number - 1, 1]
        np.testing.assert_allclose(load(files, f"C0{number}", "GHI"), 100 * reflectance, rtol=1e-5)
        radiance = load(files, f"C0{number}", "GHI", calibration="radiance")
        np.testing.assert_allclose(radiance, reflectance * irradiance[number - 1] / np.pi, rtol=1e-5)
    counts = stored(files[0], "NOMChannel07")
    np.testing.assert_array_equal(load(files, "C07", "GHI"), stored(files[0], "CALChannel07")[counts])
    radiance = load(files, "C07", "GHI", calibration="radiance")
    np.testing.assert_allclose(radiance, line[6, 0] * counts + line[6, 1], rtol=1e-6)
    assert radiance.attrs["units"] == "W m-2 sr-1 um-1"
    np.testing.assert_array_equal(load(files, "calibration_table_C07", "GHI"), stored(files[0], "CALChannel07"))


def test_a_file_with_a_row_for_every_band_is_understood(copy):
    files = copy("FY-4B", "0500M")
    before = load(files, "C02", "FY-4B").values
    replace(files[0], COEFFICIENTS, np.insert(np.ones((14, 2), "f4"), 1, stored(files[0], COEFFICIENTS), axis=0))
    np.testing.assert_array_equal(load(files, "C02", "FY-4B"), before)


def test_radiance_per_wavenumber_is_labelled_so(copy):
    files = copy("FY-4A")[:2]
    replace(files[0], COEFFICIENTS, stored(files[0], COEFFICIENTS) * 13.5**2 / 10)
    assert load(files, "C07", "FY-4A", calibration="radiance").attrs["units"] == "mW m-2 sr-1 (cm-1)-1"


def test_users_coefficients(clean):
    files = clean("GHI")[:1]
    scale, offset = stored(files[0], COEFFICIENTS)[6].astype(float)
    options = {"coefficients": {"C02": [1, 0.02], "C07": [offset + 10 * scale, scale]}}
    np.testing.assert_allclose(
        load(files, "C02", "GHI", options), 1 + 0.02 * stored(files[0], "NOMChannel02"), rtol=1e-6
    )
    ten_counts_warmer = stored(files[0], "CALChannel07")[stored(files[0], "NOMChannel07") + 10]
    np.testing.assert_allclose(load(files, "C07", "GHI", options), ten_counts_warmer, atol=0.001)


@pytest.mark.parametrize(("sample", "band"), [("GHI", "C07"), ("GHI", "C02"), ("FY-4A", "C07"), ("FY-4B", "C07")])
def test_reserved_counts_have_no_value(copy, sample, band):
    files = copy(sample)[:1]
    with editing(files[0], f"NOMChannel{band[1:]}") as dataset:
        dataset[0, :2] = [65534, 65535]
    assert np.isnan(load(files, band, sample)).values.nonzero()[1].tolist() == [0, 1]


def test_apparent_reflectance(copy):
    files = copy("GHI", "2000M")
    set_attributes(files[0], **{"Earth_Sun Distance Ratio": 1.015})
    expected = load(files, "C03", "GHI").values * 1.015**2 / np.cos(np.radians(stored(files[1], "NOMSunZenith")))
    np.testing.assert_allclose(load(files, DataQuery(name="C03", modifiers=("apparent",)), "GHI"), expected, rtol=1e-5)


def test_flags_versions_and_times(copy):
    files = copy("GHI")[:1]
    with editing(files[0]) as file:
        file["QA/L1dataQualityFlag"][0, :3] = [0, 1, 2]
        file["QA/NavQualityFlag"][0] = 1
        file["Data_Info/NOMObsTime"][:2] = [[20230621040012345, 20230621040012999], [9999, 9999]]
    flags = load(files, "quality_flags", "GHI")
    assert flags[0, :3].values.tolist() == flags.attrs["flag_values"].tolist() == [0, 1, 2]
    assert flags.attrs["_FillValue"] != 0
    band = load(files, "C07", "GHI")
    expected = {
        "navigation_quality_flag": 1,
        "calibration_quality_flag": 0,
        "data_quality": 0,
        "mtf_software_version": 1002,
    }
    assert expected.items() <= band.attrs.items()
    assert band.attrs["file_attributes"]["OBType"] == "REGX"
    np.testing.assert_array_equal(band.acq_time[:2], np.array(["2023-06-21T04:00:12.345", "NaT"], "M8[ns]"))
    assert load(files, "line_end_time", "GHI")[0].values == np.datetime64("2023-06-21T04:00:12.999")


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("solar_zenith_angle", "NOMSunZenith"),
        ("solar_azimuth_angle", "NOMSunAzimuth"),
        ("satellite_zenith_angle", "NOMSatelliteZenith"),
        ("satellite_azimuth_angle", "NOMSatelliteAzimuth"),
        ("solar_glint_angle", "NOMSunGlintAngle"),
    ],
)
def test_angles_are_stored_interpolated_or_computed_alike(clean, name, key):
    files = clean("GHI")
    expected = stored(files[-1], key)
    np.testing.assert_array_equal(load(files, name, "GHI"), expected)
    np.testing.assert_allclose(load(files[:1], name, "GHI"), expected, atol=0.06)
    fine = load(files, name, "GHI", resolution=500).coarsen(x=4, y=4).mean()
    np.testing.assert_allclose(fine, expected, atol=0.05)


def test_computed_angles_use_each_lines_time(copy):
    files = copy("GHI")[:1]
    with editing(files[0], "NOMObsTime") as dataset:
        dataset[:20, 0], dataset[20:, 0] = 20230621010000000, 20230621020000000
    zenith = load(files, "solar_zenith_angle", "GHI")
    lon, lat = zenith.attrs["area"].get_lonlats()
    for rows, hour in ((slice(20), 1), (slice(20, None), 2)):
        np.testing.assert_allclose(
            zenith[rows], sun_zenith_angle(dt.datetime(2023, 6, 21, hour), lon, lat)[rows], atol=0.01
        )
    azimuth, elevation = get_observer_look(
        np.array(133.0), np.array(0.0), np.array(35786.0), dt.datetime(2023, 1, 1), lon, lat, 0
    )
    np.testing.assert_allclose(load(files, "satellite_zenith_angle", "GHI"), 90 - elevation, atol=0.01)
    np.testing.assert_allclose(load(files, "satellite_azimuth_angle", "GHI"), azimuth, atol=0.01)


def test_without_line_times_the_header_serves(copy):
    files = copy("GHI")[:1]
    remove(files[0], "NOMObsTime")
    band = load(files, "C07", "GHI")
    assert band.acq_time[0] == np.datetime64("2023-06-21T04:00")
    assert "acq_time" in band.attrs["fallbacks"]


def test_native_resampling_joins_resolutions(clean):
    scene = scene_of(clean("GHI"), "GHI")
    scene.load(["C01", "C02", "C07"])
    native = scene.resample(resampler="native")
    np.testing.assert_array_equal(native["C07"][::8, ::8], scene["C07"].values)
    assert native["C02"].shape == scene["C01"].shape


def test_frames_are_never_stacked_but_group(tmp_path):
    frames = [
        samples.write_ghi(
            tmp_path, region=(1180 + n, 1900, 8, 8), kinds=["2000M", "GEO"], start=dt.datetime(2023, 6, 21, 4, n)
        )
        for n in range(3)
    ]
    files = [str(file) for frame in frames for file in frame]
    with pytest.raises(FengYunError, match="different frames"):
        scene_of(files, "GHI")
    groups = group_files(files, reader="ghi_fy4b_l1")
    assert [set(group["ghi_fy4b_l1"]) for group in groups] == [set(map(str, frame)) for frame in frames]
    series = MultiScene.from_files(files, reader="ghi_fy4b_l1")
    series.load(["C07"])
    assert len({scene["C07"].attrs["area"].area_extent for scene in series.scenes}) == 3


def test_agri_bands_and_recipes_follow_the_satellite(clean):
    for sample, window in (("FY-4A", "C12"), ("FY-4B", "C13")):
        scene = scene_of(clean(sample)[:1], sample)
        scene.load([10.8])  # after this the standard sensor name is in the Scene, and must not win
        scene.load(["cloud_phase_distinction_raw"])
        assert scene[10.8].attrs["name"] == window
        np.testing.assert_array_equal(scene["cloud_phase_distinction_raw"][0], scene[window])


def test_a_geo_file_of_another_region_is_refused(clean, tmp_path):
    elsewhere = samples.write_ghi(tmp_path, region=(2000, 1900, 40, 48), kinds=["GEO"])
    with pytest.raises(FengYunError, match=r"GEO.*place does not fit"):
        scene_of(clean("GHI")[:1] + elsewhere, "GHI")
