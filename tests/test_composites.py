"""All that is on offer loads, computes and renders, with the network shut."""

import pickle
import socket

import dask
import numpy as np
import pytest
from support import ONE_PER_READER, SAMPLES, load, scene_of

from fy_satpy import regrid, samples
from fy_satpy.batch import products
from fy_satpy.output.rendering import to_rgba


@pytest.fixture(autouse=True)
def _no_network(monkeypatch):
    def refuse(*arguments):
        pytest.fail("something tried to use the network")

    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    monkeypatch.setattr(socket.socket, "connect", refuse)


@pytest.mark.parametrize("sample", SAMPLES)
def test_every_dataset_on_offer_pickles_and_computes(clean, sample):
    scene = scene_of(clean(sample), sample)
    ids = scene.available_dataset_ids()
    scene.load(ids)
    arrays = pickle.loads(pickle.dumps([scene[data_id].data for data_id in ids]))
    for data_id, array, values in zip(ids, arrays, dask.compute(*arrays), strict=True):
        assert (values.shape, values.dtype) == (array.shape, array.dtype), data_id
        assert np.isfinite(values).any(), data_id
        if "calibration" in data_id:
            assert (values.dtype == np.float32) == (data_id["calibration"] != "counts")
            assert sample == "LSR" or "acq_time" in scene[data_id].coords


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("sample", [*ONE_PER_READER, "FY-3A", "FY-4A"])
def test_every_composite_on_offer_renders(clean, sample):
    scene = scene_of(clean(sample), sample)
    names = scene.available_composite_names()
    scene.load(names)
    gridded = regrid(scene, None if sample == "LSR" else (114.4, 29.7, 115.6, 30.7), 2 if sample == "LSR" else 0.02)
    assert len(names) >= 4
    assert {gridded[name].dtype for name in names} == {np.dtype("f4")}
    images = dask.compute(*(to_rgba(gridded[name]).data for name in names))
    blank = [name for name, image in zip(names, images, strict=True) if image.shape[0] != 4 or not image[3].any()]
    assert blank == []


@pytest.mark.parametrize("sample", [name for name in ONE_PER_READER if name != "LSR"])
@pytest.mark.parametrize("calibration", ["brightness_temperature", "radiance"])
def test_cold_clouds_are_white(clean, sample, calibration):
    band = load(clean(sample)[:1], SAMPLES[sample].band, sample, calibration=calibration)
    cold, warm = (205, 300) if calibration == "brightness_temperature" else (1, 9)
    band = band.copy(data=np.resize(np.float32([cold, warm]), band.shape)).chunk()
    grey = to_rgba(band)[0, 0, :2].values
    assert grey[0] > 235
    assert grey[1] < 50


def test_the_low_light_band_shows_day_and_night(tmp_path):
    band = load(samples.write_mersi(tmp_path, scans=2, kinds=["1000M"]), "1")
    grey = to_rgba(band)[0].values
    assert len(np.unique(grey)) > 150
    assert grey[:, :20].mean() > 150 > grey[:, -20:].mean()


@pytest.mark.parametrize("sample", ["FY-3C", "GHI", "FY-4B"])
def test_every_composite_on_offer_also_loads_for_a_coarse_grid(clean, sample):
    scene = scene_of(clean(sample), sample)
    names = scene.available_composite_names()
    assert list(products.load(scene, names, cell_metres=10_000)) == names


def test_a_wavelength_picks_one_band(clean):
    for sample, wavelength, name in (
        ("GHI", 0.64, "C04"),
        ("GHI", 0.85, "C01"),
        ("FY-4B", 3.9, "C07"),
        ("FY-3C", 0.65, "3"),
    ):
        assert (
            load(clean(sample), wavelength, sample).attrs["name"]
            == load(clean(sample)[:1], wavelength, sample).attrs["name"]
            == name
        )


def test_a_constant_field_is_visible(clean):
    assert to_rgba(load(clean("FY-3E")[:1], "quality_flags"))[3].all()
