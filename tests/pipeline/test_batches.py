import datetime as dt
import os

import numpy as np
import pytest
from support import SAMPLES, editing, error_from_truth, read_map, run, stored

from fy_satpy import samples

KINDS = ["1000M", "GEO1K"]


@pytest.fixture
def archive(tmp_path):
    """A pass of two granules over China, a later one beside it, and one over Africa."""
    folder, later = tmp_path / "归档", dt.datetime(2023, 3, 4, 12, 12)
    samples.write_mersi(folder, kinds=KINDS)
    samples.write_mersi(folder, kinds=KINDS, first_scan=40)
    samples.write_mersi(folder / "later", kinds=KINDS, start=later, centre=(112, 29.55))
    samples.write_mersi(folder, kinds=KINDS, start=dt.datetime(2023, 3, 4, 17), centre=(20, 0))
    (folder / "notes.txt").write_text("not data")
    return folder


def _grid(tmp_path, *arguments):
    result = run("grid", *arguments, "-p", "6", "--res", 0.02, "-o", tmp_path / "out")
    return result, [os.path.basename(line).split("_")[3] for line in result.stdout.splitlines()]


def test_a_folder_gives_one_output_for_each_pass(archive, tmp_path):
    result, times = _grid(tmp_path, archive)
    assert (result.exit_code, times, result.stderr) == (0, ["103000", "121200", "170000"], "")
    values, lon, lat = read_map(result.stdout.splitlines()[0])
    assert np.ptp(lat[:, 0][np.isfinite(values[:, 700])]) > 3  # both granules
    assert error_from_truth(values, lon, lat) < 0.5


def test_a_pattern_that_the_shell_left_alone_with_companions_found(archive, tmp_path):
    result, times = _grid(tmp_path, archive / "**" / "*_12??_1000M_*", "-p", "landseamask")
    assert (result.exit_code, times) == (0, ["121200", "121200"])


@pytest.mark.parametrize(
    ("options", "times"),
    [
        (["--bounds", 15, -5, 25, 5], ["170000"]),
        (["--bounds", 113, 33, 115, 34], ["103100"]),
        (["--start", "2023-03-04T12:00", "--end", "2023-03-04T21:00+08:00"], ["121200"]),
    ],
)
def test_granules_outside_the_box_or_the_times_are_not_read(archive, tmp_path, reads, options, times):
    result, found = _grid(tmp_path, archive, *options)
    images = {variable.location.name for variable, _ in reads if variable.name.endswith("Emissive")}
    assert (result.exit_code, found, len(images)) == (0, times, 1)


def test_a_rerun_resumes(archive, tmp_path):
    paths = _grid(tmp_path, archive)[0].stdout.splitlines()
    os.remove(paths[1])
    before = os.stat(paths[0]).st_mtime_ns
    result, times = _grid(tmp_path, archive)
    assert (result.exit_code, times, result.stderr.count("Kept"), os.stat(paths[0]).st_mtime_ns) == (
        0,
        ["121200"],
        2,
        before,
    )
    assert len(_grid(tmp_path, archive, "--overwrite")[1]) == 3


@pytest.mark.parametrize("kind", KINDS)
def test_one_failed_pass_does_not_stop_the_rest(archive, tmp_path, kind):
    os.truncate(next(archive.glob(f"*_1031_{kind}*")), 5000)
    result, times = _grid(tmp_path, archive / "**" / "*1000M*")
    assert (result.exit_code, times) == (1, ["121200", "170000"])
    assert "truncated" in result.stderr


@pytest.mark.parametrize("has_angles", [True, False])
def test_in_a_mosaic_the_most_nadir_view_wins(tmp_path, has_angles):
    for hour, centre, count in ((10, 110, 5000), (12, 120, 9000)):
        start, kinds = dt.datetime(2023, 3, 4, hour), KINDS[: 1 + has_angles]
        files = samples.write_mersi(tmp_path / "in", scans=30, kinds=kinds, start=start, centre=(centre, 0), heading=0)
        for key in ("EV_250_Aggr.1KM_Emissive", "EV_1KM_Emissive"):
            with editing(files[0], key) as bands:
                bands[...] = count
    result, _ = _grid(
        tmp_path, tmp_path / "in", "--mosaic", "-p", "cloudtop", "--bounds", 101, -1, 128, 1, "--overwrite"
    )
    picture, temperatures = result.stdout.splitlines()
    for path in (temperatures, picture):
        values, lon, _ = (part[50] for part in read_map(path))
        west, east = np.unique(values[lon < 114.5].round(2)), np.unique(values[lon > 115.5].round(2))
        assert len(west) == len(east) == 1
        assert west != east
    assert read_map(temperatures)[0][50, 0] == pytest.approx(253.7, abs=0.3)  # 50 mW m-2 sr-1 (cm-1)-1


def test_a_coarse_grid_reads_the_coarse_file(clean, tmp_path, reads):
    assert run("grid", *clean("FY-3D"), "-p", "24", "-p", "true_color", "--res", 0.05, "-o", tmp_path).exit_code == 0
    assert {variable.name for variable, _ in reads if variable.name.startswith("EV_250")} == {
        "EV_250_Aggr.1KM_Emissive",
        "EV_250_Aggr.1KM_RefSB",
    }


def test_a_folder_of_every_satellite_gives_the_right_map_for_each_pass_that_has_the_product(copy, tmp_path):
    files = {sample: copy(sample) for sample in SAMPLES}
    result = run(
        "grid",
        tmp_path,
        "-p",
        "true_color",
        "-p",
        "24",
        "-p",
        "C13",
        "--bounds",
        114,
        28,
        116,
        32,
        "--res",
        0.01,
        "-o",
        tmp_path / "out",
    )
    made = {(*path.stem.split("_")[:2], path.stem.rsplit("00_", 1)[1]): path for path in (tmp_path / "out").iterdir()}
    mersi = [
        ("FY3A", "MERSI-1"),
        ("FY3B", "MERSI-1"),
        ("FY3C", "MERSI-1"),
        ("FY3D", "MERSI-2"),
        ("FY3F", "MERSI-3"),
        ("FY3H", "MERSI-3"),
    ]
    agri = [("FY4A", "AGRI"), ("FY4B", "AGRI")]
    has_land = (stored(files["LSR"][0], "QA_Flags")[29:31, 147] != 255).any()
    colour = [*mersi, *agri, ("FY4B", "GHI"), ("FY3C", "VIRR"), *[("FY3D", "MERSI")] * int(has_land)]
    assert result.exit_code == 0
    assert set(made) == {(*p, "true_color") for p in colour} | {(*p, "24") for p in mersi[3:]} | {
        (*p, "C13") for p in agri
    }
    for (satellite, sensor, product), path in made.items():
        values, lon, lat = read_map(path)
        if product != "true_color":
            assert error_from_truth(values, lon, lat, 12.0 if satellite == "FY4A" else 10.8) < 1.5
        elif sensor != "MERSI":
            true = samples.truth.Earth(lon, lat).reflectance(0.65)
            assert np.corrcoef(values[values > 0], np.log(true[values > 0]))[0, 1] > 0.95


def test_a_mosaic_refuses_two_bands_that_only_share_a_name(clean, tmp_path):
    result = run("grid", clean("FY-4A")[0], clean("FY-4B")[0], "-p", "C11", "--mosaic", "-o", tmp_path)
    assert (result.exit_code, list(tmp_path.iterdir())) == (1, [])
    assert "not the same quantity on FY-4A and FY-4B" in result.stderr


def test_a_pass_that_lacks_a_product_is_named(archive, tmp_path):
    next(archive.glob("*_1700_GEO1K*")).unlink()
    result, times = _grid(tmp_path, archive, "-p", "hncc_dnb")
    assert (result.exit_code, len(times)) == (0, 5)
    assert "170000 do not offer hncc_dnb: it needs FY3E_MERSI_GRAN_L1_20230304_1700_GEO1K_V0.HDF" in result.stderr


@pytest.mark.parametrize(
    ("name", "status", "count"),
    [("granule.dat", 1, 0), ("granule.HDF.part", 0, 3), ("FY3E_WRAD-_ORBD_L1_20230304_1030_010KM_V0.HDF", 1, 3)],
)
def test_a_truncated_file_in_a_folder_holds_back_what_it_may_belong_to(archive, tmp_path, name, status, count):
    (archive / name).write_bytes(next(archive.glob("*1000M*")).read_bytes()[:5000])
    result, times = _grid(tmp_path, archive)
    assert (result.exit_code, len(times), "is truncated" in result.stderr) == (status, count, bool(status))


def test_a_granule_without_its_coarse_file_leaves_no_gap(tmp_path):
    samples.write_mersi(tmp_path / "in", scans=2, kinds=["1000M", "0250M"])
    samples.write_mersi(tmp_path / "in", scans=2, kinds=["0250M"], first_scan=40)
    result, _ = _grid(tmp_path, tmp_path / "in")
    assert (result.exit_code, result.stderr) == (0, "")


def test_a_calibration_is_for_bands_alone(clean, tmp_path):
    maps = []
    for folder, options in (("a", []), ("b", ["-p", "6", "--calibration", "radiance", "--destripe"])):
        run("grid", clean("FY-3E")[0], "-p", "dust", "--res", 0.05, "-o", tmp_path / folder, *options)
        maps.append(read_map(next(tmp_path.glob(f"{folder}/*0_dust*")))[0].astype(float))
    assert np.abs(maps[0] - maps[1]).mean() < 1
    assert np.nanmax(read_map(next(tmp_path.glob("b/*_6_radiance_destriped.tif")))[0]) < 130
