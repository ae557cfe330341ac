"""Opening a file lists its datasets. The rest is fetched on first use, and goes with the Scene."""

import gc
import pickle
import re
import struct

import h5py
import numpy as np
import pytest
from satpy import Scene
from satpy.readers.core.config import configs_for_reader
from satpy.readers.core.loading import load_reader
from support import editing, replace

from fy_satpy import DamagedFileError, samples
from fy_satpy.io.chunks import Chunked
from fy_satpy.io.opening import open_file
from fy_satpy.readers.header import Identified, read_header


@pytest.fixture
def frame(tmp_path):
    return samples.write_agri(tmp_path, kinds=["4000M"])[0]


@pytest.mark.parametrize("storage", [{}, {"chunks": (2,), "compression": "gzip"}])
def test_datasets_that_are_listed_alike_keep_their_own_values_and_attributes(tmp_path, storage):
    for number in range(3):
        with h5py.File(tmp_path / str(number), "w") as file:
            file["before"] = np.zeros(1000 * number + 1)
            dtype = ">i2" if number == 2 else "<i2"
            file.create_dataset("image", data=np.arange(4) + number, dtype=dtype, **storage).attrs["Slope"] = number
    for number, hdf in enumerate([open_file(tmp_path / str(number)) for number in range(3)]):
        variable = pickle.loads(pickle.dumps(hdf)).require("image")
        assert variable.read_all().tolist() == list(range(number, number + 4))
        assert variable.attrs.number("Slope") == number


def test_a_size_that_contradicts_the_shape_is_refused_on_opening(tmp_path):
    with h5py.File(path := tmp_path / "a", "w") as file:
        offset = file.create_dataset("image", data=np.arange(50, dtype="u2")).id.get_offset()
    path.write_bytes(path.read_bytes().replace(struct.pack("<QQ", offset, 100), struct.pack("<QQ", offset, 60)))
    with pytest.raises(DamagedFileError, match="table of contents is corrupt"):
        open_file(path)


def test_a_reader_meets_corrupt_attributes_only_when_it_needs_their_band(frame):
    with editing(frame, "NOMChannel12") as dataset:
        dataset.attrs["note"] = "text of variable length lies in a heap"
    frame.write_bytes(frame.read_bytes().replace(b"GCOL", b"XXXX"))
    reader = load_reader(next(configs_for_reader("agri_l1")))
    reader.create_filehandlers([str(frame)])
    assert np.isfinite(reader.load(["C13"])["C13"].values).any()
    message = rf"{re.escape(frame.name)}: dataset '.*NOMChannel12' is corrupt"
    with pytest.raises(DamagedFileError, match=message):
        reader.load(["C12"])
    with pytest.raises(DamagedFileError, match=message):
        Scene([str(frame)], reader="agri_l1")  # which asks for all that is on offer


def test_a_header_keeps_no_chunk_table_of_a_scene(frame):
    def tables():
        gc.collect()
        return sum(type(thing) is Chunked for thing in gc.get_objects())

    replace(frame, "NOMChannel13", chunks=(8, 8), compression="gzip")
    header, before = read_header(frame), tables()
    scene = Scene([Identified(header)], reader="agri_l1")
    scene.load(["C13"])
    scene["C13"].compute(scheduler="synchronous")
    assert tables() > before
    del scene
    assert tables() == before
