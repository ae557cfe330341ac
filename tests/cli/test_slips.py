"""What a new user gets wrong is put right, or answered with what to do."""

import datetime as dt
import json

import pytest
import rasterio
from damage import corrupt_chunk
from support import error_from_truth, read_map, remove, run

from fy_satpy import samples

COARSE = ["--res", 0.05]


@pytest.mark.parametrize(("name", "driver"), [("map.tif", "GTiff"), ("new/地图.TIFF", "GTiff"), ("map.png", "PNG")])
@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_one_output_takes_the_name_that_is_given(clean, tmp_path, name, driver):
    assert run("grid", clean("FY-3E")[0], "-p", "6", *COARSE, "-o", tmp_path / name).exit_code == 0
    with rasterio.open(tmp_path / name) as file:
        assert file.driver == driver


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [("map.tif", ["-p", "7"], "2 maps"), ("map.tif", ["--format", "png"], "no name for"), ("map.bmp", [], "neither")],
)
def test_a_file_name_that_cannot_hold_the_result_is_refused(clean, tmp_path, name, options, words):
    result = run("grid", clean("FY-3E")[0], "-p", "6", *options, "-o", tmp_path / name)
    assert (result.exit_code, words in result.stderr, list(tmp_path.iterdir())) == (1, True, [])


@pytest.mark.parametrize(
    ("other", "spoil", "words"),
    [
        ("mirror_side", None, "no image"),
        ("nonsense", None, "Unknown product"),
        ("2", remove, "is missing"),
        ("2", corrupt_chunk, "is corrupt"),
    ],
)
@pytest.mark.parametrize("options", [[], ["--skip-damaged"]])
def test_a_product_that_fails_does_not_cost_the_others(copy, tmp_path, other, spoil, words, options):
    (file,) = copy("FY-3E", "1000M")
    if spoil:
        spoil(file, "EV_1KM_Emissive")
    result = run("grid", file, "-p", other, "-p", "6", *options, "-o", tmp_path / "out")
    (path,) = (tmp_path / "out").iterdir()
    assert (result.exit_code, words in result.stderr, result.stdout.strip()) == (1, True, str(path))
    assert error_from_truth(*read_map(path)) < 1


@pytest.mark.parametrize(
    ("sample", "typed", "band"), [("FY-4A", "10.8", "C12"), ("FY-4B", "10.8um", "C13"), ("FY-3D", "12 µm", "25")]
)
def test_a_wavelength_picks_the_band_and_info_lists_them(clean, tmp_path, sample, typed, band):
    file = clean(sample)[0]
    result = run("grid", file, "-p", typed, *COARSE, "-o", tmp_path)
    assert (result.exit_code, result.stdout.endswith(f"_{band}.tif\n")) == (0, True)
    microns = json.loads(run("info", file, "--json").stdout)["passes"][0]["wavelengths"][band]
    assert microns == float(typed.rstrip("uµm"))


@pytest.mark.parametrize("command", ["grid", "quicklook"])
@pytest.mark.parametrize(("typed", "meant"), [("true_colour", "true_color"), ("c13", "C13"), ("2", "C02")])
def test_a_misspelt_product_gets_a_suggestion(clean, tmp_path, command, typed, meant):
    assert f"Did you mean {meant}?" in run(command, clean("FY-4B")[0], "-p", typed, "-o", tmp_path).stderr


@pytest.mark.parametrize("command", ["grid", "quicklook"])
@pytest.mark.parametrize(
    ("sample", "kind", "product", "missing"),
    [
        ("FY-3D", "1000M", "true_color", "_GEO1K_MS.HDF"),
        ("FY-3C", "1000M", "5", "_GEO1K_MS.HDF"),
        ("FY-3E", "0250M", "2", "_1000M_V0.HDF"),
        ("FY-4B", "1000M", "day_night", "_4000M_V0001.HDF"),
    ],
)
def test_a_product_that_needs_a_missing_file_names_it(copy, tmp_path, command, sample, kind, product, missing):
    result = run(command, *copy(sample, kind), "-p", product, "-o", tmp_path)
    assert (result.exit_code, missing in result.stderr, "Unknown" in result.stderr) == (1, True, False)


@pytest.mark.parametrize("command", ["grid", "quicklook"])
@pytest.mark.parametrize(
    ("hour", "product", "warns"), [(16, "true_color", True), (16, "day_night", False), (4, "C02", False)]
)
def test_a_night_pass_says_that_it_has_no_daylight(tmp_path, command, hour, product, warns):
    files = samples.write_agri(tmp_path, kinds=["4000M"], start=dt.datetime(2023, 6, 21, hour))
    assert ("no daylight" in run(command, *files, "-p", product, "-o", tmp_path).stderr) == warns
