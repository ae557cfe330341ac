"""`fy_satpy.grid` and `fy_satpy.extract`, and the command `extract` as a batch."""

import datetime as dt
import inspect
import json
import logging
import shutil

import numpy as np
import pandas as pd
import pytest
from support import read_map, run

import fy_satpy
from fy_satpy import FengYunError, samples
from fy_satpy.cli import cli
from fy_satpy.samples.truth import Earth

STARTS = [dt.datetime(2025, 2, 26, 7, minute) for minute in (0, 15, 30)]
BOX = (112, 29, 113, 30)


@pytest.fixture(scope="module")
def frames(tmp_path_factory):
    folder = tmp_path_factory.mktemp("frames")
    for start in STARTS:
        samples.write_agri(folder, region=(570, 1520, 60, 70), kinds=["4000M"], start=start)
    return folder


@pytest.fixture(scope="module")
def centres(frames):
    """The centres of three pixels, where the invented Earth is known exactly."""
    scene = fy_satpy.open_scene(sorted(frames.iterdir())[0])
    scene.load(["C13"])
    lon, lat = scene["C13"].attrs["area"].get_lonlats()
    return [(float(lon[pixel]), float(lat[pixel])) for pixel in [(5, 5), (30, 40), (55, 60)]]


@pytest.fixture
def with_damage(frames, tmp_path):
    folder = shutil.copytree(frames, tmp_path / "damaged")
    second = sorted(folder.iterdir())[1]
    second.write_bytes(second.read_bytes()[:3000])
    return folder, second.name


def _shape(path, west, south, east, north):
    ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
    path.write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    return path


@pytest.mark.parametrize("name", ["grid", "extract"])
def test_keywords_are_the_flags_with_their_defaults(name):
    parameters = inspect.signature(getattr(fy_satpy, name)).parameters.values()
    keywords = {item.name: item.default for item in parameters if item.kind is item.KEYWORD_ONLY}
    context = cli.commands[name].make_context(name, ["FILE", "-p", "6", "-o", "out"])
    flags = {option.opts[-1][2:].replace("-", "_"): context.params[option.name] for option in context.command.params}
    assert keywords == {flag: flags[flag] for flag in flags.keys() - {"les", "product", "output", "point"}}


def test_grid_writes_what_the_command_writes(frames, tmp_path):
    paths = fy_satpy.grid(frames, 10.8, tmp_path / "a", bounds=BOX, res="5km", start=STARTS[1])
    flags = ("--bounds", *BOX, "--res", "5km", "--start", "2025-02-26T07:15")
    assert run("grid", frames, "-p", "10.8", *flags, "-o", tmp_path / "b").exit_code == 0
    assert [path.name for path in paths] == [f"FY4B_AGRI_20250226_07{minute}00_C13.tif" for minute in (15, 30)]
    for path in paths:
        np.testing.assert_array_equal(read_map(path)[0], read_map(tmp_path / "b" / path.name)[0])
    written = paths[0].stat().st_mtime_ns
    assert fy_satpy.grid(frames, "C13", tmp_path / "a", bounds=BOX, res=0.05, start="2025-02-26T07:15") == paths
    assert paths[0].stat().st_mtime_ns == written


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"products": "C99"}, "C99"),
        ({"products": []}, "at least one product"),
        ({"bounds": (0, 0, 1, 1)}, "outside the data"),
        ({"bounds": (1, 2, 3)}, "4 numbers"),
        ({"format": "bmp"}, "one of geotiff"),
        ({"calibration": "kelvin"}, "one of reflectance"),
        ({"stack": True, "mosaic": True}, "Give one of them"),
        ({"stack": True, "format": "png"}, "writes NetCDF"),
        ({"where": "name=A"}, "features of --shape"),
        ({"workers": 0}, "at least 1"),
    ],
)
def test_grid_raises_what_the_command_prints(frames, tmp_path, keywords, cause):
    with pytest.raises(FengYunError, match=cause):
        fy_satpy.grid(frames, out=tmp_path, **{"products": "C13", **keywords})
    assert list(tmp_path.iterdir()) == []


def test_grid_makes_the_other_maps_before_it_raises(with_damage, tmp_path, caplog):
    folder, name = with_damage
    with pytest.raises(FengYunError, match=name):
        fy_satpy.grid(folder, "C13", tmp_path / "maps")
    assert len(list((tmp_path / "maps").iterdir())) == 2
    assert len(fy_satpy.grid(folder, "C13", tmp_path / "maps", skip_damaged=True)) == 2
    assert name in caplog.text


def test_extract_gives_the_known_scene_in_order_of_time(frames, centres):
    table = fy_satpy.extract(sorted(frames.iterdir(), reverse=True), ["C13", 10.8], points=centres)
    assert list(table)[:8] == ["name", "lon", "lat", "time", "satellite", "product", "value", "units"]
    assert list(table["name"]) == ["1", "2", "3"] * 3
    assert list(table["time"].dt.floor("15min").dt.tz_localize(None)) == list(np.repeat(STARTS, 3))
    truth = Earth(table["lon"].to_numpy(), table["lat"].to_numpy()).temperature(10.8)
    np.testing.assert_allclose(table["value"], truth, atol=0.1)


def test_workers_write_the_same_table_as_the_function_returns(frames, centres, tmp_path):
    points = [word for pair in centres for word in ("--point", *pair)]
    assert run("extract", frames, "-p", "C13", *points, "--workers", 2, "-o", tmp_path / "a.csv").exit_code == 0
    written, returned = pd.read_csv(tmp_path / "a.csv"), fy_satpy.extract(frames, "C13", points=centres)
    assert list(written) == list(returned)
    np.testing.assert_array_equal(written["value"].astype("float32"), returned["value"])
    assert (pd.to_datetime(written["time"]) - returned["time"]).abs().max() < pd.Timedelta("1ms")


def test_a_point_that_no_file_covers_is_named(frames, centres, tmp_path, caplog):
    points = pd.DataFrame([("武汉", *centres[0]), ("Lima", -77, -12)], columns=["站名", "经度", "纬度"])
    with caplog.at_level(logging.WARNING):
        assert set(fy_satpy.extract(frames, "C13", points=points)["name"]) == {"武汉"}
    assert caplog.messages == ["No file covers Lima (-77, -12)"]
    result = run("extract", frames, "-p", "C13", "--point", -77, -12, "-o", tmp_path / "a.csv")
    assert (result.exit_code, "No file covers 1 (-77, -12)" in result.output) == (1, True)
    assert list(tmp_path.iterdir()) == []


def test_filters_pick_passes_and_points(frames, centres):
    lon, lat = centres[1]
    box = (lon - 0.1, lat - 0.1, lon + 0.1, lat + 0.1)
    table = fy_satpy.extract(frames, "C13", points=centres, bounds=box, start=STARTS[2])
    assert (list(table["name"]), table["time"].dt.minute.min() >= 30) == (["2"], True)


def test_a_table_is_not_written_with_a_damaged_pass_missing(with_damage, centres, tmp_path):
    (folder, name), output = with_damage, tmp_path / "a.csv"
    (folder / name).write_text("<html>Log in</html>")
    command = ("extract", folder, "-p", "C13", "--point", *centres[0], "-o", output)
    result = run(*command)
    assert (result.exit_code, name in result.output, output.exists()) == (1, True, False)
    result = run(*command, "--skip-damaged")
    assert (result.exit_code, "Skipped" in result.output, len(pd.read_csv(output))) == (1, True, 2)
    assert "--overwrite" in run(*command, "--skip-damaged").output


@pytest.mark.parametrize(
    ("product", "keywords", "cause"),
    [
        ("C13", {}, "Give either"),
        ("C13", {"points": [BOX[:2]], "shape": True}, "Give either"),
        ("C13", {"shape": True, "window": 3}, "around points"),
        ("C13", {"shape": True, "bounds": (112, 29, 112.5, 30)}, "would cut"),
        ("C13", {"shape": True, "out": "a.geojson"}, "no points"),
        ("C99", {"points": [BOX[:2]]}, "C99"),
        ("fires", {"points": [BOX[:2]]}, "takes no points"),
    ],
)
def test_extract_refuses_what_it_cannot_answer(frames, tmp_path, monkeypatch, product, keywords, cause):
    monkeypatch.chdir(tmp_path)
    shape = {"shape": _shape(tmp_path / "box.geojson", *BOX)} if "shape" in keywords else {}
    with pytest.raises(FengYunError, match=cause):
        fy_satpy.extract(frames, product, **{**keywords, **shape})


def test_a_shape_picks_real_fires(reference, tmp_path):
    every = fy_satpy.extract(reference / "fy4_l2", "fires")
    lon, lat = every["lon"].median() + 0.001, every["lat"].median() + 0.001
    inside = every["lon"].between(lon - 20, lon) & every["lat"].between(lat - 20, lat)
    some = fy_satpy.extract(
        reference / "fy4_l2", "fires", shape=_shape(tmp_path / "a.json", lon - 20, lat - 20, lon, lat)
    )
    assert 0 < len(some) == inside.sum() < len(every) == 174


def test_only_a_time_without_a_product_is_said_to_lack_it(frames, centres, tmp_path):
    (mask,) = samples.write_agri_product(tmp_path, "CLM", start=STARTS[0])
    result = run("extract", frames, mask, "-p", "C13", "-p", "CLM", "--point", *centres[0], "-o", tmp_path / "a.csv")
    lacking = ", ".join(f"FY4B_AGRI_{start:%Y%m%d_%H%M%S}" for start in STARTS[1:])
    assert (result.exit_code, result.stderr) == (0, f"Warning: CLM is missing from 2 observations: {lacking}\n")
