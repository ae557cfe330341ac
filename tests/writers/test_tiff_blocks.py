"""Our own deflated blocks and 8-bit colours, against readers and a renderer that are not ours."""

import datetime as dt
import os

import dask.array as da
import numpy as np
import pytest
import rasterio
import xarray as xr
from PIL import Image
from pyresample.geometry import AreaDefinition
from trollimage.xrimage import XRImage

from fy_satpy.imagery.enhancements import daylight
from fy_satpy.rendering.pictures import finalise
from fy_satpy.writers import atomic
from fy_satpy.writers.formats import GeoTiff
from fy_satpy.writers.saving import save
from fy_satpy.writers.tiff_blocks import BlockFile

SHAPES = [(1, 1), (256, 256), (3, 300), (600, 530)]


def _dataset(values, **attrs):
    height, width = values.shape[-2:]
    area = AreaDefinition("a", "a", "a", "EPSG:4326", width, height, (100, 20, 110, 30))
    time = dt.datetime(2024, 1, 2)
    attrs = {"name": "a", "area": area, "start_time": time, "end_time": time, **attrs}
    array = values if isinstance(values, da.Array) else da.from_array(values, 300)
    return xr.DataArray(array, dims=("y", "x"), attrs=attrs)


def _noise(dtype, shape):
    """Any bits, but for two blocks of one value each and one that differs in a single cell."""
    values = np.random.default_rng(0).integers(0, 256, (shape[0], shape[1] * np.dtype(dtype).itemsize), np.uint8)
    values = values.view(dtype)
    if shape[0] > 512:
        values[:256, :256], values[256:, :], values[300, 300] = 7, 0, 1
    return values


def _save(data, path, format="geotiff"):
    save({atomic.Destination(path): data}, format, lambda _: None)
    return path


@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f4", "f8"])
def test_gdal_reads_back_every_bit(tmp_path, dtype):
    for number, shape in enumerate(SHAPES):
        values = _noise(dtype, shape)
        with rasterio.open(_save(_dataset(values, _FillValue=5), tmp_path / f"{number}.tif")) as file:
            assert file.read(1).tobytes() == values.tobytes()
            assert (file.block_shapes, file.nodata, file.dtypes) == ([(256, 256)], 5, (np.dtype(dtype).name,))
            structure = file.tags(ns="IMAGE_STRUCTURE")
            assert (structure["COMPRESSION"], structure["PREDICTOR"]) == ("DEFLATE", "3" if "f" in dtype else "2")


@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
def test_pillow_reads_back_every_bit(tmp_path, dtype):
    values = _noise(dtype, SHAPES[-1])
    with Image.open(_save(_dataset(values, _FillValue=5), tmp_path / "a.tif")) as image:
        assert np.asarray(image).tobytes() == values.tobytes()


@pytest.mark.parametrize("bigtiff", ["YES", "NO"])
@pytest.mark.parametrize("shape", SHAPES)
def test_colours_are_interleaved_in_both_kinds_of_tiff(tmp_path, shape, bigtiff):
    rgba = np.stack([_noise("u1", shape) + np.uint8(band) for band in range(4)])
    layout = {"tiled": True, "compress": "deflate", "predictor": 2, "sparse_ok": True, "bigtiff": bigtiff}
    place = {"transform": rasterio.Affine.scale(2), "photometric": "RGB", "alpha": "YES"}
    path = tmp_path / "a.tif"
    rasterio.open(path, "w", "GTiff", *shape[::-1], count=4, dtype="uint8", **layout, **place).close()
    blocks = BlockFile(path, path.read_bytes(), shape[1])
    blocks.write(0, 0, rgba)
    blocks.finish()
    with rasterio.open(path) as file, Image.open(path) as image:
        np.testing.assert_array_equal(file.read(), rgba)
        np.testing.assert_array_equal(np.moveaxis(np.asarray(image), -1, 0), rgba)


def test_a_map_that_may_pass_4_gb_is_a_bigtiff_and_is_not_finished_without_its_blocks(tmp_path):
    output = GeoTiff(_dataset(da.zeros((40_000, 40_000), dtype="f4")))
    assert output._header()[:4] == b"II+\0"
    output.open(tmp_path / "a.tif")
    with pytest.raises(OSError, match="not computed"):
        output.finish(tmp_path / "a.tif")


@pytest.mark.parametrize("format", ["geotiff", "cog"])
@pytest.mark.parametrize("encoding", ["utf-8", "gbk"])
def test_any_folder_name_can_be_written_to(tmp_path, format, encoding):
    try:
        folder = tmp_path / os.fsdecode("数据".encode(encoding))
        folder.mkdir()
    except (OSError, UnicodeError):
        pytest.skip("this system has no such names")
    values = _noise("u2", SHAPES[-1])
    path = _save(_dataset(values, _FillValue=5), folder / "a.tif", format)
    assert list(folder.iterdir()) == [path]
    with rasterio.MemoryFile(path.read_bytes()) as memory, memory.open() as file:
        np.testing.assert_array_equal(file.read(1), values)
        assert bool(file.overviews(1)) == (format == "cog")


def _toned_then_inverted(image):
    daylight(image)
    image.invert(True)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize(
    ("mode", "top", "enhance"),
    [("L", 1, id), ("RGB", 1, id), ("RGB", 110, daylight), ("RGB", 110, _toned_then_inverted)],
)
def test_eight_bit_colours_are_trollimages(mode, top, enhance, dtype):
    values = np.random.default_rng(0).uniform(-0.1 * top, 1.1 * top, (len(mode), 500, 400)).astype(dtype)
    values[:, 400, :255] = (np.arange(255) + 0.5) / 255
    values[:, :200], values[:, :, :9], values[0, 300], values[0, 310], values[0, 320] = *[np.nan] * 3, np.inf, -np.inf
    array = da.from_array(values, (1, 450, 390))
    image = XRImage(xr.DataArray(array, {"bands": list(mode)}, ("bands", "y", "x")))
    enhance(image)
    expected = image.finalize()[0].to_numpy()
    np.testing.assert_array_equal(finalise(image), expected[[0, 0, 0, 1]] if mode == "L" else expected)
