"""Satpy's pull request 3390 lowers the names of recipe files, and replaces `sensor` by a set, `instruments`."""

from functools import partial

import numpy as np
import pytest
import rasterio
import satpy
from satpy import DataQuery, dependency_tree
from satpy.composites import config_loader
from satpy.composites.core import GenericCompositor
from support import ONE_PER_READER, SAMPLES, load, run, scene_of, set_attributes

import fy_satpy
from fy_satpy import samples
from fy_satpy.core import config, recipes

_GREY = """
{key}: {lineage}
composites:
  {name}:
    compositor: !!python/name:satpy.composites.core.GenericCompositor
    prerequisites: [{band}, {band}, {band}]
"""


@pytest.fixture
def folder(tmp_path):
    """The user's folder of recipes. Satpy keeps the sets that it has read, by the configuration path."""
    (tmp_path / "etc" / "composites").mkdir(parents=True)
    with satpy.config.set(config_path=[str(tmp_path / "etc")]):
        yield tmp_path / "etc" / "composites"


@pytest.fixture
def lower_case(folder, monkeypatch):
    search = config_loader.config_search_paths
    monkeypatch.setattr(config_loader, "config_search_paths", lambda name, **options: search(name.lower(), **options))


def _sort_by(monkeypatch, **order):
    def in_order(items, **options):
        return sorted(items, **(order if isinstance(items, dict) else options))

    monkeypatch.setattr(dependency_tree, "sorted", in_order, raising=False)


def _pixels(files, product, path):
    with rasterio.open(fy_satpy.grid(files, product, path, res=0.1)[0]) as file:
        return file.read(), file.tags()["sensor"]


@pytest.mark.parametrize("case", [str.lower, str.upper])
def test_a_scene_prefers_our_recipes_in_either_case(clean, lower_case, monkeypatch, case):
    _sort_by(monkeypatch, key=case)
    scene = scene_of(clean("FY-4B"), "FY-4B")
    scene.load(["C13"])  # from here on, the Scene also takes the name in the band's `sensor`
    scene.load(["true_color", "ndvi"], resolution=4000)
    assert scene["true_color"].attrs["balance_origin"]  # which Satpy's recipe does not know
    assert scene["ndvi"].attrs["units"] == "1"


@pytest.mark.parametrize("product", ["true_color", "natural_color"], ids=["ours", "Satpy's with our modifiers"])
def test_commands_need_no_order_of_names(clean, lower_case, monkeypatch, tmp_path, product):
    usual, _ = _pixels(clean("FY-4B"), product, tmp_path / "usual.tif")
    _sort_by(monkeypatch, reverse=True)
    np.testing.assert_array_equal(_pixels(clean("FY-4B"), product, tmp_path / "reversed.tif")[0], usual)


@pytest.mark.parametrize("spelling", ["Custom-agri_l1", "custom-agri_l1"])
@pytest.mark.parametrize("key", ["sensor_name", "instrument"])
def test_the_users_file_is_found_and_wins(clean, folder, lower_case, spelling, key):
    (folder / f"{spelling}.yaml").write_text(_GREY.format(key=key, lineage=spelling, name="true_color", band="C13"))
    files = clean("FY-4B")
    np.testing.assert_array_equal(load(files, "true_color", "FY-4B")[0], load(files, "C13", "FY-4B"))


def test_the_users_file_keeps_what_it_inherits(clean, folder, lower_case):
    words = partial(_GREY.format, key="sensor_name")
    (folder / "Station.yaml").write_text(words(lineage="Station", name="ndvi", band="C14"))
    (folder / "Custom-agri_l1.yaml").write_text(words(lineage="Station/Custom-agri_l1", name="mine", band="C13"))
    files = clean("FY-4B")
    np.testing.assert_array_equal(load(files, "ndvi", "FY-4B")[0], load(files, "C14", "FY-4B"))
    np.testing.assert_array_equal(load(files, "mine", "FY-4B")[0], load(files, "C13", "FY-4B"))


def test_each_layer_keeps_its_rule_for_resolutions(clean, folder):
    """By Satpy's default a resolution binds a recipe's inputs. Ours take a band that exists only at a coarser one."""
    recipe = _GREY.format(key="sensor_name", lineage="Custom-agri_l1", name="mine", band="C13")
    (folder / "Custom-agri_l1.yaml").write_text(recipe)
    composites = config_loader.load_compositor_configs_for_sensor("0-fy-agri_l1")[0]
    binds = {key["name"]: made.id.id_keys["resolution"]["transitive"] for key, made in composites.items()}
    assert (binds["mine"], binds["day_night"], binds["_snow_fog_dep_2"]) == (True, False, False)
    scene = scene_of(clean("FY-4B"), "FY-4B")
    scene.load([DataQuery(name="mine", resolution=4000), "day_night"], resolution=4000)
    assert {"mine", "day_night"} <= {key["name"] for key in scene.keys()}  # noqa: SIM118


def test_every_reader_has_a_set_in_lower_case_with_the_users_layer_on_top():
    sets = {path.stem: path.read_text() for path in (config.ETC / "composites").glob("0-*.yaml")}
    for reader in config.readers():
        own = [name for name in sets if name.removeprefix("0-fy-").partition("-")[0] == reader]
        assert own, reader
        assert all(name.islower() and sets[name].endswith(f"Custom-{reader}]\n") for name in own)
    assert recipes.set_name("toy_l1") == "Custom-toy_l1"


@pytest.mark.parametrize("sample", ONE_PER_READER)
def test_datasets_name_their_instrument_both_ways(clean, sample):
    """WMO's names are those of its database OSCAR/Space."""
    attrs = load(clean(sample), SAMPLES[sample].band, sample).attrs
    wmo = {"virr": "VIRR (FY-3)", "agri": "AGRI", "ghi": "GHI", "vissr": "VISSR"}
    wmo |= {f"mersi-{kind.lower()}": f"MERSI-{kind}" for kind in ("1", "2", "3", "LL", "RM")}
    assert attrs["instruments"] == {wmo[attrs["sensor"]]}


def test_products_of_two_instruments_in_one_scene_each_name_their_own(tmp_path):
    (tile,) = samples.write_hammer_tile(tmp_path)
    set_attributes(tile, **{"Sensor Name": "MWRI"})
    other = tile.rename(tile.with_name(tile.name.replace("MERSI", "MWRIX")))
    scene = scene_of([other, *samples.write_surface_reflectance(tmp_path)], "fy3_l2")
    scene.load(scene.available_dataset_names())
    named = {(data.attrs["sensor"], *data.attrs["instruments"]) for data in scene}
    assert named == {("mwri", "MWRI"), ("mersi-2", "MERSI-2")}


@pytest.mark.parametrize("key", ["sensor", "instruments"])
def test_composites_whose_instruments_are_a_set_give_the_same_outputs(clean, monkeypatch, tmp_path, key):
    files, combine = clean("VIRR"), GenericCompositor._get_updated_attrs
    usual, _ = _pixels(files, "true_color", tmp_path / "usual.tif")

    def with_a_set(*arguments):
        return {name: item for name, item in combine(*arguments).items() if name != "sensor"} | {key: {"VIRR (FY-3)"}}

    monkeypatch.setattr(GenericCompositor, "_get_updated_attrs", with_a_set)
    pixels, sensor = _pixels(files, "true_color", tmp_path / "set.tif")
    np.testing.assert_array_equal(pixels, usual)
    assert sensor == "virr"
    assert run("quicklook", *files, "-p", "true_color", "-o", tmp_path).exit_code == 0


def test_satpy_reads_back_what_its_cf_writer_saved(clean, tmp_path):
    scene = scene_of(clean("FY-4B")[:1], "FY-4B")
    scene.load(["C13", "night_fog"])
    # HDF5 can crash on a variable of strings if its file is open several times, as in Satpy's reader.
    scene["night_fog"] = scene["night_fog"].drop_vars("bands")
    path = str(tmp_path / "FY-4B-agri-20230621040000-20230621041459.nc")
    scene.save_datasets(writer="cf", filename=path, include_lonlats=False)
    again = satpy.Scene([path], reader="satpy_cf_nc")
    again.load(["C13", "night_fog"])
    for name in ("C13", "night_fog"):
        np.testing.assert_array_equal(again[name], scene[name])
    assert again["C13"].attrs["instruments"] == again["night_fog"].attrs["instruments"] == "AGRI"
