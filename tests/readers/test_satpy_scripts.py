"""Scripts written for Satpy's own readers."""

import datetime as dt
import pickle
from copy import deepcopy

import netCDF4
import numpy as np
import pytest
import xarray as xr
from satpy import MultiScene, Scene, find_files_and_readers
from satpy.readers.core.config import configs_for_reader
from satpy.readers.core.grouping import group_files
from satpy.readers.core.loading import load_reader
from support import ONE_PER_READER, SAMPLES, load, scene_of, set_attributes

from fy_satpy import FileError, samples

OURS = sorted({sample.reader for sample in SAMPLES.values()})
STATION_NAMES = ["tf2023172023000.FY3D-X_MERSI_1000M_L1B.HDF", "FY3D_20230621_023000_023500_28901_MERSI_1000M_L1B.HDF"]


def reader_named(name):
    return load_reader(next(configs_for_reader(name)))


@pytest.fixture(scope="module")
def claimants():
    readers = [reader_named(name) for name in OURS]

    def of(file):
        names = [reader.name for reader in readers if reader.select_files_from_pathnames([str(file)])]
        assert names == [reader.name for reader in readers if list(reader.filter_selected_filenames([str(file)]))]
        return names

    return of


def renamed(file, name):
    return file.rename(file.with_name(name))


@pytest.mark.parametrize("sample", SAMPLES)
def test_only_its_own_reader_claims_a_file(clean, copy, claimants, sample):
    assert all(claimants(file) == [SAMPLES[sample].reader] for file in clean(sample))
    if sample.startswith("FY-3"):
        (file,) = copy(sample, clean(sample)[0].name)
        assert claimants(renamed(file, f"pass_MERSI_{file.name.split('_')[-2]}_L1B.HDF")) == [SAMPLES[sample].reader]


@pytest.mark.parametrize("name", STATION_NAMES)
def test_a_station_file_reaches_its_reader_whichever_is_asked_first(copy, name):
    file = str(renamed(copy("FY-3D", "1000M")[0], name))
    scene = Scene([file], reader=["mersi1_l1", "mersi3_l1", "mersi_ll_l1", "mersi2_l1"])
    scene.load(["24"])
    assert scene["24"].attrs["reader"] == "mersi2_l1"


def test_the_wrong_reader_names_the_right_one(copy, caplog):
    with pytest.raises(ValueError, match="No supported files"):
        scene_of([renamed(copy("FY-3D", "1000M")[0], STATION_NAMES[0])], "mersi1_l1")
    assert "is for the reader mersi2_l1" in caplog.text


def test_a_satellite_that_we_do_not_read_is_left_to_other_readers(copy, claimants):
    (file,) = copy("FY-4B", "GEO")
    set_attributes(file, **{"Satellite Name": "FY4C"})
    assert claimants(renamed(file, file.name.replace("FY4B", "FY4C"))) == []


def test_a_damaged_station_file_is_grouped_and_then_reported(copy, tmp_path, claimants):
    good = renamed(copy("FY-3D", "1000M")[0], "a_MERSI_1000M_L1B.HDF")
    named, nameless = tmp_path / STATION_NAMES[0], good.with_name("b_MERSI_1000M_L1B.HDF")
    for file in (named, nameless):
        file.write_bytes(good.read_bytes()[:2000])
    assert claimants(named) == ["mersi2_l1"]
    found = find_files_and_readers(dt.datetime(2023, 1, 1), base_dir=good.parent, reader="mersi2_l1")["mersi2_l1"]
    groups = group_files(found, reader="mersi2_l1")
    assert groups == [{"mersi2_l1": [str(nameless)]}, {"mersi2_l1": [str(good)]}]
    with pytest.raises(FileError, match="b_MERSI"):
        Scene(groups[0])


def fields_of(reader, file):
    reader = reader_named(reader)
    items = (reader.filename_items_for_filetype([str(file)], kind) for _, kind in reader.sorted_filetype_items())
    (fields,) = [fields for found in items for _, fields in found]
    return {key: value for key, value in fields.items() if not key.endswith("_time")}


@pytest.mark.parametrize(
    ("sample", "name"),
    [*((s, None) for s in SAMPLES if SAMPLES[s].builtin), *(("FY-3D", name) for name in STATION_NAMES)],
)
def test_names_have_every_field_that_satpys_reader_gives_them(clean, copy, sample, name):
    file = renamed(copy(sample, "1000M")[0], name) if name else clean(sample)[0]
    theirs = fields_of(SAMPLES[sample].builtin, file)
    assert theirs
    assert theirs.items() <= fields_of(SAMPLES[sample].reader, file).items()


@pytest.mark.parametrize(
    ("pair", "wanted"),
    [
        (("FY-4A", "FY-4B"), {"platform_id": "FY4B"}),
        (("FY-3F", "FY-3H"), {"platform_shortname": "FY3H"}),
        (("FY-3B", "FY-3C"), {"platform_shortname": "FY3C"}),
    ],
)
def test_satellites_of_one_reader_are_filtered_and_grouped_apart(clean, pair, wanted):
    files, sample = [str(clean(name)[0]) for name in pair], SAMPLES[pair[1]]
    assert load(files, sample.band, sample.reader, {"filter_parameters": wanted}).attrs["platform_name"] == pair[1]
    series = MultiScene.from_files(files, reader=sample.reader, time_threshold=1e9)
    series.load([sample.band])
    assert sorted(scene[sample.band].attrs["platform_name"] for scene in series.scenes) == list(pair)


def test_level_2_products_of_two_satellites_are_grouped_apart():
    files = [f"FY3{letter}_MERSI_GBAL_L2_LST_MLT_GLL_20230621_POAD_025KM_MS.HDF" for letter in "DF"]
    assert group_files(files, reader="fy3_l2") == [{"fy3_l2": [file]} for file in files]


@pytest.mark.parametrize("order", [1, -1])
def test_instruments_are_still_grouped_with_each_other(clean, order):
    files = {"agri_l1": [str(clean("FY-4A")[0])], "ghi_fy4b_l1": [str(clean("GHI")[0])]}
    files["ahi_hsd"] = ["HS_H09_20230621_0400_B13_FLDK_R20_S0110.DAT"]
    readers = ["agri_l1", "ahi_hsd", "ghi_fy4b_l1"][::order]
    assert group_files([file for (file,) in files.values()], reader=readers) == [files]


@pytest.mark.parametrize("field", ["observation_type", "coverage"])
def test_a_filter_acts_in_a_search_and_in_a_scene(copy, field):
    (file,) = copy("FY-4B", "GEO")
    search = {"base_dir": file.parent, "reader": "agri_l1", "missing_ok": True}
    assert find_files_and_readers(filter_parameters={field: "REGX"}, **search) == {"agri_l1": [str(file)]}
    assert find_files_and_readers(filter_parameters={field: "DISK"}, **search) == {}
    assert scene_of([file], "agri_l1", filter_parameters={field: "REGX"}).available_dataset_names()
    with pytest.raises(ValueError, match="filter parameters"):
        scene_of([file], "agri_l1", filter_parameters={field: "DISK"})


@pytest.mark.parametrize("sample", ONE_PER_READER)
def test_flattened_attributes_can_be_saved(clean, copy, tmp_path, sample):
    (file,), band = copy(sample, clean(sample)[0].name), SAMPLES[sample].band
    set_attributes(
        file, **{"Flag_of_A/B": 1, "Flag_of_A_B": 2, "Gain (W/m2)": np.bytes_("高".encode()), "Nothing": np.array([])}
    )
    scene = scene_of([file], sample)
    scene.load([band])
    assert scene[band].attrs["ancillary_variables"] == []
    kept = scene[band].attrs["file_attributes"]
    for attrs in (kept, deepcopy(kept), pickle.loads(pickle.dumps(kept))):
        assert (attrs["Flag_of_A/B"], attrs.get("Flag_of_A/B"), attrs["Flag_of_A_B"]) == (1, 1, 2)
        assert "Flag_of_A/B" in attrs
    scene.save_datasets(writer="cf", filename=str(tmp_path / "a.nc"), flatten_attrs=True, include_lonlats=False)
    with netCDF4.Dataset(tmp_path / "a.nc") as saved:
        variable = saved[band if band[0] == "C" else f"CHANNEL_{band}"]
        assert variable.getncattr("file_attributes_Gain (W_m2)") == "高"


def test_flattened_attributes_that_differ_between_granules_can_be_saved(tmp_path):
    files = [samples.write_mersi(tmp_path, scans=1, kinds=["1000M"], first_scan=n)[0] for n in (0, 200)]
    set_attributes(files[0], **{"A/B": 1, "Corners": np.arange(4.0)})
    scene = scene_of(files)
    scene.load(["6"])
    scene.save_datasets(writer="cf", filename=str(tmp_path / "a.nc"), flatten_attrs=True, include_lonlats=False)
    with netCDF4.Dataset(tmp_path / "a.nc") as saved:
        assert saved["CHANNEL_6"].getncattr("file_attributes_A_B") == ["1", ""]


def test_the_manuals_remedies_for_tables_and_areas(clean, tmp_path):
    scene = scene_of(clean("GHI")[:1], "GHI")
    names = ["C07", "calibration_table_C07"]
    scene.load(names)
    scene.save_datasets(datasets=[name for name in names if "area" in scene[name].attrs], base_dir=str(tmp_path))
    assert [path.name[:3] for path in tmp_path.iterdir()] == ["C07"]
    assert scene["C07"].attrs["area"].copy(area_id="REGX_2000m").area_id == "REGX_2000m"


def test_the_manuals_remedies_for_times_and_masks(tmp_path):
    files = [samples.write_mersi(tmp_path, scans=1, kinds=["GEO1K"], first_scan=n) for n in (0, 200)]
    masks = {name: load(file, "landseamask") for name, file in zip("ab", files, strict=True)}
    with pytest.raises(xr.MergeError, match="acq_time"):
        xr.merge([mask.rename(name) for name, mask in masks.items()], compat="no_conflicts")
    merged = xr.merge([mask.drop_vars("acq_time").rename(name) for name, mask in masks.items()], compat="no_conflicts")
    assert set(merged) == {"a", "b"}
    assert masks["a"].where(masks["a"] != masks["a"].attrs["_FillValue"]).dtype == np.float32
