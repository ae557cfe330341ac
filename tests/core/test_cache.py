"""What frames share in one run is worked out once, and never given to a frame that differs."""

import datetime as dt

import numpy as np
import pandas as pd
from support import read_map, replace, stored

import fy_satpy
from fy_satpy import samples
from fy_satpy.core import cache
from fy_satpy.gridding import regular
from fy_satpy.io import chunks
from fy_satpy.io.opening import open_file
from fy_satpy.navigation import times
from fy_satpy.writers.tables import csv_lines

REGION = (580, 1560, 40, 48)


def frame(folder, number, **options):
    start = dt.datetime(2023, 6, 21, 4) + dt.timedelta(minutes=15 * number)
    return samples.write_agri(folder, start=start, kinds=["4000M"], **options)[0]


def counted(monkeypatch, owner, name):
    calls, function = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: calls.append(arguments) or function(*arguments))
    return calls


def test_frames_share_their_index_unless_they_lie_elsewhere(tmp_path, monkeypatch):
    places = [{}, {}, {}, {}, {"longitude": 105.2}, {"region": (583, *REGION[1:])}]
    files = [frame(tmp_path / "in", number, **place) for number, place in enumerate(places)]
    scene = fy_satpy.open_scene(files[:1])
    scene.load(["C13"])
    lon, lat = scene["C13"].attrs["area"].get_lonlat(20, 24)
    request = {"bounds": (lon - 0.5, lat - 0.5, lon + 0.5, lat + 0.5), "res": 0.04}
    products = ["C13", "satellite_zenith_angle"]
    alone = [path for file in files for path in fy_satpy.grid([file], products, out=tmp_path / "alone", **request)]
    calls = counted(monkeypatch, regular, "split")  # once for each index that is computed
    together = fy_satpy.grid(files, products, out=tmp_path / "together", **request)
    assert len(calls) == 4  # the first two frames, and the two that differ
    assert len(together) == 12
    for one, other in zip(sorted(alone), together, strict=True):
        np.testing.assert_array_equal(read_map(one)[0], read_map(other)[0])


def test_one_frame_on_several_grids(tmp_path):
    scene = fy_satpy.open_scene([frame(tmp_path, 0)])
    scene.load(["C13"])
    lon, lat = scene["C13"].attrs["area"].get_lonlat(20, 24)
    boxes = [(lon - 0.5 + shift, lat - 0.5, lon + 0.5 + shift, lat + 0.5) for shift in (0, 0, 0, 0.2)]
    alone = [fy_satpy.regrid(scene, box, 0.04)["C13"].compute() for box in boxes]
    with cache.shared():
        for box, expected in zip(boxes, alone, strict=True):
            found = fy_satpy.regrid(scene, box, 0.04)["C13"]
            assert found.equals(expected)
            assert "changed" not in found["x"].attrs
            found["x"].attrs["changed"] = True


def test_only_what_repeats_and_fits_is_kept_and_only_for_the_run():
    def is_kept(key, size):
        made = [cache.once(key, object, size) for _ in range(3)]
        assert made[0] is not made[1]
        return made[1] is made[2]

    with cache.shared():
        assert is_kept("first", 50 * 2**20)
        assert not is_kept("second", 50 * 2**20)
    assert not is_kept("first", 1)


def test_a_chunk_that_is_read_in_strips_is_inflated_once(tmp_path, monkeypatch):
    file = frame(tmp_path, 0)
    counts = np.random.default_rng(0).integers(0, 65536, (900, 600), "u2")
    replace(file, "NOMChannel13", counts, chunks=(300, 600), compression="gzip", shuffle=True)
    variable, cols = open_file(file).require("NOMChannel13"), np.arange(600)
    calls = counted(monkeypatch, chunks.Chunked, "_decode")
    strips = [variable.read([np.arange(top, top + 36), cols]) for top in range(0, 900, 36)]
    assert len(calls) == 3
    np.testing.assert_array_equal(np.concatenate(strips), stored(file, "NOMChannel13"))
    np.testing.assert_array_equal(variable.read_all(), counts)


def test_a_column_that_only_looks_repeated_is_written_anew():
    moments = pd.to_datetime(["2023-06-21 04:00:01.9996", None], utc=True)
    first = pd.DataFrame({"name": ['a,"b"', "=A1"], "value": [0.0, np.nan], "n": [1, 2], "time": moments})
    second = first.assign(value=[-0.0, np.nan], n=[1.0, 2.0])
    third = first.assign(name=[None, "北京"], value=np.float32([0.1, 1e-5]), n=pd.array([None, 3], "Int64"))
    assert "".join(csv_lines([first, second, first[:0], third])).split("\r\n") == [
        '"a,""b""",0.0,1,2023-06-21T04:00:01.999Z',
        "'=A1,,2,",
        '"a,""b""",-0.0,1.0,2023-06-21T04:00:01.999Z',
        "'=A1,,2.0,",
        ",0.1,,2023-06-21T04:00:01.999Z",
        "北京,1e-05,3,",
        "",
    ]


def test_line_times_in_digits():
    digits = np.array([20240229235959999, 20230229120000000, 20230621040001020, 9999, -1, 2**62])
    expected = ["2024-02-29T23:59:59.999", "NaT", "2023-06-21T04:00:01.020", "NaT", "NaT", "NaT"]
    np.testing.assert_array_equal(times.from_digits(digits), np.array(expected, "datetime64[ns]"))
