import datetime as dt
import json
import os
import subprocess
import sys

import imageio_ffmpeg
import numpy as np
import pytest
import rasterio
from matplotlib.text import Text
from PIL import Image, ImageSequence
from support import ONE_PER_READER, SAMPLES, editing, error_from_truth, read_map, run

from fy_satpy import samples


def test_demo(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run("demo")
    assert (result.exit_code, "synthetic" in result.output) == (0, True)
    assert error_from_truth(*read_map(next(tmp_path.rglob("*.tif")))) < 0.4
    assert np.asarray(Image.open(next(tmp_path.rglob("*.png"))))[..., 0].std() > 30


def test_info_finds_companions_and_names_the_missing(clean):
    band_file = clean("FY-3E")[0]
    (summary,) = json.loads(run("info", band_file, "--json").stdout)["passes"]
    expected = {"satellite": "FY-3E", "start_time": "2023-03-04T10:30:00", "companions_missing": ["0250M"]}
    assert expected.items() <= summary.items()
    assert {file["type"]: file["given"] for file in summary["files"]} == {"1000M": True, "GEO1K": False, "GEOQK": False}
    assert summary["coverage"]["west"] < 115 < summary["coverage"]["east"]
    assert ("6" in summary["datasets"], "night_fog" in summary["composites"]) == (True, True)
    assert "Companions missing  0250M" in run("info", band_file).output


@pytest.mark.parametrize("sample", SAMPLES)
def test_from_files_to_a_geotiff_that_shows_the_truth(clean, tmp_path, sample):
    about = SAMPLES[sample]
    assert json.loads(run("info", *clean(sample), "--json").stdout)["passes"][0]["reader"] == about.reader
    box = [] if sample == "LSR" else ["--bounds", 114.5, 29.8, 115.5, 30.6]
    result = run("grid", *clean(sample), "-p", about.band, *box, "-o", tmp_path)
    assert result.exit_code == 0
    path = result.stdout.strip()
    assert error_from_truth(*read_map(path), about.wavelength) < (1.5 if sample in ("GHI", "FY-4A", "FY-4B") else 0.15)
    with rasterio.open(path) as file:
        assert (file.crs.to_epsg(), file.dtypes, file.units) == (4326, ("float32",), ("%" if sample == "LSR" else "K",))
        assert np.isnan(file.nodata)
        assert (file.profile["tiled"], file.profile["compress"]) == (True, "deflate")
        assert tuple(file.bounds) == pytest.approx(box[1:] or (-180, -90, 180, 90))


def test_a_composite_is_an_image_but_ndvi_keeps_its_values(clean, tmp_path):
    assert (
        run("grid", *clean("LSR"), "-p", "true_color", "-p", "ndvi", "-p", "quality_flags", "-o", tmp_path).exit_code
        == 0
    )
    found = {}
    for path in tmp_path.iterdir():
        with rasterio.open(path) as file:
            found[file.tags()["name"]] = (file.dtypes[0], [band.name for band in file.colorinterp])
    assert found == {
        "true_color": ("uint8", ["red", "green", "blue", "alpha"]),
        "ndvi": ("float32", ["gray"]),
        "quality_flags": ("uint8", ["gray"]),
    }


def test_calibration_projection_and_areas(clean, tmp_path):
    (tmp_path / "areas.yaml").write_text(
        "box: {projection: 'EPSG:32650', shape: [20, 50], area_extent: [280000, 3310000, 330000, 3330000]}"
    )
    cases = [
        (["--area", tmp_path / "areas.yaml"], 32650),
        (["--area", f"{tmp_path / 'areas.yaml'}:box"], 32650),
        (["--area", "worldeqc30km"], None),
        (["--crs", "EPSG:3857", "--res", 5000], 3857),
    ]
    for options, epsg in cases:
        result = run(
            "grid", clean("FY-3E")[0], "-p", "6", "--calibration", "radiance", "-o", tmp_path, "--overwrite", *options
        )
        with rasterio.open(result.stdout.strip()) as file:
            assert file.crs.is_projected
            assert epsg in (None, file.crs.to_epsg())
            assert 25 < np.nanmean(file.read(1)) < 125
            assert file.units == ("mW m-2 sr-1 (cm-1)-1",)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["-p", "nonsense"], "Unknown product 'nonsense' for these files. They offer: 1, 2"),
        (["-p", "mirror_side"], "cannot be put on a grid"),
        (["-p", "6", "--bounds", 0, 0, 5, 5], "outside the data, which cover west 10"),
        (["-p", "6", "--bounds", 102, 31.5, 103, 32], "outside the data"),
        (["-p", "6", "--bounds", 0, 50, 5, 5], "no box"),
        (["-p", "6", "--res", -1], "above zero"),
        (["-p", "6", "--res", 0.00001], "--allow-huge"),
        (["-p", "6", "--area", "atlantis"], "neither a known area"),
        (["-p", "6", "--area", "euro4", "--res", 1], "either"),
        (["-p", "6", "--calibration", "reflectance"], "calibration reflectance"),
        (["-p", "6", "--start", "2030-01-01"], "between --start and --end"),
        (["-p", "6", "missing.HDF"], "missing.HDF: cannot be opened"),
        (["-p", "6", "nothing*"], "no file is there"),
        (["-p", "6", __file__], "is not a FengYun file"),
        (["-p", "6", "-o", f"{__file__}/below"], "cannot be written"),
    ],
)
def test_a_mistake_gets_one_message(clean, tmp_path, options, words):
    result = run("grid", clean("FY-3E")[0], "-o", tmp_path, *options)
    assert (result.exit_code, result.stdout, list(tmp_path.iterdir())) == (1, "", [])
    (message,) = result.stderr.splitlines()
    assert words in message


def test_a_terminal_gets_a_progress_bar(clean, tmp_path):
    ours, theirs = pytest.importorskip("pty", reason="Windows has no pseudo-terminal for Python").openpty()
    command = [sys.executable, "-m", "fy_satpy", "grid", *clean("LSR"), "-p", "3", "-o", tmp_path]
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=theirs, check=True, env={**os.environ, "TERM": "xterm"})
    assert b"Gridding" in os.read(ours, 10_000)


@pytest.mark.parametrize(
    ("sample", "product"),
    [("FY-3E", "day_night"), ("FY-3D", "day_night"), ("GHI", "day_night"), ("LSR", "true_color")],
)
def test_quicklook_picks_a_product(clean, tmp_path, sample, product):
    assert run("quicklook", *clean(sample), "-o", tmp_path).exit_code == 0
    (path,) = tmp_path.iterdir()
    assert path.name.endswith(f"_{product}_quicklook.png")
    assert Image.open(path).width == 1000


def test_quicklook_at_night_shows_the_infrared_with_title_and_units(tmp_path, monkeypatch):
    texts, draw = [], Text.draw
    monkeypatch.setattr(Text, "draw", lambda text, renderer: texts.append(text.get_text()) or draw(text, renderer))
    files = samples.write_ghi(tmp_path, start=dt.datetime(2023, 6, 21, 16))
    assert run("quicklook", *files, "-p", "C07", "-o", tmp_path).stdout.endswith("_C07_quicklook.png\n")
    assert {
        "FY-4B GHI  C07  (synthetic)\n2023-06-21 16:00:00 UTC",
        "Band C07 brightness temperature (K)",
        "115°E",
    } <= set(texts)


@pytest.fixture(scope="module")
def frames(tmp_path_factory):
    """Three frames whose region moves. The last has a patch that would change a stretch of its own."""
    folder = tmp_path_factory.mktemp("frames")
    for minute in range(3):
        start, region = dt.datetime(2023, 6, 21, 4, minute), (1180, 1900 + 4 * minute, 40, 48)
        (file,) = samples.write_ghi(folder, region=region, kinds=["2000M"], start=start)
    with editing(file) as hdf:
        for band in hdf["Data"].values():
            band[:8] = 4000
    return folder


@pytest.mark.parametrize("product", ["C07", "overview", "solar_azimuth_angle"])
def test_animation_keeps_one_grid_and_one_stretch(frames, tmp_path, product):
    assert run("animate", frames, "-p", product, "-o", tmp_path / "a.gif").exit_code == 0
    first, _, last = (
        np.asarray(frame.convert("L"), float) for frame in ImageSequence.Iterator(Image.open(tmp_path / "a.gif"))
    )
    middle = (slice(first.shape[0] // 2, first.shape[0] * 3 // 4), slice(380, 600))
    assert np.abs(first - last).max() > 50
    assert (np.median(np.abs(first - last)[middle]) < 3) == (product != "solar_azimuth_angle")  # which does change


def test_animation_as_mp4(frames, tmp_path):
    assert run("animate", frames, "-o", tmp_path / "a.mp4").exit_code == 0
    assert imageio_ffmpeg.count_frames_and_secs(str(tmp_path / "a.mp4"))[0] == 3


def test_readers_lists_satellites_and_file_names():
    output = run("readers").output
    assert all(f"{SAMPLES[sample].reader}:" in output for sample in ONE_PER_READER)
    assert "Satellites: FY-3F, FY-3H" in output
    assert "FY3E_MERSI_*_L1_YYYYMMDD_hhmm_1000M_*.HDF" in output


def test_an_animation_that_starts_at_night_keeps_the_colours_of_day(tmp_path):
    for hour in (18, 23):
        samples.write_ghi(tmp_path / "in", kinds=["2000M"], start=dt.datetime(2023, 6, 21, hour))
    assert run("animate", tmp_path / "in", "-p", "overview", "-o", tmp_path / "a.gif").exit_code == 0
    night, day = (
        np.asarray(f.convert("RGB"))[300:500, 400:600, 0]
        for f in ImageSequence.Iterator(Image.open(tmp_path / "a.gif"))
    )
    assert np.median(night) < 10 < np.median(day) < 240
