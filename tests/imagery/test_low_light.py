import datetime as dt

import numpy as np
import pytest
from support import load

from fy_satpy import samples

KINDS = ["1000M", "GEO1K"]


@pytest.fixture(scope="module")
def dusk(tmp_path_factory):
    """Two granules that follow each other, from daylight into moonlight."""
    folder, start = tmp_path_factory.mktemp("dusk"), dt.datetime(2023, 3, 4, 10, 39, 51)
    return [
        file for n in (0, 6) for file in samples.write_mersi(folder, scans=6, kinds=KINDS, start=start, first_scan=n)
    ]


def test_moon_illumination_matches_the_check_value(tmp_path):
    files = samples.write_mersi(tmp_path, scans=1, kinds=["1000M"], start=dt.datetime(2023, 2, 28, 18, 3, 47))
    lit = load(files, "moon_illumination_fraction")
    assert lit.attrs["units"] == "%"
    np.testing.assert_allclose(lit, 63.7, atol=0.1)


@pytest.mark.parametrize(("name", "linear"), [("hncc_dnb", lambda v: v), ("dynamic_dnb", lambda v: 100 * v**2)])
def test_a_surface_is_about_as_bright_by_day_and_by_night_with_no_seam(dusk, name, linear):
    radiance, zenith = load(dusk, "1", calibration="radiance"), load(dusk, "solar_zenith_angle").values
    true = samples.truth.Earth(*map(np.asarray, radiance.attrs["area"].get_lonlats())).reflectance(0.7)
    light = radiance.values / true
    assert light.max() / light.min() > 1e5
    image = load(dusk, name)
    assert image.dtype == np.float32
    ratio = np.where(true < 50, linear(image.values) / true, np.nan)  # bright cloud may reach white
    assert 0.55 < np.nanmin(ratio) < np.nanmax(ratio) < 1.75
    assert np.nanmedian(ratio[zenith > 102]) == pytest.approx(np.nanmedian(ratio[zenith < 85]), rel=0.35)
    assert np.nanmax(np.abs(np.diff(np.log(ratio), axis=1))) < 0.03
    assert np.nanmax(np.abs(np.log(ratio[60] / ratio[59]))) < 0.03


@pytest.mark.parametrize(
    "start", [dt.datetime(2023, 3, 4, 10, 40), dt.datetime(2023, 3, 21, 16), dt.datetime(2023, 3, 4, 4)]
)
def test_day_night_shows_clouds_at_any_hour(tmp_path, start):
    image = load(samples.write_mersi(tmp_path, scans=12, kinds=KINDS, start=start, noise=True), "day_night")
    cloud = samples.truth.Earth(*map(np.asarray, image.attrs["area"].get_lonlats())).cloud
    grey = image.values.mean(axis=0)
    assert image.dtype == np.float32
    assert grey[cloud > 0.95].min() > 0.65 > np.percentile(grey[cloud < 0.05], 99.9)
