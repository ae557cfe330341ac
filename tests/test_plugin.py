import subprocess
import sys

import pytest
from satpy import available_readers

_RENDER = """
import hashlib, sys, warnings
warnings.simplefilter("ignore")
import satpy._config
if sys.argv[1] == "without":
    satpy._config.cached_entry_point = lambda group: []
from satpy import Scene
from satpy.composites.config_loader import load_compositor_configs_for_sensor
from satpy.enhancements.enhancer import get_enhanced_image

for sensor in "mersi-ll mersi-1 mersi-2 mersi-3 mersi-rm ghi agri visir".split():
    recipes, modifiers, _ = load_compositor_configs_for_sensor(sensor)
    print([(key, type(recipe), recipe.attrs) for key, recipe in recipes.items()], modifiers)
if sys.argv[1] == "with":  # having used our reader must not matter either
    Scene(sys.argv[2:], reader="mersi_ll_l1").load(["overview", "day_night"])
scene = Scene(sys.argv[2:], reader="mersi_ll_l1b")
print(scene.available_composite_names())
names = ["1", "6", "overview", "histogram_dnb", "night_fog"]
scene.load(names, resolution=1000)
for name in names:
    print(name, hashlib.sha1(get_enhanced_image(scene[name]).finalize()[0].values.tobytes()).hexdigest())
"""


def _python(program, *arguments):
    return subprocess.run(
        [sys.executable, "-c", program, *arguments], check=True, capture_output=True, text=True
    ).stdout


def test_satpy_finds_every_reader_without_configuration():
    ours = {"mersi_ll_l1", "mersi1_l1", "mersi2_l1", "mersi3_l1", "mersi_rm_l1", "ghi_fy4b_l1", "agri_l1", "fy3_l2"}
    assert {*ours, "fy_awx", "vissr_l1"} <= set(available_readers())


def test_recipes_and_images_of_satpys_own_readers_do_not_change(clean):
    files = clean("FY-3E")
    with_plugin, without = (_python(_RENDER, mode, *files) for mode in ("with", "without"))
    assert "night_fog" in with_plugin
    assert with_plugin == without


@pytest.mark.parametrize("module", ["fy_satpy", "fy_satpy.cli"])
def test_importing_loads_nothing_heavy(module):
    loaded = _python(f"import sys, {module}; print(*sys.modules)").split()
    assert module in loaded
    assert not {"numpy", "satpy", "h5py", "yaml", "rich"}.intersection(loaded)
