import json
import pickle
import zipfile

import numpy as np
import pyogrio
import pytest
import rasterio
import shapely
import xarray as xr
from matplotlib import colormaps, font_manager
from matplotlib.figure import Figure
from PIL import Image
from pyproj import Transformer
from pyresample import create_area_def
from satpy.enhancements.enhancer import get_enhanced_image
from support import editing, load, run
from trollimage.xrimage import XRImage

import fy_satpy
from fy_satpy import samples
from fy_satpy.rendering import fonts
from fy_satpy.rendering.overlays import Overlays
from fy_satpy.vectors.layers import read_layers

GEOS = "+proj=geos +lon_0=105 +h=35786000"
DISK = (-5.5e6, -5.5e6, 5.5e6, 5.5e6)
GREY = 128


def blank(crs, extent, shape=(400, 400), chunks=-1, grey=GREY):
    area = create_area_def("map", crs, area_extent=extent, shape=shape)
    data = xr.DataArray(np.full(shape, grey / 255), dims=("y", "x"), attrs={"area": area})
    return XRImage(data.chunk(chunks))


def drawn(image, **options):
    return (fy_satpy.draw_overlays(image, **options).data.to_numpy()[:3] * 255).round()


def ink(image, **options):
    return (drawn(image, **options) != GREY).any(axis=0)


def around(pixels, image, lon, lat, reach=2):
    area = image.data.attrs["area"]
    x, y = Transformer.from_crs(4326, area.crs, always_xy=True).transform(lon, lat)
    col, row = int((x - area.area_extent[0]) / area.pixel_size_x), int((area.area_extent[3] - y) / area.pixel_size_y)
    window = pixels[row - reach : row + reach + 1, col - reach : col + reach + 1]
    assert window.size
    return window


def write(path, geometry, crs="EPSG:4326", name="a", **options):
    wkb, values = shapely.to_wkb([geometry]), [np.array([name], object)]
    pyogrio.raw.write(path, wkb, values, ["name"], geometry_type=geometry.geom_type, crs=crs, **options)
    return path


# Capes from an atlas, and places far from any shore.
@pytest.mark.parametrize(
    ("crs", "extent", "capes", "empty"),
    [
        (4326, (70, 0, 140, 55), [(77.55, 8.08), (120.85, 21.9)], [(88, 12), (105, 42)]),
        (4326, (160, 55, 200, 75), [(190.35, 66.08)], [(180, 67), (180, 58)]),  # Dezhnev; the cut through Chukotka
        (4326, (-200, -50, -160, -30), [(-181.45, -37.69)], [(-170, -35)]),  # East Cape
        (3031, (-4e6, -4e6, 4e6, 4e6), [(-67.27, -55.98), (170.23, -71.28)], [(0, -80), (180, -85), (0, -90)]),
        (3413, (-4e6, -4e6, 4e6, 4e6), [(-43.9, 59.77), (104.3, 77.72)], [(0, 90), (180, 67.6)]),
        (f"{GEOS} +ellps=WGS84", DISK, [(77.55, 8.08), (142.53, -10.69)], [(85, -20)]),
        (f"{GEOS} +R=6371000", DISK, [(77.55, 8.08)], [(85, -20)]),
        ("+proj=robin +lon_0=150", (-17e6, -9e6, 17e6, 9e6), [(20, -34.83)], [(-140, -40), (170, 35)]),
    ],
)
def test_coastlines_pass_the_capes_and_leave_out_the_cuts(crs, extent, capes, empty):
    image = blank(crs, extent)
    inked = ink(image)
    assert all(around(inked, image, *place).any() for place in capes)
    assert not any(around(inked, image, *place).any() for place in empty)


@pytest.mark.parametrize("earth", ["+ellps=WGS84", "+R=6371000"])
def test_the_far_side_of_the_earth_is_hidden(tmp_path, earth):
    behind = write(tmp_path / "a.gpkg", shapely.box(-90, -20, -60, 20))
    assert not ink(blank(f"{GEOS} {earth}", DISK), coastlines=False, overlays=behind).any()


def test_lakes_are_drawn_but_no_river_that_could_pass_for_a_border():
    image = blank(4326, (95, 10, 140, 55), (1000, 1000))
    inked = ink(image)
    assert around(inked, image, 100.2, 36.9, reach=10).any()  # Qinghai Lake
    assert not around(inked, image, 104.75, 16.55, reach=10).any()  # the Mekong at Savannakhet
    assert not around(inked, image, 132.5, 47.7, reach=10).any()  # the Amur at Tongjiang


def test_tiles_leave_no_seam():
    whole, tiled = (drawn(blank(4326, (110, 0, 130, 20), chunks=chunks)) for chunks in (-1, 97))
    assert np.abs(whole - tiled).max() <= 3


@pytest.mark.parametrize("grey", [0, 255])
def test_lines_are_smooth_and_show_on_black_and_white(grey):
    pixels = drawn(blank(4326, (110, 0, 130, 20), grey=grey)).mean(axis=0)
    assert np.abs(pixels - grey).max() > 100
    assert len(np.unique(pixels)) > 50


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:4490", "EPSG:32650"])
@pytest.mark.parametrize("suffix", [".shp", ".geojson", ".gpkg", ".zip"])
def test_an_overlay_lands_in_its_place_whatever_its_format_and_crs(tmp_path, suffix, crs):
    point = shapely.Point(Transformer.from_crs(4326, crs, always_xy=True).transform(116.3, 39.6))
    path = write(tmp_path / f"北京{suffix.replace('zip', 'shp')}", point, crs)
    if suffix == ".zip":
        parts = list(tmp_path.iterdir())
        with zipfile.ZipFile(path := tmp_path / "a.zip", "w") as archive:
            for part in parts:
                archive.write(part, f"folder/{part.name}")
    inked = ink(blank(4326, (116, 39, 117, 40), (100, 100)), coastlines=False, overlays=[path])
    np.testing.assert_allclose(np.argwhere(inked).mean(axis=0) + 0.5, (40, 30), atol=0.1)


def test_a_track_crosses_the_date_line_and_a_cut_polygon_is_whole(tmp_path):
    track = write(tmp_path / "a.geojson", shapely.LineString([(170, 30), (-170, 30)]))
    halves = shapely.MultiPolygon([shapely.box(170, -20, 180, 0), shapely.box(-180, -20, -170, 0)])
    basin = write(tmp_path / "c.gpkg", shapely.box(100, 40, 180, 55))
    image = blank(4326, (0, -60, 360, 60), (240, 720))
    inked = ink(image, coastlines=False, overlays=[track, write(tmp_path / "b.shp", halves), basin])
    assert all(around(inked, image, *place).any() for place in [(180, 30), (185, 30), (190, -10), (180, 47)])
    assert not any(around(inked, image, *place).any() for place in [(90, 30), (270, 30), (180, -10), (175, -10)])


def test_a_parallel_is_a_circle_round_the_pole(tmp_path):
    path = write(tmp_path / "a.geojson", shapely.LineString([(-180, 70), (180, 70)]))
    inked = ink(blank(3413, (-4e6, -4e6, 4e6, 4e6)), coastlines=False, overlays=path)
    radii = np.hypot(*(np.argwhere(inked) - 199.5).T) * 20
    assert len(radii) > 1000
    assert (
        np.abs(radii - 6397.1 * np.cos(np.radians(70))).max() < 50
    )  # km; the scale is true there, and the Earth's normal radius is 6397.1


@pytest.mark.parametrize("encoding", ["GBK", "UTF-8"])
@pytest.mark.parametrize("declared", [True, False])
def test_chinese_fields_are_read(tmp_path, encoding, declared):
    path = write(tmp_path / "a.shp", shapely.Point(116, 40), name="北京市", encoding=encoding)
    if not declared:
        path.with_suffix(".cpg").unlink()
    assert read_layers(path)[0].fields["name"].tolist() == ["北京市"]


def test_every_layer_of_a_geopackage_is_read(tmp_path):
    for layer, crs in (("a", "EPSG:4326"), ("b", "EPSG:3857")):
        path = write(tmp_path / "a.gpkg", shapely.Point(1, 2), crs, layer=layer)
    assert [layer.crs.to_epsg() for layer in read_layers(path)] == [4326, 3857]


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_a_missing_crs_is_degrees_only_if_it_can_be(tmp_path, caplog):
    assert read_layers(write(tmp_path / "a.shp", shapely.Point(116, 40), None))[0].crs.is_geographic
    assert "names no CRS" in caplog.text
    with pytest.raises(fy_satpy.FileError, match="not degrees"):
        read_layers(write(tmp_path / "b.shp", shapely.Point(5e5, 4e6), None))


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("gone.shp", None, "is no file"),
        ("a.kml", "<kml/>", "is no shapefile"),
        ("a.shp", "text", "does not begin like a shapefile"),
        ("a.gpkg", "text", "does not begin like a GeoPackage"),
        ("a.zip", "text", "cannot be read"),
        ("a.json", "[1]", "not GeoJSON"),
        ("a.json", '{"type": "FeatureCollection", "features": []}', "holds no"),
        ("a.json", '{"type": "Point", "coordinates": [40, 116]}', "not longitude, then latitude"),
        ("a.json", '{"type": "Point", "coordinates": [1, 2], "crs": {"type": "link"}}', "link"),
    ],
)
def test_a_bad_overlay_is_refused_before_any_output(clean, tmp_path, name, content, cause):
    if content:
        (tmp_path / name).write_text(content)
    result = run("grid", clean("GHI")[0], "-p", "C07", "--overlay", tmp_path / name, "-o", tmp_path / "out")
    assert (result.exit_code, name in result.output, cause in result.output) == (1, True, True)
    assert not (tmp_path / "out").exists()


def test_an_overlay_beside_the_map_gets_a_warning_and_overlays_pickle(tmp_path, caplog):
    (path := tmp_path / "a.json").write_text(json.dumps({"type": "Point", "coordinates": [0, 0]}), "utf-8-sig")
    overlays = pickle.loads(pickle.dumps(Overlays.read(False, [path])))
    assert overlays.strokes(blank(4326, (110, 0, 130, 20)).data.attrs["area"]) == []
    assert "a.json lies on the map" in caplog.text


@pytest.fixture(scope="module")
def disk(tmp_path_factory):
    return samples.write_agri(tmp_path_factory.mktemp("disk"), region=(580, 1560, 120, 200), kinds=["4000M"])[0]


def test_grid_draws_on_pictures_and_never_on_values(disk, tmp_path):
    def grid(folder, *options):
        result = run("grid", disk, "-p", "C13", "-p", "natural_color", "-o", tmp_path / folder, *options)
        return result.output, {path.name: rasterio.open(path).read() for path in sorted((tmp_path / folder).iterdir())}

    (_, plain), (said, lined) = grid("plain"), grid("lined", "--coastlines")
    values, picture = plain
    np.testing.assert_array_equal(plain[values], lined[values])
    assert 0.002 < (plain[picture] != lined[picture]).any(axis=0).mean() < 0.2
    assert "C13 keeps its values" in said


def test_lines_do_not_make_an_empty_picture_count(tmp_path):
    empty = samples.write_agri(tmp_path / "in", kinds=["4000M"])[0]
    with editing(empty, "NOMChannel13") as band:
        band[...] = 65535
    result = run(
        "grid", empty, "-p", "C13", "--bounds", 100, 20, 130, 45, "--format=png", "--coastlines", "-o", tmp_path
    )
    assert (result.exit_code, list(tmp_path.glob("*.png"))) == (1, [])


def test_python_draws_the_same_on_a_dataset_and_its_image_and_saves_it(disk, tmp_path):
    data = load([disk], "C13", "agri_l1")
    image = fy_satpy.draw_overlays(data)
    np.testing.assert_array_equal(image.data, fy_satpy.draw_overlays(get_enhanced_image(data)).data)
    for name in ("a.png", "a.tif"):
        image.save(str(tmp_path / name))
    with rasterio.open(tmp_path / "a.tif") as file:
        np.testing.assert_allclose(file.bounds, data.attrs["area"].area_extent)
        np.testing.assert_array_equal(np.moveaxis(file.read(), 0, -1), Image.open(tmp_path / "a.png"))
        assert (file.read(1) != file.read(3)).any()


def test_a_swath_must_be_gridded_first(clean):
    with pytest.raises(fy_satpy.FengYunError, match="regrid"):
        fy_satpy.draw_overlays(load(clean("FY-3E"), "6"))


@pytest.fixture
def quicklook(tmp_path, monkeypatch):
    """Run the command, and return its figure, its pixels and what it said."""
    figures, draw = [], Figure.draw
    monkeypatch.setattr(Figure, "draw", lambda figure, renderer: figures.append(figure) or draw(figure, renderer))

    def get(*arguments):
        result = run("quicklook", *arguments, "-o", tmp_path, "--overwrite")
        assert result.exit_code == 0, result.output
        return figures[-1], np.asarray(Image.open(result.stdout.strip())), result.output

    return get


def test_quicklook_takes_range_colours_title_and_size(disk, quicklook):
    options = ["--range", 210, 290, "--cmap", "turbo", "--title", "Storm $1$", "--size", "803x601"]
    figure, pixels, _ = quicklook(disk, "-p", "C13", *options)
    (image,) = figure.axes[0].images
    assert (pixels.shape, image.get_clim(), image.cmap) == ((601, 803, 3), (210, 290), colormaps["turbo"])
    assert figure.axes[0].get_title().startswith("Storm $1$  (synthetic)\n20")


def test_quicklook_has_coastlines_unless_told(disk, quicklook):
    def yellow(*options):
        pixels = quicklook(disk, "-p", "C13", *options)[1].astype(int)
        return (pixels[..., 0] - pixels[..., 2] > 40).sum()

    assert (yellow() > 500, yellow("--no-coastlines")) == (True, 0)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--range", 300, 200], "lower number"),
        (["--range", "nan", 200], "lower number"),
        (["--cmap", "trubo"], "turbo"),
        (["--size", "99999"], "1920x1080"),
        (["-p", "natural_color", "--cmap", "jet"], "its own colours"),
    ],
)
def test_quicklook_refuses_what_it_cannot_do(disk, tmp_path, options, cause):
    result = run("quicklook", disk, *options, "-o", tmp_path)
    assert (result.exit_code != 0, cause in result.output, list(tmp_path.iterdir())) == (True, True, [])


def test_chinese_without_a_font_gets_one_warning(disk, quicklook, monkeypatch):
    monkeypatch.setattr(font_manager, "findSystemFonts", list)
    monkeypatch.setattr(fonts, "_search", fonts._search.__wrapped__)
    assert quicklook(disk, "-p", "C13", "--title", "台风")[2].count("No installed font") == 1


def test_an_installed_font_fills_in_for_missing_characters(monkeypatch, caplog):
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [str(font_manager.findfont("STIXGeneral"))])
    assert fonts.families_for("\N{SCRIPT SMALL G}") == ["DejaVu Sans", "STIXGeneral"]
    assert not caplog.text


def test_ndvi_has_a_fixed_scale_with_blue_water(disk, quicklook):
    (image,) = quicklook(disk, "-p", "ndvi")[0].axes[0].images
    assert image.get_clim() == (-0.1, 0.9)
    assert image.to_rgba(np.array([-0.5, -0.01, 0.01, 0.8]))[:, :3].argmax(axis=1).tolist() == [2, 2, 0, 1]


def test_the_bar_of_coloured_clouds_is_in_kelvin_and_has_the_pictures_colours(disk, quicklook):
    figure = quicklook(disk, "-p", "colorized_ir_clouds")[0]
    (image,) = figure.axes[0].images
    assert (image.get_clim(), figure.axes[1].get_ylabel()[-3:]) == ((180, 320), "(K)")
    picture = get_enhanced_image(load([disk], "colorized_ir_clouds", "agri_l1")).data.transpose("y", "x", "bands")
    colours = image.to_rgba(load([disk], "C13", "agri_l1").to_numpy())
    assert np.percentile(np.abs(colours[..., :3] - picture.to_numpy()[..., :3]), 99) < 0.02


def test_a_real_full_disk_is_the_globe_unless_a_box_is_given(reference, quicklook):
    figure, pixels, _ = quicklook(reference / "fy4_disk", "-p", "C13", "--size", 400)
    values = figure.axes[0].images[0].get_array()
    assert (pixels.shape[1], values.shape, figure.axes[0].get_facecolor()) == (400, (400, 400), (0, 0, 0, 1))
    assert values.count() / values.size == pytest.approx(np.pi / 4, abs=0.04)
    figure = quicklook(reference / "fy4_disk", "-p", "C13", "--size", 400, "--bounds", 170, -20, -176, -10)[0]
    assert figure.axes[0].get_xlim() == pytest.approx((170, 184), abs=0.1)


def test_a_mercator_map_across_the_date_line_has_the_coasts_beyond_it():
    edge, samoa = 20_037_508, (20_037_508 * (360 - 172.4) / 180, -1_530_000)
    area = create_area_def("a", 3857, area_extent=(edge - 5e5, -2.5e6, edge + 1.5e6, -1e6), resolution=4000)
    cells = Overlays(coastlines=True).strokes(area)[0].segments.reshape(-1, 2)
    assert np.hypot(*(cells - ((samoa[0] - edge + 5e5) / 4000, (-1e6 - samoa[1]) / 4000)).T).min() < 10
