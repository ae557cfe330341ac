"""FY-4 AGRI Level 2 products."""

import datetime as dt
import gzip
import json
import re
import shutil

import h5py
import netCDF4
import numpy as np
import pytest
from damage import DAMAGE
from satpy import Scene, find_files_and_readers
from support import editing, error_from_truth, load, read_map, remove, replace, run, scene_of, set_attributes, stored
from variations import VARIATIONS

from fy_satpy import DamagedFileError, FengYunError, samples
from fy_satpy.catalog.discovery import discover
from fy_satpy.samples.fy4_level2 import write_agri_product
from fy_satpy.tasks.opening import find_observation

READER = "fy4_l2"
EXTENT = "geospatial_lat_lon_extent"
START = dt.datetime(2023, 6, 21, 4)
LIMB = (1350, 0, 30, 60)
COLUMNS = [
    *("lon", "lat", "time", "pixel_number", "fire_number", "reliability", "pixel_size_km", "burned_size_hm"),
    *("frp_mw", "intensity", "land_type", "administrative_area"),
]


def write(folder, product="LST", **options):
    return write_agri_product(folder, product, **options)[0]


def get(path, name):
    return load([path], name, READER)


def meanings(data):
    return dict(zip(data.flag_values.tolist(), data.flag_meanings.split(), strict=True))


def fires(path):
    return find_observation(path, skip_damaged=False)[0].files[0].fires()


def unknown(folder, values, name="XYZ", **attrs):
    """Return a file with one more variable, whose first line begins with these values."""
    path, values = write(folder), np.asarray(values)
    with editing(path) as file:
        file.create_dataset(name, data=np.resize(values, (40, 48))).attrs.update(attrs)
    return path


@pytest.fixture(scope="module")
def real(reference):
    return next((reference / "fy4_l2").glob("*FHS*.NC"))


def test_all_real_fire_pixels_lie_where_the_list_puts_them(real):
    data = get(real, "FHS")
    values = data.values
    lon, lat = data.area.get_lonlat_from_array_coordinates(*np.nonzero(values == 10)[::-1])
    listed = np.array([line.split()[3:5] for line in stored(real, "FPT")[5:]], float)
    apart = np.abs(listed[:, None] - np.column_stack([lat, lon])).max(axis=2)
    assert apart.shape == (174, 174)
    assert apart.min(axis=1).max() < 0.006  # the list has two decimals
    assert len(set(apart.argmin(axis=1))) == 174
    assert (values == 255).sum() == 7_067_556
    assert (meanings(data)[255], meanings(data)[10], data.prevailing_value) == ("space", "fire", 10)


def test_the_real_list_of_fires(real):
    table = fires(real)
    assert (list(table), len(table), table.fire_number.nunique()) == (COLUMNS, 174, 25)
    assert table.iloc[0, :2].tolist() == [112.81, 61.39]
    assert table.iloc[0, 3:-1].tolist() == [1, 1, 2, 13.85, 0.47, 39.40, 1, 4]
    assert set(table.administrative_area.dropna()) == {"452502", "513422"}
    assert (table.time == np.datetime64("2021-01-01T00:00:04.555")).all()


def test_an_empty_list_has_the_same_columns_and_types(tmp_path):
    full, none = (
        fires(write(tmp_path / str(n), "FHS", region=r)) for n, r in enumerate([(500, 1500, 90, 90), (0, 0, 9, 9)])
    )
    assert (len(full) > 0, len(none), list(none)) == (True, 0, COLUMNS)
    assert none.dtypes.to_dict() == full.dtypes.to_dict()
    assert fires(write(tmp_path)) is None


@pytest.mark.parametrize(
    "line", ["1 1 2 30.0", "1 1 2 x 110 5 1 1 1 4 1", "1 1 2 95 110 5 1 1 1 4 1", "1.5 1 2 9 9 5 1 1 1 4 1"]
)
def test_a_spoilt_list_is_damage(tmp_path, line):
    path = write(tmp_path, "FHS", region=(500, 1500, 90, 90))
    with editing(path, "FPT") as lines:
        lines[5] = line
    with pytest.raises(DamagedFileError, match=f"{path.name}: its list of fires"):
        fires(path)


@pytest.mark.parametrize(("product", "band", "kind"), [("CLM", "C13", "4000M"), ("FHS", "C07", "2000M")])
@pytest.mark.parametrize("constants", [{}, {"NOMSatHeight": np.float32(35786000), "dEA": np.float32(6378.14)}])
def test_one_scene_with_level_1_has_one_area(tmp_path, product, band, kind, constants):
    level1 = samples.write_agri(tmp_path, longitude=104.7, kinds=[kind])
    set_attributes(level1[0], **constants)
    scene = Scene({"agri_l1": level1, READER: [write(tmp_path, product, longitude=104.7)]})
    scene.load([product, band])
    assert scene[product].area == scene[band].area
    assert hash(scene[product].area) == hash(scene[band].area)
    assert (scene[product] + scene[band]).shape == scene[band].shape


@pytest.mark.parametrize("resolution", [1000, 4000, 12000])
def test_temperatures_lie_where_they_belong(tmp_path, resolution):
    data = get(write(tmp_path, region=(570, 1560, 60, 90), resolution=resolution), "LST")
    assert (data.dtype, data.units, data.resolution) == (np.float32, "K", resolution)
    assert error_from_truth(data.values, *data.area.get_lonlats()) < 0.02


@pytest.mark.parametrize(("product", "name"), [("LST",) * 2, ("CTT",) * 2, ("SSI", "DirSSI"), ("QPE", "Precipitation")])
def test_codes_are_no_values_and_stay_in_the_status(tmp_path, product, name):
    path = write(tmp_path, product, region=LIMB)
    raw, values, status = stored(path, name), get(path, name).values, get(path, f"{name}_status")
    is_code = (raw > 65000) | (raw < 0)
    assert 0 < is_code.sum() < raw.size
    np.testing.assert_array_equal(np.isnan(values), is_code)
    np.testing.assert_array_equal(status, np.where(is_code, raw, 0))
    assert meanings(status)[65535] == "space"


@pytest.mark.parametrize(
    ("name", "raw", "attrs", "values", "statuses"),
    [
        ("XYZ", np.float32([1.5, 65532, -999, np.inf, 9.97e36]), {}, [1.5], [65532, -999, 100001, 100001]),
        ("XYZ", np.float32([0, 0.1, -2, 7.5]), {"valid_range": np.float32([0, 0.1])}, [0, 0.1], [-2, 100001]),
        ("XYZ", np.float32([20, 7]), {"Description": "0-20:rate, 7.0 : odd"}, [20], [7]),
        ("XYZ", np.int16([-25536, -1, -999]), {"_Unsigned": "TRUE", "scale_factor": 0.5}, [20000], [65535, 64537]),
        (
            "XYZ",
            np.int16([-999, 32767]),
            {"_Unsigned": "TRUE", "valid_range": [-2000, 9], "units": "K"},
            [-999],
            [32767],
        ),
        ("XYZ", np.int16([100, 32766]), {"scale_factor": 0.1, "add_offset": 5, "valid_range": [0, 50]}, [15], [32766]),
        ("OLR", np.int16([250, 0, 32766, 5000]), {}, [250], [100000, 32766, 5000]),
        ("SST", np.float32([-1.5, -888, 65530]), {"units": "℃"}, [-1.5], [-888, 65530]),
        ("SST", np.float32([290, 65530]), {"units": "K"}, [290], [65530]),
    ],
)
def test_codes_that_no_description_gives(tmp_path, name, raw, attrs, values, statuses):
    path = unknown(tmp_path, raw, name, **attrs)
    np.testing.assert_allclose(get(path, name)[0, : len(raw)], values + [np.nan] * len(statuses), rtol=1e-6)
    assert get(path, f"{name}_status").values[0, : len(raw)].tolist() == [0] * len(values) + statuses


def test_classes_keep_their_integers(tmp_path):
    path = write(tmp_path, "CLM", region=LIMB)
    data = get(path, "CLM")
    np.testing.assert_array_equal(data, stored(path, "CLM"))
    assert (data.dtype.kind, data.attrs["_FillValue"]) == ("u", 127)
    assert meanings(data) == {0: "cloud", 1: "probably_cloud", 2: "probably_clear", 3: "clear", 126: "space"}


@pytest.mark.parametrize(
    "text",
    [
        *("good bad worst", "0:good, 1:bad, 2:worst", "good,bad,worst", "0:good 1:bad 2:worst"),
        *("good; bad; worst", "0:good;1 bad; 2: worst", "0 good, 1 bad, 2 worst", "0 good 1 bad 2 worst"),
    ],
)
def test_quality_meanings_in_any_style(tmp_path, text):
    set_attributes(path := write(tmp_path), "DQF", flag_meanings=text)
    assert meanings(get(path, "DQF")) == {0: "good", 1: "bad", 2: "worst"}


def test_layers_become_datasets(tmp_path):
    with editing(path := write(tmp_path)) as file:
        file["LSE"] = np.float32([0.25, 0.5])[:, None, None] * np.ones((40, 48), "f4")
    assert [float(get(path, f"LSE_{n}").mean()) for n in (1, 2)] == [0.25, 0.5]


def test_each_product_keeps_its_quality_flags(tmp_path):
    files = {product: write(tmp_path, product) for product in ("LST", "CTT")}
    scene = scene_of(files.values(), READER)
    assert [name for name in scene.available_dataset_names() if "DQF" in name] == ["CTT_DQF", "LST_DQF"]
    scene.load(list(files))
    for product, path in files.items():
        np.testing.assert_array_equal(scene[product].ancillary_variables[0], stored(path, "DQF"))
    scene.save_datasets(writer="cf", filename=str(tmp_path / "a.nc"), flatten_attrs=True, include_lonlats=False)
    with netCDF4.Dataset(tmp_path / "a.nc") as saved:
        assert saved["LST"].ancillary_variables == "LST_DQF"


def test_an_hours_rain_is_no_copy_of_the_quarters(tmp_path):
    path = write(tmp_path, "QPE")
    hourly = shutil.copy(path, str(path).replace("041459", "045959"))
    names = scene_of([path, hourly], READER).available_dataset_names()
    assert {"QPE_Precipitation", "QPE_01H_Precipitation"} <= set(names)


def test_two_frames_are_refused(tmp_path):
    with pytest.raises(FengYunError, match="different frames"):
        scene_of([write(tmp_path), write(tmp_path, "CLM", start=START + dt.timedelta(minutes=15))], READER)


def test_satpy_finds_the_files_and_loading_reads_no_image(tmp_path, reads):
    path = write(tmp_path)
    assert find_files_and_readers(base_dir=str(tmp_path), reader=READER) == {READER: [str(path)]}
    get(path, "LST")
    assert {cells for _, cells in reads} == {1}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = write(tmp_path_factory.mktemp("original"))
    return path, snapshot(path)


@pytest.fixture
def own(original, tmp_path):
    """A copy without the links between NetCDF's dimensions, which cannot be moved to another file."""
    path = tmp_path / original[0].name
    with h5py.File(original[0]) as source, h5py.File(path, "w") as target:
        for old, new in [(source, target), *((d, target.create_dataset(n, data=d[()])) for n, d in source.items())]:
            new.attrs.update({key: old.attrs[key] for key in old.attrs if not re.match("_N|.*_LIST|CLASS", key)})
        del target["DQF"].attrs["Description"]  # HDF4 cannot hold empty text
    return path


def snapshot(path):
    scene = scene_of([path], READER)
    names = scene.available_dataset_names()
    scene.load(names)
    facts = names, scene["LST"].area, scene.start_time, scene["LST"].units, meanings(scene["LST_status"])
    return (*facts, meanings(scene["DQF"])), [scene[name].values for name in names]


@pytest.mark.parametrize("name", [name for name, (_, applies) in VARIATIONS.items() if applies("FY-4B")])
def test_a_variation_gives_the_same_result(original, own, name):
    facts, arrays = snapshot(VARIATIONS[name][0](own))
    assert facts == original[1][0]
    np.testing.assert_equal(arrays, original[1][1])


@pytest.mark.parametrize("name", [name for name in DAMAGE if name != "unreadable_time"])
def test_the_error_names_file_and_cause(own, name):
    spoil, cause = DAMAGE[name]
    cause = cause.format(size=own.stat().st_size, key="LST")
    spoil(own, "LST")
    with pytest.raises(DamagedFileError, match=f"{re.escape(own.name)}: .*{cause}"):
        get(own, "LST").compute()


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: set_attributes(path, time_coverage_start="2023-13-45T00:00:00Z"), "are no time"),
        (lambda path: set_attributes(path, EXTENT, end_line_number=700), "does not fit its lines"),
        (lambda path: set_attributes(path, EXTENT, begin_line_number=2740, end_line_number=2779), "off the disk"),
        (lambda path: remove(path, EXTENT), "has no begin_line_number"),
        (lambda path: replace(path, "LST", stored(path, "LST").T), "does not fit"),
        (lambda path: set_attributes(path, "LST", scale_factor=np.nan), "scale_factor"),
    ],
)
def test_a_file_that_contradicts_itself(own, spoil, cause):
    spoil(own)
    with pytest.raises(DamagedFileError, match=cause):
        get(own, "LST")


def test_the_commands(tmp_path):
    for minutes in (0, 15):
        path = write(tmp_path, region=(570, 1560, 60, 90), start=START + dt.timedelta(minutes=minutes))
    path.with_name(f"{path.name}.gz").write_bytes(gzip.compress(path.read_bytes()))
    path.unlink()
    for command in (
        ["grid", "--format", "netcdf"],
        ["grid"],
        ["quicklook"],
    ):  # later ones meet the outputs of the first
        result = run(*command, tmp_path, "-p", "LST", "-o", tmp_path)
        assert (result.exit_code, "Passing over" in result.stderr) == (0, False), result.output
    assert [len(list(tmp_path.glob(f"FY4B_AGRI_LST_*.{kind}"))) for kind in ("nc", "tif", "png")] == [2] * 3
    assert error_from_truth(*read_map(next(tmp_path.glob("*.tif")))) < 6  # cloud edges are steep
    assert run("animate", tmp_path, "-p", "LST", "-o", tmp_path / "a.gif").exit_code == 0
    assert [item["reader"] for item in json.loads(run("info", tmp_path, "--json").stdout)["passes"]] == [READER] * 2
    assert run("check", tmp_path).exit_code == 0


def test_check_finds_fires_out_of_place_and_a_wrong_scale(tmp_path):
    path = write(tmp_path, "FHS", region=(500, 1500, 90, 90))
    assert run("check", path).exit_code == 0
    set_attributes(path, EXTENT, begin_line_number=1001, end_line_number=1180)
    assert re.search("contradiction +fires: 0 of", run("check", path).stdout)
    set_attributes(path := write(tmp_path), "LST", scale_factor=0.1)
    assert re.search("contradiction +plausible values", run("check", path).stdout)


def test_a_folder_with_a_damaged_product_and_lists(tmp_path):
    good, cut = write(tmp_path), write(tmp_path, "CLM")
    cut.write_bytes(cut.read_bytes()[:3000])
    (tmp_path / "FY4B_AGRI_LST_20230621_040000_LST.nc").write_bytes(cut.read_bytes())
    lists = {
        "AGRI": "FY4B-_AGRI--_N_DISK_1050E_L2-_AMV-_C009_NUL_20230621040000_20230621041459_064KM_V0001.NC",
        "LMI": "FY4A-_LMI---_N_REGX_1047E_L2-_LMIE_SING_NUL_20190520000510_20190520001449_7800M_N01V1.NC",
    }
    for instrument, name in lists.items():
        with h5py.File(tmp_path / name, "w") as file:
            file.attrs.update(platform_ID=name[:4], instrument_ID=instrument)
            file["LON"] = np.zeros(5)
    inputs = discover([str(tmp_path)])
    assert [file.filename for file in inputs.files] == [str(good)]
    assert [name for name, _ in inputs.damaged] == [str(cut)]
    assert {name for name, _ in inputs.unsupported} == {str(tmp_path / name) for name in lists.values()}
