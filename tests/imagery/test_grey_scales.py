"""A picture shows its data: a fixed scale holds only for what it fits, and classes have colours."""

import dask
import numpy as np
import pytest
import rasterio
import satpy
from PIL import Image
from satpy.enhancements.enhancer import get_enhanced_image
from support import load, run, scene_of

import fy_satpy
from fy_satpy import samples
from fy_satpy.rendering.pictures import FrozenEnhancement
from fy_satpy.rendering.scales import scale_of

_DIFFERENCE = """
sensor_name: visir/agri
composites:
  split_window:
    compositor: !!python/name:satpy.composites.arithmetic.DifferenceCompositor
    prerequisites: [C13, C14]
"""


def pixels(path):
    with Image.open(path) as image:
        return np.asarray(image.convert("RGBA"))


@pytest.fixture
def saved(tmp_path):
    def save(data, name="a.png", **options):
        scene = satpy.Scene()
        scene["a"] = data
        scene.save_dataset("a", str(tmp_path / name), **options)
        return tmp_path / name

    return save


@pytest.fixture
def ramp(clean):
    """Return a band with all its attributes, whose values rise evenly from the first pixel to the last."""

    def make(low, high, name="C13", **attrs):
        band = load(clean("FY-4B")[:1], name, "FY-4B")
        values = np.linspace(low, high, band.size, dtype=np.float32).reshape(band.shape)
        return band.copy(data=values).chunk(16).assign_attrs(attrs)

    return make


@pytest.mark.parametrize(
    ("low", "high", "units", "first"),
    [(-2, 6, "K", 0), (-70, 40, "degC", 255), (-2, 6, "degC", 255), (-70, 40, "K", 0), (500, 600, "K", 0)],
)
def test_what_is_no_temperature_in_kelvin_gets_every_grey(ramp, saved, low, high, units, first):
    data = ramp(low, high, units=units)
    grey = pixels(saved(data))[..., 0].ravel()
    assert (grey[0], grey[-1], len(np.unique(grey))) == (first, 255 - first, 256)
    colours, norm = scale_of(data, None, None)
    assert colours(norm(np.array([low, high])))[:, 0].tolist() == [first / 255, 1 - first / 255]
    assert (norm.vmin, norm.vmax) == pytest.approx((low, high), abs=(high - low) / 100)


def test_a_temperature_has_one_grey_in_all_scenes(ramp, saved):
    greys = {pixels(saved(ramp(250, other)))[0, 0, 0] for other in (190, 251, 320)}
    assert greys == {round(255 * (325 - 250) / (325 - 180))}


@pytest.mark.parametrize(("name", "hottest"), [("C13", 338), ("C07", 480), ("C11", 284)])
def test_a_scaled_geotiff_keeps_one_hot_pixel(ramp, saved, monkeypatch, name, hottest):
    monkeypatch.setattr("fy_satpy.imagery.enhancements._SAMPLED_CELLS", 20)
    data = ramp(220, 270, name).compute()
    data[1, 1] = hottest
    with rasterio.open(saved(data.chunk(16), "a.tif", dtype=np.uint16, scale_offset_tags=("scale", "offset"))) as file:
        found = file.read(1) * float(file.tags()["scale"]) + float(file.tags()["offset"])
    np.testing.assert_allclose(found, data, atol=0.01)


def test_constant_and_empty_images(ramp, saved):
    assert np.unique(pixels(saved(ramp(0, 0)))[..., [0, 3]]).tolist() == [128, 255]
    assert not pixels(saved(ramp(np.nan, np.nan)))[..., 3].any()


def test_choosing_a_scale_computes_nothing(ramp):
    data = ramp(-2, 6)
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed")):
        assert get_enhanced_image(data).mode == "L"


def test_frames_of_a_difference_share_the_first_ones_scale(ramp):
    series = FrozenEnhancement()
    series.to_rgba(ramp(0, 10))
    assert series.to_rgba(ramp(0, 5))[0, -1, -1] == pytest.approx(127.5, abs=1)


@pytest.mark.parametrize("command", [["grid", "--format", "png"], ["quicklook"]])
def test_a_users_difference_of_real_bands_has_contrast(reference, tmp_path, command):
    (tmp_path / "composites").mkdir()
    (tmp_path / "composites" / "agri.yaml").write_text(_DIFFERENCE, "utf-8")
    options = ["-p", "split_window", "--bounds", 118, -28, 124, -22, "-o", tmp_path / "a.png"]
    with satpy.config.set(config_path=[str(tmp_path)]):
        assert run(*command, *(reference / "fy4_disk").glob("*.HDF"), *options).exit_code == 0
    grey = pixels(tmp_path / "a.png")[..., 0]
    assert grey[len(grey) // 4 : -len(grey) // 4, grey.shape[1] // 4 : -grey.shape[1] // 4].std() > 25


@pytest.mark.parametrize("as_floats", [False, True])
def test_classes_saved_by_a_scene_have_colours_and_no_fill(tmp_path, saved, as_floats):
    scene = scene_of(samples.write_agri_product(tmp_path, "CLM"), "fy4_l2")
    scene.load(["CLM"])
    mask = fy_satpy.regrid(scene)["CLM"]
    codes, inside = mask.to_numpy(), (mask != mask.attrs["_FillValue"]).to_numpy()
    rgba = pixels(saved(mask.where(inside) if as_floats else mask))
    assert 0 < inside.mean() < 1
    np.testing.assert_array_equal(rgba[..., 3] > 0, inside)
    colours = [np.unique(rgba[codes == code], axis=0).tolist() for code in (0, 3)]
    assert colours == [[[244, 244, 244, 255]], [[31, 78, 121, 255]]]  # cloud is white, and clear is blue


@pytest.mark.parametrize(("name", "query"), [("landcover", {}), ("landseamask", {}), ("3", {"calibration": "counts"})])
def test_the_fill_of_integers_is_neither_drawn_nor_stretched(clean, saved, name, query):
    data = load(clean("FY-3D"), name, "FY-3D", resolution=1000, **query)
    values = np.resize(np.array([1, 3, data.attrs["_FillValue"]], data.dtype), data.shape)
    black, white, fill = pixels(saved(data.copy(data=values).chunk()))[0, :3]
    assert (black[[0, 3]].tolist(), white[[0, 3]].tolist(), fill[3]) == ([0, 255], [255, 255], 0)
