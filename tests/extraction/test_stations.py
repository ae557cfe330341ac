"""Station lists as people save them, and the values of a pass at them."""

import pickle

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook
from pyorbital.astronomy import sun_zenith_angle
from support import ONE_PER_READER, SAMPLES, editing, loaded_of, metres_apart

from fy_satpy import samples
from fy_satpy.errors import FengYunError
from fy_satpy.extraction import sheets
from fy_satpy.extraction.points import read_points
from fy_satpy.extraction.stations import columns, point_rows


def image_of(loaded, product):
    data = loaded.scene[loaded.keys[product]]
    return data, *(np.asarray(angle, float) for angle in data.attrs["area"].get_lonlats())


def rows_at(loaded, lon, lat, window=None):
    return point_rows(loaded, list(loaded.keys), read_points(zip(np.ravel(lon), np.ravel(lat), strict=True)), window)


def scattered(shape, count=30):
    return tuple(np.random.default_rng(0).integers(1, side - 1, count) for side in shape)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("name,id,lon,lat\n北京,05451,116.5,-39.75\n", "utf-8-sig"),
        ("全国站点,2024\r\n\r\n纬度(°),区站号,经度(°E),站名\r\n,,,\r\n-39.75,05451,116.5,北京\r\n", "gbk"),
        ("站号\t站名\t经度\t纬度\r05451\t北京\t116°30\u2032\t39°45\u203200\u2033S", "utf-16"),
        ("sep=;\nStation ID;Station Name;Longitude;Latitude (°S)\n05451; 北京 ;116,5;39,75;\n", "utf-8"),
        ("站号  站名 经度 纬度\n05451 北京   东经116度30分 南纬39度45分\n", "utf-8"),
    ],
)
def test_a_station_file_is_read_as_it_was_saved(tmp_path, text, encoding):
    (path := tmp_path / "stations.csv").write_bytes(text.encode(encoding))
    points = pickle.loads(pickle.dumps(read_points(path)))
    assert (points.names, points.numbers, *points.lon, *points.lat) == (("北京",), ("05451",), 116.5, -39.75)
    assert columns(points, 3)[-2:] == ["window_count", "station"]


def test_a_workbook_keeps_the_zeros_that_its_format_shows(tmp_path):
    book = Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in (["A title"], [], ["站号", "经度", "纬度"], [451, 116.5, "39.75"]):
        sheet.append(row)
    sheet["A4"].number_format = "00000"
    book.save(path := tmp_path / "stations.xlsx")
    points = read_points(path)
    assert (points.names, points.numbers, *points.lon, *points.lat) == (("00451",), None, 116.5, 39.75)
    book.copy_worksheet(sheet)
    book.save(path)
    with pytest.raises(FengYunError, match="each list points"):
        read_points(path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,lon,lat\n\na,11628,3956", "row 3: the longitude '11628' .*packed"),
        ("name,lon,lat\na,39.9,116.4", "row 2: .*swapped"),
        ("name,lon,lat\na,39N,16E", "row 2: .*swapped"),
        ("name,lon,lat\na,116,4,39,9", "row 2: it has 5 cells"),
        ("name lon lat height\n16.4 39.9 31", "row 2: it has 3 cells"),
        ("name,lon,lat\na,116°61',39", "60 or more"),
        ("name,lon,lat\na,nan,39", "no number"),
        ("name,lon,lat\na,116,", "latitude is missing"),
        ('name,lon,lat\n"a,116,39\nb",117,38', "quotation mark"),
        ("站名,经度(度分),纬度(度分)\na,116.28,39.56", "no mark between"),
        ("lon,lat,经度\n1,2,3", "could each be"),
        ("name,lon,lat\na,16,39\nTotal,16,39", "row 3: 'Total' sums up"),
        ("a,116.4,39.9", "no header"),
        ("name,lon,lat\n", "no point"),
        ("PK\x03\x04 cut short", "no sound XLSX"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_cause(tmp_path, text, cause):
    (path := tmp_path / "stations.csv").write_text(text, encoding="utf-8")
    with pytest.raises(FengYunError, match=f"stations.csv: .*{cause}"):
        read_points(path)


def test_a_file_past_the_limit_is_refused(tmp_path):
    (path := tmp_path / "stations.csv").write_bytes(b" " * (sheets.MAX_BYTES + 1))
    with pytest.raises(FengYunError, match="limit of 20 MiB"):
        read_points(path)


def test_frames_and_pairs_are_points():
    frame = pd.DataFrame({"站号": [54511.0], "lat": [39.8], "lon": [1e-5]}).set_index("站号")
    assert (read_points(frame).names, *read_points(frame).lon) == (("54511",), 1e-5)
    assert read_points(np.array([[116, 39], [-70, -30]])).names == ("1", "2")
    with pytest.raises(FengYunError, match="no pair"):
        read_points((116, 39))
    with pytest.raises(FengYunError, match="odd"):
        columns(read_points(frame), 4)


def test_minutes_written_as_decimals_get_a_warning(caplog):
    read_points([(100 + n + n * 0.03, 30.1) for n in range(30)])
    assert not caplog.text
    read_points([(100 + n + n * 0.02, 30.1) for n in range(30)])
    assert "may be minutes" in caplog.text


@pytest.mark.parametrize("name", ONE_PER_READER)
def test_values_are_the_known_scenes(clean, name):
    sample = SAMPLES[name]
    loaded = loaded_of(clean(name), sample.band)
    data, lon, lat = image_of(loaded, sample.band)
    where = scattered(data.shape)
    table = rows_at(loaded, lon[where], lat[where])
    earth = samples.truth.Earth(lon[where], lat[where])
    assert list(table.index) == list(range(30))
    np.testing.assert_array_equal(table["value"], data.values[where])
    assert table["distance_km"].max() < 0.002
    if name == "LSR":  # of a whole day
        assert np.nanmax(np.abs(table["value"] - earth.surface_reflectance(sample.wavelength))) < 0.02
        stored = table["solar_zenith_angle"]  # and none computed for the day's start
        assert stored.notna().any()
        assert stored[table["value"].isna()].isna().all()
        return
    assert np.abs(table["value"] - earth.temperature(sample.wavelength)).median() < 0.2
    moments = data["acq_time"].values[where[0]]
    assert list(table["time"]) == list(pd.to_datetime(moments, utc=True))
    np.testing.assert_allclose(table["solar_zenith_angle"], sun_zenith_angle(moments, lon[where], lat[where]), atol=0.1)
    loaded.scene.load(["satellite_zenith_angle"], resolution=data.attrs["resolution"])
    view = loaded.scene["satellite_zenith_angle"].values[where]
    np.testing.assert_allclose(table["satellite_zenith_angle"], view, atol=0.001)


@pytest.mark.parametrize("centre", [(115, 30), (180, 10), (20, 89)])
def test_a_swaths_pixel_is_the_nearest_on_the_ground(tmp_path, centre):
    loaded = loaded_of(samples.write_mersi(tmp_path, scans=3, kinds=["1000M", "GEO1K"], centre=centre), "6")
    data, lon, lat = image_of(loaded, "6")
    random = np.random.default_rng(1)
    where = random.integers(8, 22, 12), np.r_[2:6, -6:-2, data.shape[1] // 2 - 2 : data.shape[1] // 2 + 2]
    at = lon[where] + random.uniform(-0.005, 0.005, 12), lat[where] + random.uniform(-0.005, 0.005, 12)
    table = rows_at(loaded, *at)
    assert len(table) == 12
    for row in table.itertuples():
        apart = metres_apart((lon, lat), (np.full_like(lon, row.lon), np.full_like(lat, row.lat)))
        assert row.distance_km == pytest.approx(apart.min() / 1000, abs=0.001)
        assert row.value == data.values.flat[apart.argmin()]


def test_a_swath_covers_all_within_and_half_a_pixel_past_its_edges(tmp_path):
    loaded = loaded_of(samples.write_mersi(tmp_path, scans=3, kinds=["1000M", "GEO1K"]), "6")
    _, lon, lat = image_of(loaded, "6")
    edge, inner = ([0, -1, 15, 15], [700, 700, 0, -1]), ([1, -2, 15, 15], [700, 700, 1, -2])
    for share, count in ((0.4, 4), (0.7, 0), (30, 0)):
        assert len(rows_at(loaded, *(a[edge] + share * (a[edge] - a[inner]) for a in (lon, lat)))) == count
    between = [(a[:-1, :-1] + a[1:, 1:])[:, ::7] / 2 for a in (lon, lat)]
    assert len(rows_at(loaded, *between)) == between[0].size


def test_scans_that_overlap_by_one_line_leave_no_gap(tmp_path):
    """Near the poles, the Earth's turn does not shift a scan sideways, and its first line may fall on the last."""
    files = samples.write_mersi(tmp_path, "FY-3D", scans=3, kinds=["1000M", "GEO1K"], centre=(20, 78), heading=-47)
    loaded = loaded_of(files, "24")
    _, lon, lat = image_of(loaded, "24")
    within = [(0.6 * a[[9, 10]] + 0.4 * a[[8, 11]])[:, 500:750] for a in (lon, lat)]
    within += [(0.47 * a[[9, 10]] + 0.53 * a[[10, 9]])[:, 500:750] for a in (lon, lat)]
    for at in (within[:2], within[2:]):
        assert len(rows_at(loaded, *at)) == 500


def test_a_missing_granule_covers_nothing(tmp_path):
    options = {"scans": 2, "kinds": ["1000M", "GEO1K"]}
    files = [
        file for first in (0, 4) for file in samples.write_mersi(tmp_path / str(first), first_scan=first, **options)
    ]
    loaded = loaded_of(files, "6")
    _, lon, lat = image_of(loaded, "6")
    for share, count in ((0.4, 2), (0.7, 0), (5, 0)):
        past = (a[[19, 20], 700] + share * (a[[19, 20], 700] - a[[18, 21], 700]) for a in (lon, lat))
        assert len(rows_at(loaded, *past)) == count


def test_a_window_leaves_out_holes_and_what_is_past_the_edge(copy):
    (file,) = copy("FY-4B", "FDI-_MULT_NOM")[:1]
    with editing(file, "NOMChannel13") as counts:
        counts[5, 5] = 65535
    loaded = loaded_of([file], "C13")
    data, lon, lat = image_of(loaded, "C13")
    table = rows_at(loaded, [lon[5, 5], -70, lon[0, 0]], [lat[5, 5], 0, lat[0, 0]], window=3)
    assert (list(table.index), list(table["window_count"])) == ([0, 2], [8, 4])
    assert list(table["value"].isna()) == [True, False]
    parts = data.values[4:7, 4:7].astype(float), data.values[:2, :2].astype(float)
    np.testing.assert_allclose(table["window_mean"], list(map(np.nanmean, parts)), rtol=1e-6)
    np.testing.assert_allclose(table["window_std"], list(map(np.nanstd, parts)), rtol=1e-5)
    assert rows_at(loaded, -70, 0, window=3).empty


def test_the_limb_has_pixels_and_the_far_side_none(tmp_path):
    files = samples.write_agri(tmp_path, region=(1354, 0, 40, 48), kinds=["4000M"])
    table = rows_at(loaded_of(files, "C13"), 105 - np.array([79, 81.2, 81.4, 100]), np.zeros(4))
    assert list(table.index) == [0, 1]  # the horizon is arccos(6378 / 42164) = 81.3 degrees away
    assert table["value"].notna().all()
    assert table["satellite_zenith_angle"].between(85, 90).all()


def test_a_global_grid_has_poles_and_no_seam(clean):
    table = rows_at(loaded_of(clean("LSR"), "3"), [180, -180, 359.5, -0.5, 0, 0], [9, 9, 9, 9, 90, -90], window=3)
    assert len(table) == 6
    assert table["value"][:4].notna().any()
    for column in ("value", "window_mean", "distance_km"):
        np.testing.assert_array_equal(table[column][[0, 2]], table[column][[1, 3]])


@pytest.mark.parametrize(
    ("write", "product", "is_class"),
    [
        (lambda folder: samples.write_agri_product(folder, "CLM"), "CLM", True),
        (lambda folder: samples.write_agri_product(folder, "LST"), "LST", False),
        (samples.write_cloud_mask, "cloud_mask", True),
        (samples.write_hammer_tile, "1000M_10day_NDVI", False),
        (lambda folder: samples.write_mersi(folder, "FY-3D", scans=2, kinds=["1000M", "GEO1K"]), "ndvi", False),
        (lambda folder: samples.write_agri(folder, kinds=["4000M"]), "ndvi", False),
    ],
)
def test_products_and_indices_have_their_pixels_value(tmp_path, write, product, is_class):
    loaded = loaded_of(write(tmp_path), product)
    data, lon, lat = image_of(loaded, product)
    where = scattered(data.shape)
    table = rows_at(loaded, lon[where], lat[where], window=3)
    np.testing.assert_allclose(table["value"].astype(float), data.values[where], atol=1e-6)
    assert (table["value"].dtype.kind == "i") == table["window_mean"].isna().all() == is_class
    assert table["distance_km"].max() < 0.002
    assert product != "ndvi" or table["time"].nunique() > 1


def test_products_share_a_table_and_pictures_are_refused(clean):
    loaded = loaded_of(clean("FY-3D"), "10.8", "landseamask")
    table = point_rows(loaded, ["10.8", "absent", "landseamask"], read_points([(115, 30)]), None)
    assert list(table["product"]) == ["24", "landseamask"]
    assert table["value"].dtype == float
    with pytest.raises(FengYunError, match="colour picture"):
        rows_at(loaded_of(clean("FY-3D"), "true_color"), 115, 30)


def test_only_the_pixels_under_the_points_are_read(tmp_path, reads):
    loaded = loaded_of(samples.write_agri(tmp_path, region=(580, 1560, 100, 48), kinds=["4000M"]), "C13")
    _, lon, lat = image_of(loaded, "C13")
    reads.clear()
    assert len(rows_at(loaded, lon[[2, 95], [3, 40]], lat[[2, 95], [3, 40]])) == 2
    assert [cells for variable, cells in reads if variable.name.startswith("NOMChannel")] == [1, 1]
