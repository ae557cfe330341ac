"""A satellite or an instrument is added by YAML in Satpy's configuration path, with no change to the code."""

import re
from pathlib import Path

import pytest
import satpy
from support import error_from_truth, read_map, run

import fy_satpy
from fy_satpy import FengYunError, samples
from fy_satpy.core import config
from fy_satpy.samples.instruments import INSTRUMENTS, Instrument

_SATELLITE = """
mersi_rm_l1:
  infrared: {"6": [2620, 1, 0], "7": [930, 1.001, -0.4], "8": [830, 1, 0]}
"""
_INSTRUMENT = """
reader:
  name: toy_l1
  long_name: An invented scanner
  sensors: [toy]
  reader: !!python/name:fy_satpy.readers.mersi.reader.MersiReader
  family: mersi
  recipes: [FY-toy]
instrument: TOY
platforms:
  FY-3D: {infrared: {"2": [925, 1.002, -0.3]}}
file_patterns: ['${satellite}_TOY_L1_{start_time:%Y%m%d_%H%M}_${type}_V0.HDF']
file_types:
  1000M: {role: bands, resolution: 1000, rows_per_scan: 10}
  GEO1K: {role: geo, resolution: 1000, rows_per_scan: 10, columns: 512}
bands:
  "1": {kind: solar, wavelength: [0.6, 0.65, 0.7], at: {1000: [Red]}}
  "2": {kind: infrared, wavelength: [10.3, 10.8, 11.3], at: {1000: [Window]}}
"""
_RECIPES = """
sensor_name: FY-toy
composites:
  toy_colour:
    compositor: !!python/name:satpy.composites.core.GenericCompositor
    prerequisites: ["1", "1", "2"]
"""
_LAYOUT = Instrument(
    "{satellite}_TOY_L1_{time}_{kind}_V0.HDF",
    (0.65, 10.8),
    {"1000M": {"Red": (1,), "Window": (2,)}},
    geo_kinds=("GEO1K",),
    columns=512,
    code="TOY",
    long_name="Toy scanner",
)


@pytest.fixture
def configure(tmp_path):
    def write(name, text):
        path = tmp_path / "etc" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")

    with satpy.config.set(config_path=[str(tmp_path / "etc")]):
        yield write


def grid(file, folder, *products):
    chosen = [word for product in products for word in ("-p", product)]
    result = run("grid", file, *chosen, "--bounds", 114.5, 29.8, 115.5, 30.2, "--res", 0.02, "-o", folder)
    assert result.exit_code == 0, result.output
    return sorted(folder.iterdir())


def test_a_new_satellite_is_one_file(configure, monkeypatch, tmp_path):
    configure("platforms/FY-3X.yaml", _SATELLITE)
    monkeypatch.setitem(INSTRUMENTS, "FY-3X", INSTRUMENTS["FY-3G"])
    files = samples.write_mersi(tmp_path / "in", "FY-3X")
    (output,) = grid(files[0], tmp_path / "out", "7")
    assert output.name.startswith("FY3X_MERSI-RM_")
    assert error_from_truth(*read_map(output), 10.736) < 1
    assert len(satpy.find_files_and_readers(base_dir=tmp_path / "in", reader="mersi_rm_l1")["mersi_rm_l1"]) == 2
    assert "Satellites: FY-3G, FY-3X" in run("readers").output


def test_a_new_instrument_is_its_reader_its_recipes_and_a_layout(configure, monkeypatch, tmp_path):
    configure("readers/toy_l1.yaml", _INSTRUMENT)
    configure("composites/FY-toy.yaml", _RECIPES)
    monkeypatch.setitem(INSTRUMENTS, "FY-3D", _LAYOUT)
    files = samples.write_mersi(tmp_path / "in", "FY-3D")
    band, colour = grid(files[0], tmp_path / "out", "2", "toy_colour")
    assert re.fullmatch(r"FY3D_TOY_.*toy_colour\.tif", colour.name)
    assert error_from_truth(*read_map(band)) < 1
    assert run("check", *files).exit_code == 0


@pytest.mark.parametrize(
    ("name", "text", "key"),
    [
        ("platforms/FY-3X.yaml", _SATELLITE.replace("infrared", "infra_red"), "infra_red"),
        ("platforms/FY-3X.yaml", _SATELLITE.replace("mersi_rm_l1", "mersi_l9"), "mersi_l9"),
        ("readers/toy_l1.yaml", _INSTRUMENT.replace("kind: solar, ", ""), "kind"),
        ("readers/toy_l1.yaml", _INSTRUMENT.replace(", rows_per_scan: 10}", "}"), "rows_per_scan"),
        ("families/mersi.yaml", "fields: {height: {read: altitude}}", "keys"),
    ],
    ids=["unknown key", "unknown reader", "missing key", "key that the family needs", "key that a field needs"],
)
def test_a_wrong_key_is_named_with_its_file(configure, name, text, key):
    configure(name, text)
    with pytest.raises(FengYunError, match=f"{Path(name).name}.*`{key}`"):
        config.readers()


def test_other_readers_in_the_configuration_path_are_left_alone(configure):
    configure("readers/abi_l1b.yaml", "reader: {name: abi_l1b}\ndatasets: {}")
    assert "abi_l1b" not in config.readers()


def test_nothing_outside_the_readers_names_a_family():
    package = Path(fy_satpy.__file__).parent
    family = re.compile(
        r"readers\.(mersi|fy4|level2)|readers import .*\b(mersi|fy4|level2)\b|\b(Mersi|Fy4|Level2)(File|Reader)"
        r"|fy3_l2|LEVEL2_READER|name_parts|\.is_grid"
    )
    outside = [path for path in package.rglob("*.py") if package / "readers" not in path.parents]
    assert len(outside) > 50
    assert [path.name for path in outside if family.search(path.read_text(encoding="utf-8"))] == []
