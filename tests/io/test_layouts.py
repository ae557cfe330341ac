"""Every legal layout of an HDF5 dataset reads as through h5py, and the usual ones are read by offset."""

import ctypes
import random
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import pytest

from fy_satpy.io.chunks import Chunked, Contiguous
from fy_satpy.io.opening import open_file

KINDS = ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8"]
VERSIONS = ["earliest", "v108", "v110", "latest"]
USUAL_FILTERS = ["", "deflate", "shuffle deflate", "shuffle deflate fletcher32", "fletcher32 shuffle deflate"]
OTHER_FILTERS = ["shuffle", "fletcher32", "shuffle fletcher32", "fletcher32 shuffle", "fletcher32 deflate"]
OTHER_FILTERS += ["deflate fletcher32", "deflate shuffle", "deflate deflate", "shuffle lzf"]
# From version 1.10 on, these choose the index: a fixed array, an extensible array, or a B-tree of version 2.
GROWTH = {
    "fixed": lambda shape: shape,
    "first_larger": lambda shape: (shape[0] + 9, *shape[1:]),
    "first_unlimited": lambda shape: (None, *shape[1:]),
    "all_larger": lambda shape: tuple(n + 9 for n in shape),
    "first_unlimited_others_larger": lambda shape: (None, *(n + 9 for n in shape[1:])),
    "last_unlimited": lambda shape: (*shape[:-1], None),
    "all_unlimited": lambda shape: (None,) * len(shape),
}
DONT_FILTER_PARTIAL_CHUNKS = 2


def leave_edges_unfiltered(properties):
    """h5py does not wrap this option, so it is set in the HDF5 library that h5py has loaded."""
    library = next(Path(h5py.__file__).parent.glob("hdf5.dll"), h5py.h5p.__file__)  # Windows looks in one file only
    set_options = ctypes.CDLL(str(library)).H5Pset_chunk_opts
    assert set_options(ctypes.c_int64(properties.id), DONT_FILTER_PARTIAL_CHUNKS) >= 0


def create(file, name, draw, growth, filters, has_raw_edges):
    shape = tuple(draw.randint(1, 14) for _ in range(draw.randint(1, 3)))
    dtype = np.dtype(draw.choice("<>") + draw.choice(KINDS))
    properties = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    properties.set_fill_value(np.array(7, dtype))
    if growth:
        is_one_chunk = draw.random() < 0.15  # which has an index of its own
        properties.set_chunk(shape if is_one_chunk else tuple(draw.randint((n + 3) // 4, n) for n in shape))
    for step in filters.split():
        if step == "lzf":
            properties.set_filter(h5py.h5z.FILTER_LZF, h5py.h5z.FLAG_OPTIONAL)
        else:
            getattr(properties, f"set_{step}")()
    if draw.random() < 0.25:  # without filters, this gives the implicit index
        properties.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    if has_raw_edges:
        leave_edges_unfiltered(properties)
    limits = tuple(n or h5py.h5s.UNLIMITED for n in GROWTH[growth or "fixed"](shape))
    kind, space = h5py.h5t.py_create(dtype), h5py.h5s.create_simple(shape, limits)
    if dtype.itemsize == 1 and draw.random() < 0.5:  # numpy has no byte order for these, but HDF5 has
        (kind := kind.copy()).set_order(h5py.h5t.ORDER_BE)
    dataset = h5py.Dataset(h5py.h5d.create(file.id, name.encode(), kind, space, properties))
    values = np.full(shape, 7, dtype)
    written = tuple(slice(draw.choice([0, draw.randrange(n)]), None) for n in shape)
    values[written] = np.random.default_rng(draw.getrandbits(32)).uniform(0, 127, shape)[written]
    dataset[written] = values[written]
    return values


def compare(path, version, growth, pipelines, has_raw_edges=False):
    """Return the types of storage that were met."""
    draw = random.Random(f"{version} {growth} {pipelines}")
    with h5py.File(path, "w", libver=version) as file:
        made = [create(file, f"v{n}", draw, growth, filters, has_raw_edges) for n, filters in enumerate(pipelines)]
    contents, storages = open_file(path), set()
    with h5py.File(path) as file:
        for n, values in enumerate(made):
            variable = contents.require(f"v{n}")
            np.testing.assert_array_equal(file[f"v{n}"], values)
            np.testing.assert_array_equal(variable.read_all(), values, pipelines[n])
            index = [np.sort(draw.choices(range(side), k=draw.randint(1, 2 * side))) for side in values.shape]
            for part in (index, [np.arange(axis[0], axis[-1] + 1) for axis in index]):
                np.testing.assert_array_equal(variable.read(part), values[np.ix_(*part)], pipelines[n])
            storages.add(type(variable.storage))
    return storages


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("growth", GROWTH)
def test_chunks_read_as_through_h5py(tmp_path, version, growth):
    assert Chunked in compare(tmp_path / "a.h5", version, growth, 3 * USUAL_FILTERS + 2 * OTHER_FILTERS)


@pytest.mark.parametrize("growth", GROWTH)
def test_unfiltered_edge_chunks_read_as_through_h5py(tmp_path, growth):
    compare(tmp_path / "a.h5", "latest", growth, 2 * (USUAL_FILTERS + OTHER_FILTERS), has_raw_edges=True)


@pytest.mark.parametrize("version", VERSIONS)
def test_contiguous_data_are_read_by_offset(tmp_path, version):
    assert compare(tmp_path / "a.h5", version, None, [""] * 30) == {Contiguous}


@pytest.mark.parametrize("options", [{}, {"zlib": True}, {"zlib": True, "fletcher32": True, "endian": "big"}])
def test_netcdf_4_is_read_by_offset(tmp_path, options):
    values = np.arange(3 * 50 * 70).reshape(3, 50, 70).astype(">i2" if "endian" in options else "i2")
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        axes = [file.createDimension(name, size) for name, size in {"time": None, "y": 50, "x": 70}.items()]
        file.createVariable("values", values.dtype, axes, chunksizes=(2, 32, 32), **options)[:] = values
    variable = open_file(tmp_path / "a.nc").require("values")
    assert isinstance(variable.storage, Chunked)
    np.testing.assert_array_equal(variable.read_all(), values)


@pytest.mark.parametrize("folder", ["fy4_disk", "fy4_l2", "fy4_l2_region", "nsmc_l2"])
def test_real_images_are_read_by_offset(reference, folder):
    files = [open_file(path) for path in (reference / folder).glob("FY*")]
    images = [variable for file in files for variable in file.variables if len(variable.shape) > 1]
    assert images
    assert all(isinstance(image.storage, Chunked | Contiguous) for image in images)
