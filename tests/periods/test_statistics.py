"""Statistics over time in every command, against NumPy on the numbers that the test stored."""

import datetime as dt
import json
import shutil
import warnings

import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr
from compliance_checker.runner import CheckSuite, ComplianceChecker
from damage import corrupt_chunk
from PIL import Image
from support import editing, load, read_map, run, set_attributes

import fy_satpy
from fy_satpy import FengYunError, samples
from fy_satpy.algebra.derivation import Derivation
from fy_satpy.periods import reduction
from fy_satpy.pipeline.request import Request

MIDNIGHT = dt.datetime(2023, 6, 21, 16)  # in Beijing
MINUTES = [-45, -30, -25, -20, 0, 15, 45]  # frames 5 and 15 minutes apart, and two gaps
HOLDS = np.array([15, 5, 5, 15, 15, 15, 15])
HOURS = [slice(0, 4), slice(4, 7)]
SHAPE = (40, 48)
SMALL = {"size": 300, "coastlines": False}


def at(minutes):
    return MIDNIGHT + dt.timedelta(minutes=minutes)


def write_rain(folder, minutes, rates, **options):
    [path] = samples.write_agri_product(folder, "QPE", start=at(minutes), **options)
    with editing(path, "Precipitation") as stored:
        stored[...] = np.where(np.isnan(rates), 65534, rates)
    return path


@pytest.fixture(scope="module")
def rain(tmp_path_factory):
    """The folder, the rates with NaN for a fifth of them, and their area."""
    folder, random = tmp_path_factory.mktemp("rain"), np.random.default_rng(0)
    rates = random.uniform(0, 20, (len(MINUTES), *SHAPE)).astype("f4")
    rates[random.random(rates.shape) < 0.2] = np.nan
    paths = [write_rain(folder, minutes, own) for minutes, own in zip(MINUTES, rates, strict=True)]
    return folder, rates, load(paths[:1], "Precipitation", "fy4_l2").attrs["area"]


def coverage_of(rates, part):
    return (np.isfinite(rates) * HOLDS[:, None, None])[part].sum(0) / 60


def expected(stat, rates, part):
    own = rates[part].astype(float)
    count = np.isfinite(own).sum(0)
    with warnings.catch_warnings(action="ignore"):
        if stat in ("mean", "min", "max"):
            return getattr(np, f"nan{stat}")(own, axis=0)
    if stat == "total":
        return np.where(coverage_of(rates, part) >= 0.5, np.nansum(own * HOLDS[part, None, None] / 60, 0), np.nan)
    if stat in ("latest", "nadir"):  # all frames have one geometry, and of equals the first wins
        order = own[::-1] if stat == "latest" else own
        return np.take_along_axis(order, np.isfinite(order).argmax(0)[None], 0)[0]
    return count if stat == "count" else np.where(count, np.nansum(own, 0), np.nan)


STATS = ["mean", "min", "max", "sum", "count", "total", "latest", "nadir"]
HOURLY = {"every": "hour", "min_coverage": 0.5, "tz": "Asia/Shanghai"}


@pytest.mark.parametrize("stat", STATS)
def test_maps_agree_with_numpy(rain, tmp_path, stat):
    folder, rates, area = rain
    paths = fy_satpy.grid(folder, "Precipitation", tmp_path, area=area, stat=stat, **HOURLY)
    assert [path.name for path in paths] == [
        f"FY4B_AGRI_QPE_20230621_{hour}0000_Precipitation_hour_{stat}.tif" for hour in (15, 16)
    ]
    for path, part in zip(paths, HOURS, strict=True):
        np.testing.assert_allclose(read_map(path)[0], expected(stat, rates, part), atol=0.03)
        with rasterio.open(path) as file:
            assert (file.tags()["statistic"], int(file.tags()["observations"])) == (stat, len(rates[part]))
            if stat == "total":
                assert (file.descriptions, file.units) == (("Precipitation", "coverage"), ("mm", "1"))
                np.testing.assert_allclose(file.read(2), coverage_of(rates, part), atol=1e-6)


@pytest.mark.parametrize("stat", STATS)
def test_rows_at_points_agree_with_numpy(rain, stat):
    folder, rates, area = rain
    points = list(zip(*(angle[::3, ::4].ravel() for angle in area.get_lonlats()), strict=True))
    table = fy_satpy.extract(folder, "Precipitation", points=points, stat=stat, **HOURLY)
    for (start, rows), part in zip(table.groupby("time"), HOURS, strict=True):
        np.testing.assert_allclose(rows["value"].astype(float), expected(stat, rates, part)[::3, ::4].ravel(), 1e-6)
        assert list(rows["observations"]) == list(expected("count", rates, part)[::3, ::4].ravel())
        assert set(rows["end_time"]) == {start + pd.Timedelta(hours=1)}
        if stat == "total":
            np.testing.assert_allclose(rows["coverage"], coverage_of(rates, part)[::3, ::4].ravel(), atol=1e-6)
    if stat == "latest":
        last = pd.Timestamp(at(45), tz="UTC")
        assert (table["observation_time"] == last).sum() == np.isfinite(rates[-1, ::3, ::4]).sum()


@pytest.mark.parametrize("time_first", [False, True])
def test_a_stack_has_a_step_for_each_period_and_follows_cf(rain, tmp_path, time_first):
    folder, rates, area = rain
    options = {"stat": "total", "time_first": time_first, "format": "netcdf", **HOURLY}
    [path] = fy_satpy.grid(folder, "Precipitation", tmp_path / "a.nc", area=area, stack=True, **options)
    series = xr.load_dataset(path)
    edges = np.array([[at(-60), at(0)], [at(0), at(60)]], "datetime64[ns]")
    np.testing.assert_array_equal(series[series["time"].attrs["bounds"]], edges)
    assert (list(series["observations"]), series["Precipitation"].attrs["cell_methods"]) == ([4, 3], "time: sum")
    np.testing.assert_allclose(series["Precipitation"], [expected("total", rates, p) for p in HOURS], atol=0.03)
    np.testing.assert_allclose(series["coverage"], [coverage_of(rates, part) for part in HOURS], atol=1e-6)
    single = fy_satpy.grid(folder, "Precipitation", tmp_path, res=0.2, **options)[1]
    assert xr.load_dataset(single)["time_bounds"].values.ravel().tolist() == edges[1].tolist()
    [whole] = fy_satpy.grid(folder, "Precipitation", tmp_path / "b.nc", res=0.2, stack=True, **options)
    CheckSuite.load_all_available_checkers()
    for checked, report in ((single, tmp_path / "a.txt"), (whole, tmp_path / "b.txt")):
        verdict = ComplianceChecker.run_checker(str(checked), ["cf:1.9"], 0, "normal", output_filename=str(report))
        assert verdict == (True, False), report.read_text()


def test_rows_over_a_shape_are_those_of_the_periods_map(tmp_path):
    for minutes, rate in ((0, 4), (15, 8), (30, 0), (45, 2), (60, 1)):
        write_rain(tmp_path / "in", minutes, np.full(SHAPE, rate))
    ring = [[113.9, 30.2], [113.91, 30.2], [113.91, 30.21], [113.9, 30.2]]  # smaller than a pixel
    (tmp_path / "a.json").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    table = fy_satpy.extract(tmp_path / "in", "Precipitation", shape=tmp_path / "a.json", every="hour", stat="total")
    np.testing.assert_allclose(table[["mean", "coverage", "observations"]], [[3.5, 1, 4], [np.nan, 0.25, 1]], 1e-6)
    assert list(table["units"]) == ["mm", "mm"]


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_table_is_dated_in_its_zone(rain, tmp_path, ending):
    command = ["extract", rain[0], "-p", "Precipitation", "--point", 114, 30.5, "--tz", "+08:00"]
    read = {"csv": pd.read_csv, "xlsx": pd.read_excel}[ending]
    assert run(*command, "--every", "day", "-o", tmp_path / f"a.{ending}").exit_code == 0
    days = [f"2023-06-{day}T00:00:00+08:00" for day in (21, 22, 23)]
    assert read(tmp_path / f"a.{ending}")[["time", "end_time"]].values.tolist() == [days[:2], days[1:]]
    assert run(*command, "--every", "day", "--day-start", "20:00", "-o", tmp_path / f"b.{ending}").exit_code == 0
    assert list(read(tmp_path / f"b.{ending}")["time"]) == ["2023-06-21T20:00:00+08:00"]
    assert run(*command, "--start", "2023-06-22 00:40", "-o", tmp_path / f"c.{ending}").exit_code == 0
    assert list(read(tmp_path / f"c.{ending}")["time"]) == ["2023-06-22T00:45:00.000+08:00"]


def test_figures_show_periods(rain, tmp_path):
    assert len(fy_satpy.quicklook(rain[0], out=tmp_path, stat="total", **HOURLY, **SMALL)) == 2
    with Image.open(*fy_satpy.animate(rain[0], "Precipitation", tmp_path, stat="max", **HOURLY, **SMALL)) as image:
        assert image.n_frames == 2


def test_a_rerun_remakes_only_the_periods_whose_inputs_changed(tmp_path):
    def written():
        result = run(
            "grid", tmp_path / "in", "-p", "Precipitation", "--every", "hour", "--stat", "total", "-o", tmp_path
        )
        return [line.split("_")[-4] for line in result.stdout.split()]

    for minutes in (-120, -5, 60):
        write_rain(tmp_path / "in", minutes, np.ones(SHAPE))
    assert (written(), written()) == (["140000", "150000", "170000"], [])
    write_rain(tmp_path / "in", 75, np.ones(SHAPE))
    assert written() == ["170000"]
    write_rain(tmp_path / "in", 0, np.ones(SHAPE))  # which ends the hold of the frame before it
    assert written() == ["150000", "160000"]


@pytest.mark.parametrize("stat", ["mean", "latest"])
def test_workers_and_a_state_in_files_give_the_same_map(rain, tmp_path, monkeypatch, stat):
    def made(name, **options):
        return read_map(*fy_satpy.grid(rain[0], "Precipitation", tmp_path / name, stat=stat, **options))[0]

    alone = made("a.tif")
    np.testing.assert_array_equal(made("b.tif", workers=2), alone)
    monkeypatch.setattr(reduction, "LARGEST_IN_MEMORY", 100)
    np.testing.assert_array_equal(made("c.tif"), alone)


def test_a_state_that_the_temporary_folder_cannot_hold_is_refused(rain, tmp_path, monkeypatch):
    usage = shutil.disk_usage(tmp_path)._replace(free=300_000_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: usage)
    options = ["--stat", "latest", "--bounds", 70, 0, 170, 80, "--res", 0.01]  # 80 million scores of 8 bytes
    result = run("grid", rain[0], "-p", "Precipitation", "-o", tmp_path, *options)
    assert (result.exit_code, list(tmp_path.iterdir())) == (1, [])
    assert "at least 0.6 GB in the temporary folder, which has 0.3 GB free. Set TMPDIR" in result.stderr


def test_sums_over_hours_and_a_second_sector_are_not_counted_again(tmp_path, caplog):
    for minutes in (0, 15, 30, 45):
        write_rain(tmp_path / "in", minutes, np.full(SHAPE, 2))
    write_rain(tmp_path / "in", 0, np.full((2748, 2748), 2), region=None)
    hourly = write_rain(tmp_path / "sum", 0, np.full(SHAPE, 2))
    set_attributes(hourly, time_coverage_end="2023-06-21T16:59:59.000Z")
    hourly.rename(hourly.with_name(hourly.name.replace("161459", "165959")))
    options = {"every": "hour", "stat": "total"}
    table = fy_satpy.extract(tmp_path, "Precipitation", points=[(114, 30.5), (116.4, 39.9)], **options)
    np.testing.assert_allclose(table[["value", "coverage"]], [[2, 1], [np.nan, 0.25]])
    [path] = fy_satpy.grid(tmp_path, "Precipitation", tmp_path / "out", bounds=(113.9, 30.4, 114.1, 30.6), **options)
    np.testing.assert_allclose(read_map(path)[0], 2, 1e-6)
    assert "QPE_01H hold sums" in caplog.text
    with pytest.raises(FengYunError, match="--stat sum"):
        fy_satpy.extract(tmp_path / "sum", "Precipitation", points=[(114, 30.5)], **options)


def test_damage_costs_its_period_or_with_the_flag_only_its_frame(tmp_path):
    paths = [
        write_rain(tmp_path / "in", minutes, np.full(SHAPE, rate)) for minutes, rate in ((-15, 1), (0, 2), (15, 9))
    ]
    corrupt_chunk(paths[2], "Precipitation")
    command = ["grid", tmp_path / "in", "-p", "Precipitation", "--every", "hour", "-o", tmp_path / "out"]
    for flags, means in (([], [1]), (["--skip-damaged"], [1, 2])):
        result = run(*command, *flags)
        assert (result.exit_code, paths[2].name in result.stderr) == (1, True)
        assert [np.nanmax(read_map(path)[0]) for path in sorted((tmp_path / "out").iterdir())] == pytest.approx(means)


def test_directions_are_averaged_as_vectors(tmp_path):
    for minutes, degrees in ((0, 350), (15, 20)):
        _, geo = samples.write_agri(tmp_path, kinds=["4000M", "GEO"], start=at(minutes))
        with editing(geo, "NOMSunAzimuth") as stored:
            stored[...] = degrees
    products = ["solar_azimuth_angle", "a=solar_azimuth_angle", "b=where(C13>0,a,0)"]
    table = fy_satpy.extract(tmp_path, products, points=[(114, 30.5)], stat="mean")
    assert list(table["value"]) == pytest.approx([5] * 3, abs=1e-3)
    with pytest.raises(FengYunError, match="is a direction"):
        fy_satpy.extract(tmp_path, "solar_azimuth_angle", points=[(114, 30.5)], stat="max")


@pytest.mark.parametrize(
    ("product", "options", "cause"),
    [
        ("CLM", {"stat": "mean"}, 'share=CLM<2" --stat mean'),
        ("C13", {"stat": "total"}, "a total takes a rate"),
        ("C12", {"stat": "mean"}, "not the same quantity"),
        ("true_color", {"stat": "sum"}, "is a picture"),
        ("C13", {"stat": "median"}, "--stat is one of"),
        ("C13", {"day_start": "20:00"}, "Give --every too"),
        ("C13", {"every": "day", "min_coverage": 75}, "a share from 0 to 1"),
        ("C13", {"every": "day", "mosaic": True}, "--stat nadir"),
    ],
)
def test_what_means_nothing_is_refused(tmp_path, product, options, cause):
    for platform in ("FY-4A", "FY-4B")[product != "C12" :]:
        samples.write_agri(tmp_path / "in", platform, kinds=["4000M"])
    samples.write_agri_product(tmp_path / "in", "CLM")
    with pytest.raises(FengYunError, match=cause):
        fy_satpy.grid(tmp_path / "in", product, tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


@pytest.fixture(scope="module")
def passes(tmp_path_factory):
    """Two passes by day that see the box from different sides, and one by night from above."""
    folder = tmp_path_factory.mktemp("passes")
    for day, hour, centre, heading in ((11, 5, (116, 30.3), -10), (12, 6, (111, 29.5), -10), (12, 18, (114, 30), 190)):
        options = {"start": dt.datetime(2023, 6, day, hour), "centre": centre, "heading": heading, "noise": True}
        samples.write_mersi(folder, "FY-3D", scans=6, kinds=["1000M", "GEO1K"], haze=True, **options)
    return folder


BOX = {"bounds": (113.9, 29.9, 114.1, 30.1), "res": 0.01}


@pytest.mark.parametrize("stat", ["max-ndvi", "nadir", "latest"])
def test_a_pick_takes_all_products_from_one_observation_by_day(passes, tmp_path, stat):
    names = ["24", "true_color", "ndvi", "satellite_zenith_angle"]
    each = xr.load_dataset(*fy_satpy.grid(passes, names, tmp_path / "a.nc", stack=True, **BOX))
    picked = xr.load_dataset(*fy_satpy.grid(passes, names[:2], tmp_path / "b.nc", stack=True, stat=stat, **BOX))
    day = each.isel(time=[0, 1])
    rank = {"max-ndvi": day["ndvi"], "nadir": -day["satellite_zenith_angle"], "latest": day["time"].astype(int)}[stat]
    best = day.isel(time=(rank + 0 * day["CHANNEL_24"]).fillna(-np.inf).argmax("time"))
    assert day["CHANNEL_24"].notnull().all()
    np.testing.assert_array_equal(picked["CHANNEL_24"].squeeze(), best["CHANNEL_24"])
    np.testing.assert_array_equal(picked["true_color"].squeeze(), best["true_color"].transpose("rgba", ...))
    rows = fy_satpy.extract(passes, ["24", "3", "ndvi"], points=[(114, 30)]).pivot(columns="product", index="time")
    rank = {"max-ndvi": rows["value"]["ndvi"], "nadir": -rows["satellite_zenith_angle"]["24"], "latest": rows.index}
    table = fy_satpy.extract(passes, ["24", "3"], points=[(114, 30)], stat=stat)
    assert list(table["value"]) == list(rows["value"][["24", "3"]].iloc[np.argmax(rank[stat][:2])])


def test_a_night_pass_wins_a_mosaic_only_for_what_needs_no_sun(passes, tmp_path):
    def made(name, **options):
        paths = fy_satpy.grid(passes, ["24", "true_color"], tmp_path / name, mosaic=True, **BOX, **options)
        return [read_map(path)[0] for path in paths]

    both = made("both")
    np.testing.assert_array_equal(both[0], made("night", start="2023-06-12T12:00")[0])
    np.testing.assert_array_equal(both[1], made("day", end="2023-06-12T12:00")[1])


@pytest.mark.parametrize("time_first", [False, True])
def test_a_stack_takes_over_the_periods_whose_inputs_are_the_same(tmp_path, reads, time_first):
    def stack(name):
        options = {"every": "hour", "stat": "max", "stack": True, "time_first": time_first, **BOX}
        made = xr.load_dataset(*fy_satpy.grid(tmp_path / "in", ["C13", "true_color"], tmp_path / name, **options))
        return made.drop_attrs(deep=False), made.attrs

    for minutes in (-720, -705, -660, -600):
        samples.write_agri(tmp_path / "in", kinds=["4000M"], start=at(minutes))
    stack("a.nc")
    samples.write_agri(tmp_path / "in", kinds=["4000M"], start=at(-645))
    reads.clear()
    grown, tags = stack("a.nc")
    assert {v.location.name.split("_")[-4][8:12] for v, _ in reads if v.name == "NOMChannel13"} - {"0400"} == {
        "0500",
        "0515",
    }
    anew, own_tags = stack("b.nc")
    xr.testing.assert_identical(grown, anew)
    assert (list(grown["observations"]), tags) == ([2, 2, 1], own_tags)


def test_a_product_that_is_empty_does_not_change_the_pick_and_level_2_alone_does_not_win(tmp_path):
    for minutes, kelvin in ((0, 220), (15, 65535), (30, 230)):
        with editing(*samples.write_agri_product(tmp_path, "CTT", start=at(minutes)), "CTT") as stored:
            stored[...] = kelvin
        if minutes < 30:
            samples.write_agri(tmp_path, kinds=["4000M"], start=at(minutes))
    table = fy_satpy.extract(tmp_path, ["C13", "CTT"], points=[(114, 30.5)], stat="latest")
    assert list(table["value"].isna()) == [False, True]
    assert at(15) <= table["observation_time"][0].tz_localize(None) < at(30)
    made = xr.load_dataset(
        *fy_satpy.grid(tmp_path, ["C13", "CTT"], tmp_path / "a.nc", stack=True, stat="latest", **BOX)
    )
    assert (made["C13"].notnull().all(), made["CTT"].isnull().all()) == (True, True)


def test_night_counts_for_a_band_unless_it_is_masked_but_not_for_a_picture(passes, tmp_path):
    def stacked(name, **options):
        return xr.load_dataset(
            *fy_satpy.grid(passes, ["3", "true_color"], tmp_path / name, stack=True, **BOX, **options)
        )

    each, mean = stacked("a.nc"), stacked("b.nc", stat="mean")
    np.testing.assert_allclose(mean["CHANNEL_3"][0], each["CHANNEL_3"].mean("time"), 1e-5)
    np.testing.assert_allclose(
        mean["true_color"].isel(time=0), each["true_color"].isel(time=[0, 1]).mean("time"), atol=2
    )
    by_day = fy_satpy.extract(passes, "3", points=[(114, 30)])["value"][:2]
    table = fy_satpy.extract(passes, "3", points=[(114, 30)], stat="mean", keep="solar_zenith_angle<85")
    assert (table["value"][0], table["observations"][0]) == (pytest.approx(by_day.mean()), 2)


@pytest.mark.parametrize(
    ("product", "ranking"), [("low_ndvi=ndvi<0.1", "ndvi"), ("1000M_10day_NDVI", "1000M_10day_NDVI")]
)
def test_an_expression_ranks_only_if_it_is_named_ndvi(product, ranking):
    names, derivation = Derivation.parse([product], [], clear=False, celsius=False)
    assert Request(names, derivation=derivation).ndvi == ranking


def test_bands_of_two_satellites_are_joined_and_named_by_wavelength(tmp_path):
    for platform, minutes in (("FY-4A", 0), ("FY-4B", 15)):
        samples.write_agri(tmp_path / "in", platform, kinds=["4000M"], start=at(minutes))
    for options in ({"stat": "mean"}, {"stack": True}):
        with pytest.raises(FengYunError, match=r"not the same quantity.*'10.8'"):
            fy_satpy.grid(tmp_path / "in", "btd=C13-C14", tmp_path / "out", **options, **BOX)
    options = {"stat": "mean", "format": "netcdf", **BOX}
    band, _ = fy_satpy.grid(tmp_path / "in", ["10.8", "btd='10.8'-'12.0'"], tmp_path / "out", **options)
    assert (band.name.endswith("_10_8um_all_mean.nc"), "CHANNEL_10_8um" in xr.load_dataset(band)) == (True, True)
    assert list(fy_satpy.extract(tmp_path / "in", "10.8", points=[(114, 30.5)], stat="mean")["product"]) == ["10_8um"]


@pytest.mark.parametrize("options", [{"tz": "-05:00"}, {"tz": "+08:00", "day_start": "09:00"}])
def test_a_product_of_whole_days_keeps_its_date(tmp_path, options):
    files = samples.write_hammer_tile(tmp_path, date=dt.date(2023, 6, 10))
    [path] = fy_satpy.grid(files, "1000M_10day_NDVI", tmp_path, res=1, every="10day", **options)
    assert "_20230601_" in path.name


def test_a_shape_has_the_same_cells_beside_a_finer_product(tmp_path):
    files = samples.write_agri(tmp_path, kinds=["4000M", "1000M"])
    ring = [[113.8, 30.2], [114.2, 30.2], [114.2, 30.6], [113.8, 30.2]]
    (shape := tmp_path / "a.json").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    plain, mean = (fy_satpy.extract(files, ["C13", "C02"], shape=shape, stat=stat) for stat in (None, "mean"))
    np.testing.assert_allclose(mean[["count", "mean"]], plain[["count", "mean"]], 1e-5)


@pytest.mark.parametrize(("stat", "grey"), [("total", 0), ("count", 255), ("mean", 128)])
def test_a_picture_of_a_dry_period_has_its_scale(tmp_path, stat, grey):
    path = write_rain(tmp_path, 0, np.zeros(SHAPE))
    with warnings.catch_warnings(action="error", category=RuntimeWarning):
        [made] = fy_satpy.grid(path, "Precipitation", tmp_path / "a.png", stat=stat, **BOX)
    with Image.open(made) as image:
        assert image.convert("RGBA").getpixel((10, 5)) == (grey, grey, grey, 255)


def test_a_total_says_what_to_do_about_a_factor_and_a_mask(rain, caplog):
    options = {"points": [(114, 30.5)], "stat": "total"}
    with pytest.raises(FengYunError, match="total of the rate itself"):
        fy_satpy.extract(rain[0], "r=Precipitation*1.2", **options)
    fy_satpy.extract(rain[0], "Precipitation", keep="Precipitation>1", **options)
    assert "where(Precipitation>1,Precipitation,0)" in caplog.text
