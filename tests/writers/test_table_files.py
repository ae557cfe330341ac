"""What workbooks and GeoJSON can hold."""

import datetime as dt
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

import fy_satpy
from fy_satpy import samples
from fy_satpy.errors import FengYunError
from fy_satpy.tasks import table as task
from fy_satpy.writers import tables


def written(path, **columns):
    tables.write_table(tables.table_destination(path, False), list(columns), [pd.DataFrame(columns)])
    return path


def test_geojson_has_longitudes_within_180_and_only_finite_numbers(tmp_path):
    lon = [183.66, 360, 180, -180, 114.05, np.nan]
    path = written(tmp_path / "a.geojson", lon=lon, lat=2.0, value=np.float32([np.inf, -np.inf, 1, 1, 1, 1]))
    *placed, nowhere = json.loads(path.read_text("utf-8"))["features"]
    assert [one["geometry"]["coordinates"][0] for one in placed] == [-176.34, 0, 180, -180, 114.05]
    assert placed[0]["properties"] == {"lon": 183.66, "lat": 2, "value": None}
    assert nowhere["geometry"] is None


def test_a_workbook_replaces_only_what_xml_forbids(tmp_path):
    names = pd.Series([f"a{mark}b" for mark in "\uffff\ufffe\ud800\x00\x1b\ufdd0\U00020bb7\t"], dtype=object)
    sheet = openpyxl.load_workbook(written(tmp_path / "a.xlsx", name=names)).active
    assert [cell.value for cell in sheet["A"]] == ["name", *["a\ufffdb"] * 5, *names[5:]]


def test_a_workbook_is_refused_at_the_pass_that_overfills_it(tmp_path, monkeypatch):
    for hour in range(3):
        samples.write_agri(tmp_path / "in", kinds=["4000M"], start=dt.datetime(2023, 6, 21, hour))
    loads, load = [], task.load
    monkeypatch.setattr(task, "load", lambda *given: loads.append(given) or load(*given))
    monkeypatch.setattr(tables, "_MOST_XLSX_ROWS", 4)
    with pytest.raises(FengYunError, match=r"holds 4 rows.*\.csv"):
        fy_satpy.extract(tmp_path / "in", "C13", tmp_path / "a.xlsx", points=[(114, 30)] * 2)
    assert (len(loads), list(tmp_path.glob("*.xlsx"))) == (2, [])
    fy_satpy.extract(tmp_path / "in", "C13", tmp_path / "a.xlsx", points=[(114, 30), *[(0, 0)] * 9])
    assert openpyxl.load_workbook(tmp_path / "a.xlsx").active.max_row == 4
