"""The option `line_times=False`, judged by the programs that `acq_time` hinders."""

import numpy as np
import pytest
import rioxarray  # noqa: F401, adds `.rio`
import xarray as xr
from support import ONE_PER_READER, SAMPLES, load

import fy_satpy
from fy_satpy import samples

WITHOUT = {"line_times": False}


@pytest.mark.parametrize("sample", ONE_PER_READER)
def test_only_the_times_are_left_out(clean, sample):
    usual, bare = (load(clean(sample), SAMPLES[sample].band, sample, options) for options in ({}, WITHOUT))
    assert set(bare.coords) == set(usual.coords) - {"acq_time"}
    assert bare.attrs.keys() == usual.attrs.keys()
    np.testing.assert_array_equal(bare, usual)


@pytest.mark.parametrize(("sample", "name"), [("FY-4B", "true_color"), ("FY-3D", "day_night")])
def test_composites_need_no_times(clean, sample, name):
    usual, bare = (load(clean(sample), name, sample, options) for options in ({}, WITHOUT))
    assert "acq_time" not in bare.coords
    np.testing.assert_array_equal(bare, usual)


def from_scene(files, name):
    scene = fy_satpy.open_scene(files, line_times=False)
    scene.load([name])
    return scene[name]


def from_engine(files, name):
    return xr.open_dataset(files, engine="fy_satpy", line_times=False)[name]


def from_reader_kwargs(files, name):
    return xr.open_dataset(files, engine="fy_satpy", reader_kwargs=WITHOUT)[name]


@pytest.mark.parametrize("opened", [from_scene, from_engine, from_reader_kwargs])
def test_rioxarray_puts_a_band_in_its_place(clean, opened):
    files = clean("FY-4B")[:1]
    band, usual = opened(files, "C13"), load(files, "C13", "FY-4B")
    if "area" in band.attrs:
        band = band.rio.write_crs(band.attrs["area"].crs)
    mapped = band.rio.reproject("EPSG:4326", resolution=0.01)
    lons, lats = (xr.DataArray(angle[5:-5:7, 5:-5:7].ravel()) for angle in usual.attrs["area"].get_lonlats())
    np.testing.assert_array_equal(mapped.sel(x=lons, y=lats, method="nearest"), usual.values[5:-5:7, 5:-5:7].ravel())


@pytest.mark.parametrize("opened", [from_scene, from_engine])
def test_two_times_merge(tmp_path, opened):
    files = [samples.write_mersi(tmp_path / str(n), scans=1, kinds=["GEO1K"], first_scan=n) for n in (0, 200)]
    masks = [opened(file, "landseamask").rename(name) for name, file in zip("ab", files, strict=True)]
    own_place = ["time", "longitude", "latitude"]  # which the engine gives
    merged = xr.merge([mask.drop_vars(own_place, errors="ignore") for mask in masks], compat="no_conflicts")
    assert set(merged) == {"a", "b"}


def test_sets_of_winds_keep_their_positions(winds):
    usual, bare = (xr.open_dataset(winds, engine="fy_satpy", line_times=wanted) for wanted in (True, False))
    assert {"acq_time", "acq_time_2"} <= set(usual.coords)
    assert set(bare.coords) == {name for name in usual.coords if "acq_time" not in name}
    assert {name: data.dims for name, data in bare.items()} == {name: data.dims for name, data in usual.items()}
