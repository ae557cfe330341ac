"""--last counts back from the newest observation."""

import datetime as dt
import json

import pytest
import xarray as xr
from support import run

import fy_satpy
from fy_satpy import samples
from fy_satpy.pipeline.parsing import parse_last

NOON = dt.datetime(2023, 7, 28, 12)


def write(folder, *minutes, product="CTT"):
    starts = (NOON + dt.timedelta(minutes=minute) for minute in minutes)
    return [samples.write_agri_product(folder, product, start=start)[0] for start in starts]


def minutes_of(paths):
    return [path.name.split("_20230728_")[1][:4] for path in paths]


@pytest.mark.parametrize(("text", "minutes"), [("30min", 30), ("6h", 360), ("1.5 H", 90), ("2d", 2880), ("3小时", 180)])
def test_lengths(text, minutes):
    assert parse_last(text) == dt.timedelta(minutes=minutes)


@pytest.mark.parametrize("value", ["6", "6m", "0h", "-1h", "", 6, dt.timedelta(0)])
def test_what_is_no_length_is_refused(value):
    with pytest.raises(fy_satpy.FengYunError, match="no length of time"):
        parse_last(value)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"last": "30min"}, ["1230", "1245"]),
        ({"last": dt.timedelta(seconds=1)}, ["1245"]),
        ({"last": "30min", "end": "2023-07-28T12:20"}, ["1200", "1215"]),
        ({"last": "999999d", "start": "2023-07-28T12:30"}, ["1230", "1245"]),
    ],
)
def test_it_counts_from_the_newest_that_has_the_product(tmp_path, caplog, options, expected):
    write(tmp_path / "in", 0, 15, 30, 45)
    write(tmp_path / "in", -60, 45, 60, 75, product="CLM")
    assert minutes_of(fy_satpy.grid(tmp_path / "in", "CTT", tmp_path / "out", **options)) == expected
    assert "missing" not in caplog.text


def test_older_damage_does_not_count(tmp_path):
    write(tmp_path / "in", 0, 15, 30)[0].write_bytes(b"damaged" * 999)
    assert minutes_of(fy_satpy.grid(tmp_path / "in", "CTT", tmp_path / "out", last="30min")) == ["1215", "1230"]


def test_a_file_that_is_still_arriving_is_not_the_newest(tmp_path):
    newest = write(tmp_path / "in", 0, 15, 30)[-1]
    newest.rename(f"{newest}.part")
    assert minutes_of(fy_satpy.grid(tmp_path / "in", "CTT", tmp_path / "out", last="15min")) == ["1215"]


@pytest.mark.parametrize(("options", "name"), [({}, None), ({"every": "hour", "stat": "count"}, "CTT")])
def test_a_stack_moves_on_with_new_files(tmp_path, options, name):
    for minutes in ((15, 30, 45, 60), (75,)):
        write(tmp_path / "in", *minutes)
        fy_satpy.grid(tmp_path / "in", "CTT", tmp_path / "a.nc", stack=True, last="45min", **options)
    with xr.open_dataset(tmp_path / "a.nc") as stack:
        if name:
            assert stack[name].max(["lat", "lon"]).values.tolist() == [1, 2]
        else:
            assert stack.time.dt.strftime("%H%M").values.tolist() == ["1245", "1300", "1315"]


def test_info_takes_it(tmp_path):
    write(tmp_path, 0, 15, 30)
    passes = json.loads(run("info", tmp_path, "--last", "30min", "--json").stdout)["passes"]
    assert [one["start_time"][11:16] for one in passes] == ["12:15", "12:30"]
