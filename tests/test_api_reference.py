import inspect
import re
import textwrap
from pathlib import Path

import pytest

import fy_satpy
from fy_satpy import samples
from fy_satpy.calibration.spectral import SpectralResponse
from fy_satpy.xarray_backend import FengYunBackend

PAGE = Path(__file__).parents[1] / "docs" / "reference" / "api.md"
PUBLIC = {
    **{f"fy_satpy.{name}": getattr(fy_satpy, name) for name in fy_satpy.__all__},
    **{f"fy_satpy.samples.{name}": getattr(samples, name) for name in samples.__all__ if name != "truth"},
    "fy_satpy": fy_satpy,
    "fy_satpy.samples": samples,
    "fy_satpy.samples.truth.Earth": samples.truth.Earth,
    "fy_satpy.calibration.spectral.SpectralResponse": SpectralResponse,
    "fy_satpy.xarray_backend.FengYunBackend.open_dataset": FengYunBackend.open_dataset,
}
WITH_PARAMETERS = [
    item for item in PUBLIC.values() if inspect.isfunction(item) or inspect.isfunction(vars(item).get("__init__"))
] + [SpectralResponse.radiance, SpectralResponse.brightness_temperature]
EXAMPLES = {
    name: textwrap.dedent(code)
    for name, item in PUBLIC.items()
    for code in re.findall(r"```python\n(.*?)```", item.__doc__, re.DOTALL)
}


def _linked_arguments(docstring):
    """Return the names in those sections of the packages' docstrings that a docstring links to."""
    sections = re.findall(r"^# (.*)\n((?:(?!# ).*\n)*)", fy_satpy.__doc__ + samples.__doc__, re.MULTILINE)
    linked = [text for title, text in sections if f"--{title.lower().replace(' ', '-')}]" in docstring]
    return set(re.findall(r"^- `(\w+)`: \S", "".join(linked), re.MULTILINE))


def test_the_page_has_every_public_name_and_no_other():
    assert sorted(re.findall(r"^::: (\S+)", PAGE.read_text(encoding="utf-8"), re.MULTILINE)) == sorted(PUBLIC)


@pytest.mark.parametrize("item", WITH_PARAMETERS, ids=lambda item: item.__name__)
def test_every_parameter_is_documented(item):
    docstring, parameters = inspect.getdoc(item), inspect.signature(item).parameters.keys() - {"self"}
    own = set(re.findall(r"^    \**([a-z_]+)(?: \(.*?\))?: \S", docstring, re.MULTILINE))
    assert own <= parameters
    assert parameters - own - _linked_arguments(docstring) == set()


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_docstrings_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    samples.write_mersi("fy-satpy-demo/input", kinds=["1000M", "GEO1K"])
    exec(EXAMPLES[name], {})
