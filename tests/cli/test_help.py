"""`--help` is grouped, narrow and light, and its examples run."""

import datetime as dt
import json
import re
import shlex
import shutil
import subprocess
import sys

import pytest
from serving import viewing
from support import run

from fy_satpy import samples
from fy_satpy.cli import cli, demo

PAGES = ["", *cli.commands]
# Nothing that PowerShell or sh would expand or split, such as $, a comma, a backslash or a single quote.
PORTABLE = re.compile(r"fy-satpy( [\w./-]+)+")


def help_of(command):
    result = run(*command.split(), "--help")
    assert result.exit_code == 0
    return result.stdout


def examples_of(command):
    lines = [line.strip() for line in help_of(command).partition("\nExamples:\n")[2].splitlines()]
    return [line for line in lines if line and not line.startswith("# ")]


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    samples.write_mersi(folder / "fy-satpy-demo" / "input", scans=12, kinds=["1000M", "GEO1K"])
    for minute in (0, 15):
        samples.write_agri(folder / "my-data", kinds=["4000M"], start=dt.datetime(2023, 6, 21, 4, minute))
    (folder / "sites.csv").write_text("name,lon,lat\nWuhan,114.3,30.6\n", "utf-8")
    return folder


@pytest.mark.parametrize("command", PAGES)
def test_help_fits_any_terminal_and_ends_with_two_examples(command):
    text = help_of(command)
    assert text.isascii()
    assert [line for line in text.splitlines() if len(line) > 80] == []
    assert [bool(PORTABLE.fullmatch(line)) for line in examples_of(command)] == [True, True]


@pytest.mark.parametrize("command", cli.commands)
def test_every_option_has_a_heading_and_a_text(command):
    options = [option for option in cli.commands[command].params if option.param_type_name == "option"]
    grouped = re.split(r"\n(?:Other options|Options):\n", help_of(command))[0]
    rows = " ".join(re.findall(r"(?m)^  (-.*?)(?:  |$)", grouped)).replace(",", "").split()
    assert [option.name for option in options if not (option.help and set(option.opts) <= set(rows))] == []


def test_the_main_help_lists_whole_summaries_with_the_first_steps_first():
    rows = help_of("").partition("Commands:\n")[2].partition("\n\n")[0].splitlines()
    assert [row.split()[0] for row in rows[:3]] == ["demo", "info", "quicklook"]
    assert [row.split(maxsplit=1)[1] for row in rows] == [one.help.splitlines()[0] for one in cli.commands.values()]


def test_help_imports_no_large_library():
    code = (
        "import sys; from fy_satpy.cli import cli\n"
        "for name in cli.commands: cli([name, '--help'], standalone_mode=False)\n"
        "sys.exit(', '.join({'numpy', 'satpy', 'rich', 'yaml'} & set(sys.modules)) or 0)"
    )
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, check=False)
    assert (result.returncode, result.stderr) == (0, b"")


@pytest.mark.parametrize("example", dict.fromkeys(line for page in PAGES for line in examples_of(page)))
def test_an_example_runs(example, inputs, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(inputs, tmp_path / "here"))
    monkeypatch.setattr(demo, "_SCANS", 4)
    words = shlex.split(example)[1:]
    if words[0] == "view":
        with viewing(*words[1:]) as server:
            assert server.json("/frames")["frames"]
        return
    result = run(*words)
    assert (result.exit_code, result.stderr) == (0, "")
    assert json.loads(result.stdout) if "--json" in words else result.stdout
    if "-o" in words:
        assert (tmp_path / "here" / words[words.index("-o") + 1]).exists()
