"""What Windows does differently, imitated: code pages, forbidden names, drives, open files and spawned workers."""

import errno
import functools
import gzip
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import psutil
import pyogrio
import pytest
import shapely
import variations
from click.testing import CliRunner
from support import load, read_map, run

from fy_satpy import samples
from fy_satpy.cli import cli
from fy_satpy.errors import FengYunError
from fy_satpy.io import hdf4
from fy_satpy.pipeline.parsing import parse_area
from fy_satpy.system import paths, scratch
from fy_satpy.vectors.layers import read_layers
from fy_satpy.writers import atomic

linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux takes any bytes as a name")

GBK_BYTES = "数据".encode("gbk").decode("utf-8", "surrogateescape")
PRODUCT = ["-p", "3", "--res", "5"]
BOX = shapely.box(100, 20, 120, 40)


@pytest.fixture
def windows(monkeypatch):
    """Windows' rules, with HDF4 and NetCDF libraries that find only paths in ASCII."""

    def narrow(opener):
        def opening(path, *args):
            if not os.path.abspath(path).isascii():
                raise PermissionError(errno.EACCES, "Permission denied")
            return opener(path, *args)

        return opening

    monkeypatch.setattr(paths, "IS_WINDOWS", True)
    for module, name in ((netCDF4, "Dataset"), (hdf4, "SD"), (hdf4, "HDF")):
        monkeypatch.setattr(module, name, narrow(getattr(module, name)))


@pytest.fixture(scope="module")
def product(clean):
    import fy_satpy.writers.cube  # noqa: F401  (its annotations need the real netCDF4.Dataset)

    return clean("LSR")[0]


@pytest.fixture(scope="module")
def expected(product, tmp_path_factory):
    path = tmp_path_factory.mktemp("plain") / "a.tif"
    run("grid", product, *PRODUCT, "-o", path)
    values = read_map(path)[0]
    assert np.isfinite(values).sum() > 20
    return values


@pytest.fixture(scope="module")
def in_hdf4(product, tmp_path_factory):
    return variations.hdf4(Path(shutil.copy(product, tmp_path_factory.mktemp("hdf4"))))


@pytest.fixture(scope="module")
def vectors(tmp_path_factory):
    folder = tmp_path_factory.mktemp("vectors")
    for name in ("box.shp", "box.gpkg"):
        features = np.array([BOX.wkb], object), [np.array(["湖北"], object)], ["name"]
        pyogrio.raw.write(folder / name, *features, geometry_type="Polygon", crs="EPSG:4326", encoding="UTF-8")
    with zipfile.ZipFile(folder / "box.zip", "w") as archive:
        for suffix in ("shp", "shx", "dbf", "prj"):
            archive.write(folder / f"box.{suffix}", f"box.{suffix}")
    return folder


def _values(path, tmp_path):
    plain = shutil.copyfile(path, tmp_path / f"plain{path.suffix}")
    if path.suffix == ".tif":
        return read_map(plain)[0]
    with h5py.File(plain) as file:
        return file["CHANNEL_3"][()].squeeze()


def _every_output(file, folder):
    grid, figure = ["grid", file, *PRODUCT], ["-p", "3", "--size", "300", "--no-coastlines"]
    commands = {
        "a.tif": grid,
        "cog.tif": [*grid, "--format", "cog"],
        "a.nc": grid,
        "stack.nc": [*grid, "--stack"],
        "a.png": grid,
        "a.mp4": ["animate", file, *figure],
        "a.gif": ["animate", file, *figure],
        **{f"a.{kind}": ["extract", file, "-p", "3", "--point", "110", "30"] for kind in ("csv", "xlsx", "geojson")},
    }
    return {name: [*map(str, command), "-o", str(folder / name)] for name, command in commands.items()}


def _require_maps(folder, expected, tmp_path):
    for name in ("a.tif", "cog.tif", "a.nc", "stack.nc"):
        np.testing.assert_array_equal(_values(folder / name, tmp_path), expected)


@linux
def test_a_folder_whose_name_is_gbk_bytes(in_hdf4, expected, tmp_path):
    (folder := tmp_path / GBK_BYTES).mkdir()
    commands = _every_output(shutil.copy(in_hdf4, folder / f"{GBK_BYTES}.HDF"), folder / "out")
    for command in commands.values():
        result = run(*command)
        assert (result.exit_code, result.stderr) == (0, ""), command
    assert sorted(os.listdir(folder / "out")) == sorted(commands)
    _require_maps(folder / "out", expected, tmp_path)
    assert all("up to date" in run(*commands[name]).stderr for name in ("a.tif", "stack.nc", "a.mp4"))
    assert [len(json.loads(run(name, folder, "--json").stdout)) > 0 for name in ("info", "check")] == [True, True]


_UNDER_GBK = """
import json, sys
from fy_satpy.cli import cli
assert sys.getfilesystemencoding() == "gbk"
for command in json.load(sys.stdin):
    assert not cli(command, standalone_mode=False), command
"""


@linux
def test_a_gbk_locale(in_hdf4, vectors, expected, tmp_path):
    if shutil.which("localedef"):
        subprocess.run(["localedef", "-f", "GBK", "-i", "C", tmp_path / "zh_CN.GBK"])
    if not (tmp_path / "zh_CN.GBK" / "LC_CTYPE").exists():
        report = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        report("localedef cannot build a GBK locale; install the system's locales")
    folder, named = Path(shutil.copytree(vectors, tmp_path / GBK_BYTES)), tmp_path / "数据"
    file = named / Path(shutil.copy(in_hdf4, folder)).name
    (folder / "tmp").mkdir()
    outputs = _every_output(file, named / "out")
    commands = [outputs[name] for name in ("a.tif", "cog.tif", "a.nc", "stack.nc", "a.tif")]
    commands += [["extract", str(file), "-p", "3", "--shape", str(named / "box.shp"), "-o", str(named / "a.csv")]]
    settings = {"LOCPATH": str(tmp_path), "LC_ALL": "zh_CN.GBK", "PYTHONUTF8": "0", "PYTHONIOENCODING": ""}
    done = subprocess.run(
        [sys.executable, "-c", _UNDER_GBK],
        input=json.dumps(commands).encode(),
        env={**os.environ, **settings, "TMPDIR": str(folder / "tmp")},
        capture_output=True,
    )
    assert (done.returncode, b"up to date" in done.stderr) == (0, True), done.stderr.decode("gbk")
    assert str(named / "out" / "a.tif") in done.stdout.decode("gbk")
    assert "湖北" in (folder / "a.csv").read_text("utf-8-sig")
    _require_maps(folder / "out", expected, tmp_path)


def test_chinese_folders_and_user_name(product, in_hdf4, expected, windows, tmp_path, monkeypatch):
    for name in ("数据", "张三", "ProgramData"):
        (tmp_path / name).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "张三"))
    monkeypatch.setenv("PROGRAMDATA", str(tmp_path / "ProgramData"))
    monkeypatch.setattr(scratch, "_folder_of", functools.cache(scratch._folder_of.__wrapped__))
    folder = tmp_path / "数据"
    commands = _every_output(shutil.copy(in_hdf4, folder), folder)
    assert [run(*commands[name]).exit_code for name in ("a.tif", "cog.tif", "a.nc", "stack.nc")] == [0] * 4
    _require_maps(folder, expected, tmp_path)
    assert list((tmp_path / "ProgramData").iterdir()) == [scratch.process_folder()]
    files = samples.write_agri_product(folder, "CTT", region=(600, 1300, 20, 20))
    assert load(files, "CTT", "fy4_l2").shape == (20, 20)


@pytest.mark.parametrize("folder", ["数据", "new!", "a;b", pytest.param(GBK_BYTES, marks=linux, id="GBK")])
@pytest.mark.parametrize("links", ["made", "refused", "pretended"])
def test_vector_files_in_any_folder(vectors, tmp_path, monkeypatch, folder, links):
    def refuse(*_):
        if links == "refused":
            raise OSError("A required privilege is not held by the client")

    if links != "made":
        monkeypatch.setattr(Path, "symlink_to", refuse)
    shutil.copytree(vectors, tmp_path / folder)
    for name in ("box.shp", "box.gpkg", "box.zip"):
        (layer,) = read_layers(tmp_path / folder / name)
        assert (layer.geometries[0].equals(BOX), list(layer.fields["name"])) == (True, ["湖北"])


@pytest.mark.parametrize(
    ("encoding", "shown"), [("cp1252", r"\u6570\u636e"), ("ascii", r"\u6570\u636e"), ("gbk", "数据")]
)
def test_every_command_prints_in_any_encoding(product, tmp_path, encoding, shown):
    def printed(*arguments):
        result = CliRunner(charset=encoding).invoke(cli, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == 0, arguments
        return result.stdout_bytes.decode(encoding)

    (folder := tmp_path / "数据🛰").mkdir()
    file = shutil.copy(product, folder / "数据🛰.HDF")
    outputs = _every_output(file, folder)
    quicklook = ["quicklook", *outputs["a.gif"][1:-1], folder]
    for command in (["info", file], ["check", file], outputs["a.tif"], outputs["a.gif"], outputs["a.csv"], quicklook):
        assert shown in printed(*command)
    assert json.loads(printed("info", file, "--json"))["passes"][0]["files"][0]["path"] == str(file)
    assert json.loads(printed("check", file, "--json"))["granules"][0]["files"][0]["name"] == file.name
    assert all(printed(*command) for command in (["readers"], ["-h"], *([name, "-h"] for name in cli.commands)))


def _open_files(*places, rename=os.rename):
    """Return the open files in these places. psutil hangs under Wine, but there an open file cannot be renamed."""
    if sys.platform != "win32":
        held = [file.path for file in psutil.Process().open_files()]
        return [path for path in held if any(Path(path).is_relative_to(os.path.realpath(place)) for place in places)]
    held = []
    for file in (path for place in map(Path, places) for path in (place, *place.rglob("*")) if path.is_file()):
        try:
            rename(file, file)
        except PermissionError:
            held.append(str(file))
    return held


@pytest.fixture
def refusals(monkeypatch):
    """Refuse, as Windows does, to rename or delete a file that this process has open. Return those refused."""
    refused = []

    def guarded(function, count):
        def call(*arguments, **options):
            if held := _open_files(*arguments[:count]):
                refused.append(held[0])
                raise PermissionError(errno.EACCES, "The file is being used by another process")
            return function(*arguments, **options)

        return call

    for module, name, count in ((os, "replace", 2), (os, "rename", 2), (os, "unlink", 1), (shutil, "rmtree", 1)):
        monkeypatch.setattr(module, name, guarded(getattr(module, name), count))
    return refused


def test_no_file_is_open_when_it_is_renamed_or_deleted(product, vectors, windows, refusals, tmp_path):
    packed = tmp_path / f"{product.name}.gz"
    packed.write_bytes(gzip.compress(product.read_bytes(), 1))
    commands = _every_output(packed, tmp_path / "输出")
    commands["mosaic.tif"] = [*commands["a.tif"][:-1], tmp_path / "输出" / "mosaic.tif", "--mosaic"]
    commands["a.png"] += ["--shape", vectors / "box.zip"]
    (tmp_path / "输出").mkdir()
    for name, command in commands.items():
        (tmp_path / "输出" / name).touch()
        assert run(*command, "--overwrite").exit_code == 0, name
    assert (refusals, sorted(os.listdir(tmp_path / "输出"))) == ([], sorted(commands))
    assert _open_files(tmp_path, scratch.process_folder()) == []


@pytest.mark.parametrize("name", ["a.tif", "a.xlsx"])
def test_an_output_that_another_program_holds_is_kept(product, windows, refusals, tmp_path, monkeypatch, name):
    monkeypatch.setattr(atomic, "_PAUSES", (0, 0))
    (path := tmp_path / name).write_bytes(b"old")
    with path.open("rb"):
        result = run(*_every_output(product, tmp_path)[name], "--overwrite")
    assert (result.exit_code, "open in another program" in result.stderr) == (1, True)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"old")


def test_a_file_that_is_held_for_a_moment_is_replaced(windows, refusals, tmp_path, monkeypatch):
    (path := tmp_path / "a.csv").write_bytes(b"old")
    with path.open("rb") as scanner, atomic.staged(path) as partial:
        monkeypatch.setattr(atomic.time, "sleep", lambda _: scanner.close())
        partial.write_bytes(b"new")
    assert (len(refusals), path.read_bytes()) == (1, b"new")


@pytest.mark.parametrize("name", ["10:30.tif", "what?/a.tif", 'maps"', "nul.tif", "COM1/a.nc", "maps./a.tif"])
def test_a_name_that_windows_forbids_is_refused(product, windows, tmp_path, name):
    result = run("grid", product, *PRODUCT, "-o", tmp_path / name)
    assert (result.exit_code, "Choose another name" in result.stderr, os.listdir(tmp_path)) == (1, True, [])


@pytest.mark.parametrize("root", ["D:\\", "D:", "\\\\server\\share\\", "\\\\?\\D:\\", "..\\"])
def test_a_drive_or_share_is_no_part_of_a_name(windows, root):
    paths.require_allowed(Path(f"{root}数据\\console.tif"))
    with pytest.raises(FengYunError, match="allows no :"):
        paths.require_allowed(Path(f"{root}数据\\10:30.tif"))


@pytest.mark.parametrize(
    ("url", "path"),
    [
        ("file:///D:/%E6%95%B0%E6%8D%AE/a.HDF", "D:/数据/a.HDF"),
        ("file://D:\\data\\a.HDF", "D:\\data\\a.HDF"),
        ("file://localhost/D:/a.HDF", "D:/a.HDF"),
        ("file://server/share/a.HDF", "//server/share/a.HDF"),
    ],
)
def test_file_urls_of_drives_and_shares(windows, url, path):
    assert paths.from_file_url(url) == path


@pytest.fixture
def on_drive(tmp_path, monkeypatch):
    """Turn D: in a text into a place that exists: a folder of that name or, on Windows, one on a real drive."""
    monkeypatch.chdir(tmp_path)
    if sys.platform != "win32":
        Path("D:").mkdir()
        return lambda text: text
    return lambda text: re.sub("D:(/+)", lambda found: f"{tmp_path.drive}{found[1]}{tmp_path.as_posix()[3:]}/", text)


@pytest.mark.parametrize("given", ["D://[2023]", "D:/[2023]/*.HDF", "D://**/*.HDF", "file:///D:/%5B2023%5D", "~/*/*"])
def test_drives_and_patterns_that_no_shell_has_expanded(product, windows, on_drive, monkeypatch, given):
    (folder := Path(on_drive("D:/[2023]")).resolve()).mkdir()
    shutil.copy(product, folder)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(folder.parent))
    (found,) = json.loads(run("info", on_drive(given), "--json").stdout)["passes"]
    assert [Path(file["path"]).resolve() for file in found["files"]] == [folder / product.name]


def test_a_tilde_is_the_home_folder(product, vectors, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(shutil.copytree(vectors, tmp_path / "home", dirs_exist_ok=True)))
    assert run("grid", product, *PRODUCT, "--shape", "~/box.shp", "-o", "~/a.tif").exit_code == 0
    assert (os.listdir(tmp_path), (tmp_path / "home" / "a.tif").exists()) == (["home"], True)


@pytest.mark.parametrize("given", ["D:/areas.yaml", "D:/areas.yaml:east"])
def test_a_drive_is_not_taken_for_an_area_file(on_drive, given):
    Path(on_drive("D:/areas.yaml")).write_text(
        "east: {projection: 4326, shape: [2, 3], area_extent: [0, 0, 3, 2]}", "utf-8"
    )
    assert parse_area(on_drive(given)).shape == (2, 3)


def test_a_script_without_a_main_guard_is_told_so(product, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(f"import fy_satpy\nfy_satpy.grid({str(product)!r}, '3', 'out', res=5, workers=1)", "utf-8")
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True)
    assert (done.returncode, b"memory" in done.stderr) == (1, False)
    assert b'under `if __name__ == "__main__":`' in done.stderr


def test_a_command_needs_no_streams(product, expected, tmp_path):
    program = "import sys; sys.stdout = sys.stderr = None; from fy_satpy.cli import main; main()"
    subprocess.run([sys.executable, "-c", program, *map(str, _every_output(product, tmp_path)["a.tif"])], check=True)
    np.testing.assert_array_equal(_values(tmp_path / "a.tif", tmp_path), expected)
