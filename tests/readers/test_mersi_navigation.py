import numpy as np
import pytest
from support import editing, load, metres_apart, remove, replace, scene_of, stored

from fy_satpy import DamagedFileError, samples
from fy_satpy.samples.instruments import INSTRUMENTS
from fy_satpy.samples.orbit import direction_of

PLACES = {"China": ((115, 30), -10), "date line": ((180, -20), 190), "pole": ((40, 89.99), 90)}


@pytest.fixture(scope="module", params=PLACES)
def granule(request, tmp_path_factory):
    centre, heading = PLACES[request.param]
    files = samples.write_mersi(tmp_path_factory.mktemp("granule"), scans=2, centre=centre, heading=heading)
    return dict(zip(["1000M", "0250M", "GEO1K", "GEOQK"], files, strict=True))


@pytest.mark.parametrize(
    ("kinds", "truth", "metres", "source"),
    [
        (["0250M", "GEOQK", "GEO1K"], "GEOQK", 0, None),
        (["0250M", "GEO1K"], "GEOQK", 50, "GEO1K"),
        (["0250M"], "GEOQK", 200, "the tie points of 0250M"),
        (["1000M"], "GEO1K", 200, "the tie points of 1000M"),
        (["1000M", "GEOQK"], "GEO1K", 50, "GEOQK"),
    ],
)
def test_positions_come_from_the_best_source(granule, kinds, truth, metres, source):
    band = load([granule[kind] for kind in kinds], "6", resolution=int(kinds[0][:4]))
    expected = [stored(granule[truth], name) for name in ("Longitude", "Latitude")]
    assert np.percentile(metres_apart(band.attrs["area"].get_lonlats(), expected), 99) <= metres
    assert band.attrs.get("fallbacks") == (source and f"positions interpolated from {source}")


def test_angles_at_250_m_hold_through_nadir_and_north(clean):
    files = [file for file in clean("FY-3E") if "GEOQK" not in file.name]
    instrument = INSTRUMENTS["FY-3E"]
    ground = instrument.scanner.scan((115, 30), -10, -0.75, (40, 6144))
    for name, vector in (("satellite", ground.to_satellite), ("solar", direction_of("Sun", instrument.start))):
        zenith, azimuth = (
            load(files, f"{name}_{which}_angle", resolution=250)[:40].values for which in ("zenith", "azimuth")
        )
        true_zenith, true_azimuth = ground.angles(vector)
        assert np.abs(zenith - true_zenith).max() < 0.03
        assert np.abs(((azimuth - true_azimuth + 180) % 360 - 180) * np.sin(np.radians(zenith))).max() < 0.03


def test_angles_default_to_1_km_beside_1_km_bands_as_in_satpy(clean):
    assert load(clean("FY-3E"), "solar_zenith_angle").shape == (20, 1536)
    assert load(clean("FY-3E")[1:], "solar_zenith_angle").shape == (80, 6144)


def test_tie_points_may_stop_one_short(copy, clean):
    (file,) = copy("FY-3E", "1000M")
    for name in ("Longitude", "Latitude"):
        replace(file, name, stored(file, name)[:, :307])
    expected = [stored(clean("FY-3E")[2], name) for name in ("Longitude", "Latitude")]
    assert np.percentile(metres_apart(load([file], "6").attrs["area"].get_lonlats(), expected), 99) < 200


@pytest.mark.parametrize("lost", [-9999.9, 65535, 0, np.nan])
def test_a_lost_scan_loses_its_positions_and_no_others(copy, lost):
    files = copy("FY-3E", "0250M", "GEO1K")
    before = load(files, "latitude", resolution=250).values
    for name in ("Longitude", "Latitude"):
        with editing(files[1], name) as dataset:
            dataset[:10] = lost
    after = load(files, "latitude", resolution=250).values
    assert np.isnan(after[:40]).all()
    np.testing.assert_array_equal(after[40:], before[40:])


def test_a_missing_position_takes_only_its_own_footprint(copy):
    files = copy("FY-3E", "0250M", "GEO1K")
    before = [np.asarray(angle) for angle in load(files, "6").attrs["area"].get_lonlats()]
    with editing(files[1], "Latitude") as dataset:
        dataset[4, 700] = -9999.9
    after = [np.asarray(angle) for angle in load(files, "6").attrs["area"].get_lonlats()]
    rows, cols = np.isnan(after[0]).nonzero()
    assert (set(rows), set(cols)) == (set(range(16, 20)), set(range(2800, 2804)))
    assert np.nanmax(metres_apart(before, after)) < 10


def test_without_navigation_data_load_with_a_warning(clean, caplog):
    band = load(clean("FY-3C")[1:2], "1", "FY-3C")
    assert "area" not in band.attrs
    assert np.isfinite(band).all()
    assert "has no navigation" in caplog.text
    assert "longitude" not in scene_of(clean("FY-3C")[1:2], "FY-3C").available_dataset_names()


def test_only_places_at_exactly_zero_zero_are_lost(copy):
    files = copy("FY-3E", "1000M", "GEO1K")
    with editing(files[1], "Latitude") as lat, editing(files[1], "Longitude") as lon:
        lat[:10], lon[:10, 800:] = 0, 0
    lats = load(files, "latitude").values
    assert (lats[:10, :800] == 0).all()
    assert np.isnan(lats[:10, 800:]).all()


def test_an_angle_needs_no_partner_but_its_own_shape(copy):
    files = copy("FY-3E", "1000M", "GEO1K")
    remove(files[1], "SolarAzimuth")
    replace(files[1], "SensorZenith", stored(files[1], "SensorZenith")[:7])
    np.testing.assert_allclose(load(files, "solar_zenith_angle"), stored(files[1], "SolarZenith") / 100, rtol=1e-6)
    with pytest.raises(DamagedFileError, match=r"GEO1K.*'SensorZenith' has the shape"):
        load(files, "satellite_zenith_angle")
