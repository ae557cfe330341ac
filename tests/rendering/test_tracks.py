"""Storm tracks, outlines and Chinese on figures."""

import datetime as dt

import numpy as np
import pytest
import shapely
from matplotlib import font_manager
from matplotlib.figure import Figure
from openpyxl import Workbook
from PIL import Image
from pyresample import create_area_def
from support import run

import fy_satpy
from fy_satpy import samples
from fy_satpy.extraction.tracks import read_track

NOON = dt.datetime(2023, 7, 28, 12)
HOUR = dt.timedelta(hours=1)
RED, WHITE = (255, 59, 48), (255, 255, 255)
TRACK = "time,lon,lat\n2023072811,112,30\n2023072813,114,29\n2023072814,116,29\n"
BOX = {"bounds": (0, 0, 4, 3), "size": 400, "coastlines": False}


@pytest.fixture(scope="module")
def frames(tmp_path_factory):
    folder, region = tmp_path_factory.mktemp("frames"), (540, 1480, 160, 220)
    return [samples.write_agri_product(folder, "CTT", region=region, start=NOON + n * HOUR)[0] for n in (0, 1, 3)]


@pytest.fixture
def table(tmp_path):
    def write(text=TRACK, encoding="utf-8"):
        (tmp_path / "storm.csv").write_text(text, encoding)
        return tmp_path / "storm.csv"

    return write


@pytest.fixture
def drawn(monkeypatch):
    figures, draw = [], Figure.draw
    monkeypatch.setattr(Figure, "draw", lambda figure, renderer: figures.append(figure) or draw(figure, renderer))
    return figures


def has(colour, path, figure, lon, lat):
    pixels = np.asarray(Image.open(path)).astype(int)
    x, y = figure.axes[0].transData.transform((lon, lat)).round().astype(int)
    window = pixels[len(pixels) - y - 3 : len(pixels) - y + 3, x - 3 : x + 3]
    return np.abs(window - colour).max(axis=2).min() < 100


@pytest.mark.parametrize(
    ("text", "zone"),
    [
        ("time,lon,lat\n2023072806,120,20\n2023072818,118,24\n", 0),
        ("time lat lon\n2023072818 24N 118E\n2023072806 20N 120E\n", 0),
        ("台风名称,时间,经度,纬度\n杜苏芮,2023年7月28日14时,120,20\n杜苏芮,2023年7月29日2时,118,24\n", 8),
        ("时间(北京时),中心经度,中心纬度\n2023072814,120,20\n2023072902,118,24\n", 0),
        ("ISO_TIME (UTC),LAT,LON\n2023-07-28 06:00:00,20,120\n2023-07-28 18:00:00,24,118\n", 8),
        ("date,time,lon,lat\n20230728,600,120,20\n20230728,1800,118,24\n", 0),
        ("年,月,日,时,经度,纬度\n2023,7,28,6,120,20\n2023,7,28,18,118,24\n", 0),
    ],
)
def test_forms_of_a_table_give_one_track(table, text, zone):
    track = read_track(table(text, "gbk"), dt.timezone(zone * HOUR))
    assert track.place(NOON - 3 * HOUR).tolist() == [119.5, 21]


def test_a_workbook_with_dates(tmp_path):
    book = Workbook()
    for row in (("时间", "经度", "纬度"), (NOON, 120, 20), (NOON + 2 * HOUR, 118, 24)):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert read_track(tmp_path / "a.xlsx").place(NOON + HOUR).tolist() == [119, 22]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("lon,lat\n120,20\n", "no column is headed time"),
        ("time,a,b\n2023072806,120,20\n", "Head the columns time, lon and lat"),
        ("time,lon,lat\n28/7/2023,120,20\n", "row 2: .* which number is the day"),
        ("time,lon,lat\n,120,20\n", "row 2: .* is no time"),
        ("time,lon,lat\n2023072806,120,20\n2023072806,140,10\n", "row 3 gives a second place"),
    ],
)
def test_a_bad_table_is_refused(table, text, cause):
    with pytest.raises(fy_satpy.FileError, match=f"storm.csv.*{cause}"):
        read_track(table(text))


def test_the_box_crosses_the_date_line_the_short_way(table):
    track = read_track(table("time,lon,lat\n2023072811,178,20\n2023072813,-176,20\n"))
    grid = create_area_def("box", 4326, area_extent=(0, 0, 10, 8), shape=(8, 10))
    assert track.centred(grid, NOON).area_extent == pytest.approx((176, 16, 186, 24))
    assert track.reach((10, 8)) == (173, 16, 189, 24)


def test_the_track_is_drawn_up_to_the_frames_time(frames, table, tmp_path, drawn):
    [path] = fy_satpy.quicklook(frames[0], "CTT", tmp_path, track=table(), cmap="gray", bounds=(111, 28, 117, 31))
    places = [(112, 30), (112.5, 29.75), (113.5, 29.25), (114, 29)]
    assert [has(RED, path, drawn[-1], *place) for place in places] == [True, True, False, False]


@pytest.mark.parametrize("command", [fy_satpy.quicklook, fy_satpy.animate])
def test_figures_follow_the_storm_and_stay_at_its_last_fix(frames, table, tmp_path, drawn, caplog, command):
    command(frames, "CTT", tmp_path, track=table(), follow=True, **BOX)
    boxes = [(*figure.axes[0].get_xlim(), *figure.axes[0].get_ylim()) for figure in drawn]
    np.testing.assert_allclose(boxes, [(111, 115, 28, 31), (112, 116, 27.5, 30.5), (114, 118, 27.5, 30.5)], atol=0.05)
    assert "does not reach 2023-07-28 15:00 UTC" in caplog.text
    if command is fy_satpy.animate:
        assert len({tuple(figure.axes[0].bbox.bounds) for figure in drawn}) == 1


def test_new_fixes_remake_only_the_figures_that_show_them(frames, table, tmp_path):
    def said(text):
        options = ["--track", table(text), "--follow", "--size", 300, "--no-coastlines", "-o", tmp_path / "out"]
        return run("quicklook", frames[0], frames[2], "-p", "CTT", *options)

    said(TRACK)
    result = said(TRACK + "2023072816,117,28\n")
    assert (result.exit_code, result.output.count("up to date"), result.stdout.count("150000")) == (0, 1, 1)


def test_follow_needs_a_track(frames):
    with pytest.raises(fy_satpy.FengYunError, match="Give its --track"):
        fy_satpy.animate(frames, follow=True)


def test_a_shape_has_its_outline(frames, tmp_path, drawn):
    (tmp_path / "a.geojson").write_text(shapely.to_geojson(shapely.box(112, 29, 115, 30.5)))
    options = {"bounds": (111, 28, 117, 31), "cmap": "Reds", "range": (0, 1)}
    [path] = fy_satpy.quicklook(frames[0], "CTT", tmp_path, shape=tmp_path / "a.geojson", **options)
    casing, line = drawn[-1].axes[0].patches[-2:]
    corners = (line.get_transform() - drawn[-1].axes[0].transData).transform(line.get_path().vertices)
    np.testing.assert_allclose([corners.min(axis=0), corners.max(axis=0)], [(112, 29), (115, 30.5)], atol=1e-4)
    assert (line.get_edgecolor()[:3], casing.get_edgecolor()[:3]) == ((1, 1, 1), (0, 0, 0))
    assert has(WHITE, path, drawn[-1], 113.5, 29)


@pytest.mark.filterwarnings("ignore:Glyph")
def test_chinese_title_date_and_legend(tmp_path, drawn):
    mask = samples.write_agri_product(tmp_path, "CLM", start=NOON)
    fy_satpy.quicklook(mask, "CLM", tmp_path, lang="zh", tz="+08:00", size=400)
    [axes] = drawn[-1].axes
    assert axes.get_title() == "FY-4B AGRI  云检测  (合成样例)\n2023年7月28日 20:00:00 北京时"
    assert [text.get_text() for text in axes.get_legend().texts] == ["0 云", "1 可能云", "2 可能晴空", "3 晴空"]


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.parametrize("command", ["quicklook", "animate"])
def test_a_figure_with_boxes_is_remade_once_there_is_a_font(frames, tmp_path, monkeypatch, command):
    installed, options = [], ["-p", "CTT", "--title", "\N{SCRIPT SMALL G}", "--size", 300, "-o", tmp_path / "out"]
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: installed)
    assert "No installed font" in run(command, frames[0], *options).output
    assert "until a font is installed" in run(command, frames[0], *options).output
    installed.append(str(font_manager.findfont("STIXGeneral")))
    assert not run(command, frames[0], *options).stderr
    assert "up to date" in run(command, frames[0], *options).output
