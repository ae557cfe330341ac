"""NSMC's real cloud products of the China region, and its lightning file."""

import shutil

import numpy as np
import pytest
import shapely
from pyproj import Proj
from support import load, run, scene_of, stored

import fy_satpy

READER = "fy4_l2"


@pytest.fixture(scope="module")
def real(reference):
    return {code: next((reference / "fy4_l2_region").glob(f"*_{code}*")) for code in ("CLM", "CTH", "CTT", "LMIE")}


def meanings(data, kind="flag_values"):
    return dict(zip(data.attrs[kind].tolist(), data.flag_meanings.split(), strict=True))


def test_space_is_exactly_what_lies_off_the_earth(real):
    data = load([real["CLM"]], "CLM", READER)
    np.testing.assert_array_equal(data, stored(real["CLM"], "CLM"))
    np.testing.assert_array_equal(~np.isfinite(data.area.get_lonlats()[0]), data == 126)


@pytest.mark.parametrize(("code", "low", "high"), [("CTH", 1, 25000), ("CTT", 160, 320)])
def test_tops_are_the_stored_numbers(real, code, low, high):
    raw = stored(real[code], code)
    np.testing.assert_array_equal(load([real[code]], code, READER), np.where((raw >= low) & (raw <= high), raw, np.nan))


def test_the_bits_of_qc_agree_with_the_cloud_mask(real):
    qc, classes = load([real["CLM"]], "qc", READER), stored(real["CLM"], "CLM")
    masks = {name: mask for mask, name in meanings(qc, "flag_masks").items()}
    assert (len(masks), masks["land"], "flag_values" in qc.attrs) == (25, 8, False)
    bits = qc.values
    np.testing.assert_array_equal(bits & masks["cloud_mask_attempted"] > 0, classes <= 3)
    np.testing.assert_array_equal(bits & masks["probably_clear_restore"] > 0, classes == 2)


def test_quality_entries_without_a_colon_are_kept(real):
    named = meanings(load([real["CLM"]], "DQF", READER))
    assert list(named) == list(range(7))
    assert [named[n] for n in (1, 2, 3)] == [
        *("valid_cmask_retrieval", "cmask_outside_sen_zen_range", "invalid_cmask_bad_chn12")
    ]


def test_check_speaks_only_of_numbers_that_are_in_the_files(real):
    result = run("check", *(real[code] for code in ("CLM", "CTH", "CTT")))
    notes = [line.split("codes: ")[-1] for line in result.stdout.splitlines() if line.lstrip().startswith("note")]
    zeros = (stored(real["CTH"], "CTH") == 0).sum()
    assert (result.exit_code, notes) == (0, [f"CTH holds numbers without a known meaning: 0 ({zeros:,} pixels)"])
    assert meanings(load([real["CTH"]], "CTH_status", READER))[100000] == "stored_zero"


@pytest.mark.parametrize(("code", "name", "space"), [("CLM", "CLM", 126), ("CTH", "CTH_status", 65535)])
def test_a_map_has_no_space_on_the_earth(real, code, name, space):
    scene = scene_of([real[code]], READER)
    scene.load([name])
    gridded = fy_satpy.regrid(scene, (20, 10, 70, 50), 0.2)[name].compute()
    assert gridded.dtype == scene[name].dtype
    assert space not in gridded.values
    assert {0, gridded.attrs["_FillValue"]} <= set(np.unique(gridded))


def test_a_table_has_no_space_on_the_earth(real, tmp_path):
    lon, lat = np.meshgrid(np.arange(24, 30, 0.25), np.arange(15, 30, 0.5))
    x, y = Proj(proj="geos", h=35785863, lon_0=104.7, ellps="WGS84")(lon, lat)
    seen = np.isfinite(x)
    step = np.radians(2**16 / 10233137) * 35785863
    rows, cols = (np.rint(1373.5 + n[seen] / step).astype(int) for n in (-y, x))
    assert 126 in stored(real["CLM"], "CLM")[rows - 175, cols]
    table = fy_satpy.extract(real["CLM"], "CLM", points=[*zip(lon[seen], lat[seen], strict=True), (116, 40)])
    assert 126 not in table.value.dropna().tolist()
    (tmp_path / "limb.geojson").write_text(shapely.to_geojson(shapely.box(24, 15, 60, 45)), "utf-8")
    assert fy_satpy.extract(real["CLM"], "CLM", shape=tmp_path / "limb.geojson").share_space.tolist() == [0]


def test_lightning_is_called_lightning_under_any_name(real, tmp_path):
    for path in (real["LMIE"], shutil.copy(real["LMIE"], tmp_path / "a.nc")):
        result = run("info", path)
        assert (result.exit_code, "No FengYun file" in result.stderr) == (1, False)
        assert "holds lightning data of FY-4A's LMI, which no reader takes" in result.stderr
