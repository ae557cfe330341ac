import datetime as dt

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from fy_satpy.io.attributes import Attributes, clean_text
from fy_satpy.readers import names
from fy_satpy.readers.header import parse_time

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=200)
times = st.datetimes(dt.datetime(2008, 1, 1), dt.datetime(2060, 1, 1))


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
