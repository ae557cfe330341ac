"""AWX files. Offsets are those of NSMC's format 2.1."""

import datetime as dt
import gzip
import json
import shutil
import struct
import zipfile

import numpy as np
import pytest
import xarray as xr
from pyproj import CRS
from satpy.readers.core.grouping import group_files
from support import error_from_truth, load, read_map, run, scene_of

import fy_satpy
from fy_satpy import DamagedFileError, FengYunError, FileError, samples

START = dt.datetime(2023, 6, 21, 4)
BOX = {"bounds": (113, 29.2, 115, 30.8), "res": 0.05}
REAL = {
    "ANI_IR2_R01_20230217_0800_FY2G": "IR2",
    "ANI_VIS_R02_20230308_1400_FY2G": "VIS",
    "ANI_IR1_R04_20220331_2100_FY2G": "IR1",
    "C012_20190302101500_FY4A": "C12",
    "FY2E_CTA_MLT_OTG_20170126_0130": "CTA",
    "FY2G_TBB_IR1_OTG_20150729_0000": "TBB",
    **{f"FY2E_SEC_{name}_MLS_20130625_0000": name for name in ("IR1", "IR3", "IR4", "VIS")},
}


def patch(path, offset, *values):
    content = bytearray(path.read_bytes())
    new = values[0] if isinstance(values[0], bytes) else struct.pack(f"<{len(values)}h", *values)
    content[offset : offset + len(new)] = new
    path.write_bytes(content)
    return path


def data_offset(path):
    record, records = struct.unpack_from("<2h", path.read_bytes(), 20)
    return record * records


def awx(files, name, **query):
    return load(files if isinstance(files, list) else [files], name, "fy_awx", **query)


@pytest.fixture
def image(tmp_path):
    return samples.write_awx(tmp_path / "in", channels=["IR1"])[0]


@pytest.fixture
def grid(tmp_path):
    return samples.write_awx_grid(tmp_path / "in")[0]


@pytest.mark.parametrize("stem", REAL)
def test_a_real_file_gives_the_reference_values_places_and_time(reference, tmp_path, stem, caplog):
    expected = json.loads((reference / "awx" / "checks.json").read_text())[f"{stem}.AWX"]
    renamed = shutil.copyfile(reference / "awx" / f"{stem}.AWX", tmp_path / "云图.awx")
    data = awx(renamed, REAL[stem])
    area, values = data.attrs["area"], data.values
    assert (data.attrs["platform_name"], list(data.shape)) == (expected["satellite"], expected["shape"])
    assert f"{data.attrs['start_time']:%Y-%m-%dT%H:%M:%SZ}" == expected["utc_time"]
    assert area.crs.equals(CRS(expected["proj"]), ignore_axis_order=True)
    assert area.area_extent == pytest.approx(expected["extent"], abs=1e-3)
    assert [np.nanmin(values), np.nanmax(values)] == pytest.approx([expected["minimum"], expected["maximum"]])
    assert (np.isnan(values).sum(), "caveat" in data.attrs) == (expected["missing_pixels"], False)
    table = fy_satpy.extract(renamed, REAL[stem], points=[(p["lon"], p["lat"]) for p in expected["points"]])
    assert list(table["value"]) == pytest.approx([point["value"] for point in expected["points"]])
    assert data.attrs["units"] == expected["points"][0]["unit"]
    assert not [record for record in caplog.records if record.levelname == "WARNING"]


def test_the_real_files_pass_check_and_join_in_one_series(reference, tmp_path):
    assert run("check", reference / "awx").exit_code == 0
    [path] = fy_satpy.grid(reference / "awx", "10.8", tmp_path / "series.nc", stack=True, bounds=(110, 25, 120, 35))
    with xr.open_dataset(path) as cube:
        times = list(cube["time"].dt.strftime("%Y-%m-%d %H:%M").values)
        [name] = [name for name, data in cube.items() if data.ndim == 3]
        assert times == ["2013-06-25 00:00", "2019-03-02 02:15", "2022-03-31 13:00"]
        assert ((cube[name] > 190) & (cube[name] < 310)).all()


@pytest.mark.parametrize(
    ("projection", "centre", "km"),
    [("lambert", (120, 45), 13), ("mercator", (179.5, -20), 8), ("latlon", (80, 5), 4), ("latlon", (180, 10), 10)],
)
def test_other_grids_than_the_real_ones_lie_in_their_place(tmp_path, projection, centre, km, caplog):
    files = samples.write_awx(tmp_path, channels=["IR1"], projection=projection, centre=centre, km=km, shape=(51, 80))
    data = awx(files, 10.8)
    lon, lat = data.attrs["area"].get_lonlats()
    assert np.abs(data.values - samples.truth.Earth(lon, lat).temperature(10.8)).max() < 0.35  # half a byte's step
    row = fy_satpy.extract(files, "IR1", points=[((lon[9, 70] + 180) % 360 - 180, lat[9, 70])])
    assert (row["value"][0], "misplaced" in caplog.text) == (pytest.approx(data.values[9, 70]), False)


def test_the_channels_of_one_time_are_one_observation_with_composites(tmp_path):
    files = samples.write_awx(tmp_path / "in")
    assert [awx(files, micrometres).attrs["name"] for micrometres in (12.0, 6.7, 3.8, 0.6)] == [
        *("IR2", "IR3", "IR4", "VIS")
    ]
    pictures = ["colorized_ir_clouds", "day_night", "fog", "night_microphysics", "night_fog", "visible"]
    assert set(scene_of(files, "fy_awx").available_composite_names()) == set(pictures)
    made = fy_satpy.grid(tmp_path / "in", ["IR3", "btd=IR1-IR2", *pictures], tmp_path / "out", **BOX)
    assert len(made) == 8
    [vapour] = (tmp_path / "out").glob("FY2G_VISSR-AWX_20230621_040000_lambert80x60-????_IR3.tif")
    assert error_from_truth(*read_map(vapour), 6.95) < 1


def test_a_lacking_channel_is_named(tmp_path):
    samples.write_awx(tmp_path, channels=["IR1"])
    assert "ANI_IR4_R01_20230621_1200_FY2G.AWX" in run("grid", tmp_path, "-p", "fog", "-o", tmp_path / "out").output


@pytest.mark.parametrize(
    ("stored", "entries"), [([0, 4, 60], [0, 1, 15]), ([0, 5, 60], [0, 5, 60]), ([8, 252], [2, 63])]
)
def test_the_visible_bytes_show_where_their_six_bits_lie(tmp_path, stored, entries):
    [path] = samples.write_awx(tmp_path, channels=["VIS"])
    patch(path, data_offset(path), bytes(60 * 80 - len(stored)) + bytes(stored))
    assert awx(path, "VIS").values[-1, -len(stored) :] == pytest.approx(np.array(entries) * 110 / 63, abs=0.006)
    assert list(awx(path, "VIS", calibration="counts").values[-1, -len(stored) :]) == stored


def test_a_burnt_in_graticule_is_empty(image):
    patch(patch(image, 92, 1, 7), data_offset(image), b"\x07\x08")
    assert np.isnan(awx(image, "IR1").values[0, :2]).tolist() == [True, False]


def test_big_endian_and_a_palette_give_the_same(image, tmp_path):
    content, start = image.read_bytes(), data_offset(image)
    swapped = bytearray(np.frombuffer(content[:start], "<u2").astype(">u2").tobytes())
    swapped[:14], swapped[30:38], swapped[40:48] = content[:12] + b"\0\1", content[30:38], b"FY2G    "
    (other := tmp_path / "big.AWX").write_bytes(swapped + content[start:])
    (coloured := tmp_path / "palette.AWX").write_bytes(
        content[:104] + bytes(768) + content[104:start] + bytes(32) + content[start:]
    )
    patch(patch(patch(coloured, 16, 2112 + 768), 22, start // 80 + 10), 96, 768)
    for path in (other, coloured):
        np.testing.assert_array_equal(awx(path, "IR1"), awx(image, "IR1"))


def test_any_name_and_archives_are_read(image, tmp_path):
    folder = tmp_path / "packed"
    folder.mkdir()
    with zipfile.ZipFile(folder / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(image, "SAT2004/云图")
    (folder / "b.awx.gz").write_bytes(gzip.compress(patch(image, 54, 5).read_bytes()))
    (folder / "c").write_bytes(patch(patch(image, 54, 6), 0, b"BZh").read_bytes())
    table = fy_satpy.extract(folder, "10.8", points=[(114, 30)])
    assert (list(table["time"].dt.hour), table["value"].nunique()) == ([4, 5, 6], 1)


def test_fy4_takes_its_letter_from_the_date_or_the_name(tmp_path):
    [path] = samples.write_awx(tmp_path, "FY-4B", channels=["C13"], km=4)
    data = awx(path, 10.8)
    assert [data.attrs[key] for key in ("name", "platform_name", "sensor", "resolution")] == [
        "C13",
        "FY-4B",
        "agri",
        4000,
    ]
    renamed = path.rename(tmp_path / "a.awx")
    assert "Put FY4A or FY4B in its name" in run("info", renamed).output
    assert awx(patch(renamed, 48, 2020), 10.8).attrs["name"] == "C12"


def test_awx_and_hdf_frames_make_one_series_and_periods(tmp_path):
    for hours, platform in enumerate(["FY-2G", "FY-4A"]):
        samples.write_awx(tmp_path / "in", platform, start=START - dt.timedelta(hours=2 - hours))
    samples.write_agri(tmp_path / "in", kinds=["4000M"])
    samples.write_awx_grid(tmp_path / "in", start=START - dt.timedelta(hours=2))
    each = fy_satpy.extract(tmp_path / "in", "10.8", points=[(114, 30.5)])
    day = fy_satpy.extract(tmp_path / "in", "10.8", points=[(114, 30.5)], every="day", stat="min")
    assert (len(each), day["observations"][0], day["value"][0]) == (3, 3, each["value"].min())


def test_a_pick_by_nadir_warns_that_the_satellites_place_is_unknown(image, caplog):
    fy_satpy.grid(image, "IR1", image.with_name("a.tif"), stat="nadir")
    assert "do not say where the satellite was" in caplog.text


def test_a_start_takes_the_image_of_that_very_time(image):
    assert len(fy_satpy.extract(image, "IR1", points=[(114, 30)], start=START, end=START)) == 1


def test_two_grids_of_one_time_are_two_observations(tmp_path):
    files = [path for name in ("lambert", "mercator") for path in samples.write_awx(tmp_path / "in", projection=name)]
    samples.write_awx_grid(tmp_path / "in")
    assert len(fy_satpy.grid(tmp_path / "in", ["IR1", "TBB"], tmp_path / "out", **BOX)) == 3
    assert len(fy_satpy.quicklook(tmp_path / "in", out=tmp_path / "out", size=300)) == 3
    groups = group_files(list(map(str, files)), reader="fy_awx")
    assert [len({name.split("_")[-4] for name in group["fy_awx"]}) for group in groups] == [1, 1]
    assert {"IR1", "VIS"} <= set(xr.open_dataset([*files[:5], *(tmp_path / "in").glob("*TBB*")], engine="fy_satpy"))
    with pytest.raises(FengYunError, match="different frames"):
        scene_of([files[0], files[-1]], "fy_awx")


def test_a_station_reads_only_its_row(tmp_path, reads):
    files = samples.write_awx(tmp_path, channels=["IR1"], shape=(300, 400))
    fy_satpy.extract(files, "IR1", points=[(114, 30)])
    assert 0 < sum(cells for variable, cells in reads if len(variable.shape) == 2) <= 400


@pytest.mark.parametrize(
    ("element", "base", "scale", "limits", "name", "value", "units"),
    [
        (19, 100, 1, (3, 240, 60), "TBB", 180, "K"),
        (20, 0, 100, (1, 100, 0), "CTA", 0.8, "1"),
        (12, 0, 1, (0, 0, 0), "CTA_LOW", 0.8, "1"),
        (18, 0, 100, (0, 0, 0), "UTH", 80, "%"),
        (33, 0, 1, (0, 0, 0), "RH_700", 80, "%"),
        (23, 0, 10, (0, 0, 0), "PRE_24H", 8, "mm"),
        (21, 0, 1, (0, 0, 0), "CLC", 80, None),
        (19, 100, 1, (2, 0, 81), "TBB", np.nan, "K"),
        (1, 0, 1, (0, 0, 0), "SST", np.nan, "K"),
    ],
)
def test_grids_are_decoded_by_their_element(grid, element, base, scale, limits, name, value, units):
    patch(patch(patch(grid, 48, element, 1, base, scale), 112, *limits), data_offset(grid), bytes([80]))
    data = awx(grid, name)
    assert (data.values[0, 0], data.attrs.get("units")) == (pytest.approx(value, nan_ok=True), units)
    assert ("Not seen in a real file" in data.attrs.get("caveat", "")) == (name not in ("TBB", "CTA"))


def test_cells_of_two_bytes_codes_and_means(grid):
    cells = np.full((41, 61), 29315, "<i2")
    cells[0, :2] = 30000, -9999
    grid.write_bytes(grid.read_bytes()[:122] + cells.tobytes())
    patch(patch(patch(patch(grid, 20, 122, 1), 48, 1, 2, 0, 100, 4), 96, 1, 30000), 112, 0)
    data = awx(grid, "SST")
    np.testing.assert_allclose(data.values[0, :3], [np.nan, np.nan, 293.15], 1e-6)
    assert data.attrs["cell_methods"] == "time: mean"


def test_brightness_temperatures_of_two_channels_are_no_duplicates(grid):
    other = shutil.copy(grid, grid.with_name(grid.name.replace("IR1", "IR3")))
    assert scene_of([grid, other], "fy_awx").available_dataset_names() == ["TBB", "TBB_IR3"]


@pytest.mark.parametrize(
    ("offset", "value", "words"),
    [
        (28, 2, "LZW compression"),
        (26, 2, "polar satellite"),
        (26, 4, "points"),
        (60, 3, "stereographic"),
        (60, 0, "no projection"),
        (58, 9, "unknown channel 9"),
        (40, b"MST2", "'MST2'"),
        (40, b"FY4-065", "visible or unknown channel"),
        (62, 32000, "fit no records"),
        (98, -2048, "do not fit"),
        (22, 32000, "is truncated"),
        (50, 13, "is no time"),
        (88, 0, "cannot be placed"),
        (600, b"\xff" * 1000, "no plausible calibration table"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(image, offset, value, words):
    patch(patch(image, 48, 2020), offset, value)
    result = run("grid", image, "-p", "10.8", "-o", image.with_name("a.tif"))
    assert (result.exit_code, words in " ".join(result.output.split())) == (1, True), result.output


@pytest.mark.parametrize("length", [5, 35, 60, 1000, 5000])
def test_a_truncated_file_is_called_so_and_holds_back_only_its_time(tmp_path, length):
    for hours in (0, 8):
        files = samples.write_awx(tmp_path / "in", channels=["IR1", "IR2"], start=START + dt.timedelta(hours=hours))
    files[1].write_bytes(files[1].read_bytes()[:length])
    with pytest.raises(DamagedFileError, match="truncated"):
        scene_of(files, "fy_awx")
    result = run("grid", tmp_path / "in", "-p", "IR1", "-o", tmp_path / "out")
    assert (result.exit_code, [path.name[15:30] for path in (tmp_path / "out").iterdir()]) == (1, ["20230621_040000"])


def test_limits_that_contradict_the_projection_and_a_time_in_the_night_are_reported(tmp_path, caplog):
    window, visible = samples.write_awx(tmp_path, channels=["IR1", "VIS"])
    awx(patch(window, 88, 600, 600), "IR1")
    assert "may be misplaced" in caplog.text
    for path, words in ((window, "may be misplaced"), (patch(visible, 54, 16), "bright where it is night")):
        result = run("check", path)
        assert (result.exit_code, words in " ".join(result.output.split())) == (1, True)


@pytest.mark.parametrize("kind", ["lambert", "mercator", "latlon", "grid"])
def test_any_header_gives_a_result_or_our_error(tmp_path, kind):
    write = samples.write_awx_grid if kind == "grid" else samples.write_awx
    [sound] = write(tmp_path, **({} if kind == "grid" else {"channels": ["IR1"], "projection": kind}))
    random, outcomes = np.random.default_rng(22), set()
    for number in range(80):
        path = shutil.copyfile(sound, tmp_path / f"{number}.AWX")
        for offset in random.choice(np.arange(12, 120, 2), random.integers(1, 3)):
            patch(path, offset, int(random.choice([0, 1, 2, 4, -1, 32767, -32768, random.integers(-9000, 9000)])))
        try:
            scene = fy_satpy.open_scene(path)
            scene.load(scene.available_dataset_names()[:1])
            assert all(np.isfinite(data.attrs["area"].area_extent).all() and data.values.size for data in scene)
            outcomes.add("read")
        except FengYunError as error:
            assert isinstance(error, FileError) or path.name in str(error)  # noqa: PT017
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
