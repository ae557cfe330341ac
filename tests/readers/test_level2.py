import datetime as dt
import shutil

import h5py
import numpy as np
import pytest
from scipy.spatial import KDTree
from support import editing, load, metres_apart, read_map, remove, run, scene_of, set_attributes, stored

from fy_satpy import FengYunError, regrid, samples

SPEED = "C_band_wind_speed_selected"
LAYERS = ["1", "2", "3", "4", "19", "6", "7"]


def test_real_winds(winds):
    speed = load([winds], SPEED, "fy3_l2")
    assert (int(speed.count()), round(float(speed.mean()), 3)) == (43250, 8.531)
    assert (speed.dtype, speed.attrs["units"], speed.attrs["sensor"]) == (np.float32, "m s-1", "windrad")
    assert speed.attrs["start_time"] == dt.datetime(2022, 12, 12, 8, 6, 12)
    assert speed.attrs["end_time"] == dt.datetime(2022, 12, 12, 9, 1, 21)
    assert speed.acq_time[0] == np.datetime64("2022-12-12T08:06:12.416")


def test_every_dataset_of_both_real_files_loads_and_no_valid_range_is_applied(reference):
    for path in (reference / "nsmc_l2").iterdir():
        scene = scene_of([path], "fy3_l2")
        scene.load(scene.available_dataset_names())
        with h5py.File(path) as file:
            paths = [f"{group}/{name}" for group in file for name in file[group]]
            assert len(paths) == len(scene.keys()) >= 10
            for name in paths:
                raw, attrs = file[name][()], file[name].attrs
                expected = np.where(raw == attrs["Fill_Value"], np.nan, raw * float(attrs["Slope"][0]))
                np.testing.assert_allclose(scene[name.replace("/", "_")], expected, rtol=1e-6)


def test_real_flags_keep_their_type_and_the_files_meanings(winds):
    flags = load([winds], "C_band_wvc_quality_flag", "fy3_l2")
    meanings = dict(zip(flags.attrs["flag_masks"].tolist(), flags.attrs["flag_meanings"].split(), strict=True))
    assert (flags.dtype, meanings[1 << 9]) == (np.int32, "rain_detected")


def test_each_group_has_its_own_swath(winds, tmp_path):
    path = shutil.copyfile(winds, tmp_path / winds.name)
    with editing(path) as file:
        file["Ku_band/wvc_lat"][...] -= 1
    c_band, ku_band = (
        load([path], f"{group}_band_model_speed", "fy3_l2").attrs["area"].lats.values for group in ("C", "Ku")
    )
    np.testing.assert_allclose(c_band - ku_band, 1, atol=1e-4)


def test_real_winds_on_a_map(winds, tmp_path):
    assert run("grid", winds, "-p", SPEED, "--res", 0.25, "-o", tmp_path).exit_code == 0
    values, lon, lat = read_map(next(tmp_path.glob("*.tif")))
    mapped = np.isfinite(values)
    assert np.average(values[mapped], weights=np.cos(np.radians(lat[mapped]))) == pytest.approx(8.531, abs=0.02)
    with h5py.File(winds) as file:
        raw = file["C_band/wind_speed_selected"][()]
        cells = [file[f"C_band/wvc_{axis}"][()][raw != 32767] for axis in ("lon", "lat")]

    def vectors(lon, lat):
        lon, lat = np.radians(lon), np.radians(lat)
        return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])

    nearest = KDTree(vectors(*cells)).query(vectors(lon[mapped], lat[mapped]))[1]
    assert metres_apart((lon[mapped], lat[mapped]), [angle[nearest] for angle in cells]).max() < 16_000  # no streak
    assert np.abs(values[mapped] - raw[raw != 32767][nearest] / 100).mean() < 0.15


def test_surface_reflectance_follows_the_card(clean):
    files = clean("LSR")
    layers = stored(files[0], "MERSI Land Surface")
    for name, layer in zip(LAYERS, layers, strict=True):
        band = load(files, name, "fy3_l2")
        np.testing.assert_allclose(band, np.where(layer == 65535, np.nan, layer / 100), rtol=1e-6)
        np.testing.assert_array_equal(load(files, name, "fy3_l2", calibration="counts"), layer)
        assert band.attrs["units"] == "%"
    assert load(files, 1.03, "fy3_l2").attrs["name"] == "19"
    np.testing.assert_array_equal(load(files, "quality_flags", "fy3_l2"), stored(files[0], "QA_Flags"))
    azimuth = stored(files[0], "SensorAzimuth")
    assert (azimuth[azimuth != 65535] > 32767).any()
    expected = np.where(azimuth == 65535, np.nan, azimuth / 100)
    np.testing.assert_allclose(load(files, "satellite_azimuth_angle", "fy3_l2"), expected, rtol=1e-6)


def test_surface_composites_are_not_corrected_again(clean):
    scene = scene_of(clean("LSR"), "fy3_l2")
    scene.load(LAYERS)
    scene.load(["true_color", "natural_color", "ndvi"])
    np.testing.assert_array_equal(scene["true_color"], [scene[name] for name in "321"])
    np.testing.assert_array_equal(scene["natural_color"], [scene[name] for name in "643"])
    np.testing.assert_allclose(scene["ndvi"], (scene["4"] - scene["3"]) / (scene["4"] + scene["3"]), rtol=1e-6)


@pytest.mark.parametrize("centres", [False, True])
@pytest.mark.parametrize("swapped", [False, True])
@pytest.mark.parametrize("resolution", [0.05, 0, 5])
def test_the_global_area_is_exact(copy, centres, swapped, resolution):
    files, inset = copy("LSR"), 0.025 * centres
    with editing(files[0]) as file:
        file.clear()
        file.create_dataset("MERSI Land Surface", (7, 3600, 7200), "u2", chunks=True)
        file.attrs["Resolution X"] = file.attrs["Resolution Y"] = np.float32(resolution)
        for corner, x, y in (("Left-Top", inset - 180, 90 - inset), ("Right-Bottom", 180 - inset, inset - 90)):
            file.attrs[f"{corner} X"], file.attrs[f"{corner} Y"] = np.float32([y, x] if swapped else [x, y])
    band = load(files, "1", "fy3_l2")
    assert (tuple(band.attrs["area"].area_extent), band.attrs["area"].crs.to_epsg()) == ((-180, -90, 180, 90), 4326)
    assert band.attrs["resolution"] == 5000


def test_corners_that_fit_nothing_are_refused(copy):
    files = copy("LSR")
    set_attributes(files[0], **{"Left-Top Y": 61.7})
    with pytest.raises(FengYunError, match="corners"):
        scene_of(files, "fy3_l2")


def test_cropping_reads_only_the_region_and_keeps_its_values(tmp_path, reads):
    scene = scene_of(samples.write_surface_reflectance(tmp_path, res=0.5), "fy3_l2")
    scene.load(["4"])
    whole = scene["4"].values
    np.testing.assert_array_equal(regrid(scene)["4"], whole)
    np.testing.assert_array_equal(regrid(scene, (170, 0, -170, 10))["4"], np.roll(whole, 20, axis=1)[160:180, :40])
    reads.clear()
    np.testing.assert_array_equal(regrid(scene, (100, 20, 120, 40))["4"], whole[100:140, 560:600])
    assert 1600 <= sum(cells for _, cells in reads) < 2500


@pytest.mark.parametrize("has_corners", [True, False])
def test_tiles_join_into_a_mosaic(tmp_path, has_corners):
    whole = load(samples.write_surface_reflectance(tmp_path), "4", "fy3_l2").values
    tiles = [samples.write_surface_reflectance(tmp_path, tile=code)[0] for code in ("00I0", "9000", "A010")]
    for tile in [] if has_corners else tiles:
        set_attributes(tile, **{f"{corner} {axis}": 0.0 for corner in ("Left-Top", "Right-Bottom") for axis in "XY"})
    mosaic = load(tiles, "4", "fy3_l2")
    assert tuple(mosaic.attrs["area"].area_extent) == (-10, -20, 20, 10)
    diagonal = np.kron(np.eye(3), np.ones((20, 20))) == 1
    assert np.isfinite(mosaic).any()
    np.testing.assert_array_equal(mosaic, np.where(diagonal, whole[160:220, 340:400], np.nan))


def test_two_dates_make_no_single_image(tmp_path):
    files = [samples.write_surface_reflectance(tmp_path, res=5, date=dt.date(2023, 6, day))[0] for day in (1, 2)]
    with pytest.raises(FengYunError, match="one product and date"):
        scene_of(files, "fy3_l2")


@pytest.mark.parametrize("layers_last", [False, True])
def test_another_gridded_product_is_discovered(copy, layers_last):
    (path,) = copy("LSR")
    path = path.rename(path.with_name(path.name.replace("LSR", "AOD")))
    values = np.arange(3 * 90 * 180, dtype="u2").reshape(3, 90, 180)
    with editing(path) as file:
        file.clear()
        file.attrs["File Name"] = np.bytes_(path.name)
        file["Land/AOT 550"] = np.moveaxis(values, 0, -1) if layers_last else values
        file["Land/AOT 550"].attrs.update({"Slope": [1, 2, 3], "Intercept": 1, "FillValue": 0})
    assert scene_of([path], "fy3_l2").available_dataset_names() == [f"Land_AOT_550_{n}" for n in (1, 2, 3)]
    np.testing.assert_array_equal(load([path], "Land_AOT_550_3", "fy3_l2"), values[2] * 3.0 + 1)


def test_another_projection_is_refused_by_name(copy):
    files = copy("LSR")
    set_attributes(files[0], **{"Projection Type": "HAM"})
    with pytest.raises(FengYunError, match=r"HAM \(Hammer\)"):
        scene_of(files, "fy3_l2")


def test_a_tile_without_the_dataset_is_an_error_and_not_a_gap(tmp_path, caplog):
    tiles = [samples.write_surface_reflectance(tmp_path, tile=code)[0] for code in ("30A0", "30B0")]
    remove(tiles[0], "MERSI Land Surface")
    with pytest.raises(FengYunError, match=r"30A0.*'MERSI Land Surface' is missing"):
        load(tiles, "1", "fy3_l2")
    assert load(tiles, "1", "fy3_l2", {"skip_damaged": True}).shape == (20, 20)
    assert "Skipped" in caplog.text


def test_two_products_of_one_orbit_are_not_stacked(winds, tmp_path):
    other = shutil.copyfile(winds, tmp_path / winds.name.replace("OVW", "SIC"))
    set_attributes(other, **{"File Name": other.name})
    with pytest.raises(FengYunError, match="another product"):
        load([winds, other], SPEED, "fy3_l2")
