import json
import pickle

import dask.array as da
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely
import xarray as xr
from PIL import Image
from pyproj import Geod, Transformer
from pyresample.geometry import AreaDefinition
from shapely import MultiPolygon, Polygon, box
from support import loaded_of, read_map, run

from fy_satpy import extract, samples
from fy_satpy.errors import FengYunError
from fy_satpy.extraction import weights
from fy_satpy.extraction.zones import COLUMNS, region_rows
from fy_satpy.pipeline.parsing import parse_area
from fy_satpy.vectors.regions import read_region

GEOD = Geod(ellps="WGS84")
DISK = "+proj=geos +lon_0=105 +h=35785863 +ellps=WGS84"


def write(folder, *shapes, **fields):
    features = [
        {
            "type": "Feature",
            "geometry": shape.__geo_interface__,
            "properties": {name: values[number] for name, values in fields.items()},
        }
        for number, shape in enumerate(shapes)
    ]
    path = folder / "shape.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def write_in(path, crs, shape):
    pyogrio.raw.write(path, shapely.to_wkb([shape]), [], [], crs=crs, geometry_type="Polygon")
    return path


def rows(files, product, shape):
    return region_rows(loaded_of(files, product), [product], read_region(shape))


def quadrature(shape, function):
    """Return the mean and deviation of a function of the invented Earth, from a fine mesh."""
    west, south, east, north = shape.bounds
    steps = (np.arange(500) + 0.5) / 500
    lon, lat = np.meshgrid(west + steps * (east - west), south + steps * (north - south))
    values = function(samples.truth.Earth(lon, lat)).astype(float)
    weight = np.cos(np.radians(lat)) * shapely.contains_xy(shape, lon, lat) * np.isfinite(values)
    mean = np.average(np.nan_to_num(values), weights=weight)
    return mean, np.average(np.nan_to_num(values - mean) ** 2, weights=weight) ** 0.5


def window(earth):
    return earth.temperature(10.8)


def ground(shape):
    return abs(GEOD.geometry_area_perimeter(shapely.orient_polygons(shape.segmentize(0.01)))[0])


def ring(lon, lat, radius):
    return shapely.Point(lon, lat).buffer(radius) - shapely.Point(lon + radius / 4, lat).buffer(radius / 3)


def place(data, row, col):
    lon, lat = data.attrs["area"].get_lonlats()
    return float(lon[row, col]), float(lat[row, col])


@pytest.fixture
def provinces(tmp_path):
    shapes = [box(110, 29, 112, 31), box(112, 29, 114, 32), box(100, 20, 101, 21), shapely.Point(0, 0)]
    return write(tmp_path, *shapes, 名称=["甲", "乙", None, "丁"], code=[1, 2, 3, None], kind=["a", "a", "b", "c"])


def test_values_of_a_field_are_alternatives_and_fields_must_all_hold(provinces):
    assert read_region(provinces).names == ("甲", "乙", "3")
    assert read_region(provinces, ["code=1", "CODE=3"], "kind").names == ("a", "b")
    region = read_region(provinces, {"code": [2, 3], "kind": "a"})
    assert (region.names, region.bounds) == (("乙",), (112, 29, 114, 32))
    assert pickle.loads(pickle.dumps(region)) == read_region(provinces, ["名称=乙"])
    assert region.stamp != read_region(provinces, ["名称=甲"]).stamp


@pytest.mark.parametrize(
    ("where", "message"),
    [
        (["省=甲"], "fields are: 名称, code, kind"),
        (["kind=a", "kind=z"], "kind=z. The values of kind are: a, b, c"),
        (["kind=b", "code=1"], "at once"),
        (["kind"], "FIELD=VALUE"),
        (["kind=c"], "no polygon"),
    ],
)
def test_a_wrong_choice_says_what_there_is(provinces, where, message):
    with pytest.raises(FengYunError, match=message):
        read_region(provinces, where)


def test_a_shape_given_as_an_area_points_to_its_flag(provinces):
    with pytest.raises(FengYunError, match="--shape"):
        parse_area(provinces)


def test_a_crossed_outline_keeps_both_lobes(tmp_path):
    assert read_region(write(tmp_path, Polygon([(0, 0), (2, 2), (2, 0), (0, 2)]))).shapes[0].area == pytest.approx(2)


@pytest.mark.parametrize(
    "shape",
    [
        box(170, 10, 190, 20),
        Polygon([(170, 10), (-170, 10), (-170, 20), (170, 20)]),
        MultiPolygon([box(170, 10, 180, 20), box(-180, 10, -170, 20)]),
    ],
)
def test_the_date_line_may_be_written_in_any_way(tmp_path, shape):
    region = read_region(write(tmp_path, shape))
    assert (region.bounds, region.shapes[0].area) == ((170, 10, -170, 20), pytest.approx(200))


def test_a_projected_polygon_may_hold_a_pole(tmp_path):
    region = read_region(write_in(tmp_path / "cap.gpkg", "EPSG:3413", shapely.Point(0, 0).buffer(1e6, quad_segs=64)))
    rim = Transformer.from_crs(3413, 4326, always_xy=True).transform(1e6, 0)[1]
    assert region.bounds == pytest.approx((-180, rim, 180, 90), abs=0.01)
    assert region.shapes[0].area == pytest.approx(360 * (90 - rim), rel=1e-3)


@pytest.mark.parametrize(
    ("crs", "extent"),
    [
        ("EPSG:4326", (160, 0, 200, 30)),
        ("+proj=laea +lon_0=180 +lat_0=15", (-2e6, -2e6, 2e6, 2e6)),
        ("+proj=ortho +lon_0=150 +lat_0=20", (-7e6, -7e6, 7e6, 7e6)),
    ],
)
@pytest.mark.parametrize(("dtype", "fill"), [("f4", np.nan), ("u1", 9)])
def test_blanking_keeps_the_cells_whose_centres_are_inside(tmp_path, crs, extent, dtype, fill):
    shape, area = ring(181.03, 15.01, 9), AreaDefinition("a", "", "", crs, 90, 70, extent)
    attrs = {"area": area, "units": "K"} | ({"_FillValue": fill} if dtype == "u1" else {})
    data = xr.DataArray(da.ones((3, 70, 90), dtype=dtype, chunks=(3, 32, 40)), dims=("bands", "y", "x"), attrs=attrs)
    result = read_region(write(tmp_path, shape)).blanked(data)
    lon, lat = np.nan_to_num(area.get_lonlats(), posinf=0)
    inside = shapely.contains_xy(shape, lon % 360, lat)
    assert (result.dtype, result.attrs, result.chunks) == (data.dtype, attrs, data.chunks)
    assert inside.sum() > 50
    np.testing.assert_array_equal(result, np.broadcast_to(np.where(inside, 1, fill), data.shape))


@pytest.mark.parametrize("centre", [(115, 30), (180, 60)])
def test_a_swath_counts_its_ground_once_from_nadir_to_edge(tmp_path, centre):
    files = samples.write_mersi(tmp_path, "FY-3D", scans=12, kinds=["1000M", "GEO1K"], centre=centre)
    data = loaded_of(files, "24").scene["24"]
    shapes = [ring(lon % 360, lat, 0.35) for lon, lat in (place(data, 60, col) for col in (40, 500, 1024))]
    table = rows(files, "24", write(tmp_path, *shapes, box(0, 0, 1, 1)))
    assert (tuple(table), list(table.index)) == ((*COLUMNS, "code"), [0, 1, 2])
    np.testing.assert_allclose(table["valid_share"], 1, atol=0.002)
    np.testing.assert_allclose(table[["mean", "std"]], [quadrature(shape, window) for shape in shapes], atol=0.15)
    middle = pd.Timestamp(data["acq_time"].values[60], tz="UTC")
    assert (abs(table["time"] - middle) < pd.Timedelta(seconds=2)).all()


def test_overlapping_scans_do_not_add_to_the_covered_share(tmp_path):
    files = samples.write_mersi(tmp_path, "FY-3D", scans=6, kinds=["1000M", "GEO1K"])
    lon, lat = loaded_of(files, "24").scene["24"].attrs["area"].get_lonlats()
    centres = np.stack([np.asarray(lon, float), np.asarray(lat, float)], axis=-1)
    first, last = 1.5 * centres[0] - 0.5 * centres[1], 1.5 * centres[-1] - 0.5 * centres[-2]
    shape = box(95, 20, 135, 40)
    covered = ground(Polygon([*first, *last[::-1]])) / ground(shape)
    assert rows(files, "24", write(tmp_path, shape))["valid_share"][0] == pytest.approx(covered, rel=0.005)


def test_scans_that_two_granules_hold_count_once(tmp_path):
    first, between, last = (
        samples.write_mersi(tmp_path / str(scan), "FY-3D", scans=4, first_scan=scan, kinds=["1000M", "GEO1K"])
        for scan in (0, 3, 4)
    )
    shape = write(tmp_path, box(114.5, 29, 115.3, 31))
    once, twice = (rows(files, "24", shape) for files in ([*first, *last], [*first, *between, *last]))
    assert 0.1 < once["valid_share"][0] < 0.5
    numbers = ["mean", "std", "count", "valid_share"]
    np.testing.assert_allclose(twice[numbers], once[numbers], rtol=1e-4)


def test_a_frame_matches_the_known_scene_in_any_crs(clean, tmp_path):
    files = clean("FY-4B")
    shape = ring(*place(loaded_of(files, "C13").scene["C13"], 20, 24), 0.5)
    albers = "+proj=aea +lat_1=25 +lat_2=47 +lon_0=105 +ellps=GRS80"
    projected = shapely.transform(
        shape, Transformer.from_crs(4326, albers, always_xy=True).transform, interleaved=False
    )
    for file in (write(tmp_path, shape), write_in(tmp_path / "albers.shp", albers, projected)):
        row = rows(files, "C13", file).iloc[0]
        assert (row["satellite"], row["product"], row["units"], row["valid_share"]) == ("FY-4B", "C13", "K", 1)
        assert row["mean"] == pytest.approx(quadrature(shape, window)[0], abs=0.1)


def test_a_feature_smaller_than_a_pixel_takes_its_shares(tmp_path):
    files = samples.write_surface_reflectance(tmp_path, res=2)
    data = loaded_of(files, "3").scene["3"].values
    row, col = np.argwhere(np.abs(np.diff(data)) > 5)[40]
    edge, north, pair = -180 + 2.0 * (col + 1), 90 - 2.0 * row, data[row, col : col + 2]
    found = rows(files, "3", write(tmp_path, box(edge - 0.3, north - 1, edge + 0.1, north - 0.9))).iloc[0]
    assert (found["count"], found["min"], found["max"]) == (2, pair.min(), pair.max())
    assert found["mean"] == pytest.approx(0.75 * pair[0] + 0.25 * pair[1])
    assert found["std"] == pytest.approx(np.ptp(pair) * (0.75 * 0.25) ** 0.5)


def test_cells_shrink_towards_the_pole(tmp_path):
    files, shape = samples.write_surface_reflectance(tmp_path), box(150.2, 10.1, 215.3, 68.4)
    data = loaded_of(files, "3").scene["3"]
    has_value = np.isfinite(data.values)
    lon, lat = data.attrs["area"].get_lonlats()
    cells = shapely.box(lon % 360 - 0.25, lat - 0.25, lon % 360 + 0.25, lat + 0.25)
    weight = shapely.area(shapely.clip_by_rect(cells, *shape.bounds)) * np.cos(np.radians(lat))
    found = rows(files, "3", write(tmp_path, shape)).iloc[0]
    assert found["count"] == (has_value & (weight > 0)).sum()
    assert found["mean"] == pytest.approx(np.average(data.values[has_value], weights=weight[has_value]), abs=0.01)
    true = quadrature(shape, lambda earth: np.where(earth.land > 0.5, earth.surface_reflectance(0.65), np.nan))
    assert found["mean"] == pytest.approx(true[0], abs=0.1)
    assert found["valid_share"] == pytest.approx(weight[has_value].sum() / weight.sum(), abs=0.002)


def test_a_hammer_tile_matches_the_known_scene(tmp_path):
    def ndvi(earth):
        red, infrared = earth.surface_reflectance(0.65), earth.surface_reflectance(0.865)
        return np.where(earth.land > 0.5, (infrared - red) / (infrared + red), np.nan)

    files = samples.write_hammer_tile(tmp_path, cells=250)
    name = next(name for name in loaded_of(files).scene.available_dataset_names() if "ndvi" in name.lower())
    shape = ring(*place(loaded_of(files, name).scene[name], 125, 125), 3)
    found = rows(files, name, write(tmp_path, shape)).iloc[0]
    assert [found["mean"], found["std"]] == pytest.approx(quadrature(shape, ndvi), abs=0.003)
    assert found["valid_share"] == pytest.approx(quadrature(shape, lambda earth: earth.land > 0.5)[0], abs=0.003)


def test_a_disk_covers_the_cap_that_the_satellite_sees(tmp_path):
    sphere = DISK.replace("+ellps=WGS84", "+R=6378137")
    area = AreaDefinition("a", "", "", sphere, 400, 400, (-5.5e6, -5.5e6, 5.5e6, 5.5e6))
    region = read_region(write(tmp_path, box(-180, -90, 180, 90), box(150, 40, 160, 50)))
    parts = list(weights.weights_of(area, region))
    shares = sum(np.bincount(part.features, part.areas, 2) for part in parts) / weights.whole_areas(region)
    # The rim that is lost belongs to pixels whose centres look into space.
    assert 0.96 < shares[0] / ((1 - 6378137 / 42164000) / 2) < 1
    assert shares[1] == pytest.approx(1, abs=1e-6)
    assert next(weights.weights_of(area, region)) is parts[0]


def test_a_class_field_gives_shares(tmp_path):
    files = samples.write_cloud_mask(tmp_path, scans=10)
    data = loaded_of(files, "cloud_mask").scene["cloud_mask"]
    col = 100 + np.argmax(data.values[50, 100:-100] == 1)
    shape = ring(*place(data, 50, col), 0.3)
    found = rows(files, "cloud_mask", write(tmp_path, shape)).iloc[0]
    assert found[["mean", "min", "max", "std"]].isna().all()
    for value, meaning in enumerate(data.attrs["flag_meanings"].split()):
        share = quadrature(shape, lambda earth, value=value: np.digitize(1 - earth.cloud, [0.25, 0.5, 0.75]) == value)
        assert found[f"share_{meaning}"] == pytest.approx(share[0], abs=0.015)


def test_the_code_follows_the_shares_of_classes(tmp_path):
    files = [*samples.write_agri(tmp_path, kinds=["4000M"]), *samples.write_agri_product(tmp_path, "CLM")]
    table = extract(files, ["C13", "CLM"], shape=write(tmp_path, box(113.3, 29.8, 114, 30.4), adcode=["0130"]))
    *shares, last = table.columns[len(COLUMNS) :]
    assert ({name[:6] for name in shares}, last, list(table["code"])) == ({"share_"}, "code", ["0130", "0130"])


@pytest.mark.parametrize(
    ("fields", "codes"),
    [
        ({"adcode": [130105, 130902, 130102]}, "130105 130902 130102"),
        ({"code": [13, 13, 14], "区划代码": ["01", "02", "03"]}, "01 02 03"),
        ({"PAC": [130105, 130105, 130102]}, "130105 130105 130102"),
        ({"省代码": [13, 13, 13]}, "1 2 3"),
        ({"code": [3, 7, None]}, "3 7 #3"),
        ({}, "1 2 3"),
    ],
)
def test_codes_tell_counties_of_one_name_apart(tmp_path, fields, codes):
    path = write(tmp_path, *[box(110, 30, 111, 31)] * 3, name=["新华区", "新华区", "长安区"], **fields)
    assert read_region(path).codes == tuple(codes.split())
    assert read_region(path, ["name=长安区"]).codes == (codes.split()[2],)


def test_a_picture_is_refused_and_an_index_is_not(clean, tmp_path):
    region = read_region(write(tmp_path, box(114, 29, 116, 31)))
    both = loaded_of(clean("FY-3D"), "true_color", "ndvi")
    with pytest.raises(FengYunError, match="picture"):
        region_rows(both, ["true_color"], region)
    (row,) = region_rows(both, ["ndvi", "absent"], region).to_dict("records")
    assert row["product"] == "ndvi"
    assert -1 < row["min"] < row["mean"] < row["max"] < 1


def test_a_small_feature_reads_little(tmp_path, reads):
    item = loaded_of(samples.write_surface_reflectance(tmp_path, res=0.25), "3")
    reads.clear()
    region_rows(item, ["3"], read_region(write(tmp_path, box(110, 30, 111, 31))))
    assert 0 < sum(cells for _, cells in reads) < 720 * 1440 / 20


@pytest.fixture
def county(clean, tmp_path):
    """A frame, and a file whose feature 甲 is a ring within it."""
    files = clean("FY-4B")
    shape = ring(*place(loaded_of(files, "C13").scene["C13"], 20, 24), 0.5)
    return files, shape, ["--shape", write(tmp_path, shape, box(0, 0, 1, 1), 名称=["甲", "乙"]), "--where", "名称=甲"]


def test_grid_takes_the_bounds_of_a_shape_and_blanks_the_rest(county, tmp_path):
    files, shape, flags = county
    assert run("grid", *files, "-p", "C13", *flags, "--res", 0.02, "-o", tmp_path / "map.tif").exit_code == 0
    values, lon, lat = read_map(tmp_path / "map.tif")
    np.testing.assert_array_equal(np.isfinite(values), shapely.contains_xy(shape, lon, lat))
    assert (lon.min(), lat.min(), lon.max(), lat.max()) == pytest.approx(shape.bounds, abs=0.02)


@pytest.mark.parametrize(("command", "name"), [("quicklook", "map.png"), ("animate", "loop.gif")])
def test_pictures_are_blanked(county, tmp_path, command, name):
    files, shape, flags = county
    later = samples.write_agri(
        tmp_path, kinds=["4000M"], start=loaded_of(files).observation.start_time + pd.Timedelta(hours=1)
    )
    files += later * (command == "animate")
    assert run(command, *files, "-p", "C13", *flags, "-o", tmp_path / name).exit_code == 0
    with Image.open(tmp_path / name) as picture:
        red, _, blue = np.asarray(picture.convert("RGB"), int).T
    blank, warm = (blue > red + 15).sum(), (blue < 130).sum()  # the background is blue, and the data dark grey
    assert blank / (blank + warm) == pytest.approx(1 - shape.area / shape.envelope.area, abs=0.05)


def test_extract_writes_a_row_for_a_feature(county, tmp_path):
    files, shape, flags = county
    assert run("extract", *files, "-p", "C13", *flags, "-o", tmp_path / "means.csv").exit_code == 0
    table = pd.read_csv(tmp_path / "means.csv")
    assert (tuple(table), list(table["name"])) == ((*COLUMNS, "code"), ["甲"])
    assert table["mean"][0] == pytest.approx(quadrature(shape, window)[0], abs=0.1)
