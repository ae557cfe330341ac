"""Times, cell sizes, boxes, areas and names as people type them, and requests that are too large."""

import datetime as dt
import os

import imageio_ffmpeg
import numpy as np
import pytest
import rasterio
from PIL import Image
from support import error_from_truth, run

from fy_satpy import FengYunError, samples
from fy_satpy.io.text import decode
from fy_satpy.pipeline.parsing import parse_area, parse_end, parse_res, parse_start
from fy_satpy.writers import animation

START = dt.datetime(2024, 3, 7, 22, 20)
AREA = """华东:
  description: 华东地区
  projection: EPSG:4326
  shape: [10, 20]
  area_extent: [114, 29.5, 116, 30.5]
"""
ENCODINGS = ["utf-8", "utf-8-sig", "gbk", "gb18030", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


def _granule(folder, **options):
    return samples.write_mersi(folder, scans=2, kinds=["1000M", "GEO1K"], start=START, **options)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return _granule(tmp_path_factory.mktemp("typed"))


def _grid(files, folder, *options):
    return run("grid", *files, "-p", "6", "-o", folder / "maps", *options)


def _map(folder):
    (path,) = folder.glob("maps/*.tif")
    return rasterio.open(path)


def _frames(count=2, side=32):
    return (np.full((side, side, 3), 40 * number, np.uint8) for number in range(count))


@pytest.mark.parametrize(
    "value",
    [
        *("2024-03-07T22:20", "2024-03-07 22:20:00.000Z", "2024/3/7 22:20", "2024.3.7 22:20 UTC", "2024-03-07-22:20"),
        *("20240307222000", "202403072220", "20240307_2220", "20240307T2220Z", "2024-W10-4T22:20"),
        *("2024年3月7日22时20分", "２０２４－０３－０７ ２２：２０", "北京时间2024年3月8日 6点20分"),  # noqa: RUF001
        *("2024-03-08T06:20+08:00", "2024/3/8 6:20 UTC+8", "2024-03-08 06:20 +0800", "2024-03-07T17:20-05:00"),
        START,
        dt.datetime(2024, 3, 8, 6, 20, tzinfo=dt.timezone(dt.timedelta(hours=8))),
    ],
)
def test_spellings_of_one_time(value):
    assert parse_start(value) == parse_end(value) == START


@pytest.mark.parametrize(
    ("value", "hours"),
    [
        *((day, 0) for day in ("2024-03-08", "20240308", "2024年3月8日", "2024-03-08Z", dt.date(2024, 3, 8))),
        *(("2024-03-08+08:00", -8), ("20240308+08", -8), ("2024/3/8 BJT", -8), ("2024-03-08-05:00", 5)),
    ],
)
def test_a_date_alone_is_the_whole_day_in_its_zone(value, hours):
    first = dt.datetime(2024, 3, 8) + dt.timedelta(hours=hours)
    assert (parse_start(value), parse_end(value)) == (first, first + dt.timedelta(days=1, microseconds=-1))


@pytest.mark.parametrize(
    "value",
    [
        *("03/04/2024", "24-03-07", "2024-03", "2024-02-30", "20240307222", "2024-03-07 6:20 PM", "", "240307"),
        *("2024-03-07 06:20 CST", "2024-03-07T25:00", "2024-03-07+22:20", "0001-01-01+08:00", "2024-3-722"),
    ],
)
def test_doubtful_times_are_refused(value):
    with pytest.raises(FengYunError, match="Put the year first"):
        parse_start(value)


@pytest.mark.parametrize(
    ("option", "value", "is_within"),
    [
        ("--start", "2024-03-08+08:00", True),
        ("--end", "2024-03-07+08:00", False),
        ("--end", "2024年3月7日", True),
        ("--start", "20240307223000", False),
    ],
)
def test_times_choose_the_data(files, tmp_path, option, value, is_within):
    result = _grid(files, tmp_path, "--res", 0.2, option, value)
    assert (result.exit_code == 0, "No data lie between" in result.output) == (is_within, not is_within)


@pytest.mark.parametrize(
    ("value", "crs", "size"),
    [
        *(("250m", None, 0.0025), ("1000M", None, 0.01), ("4 公里", None, 0.04), ("0.05°", None, 0.05), (5, None, 5)),
        *(("5000", 3857, 5000), ("0.02deg", 3857, 2000), ("500m", "+proj=merc +units=km", 0.5)),
    ],
)
def test_cell_sizes(value, crs, size):
    assert parse_res(value, crs) == size


@pytest.mark.parametrize(
    ("options", "size"), [(["--res", "2km"], 0.02), (["--res", "2km", "--crs", "EPSG:3857"], 2000)]
)
def test_a_cell_size_with_a_unit_reaches_the_map(files, tmp_path, options, size):
    assert _grid(files, tmp_path, *options).exit_code == 0
    with _map(tmp_path) as file:
        assert file.res == pytest.approx((size, size))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--res", 1000], "--res 1km"),
        (["--res", 250], "--res 250m"),
        (["--res", 0.01, "--crs", "EPSG:3857"], "--res 1km"),
        (["--res", "1,000m"], "no cell size"),
        (["--res", "nan"], "above zero"),
        (["--start", "03/04/2024"], "which number is the day"),
        (["--bounds", 29, 114, 31, 116], "are latitudes"),
        (["--bounds", 114, 31, 116, 29], "south is greater than north"),
        (["--bounds", 0, 86, 40, 89, "--crs", "EPSG:3857", "--res", 5000], "north 85.06"),
        (["--bounds", 114, 29, 116, 31, "--res", 0.00008, "--format", "png"], "PNG is made in memory"),
    ],
)
def test_slips_are_refused_with_their_cause(files, tmp_path, options, words):
    result = _grid(files, tmp_path, *options)
    assert (result.exit_code != 0, words in result.output, list(tmp_path.glob("maps/*"))) == (True, True, [])


@pytest.mark.parametrize(("west", "east", "warnings"), [(120, 110, 1), (110, -170, 0), (120, 470, 0)])
def test_swapped_west_and_east_get_a_warning(files, tmp_path, west, east, warnings):
    result = _grid(files, tmp_path, "--bounds", west, 25, east, 35, "--res", 0.5)
    assert (result.exit_code, result.output.count("Are they swapped")) == (0, warnings)


@pytest.mark.parametrize("bounds", [[], ["--bounds", 179, -20.1, -179, -19.9]])
def test_mercator_runs_on_across_the_date_line(tmp_path, bounds):
    assert _grid(_granule(tmp_path, centre=(180, -20)), tmp_path, "--crs", "EPSG:3857", *bounds).exit_code == 0
    with _map(tmp_path) as file:
        values = file.read(1)
        x, y = file.transform * np.meshgrid(np.arange(file.width) + 0.5, np.arange(file.height) + 0.5)
    lon, lat = np.degrees(x / 6378137), np.degrees(np.arctan(np.sinh(y / 6378137)))
    assert lon.max() - lon.min() < (2.02 if bounds else 25)
    for side in (lon < 180, lon > 180):
        assert error_from_truth(values[side], lon[side], lat[side]) < 0.5


@pytest.mark.parametrize(("latitude", "crs"), [(86, "EPSG:3857"), (-89.99, "EPSG:3857"), (86, "+proj=merc")])
def test_mercator_ends_short_of_the_poles(tmp_path, latitude, crs):
    result = _grid(_granule(tmp_path, centre=(20, latitude), heading=90), tmp_path, "--crs", crs, "--res", 20000)
    assert (result.exit_code, "leaves some out" in result.output) == (0, True)
    with _map(tmp_path) as file:
        edge = max(abs(file.bounds.top), abs(file.bounds.bottom))
    assert 85 < np.degrees(np.arctan(np.sinh(edge / 6378137))) <= 85.1


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_text_in_any_usual_encoding(encoding):
    assert decode(AREA.encode(encoding)) == AREA


@pytest.mark.parametrize("raw", [b"caf\xe9\n", b"\x89HDF\r\n\x1a\n\0\0\0\0", AREA.encode("utf-16")[:-1]])
def test_other_bytes_are_not_taken_for_text(raw):
    with pytest.raises(FengYunError, match="Save it as UTF-8"):
        decode(raw)


@pytest.mark.parametrize("encoding", ["gbk", "utf-16"])
def test_an_area_file_from_windows(files, tmp_path, encoding):
    (tmp_path / "areas.yaml").write_text(AREA, encoding, newline="\r\n")
    assert _grid(files, tmp_path, "--area", f"{tmp_path / 'areas.yaml'}:华东").exit_code == 0
    with _map(tmp_path) as file:
        assert (file.shape, tuple(file.bounds)) == ((10, 20), pytest.approx((114, 29.5, 116, 30.5)))


@pytest.mark.parametrize(("text", "words"), [(AREA.replace("  ", "\t"), "line 2 is not YAML"), ("", "holds no area")])
def test_a_faulty_area_file(files, tmp_path, text, words):
    (tmp_path / "areas.yaml").write_text(text, "utf-8")
    assert words in _grid(files, tmp_path, "--area", tmp_path / "areas.yaml").output


def test_an_area_file_in_the_old_format(tmp_path):
    lines = [
        "NAME: 华东",
        "PCS_ID: a",
        "PCS_DEF: proj=merc",
        "XSIZE: 20",
        "YSIZE: 10",
        "AREA_EXTENT: (0, 0, 2000, 1000)",
    ]
    (tmp_path / "areas.cfg").write_text("\n".join(["REGION: east {", *lines, "};"]), "gbk")
    area = parse_area(tmp_path / "areas.cfg")
    assert (area.area_id, area.shape, area.pixel_size_x) == ("east", (10, 20), 100)


def test_an_animation_on_too_fine_a_grid_is_refused_unread(files, tmp_path, reads):
    result = run("animate", *files, "-p", "6", "--bounds", 114, 29, 116, 31, "--res", 0.0002, "-o", tmp_path / "a.gif")
    assert (result.exit_code, "10,000 x 10,000 cells" in result.output, "free space" in result.output) == (
        1,
        True,
        False,
    )
    assert not any("Emissive" in variable.name for variable, _ in reads)


def test_a_grid_much_finer_than_the_figure_looks_the_same(files, tmp_path):
    pictures = []
    for res in (0.001, 0.0002):
        box = ("--bounds", 114.8, 29.9, 115.2, 30.1, "--range", 200, 310, "--cmap", "gray", "--size", 400)
        assert run("animate", *files, "-p", "6", *box, "--res", res, "-o", tmp_path / f"{res}.gif").exit_code == 0
        with Image.open(tmp_path / f"{res}.gif") as image:
            pictures.append(np.asarray(image.convert("RGB"), float))
    assert np.abs(pictures[0] - pictures[1]).mean() < 1


def test_a_gif_that_outgrows_its_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(animation, "_MAX_GIF_PIXELS", 2 * 32 * 32)
    with pytest.raises(FengYunError, match="at most 2 frames"):
        animation.write_animation(tmp_path / "a.gif", _frames(3), 5)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(os.name == "nt", reason="Windows has no colons in names")
@pytest.mark.parametrize("name", ["06:38.mp4", "-云图 100%d.mp4"])
def test_any_name_of_an_mp4(files, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    assert run("animate", *files, "-p", "6", "--size", 301, "--no-coastlines", f"--output={name}").exit_code == 0
    assert imageio_ffmpeg.count_frames_and_secs(str(tmp_path / name))[0] == 1


def test_a_failed_mp4_gets_one_line(files, tmp_path, monkeypatch, capfd):
    monkeypatch.setattr(animation, "_H264", ("-c:v", "absent"))
    result = run("animate", *files, "-p", "6", "--no-coastlines", "-o", tmp_path / "a.mp4")
    assert (result.exit_code, len(result.output.splitlines()), capfd.readouterr().err) == (1, 1, "")
    assert "Unknown encoder" in result.output
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["a.gif", "a.mp4"])
@pytest.mark.parametrize("record", ["", '{"a": "b=c;#\\u4e91\n"}' * 9000], ids=["none", "long"])
def test_an_animation_keeps_its_record(tmp_path, name, record):
    animation.write_animation(tmp_path / name, _frames(), 5, record=record)
    assert animation.read_record(tmp_path / name) == record
    (tmp_path / name).write_bytes(b"damaged")
    assert animation.read_record(tmp_path / name) == ""


def test_a_png_keeps_its_description(files, tmp_path):
    assert _grid(files, tmp_path, "--res", 0.2, "--format", "png").exit_code == 0
    with Image.open(next(tmp_path.glob("maps/*.png"))) as image:
        assert (bool(image.info["fy_satpy_record"]), image.info["platform_name"]) == (True, "FY-3E")
