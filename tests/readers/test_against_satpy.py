"""Satpy's own readers open the samples, which shows that their layout is the one that real files have."""

import dask
import numpy as np
import pytest
from satpy import DataQuery
from support import SAMPLES, scene_of

WITH_BUILTIN = [name for name, sample in SAMPLES.items() if sample.builtin]


def _is_comparable(name, data_id):
    """Leave out what docs/methods.md lists as different on purpose, and what Satpy does not compute."""
    calibration, band = data_id.get("calibration"), data_id["name"]
    is_solar = "wavelength" in data_id and data_id["wavelength"].central < 3
    if calibration == "brightness_temperature":
        return not name.startswith("FY-3")
    if calibration == "radiance" and not name.startswith("FY-3"):
        return False
    if calibration == "radiance" and is_solar and name in ("FY-3F", "FY-3H"):
        return False
    if name == "FY-3G" and is_solar and band != "1":
        return calibration == "counts"
    return not (name == "FY-3E" and band == "1" and calibration == "counts")


@pytest.mark.parametrize("name", WITH_BUILTIN)
def test_values_and_attributes_agree(clean, name):
    ours, theirs = scene_of(clean(name), name), scene_of(clean(name), SAMPLES[name].builtin)
    ids = [data_id for data_id in theirs.available_dataset_ids() if _is_comparable(name, data_id)]
    queries = [
        DataQuery(**{k: v for k, v in i.to_dict().items() if k in ("name", "resolution", "calibration")}) for i in ids
    ]
    assert len(queries) > 15
    for scene in (ours, theirs):
        scene.load(queries)
    values = dask.compute([(ours[query].data, theirs[query].data) for query in queries])[0]
    for query, (our_values, their_values) in zip(queries, values, strict=True):
        known = np.isfinite(their_values)
        assert known.mean() > 0.9, query
        np.testing.assert_allclose(our_values[known], their_values[known], rtol=1e-5, atol=1e-4, err_msg=str(query))
        keys = ["start_time", "platform_name", "rows_per_scan"] + ["sensor"] * (name != "FY-3H")
        assert [ours[query].attrs.get(key) for key in keys] == [theirs[query].attrs.get(key) for key in keys]


@pytest.mark.parametrize("name", WITH_BUILTIN)
def test_our_names_and_defaults_include_satpys(clean, name):
    ours, theirs = scene_of(clean(name), name), scene_of(clean(name), SAMPLES[name].builtin)
    assert set(theirs.all_dataset_names()) <= set(ours.available_dataset_names())
    assert set(theirs.available_composite_names()) <= set(ours.available_composite_names())
    names = theirs.available_dataset_names()
    for scene in (ours, theirs):
        scene.load(names)
    for key in ("resolution", "calibration"):
        assert [ours[n].attrs.get(key) for n in names] == [theirs[n].attrs.get(key) for n in names]


@pytest.mark.parametrize("name", ["FY-4A", "FY-4B", "GHI"])
def test_geostationary_areas_agree_within_satpys_own_error(clean, name):
    areas = []
    for reader in (name, SAMPLES[name].builtin):
        scene = scene_of(clean(name)[:1], reader)
        scene.load(["C01"])
        areas.append(scene["C01"].attrs["area"])
    np.testing.assert_allclose(areas[0].area_extent, areas[1].area_extent, atol=1.01 * areas[0].pixel_size_x)
