"""A damaged file gives an error that names the file and the cause, never a wrong or partial result in silence."""

import os
import pickle
import re
import shutil
import stat
import tracemalloc
from itertools import chain

import h5py
import numpy as np
import pytest
from damage import (
    DAMAGE,
    chunk_that_inflates_too_far,
    corrupt_chunk,
    empty,
    missing_band,
    too_large,
    truncated,
)
from support import (
    ONE_PER_READER,
    SAMPLES,
    editing,
    load,
    read_map,
    remove,
    replace,
    run,
    scene_of,
    set_attributes,
    stored,
)

from fy_satpy import DamagedFileError, FengYunError, FileError, samples


@pytest.mark.parametrize("name", DAMAGE)
@pytest.mark.parametrize("sample", ONE_PER_READER)
def test_the_error_names_file_and_cause(clean, copy, sample, name):
    (path,), about = copy(sample, clean(sample)[0].name), SAMPLES[sample]
    spoil, cause = DAMAGE[name]
    cause = cause.format(size=path.stat().st_size, key=re.escape(about.key))
    spoil(path, about.key)
    with pytest.raises(DamagedFileError, match=f"{re.escape(path.name)}: .*{cause}") as caught:
        load([path], about.band, sample).compute()
    assert not isinstance(caught.value, KeyError | ValueError)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize("spoil", [too_large, chunk_that_inflates_too_far])
def test_limits_are_kept_without_allocating(copy, spoil):
    files = copy("FY-3E", "0250M")
    load(files, "7").compute()
    spoil(files[0], "EV_250_Emissive_b6")  # the chunk would inflate to 200 MB
    tracemalloc.start()
    with pytest.raises(DamagedFileError):
        load(files, "6").compute()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


def test_a_missing_band_is_not_offered_nor_replaced_by_a_coarser_one(copy):
    files = copy("FY-3E")
    remove(files[1], "EV_250_Emissive_b6")
    assert {i["resolution"] for i in scene_of(files).available_dataset_ids() if i["name"] == "6"} == {1000}
    with pytest.raises(DamagedFileError, match="EV_250_Emissive_b6"):
        load(files, "6")
    assert load(files, "7").shape == (80, 6144)


@pytest.mark.parametrize(("sample", "key"), [("FY-3E", "Latitude"), ("FY-3E", "Longitude"), ("GHI", "NOMSunZenith")])
def test_a_geo_file_whose_shape_does_not_fit(copy, sample, key):
    files = copy(sample)
    geo = next(file for file in files if "GEO" in file.name)
    replace(geo, key, stored(geo, key)[:10])
    with pytest.raises(DamagedFileError, match=f"{geo.name}: .*shape"):
        load(files, SAMPLES[sample].band, sample)


@pytest.mark.parametrize(
    ("actual", "posing_as"), [("FY-3F", "FY-3E"), ("FY-3E", "FY-3D"), ("FY-4A", "GHI"), ("FY-3G", "LSR")]
)
def test_another_satellites_file_under_a_name_that_fits(clean, tmp_path, actual, posing_as):
    path = shutil.copy(clean(actual)[0], tmp_path / clean(posing_as)[0].name)
    with pytest.raises(FileError, match=f"is a file of {actual}.*Use the reader {SAMPLES[actual].reader}"):
        scene_of([path], posing_as)


def test_a_file_that_is_replaced_after_opening_is_not_read_by_stale_offsets(copy, clean):
    files = copy("FY-3E", "1000M")
    band = load(files, "6")
    shutil.copy(clean("FY-3D")[0], files[0])
    with pytest.raises(DamagedFileError, match="has changed"):
        band.compute()


@pytest.fixture
def granules(tmp_path):
    return [
        samples.write_mersi(tmp_path / "in", scans=2, kinds=["1000M", "GEO1K"], first_scan=200 * n) for n in range(3)
    ]


@pytest.mark.parametrize("spoil", [truncated, missing_band, corrupt_chunk])
def test_skip_damaged_lets_the_other_granules_go_on(granules, spoil, caplog):
    expected = load(granules[0] + granules[2], "6")
    spoil(granules[1][0], SAMPLES["FY-3E"].key)
    band = load(chain(*granules), "6", options={"skip_damaged": True}).compute()
    has_values = np.isfinite(band).any("x").values
    np.testing.assert_array_equal(band[has_values], expected)
    np.testing.assert_array_equal(band.attrs["area"].lats[has_values], expected.attrs["area"].lats)
    assert re.search(f"Skipped.*{granules[1][0].name}", caplog.text)


@pytest.mark.parametrize("spoil", [truncated, missing_band, corrupt_chunk])
def test_the_command_skips_on_request_and_fails_either_way(granules, spoil, tmp_path):
    spoil(granules[1][0], SAMPLES["FY-3E"].key)
    command = ["grid", tmp_path / "in", "-p", "6", "--res", 0.1, "-o", tmp_path / "out"]
    strict = run(*command)
    assert (strict.exit_code, list(tmp_path.glob("out/*"))) == (1, [])
    assert granules[1][0].name in strict.stderr
    lenient = run(*command, "--skip-damaged")
    assert lenient.exit_code == 1
    assert re.search(f"Skipped.*{granules[1][0].name}", lenient.stderr)
    assert run("grid", *granules[0], *granules[2], *command[2:-1], tmp_path / "clean").exit_code == 0
    np.testing.assert_array_equal(*(read_map(next(tmp_path.glob(f"{folder}/*")))[0] for folder in ("out", "clean")))


def test_skipping_everything_is_still_an_error(copy):
    files = copy("FY-3E", "1000M")
    empty(files[0], "")
    with pytest.raises(FengYunError, match="empty"):
        scene_of(files, skip_damaged=True)


def test_text_from_a_file_stays_text(winds, tmp_path):
    path = shutil.copyfile(winds, tmp_path / ("evil\x9b2J.HDF" if os.name == "nt" else "evil\x1b[2J.HDF"))
    hostile = "../../\x1b]0;x\x07\u202e$\\frac{$"
    set_attributes(path, **{key: hostile.encode() for key in ("Sensor Name", "Dataset Name", "File Name")})
    with editing(path) as file:
        file.move("C_band/model_speed", "C_band/..\\..\x9b2J")
        file["C_band/..\\..\x9b2J"].attrs.update({"Long_Name": "$\\frac{$", "Units": hostile})
    out = tmp_path / "a" / "b" / "out"
    product = ["-p", "C_band_______2J", "-o", out]
    results = [
        run("info", path),
        run("check", path),
        run("grid", path, *product, "--res", 2),
        run("quicklook", path, *product),
    ]
    assert [result.exit_code for result in results] == [0] * 4
    assert all(char.isprintable() or char == "\n" for result in results for char in result.output)
    assert {file.parent for file in tmp_path.rglob("*") if file.is_file()} == {tmp_path, out}


def test_inputs_are_only_read(copy, tmp_path):
    files = copy("FY-3E", "1000M", "GEO1K")
    for file in files:
        file.chmod(stat.S_IRUSR)
    before = [(file.read_bytes(), file.stat().st_mtime_ns) for file in files]
    with h5py.File(files[0]):  # the user's own handle is no obstacle
        assert run("grid", *files, "-p", "6", "--res", 0.1, "-o", tmp_path).exit_code == 0
    assert [(file.read_bytes(), file.stat().st_mtime_ns) for file in files] == before


def test_a_thousand_granules_do_not_exhaust_file_handles(tmp_path):
    resource = pytest.importorskip("resource", reason="Windows cannot limit the number of open files")
    for number in range(1000):
        with h5py.File(tmp_path / f"{number}_MERSI_1000M_L1B.HDF", "w") as file:
            file.attrs.update({"Satellite Name": "FY-3E", "Sensor Name": "MERSI"})
            for end in ("Beginning", "Ending"):
                file.attrs.update(
                    {f"Observing {end} Date": "2023-03-04", f"Observing {end} Time": f"{number // 60}:{number % 60}:00"}
                )
            file.create_dataset("EV_1KM_LL", data=np.full((10, 16), number / 100, "f4"), compression=1)
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (256, limits[1]))
    try:
        values = load(tmp_path.iterdir(), "1", calibration="radiance").values
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    np.testing.assert_allclose(values[::10, 8], np.arange(1000) / 100, rtol=1e-6)
