"""Users' own recipes and enhancements apply, as docs/reference/migrating.md says."""

import numpy as np
import pytest
import satpy
from satpy.enhancements.enhancer import get_enhanced_image
from satpy.modifiers import ModifierBase
from support import SAMPLES, load

_RECIPE = """
sensor_name: {sensor}
composites:
  {name}:
    compositor: !!python/name:satpy.composites.core.GenericCompositor
    prerequisites: ["{band}", "{band}", "{band}"]
"""
_MODIFIER = """
sensor_name: Custom-mersi2_l1
modifiers:
  sunz_corrected:
    modifier: !!python/name:test_own_configuration.Doubled
"""
_ENHANCEMENT = """
enhancements:
  mine:
    {match}
    operations:
      - name: stretch
        method: !!python/name:satpy.enhancements.contrast.stretch
        kwargs: {{stretch: crude, min_stretch: 0, max_stretch: 400}}
"""


class Doubled(ModifierBase):
    def __call__(self, datasets, optional_datasets=None, **info):
        doubled = datasets[0].copy(data=2 * datasets[0].data)
        self.apply_modifier_info(datasets[0], doubled)
        return doubled


@pytest.fixture
def configure(tmp_path):
    def write(name, text):
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text, "utf-8")

    with satpy.config.set(config_path=[str(tmp_path)]):
        yield write


@pytest.mark.parametrize(
    ("sample", "sensor", "name"),
    [
        ("FY-3D", "mersi-2", "mine"),
        ("FY-3D", "Custom-mersi2_l1", "true_color"),
        ("FY-4B", "Custom-agri_l1", "true_color"),
        ("LSR", "Custom-fy3_l2", "true_color"),
    ],
)
def test_own_recipes(clean, configure, sample, sensor, name):
    band = SAMPLES[sample].band
    configure(f"composites/{sensor}.yaml", _RECIPE.format(sensor=sensor, name=name, band=band))
    np.testing.assert_array_equal(load(clean(sample), name, sample)[1], load(clean(sample), band, sample))


def test_own_modifier(clean, configure):
    configure("composites/Custom-mersi2_l1.yaml", _MODIFIER)
    modified = load(clean("FY-3D"), "3", "FY-3D", modifiers=("sunz_corrected",))
    np.testing.assert_array_equal(modified, 2 * load(clean("FY-3D"), "3", "FY-3D"))


@pytest.mark.parametrize("match", ['name: "24"', "standard_name: toa_brightness_temperature\n    reader: mersi2_l1"])
def test_own_enhancements(clean, configure, match):
    configure("enhancements/mersi-2.yaml", _ENHANCEMENT.format(match=match))
    band = load(clean("FY-3D"), "24", "FY-3D")
    np.testing.assert_allclose(get_enhanced_image(band).data[0], band / 400, rtol=1e-6)


def test_own_enhancement_of_classes_needs_only_the_standard_name(clean, configure):
    configure("enhancements/mersi-2.yaml", _ENHANCEMENT.format(match="standard_name: landcover"))
    classes = load(clean("FY-3D"), "landcover", "FY-3D")
    np.testing.assert_allclose(get_enhanced_image(classes).data[0], classes / 400, rtol=1e-6)
