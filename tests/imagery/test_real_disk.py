"""Pictures of the real pixels of an FY-4B disk. Targets are chosen by place, temperature and angle, not by colour."""

from types import SimpleNamespace

import dask
import numpy as np
import pytest
from support import scene_of

from fy_satpy.core import lazy
from fy_satpy.rendering.pictures import to_rgba

_PICTURES = ["true_color", "day_night", "colorized_ir_clouds", "false_color", "C13"]
_VALUES = {
    "kelvin": "C13",
    "red": "C02",
    "infrared": "C03",
    "sun": "solar_zenith_angle",
    "view": "satellite_zenith_angle",
    "ndvi": "ndvi",
}


@pytest.fixture(scope="module")
def disk(reference):
    """Every fourth pixel."""
    scene = scene_of(reference.glob("fy4_disk/*.HDF"), "agri_l1")
    scene.load([*_PICTURES, *_VALUES.values()])
    index = np.arange(1, 2748, 4)

    def thinned(name):
        data = scene[name]
        return data[..., index, index].copy(data=lazy.take(data.data, index, index, [229] * 3))

    arrays = {name: to_rgba(thinned(name)).data for name in _PICTURES}
    (found,) = dask.compute({**arrays, **{key: thinned(name).data for key, name in _VALUES.items()}})
    lon, lat = scene["C13"].attrs["area"].get_lonlats(data_slice=(slice(1, None, 4), slice(1, None, 4)))

    def box(west, south, east, north):
        return (west < lon) & (lon < east) & (south < lat) & (lat < north)

    return SimpleNamespace(**found, box=box, lat=lat, attrs=scene["true_color"].attrs)


def _median(picture, where):
    assert where.sum() > 30
    return np.median(picture[:3, where], axis=1)


def test_the_blue_gain_is_that_of_the_tropical_tops(disk):
    assert disk.attrs["balance_gains"]["C01"] == pytest.approx(90.2 / 74.5, rel=0.02)


@pytest.mark.parametrize("box", [(85, 12, 92, 18), (60, 12, 68, 20), (105, -35, 112, -22), (150, 10, 165, 20)])
def test_clear_sea_is_dark_blue_and_never_black(disk, box):
    is_clear = disk.box(*box) & (disk.kelvin > 287) & (disk.infrared < 5) & (disk.sun < 80)
    red, green, blue = _median(disk.true_color, is_clear)
    assert red < green < blue < 90
    assert blue - red > 15
    assert disk.true_color[2, is_clear].min() > 15  # the darkest are cloud shadows near dusk


def test_tropical_cloud_tops_are_white(disk):
    colour = _median(disk.true_color, (disk.kelvin < 205) & (abs(disk.lat) < 20) & (disk.sun < 45) & (disk.view < 50))
    assert colour.min() > 230
    assert np.ptp(colour) <= 5


def test_the_australian_desert_is_red_brown(disk):
    red, green, blue = _median(disk.true_color, disk.box(120, -28, 135, -22) & (disk.kelvin > 300))
    assert red - green > 20
    assert 15 < green - blue < 1.3 * (red - green)  # olive has far more green than blue, and as much as red


def test_forest_in_myanmar_is_green_with_some_blue(disk):
    is_forest = disk.box(94, 22, 98, 27) & (disk.kelvin > 285) & (disk.infrared > 2.2 * disk.red)
    red, green, blue = _median(disk.true_color, is_forest)
    assert green > red + 5
    assert 25 < blue < red
    assert _median(disk.false_color, is_forest).argmax() == 1


def test_true_colour_fades_into_night_without_a_band(disk):
    rings = [_median(disk.true_color, abs(disk.sun - zenith) < 1).mean() for zenith in range(73, 95, 2)]
    assert (np.diff(rings) <= 1).all()
    assert rings[6] < rings[0] / 2
    assert rings[-1] == 0


def test_the_limb_has_no_hole_and_no_dark_or_coloured_rim(disk):
    assert disk.true_color[3, disk.view < 89.5].all()
    inner, rim = (_median(disk.true_color, (disk.sun < 65) & (abs(disk.view - zenith) < 2)) for zenith in (78, 87))
    assert (rim > 0.8 * inner).all()
    assert np.ptp(rim) < 45


def test_day_night_is_true_colour_by_day_and_shows_cold_cloud_by_night(disk):
    np.testing.assert_allclose(*(image[:, disk.sun < 73] for image in (disk.day_night, disk.true_color)), atol=1)
    warm, cold = (_median(disk.day_night, (disk.sun > 92) & where) for where in (disk.kelvin > 285, disk.kelvin < 215))
    assert warm.max() < 80 < 200 < cold.min()


def test_ndvi_is_the_files_own_ratio_by_day_and_has_no_value_at_night(disk):
    day = disk.sun < 80
    expected = (disk.infrared[day] - disk.red[day]) / (disk.infrared[day] + disk.red[day])
    np.testing.assert_allclose(disk.ndvi[day], expected, atol=1e-6)
    assert np.isnan(disk.ndvi[disk.sun > 87]).all()


def test_the_core_of_the_cyclone_keeps_its_structure(disk):
    core = disk.box(50, -21, 56, -15) & (disk.kelvin < 200)
    assert len(np.unique(disk.C13[0, core])) > 10
    assert np.ptp(_median(disk.colorized_ir_clouds, core)) > 80
