"""Fixed scales, users' tables, and the colours of a GIF."""

import datetime as dt

import numpy as np
import pytest
import satpy
import xarray as xr
from matplotlib import colormaps
from PIL import Image, PngImagePlugin
from support import load, run

import fy_satpy
from fy_satpy import samples
from fy_satpy.errors import FengYunError
from fy_satpy.rendering import scales
from fy_satpy.rendering.colouring import Colouring
from fy_satpy.rendering.figure import Artist
from fy_satpy.rendering.pictures import to_rgba
from fy_satpy.writers.animation import write_animation

SMALL = ("--size", 300, "--no-coastlines")


def field(name, units, values=(3, 3, 7, 7), **attrs):
    return xr.DataArray(np.array([values], "f4"), dims=("y", "x"), attrs={"name": name, "units": units, **attrs})


def ends(data, limits=None, colours=None):
    norm = scales.scale_of(data, limits, colours)[1]
    return pytest.approx((norm.vmin, norm.vmax), abs=1e-4)


def override(folder, text):
    (folder / "scales").mkdir()
    (folder / "scales" / "quantities.yaml").write_text(text, "utf-8")
    return satpy.config.set(config_path=[str(folder)])


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (field("CTH", "m"), (0, 18000)),
        (field("CTH", "km"), (0, 18)),
        (field("CTP", "Pa"), (10_000, 100_000)),
        (field("CTT", "degC"), (-93.15, 26.85)),
        (field("SST", "degC"), (-2, 35)),
        (field("VIRR_1Km_LST", "K", statistic="max"), (233.15, 333.15)),
        (field("TPW", "cm"), (0, 8)),
        (field("RH_850", "%", standard_name="relative_humidity"), (0, 100)),
        (field("Precipitation", "mm h-1"), (0.1, 50)),
        (field("Precipitation", "mm", cell_methods="time: sum"), (0.1, 1000)),
    ],
)
def test_a_scale_follows_the_units(data, expected):
    assert ends(data) == expected
    assert ends(data, "auto") == (3, 7)
    assert ends(data, (1, 2)) == (1, 2)
    assert ends(data, None, "jet") == expected


@pytest.mark.parametrize(
    "data",
    [
        field("CTH", "ft"),
        field("CFR", None),
        field("LPW_LOW", "g/kg"),
        field("CTT", "K", expression="a-b"),
        field("a", "K", standard_name="sea_surface_temperature", prerequisites=["a", "b"]),
        field("delta_SST", "K", standard_name="sea_surface_temperature"),
        field("NDVI", "1", statistic="count"),
        field("Precipitation", "mm h-1", cell_methods="time: sum"),
    ],
)
def test_other_units_differences_counts_and_sums_are_stretched(data):
    assert ends(data) == (3, 7)


def test_rain_has_the_same_steps_on_any_day_and_dry_ground_is_clear():
    rain = field("Precipitation", "mm h-1", [0, 0.1, 2, 3, 20, 80])
    dry, wet = (Colouring(day, None, None).rgba(rain)[0] for day in (rain.copy(data=rain * 0), rain))
    np.testing.assert_array_equal(dry, wet)
    assert wet[:, 3].tolist() == [0, 255, 255, 255, 255, 255]
    assert (len(np.unique(wet, axis=0)), wet[2].tolist()) == (5, wet[3].tolist())
    colours, norm = scales.scale_of(rain, None, None)
    assert scales.on_white(colours)(norm(0.0)) == (1, 1, 1, 1)


@pytest.mark.parametrize(("limits", "extend"), [((3, 7), "neither"), ((4, 7), "min"), ((3, 6), "max"), (None, "both")])
def test_the_bar_shows_the_ends_that_values_pass(limits, extend):
    assert Colouring(field("LST", "K"), limits, None).extend == extend


@pytest.mark.parametrize("product", ["C13", "colorized_ir_clouds"])
def test_celsius_moves_the_bar_and_keeps_the_colours(clean, tmp_path, monkeypatch, product):
    seen = []
    monkeypatch.setattr(Artist, "draw", lambda _, data: seen.append(data) or np.zeros((2, 2, 3), np.uint8))
    for flag in (False, True):
        fy_satpy.quicklook(clean("FY-4B")[:1], product, tmp_path / f"{flag}.png", celsius=flag, coastlines=False)
    kelvin, celsius = (Colouring(data, None, None) for data in seen)
    assert (seen[1].attrs["units"], celsius.scale[1].vmin) == ("degC", pytest.approx(-93.15))
    np.testing.assert_allclose(celsius.rgba(seen[1]).astype(int), kelvin.rgba(seen[0]), atol=3)


def test_a_figure_is_remade_when_its_scale_has_changed(tmp_path):
    [path], out = samples.write_agri_product(tmp_path, "CTT"), tmp_path / "a.png"
    command = ("quicklook", path, *SMALL, "-o", out)
    run(*command)
    assert "up to date" in run(*command).output
    with Image.open(out) as image:
        before, texts = np.array(image), PngImagePlugin.PngInfo()
        record = image.info["fy_satpy_record"].replace(f',"scales":"{scales.digest()}"', "")
    texts.add_text("fy_satpy_record", record)
    Image.new("RGB", (9, 9)).save(out, pnginfo=texts)  # as from before there were fixed scales
    assert run(*command).exit_code == 0
    np.testing.assert_array_equal(Image.open(out), before)
    with override(tmp_path, "cloud_top_temperature: {values: [200, 260]}"):
        assert run(*command).exit_code == 0
    assert (np.array(Image.open(out)) != before).any()


@pytest.mark.parametrize(
    ("entry", "cause"), [("{values: [2, 1]}", "rising"), ("{colours: trubo}", "trubo"), ("{names: '('}", "expression")]
)
def test_a_wrong_scale_is_named(tmp_path, entry, cause):
    with override(tmp_path, f"cloud_top_height: {entry}"), pytest.raises(FengYunError, match=cause):
        scales.scale_of(field("CTH", "m"), None, None)


def test_range_auto_and_a_table_are_recorded(tmp_path):
    [path] = samples.write_agri_product(tmp_path, "QPE")
    (tmp_path / "t.csv").write_text("1,red\n5,blue\n")
    result = run("quicklook", "--range", "auto", path, "--cmap", tmp_path / "t.csv", *SMALL, "-o", tmp_path / "a.png")
    assert result.exit_code == 0, result.output
    with Image.open(tmp_path / "a.png") as image:
        assert '"--range":"auto","--cmap":"steps 1 #ff0000ff, 5 #0000ffff"' in image.info["fy_satpy_record"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("0.7,red\n10,lime\n25,blue", "utf-8-sig"),
        ("雨量色标\r\n雨量,颜色,说明\r\n0.7,#F00,小雨\r\n10,#00ff00,中雨\r\n\r\n25,0000FF,大雨\r\n", "gbk"),
        ("# mm\n25  0 0 255\n10  0 255 0\n 0.7 255 0 0\n", "utf-16"),
        ("0.7\t1\t0\t0\n10\t0\t1\t0\n25\t0\t0\t1", "ascii"),
        ("value;colour\n0,7;255,0,0\n10;rgb(0, 255, 0)\n25;Blue", "ascii"),
        ("id,R,G,B,value\n1,255,0,0,0.7\n2,0,255,0,10\n3,0,0,255,25", "ascii"),
        ("0.7,9.9,255,0,0\n10,24.9,0,255,0\n25,,0,0,255", "ascii"),
        ("from,to,colour\n0.7,10,red\n10,25,lime\n25,999,blue", "ascii"),
    ],
)
def test_a_table_is_read_as_people_keep_it(tmp_path, text, encoding):
    (tmp_path / "t.txt").write_bytes(text.encode(encoding))
    data = field("a", "mm", [0.6, 0.7, 9.9, 10, 25, 900])
    clear, *found = Colouring(data, None, scales.parse_colours(tmp_path / "t.txt")).rgba(data)[0].tolist()
    red, green, blue = [255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255]
    assert (clear[3], found) == (0, [red, red, green, blue, blue])


def test_a_table_can_blend(tmp_path):
    (tmp_path / "t.txt").write_text("INTERPOLATION:INTERPOLATED\n0,0,0,0,255,0\n10,200,0,0,255,10\n50,0,0,0,255,50")
    data = field("a", "mm", [5, 40])
    found = Colouring(data, None, scales.parse_colours(tmp_path / "t.txt")).rgba(data)
    np.testing.assert_allclose(found[0, :, 0], [100, 50], atol=1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,red\n2,gren", "line 2: 'gren' is no colour"),
        ("O.1,red\n2,blue\n3,red", "line 1: 'o.1' is no value"),
        ("1,red\n\n1,blue", "line 3: 1 has a colour already"),
        ("1 0 0 300\n2 0 0 0", "line 1: red, green"),
        ("1;red\n1,000;blue", "line 2: the comma"),
        ("max,colour\n1,red\n2,blue", "line 1: it is not clear"),
        ("value,colour,label\n#N/A,red,a\n1,blue,b\n2,red,c", "line 2: '#n/a' is no value"),
        ("(2.5),red\n1,blue", "line 1: '.2.5.' is no value"),
        ("value,r,g,b\n1,0,0,0\n1,250,9,9,9", "line 3: it has more cells"),
        ('1,0,0,0\n"1,250.5",9,9,9', "line 2: the comma"),
        ("", "it has fewer than two"),
    ],
)
def test_a_wrong_table_names_its_file_and_line(tmp_path, text, cause):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(FengYunError, match=f"t.csv: {cause}"):
        scales.parse_colours(tmp_path / "t.csv")


def test_a_gif_holds_a_colour_bar_beside_a_picture_without_its_colours(tmp_path):
    frame = np.random.default_rng(0).integers(90, 130, (256, 500, 3), np.uint8)
    frame[:, :12] = colormaps["turbo"](np.arange(256), bytes=True)[:, None, :3]
    write_animation(tmp_path / "a.gif", iter([frame]), 5)
    with Image.open(tmp_path / "a.gif") as image:
        assert np.abs(np.asarray(image.convert("RGB"), int) - frame)[:, :12].max() <= 10


@pytest.mark.parametrize(("sample", "bands"), [("FY-4A", ["C12", "C09", "C10"]), ("FY-4B", ["C13", "C09", "C11"])])
def test_water_vapor_takes_each_satellites_bands(clean, sample, bands):
    files = clean(sample)[:1]
    picture = to_rgba(load(files, "water_vapor", sample)).to_numpy()
    recipe = zip(bands, (279, 242.7, 261), (202.3, 214.7, 245.1), strict=True)
    for channel, (band, dark, bright) in enumerate(recipe):
        share = ((load(files, band, sample).to_numpy() - dark) / (bright - dark)).clip(0, 1)
        np.testing.assert_allclose(picture[channel], np.nan_to_num(255 * share), atol=2)


def test_airmass_is_refused_for_want_of_ozone(clean, tmp_path):
    assert "AGRI has no ozone band" in run("quicklook", clean("FY-4B")[0], "-p", "airmass", "-o", tmp_path).output


def test_a_total_of_rain_has_the_scale_of_totals(tmp_path, monkeypatch):
    seen = []
    monkeypatch.setattr(Artist, "draw", lambda _, data: seen.append(data) or np.zeros((2, 2, 3), np.uint8))
    for minute in (0, 15):
        samples.write_agri_product(tmp_path / "in", "QPE", start=dt.datetime(2023, 6, 21, 4, minute))
    fy_satpy.quicklook(tmp_path / "in", "Precipitation", tmp_path, stat="total", coastlines=False)
    assert ends(seen[0]) == (0.1, 1000)


def test_celsius_leaves_a_map_of_coloured_clouds_as_it_is(clean, tmp_path):
    files = clean("FY-4B")[:1]
    plain, celsius = (
        np.array(Image.open(*fy_satpy.grid(files, "colorized_ir_clouds", tmp_path / f"{flag}.png", celsius=flag)), int)
        for flag in (False, True)
    )
    np.testing.assert_allclose(celsius, plain, atol=1)
