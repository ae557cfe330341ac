import json

import numpy as np
import pytest
from damage import corrupt_chunk, truncated
from pyproj import Geod
from support import SAMPLES, editing, remove, replace, run, set_attributes, stored

from fy_satpy import samples


def _findings(files, status):
    result = run("check", *files, "--json")
    report = json.loads(result.stdout)
    assert result.exit_code == (report["contradictions"] > 0)
    return [f for granule in report["granules"] for f in granule["findings"] if f["status"] == status]


@pytest.mark.parametrize("sample", SAMPLES)
def test_sound_files_pass(clean, sample):
    assert _findings(clean(sample), "contradiction") == []
    assert _findings(clean(sample), "ok")


def test_the_real_files_pass(reference):
    result = run("check", reference / "nsmc_l2")
    assert (result.exit_code, result.output.count("ok ")) == (0, 4)


def _shift(file, name, by):
    def spoil(files):
        with editing(files[file], name) as dataset:
            dataset[...] = dataset[()] + by

    return spoil


def _scale(file, name, by):
    return lambda files: replace(files[file], name, stored(files[file], name) * by)


@pytest.mark.parametrize(
    ("sample", "spoil", "check", "words"),
    [
        ("FY-3E", _shift(0, "Latitude", 0.05), "positions", "tie points of 1000M"),
        ("FY-3E", _shift(1, "Longitude", 0.05), "positions", "tie points of 0250M"),
        ("FY-3E", _shift(2, "SolarZenith", 100), "sun angles", "differ by 1"),
        ("FY-3C", _shift(2, "SolarAzimuth", 500), "sun angles", "differ"),
        ("FY-3E", _shift(1, "EV_start_time", 43200), "line times", "0250M"),
        ("FY-3E", _shift(2, "Day_Count", 1), "line times", "GEO1K"),
        ("FY-3E", lambda files: set_attributes(files[0], "EV_1KM_Emissive", Slope=0.01), "plausible values", "band 2"),
        ("FY-3C", lambda files: [_scale(n, "VIS_Cal_Coeff", 100)(files) for n in (0, 1)], "layout", "band 8"),
        ("FY-3E", lambda files: remove(files[0], "EV_1KM_LL"), "layout", "EV_1KM_LL"),
        ("FY-3E", lambda files: corrupt_chunk(files[2], "SensorZenith"), "readable", "SensorZenith"),
        ("FY-3E", lambda files: truncated(files[0], ""), "readable", "truncated"),
        ("GHI", _scale(0, "CALChannel03", 1.05), "calibration table", "C03"),
        ("GHI", _shift(0, "CALChannel07", 8), "calibration table", "C07"),
        (
            "GHI",
            lambda files: set_attributes(files[0], **{"Begin Line Number": 1191, "End Line Number": 1230}),
            "corners",
            "10 cells",
        ),
        ("GHI", _shift(3, "NOMSunZenith", 2), "sun angles", "differ by 2"),
        ("FY-4B", _shift(1, "NOMObsTime", 10_000_000), "line times", "2000M"),
    ],
)
def test_each_check_can_fail(copy, sample, spoil, check, words):
    files = copy(sample)
    spoil(files)
    assert any(f["check"] == check and words in f["detail"] for f in _findings(files, "contradiction"))


def test_a_tile_whose_corners_contradict_its_code(tmp_path):
    files = samples.write_surface_reflectance(tmp_path, tile="30B0")
    set_attributes(files[0], **{"Left-Top Y": np.float32(50), "Right-Bottom Y": np.float32(40)})
    assert [finding["check"] for finding in _findings(files, "contradiction")] == ["corners"]


def test_layout_and_fallbacks_are_noted(copy):
    files = copy("FY-3E", "1000M")
    with editing(files[0]) as file:
        file.move("Calibration/Frame_Count", "Calibration/Novelty")
    notes = [finding["detail"] for finding in _findings(files, "note")]
    assert "1000M lacks Frame_Count; also holds Calibration/Novelty" in notes
    assert "positions interpolated from the tie points of 1000M" in notes


def test_the_report_holds_no_path_and_no_image(copy, tmp_path):
    files = copy("FY-3E")
    truncated(files[1], "")
    remove(files[0], "EV_1KM_LL")
    set_attributes(files[0], Origin="/home/someone/level0/raw.dat")
    output = run("check", *files, tmp_path / "absent.HDF", "--json").stdout
    assert files[1].name in output
    assert not any(part in output for part in (str(tmp_path), tmp_path.name, "someone"))
    assert len(output) < 40_000


@pytest.mark.parametrize(
    ("altitude", "absent", "is_sound"),
    [(5000, [], True), (0, [], False), (5000, ["Altitude", "SensorZenith", "SensorAzimuth"], True)],
)
def test_terrain_explains_what_it_can_between_tie_points_and_geo_file(copy, altitude, absent, is_sound):
    files = copy("FY-3E", "1000M", "GEO1K")
    lon, lat, azimuth, zenith = (
        stored(files[1], key) for key in ("Longitude", "Latitude", "SensorAzimuth", "SensorZenith")
    )
    lon, lat, _ = Geod(ellps="WGS84").fwd(lon, lat, azimuth / 100, 5000 * np.tan(np.radians(zenith / 100)))
    for key, values in (("Longitude", lon), ("Latitude", lat), ("Altitude", np.full(lon.shape, altitude))):
        replace(files[1], key, np.float32(values))
    remove(files[1], *absent)
    assert [finding["check"] for finding in _findings(files, "contradiction")] == ([] if is_sound else ["positions"])


def test_shifted_tie_points_fail_even_where_the_terrain_is_unknown(copy):
    files = copy("FY-3E", "1000M", "GEO1K")
    remove(files[1], "Altitude", "SensorZenith", "SensorAzimuth")
    _shift(0, "Latitude", 0.03)(files)
    assert [finding["check"] for finding in _findings(files, "contradiction")] == ["positions"]


@pytest.mark.parametrize(
    ("sample", "attrs"),
    [
        ("FY-3C", {"Sensor Name": "IRAS", "Sensor Identification Code": "IRAS"}),
        ("GHI", {"Data Level": "L2"}),
        ("LSR", {"Projection Type": "HAM"}),
    ],
)
def test_an_unsupported_product_is_a_note(copy, sample, attrs):
    files = copy(sample)[:1]
    set_attributes(files[0], **attrs)
    assert _findings(files, "contradiction") == []
    assert [finding["check"] for finding in _findings(files, "note")] == ["supported"]


@pytest.mark.parametrize("name", ["SV_DN_average", "SV_DN_average_Emissive"])
def test_the_space_view_is_found_under_either_name(copy, name):
    files = copy("FY-3E", "1000M")
    with editing(files[0]) as file:
        file.move("Calibration/SV_DN_average", f"Calibration/{name}")
    assert "1000M is as expected" in [finding["detail"] for finding in _findings(files, "ok")]
