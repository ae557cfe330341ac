"""An ordinary variation of a file gives the same result."""

import datetime as dt
import http.server
import re
import shutil
import threading
import zipfile
from contextlib import suppress
from functools import partial
from pathlib import Path

import dask
import fsspec
import numpy as np
import pytest
from satpy import find_files_and_readers
from satpy.readers.core.grouping import group_files
from satpy.readers.core.remote import FSFile
from support import ONE_PER_READER, SAMPLES, editing, load, run, scene_of, set_attributes
from variations import VARIATIONS, hdf4

from fy_satpy import samples

_WANTED = {
    "1",
    "C02",
    "longitude",
    "latitude",
    "solar_zenith_angle",
    "satellite_azimuth_angle",
    "quality_flags",
    "space_view",
}


def snapshot(files, sample):
    """Return what is on offer, and the values, times and places of one dataset of each kind."""
    scene = scene_of(files, sample)
    ids = scene.available_dataset_ids()
    chosen = [i for i in ids if i["name"] in {*_WANTED, SAMPLES[sample].band} and i.get("calibration") != "radiance"]
    chosen = [i for i in chosen if i["resolution"] != 250 or "angle" not in i["name"]]
    scene.load(chosen)
    band = scene[SAMPLES[sample].band]
    facts = (
        list(map(str, ids)),
        band.attrs["start_time"],
        band.attrs["platform_name"],
        getattr(band.area, "area_extent", 0),
    )
    times = (
        (band.acq_time.values - np.datetime64(band.start_time)) / np.timedelta64(1, "s")
        if "acq_time" in band.coords
        else 0
    )
    return facts, times, dask.compute([scene[i].data for i in chosen])[0]


@pytest.fixture(scope="module")
def same_as_clean(clean):
    known = {}

    def check(files, sample):
        if sample not in known:
            known[sample] = snapshot(clean(sample), sample)
        (facts, times, arrays), (clean_facts, clean_times, clean_arrays) = snapshot(files, sample), known[sample]
        assert facts == clean_facts
        np.testing.assert_allclose(times, clean_times, atol=0.005)
        for found, expected in zip(arrays, clean_arrays, strict=True):
            assert np.allclose(found, expected, rtol=1e-6, atol=0, equal_nan=True)

    return check


@pytest.mark.parametrize(
    ("sample", "name"),
    [(sample, name) for sample in ONE_PER_READER for name, (_, applies) in VARIATIONS.items() if applies(sample)],
)
def test_variation(copy, same_as_clean, sample, name):
    same_as_clean([VARIATIONS[name][0](file) for file in copy(sample)], sample)


@pytest.mark.parametrize("sample", ONE_PER_READER)
def test_sidecars_duplicates_and_order(copy, clean, same_as_clean, sample, caplog):
    files = copy(sample)
    sidecars = [
        files[0].with_suffix(".md5"),
        files[0].with_suffix(".HDF.jpg"),
        files[0].with_name(f"._{files[0].name}"),
    ]
    for sidecar in sidecars:
        sidecar.write_text("not data")
    same_as_clean([*sidecars, *reversed(files), *clean(sample)], sample)
    assert "duplicate" in caplog.text


@pytest.mark.parametrize("sample", ONE_PER_READER)
@pytest.mark.parametrize("by", ["version", "creation"])
def test_the_newest_copy_is_used(copy, same_as_clean, sample, by, caplog):
    files = copy(sample)
    (again := files[0].parent / "again").mkdir()  # on Windows, another case would be the same file
    newer = again / (re.sub(r"_(V\d+|MS)\.", "_V9.", files[0].name) if by == "version" else files[0].name.lower())
    shutil.copy(files[0], newer)
    if by == "creation":
        set_attributes(newer, **{"Data Creating Date": "2030-01-01"})
    with editing(files[0], SAMPLES[sample].key) as dataset:
        dataset[...] = 7
    same_as_clean([*files, newer], sample)
    assert f"using the newest, {newer}" in caplog.text


class _Quiet(http.server.SimpleHTTPRequestHandler):
    """Like many simple servers, it ignores ranges."""

    def log_message(self, *arguments):
        pass

    def handle(self):
        with suppress(ConnectionError):
            super().handle()


class _WithRanges(_Quiet):
    def do_GET(self):
        if not (wanted := re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers.get("Range", ""))):
            return super().do_GET()
        with open(self.translate_path(self.path), "rb") as file:
            file.seek(int(wanted[1]))
            part = file.read(int(wanted[2]) + 1 - int(wanted[1]))
        self.send_response(206)
        self.send_header("Content-Length", str(len(part)))
        self.end_headers()
        self.wfile.write(part)


def _zip(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for file in files:
            archive.write(file, file.name)
    return f"zip://*.HDF::{path.as_posix()}"  # Satpy takes a URL with a backslash for a path


@pytest.mark.parametrize("sample", ONE_PER_READER)
@pytest.mark.parametrize("way", ["file_url", "fsfile", "zip", "http", "http_ranges"])
def test_remote_files(clean, same_as_clean, tmp_path, sample, way):
    files = clean(sample)
    if way.startswith("http"):
        handler = partial(_WithRanges if way == "http_ranges" else _Quiet, directory=files[0].parent)
        with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
            threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
            try:
                same_as_clean([f"http://127.0.0.1:{server.server_port}/{file.name}" for file in files], sample)
            finally:
                server.shutdown()
    elif way == "zip":
        same_as_clean([_zip(tmp_path / "a.zip", files)], sample)
    else:
        same_as_clean([file.as_uri() if way == "file_url" else FSFile(fsspec.open(file)) for file in files], sample)


def test_hdf4_in_an_archive(copy, same_as_clean, tmp_path):
    same_as_clean([_zip(tmp_path / "a.zip", map(hdf4, copy("FY-3G")))], "FY-3G")


def test_a_real_orbit_file_as_hdf4_keeps_its_groups(winds, tmp_path):
    files = [hdf4(shutil.copyfile(winds, tmp_path / winds.name))]
    assert int(load(files, "C_band_wind_speed_selected", "fy3_l2").count()) == 43250


def test_hdf4_is_safe_under_threads(tmp_path):
    files = samples.write_mersi(tmp_path, scans=60, kinds=["1000M"])
    expected = load(files, "5").values
    data = load([hdf4(files[0])], "5").data
    with dask.config.set(num_workers=8):
        for _ in range(5):
            np.testing.assert_array_equal(data.compute(), expected)


def test_equal_names_in_two_archives_stay_distinct(tmp_path):
    urls, expected = [], []
    for second in (0, 30):
        start = dt.datetime(2023, 3, 4, 10, 30, second)
        files = samples.write_mersi(tmp_path, scans=1, kinds=["1000M"], start=start, centre=(second, 10))
        urls.append(_zip(tmp_path / f"{second}.zip", files))
        expected.append(load(files, "6").values)
    np.testing.assert_array_equal(dask.compute(*(load([url], "6").data for url in urls)), expected)
    files = [FSFile(file) for url in urls for file in fsspec.open_files(url)]  # Satpy would open both in the first
    np.testing.assert_array_equal(load(files, "6"), np.concatenate(expected))
    urls = [f"zip://*.HDF::{path}" for path in tmp_path.glob("*.zip")]
    assert run("info", *urls).output.count("zip://") == 2


def test_a_whole_pass_in_one_file(tmp_path):
    files = samples.write_mersi(tmp_path, scans=600, kinds=["GEO1K"], compress=False)
    band = load(files, "landseamask")
    assert band.shape == (6000, 1536)
    assert band.acq_time[-1] - band.acq_time[0] == np.timedelta64(898_500, "ms")


def _after_the_paths(text):
    return text.split("Companions found" if "Companions found" in text else "\n\n", 1)[1]


@pytest.mark.parametrize("sample", ONE_PER_READER)
def test_the_command_line_takes_files_renamed_to_anything(copy, sample):
    files = copy(sample)
    expected = _after_the_paths(run("info", *files).output)
    for number, file in enumerate(files):
        set_attributes(file, **{"File Name": None})
        files[number] = file.rename(file.with_name(f"download ({number})"))
    assert _after_the_paths(run("info", *files).output) == expected


def test_station_files_are_found_and_grouped_by_their_attributes(tmp_path):
    for name, platform, first_scan in (("a", "FY-3E", 0), ("b", "FY-3E", 200), ("c", "FY-3D", 0)):
        for file in samples.write_mersi(tmp_path, platform, scans=1, kinds=["1000M", "GEO1K"], first_scan=first_scan):
            file.rename(tmp_path / f"{name}_mersi_{file.name.split('_')[-2]}_l1b.hdf")
    found = find_files_and_readers(base_dir=tmp_path, reader="mersi_ll_l1")["mersi_ll_l1"]
    groups = group_files(found, reader="mersi_ll_l1")
    assert [[Path(path).name[0] for path in group["mersi_ll_l1"]] for group in groups] == [["a", "a"], ["b", "b"]]
