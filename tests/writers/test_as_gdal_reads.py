"""Outputs, judged by GDAL."""

import numpy as np
import pytest
import rasterio
import xarray as xr
from pyproj import CRS, Transformer
from support import run

import fy_satpy
from fy_satpy import samples
from fy_satpy.errors import FengYunError
from fy_satpy.writers import atomic

HAMMER = "+proj=hammer +R=6363961.03"
PERSPECTIVE = "+proj=nsper +lat_0=30 +lon_0=114 +h=3000000"
ROTATED = "+proj=ob_tran +o_proj=longlat +o_lat_p=60 +o_lon_p=0 +lon_0=110 +ellps=WGS84"
IN_KM = "+proj=lcc +lat_1=30 +lat_2=60 +lon_0=110 +x_0=20000 +units=km"
SCALED_CONE = "+proj=lcc +lat_1=30 +lat_0=30 +lon_0=110 +k_0=0.99"
SWEEP_X = "+proj=geos +h=35785831 +sweep=x +lon_0=105"


@pytest.fixture(scope="module")
def frame(tmp_path_factory):
    return samples.write_agri(tmp_path_factory.mktemp("frame"), kinds=["4000M"])[0]


@pytest.mark.parametrize(
    ("crs", "res", "with_sidecar"),
    [
        ("EPSG:4326", 0.1, ()),
        ("+proj=longlat +lon_wrap=180", 0.1, ()),
        ("+proj=merc +over", 1e4, ()),
        (HAMMER, 1e4, ("geotiff", "cog")),
        (ROTATED, 0.1, ("geotiff", "cog")),
        (SWEEP_X, 1e4, ()),
        (PERSPECTIVE, 1e4, ("cog",)),
        (IN_KM, 10, ()),
        (SCALED_CONE, 1e4, ()),
        ("+proj=utm +zone=50 +units=us-ft", 3e4, ()),
    ],
)
def test_every_format_lies_where_its_crs_says(frame, tmp_path, crs, res, with_sidecar):
    corners = []
    for format in ("netcdf", "geotiff", "cog"):
        (path,) = fy_satpy.grid(frame, "C13", tmp_path / format, crs=crs, res=res, format=format)
        assert len(list(path.parent.iterdir())) == 1 + (format in with_sidecar), format
        with rasterio.open(path) as file:
            corners.append(Transformer.from_crs(file.crs.to_wkt(), 4326, always_xy=True).transform(*file.xy(0, 0)))
        if format == "netcdf":
            saved = xr.load_dataset(path).C13
            y, x = (float(saved[dim][0]) for dim in saved.dims)
    right = Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y)
    np.testing.assert_allclose(corners, [right] * 3, rtol=0, atol=1e-6)


def test_a_map_with_its_crs_beside_it_is_kept_by_a_rerun(frame, tmp_path):
    command = ["grid", frame, "-p", "C13", "--crs", HAMMER, "--res", 10000, "-o", tmp_path / "a.tif"]
    assert "a.tif.aux.xml" in run(*command).stderr
    assert "up to date" in run(*command).stderr


def test_netcdf_describes_its_grid_in_the_terms_of_cf(frame, tmp_path):
    rotated, in_km, cone = (
        xr.load_dataset(fy_satpy.grid(frame, "C13", tmp_path / f"{res}.nc", crs=crs, res=res)[0])
        for crs, res in ((ROTATED, 0.1), (IN_KM, 10), (SCALED_CONE, 10000))
    )
    assert (rotated.lon.standard_name, rotated.lat.standard_name) == ("grid_longitude", "grid_latitude")
    assert (rotated.lon.units, in_km.x.units, in_km.crs.false_easting) == ("degrees", "km", 20)
    assert (list(cone.crs.attrs), CRS(cone.crs.crs_wkt)) == (["crs_wkt"], CRS(SCALED_CONE))


def test_a_replaced_map_loses_its_overviews_mask_and_statistics(frame, tmp_path):
    (path,) = fy_satpy.grid(frame, "C13", tmp_path / "a.tif", res=0.02)
    with rasterio.Env(TIFF_USE_OVR=True, GDAL_TIFF_INTERNAL_MASK=False), rasterio.open(path, "r+") as file:
        file.write_mask(False)
        file.build_overviews([2])
    with rasterio.open(path) as file:
        file.stats()
    assert {"a.tif.ovr", "a.tif.msk", "a.tif.aux.xml"} <= {one.name for one in tmp_path.iterdir()}
    (notes := tmp_path / "a.tif.txt").touch()
    fy_satpy.grid(frame, "C02", path, res=0.02, overwrite=True)
    assert sorted(tmp_path.iterdir()) == [path, notes]


def _full_and_overview(path):
    with rasterio.open(path) as full, rasterio.open(path, overview_level=0) as overview:
        return full.read(1, masked=True).compressed(), overview.read(1, masked=True).compressed()


def test_overviews_of_a_northerly_direction_stay_northerly(tmp_path):
    frame = samples.write_agri(tmp_path, kinds=["4000M"], region=(2000, 1354, 40, 40))  # south of the satellite
    grid = {"bounds": (104.499, -24.5, 105.539, -24.4), "res": 0.001, "format": "cog"}
    _, overview = _full_and_overview(*fy_satpy.grid(frame, "satellite_azimuth_angle", tmp_path / "a.tif", **grid))
    assert set(np.round(overview / 20)) == {0, 18}


def test_overviews_invent_no_class(tmp_path):
    mask = samples.write_agri_product(tmp_path, "CLM")
    full, overview = _full_and_overview(*fy_satpy.grid(mask, "CLM", tmp_path / "a.tif", res=0.003, format="cog"))
    assert len(set(overview)) > 1
    assert set(overview) <= set(full)


@pytest.mark.parametrize("command", ["grid", "quicklook", "animate", "extract"])
@pytest.mark.parametrize("name", ["a.avif", "a.JP2", "a.zarr", "a.nc4", "a.tif.gz"])
def test_the_ending_of_a_format_that_is_not_written_is_refused(frame, tmp_path, command, name):
    result = run(command, frame, "-p", "C13", "-o", tmp_path / name)
    assert (result.exit_code, "a file that ends in" in result.stderr, list(tmp_path.iterdir())) == (1, True, [])


@pytest.mark.parametrize(("command", "name"), [("grid", "maps.v2"), ("quicklook", "fy4b.ir"), ("animate", "2023.06")])
def test_a_folder_may_have_a_dot_in_its_name(frame, tmp_path, command, name):
    assert run(command, frame, "-p", "C13", "-o", tmp_path / name).exit_code == 0
    assert len(list((tmp_path / name).iterdir())) == 1


@pytest.mark.parametrize(("error", "is_blamed"), [(KeyError("a"), False), (MemoryError(), False), (OSError(), True)])
def test_the_disk_is_blamed_only_for_what_it_can_cause(tmp_path, error, is_blamed):
    with pytest.raises(FengYunError, match="cannot be written") as caught, atomic.writing(tmp_path):
        raise error
    assert ("free space" in str(caught.value)) == is_blamed
