"""Lists as they are typed in China. Wuhan lies at 114°03' E, 30°36' N: 114.05, 30.6."""

import io

import pandas as pd
import pytest
from openpyxl import Workbook
from support import run

import fy_satpy
from fy_satpy import samples
from fy_satpy.errors import FengYunError
from fy_satpy.extraction.points import read_points

WUHAN = pytest.approx([114.05, 30.6])


@pytest.fixture
def read(tmp_path):
    def points(text, columns=None):
        (tmp_path / "s.csv").write_text(text, encoding="utf-8")
        return read_points(tmp_path / "s.csv", columns)

    return points


@pytest.mark.parametrize(
    "text",
    [
        "name,lat_deg,lat_min,lon_deg,lon_min\n武汉,30,36,114,3",
        "name,LatD,LatM,LatS,LonD,LonM,LonS\n武汉,30,35,59.99999,114,3,0",
        "name,lat,lon,lat_min,lon_min\n武汉,30,114,36,3",
        "name,lat,min,lon,min\n武汉,30,36,114,3",
        "站名,纬度,分,经度,分\n武汉,30,36,114,03",
        "站名,纬度,分,秒,经度,分,秒\n武汉,30°,36\u2032,0\u2033,114°,3\u2032,",
        "站名,经度(度),经度(分),纬度(度),纬度(分)\n武汉,114,3,30,36",
        "站名,经度度,经度分,纬度度,纬度分\n武汉,114.0,3.0,30,36",
        "站名,经度,,纬度,,海拔\n,度,分,度,分,m\n武汉,114,3,30,36,23",
        "站名,经度,经度,纬度,纬度\n,度,分,度,分\n武汉,114,3,30,36",
        "站名,经纬度,\n,经度,纬度\n武汉,114.05,30.6",
        "站名,纬度\uff08度分\uff09,经度\uff08度分\uff09\n武汉,3036,11403",
        "站名,纬度,经度\n,度分,度分\n武汉,3036.0,11403",
        "站名,纬度(度分秒),经度(度分秒)\n武汉,303600,1140300",
        "name,lat (ddmm.mm),lon (dddmm.mm)\n武汉,3036.00N,11403.00E",
        "站名,纬度(度.分),经度(度.分)\n武汉,30.36,114.03",
        "站名,经度,纬度\n武汉,114 03 00,30 36",
        "站名,经度,纬度\n武汉,114-03-00E,30-36N",
        "站名,站点经度,站点纬度\n武汉,114.05,30.6",
        "站名,中心经度,中心纬度,经度误差\n武汉,114.05,30.6,1",
        "站名,城市经度,城市纬度,经度,纬度\n武汉,1,2,114.05,30.6",
        "站名 Name,经度 Longitude,纬度 Latitude\n武汉,114.05,30.6",
        "name,gcj02_lng,gcj02_lat,wgs84_lng,wgs84_lat\n武汉,114.055,30.598,114.05,30.6",
        "name,lng_wgs84,lat_wgs84\n武汉,114.05,30.6",
        "FID,NAME,POINT_X,POINT_Y\n0,武汉,114.05,30.6",
        "name,lon,lat,lon_min,lon_max,lat_min,lat_max\n武汉,114.05,30.6,113,115,29,31",
        "name,lon,lat,min,max\n武汉,114.05,30.6,8,30",
        "name,lon,lat,dir\n武汉,114.05,30.6,270",
        "name,Longitude (E/W),Latitude (N/S)\n武汉,114.05,30.6",
        "站名,经度(东正西负),纬度(湖南)\n武汉,114.05,30.6",
        "站名,站点经度 Station Longitude,站点纬度 Station Latitude\n武汉,114.05,30.6",
        "| 站名 | 经度 | 纬度 |\n|---|---|---|\n| 武汉 | 114.05 | 30.6 |",
        "站 名,经 度,LaT\n武汉,114.05,30.6",
        "站名,经度,纬度,时,分\n武汉,114.05,30.6,8,30",
        '站点经纬度\n站名,经纬度\n武汉,"114.05,30.6"',
        "站名\t经纬度\n武汉\t30.6,114.05",
        "站名,经纬度\n武汉,东经114°03\u2032北纬30°36\u2032",
        "站名,经纬度\n武汉,30°36'N 114°03'E",
        "站名,经度/纬度\n武汉,114.05/30.6",
        "站名,经度,纬度\n,°E,°N\n武汉,114.05,30.6\n站名,经度,纬度\n,°E,°N",
        "站名,经度,纬度\nname,lon,lat\n武汉,114.05,30.6",
        "站名,经度,纬度\n武汉,114.05,30.6\n注\uff1a迁站,见附表,2020,另行通知\n数据来源: 气象局",
        "监测点编码,城市,监测点名称,经度,纬度\n1325A,某市,武汉,114.05,30.6",
        "省份名称,城市名称,企业名称,经度,纬度\n某省,某市,武汉,114.05,30.6",
    ],
)
def test_an_ordinary_form_gives_the_place(read, caplog, text):
    points = read(text)
    assert (points.names, [*points.lon, *points.lat], caplog.text) == (("武汉",), WUHAN, "")


@pytest.mark.parametrize(
    "text",
    [
        "lon,lat\n°W,°S\n70.5,0.5",
        "lon_deg,lon_min,lat_deg,lat_min\n-70,30,-0,30",
        "lon,a,lat,b\n70.5,W,0.5,S",
        "lon,lat,EW,NS\n70.5,0.5,W,S",
        "经度,分,东西,纬度,分,南北\n70,30,西,0,30,南",
        "lon,lat,lon_dir,lat_dir\n70.5,0.5,W,S",
        "西经(度分),南纬(度分)\n7030,030",
    ],
)
def test_west_and_south_are_kept(read, text):
    points = read(text)
    assert [*points.lon, *points.lat] == [-70.5, -0.5]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("武汉,114.05,30.6", "no header .*--columns id,name,-,lon,lat"),
        ("name,x,y\n武汉,114.05,30.6", "--columns name=站名,lon=X"),
        ("站名,经度,,纬度,\n武汉,114,3,30,36", "columns 3 and 5 may hold minutes"),
        ("经度,分,纬度,分\n114.05,3,30.6,36", "no number of degrees"),
        ("经度,分,纬度,分\n114,,30,36", "minutes of the longitude are missing"),
        ("经度,分,纬度,分\n114,63,30,36", "60 or more"),
        ("经度(度分秒),纬度(度分秒)\n11403,3036", "no mark between"),
        ("经度(度分),纬度(度分)\n114,30", "no mark between"),
        ("经度,纬度\n11403,3036", "lon_dm=N"),
        ("经度(弧度),纬度(弧度)\n1.99,0.53", "not in degrees"),
        ("lon,lat\nrad,rad\n1.99,0.53", "not in degrees"),
        ("起点经度,起点纬度,终点经度,终点纬度\n1,2,3,4", "could each be the longitude.*--columns"),
        ("lon,wd\n114,45", "not be of one place"),
        ("lon,lat,lat_dir\n114,30.6,270", "neither N nor S"),
        ("卫星经度,站点纬度\n105,30", "not be of one place"),
        ("站名,经纬度\n喀什,75.98 39.47", "--columns lonlat=2"),
        ("经纬度\n114 30\n30 114\n76 39", "either number"),
        ("lon,lat\n76,39\nlat,lon\n39,76", "row 3"),
        ("经度,纬度\n114,30\n经度(度.分),纬度(度.分)\n114.03,30.36", "row 3"),
        ("站名,经度,纬度\n武汉,114,30\n宜昌,,", "row 3: the longitude is missing"),
    ],
)
def test_what_could_be_misread_is_refused(read, text, cause):
    with pytest.raises(FengYunError, match=cause):
        read(text)


def test_other_rows_settle_the_order_of_a_pair(read):
    assert list(read("经纬度\n39.47 75.98\n30.6 114.05").lon) == [75.98, 114.05]
    assert list(read("经纬度\n39.47 75.98", "latlon=1").lon) == [75.98]


@pytest.mark.parametrize(
    ("text", "warning"),
    [("高德经度,高德纬度\n114.05,30.6", "GCJ-02"), ("站名,经度,纬度\n武汉,114.05,30.6\n以上为国家站。", "Row 3")],
)
def test_a_doubt_gets_a_warning(read, caplog, text, warning):
    assert len(read(text)) == 1
    assert warning in caplog.text


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("武汉,湖北,114.05,30.6", "name,-,lon,lat"),
        ("武汉\t114,05\t30,6", ["name", "lon", "lat"]),
        ("武汉 3036 11403", "name,lat_dm,lon_dm"),
        ("武汉,114,3,30,36", "name,lon,lon_min,lat,lat_min"),
        ("武汉;30.6,114.05", "name,latlon"),
        ("一览表\n甲,乙,丙\n武汉,114.05,30.6", "name=1,lon=2,lat=3"),
        ("甲,X,Y\n武汉,114.05,30.6", {"name": "甲", "lon": "x", "lat": 3}),
        ("站名,X,Y\n武汉,114.05,30.6", "lon=X\uff0clat=Y"),
        ("站名,别名,经度,纬度\n某站,武汉,114.05,30.6", "name=别名"),
        ("站名,经度,纬度\n,度分,度分\n武汉,11403,3036", "lon=经度,lat=纬度"),
        ("站名,经度,分,纬度,分\n武汉,114,3,30,36", "lon=2,lat=4"),
        ("站名,旧经度,分,旧纬度,分,新经度,新纬度\n武汉,1,2,3,4,114.05,30.6", "lon=新经度,lat=新纬度"),
    ],
)
def test_columns_say_what_no_header_does(read, text, columns):
    points = read(text, columns)
    assert (points.names, [*points.lon, *points.lat]) == (("武汉",), WUHAN)


@pytest.mark.parametrize(
    ("text", "columns", "cause"),
    [
        ("a,114,05,30,6", "name,lon,lat", "5 cells"),
        ("a,,\nb,114,30", "name,lon,lat", "row 1: .*missing"),
        ("a,114,30", "name,lon,height", "'height' is none of"),
        ("a,114,30", "lon=2,lat=2", "each column once"),
        ("a,114,30", "lon=0,lat=2", "from 1"),
        ("a,114,30", "lon=2,lat=9", "no row has coordinates"),
        ("a,114,30", "name=7,lon=2,lat=3", "only 3 columns"),
        ("lon,lat\n114,30", "name=站名", "no header names '站名'"),
    ],
)
def test_columns_that_do_not_fit_are_refused(read, text, columns, cause):
    with pytest.raises(FengYunError, match=cause):
        read(text, columns)


def test_merged_cells_and_frames_keep_their_minutes(tmp_path):
    book = Workbook()
    for row in (["站名", "经度", None, "纬度"], [None, "度", "分", "度", "分"], ["武汉", 114, 3, 30, 36]):
        book.active.append(row)
    book.active.merge_cells("B1:C1")
    book.save(path := tmp_path / "s.xlsx")
    repeated = pd.read_csv(io.StringIO("站名,经度,分,纬度,分\n武汉,114,3,30,36"))
    for given in (path, pd.read_excel(path), repeated):
        points = read_points(given)
        assert (points.names, [*points.lon, *points.lat]) == (("武汉",), WUHAN)


def test_the_command_takes_columns(tmp_path):
    files = samples.write_agri(tmp_path, kinds=["4000M"])
    (path := tmp_path / "s.txt").write_text("05749 武汉 3000 11403", encoding="gbk")
    options = ("--points", path, "--columns", "id,name,lat_dm,lon_dm", "-o", tmp_path / "t.csv")
    assert run("extract", *files, "-p", "C13", *options).exit_code == 0
    [row] = pd.read_csv(tmp_path / "t.csv", dtype=str).itertuples()
    assert (row.station, row.name, row.lon, row.lat) == ("05749", "武汉", "114.05", "30.0")
    with pytest.raises(FengYunError, match="Give --points too"):
        fy_satpy.extract(files, "C13", points=[(114, 30)], columns="lat,lon")
