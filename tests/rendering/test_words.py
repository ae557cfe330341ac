import re
import subprocess
import sys

import pytest
import xarray as xr

from fy_satpy.core import config
from fy_satpy.rendering.words import colour_bar_label, product_title, translated

CHINESE = re.compile("[\u4e00-\u9fff]")


@pytest.mark.parametrize(
    ("name", "title"),
    [("true_color", "真彩色"), ("CTH", "云顶高度"), ("C13", "通道 C13"), ("10_8um", "10.8 μm 通道"), ("{x}", "{x}")],
)
def test_titles(name, title):
    assert (product_title(name, "zh"), product_title(name, "en")) == (title, name)


def test_a_class_is_translated_within_its_product():
    assert [translated("water", "zh", within) for within in ("Cloud phase", "Fire and hot spots")] == ["暖水云", "水体"]


def test_a_colour_bar_keeps_its_units():
    data = xr.DataArray(0, attrs={"name": "C13", "long_name": "Band C13 brightness temperature", "units": "K"})
    assert colour_bar_label(data, "zh") == "通道 C13 亮温 (K)"
    assert colour_bar_label(data, "en") == "Band C13 brightness temperature (K)"


@pytest.mark.parametrize("reader", ["fy4_l2", "fy3_l2", "fy_awx"])
def test_every_known_variable_and_class_has_a_word(reader):
    for name, spec in config.family(config.readers()[reader]).variables.items():
        for text in filter(None, [spec.long_name, *(spec.classes or {}).values()]):
            assert CHINESE.search(translated(text, "zh", spec.long_name)), text
        assert name == "CLM_qc" or CHINESE.search(product_title(name, "zh")), name


def test_words_need_no_matplotlib():
    code = "import sys, fy_satpy.rendering.words; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
