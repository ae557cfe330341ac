"""The inner loops, as an install compiles them and as numba does where that has failed."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from fy_satpy.kernels import building, machine_code, trials
from fy_satpy.kernels.signatures import SIGNATURES

GATHER = "gathering.gather"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(machine_code, "FOLDER", tmp_path)
    machine_code._load.cache_clear()
    yield tmp_path
    machine_code._load.cache_clear()


@pytest.mark.parametrize("name", SIGNATURES)
def test_each_trial_changes_its_arrays(name):
    assert trials.result(name, machine_code.loop(name)) != trials.result(name, lambda *arguments: None)


def test_built_code_and_numba_give_the_same_values(folder, monkeypatch):
    image, tile = np.array([[[0, 10], [20, 30]]], np.float32), np.zeros((1, 1, 2), np.float32)
    index = np.array([[[0.5, 0]], [[0.5, 0.25]]], np.float32)
    assert not isinstance(machine_code.loop(GATHER), machine_code.Built)
    machine_code.loop(GATHER)(image, 0, 0, index, 1, False, tile)
    assert tile.tolist() == [[[15, 2.5]]]

    monkeypatch.setattr(building, "SIGNATURES", {GATHER: SIGNATURES[GATHER]})
    (folder / f"{GATHER}.of_other_source.bin").write_bytes(b"stale")
    machine_code.write_code(damaged := folder / machine_code.file_name(GATHER), b"cut short")
    os.truncate(damaged, 35)
    machine_code._load.cache_clear()
    assert not isinstance(machine_code.loop(GATHER), machine_code.Built)
    building.build(folder)
    machine_code._load.cache_clear()
    assert [path.name for path in folder.iterdir()] == [machine_code.file_name(GATHER)]
    built = machine_code.loop(GATHER)
    assert isinstance(built, machine_code.Built)
    built(image, 0, 0, index, 1, False, again := np.zeros_like(tile))
    assert again.tolist() == [[[15, 2.5]]]
    for wrong in (image.astype(float), image[:, :, ::-1], image[0]):
        with pytest.raises(TypeError, match="C order"):
            built(wrong, 0, 0, index, 1, False, again)


def test_code_that_does_not_run_is_not_kept(folder, monkeypatch):
    monkeypatch.setattr(building, "_compile", lambda name: b"no machine code")
    with pytest.raises(subprocess.CalledProcessError):
        building.build(folder)
    assert list(folder.iterdir()) == []


def test_numba_is_imported_only_for_a_loop_that_is_not_built():
    program = """
import sys, fy_satpy.api, fy_satpy.extraction.zones, fy_satpy.imagery.colour
from fy_satpy.kernels.machine_code import Built, loop
print(isinstance(loop(sys.argv[1]), Built), "numba" in sys.modules)
"""
    said = subprocess.run([sys.executable, "-c", program, GATHER], capture_output=True, text=True, check=True).stdout
    assert said.split() in (["True", "False"], ["False", "True"])


def test_numba_notices_a_change_in_what_a_loop_calls(tmp_path):
    shutil.copytree(
        Path(machine_code.__file__).parent, tmp_path / "fy_satpy/kernels", ignore=lambda *_: ["__pycache__"]
    )
    (tmp_path / "fy_satpy/__init__.py").touch()
    shared = tmp_path / "fy_satpy/kernels/compiled.py"
    shared.with_name("tiny.py").write_text(
        "from fy_satpy.kernels.compiled import STEP, compiled\nprint(compiled(lambda: STEP)())", "utf-8"
    )
    for step in (1, 22):
        shared.write_text(f"{shared.read_text('utf-8')}\nSTEP = {step}\n", "utf-8")
        said = subprocess.run([sys.executable, "-m", "fy_satpy.kernels.tiny"], cwd=tmp_path, stdout=subprocess.PIPE)
        assert int(said.stdout) == step


def test_a_damaged_cache_of_numba_is_made_again(tmp_path):
    kernels = tmp_path / "fy_satpy/kernels"
    shutil.copytree(Path(machine_code.__file__).parent, kernels, ignore=lambda *_: ["__pycache__", "built"])
    (tmp_path / "fy_satpy/__init__.py").touch()
    source = "from fy_satpy.kernels.compiled import compiled\n@compiled\ndef seven(cells): cells[0] = 7"
    (kernels / "tiny.py").write_text(source, "utf-8")
    program = """
import os, sys, numpy as np
from pathlib import Path
from fy_satpy.kernels import machine_code, numba_cache

def run():  # as a new process would
    sys.modules.pop("fy_satpy.kernels.tiny", None)
    machine_code._load.cache_clear()
    numba_cache.drop_damaged.cache_clear()
    machine_code.loop("tiny.seven")(cells := np.zeros(1, int))
    print(cells[0], "cached" if machine_code.in_numba("tiny.seven").stats.cache_hits else "compiled")

run()
for ending, spoil in (("nbi", lambda old: b""), ("nbc", lambda old: old[:200] + bytes(400) + old[600:])):
    [path] = Path("cache").rglob(f"*.{ending}")
    path.write_bytes(spoil(path.read_bytes()))
    run()
    run()
"""
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    said = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=environment, text=True)
    assert said.splitlines() == ["7 compiled", *["7 compiled", "7 cached"] * 2]
