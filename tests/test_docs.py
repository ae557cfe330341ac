import re
import shlex
import shutil
from pathlib import Path

import pytest
from support import ONE_PER_READER, SAMPLES, run, scene_of

from fy_satpy import samples

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/**/*.md")])


def _examples(page):
    """Return each Python block, and each `fy-satpy` command but the demo, which has its own test."""
    found = []
    for language, code in re.findall(r"```(python|sh)\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
        commands = [line for line in code.splitlines() if line.startswith("fy-satpy") and line != "fy-satpy demo"]
        found += [code] if language == "python" else [shlex.split(command)[1:] for command in commands]
    return found


@pytest.fixture(scope="module")
def demo_input(tmp_path_factory):
    return samples.write_mersi(tmp_path_factory.mktemp("demo"), scans=12, kinds=["1000M", "GEO1K"])[0].parent


@pytest.mark.parametrize("page", [page for page in PAGES if _examples(page)], ids=lambda page: page.name)
def test_examples_run(page, demo_input, tmp_path, monkeypatch):
    shutil.copytree(demo_input, tmp_path / "fy-satpy-demo" / "input")
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for example in _examples(page):
        if isinstance(example, str):
            exec(example, namespace)
        else:
            assert run(*example).exit_code == 0, example


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("sample", ONE_PER_READER)
def test_every_dataset_is_on_its_readers_pages(clean, sample):
    scene, own = (
        scene_of(clean(sample), sample),
        ROOT / "docs" / "reference" / "readers" / f"{SAMPLES[sample].reader}.md",
    )
    pages = [own, *(own.with_name(name) for name in re.findall(r"\((\w+\.md)\)", own.read_text(encoding="utf-8")))]
    text = "".join(page.read_text(encoding="utf-8") for page in pages)
    assert [
        name for name in scene.available_dataset_names() if not name[-1].isdigit() and f"`{name}`" not in text
    ] == []
