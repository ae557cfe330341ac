import datetime as dt
import itertools

import h5py
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from fy_satpy.io.attributes import Attributes, clean_text
from fy_satpy.io.chunks import Chunked, Contiguous
from fy_satpy.io.opening import open_file
from fy_satpy.readers import names
from fy_satpy.readers.header import parse_time

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=200)
_FILE_NUMBERS = itertools.count()
times = st.datetimes(dt.datetime(2008, 1, 1), dt.datetime(2060, 1, 1))


@seeded
@given(st.data())
def test_the_direct_reader_equals_h5py(tmp_path_factory, data):
    shape = data.draw(st.lists(st.integers(1, 30), min_size=1, max_size=3))
    kind = data.draw(st.sampled_from([*(f"{k}{size}" for k in "ui" for size in (1, 2, 4, 8)), "f2", "f4", "f8"]))
    dtype = np.dtype(data.draw(st.sampled_from("<>")) + kind)
    storage = {}
    if data.draw(st.booleans()):
        storage = {
            "chunks": tuple(data.draw(st.integers((length + 4) // 5, length)) for length in shape),
            "compression": data.draw(st.sampled_from([None, 1, 9, "lzf"])),
            "shuffle": data.draw(st.booleans()),
            "fletcher32": data.draw(st.booleans()),
        }
    written = tuple(slice(data.draw(st.integers(0, length - 1)), None) for length in shape)
    index = [np.array(sorted(data.draw(st.lists(st.integers(0, n - 1), min_size=1, max_size=2 * n)))) for n in shape]
    if data.draw(st.booleans()):
        index = [np.arange(axis[0], axis[-1] + 1) for axis in index]
    path = tmp_path_factory.getbasetemp() / f"property{next(_FILE_NUMBERS)}.h5"
    with h5py.File(path, "w", libver=data.draw(st.sampled_from(["earliest", "latest"]))) as file:
        dataset = file.create_dataset("values", shape, dtype, fillvalue=7, **storage)
        dataset[written] = np.random.default_rng(0).uniform(0, 127, shape)[written].astype(dtype)
        expected = dataset[()][np.ix_(*index)]
    variable = open_file(path).require("values")
    assert isinstance(variable.storage, Chunked | Contiguous) == (storage.get("compression") != "lzf")
    np.testing.assert_array_equal(variable.read(index), expected)


@seeded
@given(st.binary(max_size=60))
def test_any_bytes_become_printable_text(raw):
    assert clean_text(raw).isprintable()


@seeded
@given(st.text("风云三号卫星气象中心 FY-3E", min_size=4), st.sampled_from(["utf-8", "gbk"]))
def test_chinese_text_survives(text, encoding):
    assert clean_text(f"国家{text}".encode(encoding)) == f"国家{text}".strip()


@seeded
@given(times, st.binary(max_size=8), st.binary(max_size=8))
def test_a_time_is_read_whatever_follows_it(time, after_date, after_time):
    time = time.replace(microsecond=time.microsecond // 1000 * 1000)
    date, clock = (text.encode() for text in time.isoformat(timespec="milliseconds").split("T"))
    assert parse_time(clean_text(date + after_date), clean_text(clock + after_time)) == time


@seeded
@given(st.lists(st.floats(-1e6, 1e6), min_size=1, max_size=5), st.sampled_from([", ", " ", ","]))
def test_numbers_are_the_same_as_text_and_as_an_array(numbers, separator):
    attrs = Attributes({"As_Text": separator.join(map(repr, numbers)).encode(), "as array": np.array(numbers)})
    assert attrs.numbers("astext").tolist() == attrs.numbers("AS_ARRAY").tolist() == numbers


@seeded
@given(
    times, st.integers(0, 99), st.booleans(), st.sampled_from([str.upper, str.lower]), st.sampled_from(["HDF", "h5"])
)
def test_names_are_parsed_in_every_form(time, version, is_relayed, case, extension):
    prefix = f"Z_SATE_C_BAWX_{time + dt.timedelta(hours=1):%Y%m%d%H%M%S}_P_" * is_relayed
    path = case(f"/a b/{prefix}FY3E_MERSI_GRAN_L1_{time:%Y%m%d_%H%M}_1000M_V{version}.{extension}")
    fields = names.match(path, ["FY3E_MERSI_{coverage:4s}_L1_{start_time:%Y%m%d_%H%M}_1000M_{version}.HDF"])
    assert fields["start_time"] == names.start_minute(path) == time.replace(second=0, microsecond=0)
    assert names.version(path) == version


@seeded
@given(st.text())
def test_any_text_is_a_harmless_name(text):
    assert names.match(f"{text}.md5", ["{station}_MERSI_1000M_L1B.HDF"]) is None
    assert isinstance(names.start_minute(text), dt.datetime | None)
    assert all(char.isascii() and (char.isalnum() or char == "_") for char in names.slug(text))
