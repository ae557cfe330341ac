"""Files as real ones are reported: padding, night, quality bits, other names and sizes."""

import datetime as dt

import numpy as np
import pytest
from support import SAMPLES, editing, find, load, replace, run, scene_of, set_attributes, stored

from fy_satpy import FengYunError, samples

KINDS = ["1000M", "GEO1K"]


@pytest.mark.parametrize("as_counts", [False, True])
def test_low_light_zeros_are_padding_only_at_the_ends_of_a_line(tmp_path, as_counts):
    files = samples.write_mersi(tmp_path, scans=2, kinds=KINDS, low_light_counts=as_counts)
    with editing(files[0], "EV_1KM_LL") as dataset:
        dataset[1:, :8] = dataset[1:, -8:] = dataset[1:, 700] = 0
    for calibration in ("radiance", "reflectance"):
        missing = np.isnan(load(files, "1", calibration=calibration).values)
        assert not missing[0].any()
        assert missing[1].nonzero()[0].tolist() == [*range(7), *range(1529, 1536)]
    assert np.isfinite(load(files, "day_night").values).all()
    for name in ("hncc_dnb", "dynamic_dnb"):
        assert np.isfinite(load(files, name).values[:, 7:-7]).all()


@pytest.mark.parametrize("sample", ["FY-3A", "FY-3B", "FY-3C", "FY-3D", "FY-3F", "FY-3G", "FY-3H"])
def test_a_solar_count_of_zero_is_no_value(copy, sample):
    files = copy(sample)[:1]
    with editing(files[0], "EV_Reflectance" if sample == "FY-3G" else "EV_250_Aggr.1KM_RefSB") as dataset:
        dataset[0, 0, :2] = [0, 1]
    for calibration in ("reflectance", "radiance"):
        assert np.isnan(load(files, "1", sample, calibration=calibration)[0, :2]).values.tolist() == [True, False]


def test_a_night_granule_has_no_reflectance_and_is_sound(tmp_path):
    files = samples.write_mersi(tmp_path, "FY-3F", scans=2, kinds=KINDS, start=dt.datetime(2023, 12, 21, 15))
    assert not load(files, "3", "FY-3F", calibration="counts").any()
    assert np.isnan(load(files, "3", "FY-3F")).all()
    assert np.isfinite(load(files, "day_night", "FY-3F")).all()
    result = run("check", *files)
    assert result.exit_code == 0
    assert "band 3 at 1000 m has no valid value" in result.output


@pytest.mark.parametrize(("stated", "centre"), [(1.03, 1.03), (1.241, 1.241), (0, 1.03), (65535, 1.03), (None, 1.03)])
def test_band_19_of_mersi_3_takes_the_files_plausible_wavelength(copy, stated, centre):
    files = copy("FY-3F", "1000M")
    set_attributes(files[0], Effect_Center_WaveLength=None if stated is None else np.float32([stated] * 25))
    band = load(files, centre, "FY-3F")
    assert (band.attrs["name"], band.attrs["wavelength"].central) == ("19", centre)


def _lost_scans(files, name):
    values = load(files, name, "FY-3D", {"mask_bad_scans": True}).values
    return np.isnan(values[::10]).all(axis=1).nonzero()[0].tolist()


def test_fy3d_quality_bits_are_named_and_mask_their_own_scans(tmp_path):
    files = samples.write_mersi(tmp_path, "FY-3D", scans=7, kinds=KINDS)
    harmless = sum(1 << bit for bit in (27, 30, 31, 32, 34, 35, 36, 37))
    replace(files[0], "QA_Frame_Flag", np.uint64([1, 1 << 24, 1 << 25, 1 << 26, 1 << 29, 1 << 33, harmless]))
    attrs = load(files, "quality_flags", "FY-3D").attrs
    meanings = dict(zip(attrs["flag_masks"].tolist(), attrs["flag_meanings"].split(), strict=True))
    assert sorted(meanings) == [1 << bit for bit in range(38) if bit != 28]
    assert meanings[1 << 37] == "time_code_wrong"
    lost = {name: _lost_scans(files, name) for name in ("1", "19", "20", "25", "latitude")}
    assert lost == {"1": [0, 2, 3], "19": [2, 3], "20": [2, 4], "25": [1, 2, 4], "latitude": [5]}


@pytest.mark.parametrize("dtype", [np.uint32, np.int32])
def test_32_quality_bits_have_no_higher_ones(copy, dtype):
    files = copy("FY-3D", *KINDS)
    replace(files[0], "QA_Frame_Flag", np.uint32([1 << 31 | 1, 2**32 - 1]).view(dtype))
    assert (_lost_scans(files, "1"), _lost_scans(files, "latitude")) == ([0], [])
    masks = load(files, "quality_flags", "FY-3D").attrs["flag_masks"]
    assert (len(masks), masks.all()) == (31, True)


def test_masking_by_unknown_bits_warns(clean, caplog):
    load(clean("FY-3E"), "6", options={"mask_bad_scans": True})
    assert "mask_bad_scans masks nothing on FY-3E" in caplog.text


@pytest.mark.parametrize(
    ("sample", "name", "units"),
    [
        ("FY-3C", "ev_start_time", "hour"),
        ("FY-3E", "ev_start_time", "second"),
        ("FY-3E", "solar_irradiance", "W m-2"),
        ("FY-3G", "solar_irradiance", "W m-2 um-1"),
    ],
)
def test_engineering_data_have_units(clean, sample, name, units):
    assert load(clean(sample)[:1], name, sample).attrs["units"] == units


def test_mersi_rm_with_19_rows(copy):
    files = copy("FY-3G")
    before = load(files, "5", "FY-3G", calibration="radiance").values
    for name in ("RSB_Cal_Coeff", "Solar_Irradiance"):
        rows = stored(files[0], name)
        replace(files[0], name, np.concatenate([rows, np.ones((14, *rows.shape[1:]), rows.dtype)]))
    after = load(files, "5", "FY-3G", calibration="radiance")
    np.testing.assert_array_equal(after, before)
    assert "the first 5 of 19 rows" in after.attrs["fallbacks"]


def test_a_version_of_zero_is_none(copy):
    files = copy("GHI")[:1]
    replace(files[0], "VerSoftMTF", np.uint16([0]))
    attrs = load(files, "C07", "GHI").attrs
    assert "mtf_software_version" not in attrs
    assert (attrs["navigation_software_version"], attrs["navigation_quality_flag"]) == (1000, 0)


@pytest.mark.parametrize("name", ["MERSI Land Surface Reflectance", "MERSI-II_Land_Surface_Reflectance"])
def test_surface_reflectance_under_its_long_names(clean, copy, name):
    files = copy("LSR")
    with editing(files[0]) as file:
        file.move("MERSI Land Surface", name)
        file.move("QA_Flags", "Quality Assurance Flags")
    for dataset in ("19", "quality_flags"):
        np.testing.assert_array_equal(load(files, dataset, "LSR"), load(clean("LSR"), dataset, "LSR"))


@pytest.mark.parametrize(
    ("sample", "shape"),
    [*((name, (99_000, 99_000)) for name in ("LSR", "FY-3E", "GHI", "FY-4B")), ("LSR", (900, 30_000, 30_000))],
)
def test_a_huge_image_is_refused_unread(copy, reads, tmp_path, sample, shape):
    files = copy(sample)[:1]
    with editing(files[0]) as file:
        name = find(file, SAMPLES[sample].key).name
        del file[name]
        file.create_dataset(name, shape, "u2", chunks=True)
    with pytest.raises(FengYunError, match=rf"{shape[-1]}\), past the limit"):
        scene_of(files, sample)
    for command in (["info"], ["check"], ["grid", "-p", SAMPLES[sample].band, "-o", tmp_path / "maps"]):
        result = run(*command, *files)
        assert (result.exit_code, "past the limit" in result.output) == (1, True)
    assert not reads


def test_tiny_tiles_far_apart_are_refused(tmp_path):
    files = [samples.write_surface_reflectance(tmp_path, tile=tile)[0] for tile in ("30B0", "00A0")]
    for file, corner in zip(files, (1, 61), strict=True):
        edges = {"Left-Top X": corner, "Left-Top Y": corner + 0.25, "Right-Bottom X": corner + 0.25}
        set_attributes(file, **edges, **{"Right-Bottom Y": corner, "Resolution X": 0.0125, "Resolution Y": 0.0125})
    with pytest.raises(FengYunError, match=r"58,081 tiles.*past the limit"):
        scene_of(files, "LSR")


def test_an_fy4_solar_count_of_0_far_below_dark_has_no_value(copy):
    (file,) = copy("FY-4B", "1000M")
    with editing(file) as hdf:
        hdf["Calibration/CALIBRATION_COEF(SCALE+OFFSET)"][:2] = [
            [2.844e-4, -0.0215],
            [2.844e-4, 0],
        ]  # the first is real
        hdf["Data/NOMChannel01"][0, :2] = hdf["Data/NOMChannel02"][0, :2] = [0, 75]
    np.testing.assert_allclose(load([file], "C01", "FY-4B")[0, :2], [np.nan, -0.017], atol=1e-3)
    assert load([file], "C02", "FY-4B")[0, 0] == 0
