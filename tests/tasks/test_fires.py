"""The real FY-4A fire product as points, as a coarse map and as a figure."""

import json

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
import rasterio
from matplotlib.legend import Legend
from PIL import Image
from pyproj import Proj
from support import run

from fy_satpy import samples
from fy_satpy.writers.tables import table_destination, write_table


@pytest.fixture(scope="module")
def product(reference):
    return next(reference.glob("fy4_l2/*.NC"))


@pytest.fixture(scope="module")
def listed(product):
    """Longitude and latitude in the file's own list."""
    with h5py.File(product) as file:
        return np.array([line.split()[4:2:-1] for line in file["FPT"][5:]], float)


def test_each_fire_pixel_is_a_point(product, listed, tmp_path):
    assert run("extract", product, "-p", "fires", "-o", tmp_path / "fires.geojson").exit_code == 0
    features = json.loads((tmp_path / "fires.geojson").read_text("utf-8"))["features"]
    assert len(features) == 174
    np.testing.assert_allclose([feature["geometry"]["coordinates"] for feature in features], listed)
    first = features[0]["properties"]
    assert (first["satellite"], first["time"][:16], 39.4 in first.values()) == ("FY-4A", "2021-01-01T00:00", True)
    assert -9999 not in first.values()


@pytest.mark.parametrize(
    ("options", "wanted"),
    [
        (["--bounds", 73, 18, 135, 54], lambda lon, lat: (lon > 73) & (lon < 135) & (lat > 18) & (lat < 54)),
        (["--bounds", 140, -60, -170, 0], lambda lon, lat: (lon > 140) & (lat < 0)),
        (["--start", "2021-01-01", "--end", "2021-01-01"], lambda lon, lat: lon == lon),
        (["--start", "2021-01-02"], lambda lon, lat: lon != lon),
    ],
)
def test_bounds_and_times_pick_rows(product, listed, tmp_path, options, wanted):
    assert run("extract", product, "-p", "fires", *options, "-o", tmp_path / "fires.csv").exit_code == 0
    table = pd.read_csv(tmp_path / "fires.csv")
    assert list(table)[:4] == ["lon", "lat", "time", "satellite"]
    assert table[["lon", "lat"]].to_numpy().tolist() == listed[wanted(*listed.T)].tolist()


def test_no_table_is_written_of_other_files_or_over_another(product, clean, tmp_path):
    result = run("extract", *clean("LSR"), "-p", "fires", "-o", tmp_path / "a.csv")
    assert (result.exit_code, "list no fires" in result.stderr, list(tmp_path.iterdir())) == (1, True, [])
    (tmp_path / "a.csv").write_text("mine")
    assert "--overwrite" in run("extract", product, "-p", "fires", "-o", tmp_path / "a.csv").stderr
    assert (tmp_path / "a.csv").read_text() == "mine"


@pytest.mark.parametrize("options", [["--res", 0.5], ["--crs", "EPSG:3857", "--res", "40km"]])
def test_on_a_coarse_grid_each_cell_that_holds_a_fire_pixel_is_fire(product, tmp_path, options):
    result = run("grid", product, "-p", "FHS", "--bounds", 60, -50, 170, 65, *options, "-o", tmp_path)
    with h5py.File(product) as file:
        lines, columns = np.nonzero(file["FHS"][()] == 10)
    step = np.radians(65536 / 20466274) * 35786000
    view = Proj(proj="geos", lon_0=104.7, h=35786000, ellps="WGS84")
    lon, lat = view((columns - 2747.5) * step, (2747.5 - lines) * step, inverse=True)
    with rasterio.open(result.stdout.strip()) as file:
        places = Proj(file.crs)(lon, lat) if file.crs.is_projected else (lon, lat)
        expected = set(zip(*rasterio.transform.rowcol(file.transform, *places), strict=True))
        assert set(zip(*np.nonzero(file.read(1) == 10), strict=True)) == expected
        assert file.tags()["flag_meanings"].startswith("fire")


def test_the_quicklook_has_a_legend_and_shows_single_fires(product, tmp_path, monkeypatch):
    labels, draw = set(), Legend.draw
    monkeypatch.setattr(
        Legend, "draw", lambda self, to: labels.update(t.get_text() for t in self.texts) or draw(self, to)
    )
    result = run("quicklook", product, "--bounds", 75, 15, 120, 35, "--no-coastlines", "-o", tmp_path)
    assert {"100 land", "153 water"} < labels
    red = (np.asarray(Image.open(result.stdout.strip())) == (255, 30, 0)).all(axis=2)
    assert red[:, :700].any()


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    table = pd.DataFrame({"name": ["=A1", "00123", "北京", None], "value": np.float32([-1.1, np.nan, 3, 4])})
    for name in ("a.csv", "a.xlsx"):
        write_table(table_destination(tmp_path / name, False), list(table), [table[:1], table[1:]])
    assert (
        tmp_path / "a.csv"
    ).read_bytes() == "\ufeffname,value\r\n'=A1,-1.1\r\n00123,\r\n北京,3.0\r\n,4.0\r\n".encode()
    rows = list(openpyxl.load_workbook(tmp_path / "a.xlsx").active.rows)[1:4]
    found = [(name.value, name.data_type, value.value) for name, value in rows]
    assert found == [("=A1", "s", -1.1), ("00123", "s", None), ("北京", "s", 3)]


def test_the_fire_lists_of_both_series_make_one_table(product, tmp_path):
    (listing,) = samples.write_fire_list(tmp_path, [(116.5, 40.25), (-60, -10)])
    assert run("extract", product, listing, "-p", "fires", "-o", tmp_path / "fires.csv").exit_code == 0
    table = pd.read_csv(tmp_path / "fires.csv")
    assert table.iloc[174:, :4].to_numpy().tolist() == [
        [116.5, 40.25, "2023-06-21T00:05:00.000Z", "FY-3D"],
        [-60, -10, "2023-06-21T01:05:00.000Z", "FY-3D"],
    ]
