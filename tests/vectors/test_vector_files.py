import http.server
import json
import os
import sqlite3
import subprocess
import sys
import threading
import zipfile
from contextlib import closing

import numpy as np
import pyogrio
import pytest
import shapely
from support import run

from fy_satpy import samples
from fy_satpy.vectors.outlines import read_outlines
from fy_satpy.vectors.regions import read_region

BOX = shapely.box(113.3, 29.8, 113.6, 30.4)
RING = [[110, 30], [112, 30], [112, 32], [110, 32], [110, 30]]
SOUND = {"type": "Polygon", "coordinates": [RING]}
for_both = pytest.mark.parametrize("read", [read_region, read_outlines])
pytestmark = pytest.mark.filterwarnings("error:Unable to parse srs_id")


def write(path, names, crs="EPSG:4490", shapes=None, **options):
    shapes = shapely.to_wkb(shapes or [BOX] * len(names))
    pyogrio.raw.write(path, shapes, [np.array(names, object)], ["name"], crs=crs, geometry_type="Polygon", **options)
    return path


def geojson(folder, geometries, names="abc", **members):
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": item}
        for item, name in zip(geometries, names, strict=False)
    ]
    (path := folder / "a.json").write_text(json.dumps({"type": "FeatureCollection", "features": features, **members}))
    return path


def patch(path, offset, content):
    with path.open("r+b") as stream:
        stream.seek(offset)
        stream.write(content)


def execute(path, statement, *values):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(statement, values)


@pytest.mark.parametrize("command", [("extract", "--shape", "a.csv"), ("quicklook", "--overlay", "a.png")])
def test_a_truncated_shapefile_names_what_it_lost(tmp_path, command):
    path = write(tmp_path / "a.shp", ["甲", "乙", "丙"])
    path.write_bytes(path.read_bytes()[:-60])
    files = samples.write_agri(tmp_path, kinds=["4000M"])
    result = run(command[0], *files, "-p", "C13", command[1], path, "-o", tmp_path / command[2])
    assert (result.exit_code, "missing or damaged: 丙 (number 3)" in " ".join(result.output.split())) == (0, True)


@for_both
@pytest.mark.parametrize(
    "geometry",
    [
        None,
        {"type": "Poligon", "coordinates": [RING]},
        {"type": "Polygon", "coordinates": RING},
        {"type": "Polygon", "coordinates": []},
        {"type": "Polygon", "coordinates": [[*RING[:2], [None, 31], *RING[2:]]]},
        {"type": "Polygon", "coordinates": [RING, [[111, 31], [111], [111, 31.5], [111, 31]]]},
        {"type": "MultiPolygon", "coordinates": [[RING], RING]},
        {"type": "GeometryCollection", "geometries": [SOUND, {"type": "Polygon"}]},
    ],
)
def test_a_geometry_with_a_bad_part_is_named(tmp_path, caplog, read, geometry):
    read(geojson(tmp_path, [SOUND, geometry, SOUND]))
    assert [message.rpartition(": ")[2] for message in caplog.messages] == ["b (number 2)"]


def test_a_lost_feature_keeps_its_number_and_matters_only_if_chosen(tmp_path, caplog):
    assert read_region(geojson(tmp_path, [SOUND, None, SOUND]), ["name=c"]).codes == ("3",)
    assert not caplog.text


@for_both
def test_a_damaged_layer_of_a_geopackage_is_named(tmp_path, caplog, read):
    for name in "ab":
        path = write(tmp_path / "a.gpkg", [name], layer=name, SPATIAL_INDEX="NO")
    execute(path, "UPDATE b SET geom = substr(geom, 1, 60)")
    read(path)
    assert "damaged: b (number 2)" in caplog.text


def test_a_table_shorter_than_its_shapes_gets_a_warning(tmp_path, caplog):
    patch(write(tmp_path / "a.shp", list("abc")).with_suffix(".dbf"), 4, b"\2")
    assert read_region(tmp_path / "a.shp").names == ("a", "b")
    assert "3 shapes but 2 records" in caplog.text


def test_an_overlay_off_the_earth_is_named(tmp_path, caplog):
    shapes = [shapely.box(0, 0, 1e5, 1e5), shapely.box(7e6, 0, 8e6, 1e5)]
    read_outlines(write(tmp_path / "a.gpkg", list("ab"), "+proj=ortho +lon_0=110", shapes))
    assert caplog.messages[-1].endswith("on the Earth: b (number 2)")


@pytest.mark.parametrize(
    ("geometry", "area"),
    [
        ({"TYPE": "polygon", "Coordinates": [RING[:-1]]}, 4),
        ({"type": "Polygon", "coordinates": [[[110, 30, 5, 1], *RING[1:]]]}, 4),
        ({"type": "MultiPolygon", "coordinates": [[RING], [RING[:2]], []]}, 4),
        ({"rings": [RING[::-1], [[110.5, 30.5], [111.5, 30.5], [111.5, 31.5], [110.5, 30.5]]]}, 3.5),
    ],
)
def test_loose_geojson_is_read(tmp_path, caplog, geometry, area):
    assert (read_region(geojson(tmp_path, [geometry])).shapes[0].area, caplog.text) == (pytest.approx(area), "")


@pytest.mark.parametrize(
    ("stored", "code_page", "driver", "names"),
    [
        (["太原".encode("gbk")], None, 0x4D, ["太原"]),
        (["太原".encode("gbk")], None, 0, ["太原"]),
        (["湖北".encode("gbk"), "湖南省".encode("gbk")[:-1]], None, 0, ["湖北", "湖南"]),
        (["湖北".encode("gbk"), "湖南省".encode("gbk")[:-1]], "936", 0, ["湖北", "湖南"]),
        (["湖北".encode(), "湖南省".encode()[:-1]], None, 0, ["湖北", "湖南"]),
        (["湖北".encode(), "湖南省".encode()[:-1]], "UTF-8", 0, ["湖北", "湖南"]),
        (["湖北".encode("gbk")], "UTF-8", 0, ["湖北"]),
        (["湖北".encode("gbk")], "System", 0, ["湖北"]),
        (["湖北".encode()], None, 0x4D, ["湖北"]),
        (["硚口".encode("gbk")], "GB2312", 0, ["硚口"]),
        (["臺北".encode("big5")], None, 0x4F, ["臺北"]),
        (["Омск".encode("cp1251")], "ANSI 1251", 0, ["Омск"]),
        (["Омск".encode()], None, 0, ["Омск"]),
        (["Pérou".encode()], None, 0, ["Pérou"]),
        (["Bogotá".encode("latin-1")], None, 0x57, ["Bogotá"]),
    ],
)
def test_names_are_decoded_whatever_is_declared(tmp_path, stored, code_page, driver, names):
    path = write(tmp_path / "a.shp", [text.decode("latin-1") for text in stored], encoding="ISO-8859-1")
    path.with_suffix(".cpg").unlink(missing_ok=True)
    if code_page:
        path.with_suffix(".cpg").write_text(code_page)
    patch(path.with_suffix(".dbf"), 29, bytes([driver]))
    assert list(read_region(path).names) == names


@pytest.mark.parametrize("encoding", ["gbk", "utf-8-sig"])
def test_a_prj_may_have_a_chinese_name(tmp_path, encoding):
    path = write(tmp_path / "a.shp", ["a"], "EPSG:4547", [shapely.box(5e5, 0, 6e5, 1e5)])  # from 114 E on the equator
    prj = path.with_suffix(".prj")
    prj.write_bytes(prj.read_text().replace("CGCS2000_3_Degree_GK_CM_114E", "高斯投影").encode(encoding))
    assert not prj.read_bytes().isascii()
    assert read_region(path).bounds[:2] == pytest.approx((114, 0))


def test_a_prj_may_be_in_the_form_of_arcinfo(tmp_path):
    path = write(tmp_path / "a.shp", ["a"], shapes=[shapely.box(5e5, 0, 6e5, 1e5)])
    path.with_suffix(".prj").write_text("Projection UTM\nZone 50\nDatum WGS84\nUnits METERS\nParameters\n")
    assert read_region(path).bounds[:2] == pytest.approx((117, 0))


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_a_geopackage_may_have_no_crs(tmp_path, caplog):
    assert read_region(write(tmp_path / "a.gpkg", ["a"], None)).bounds == BOX.bounds
    assert "names no CRS" in caplog.text


def test_a_geopackage_that_is_open_gives_its_latest_edits(tmp_path):
    with closing(sqlite3.connect(write(tmp_path / "a.gpkg", ["old"], SPATIAL_INDEX="NO"))) as database:
        database.executescript("PRAGMA journal_mode = WAL; UPDATE a SET name = 'new'")
        assert read_region(tmp_path / "a.gpkg").names == ("new",)


def test_no_file_of_a_zip_hides_another(tmp_path, caplog):
    class InGbk(zipfile.ZipInfo):
        def _encodeFilenameFlags(self):
            return self.filename.encode("gbk"), self.flag_bits

    names = ("五寨", "武寨", "A", "a", *"bcdefghi")
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for name in names:
            write(tmp_path / "one.shp", [name], "EPSG:4326")
            for part in tmp_path.glob("one.*"):
                stem = "B" if (name, part.suffix) == ("b", ".dbf") else name
                archive.writestr(InGbk(stem + part.suffix), part.read_bytes())
        archive.writestr(InGbk("河流.shx"), b"")
    assert read_region(tmp_path / "a.zip").names == names
    assert [message.rpartition(": ")[2] for message in caplog.messages] == ["河流.shx"]


@pytest.mark.parametrize("suffix", [".json", ".shp", ".gpkg"])
@pytest.mark.parametrize("name", ["2023/06/22", "12:30", "2023-06-22 04:00:00+08", "007", '{"a":1}'])
def test_names_stay_the_files_own_text(tmp_path, suffix, name):
    path = geojson(tmp_path, [SOUND], [name]) if suffix == ".json" else write(tmp_path / f"a{suffix}", [name])
    assert read_region(path, [f"name={name}"]).names == (name,)


@pytest.mark.parametrize("suffix", [".geojson", ".shp", ".gpkg"])
def test_a_long_code_keeps_its_digits_beside_a_gap(tmp_path, suffix):
    codes, options = np.array([420106001001000123, 0, 7]), {"crs": "EPSG:4326", "geometry_type": "Polygon"}
    path = tmp_path / f"a{suffix}"
    pyogrio.raw.write(path, shapely.to_wkb([BOX] * 3), [codes], ["code"], field_mask=[codes == 0], **options)
    assert read_region(path).codes == ("420106001001000123", "2", "7")


READ_ALL = """
import contextlib, os, sys, pyproj
from fy_satpy.errors import FileError
from fy_satpy.vectors.outlines import read_outlines
from fy_satpy.vectors.regions import read_region
for file in sys.argv[1:]:
    for read in (read_region, read_outlines):
        with contextlib.suppress(FileError):
            read(file)
assert pyproj.network.is_network_enabled() and os.environ["PROJ_NETWORK"] == "ON"
pyproj.Transformer.from_pipeline("+proj=hgridshift +grids=control.tif").transform(0, 0)
"""


def test_no_crs_causes_a_request_even_if_proj_may_use_the_network(tmp_path):
    asked = []

    class Listener(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with http.server.HTTPServer(("127.0.0.1", 0), Listener) as server:
        url = f"http://127.0.0.1:{server.server_port}"
        base = 'GEOGCS["x",DATUM["y",SPHEROID["z",6378137,298.25]],PRIMEM["G",0],UNIT["degree",0.0174532925199433]]'
        definitions = [
            url,
            "+init=list:1",
            base.replace("298.25]", f'298.25],EXTENSION["PROJ4_GRIDS","{url}/grid.tif"]'),
            f'PROJCS["p",{base},PROJECTION["Mercator_1SP"],UNIT["metre",1],EXTENSION["PROJ4","+init={url}/a:1"]]',
            'PROJCRS["p",BASEGEOGCRS["x",DATUM["y",ELLIPSOID["z",6378137,298.25]]],CONVERSION["c",'
            'METHOD["PROJ tinshift file=m"]],CS[Cartesian,2],AXIS["e",east],AXIS["n",north],LENGTHUNIT["metre",1]]',
        ]
        files = [write(tmp_path / "nad27.shp", ["a"], "EPSG:4267", [shapely.box(-100, 30, -99, 31)])]
        files.append(geojson(tmp_path, [SOUND], crs={"TYPE": "link", "type": "name", "properties": {"href": url}}))
        for number, definition in enumerate(definitions):
            (folder := tmp_path / str(number)).mkdir()
            files += [write(folder / "a.shp", ["a"]), write(folder / "a.gpkg", ["a"])]
            (folder / "a.prj").write_text(definition)
            execute(files[-1], "UPDATE gpkg_spatial_ref_sys SET organization = 'x', definition = ?", definition)
            files.append(geojson(folder, [SOUND], crs={"type": "name", "properties": {"name": definition}}))
        settings = {"PROJ_NETWORK": "ON", "PROJ_NETWORK_ENDPOINT": url, "PROJ_USER_WRITABLE_DIRECTORY": str(tmp_path)}
        threading.Thread(target=server.serve_forever, daemon=True).start()
        environment = {**os.environ, **settings, "no_proxy": "127.0.0.1"}
        done = subprocess.run([sys.executable, "-c", READ_ALL, *files], env=environment, capture_output=True)
        server.shutdown()
    assert set(asked) == {"/control.tif"}, done.stderr
