"""All that is on offer loads, computes and renders, with the network shut."""

import datetime as dt
import pickle
import socket

import dask
import numpy as np
import pytest
from PIL import Image
from support import ONE_PER_READER, SAMPLES, editing, load, run, scene_of

from fy_satpy import regrid, samples
from fy_satpy.core import lazy
from fy_satpy.pipeline import products
from fy_satpy.rendering.pictures import to_rgba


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
    cold, warm = (185, 300) if calibration == "brightness_temperature" else (1, 9)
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
    assert sorted(products.compose(scene, products.read(scene, names, cell_metres=10_000))) == names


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


@pytest.mark.parametrize(
    ("sample", "lacking"),
    [
        ("FY-3C", ["fire_temperature"]),
        ("FY-3D", []),
        ("FY-3F", []),
        ("FY-4A", []),
        ("FY-3G", ["day_night", "fire_temperature"]),
        ("GHI", ["ndvi", "false_color", "fire_temperature"]),
        ("FY-3E", ["ndvi", "false_color", "fire_temperature"]),
    ],
)
def test_each_instrument_offers_the_products_that_it_has_the_bands_for(clean, sample, lacking):
    offered = scene_of(clean(sample), sample).available_composite_names()
    wanted = ["day_night", "ndvi", "colorized_ir_clouds", "false_color", "fire_temperature"]
    assert [name for name in wanted if name not in offered] == lacking


@pytest.mark.parametrize(("sample", "wavelengths"), [("FY-3D", (0.865, 0.65)), ("FY-4B", (0.83, 0.65))])
def test_ndvi_matches_the_invented_earth(clean, sample, wavelengths):
    ndvi = load(clean(sample), "ndvi", sample)
    earth = samples.truth.Earth(*map(np.asarray, ndvi.attrs["area"].get_lonlats()))
    infrared, red = map(earth.reflectance, wavelengths)
    assert np.percentile(np.abs(ndvi - (infrared - red) / (infrared + red)), 95) < 0.02


def test_a_saturated_pixel_is_white_in_pictures_and_nan_in_its_band(copy):
    files = copy("FY-3D", "1000M", "GEO1K")
    with editing(files[0]) as file:
        file["Data/EV_250_Aggr.1KM_RefSB"][2, 5, 100:102] = [65534, 65535]
        file["Data/EV_1KM_Emissive"][0, 5, 100] = 65534
    assert np.isnan(load(files, "3", "FY-3D")[5, 100:102]).all()
    pixels = {
        name: to_rgba(load(files, name, "FY-3D"))[:, 5, 100:102].values.T.tolist()
        for name in ("true_color", "day_night", "false_color", "fire_temperature", "natural_color_lowres")
    }
    assert [pixels[name][0] for name in ("true_color", "day_night", "false_color")] == [[255] * 4] * 3
    assert pixels["true_color"][1][3] == 0
    assert pixels["fire_temperature"][0][::3] == [255, 255]
    assert pixels["natural_color_lowres"][0][3] == 255  # one of Satpy's recipes


def test_fog_is_tinted_at_night(tmp_path):
    files = samples.write_agri(tmp_path, kinds=["4000M"], start=dt.datetime(2023, 6, 21, 16))
    with editing(files[0]) as file:
        for band, kelvins in (("13", (288, 288)), ("08", (288, 283))):
            table = file[f"Calibration/CALChannel{band}"][()]
            file[f"Data/NOMChannel{band}"][0, :2] = [np.abs(table - kelvin).argmin() for kelvin in kelvins]
    clear, fog = to_rgba(load(files, "day_night", "FY-4B"))[:3, 0, :2].values.T.astype(int)
    assert clear.max() < 60
    assert fog[2] > fog[0] + 60 > 160


@pytest.mark.parametrize("sample", ["FY-3D", "GHI", "FY-4B"])
@pytest.mark.parametrize("name", ["day_night", "false_color"])
def test_a_window_of_a_composite_is_that_of_the_whole(clean, sample, name):
    whole = load(clean(sample), "true_color" if (sample, name) == ("GHI", "false_color") else name, sample).data
    rows, cols = np.arange(13, 70, 3), np.arange(21, 203)
    np.testing.assert_allclose(lazy.take(whole, rows, cols), whole.compute()[:, rows][..., cols], atol=1e-4)


def test_a_saturated_patch_of_a_band_is_white_as_a_picture_and_nan_as_values(copy, tmp_path):
    files = copy("FY-3D", "1000M", "GEO1K")
    with editing(files[0], "EV_250_Aggr.1KM_RefSB") as bands:
        bands[2, :, 900:1150] = 65534
    command = ["grid", *files, "-p", "3", "--bounds", 114.9, 29.97, 115.1, 30.03, "-o", tmp_path]
    assert "no valid value" in run(*command).stderr
    assert (np.asarray(Image.open(run(*command, "--format", "png").stdout.strip())) == 255).all()
