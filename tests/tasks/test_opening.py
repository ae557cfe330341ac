"""`open_scene`, and the engine for xarray."""

import datetime as dt
import pickle
import shutil

import numpy as np
import pytest
import xarray as xr
from pyproj import CRS, Transformer
from support import ONE_PER_READER, SAMPLES, error_from_truth

from fy_satpy import DamagedFileError, FengYunError, samples
from fy_satpy.tasks.opening import open_scene
from fy_satpy.xarray_backend import FengYunBackend


def _open(path, **options):
    return xr.open_dataset(path, engine="fy_satpy", **options)


def _positions(dataset, image):
    if "grid_mapping" not in image.attrs:
        return image.longitude.values, image.latitude.values
    to_lonlat = Transformer.from_crs(CRS.from_cf(dataset[image.grid_mapping].attrs), 4326, always_xy=True)
    return to_lonlat.transform(*np.meshgrid(image[image.dims[1]], image[image.dims[0]]))


@pytest.mark.parametrize("form", ["path", "pattern", "folder", "archive", "list"])
def test_a_scene_has_its_reader_and_positions(clean, tmp_path, form):
    files = clean("FY-3E")
    given = {"path": files[0], "pattern": f"{files[0].parent}/*1000M*", "folder": files[0].parent, "list": files}
    scene = open_scene(given.get(form) or shutil.make_archive(tmp_path / "order", "tar", files[0].parent))
    scene.load(["6"], resolution=1000)
    assert error_from_truth(scene["6"].values, *map(np.asarray, scene["6"].attrs["area"].get_lonlats())) < 1


def test_level_1_and_2_of_one_observation_share_a_scene(tmp_path):
    samples.write_agri(tmp_path / "fy4", kinds=["4000M"])
    for product in ("LST", "CLM"):
        samples.write_agri_product(tmp_path / "fy4", product)
    assert {"C13", "LST", "CLM"} <= set(open_scene(tmp_path / "fy4").available_dataset_names())
    samples.write_cloud_mask(tmp_path / "fy3")
    samples.write_mersi(tmp_path / "fy3", "FY-3D", scans=2, kinds=["1000M"])
    scene = open_scene(tmp_path / "fy3")
    scene.load(["24", "cloud_mask"])
    assert scene["24"].attrs["area"].shape == scene["cloud_mask"].attrs["area"].shape


def test_several_passes_are_named(tmp_path):
    for minute in (0, 1):
        samples.write_ghi(tmp_path, kinds=["2000M"], start=dt.datetime(2023, 6, 21, 4, minute))
    with pytest.raises(FengYunError, match=r"2 passes.*20230621_040000.*20230621_040100"):
        open_scene(tmp_path)


def test_a_damaged_companion_raises_unless_it_is_skipped(copy):
    bands, geo = copy("FY-3E", "1000M", "GEO1K")
    geo.write_bytes(geo.read_bytes()[:5000])
    with pytest.raises(DamagedFileError, match="GEO1K"):
        open_scene(bands)
    assert "6" in open_scene(bands, skip_damaged=True).available_dataset_names()


@pytest.mark.parametrize("sample", ONE_PER_READER)
def test_a_dataset_is_lazy_calibrated_placed_and_can_be_saved(clean, reads, tmp_path, sample):
    path, band = clean(sample)[0], SAMPLES[sample].band
    dataset = _open(path)
    image = dataset[band if band[0].isalpha() else f"CHANNEL_{band}"]
    assert [variable.path for variable, cells in reads if cells >= image.size and "CAL" not in variable.path] == []
    reads.clear()
    part = image[3:5, 10:13].values
    assert [cells for variable, cells in reads if SAMPLES[sample].key in variable.path] == [6]
    np.testing.assert_array_equal(part, image.values[3:5, 10:13])
    limit = 0.02 if sample == "LSR" else 1
    assert error_from_truth(image.values, *_positions(dataset, image), SAMPLES[sample].wavelength) < limit
    corner = dataset.isel(dict.fromkeys(image.dims, slice(4)))
    corner.to_netcdf(tmp_path / "saved.nc")
    xr.testing.assert_equal(
        xr.load_dataset(tmp_path / "saved.nc", decode_timedelta=False)[image.name], corner[image.name]
    )


def test_any_index_gives_what_numpy_gives_with_and_without_dask(clean):
    path = clean("FY-3E")[0]
    whole, chunked = _open(path).CHANNEL_6.load(), _open(path, chunks={}).CHANNEL_6
    plain = pickle.loads(pickle.dumps(_open(path, cache=False).CHANNEL_6))
    assert (plain.chunks, bool(chunked.chunks)) == (None, True)
    for index in [(3, 4), (-1, slice(None, None, -7)), ([5, 2, 2], [9, 0]), (slice(0, 0), 3), ([2, 2, 5], -2)]:
        xr.testing.assert_equal(plain[index], whole[index])
        xr.testing.assert_equal(chunked[index], whole[index])


def test_resolution_calibration_and_dropped_variables(clean):
    files = clean("FY-3E")
    fine = next(file for file in files if "0250M" in file.name)
    assert [_open(given).sizes["y"] for given in (files[0], fine, files[0].parent)] == [20, 80, 20]
    dataset = _open(files[0].parent, resolution=250, calibration="radiance", drop_variables=["CHANNEL_7", "latitude"])
    assert (dataset.sizes["y"], dataset.CHANNEL_6.calibration) == (80, "radiance")
    assert not {"CHANNEL_7", "latitude"} & set(dataset.variables)
    with pytest.raises(FengYunError, match="no resolution 500"):
        _open(fine, resolution=500)
    assert not FengYunBackend().guess_can_open(fine)


def test_a_class_field_has_nan_for_fill_and_borrows_positions(tmp_path):
    path = next(file for file in samples.write_cloud_mask(tmp_path) if "CLM" in file.name)
    mask = _open(path).cloud_mask
    assert (bool(mask[:, 0].isnull().all()), bool(mask[:, 1:].notnull().all())) == (True, True)
    assert mask.longitude.shape == mask.shape
    assert _open(path, mask_and_scale=False).cloud_mask.dtype.kind == "u"


def test_each_group_of_winds_keeps_its_own_positions(winds):
    dataset, scene = _open(winds), open_scene(winds)
    names = [name for name in scene.available_dataset_names() if "speed" in name]
    scene.load(names)
    names = [name for name in names if "area" in scene[name].attrs]
    assert len(names) > 1
    for name in names:
        (lon,) = (coord for key, coord in dataset[name].coords.items() if key.startswith("longitude"))
        np.testing.assert_array_equal(lon, scene[name].attrs["area"].lons)
