"""FY-3's Hammer tiles, orbit products without positions, and list of fires."""

import json
import re
import shutil

import numpy as np
import pandas as pd
import pytest
from damage import DAMAGE, truncated
from pyproj import Proj
from satpy import Scene
from support import editing, load, read_map, remove, replace, run, scene_of, set_attributes, stored
from variations import VARIATIONS

from fy_satpy import DamagedFileError, FengYunError, regrid, samples
from fy_satpy.gridding.regular import RegularPlan
from fy_satpy.gridding.target import Target
from fy_satpy.gridding.tiled import TiledPlan
from fy_satpy.gridding.tiling import Sampling
from fy_satpy.navigation.latlon import Extent
from fy_satpy.samples.products import write_cloud_mask, write_fire_list, write_hammer_tile
from fy_satpy.tasks.opening import find_observation

NDVI = "1000M_10day_NDVI"
HAMMER = Proj("+proj=hammer +R=6363961.03")
KINDS = {
    "tile": (write_hammer_tile, NDVI, NDVI),
    "mask": (write_cloud_mask, "cloud_mask", "Cloud_Mask"),
    "fires": (write_fire_list, "FIRES", "FIRES"),
}


def tiles(folder, *codes, **options):
    return [write_hammer_tile(folder, code, **options)[0] for code in codes]


def fires_of(path):
    return find_observation(path, skip_damaged=False)[0].files[0].fires()


def passes_of(*files):
    return json.loads(run("info", *files, "--json").stdout)["passes"]


def outcome(files, kind):
    if kind == "fires":
        return [fires_of(files[0]).to_numpy()]
    scene = scene_of(files, "fy3_l2")
    name = next((name for name in scene.available_dataset_names() if name.endswith(NDVI)), KINDS[kind][1])
    scene.load([name])  # a discovered name begins with the dataset's groups
    data = scene[name]
    return [data.values, *map(np.asarray, data.area.get_lonlats())]


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    files = {kind: write(tmp_path_factory.mktemp(kind)) for kind, (write, *_) in KINDS.items()}
    return {kind: (files[kind], outcome(files[kind], kind)) for kind in KINDS}


@pytest.fixture
def own(originals, tmp_path):
    return lambda kind: [tmp_path / shutil.copy(file, tmp_path) for file in originals[kind][0]]


@pytest.mark.parametrize("name", [name for name, (_, applies) in VARIATIONS.items() if applies("LSR")])
@pytest.mark.parametrize("kind", KINDS)
def test_a_variation_gives_the_same_result(originals, own, kind, name):
    found = outcome([VARIATIONS[name][0](file) for file in own(kind)], kind)
    for values, expected in zip(found, originals[kind][1], strict=True):
        np.testing.assert_array_equal(values, expected)


@pytest.mark.parametrize("name", DAMAGE)
@pytest.mark.parametrize("kind", KINDS)
def test_damage_names_the_file_and_the_cause(own, kind, name):
    files, (spoil, cause), key = own(kind), DAMAGE[name], KINDS[kind][2]
    cause = cause.format(size=files[0].stat().st_size, key=key)
    if name == "missing_band" and kind != "fires":
        cause = "holds no image"
    spoil(files[0], key)
    with pytest.raises(DamagedFileError, match=f"{re.escape(files[0].name)}: .*{cause}"):
        outcome(files, kind)


def test_a_tile_lies_where_its_code_says(own):
    area = load(own("tile"), NDVI, "fy3_l2").area
    left, bottom, right, top = area.area_extent
    corners = Proj(area.crs)([left, right], [top, bottom], inverse=True)
    np.testing.assert_allclose(corners, [[107.94525, 111.16634], [32.90242, 24.22638]], atol=1e-5)


def test_tiles_join_without_a_seam_and_keep_their_values(tmp_path):
    files = tiles(tmp_path, "4090", "40A0", "3090", "30A0")
    raw = np.arange(200 * 200).reshape(200, 200) - 20_000
    raw[::7, ::5], raw[3::7, ::5] = -32750, -32768
    for file, part in zip(files, (part for half in np.vsplit(raw, 2) for part in np.hsplit(half, 2)), strict=True):
        replace(file, NDVI, part.astype("i2"))
    assert run("grid", *files, "-p", NDVI, "--bounds", 106, 29, 114, 36, "--res", 0.05, "-o", tmp_path).exit_code == 0
    values, lon, lat = read_map(next(tmp_path.glob("*.tif")))
    x, y = HAMMER(lon, lat)
    expected = raw[((5e6 - y) // 1e4).astype(int), ((x - 9e6) // 1e4).astype(int)]
    np.testing.assert_allclose(values, np.where(expected < -32000, np.nan, expected / 1e4), atol=1e-6)


def test_a_box_reads_only_its_tiles(tmp_path, reads):
    scene = scene_of(tiles(tmp_path, "4090", "40A0", "3090", "30A0"), "fy3_l2")
    scene.load([NDVI])
    reads.clear()
    regrid(scene, (112, 38, 114, 40))[NDVI].compute()
    assert {variable.location.name.split("_")[2] for variable, _ in reads} == {"4090"}


@pytest.mark.parametrize("shape", [(400, 40), (50, 5)])
def test_a_slanted_box_skips_the_tiles_in_its_corners(tmp_path, reads, shape):
    data = load(tiles(tmp_path, *(f"{row}0{col}0" for row in "2345" for col in "89AB")), NDVI, "fy3_l2")
    box, sampling = Extent(114, 18, 117, 48).area(shape), Sampling(False, np.nan)
    expected = RegularPlan(data.area, Target(box)).apply(data.data, sampling).compute()
    reads.clear()
    np.testing.assert_allclose(TiledPlan(data.area, Target(box)).apply(data.data, sampling), expected, atol=1e-6)
    x, y = HAMMER(*Extent(114, 18, 117, 48).area((400, 40)).get_lonlats())
    touched = {f"{int(row)}0{int(col):X}0" for row, col in zip(y.ravel() // 1e6, x.ravel() // 1e6, strict=True)}
    assert {variable.location.name.split("_")[2] for variable, _ in reads} == touched
    assert len(touched) < 10 < np.isfinite(expected).sum()


@pytest.mark.parametrize(("code", "left", "top"), [("30G0", 16e6, 4e6), ("C0Y0", -17e6, -3e6), ("7080", 8e6, 8e6)])
def test_a_tile_at_the_edge_of_the_world(tmp_path, code, left, top):
    (file,) = tiles(tmp_path, code)
    replace(file, NDVI, np.ones((100, 100), "i2"))
    x, y = np.meshgrid(left + np.arange(5e3, 1e6, 1e4), top - np.arange(5e3, 1e6, 1e4))
    off = (x / 18e6) ** 2 + (y / 9e6) ** 2 > 1
    assert 0 < off.mean() < 1
    np.testing.assert_array_equal(np.isnan(load([file], NDVI, "fy3_l2")), off)
    lon, lat = np.meshgrid(np.arange(-179.95, 180, 0.1), np.arange(-89.95, 90, 0.1))
    x, y = HAMMER(lon, lat)
    inside = (np.abs(x - left - 5e5) < 5e5) & (np.abs(top - y - 5e5) < 5e5)
    expected = [lon[inside].min(), lat[inside].min(), lon[inside].max(), lat[inside].max()]
    np.testing.assert_allclose(list(passes_of(file)[0]["coverage"].values()), expected, atol=0.4)


def test_a_tile_off_the_earth_makes_no_map(tmp_path):
    result = run("grid", *tiles(tmp_path, "8090"), "-p", NDVI, "-o", tmp_path)
    assert (result.exit_code, "off the Earth" in result.stderr) == (1, True)


def test_a_tile_that_contradicts_its_name_is_refused(own, tmp_path):
    (file,) = own("tile")
    replace(file, NDVI, np.ones((100, 90), "i2"))
    with pytest.raises(DamagedFileError, match="100 by 100"):
        scene_of([file], "fy3_l2")
    set_attributes(file, **{"Projection Type": "GLL"})
    with pytest.raises(DamagedFileError, match="name gives the projection HAM"):
        scene_of([file], "fy3_l2")


@pytest.mark.parametrize("bytes_last", [False, True])
def test_the_cloud_mask_is_decoded_and_placed(tmp_path, bytes_last):
    product, geo = write_cloud_mask(tmp_path, bytes_last=bytes_last)
    with editing(product, "Cloud_Mask") as mask:
        mask[(0, slice(6), 0) if bytes_last else (0, 0, slice(6))] = [0b001, 0b1011, 0b11000101, 0xFF, 0b110, 0]
    mask = load([product, geo], "cloud_mask", "fy3_l2")
    assert (mask.dtype, mask[0, :6].values.tolist(), mask.attrs["_FillValue"]) == ("u1", [0, 1, 2, 3, 255, 255], 255)
    assert (list(mask.flag_values), mask.flag_meanings) == ([0, 1, 2, 3], "cloudy uncertain probably_clear clear")
    np.testing.assert_array_equal(mask.area.lats, stored(geo, "Latitude"))


def test_the_command_finds_the_geo_file_or_names_it(own, tmp_path):
    product, geo = own("mask")
    for number, given in enumerate([[product], [product, geo]]):
        assert [(one["reader"], one["companions_found"]) for one in passes_of(*given)] == [("fy3_l2", ["GEO1K"])]
        result = run("grid", *given, "-p", "cloud_mask", "-o", tmp_path / str(number))
        assert (result.exit_code, "offer" in result.stderr) == (0, False)
    values, lon, lat = read_map(*(tmp_path / "0").iterdir())
    cloud = samples.truth.Earth(lon, lat).cloud
    assert cloud[values == 0].mean() > 0.85 > 0.15 > cloud[values == 3].mean()
    geo.unlink()
    result = run("grid", product, "-p", "cloud_mask", "-o", tmp_path / "none")
    assert (result.exit_code, f"Add {geo.name}" in result.stderr.splitlines()[-1]) == (1, True)
    assert passes_of(product)[0]["companions_missing"] == ["GEO1K"]


def test_one_geo_file_serves_bands_and_a_product(own, tmp_path):
    product, geo = own("mask")
    (bands,) = samples.write_mersi(tmp_path, platform="FY-3D", scans=2, kinds=["1000M"])
    found = {one["reader"]: [file["path"] for file in one["files"]] for one in passes_of(product, bands)}
    assert {reader: set(paths) for reader, paths in found.items()} == {
        "fy3_l2": {str(product), str(geo)},
        "mersi2_l1": {str(bands), str(geo)},
    }
    scene = Scene([product, geo, bands], reader=["fy3_l2", "mersi2_l1"])
    scene.load(["cloud_mask", "24"])
    np.testing.assert_array_equal(scene["cloud_mask"].area.lons, scene["24"].area.lons)


def test_each_granule_takes_its_own_geo_file(tmp_path, caplog):
    first, second = (write_cloud_mask(tmp_path, first_scan=number) for number in (0, 200))
    lats = load([*first, *second], "cloud_mask", "fy3_l2").area.lats
    np.testing.assert_array_equal(lats, np.vstack([stored(geo, "Latitude") for _, geo in (first, second)]))
    assert np.isnan(load([*first, second[0]], "cloud_mask", "fy3_l2").area.lats[20:]).all()
    assert f"Add {second[1].name}" in caplog.text
    truncated(second[1], "")
    result = run("grid", first[0], second[0], "-p", "cloud_mask", "-o", tmp_path / "out")
    assert (result.exit_code, second[1].name in result.stderr, list(tmp_path.glob("out/*"))) == (1, True, [])


@pytest.mark.parametrize("spoil", [remove, lambda geo, key: replace(geo, key, stored(geo, key)[:10])])
def test_a_geo_file_that_does_not_fit_is_an_error(own, spoil):
    files = own("mask")
    spoil(files[1], "Latitude")
    with pytest.raises(FengYunError, match=f"{files[1].name}: .*Latitude"):
        scene_of(files, "fy3_l2")


@pytest.mark.parametrize("kind", ["tile", "mask"])
def test_pictures_are_made(own, kind, tmp_path):
    product = [own(kind)[0], "-p", KINDS[kind][1]]
    assert run("quicklook", *product, "-o", tmp_path / "look.png").exit_code == 0
    assert run("animate", *product, "-o", tmp_path / "loop.gif").exit_code == 0
    assert (tmp_path / "look.png").stat().st_size > 1000 < (tmp_path / "loop.gif").stat().st_size


@pytest.mark.parametrize(("kind", "subject"), [("tile", "corners"), ("mask", "positions"), ("fires", "fire list")])
def test_check_passes_a_sound_file(own, kind, subject):
    (entry,) = json.loads(run("check", own(kind)[0], "--json").stdout)["granules"]
    assert [(finding["check"], finding["status"]) for finding in entry["findings"]] == [(subject, "ok")]


def test_the_fire_list(own):
    (file,) = own("fires")
    assert fires_of(file).iloc[0].to_dict() == {
        **{"lon": 116.4, "lat": 39.9, "time": pd.Timestamp("2023-06-21 00:05")},
        **{"fire_area": 0.25, "fire_temperature": 750, "fire_grade": 1, "reliability": 100},
    }
    assert passes_of(file)[0]["coverage"] == {"west": -55.5, "south": -14.75, "east": 131, "north": 39.9}
    set_attributes(file, **{"Satellite Name": "FY-3C", "Sensor Name": "VIRR"})
    assert list(fires_of(file)) == ["lon", "lat", "time", "column_6", "column_7", "column_8", "column_9"]


def test_invalid_fire_rows_are_reported(own, caplog):
    (file,) = own("fires")
    with editing(file, "FIRES") as table:
        table[0, 3], table[1, 2], table[2], table[3, 5] = -999, 1275, 0, -999
    rows = fires_of(file)
    assert (list(rows.lon), list(rows.time.isna()), list(rows.fire_area.isna())) == ([101.25, 131], [1, 0], [0, 1])
    assert "1 of 3 fire pixels without a valid position" in caplog.text
    assert run("check", file).exit_code == 1
    replace(file, "FIRES", np.ones((4, 8)))
    with pytest.raises(DamagedFileError, match="9 columns"):
        fires_of(file)


def test_a_day_without_fires(tmp_path):
    (file,) = write_fire_list(tmp_path, [])
    assert (fires_of(file).shape, passes_of(file)[0]["coverage"], run("check", file).exit_code) == ((0, 7), None, 0)


@pytest.mark.parametrize("command", [["grid", "-p", "fires"], ["quicklook"], ["animate"]])
def test_mapping_a_fire_list_points_to_extract(own, tmp_path, command):
    result = run(*command, *own("fires"), "-o", tmp_path / ("out.gif" if "animate" in command else "out"))
    assert (result.exit_code, "fy-satpy extract FILES -p fires" in result.stderr) == (1, True)
