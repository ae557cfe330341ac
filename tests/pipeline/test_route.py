"""Every command finds the same observations in a folder, and treats what else lies there alike."""

import datetime as dt
import json
import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import satpy
import xarray as xr
from PIL import Image
from support import editing, load, read_map, run, stored

import fy_satpy
from fy_satpy import samples
from fy_satpy.catalog import discovery
from fy_satpy.writers.existing import read_existing

START = dt.datetime(2023, 6, 21, 4)
WUHAN, BEIJING = (114, 30.5), (116.4, 39.9)
SMALL = ("--size", 300, "--no-coastlines")
RECIPE = """
sensor_name: Custom-{reader}
composites:
  less_mask:
    compositor: !!python/name:satpy.composites.arithmetic.DifferenceCompositor
    prerequisites: [{{name: "{band}"}}, {{name: {mask}}}]
    standard_name: less_mask
    is_quantity: true
"""


def at(step):
    return START + dt.timedelta(minutes=15 * step)


def frame(folder, step=0, platform="FY-4B", kind="4000M"):
    return samples.write_agri(folder, platform, kinds=[kind], start=at(step))[0]


def product(folder, name, step=0, **options):
    return samples.write_agri_product(folder, name, start=at(step), **options)[0]


def truncated(path):
    os.truncate(path, path.stat().st_size // 2)


def with_a_hole(path):
    with editing(path, "NOMChannel13") as counts:
        counts[...] = 0
    return path


def under_rsync(path):
    with_a_hole(path).rename(path.with_name(f".{path.name}.Xy3bQ9"))


def under_aria2(path):
    Path(f"{with_a_hole(path)}.aria2").write_bytes(b"\0\1" + bytes(100))


def under_a_browser(path):
    with_a_hole(path).rename(f"{path}.crdownload")


def recorded_starts(*paths):
    inputs = (key for path in paths for key in json.loads(read_existing(path).record)["inputs"])
    return sorted({dt.datetime.fromisoformat(key.split()[1]) for key in inputs})


def _maps(folder, out, *options):
    result = run("grid", folder, "-p", "C13", "-o", out, *options)
    return result, recorded_starts(*out.iterdir())


def _mosaic(folder, out, *options):
    return _maps(folder, out, "--mosaic", *options)


def _stack(folder, out, *options):
    result = run("grid", folder, "-p", "C13", "--stack", "-o", out / "a.nc", *options)
    with xr.open_dataset(out / "a.nc") as series:
        assert series["C13"].min() > 180
        return result, pd.to_datetime(series["time"]).to_pydatetime().tolist()


def _table(folder, out, *options):
    result = run("extract", folder, "-p", "C13", "--point", *WUHAN, "-o", out / "a.csv", *options)
    table = pd.read_csv(out / "a.csv", parse_dates=["time"])
    assert table["value"].min() > 180
    return result, [time.floor("15min").tz_localize(None).to_pydatetime() for time in table["time"]]


def _quicklooks(folder, out, *options):
    return run("quicklook", folder, "-p", "C13", *SMALL, "-o", out, *options), recorded_starts(*out.iterdir())


def _animation(folder, out, *options):
    result = run("animate", folder, "-p", "C13", *SMALL, "-o", out / "a.gif", *options)
    starts = recorded_starts(out / "a.gif")
    with Image.open(out / "a.gif") as image:
        assert image.n_frames == len(starts)
    return result, starts


COMMANDS = [_maps, _mosaic, _stack, _table, _quicklooks, _animation]


@pytest.fixture(scope="module")
def untidy(tmp_path_factory):
    """Frames 0, 1 and 6 are whole; 2 to 5 are still arriving; 7 and 8 have only products."""
    folder = tmp_path_factory.mktemp("untidy")
    frames = [frame(folder / f"hour{step // 4}", step) for step in range(7)]
    for spoil, path in zip((truncated, under_rsync, under_aria2, under_a_browser), frames[2:6], strict=True):
        spoil(path)
    for step in (0, 1, 7, 8):
        product(folder, "CLM", step)
    product(folder, "LST", 0, platform="FY-4A")
    shutil.copy(frames[0], folder / "副本.HDF")
    (folder / "notes.txt").write_text("orders")
    return folder


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_finds_the_same_observations_in_an_untidy_folder(untidy, tmp_path, command):
    result, starts = command(untidy, tmp_path)
    assert starts == [at(0), at(1), at(6)]
    assert (result.exit_code, result.stderr.count("Error:"), result.stderr.count("is truncated")) == (1, 1, 1)
    assert (result.stderr.count("is still arriving"), result.stderr.count("C13 is missing from")) == (3, 1)


def test_info_and_check_find_them_too(untidy):
    found = json.loads(run("info", "--json", untidy).stdout)
    with_band = [one["start_time"] for one in found["passes"] if "C13" in one["datasets"]]
    assert with_band == [at(step).isoformat() for step in (0, 1, 6)]
    assert (len(found["observations"]), len(found["passes"]), len(found["errors"])) == (6, 8, 1)
    granules = json.loads(run("check", "--json", untidy).stdout)["granules"]
    assert sum(granule.get("reader") == "agri_l1" for granule in granules) == 3


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_picks_times_alike(untidy, tmp_path, command):
    result, starts = command(untidy, tmp_path, "--start", at(1) + dt.timedelta(seconds=1), "--end", at(1.5))
    assert (result.exit_code, starts) == (0, [at(1)])


@pytest.mark.parametrize("command", [_stack, _animation])
def test_workers_share_the_steps_of_a_series(tmp_path, command):
    for step in range(7):
        frame(tmp_path / "in", step)
    assert command(tmp_path / "in", tmp_path, "--workers", 2)[1] == list(map(at, range(7)))


@pytest.mark.parametrize("spoil", [truncated, under_rsync, under_aria2, under_a_browser])
def test_python_gets_the_frames_that_have_arrived(tmp_path, spoil, caplog):
    frame(tmp_path, 0)
    spoil(frame(tmp_path, 1))
    assert len(fy_satpy.extract(tmp_path, "C13", points=[WUHAN])) == 1
    assert "041500" in caplog.text
    assert fy_satpy.open_scene(tmp_path).start_time == at(0)
    with pytest.raises(fy_satpy.FengYunError, match="041500"):
        fy_satpy.extract(list(tmp_path.glob("*041500_*")), "C13", points=[WUHAN])


def test_a_geo_file_that_is_arriving_holds_back_its_pass(tmp_path):
    for hour in (4, 9):
        bands, geo = samples.write_mersi(tmp_path / "in", kinds=["1000M", "GEO1K"], start=START.replace(hour=hour))
    Path(f"{geo}.aria2").touch()
    for given in (tmp_path / "in", tmp_path / "in" / "*1000M*"):
        result = run("grid", given, "-p", 6, "--res", 0.2, "-o", tmp_path / "out", "--overwrite")
        assert (result.exit_code, "090000 is left out" in result.stderr) == (0, True)
        assert recorded_starts(*(tmp_path / "out").iterdir()) == [START]
    assert run("grid", bands, "-p", 6, "--res", 0.2, "-o", tmp_path / "out").exit_code == 1


@pytest.mark.parametrize("command", [["grid"], ["quicklook", *SMALL], ["animate", *SMALL]])
def test_one_output_is_made_of_a_frame_with_its_mask_beside_it(tmp_path, command):
    frame(tmp_path / "in")
    product(tmp_path / "in", "CLM")
    out = tmp_path / {"grid": "a.tif", "quicklook": "a.png", "animate": "a.gif"}[command[0]]
    result = run(*command, tmp_path / "in", "-p", "C13", "-o", out)
    assert (result.exit_code, result.stderr, out.is_file()) == (0, "", True)


@pytest.mark.parametrize(("function", "ending"), [(fy_satpy.quicklook, "_quicklook.png"), (fy_satpy.animate, ".gif")])
def test_figures_are_made_of_each_product(tmp_path, function, ending):
    files = [frame(tmp_path / "in"), product(tmp_path / "in", "CLM")]
    paths = function(files, ["dust", "CLM", 10.8], tmp_path, size=(300, 300), coastlines=False)
    stems = ["FY4B_AGRI_20230621_040000_C13", "FY4B_AGRI_20230621_040000_dust", "FY4B_AGRI_CLM_20230621_040000_CLM"]
    assert [path.name for path in paths] == [stem + ending for stem in stems]


def test_a_pass_outside_the_box_is_no_error_for_a_figure(tmp_path):
    for hour, centre in ((4, (114, 30)), (9, (20, -30))):
        samples.write_mersi(tmp_path / "in", kinds=["1000M", "GEO1K"], start=START.replace(hour=hour), centre=centre)
    paths = fy_satpy.quicklook(tmp_path / "in", 6, tmp_path, bounds=(110, 28, 118, 32), size=300, coastlines=False)
    assert recorded_starts(*paths) == [START]


@pytest.fixture
def recipe(tmp_path):
    def write(**words):
        (tmp_path / "etc" / "composites").mkdir(parents=True)
        (tmp_path / "etc" / "composites" / f"Custom-{words['reader']}.yaml").write_text(RECIPE.format(**words))

    loader = satpy.composites.config_loader.load_compositor_configs_for_sensor
    loader.cache_clear()
    with satpy.config.set(config_path=[str(tmp_path / "etc")]):
        yield write
    loader.cache_clear()


@pytest.mark.parametrize(("band", "kind", "factor"), [("C13", "4000M", 1), ("C02", "1000M", 4)])
def test_a_recipe_joins_levels_and_resolutions_in_every_command(tmp_path, recipe, band, kind, factor):
    recipe(reader="agri_l1", band=band, mask="CLM")
    files = [frame(tmp_path / "in", kind=kind), product(tmp_path / "in", "CLM")]
    values = load(files[:1], band, "agri_l1")
    expected = values.values - np.kron(stored(files[1], "CLM"), np.ones((factor, factor)))
    lon, lat = (angle[::7, ::5].ravel() for angle in values.attrs["area"].get_lonlats())
    table = fy_satpy.extract(tmp_path / "in", "less_mask", points=zip(lon, lat, strict=True))
    np.testing.assert_allclose(table["value"], expected[::7, ::5].ravel(), atol=1e-4)
    [path] = fy_satpy.grid(tmp_path / "in", "less_mask", tmp_path, area=values.attrs["area"])
    np.testing.assert_allclose(read_map(path)[0], expected, atol=0.05)
    assert fy_satpy.grid(files, "less_mask", tmp_path, stack=True)
    for function in (fy_satpy.quicklook, fy_satpy.animate):
        assert function(files, "less_mask", tmp_path, size=300, coastlines=False)
    assert json.loads(run("info", "--json", *files).stdout)["observations"][0]["composites"] == ["less_mask"]


def test_a_recipe_over_a_swath_takes_the_granules_that_have_both_files(tmp_path, recipe, caplog):
    recipe(reader="mersi2_l1", band="24", mask="cloud_mask")
    folder = tmp_path / "in"
    samples.write_mersi(folder, "FY-3D", scans=2)
    mask, geo = samples.write_cloud_mask(folder, first_scan=200)
    files = samples.write_mersi(folder, "FY-3D", scans=2, first_scan=200)
    point = [stored(geo, axis)[10, 1000] for axis in ("Longitude", "Latitude")]
    table = fy_satpy.extract(folder, ["less_mask", "24", "cloud_mask"], points=[point]).set_index("product")
    assert table["value"]["less_mask"] == pytest.approx(table["value"]["24"] - table["value"]["cloud_mask"], abs=1e-3)
    assert "leaves out the granules" in caplog.text
    alone, beside = (fy_satpy.open_scene(given) for given in (files, [*files, mask]))
    for scene in (alone, beside):
        scene.load(["true_color"])
    np.testing.assert_array_equal(alone["true_color"], beside["true_color"])


def test_a_name_that_two_products_share_is_made_of_each(tmp_path):
    files = [product(tmp_path / "in", name) for name in ("LST", "QPE")]
    assert [path.name.split("_")[2] for path in fy_satpy.grid(files, "DQF", tmp_path)] == ["LST", "QPE"]


def test_a_disk_and_a_region_of_one_time_are_both_used(tmp_path, caplog):
    files = [product(tmp_path / "in", "QPE"), product(tmp_path / "in", "QPE", region=None)]
    table = fy_satpy.extract(files, "Precipitation", points=[WUHAN, BEIJING])
    assert (sorted(table["lat"]), caplog.text) == ([30.5, 30.5, 39.9], "")
    box = {"bounds": (110, 28, 118, 42), "res": 0.2}
    disk, region = sorted(fy_satpy.grid(files, "Precipitation", tmp_path, **box), key=lambda path: len(path.name))
    assert region.name == disk.name.replace("040000_", "040000_REGC_")
    assert np.isfinite(read_map(region)[0]).mean() < 0.2 < np.isfinite(read_map(disk)[0]).mean()
    with xr.open_dataset(*fy_satpy.grid(files, "Precipitation", tmp_path, stack=True, **box)) as series:
        np.testing.assert_array_equal(series["Precipitation"], read_map(disk)[0][None])
    with pytest.raises(fy_satpy.FengYunError, match="different frames"):
        satpy.Scene(files, reader="fy4_l2")


def test_two_meanings_of_a_name_are_never_mixed_in_silence(tmp_path):
    files = [frame(tmp_path / "in", 0, "FY-4A"), frame(tmp_path / "in", 1, "FY-4B")]
    said = "C12 is 10.8 um on FY-4A and 8.5 um on FY-4B"
    assert said in run("extract", *files, "-p", "C12", "--point", *WUHAN, "-o", tmp_path / "a.csv").stderr
    assert run("extract", *files, "-p", "10.8", "--point", *WUHAN, "-o", tmp_path / "b.csv").stderr == ""
    result = run("animate", *files, "-p", "C12", *SMALL, "-o", tmp_path / "a.gif")
    assert (result.exit_code, said in result.stderr, (tmp_path / "a.gif").exists()) == (1, True, False)


@pytest.mark.parametrize("command", [["grid"], ["grid", "--stack"], ["grid", "--mosaic"], ["quicklook", *SMALL]])
def test_the_output_of_a_pass_that_lacked_its_first_granule_is_named(tmp_path, command):
    said = []
    for first_scan in (4, 0):
        samples.write_mersi(tmp_path / "in" / str(first_scan), kinds=["1000M", "GEO1K"], first_scan=first_scan)
        said.append(run(*command, tmp_path / "in", "-p", 6, "--res", 0.2, "-o", tmp_path / "out"))
    assert said[0].stderr == ""
    assert f"{Path(said[0].stdout.strip()).name} holds only a part of what" in said[1].stderr


def test_other_products_are_opened_once_each(tmp_path, monkeypatch, caplog):
    for step in range(4):
        frame(tmp_path, step)
        product(tmp_path, "QPE", step)
    for step in (0, 2):
        product(tmp_path, "LST", step)
    opened, identify = [], discovery.identify
    monkeypatch.setattr(discovery, "identify", lambda file, *more: opened.append(file) or identify(file, *more))
    assert len(fy_satpy.extract(tmp_path, "LST", points=[WUHAN])) == 2
    assert [sum(word in Path(name).name for name in opened) for word in ("LST", "QPE", "FDI")] == [2, 1, 1]
    assert caplog.messages == [
        "LST is missing from 2 observations: FY4B_AGRI_20230621_041500, FY4B_AGRI_20230621_044500"
    ]


def test_a_stack_that_lists_unused_inputs_can_grow(tmp_path):
    """Version 0.1 recorded every file of the folder."""
    frame(tmp_path / "in")
    product(tmp_path / "in", "QPE")
    [path] = fy_satpy.grid(tmp_path / "in", "C13", tmp_path / "a.nc", stack=True)
    with editing(path) as file:
        record = json.loads(file.attrs["fy_satpy_record"])
        record["inputs"]["FY4B_AGRI_QPE 2023-06-21T04:00:00 4000M"] = ["2023-06-21T04:14:59", "1:1"]
        file.attrs["fy_satpy_record"] = np.bytes_(json.dumps(record))
    frame(tmp_path / "in", 1)
    assert recorded_starts(*fy_satpy.grid(tmp_path / "in", "C13", path, stack=True)) == [at(0), at(1)]


def test_each_real_product_is_made_from_the_files_that_have_it(reference, tmp_path):
    folders = [reference / "fy4_disk", reference / "fy4_l2_region"]
    result = run("grid", *folders, "-p", "true_color", "-p", "CTT", "--res", 1, "-o", tmp_path)
    names = ["FY4A_AGRI_CTT_20221214_135337_CTT.tif", "FY4B_AGRI_20250226_070002_true_color.tif"]
    assert (result.exit_code, sorted(path.name for path in tmp_path.iterdir())) == (0, names)
    assert [result.stderr.count(f"{name} is missing from 2 observations") for name in ("true_color", "CTT")] == [1, 1]


def test_a_tile_that_is_arriving_holds_back_its_ten_days(tmp_path):
    paths = [samples.write_hammer_tile(tmp_path / "in", code)[0] for code in ("30A0", "30B0")]
    Path(f"{paths[1]}.aria2").touch()
    with pytest.raises(fy_satpy.FengYunError, match=r"still arriving.*is left out without it"):
        fy_satpy.grid(tmp_path / "in", "1000M_10day_NDVI", tmp_path / "out", res=0.3)


def test_a_disk_and_a_region_of_another_product_do_not_part_an_observation(tmp_path, recipe):
    recipe(reader="agri_l1", band="C13", mask="CLM")
    files = [
        frame(tmp_path),
        product(tmp_path, "CLM"),
        *(product(tmp_path, "QPE", region=r) for r in (None, (1, 1, 9, 9))),
    ]
    assert len(fy_satpy.extract(files, "less_mask", points=[WUHAN])) == 1


@pytest.mark.parametrize(
    ("option", "name"),
    [("stack", "FY4B_AGRI_20230621_040000_stack_CLM.nc"), ("mosaic", "mosaic_20230621_040000_20230621_044459_CLM.tif")],
)
def test_joint_outputs_are_named_after_all_passes_of_the_folder(tmp_path, option, name):
    for step in range(3):
        frame(tmp_path / "in", step)
    product(tmp_path / "in", "CLM", 1)
    [path] = fy_satpy.grid(tmp_path / "in", "CLM", tmp_path, **{option: True})
    assert path.name == name


def test_a_product_that_misses_the_box_or_is_arriving_is_not_unknown(tmp_path):
    samples.write_cloud_mask(tmp_path / "polar")
    samples.write_mersi(tmp_path / "polar", "FY-3D", scans=2, kinds=["1000M"])
    with pytest.raises(fy_satpy.FengYunError, match="outside the data"):
        fy_satpy.grid(tmp_path / "polar", 24, tmp_path, bounds=(0, 0, 5, 5))
    frame(tmp_path / "frames")
    Path(f"{product(tmp_path / 'frames', 'CLM')}.aria2").touch()
    assert list(fy_satpy.extract(tmp_path / "frames", ["C13", "CLM"], points=[WUHAN])["product"]) == ["C13"]
