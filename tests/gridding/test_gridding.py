import pickle

import numpy as np
import pytest
import xarray as xr
from pyresample import create_area_def
from satpy import Scene
from scipy import ndimage
from support import editing, error_from_truth, scene_of, stored

from fy_satpy import FengYunError, OutsideDataError, regrid, samples


def _scene(folder, names=("6",), kinds=("1000M", "GEO1K"), scans=12, **options):
    scene = scene_of(samples.write_mersi(folder, scans=scans, kinds=kinds, **options))
    scene.load(names)
    return scene


def _error(data, wavelength=10.8):
    return error_from_truth(data.values, *data.attrs["area"].get_lonlats(), wavelength)


def _holes(data):
    valid = np.isfinite(data.values)
    return int((ndimage.binary_fill_holes(valid) & ~valid).sum())


@pytest.fixture(scope="module")
def china(tmp_path_factory):
    return _scene(
        tmp_path_factory.mktemp("china"), ["6", "landseamask", "quality_flags", "satellite_azimuth_angle", "night_fog"]
    )


def _cells(reads, name):
    return sum(cells for variable, cells in reads if variable.name == name)


def test_the_default_grid_holds_the_swath_without_holes_out_to_its_edge(china):
    band = regrid(china)["6"]
    area, (lon, lat) = band.attrs["area"], map(np.asarray, china["6"].attrs["area"].get_lonlats())
    assert (area.crs.to_epsg(), area.pixel_size_x, band.dtype) == (4326, pytest.approx(0.01), np.float32)
    np.testing.assert_allclose(area.area_extent, [lon.min(), lat.min(), lon.max(), lat.max()], atol=0.0101)
    cols, rows = area.get_array_indices_from_lonlat(lon[1:-1, 1:-1], lat[1:-1, 1:-1])
    assert np.isfinite(band.values[rows, cols]).all()
    assert _holes(band) == 0
    assert _error(band) < 0.2
    assert _error(band[:, :300].assign_attrs(area=area[:, :300])) < 1  # where the bow tie is worst


@pytest.mark.parametrize("noise", [False, True])
@pytest.mark.parametrize(("kinds", "res"), [(("1000M", "GEO1K"), 0.01), (("0250M", "GEOQK"), 0.0025)])
def test_at_least_as_close_to_the_truth_as_ewa(tmp_path, kinds, res, noise):
    scene = _scene(tmp_path, kinds=kinds, scans=6, noise=noise)
    ours = regrid(scene, res=res)["6"]
    ewa = scene.resample(ours.attrs["area"], resampler="ewa")["6"].values
    true, ours = samples.truth.Earth(*ours.attrs["area"].get_lonlats()).temperature(10.8), ours.values
    both = np.isfinite(ours + ewa)
    assert np.mean((ours - true)[both] ** 2) < np.mean((ewa - true)[both] ** 2)


def test_positions_that_terrain_has_shifted_are_followed(tmp_path):
    files = samples.write_mersi(tmp_path, scans=4, kinds=["1000M", "GEO1K"])
    with editing(files[1], "Longitude") as lon, editing(files[0], "EV_1KM_LL") as band:
        lon[...] += 0.05 * np.exp(-(((np.arange(1536) - 300) / 6) ** 2))
        band[...] = lon[()]
    scene = scene_of(files)
    scene.load(["1"], calibration="radiance")
    gridded = regrid(scene)["1"]
    assert np.nanpercentile(np.abs(gridded - gridded.x)[:, 5:-5], 99.5) < 0.004


def test_bounds_are_outer_edges_and_a_box_equals_that_part_of_the_whole(china):
    box = regrid(china, (114, 29.5, 116, 30.5), 0.01)["6"]
    assert (box.shape, box.attrs["area"].area_extent) == ((100, 200), (114, 29.5, 116, 30.5))
    assert (float(box.x[0]), float(box.y[0])) == pytest.approx((114.005, 30.495))
    np.testing.assert_allclose(box, regrid(china)["6"].sel(x=box.x, y=box.y, method="nearest"), atol=0.01)


def test_regrid_is_lazy_and_a_box_reads_only_its_part(tmp_path, reads):
    scene = _scene(tmp_path, scans=40)
    box = regrid(scene, (114.8, 29.8, 115.2, 30.2))["6"]
    assert "EV_250_Aggr.1KM_Emissive" not in {variable.name for variable, _ in reads}
    assert np.isfinite(box).all()
    assert 0 < _cells(reads, "EV_250_Aggr.1KM_Emissive") < 0.05 * scene["6"].size
    assert 0 < _cells(reads, "Latitude") < 0.06 * scene["6"].size


def test_flags_classes_and_directions_take_the_nearest_value(china):
    gridded = regrid(china, res=0.03)
    mask = gridded["landseamask"]
    assert (mask.dtype, set(np.unique(mask))) == (np.uint8, {0, 1, 255})
    true = samples.truth.Earth(*mask.attrs["area"].get_lonlats()).land > 0.5
    assert (mask.values == true)[mask.values != 255].mean() > 0.99
    azimuths = gridded["satellite_azimuth_angle"].values
    assert np.isin(azimuths[np.isfinite(azimuths)], china["satellite_azimuth_angle"].values).all()


def test_64_bit_flags_survive(tmp_path):
    files = samples.write_mersi(tmp_path, scans=2, kinds=["1000M"])
    with editing(files[0], "QA_Frame_Flag") as dataset:
        dataset[:] = np.array([2**63 + 1, 2**40 + 2**17], np.uint64)
    scene = scene_of(files)
    scene.load(["quality_flags"])
    assert np.unique(regrid(scene)["quality_flags"]).tolist() == [2**32 - 1, 2**40 + 2**17, 2**63 + 1]


def test_composites_of_mixed_resolutions_are_generated(clean):
    scene = scene_of(clean("FY-3E"))
    scene.load(["night_fog"])
    assert "night_fog" not in scene
    gridded = regrid(scene, (114, 29.7, 116, 30.3))
    assert [data.attrs["name"] for data in gridded] == ["night_fog"]
    assert _error(gridded["night_fog"][2]) < 0.1


def test_missing_values_and_lost_scans_neither_spread_nor_are_filled(tmp_path):
    files = samples.write_mersi(tmp_path, scans=5, kinds=["1000M", "GEO1K"])
    lon, lat = (stored(files[1], name) for name in ("Longitude", "Latitude"))
    with editing(files[0], "EV_250_Aggr.1KM_Emissive") as band, editing(files[1], "Latitude") as latitude:
        band[0, 5, 800], latitude[20:30] = 65535, -9999.9
    scene = scene_of(files)
    scene.load(["6"])
    gridded = regrid(scene, (114, 29.5, 116, 30.5), 0.002)["6"]
    cols, rows = gridded.attrs["area"].get_array_indices_from_lonlat(lon[:, 780:820], lat[:, 780:820])
    expected = np.zeros(rows.shape, bool)
    expected[5, 20] = expected[20:30] = True
    np.testing.assert_array_equal(np.isnan(gridded.values[rows, cols]), expected)
    assert _error(gridded) < 0.2


@pytest.mark.parametrize("bounds", [None, (178, -21, -178, -19), (178, -21, 182, -19)])
def test_across_the_date_line_longitudes_run_on(tmp_path, bounds):
    band = regrid(_scene(tmp_path, centre=(180, -20)), bounds)["6"]
    assert 160 < band.x[0] < 180 < band.x[-1] < 200
    assert (_holes(band), _error(band) < 0.2) == (0, True)


def test_a_global_grid_has_no_streak(tmp_path):
    band = regrid(_scene(tmp_path, centre=(180, -20)), (-180, -30, 180, -10), 0.05)["6"]
    assert np.isnan(band.sel(x=slice(-160, 160))).all()
    assert np.isfinite(band.sel(y=-20, method="nearest")[[0, -1]]).all()


@pytest.mark.parametrize(("latitude", "crs"), [(86, "EPSG:3413"), (-89.99, "EPSG:3031")])
def test_over_a_pole(tmp_path, latitude, crs):
    scene = _scene(tmp_path, centre=(20, latitude), heading=90)
    whole = regrid(scene, res=0.05)["6"]
    assert whole.attrs["area"].area_extent[::2] == (-180, 180)
    assert 90 in np.abs(whole.attrs["area"].area_extent)
    cap = regrid(scene, (-180, 89.8, 180, 90) if latitude > 0 else (-180, -90, 180, -89.8), 0.01)["6"]
    assert np.isfinite(cap).all()
    projected = regrid(scene, crs=crs)["6"]
    assert (projected.attrs["area"].pixel_size_x, _holes(projected)) == (1000, 0)
    assert max(_error(cap), _error(projected)) < 0.2


@pytest.mark.parametrize(("sample", "name", "wavelength"), [("GHI", "C07", 11.4), ("FY-4B", "C13", 10.8)])
@pytest.mark.parametrize("crs", [None, "EPSG:3857"])
def test_geostationary_sources(clean, sample, name, wavelength, crs):
    scene = scene_of(clean(sample), sample)
    scene.load([name])
    band = regrid(scene, crs=crs)[name]
    assert _holes(band) == 0
    assert _error(band, wavelength) < 1.5
    assert np.nanmedian(np.abs(band - scene.resample(band.attrs["area"], resampler="nearest")[name].values)) < 0.5


def test_the_far_side_of_the_earth_gets_nothing(tmp_path):
    scene = scene_of(samples.write_agri(tmp_path, region=(1300, 2600, 148, 148), kinds=["4000M"]), "agri_l1")
    scene.load(["C13"])
    band = regrid(scene, (-180, -10, 180, 10), 0.1)["C13"]
    seen = band.x.values[np.isfinite(band.values).any(axis=0)] % 360
    assert 160 < seen.min() < 185.5 < seen.max() < 105 + 81.4


def _checkerboard(like):
    pattern = np.indices(like.shape).sum(axis=0) % 2
    scene = Scene()
    scene["board"] = xr.DataArray(pattern.astype("f4"), dims=("y", "x"), attrs={"area": like.attrs["area"]}).chunk()
    return scene


@pytest.mark.parametrize(("sample", "name", "res"), [("FY-3E", "6", 0.02), ("GHI", "C02", 0.06), ("LSR", "3", 8)])
def test_a_much_coarser_grid_averages(clean, sample, name, res):
    scene = scene_of(clean(sample), sample)
    scene.load([name])
    values = regrid(_checkerboard(scene[name]), res=res)["board"].values
    assert np.nanpercentile(np.abs(values - 0.5), 75) < 0.06


def test_the_mean_of_gridded_cells_is_exact(clean):
    scene = scene_of(clean("LSR"), "LSR")
    scene.load(["3"])
    np.testing.assert_allclose(regrid(scene, res=6)["3"], scene["3"].coarsen(x=3, y=3).mean(), rtol=1e-6)


def test_any_pyresample_area(china):
    area = create_area_def(
        "lambert", "+proj=laea +lon_0=115 +lat_0=30", area_extent=(-2e5, -1e5, 2e5, 1e5), resolution=1000
    )
    band = regrid(china, area=area)["6"]
    assert band.attrs["area"] == area
    assert _error(band) < 0.2
    assert _error(regrid(regrid(china, area=area), res=0.01)["6"]) < 0.3


def test_gridded_arrays_pickle(china):
    band = regrid(china, res=0.1)["6"].data
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(band)), band)


@pytest.mark.parametrize(
    ("settings", "error", "words"),
    [
        ({"bounds": (0, 0, 10, 10)}, OutsideDataError, "outside the data, which cover west 10"),
        ({"bounds": (110, 35, 120, 25)}, FengYunError, "no box"),
        ({"bounds": (110, np.nan, 120, 25)}, FengYunError, "no box"),
        ({"res": 0}, FengYunError, "above zero"),
        ({"res": "2km"}, FengYunError, "must be a number"),
        ({"res": 1e-5}, FengYunError, "--res.*--allow-huge"),
        ({"res": 1e-300}, FengYunError, "--res"),
        ({"crs": "nonsense"}, FengYunError, "no projection"),
    ],
)
def test_mistakes(china, settings, error, words):
    with pytest.raises(error, match=words):
        regrid(china, **settings)


def test_data_without_navigation_cannot_be_gridded(clean):
    scene = scene_of(clean("FY-3C")[:1], "FY-3C")
    scene.load(["5"])
    with pytest.raises(FengYunError, match="GEO file"):
        regrid(scene)


def test_a_south_up_area_across_the_date_line(tmp_path):
    scene = _scene(tmp_path, centre=(180, -20))
    south_up = create_area_def("south_up", 4326, area_extent=(178, -19, 182, -21), shape=(100, 200))
    np.testing.assert_allclose(
        regrid(scene, area=south_up)["6"][::-1], regrid(scene, (178, -21, 182, -19), 0.02)["6"], atol=1
    )


@pytest.mark.parametrize("crs", ["EPSG:4087", "EPSG:6933", "+proj=merc +units=km +x_0=500000"])
def test_any_cylinder_runs_on_across_its_edge(tmp_path, crs):
    band = regrid(_scene(tmp_path, scans=2, centre=(180, -20)), crs=crs)["6"]
    assert (band.sizes["x"] < 3000, _holes(band), _error(band) < 0.3) == (True, 0, True)


def test_a_swath_is_not_cut_down_to_a_utm_zone(china):
    area = regrid(china, crs="EPSG:32650")["6"].attrs["area"]
    cols, rows = area.get_array_indices_from_lonlat(*map(np.asarray, china["6"].attrs["area"].get_lonlats()))
    assert not np.ma.is_masked(cols + rows)


def test_a_projection_that_is_cut_open_across_the_data_gets_a_warning(tmp_path, caplog):
    scene = _scene(tmp_path, scans=2, centre=(180, -20))
    regrid(scene, res=20000, crs="+proj=moll +lon_0=180")
    assert "cut open" not in caplog.text
    regrid(scene, res=20000, crs="+proj=moll")
    assert "cut open" in caplog.text
