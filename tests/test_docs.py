"""The manual's examples run, and the start and how-to pages show what they really give.

On those pages, a `text` block is what the code before it prints, with `...` for any text within a line. A table after
`<!-- rows of FILE -->` holds that file's first rows. A `csv` block is a practice file.
"""

import contextlib
import csv
import io
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
from support import ONE_PER_READER, SAMPLES, run, scene_of

from fy_satpy import samples
from fy_satpy.cli import cli

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = sorted([*ROOT.glob("README*.md"), *DOCS.glob("**/*.md")])
START, HOW_TO = DOCS / "index.md", sorted(DOCS.glob("how-to/*.md"))
CHINESE = {page: DOCS / "zh" / page.relative_to(DOCS) for page in [START, DOCS / "getting-data.md", *HOW_TO]}
CHINESE[ROOT / "README.md"] = ROOT / "README.zh-CN.md"
GALLERY = runpy.run_path(str(DOCS / "make_gallery.py"))
DECIMAL = r"(-?\d+\.\d+)"


def _name(page):
    return page.relative_to(ROOT).as_posix()


def _blocks(page):
    """Return the language and text of each fenced block, and the file's name and text of each table of rows."""
    pattern = r"(?s:```(\w+)\n(.*?)```)|<!-- rows of (\S+) -->\n\n((?:\|.*\n)+)"
    return [(a or c, b or d) for a, b, c, d in re.findall(pattern, page.read_text(encoding="utf-8"))]


def _commands(code):
    return [shlex.split(line)[1:] for line in code.splitlines() if line.startswith("fy-satpy")]


def _shows_real_data(page):
    return any(name in code for _, code in _blocks(page) for name in GALLERY["REAL"])


def _agrees(shown, actual):
    """Tell whether two lines are the same, but for rounding, spacing, Windows' separators and `...`."""
    shown, actual = (" ".join(line.replace("\\", "/").split()) for line in (shown, actual))
    pieces = re.split(DECIMAL, shown)
    found = re.fullmatch(DECIMAL.join(re.escape(text).replace(r"\.\.\.", ".*") for text in pieces[::2]), actual)
    return bool(found) and all(
        float(value) == pytest.approx(float(number), rel=1e-6, abs=10 ** -max(2, len(number.partition(".")[2])))
        for number, value in zip(pieces[1::2], found.groups(), strict=True)
    )


def _assert_shown(shown, actual):
    assert len(shown) == len(actual), "\n".join(actual)
    assert [pair for pair in zip(shown, actual, strict=True) if not _agrees(*pair)] == []


def _assert_rows(table, file):
    header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
    actual = list(csv.DictReader(Path(file).read_text(encoding="utf-8-sig").splitlines()))[: len(rows)]
    _assert_shown(["|".join(row) for row in rows], ["|".join(row[name] for name in header) for row in actual])


def _run(command):
    if command[0] == "view":  # it would serve for ever, so only its options are tried
        cli.get_command(None, "view").make_context("view", command[1:])
        return ""
    result = run(*command)
    assert result.exit_code == 0, (command, result.output)
    return result.output


def _follow(page, folder, *, compare, skip=()):
    """Run a page's examples in order, but for the commands in `skip`."""
    namespace, printed = {}, ""
    with contextlib.chdir(folder):
        for kind, text in _blocks(page):
            if kind == "sh":
                printed = "".join(_run(command) for command in _commands(text) if command[0] not in skip)
            elif kind == "python":
                with contextlib.redirect_stdout(io.StringIO()) as output:
                    exec(text, namespace)
                printed = output.getvalue()
            elif compare and kind == "text":
                _assert_shown(text.splitlines(), printed.rstrip().splitlines())
            elif compare and kind == "csv":
                assert text in [file.read_text(encoding="utf-8-sig") for file in Path().glob("*.csv")]
            elif compare and kind.endswith(".csv"):
                _assert_rows(text, kind)


@pytest.fixture(scope="module")
def demo_input(tmp_path_factory):
    return samples.write_mersi(tmp_path_factory.mktemp("demo"), scans=12, kinds=["1000M", "GEO1K"])[0].parent


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    with contextlib.chdir(tmp_path_factory.mktemp("inputs")):
        runpy.run_path(str(ROOT / "examples" / "practice.py"))
        return Path("practice").resolve()


@pytest.fixture(scope="module")
def practice(inputs, tmp_path_factory):
    """One folder for all pages, as a reader has it, so their outputs must not clash."""
    return shutil.copytree(inputs, tmp_path_factory.mktemp("manual") / "practice")


@pytest.fixture(scope="module")
def real(reference, inputs, tmp_path_factory):
    folder = shutil.copytree(inputs, tmp_path_factory.mktemp("manual") / "real")
    GALLERY["put_real_files"](reference, folder)
    return folder


def test_the_start_page_shows_what_its_steps_give(tmp_path):
    _follow(START, tmp_path, compare=True)


@pytest.mark.parametrize("page", HOW_TO, ids=_name)
def test_a_how_to_page_works_on_the_practice_files(page, practice):
    _follow(page, practice, compare=not _shows_real_data(page))


@pytest.mark.parametrize("page", list(filter(_shows_real_data, HOW_TO)), ids=_name)
def test_a_how_to_page_shows_what_real_data_give(page, real):
    _follow(page, real, compare=True, skip=["quicklook"])


@pytest.mark.parametrize(
    "page",
    [
        page
        for page in PAGES
        if page not in [START, *HOW_TO, *CHINESE.values()]
        and any(kind == "python" or (kind == "sh" and _commands(code)) for kind, code in _blocks(page))
    ],
    ids=_name,
)
def test_other_examples_run(page, demo_input, tmp_path):
    shutil.copytree(demo_input, tmp_path / "fy-satpy-demo" / "input")
    _follow(page, tmp_path, compare=False, skip=["demo"])


@pytest.mark.parametrize(
    ("shown", "actual", "agrees"),
    [
        ("Wuhan|288.77|K", "Wuhan|288.772736|K", True),
        ("Wuhan|288.77|K", "Wuhan|288.79|K", False),
        ("Wuhan|0.0|mm", "Wuhan|0.05|mm", False),
        ("Wuhan||mm", "Wuhan|0.0|mm", False),
        ("Kept .../maps/a.tif", r"Kept D:\work\maps\a.tif", True),
        ("maps/a.tif", "maps/b.tif", False),
    ],
)
def test_shown_output_may_differ_only_in_form(shown, actual, agrees):
    assert _agrees(shown, actual) is agrees


@pytest.mark.parametrize("page", CHINESE, ids=_name)
def test_a_chinese_page_has_the_examples_of_its_twin(page):
    assert _blocks(CHINESE[page]) == _blocks(page)


def test_every_picture_is_small_and_can_be_drawn_again():
    pictures = list(DOCS.glob("gallery/*"))
    assert {picture.stem for picture in pictures} == {*GALLERY["commands"](), "viewer"}
    assert max(picture.stat().st_size for picture in pictures) <= GALLERY["MAX_BYTES"]


@pytest.mark.parametrize("page", PAGES, ids=_name)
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
