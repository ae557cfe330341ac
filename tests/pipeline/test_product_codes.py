"""A product's code, asked for as a dataset, leads to the product's datasets."""

from functools import partial

import h5py
import pytest
from support import run

from fy_satpy import samples


def layered_water(folder):
    [path] = samples.write_agri_product(folder, "QPE")
    with h5py.File(path, "r+") as file:
        file.move("Precipitation", "TPW")
        file["LPW_LOW"] = file["TPW"][()]
        for key in ("File Name", "ProductName"):
            file.attrs.pop(key, None)
    path.rename(path.with_name(path.name.replace("QPE", "LPW")))


def rain_among_others(folder):
    samples.write_agri(folder, kinds=["4000M"])
    for product in ("LST", "QPE"):
        samples.write_agri_product(folder, product)


@pytest.mark.parametrize(
    ("write", "code", "meant"),
    [
        (partial(samples.write_agri_product, product="QPE"), "QPE", "Precipitation"),
        (rain_among_others, "qpe", "Precipitation"),
        (layered_water, "LPW", "LPW_LOW or TPW"),
        (samples.write_cloud_mask, "CLM", "cloud_mask"),
        (samples.write_hammer_tile, "NVI", "1000M_10day_NDVI"),
        (samples.write_surface_reflectance, "LSR", "1 or 2 or 3 or 4"),
        (samples.write_fire_list, "GFR", "fires"),
    ],
)
def test_a_code_leads_to_its_datasets(tmp_path, write, code, meant):
    write(tmp_path / "in")
    result = run("grid", tmp_path / "in", "-p", code, "-o", tmp_path / "out")
    assert (result.exit_code, f"Did you mean {meant}?" in result.stderr) == (1, True), result.stderr
