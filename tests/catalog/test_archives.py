"""What FILES may be: archives, links and untidy folders. No data are left out in silence, and none are called bad."""

import bz2
import gzip
import io
import lzma
import os
import pickle
import shutil
import tarfile
import zipfile
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import read_map, run, set_attributes
from variations import hdf4

from fy_satpy import samples
from fy_satpy.catalog.discovery import discover
from fy_satpy.io import archives, unpacked
from fy_satpy.system import scratch

posix = pytest.mark.skipif(
    os.name != "posix",
    reason="Windows has no pipes in folders, and Wine no symbolic links",
)


def _zip(members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def _tar(members, **options):
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w", **options) as archive:
        for name, content in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(content)
            archive.addfile(info, io.BytesIO(content))
    return data.getvalue()


def _gzip(content):
    return gzip.compress(content, 1)


def _each(members, suffix, pack):
    return {name + suffix: pack(content) for name, content in members.items()}


def _write(folder, members):
    folder.mkdir(exist_ok=True, parents=True)
    for name, content in members.items():
        (folder / name).write_bytes(content)
    return [folder / name for name in members]


def _grid(out, *arguments):
    return run("grid", *arguments, "-p", "6", "--res", 0.1, "-o", out)


def _names(*arguments):
    return sorted(file.hdf.location.name for file in discover(map(str, arguments)).files)


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    """The names and contents of a band file and its GEO file."""
    files = samples.write_mersi(tmp_path_factory.mktemp("pair"), scans=2, kinds=["1000M", "GEO1K"])
    return {file.name: file.read_bytes() for file in sorted(files)}


@pytest.fixture(scope="module")
def plain_map(pair, tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    return read_map(_grid(folder / "out", *_write(folder, pair)).stdout.strip())[0]


@pytest.fixture
def folder(pair, tmp_path):
    return _write(tmp_path / "in", pair)[0].parent


PACKINGS = {
    "zip": lambda m: {"a.zip": _zip({**m, "readme.txt": b"text", "__MACOSX/._a.HDF": b"\0\5\26\7"})},
    "tar": lambda m: {"a.tar": _tar(m)},
    "tar.gz": lambda m: {"a.tar.gz": _gzip(_tar(m))},
    "tgz": lambda m: {"A.TGZ": _gzip(_tar(m))},
    "tar.bz2": lambda m: {"a.tar.bz2": bz2.compress(_tar(m), 1)},
    "gz": lambda m: _each(m, ".gz", _gzip),
    "bz2": lambda m: _each(m, ".bz2", lambda content: bz2.compress(content, 1)),
    "xz": lambda m: _each(m, ".xz", lambda content: lzma.compress(content, preset=0)),
    "three deep": lambda m: {"a.zip": _zip({"b.tar.gz": _gzip(_tar(_each(m, ".gz", _gzip)))})},
    "gzip named as HDF": lambda m: _each(m, "", _gzip),
    "HDF named as gzip": lambda m: _each(m, ".gz", bytes),
}


@pytest.mark.parametrize("packing", PACKINGS)
def test_packed_files_in_a_folder_give_the_same_map(pair, plain_map, tmp_path, packing):
    files = _write(tmp_path / "in", PACKINGS[packing](pair))
    result = _grid(tmp_path / "out", tmp_path / "in")
    assert (result.exit_code, "Warning" in result.stderr) == (0, False)
    np.testing.assert_array_equal(read_map(result.stdout.strip())[0], plain_map)
    assert [name.removesuffix(".gz") for name in _names(*files)] == list(pair)


@pytest.mark.parametrize("command", ["info", "check", "quicklook"])
def test_other_commands_read_archives_and_show_no_scratch(pair, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    result = run(command, *_write(tmp_path, {"a.zip": _zip(pair)}), *["-p", "6"] * (command == "quicklook"))
    assert result.exit_code == 0
    assert scratch.process_folder().name not in result.output


def test_an_archive_behind_a_url(pair, tmp_path):
    (outer,) = _write(tmp_path, {"a.zip": _zip({"b.tgz": _gzip(_tar(pair))})})
    assert _names(f"zip://b.tgz::{outer}") == list(pair)


def test_hdf4_in_a_tar(copy, tmp_path):
    members = {file.name: file.read_bytes() for file in map(hdf4, copy("FY-3G", "GEOHK"))}
    assert _names(*_write(tmp_path, {"a.tar": _tar(members)})) == list(members)


@pytest.mark.parametrize(("band", "geo"), [(".gz", ".gz"), ("", ".gz"), (".gz", "")])
def test_a_packed_neighbour_is_a_companion(pair, tmp_path, band, geo):
    members = zip(pair.items(), (band, geo), strict=True)
    files = _write(tmp_path, {name + end: _gzip(data) if end else data for (name, data), end in members})
    assert discover([str(files[0])]).companions == {str(files[1])}


def test_scratch_stays_small_and_a_member_is_unpacked_again_where_it_is_read(pair, tmp_path, monkeypatch):
    monkeypatch.setattr(unpacked, "KEPT_BYTES", 0)
    unpacked.release()
    files = discover(map(str, _write(tmp_path, {f"{n}.tgz": _gzip(_tar(pair)) for n in range(3)}))).files
    assert len(list(scratch.process_folder().glob("member-*"))) == 1
    location = pickle.loads(pickle.dumps(files[0].hdf.location))
    assert Path(location.local_path()).read_bytes() == pair[location.name]


@pytest.mark.parametrize("packing", ["zip", "tar", "gz"])
def test_a_stamp_changes_only_with_the_file(pair, tmp_path, packing):
    def stamps(members=None):
        _write(tmp_path, PACKINGS[packing](members) if members else {})
        return [file.hdf.location.stamp for file in discover([str(tmp_path)]).files]

    first = stamps(pair)
    assert stamps() == first
    assert not set(first) & set(stamps({name: content + b"\0" for name, content in pair.items()}))


@pytest.mark.parametrize("pack", [_zip, _tar])
def test_no_path_of_a_member_is_written_to(pair, tmp_path, pack):
    band, geo = pair
    members = {f"../{band}": pair[band], str(tmp_path / geo): pair[geo]}
    assert _names(*_write(tmp_path / "in", {"a.zip": pack(members)})) == [band, geo]
    assert not [*tmp_path.rglob("*.HDF"), *scratch.process_folder().parent.glob(band)]


def test_a_link_in_a_tar_is_not_followed(folder, tmp_path):
    with tarfile.open(tmp_path / "a.tar", "w") as archive:
        info = tarfile.TarInfo("a.HDF")
        info.type, info.linkname = tarfile.SYMTYPE, str(next(folder.iterdir()))
        archive.addfile(info)
    assert "a.tar/a.HDF: is a link" in run("info", tmp_path / "a.tar").stderr


def test_names_in_gbk_are_shown_in_chinese(tmp_path):
    zipped = _zip({"XXXX.HDF": b""}).replace(b"XXXX", "风云".encode("gbk"))
    tarred = _tar({"风云.HDF": b""}, format=tarfile.GNU_FORMAT, encoding="gbk")
    errors = run("info", *_write(tmp_path, {"a.zip": zipped, "a.tar": tarred})).stderr
    assert "a.zip/风云.HDF: is empty" in errors
    assert "a.tar/风云.HDF: is empty" in errors


def _with_zip_field(offset, value):
    data = bytearray(_zip({"a.HDF": b"data"}))
    data[data.index(b"PK\1\2") + offset] = value
    return bytes(data)


def _flipped(data):
    return data[:-6] + bytes([data[-6] ^ 1]) + data[-5:]


def _first_member_only(members):
    return _tar(members)[: 512 + -(-len(next(iter(members.values()))) // 512) * 512]


BAD = {
    "cut.zip": (lambda m: _zip(m)[:-500], "cut.zip: is truncated"),
    "cut_20200101.zip": (lambda m: _zip(m)[:-500], "is truncated"),
    "cut.tar": (lambda m: _tar(m)[:5000], "cut.tar: its list of members is corrupt"),
    "cut_between.tar": (_first_member_only, "has no end"),
    "cut.tar.gz": (lambda m: _gzip(_tar(m))[:-500], "cut.tar.gz: its packed content is corrupt"),
    "checksum.tgz": (lambda m: _flipped(_gzip(_tar(m))), "CRC"),
    "member.zip": (lambda m: _zip({"d/a.HDF": next(iter(m.values()))[:5000]}), "member.zip/d/a.HDF: is truncated"),
    "secret.zip": (lambda m: _with_zip_field(8, 1), "secret.zip/a.HDF: is encrypted"),
    "deflate64.zip": (lambda m: _with_zip_field(10, 9), "method 9"),
    "login.zip": (lambda m: b"<html>", "HTML"),
    "empty.HDF.gz": (lambda m: b"", "is empty"),
    "FY3E.rar": (lambda m: b"Rar!\x1a\x07\0", "RAR archive"),
    "FY3E.7z": (lambda m: b"7z\xbc\xaf\x27\x1c", "7z archive"),
    "deep.zip": (lambda m: _zip({"b.zip": _zip({"c.zip": _zip({"d.zip": _zip({})})})}), "deep.zip: nests archives"),
    "many.zip": (lambda m: _zip(dict.fromkeys(map(str, range(10_001)), b"")), "limit of 10,000"),
}


@pytest.mark.parametrize("name", BAD)
def test_an_archive_that_cannot_be_read_is_an_error(pair, folder, tmp_path, name):
    make, message = BAD[name]
    _write(folder, {name: make(pair)})
    result = _grid(tmp_path / "out", folder, "--start", "2023-01-01")
    assert (result.exit_code, result.stdout) == (1, "")
    assert message in result.stderr
    assert scratch.process_folder().name not in result.stderr


@pytest.mark.parametrize("name", ["a.zip", "a.HDF.gz"])
def test_an_archive_that_swells_past_the_limit_is_refused(tmp_path, monkeypatch, name):
    monkeypatch.setattr(archives, "ANY_RATIO_BYTES", 1 << 20)
    content = b"\x89HDF\r\n\x1a\n" + bytes(8 << 20)
    before = set(scratch.process_folder().iterdir())
    result = run("info", *_write(tmp_path, {name: _zip({"a.HDF": content}) if "zip" in name else _gzip(content)}))
    assert f"{name}: unpacks to more than" in result.stderr
    assert set(scratch.process_folder().iterdir()) <= before


def test_other_things_in_a_folder_hold_nothing_back(pair, folder):
    others = {"a.docx": _zip({"a.HDF": b""}), "coast.zip": _zip({"a.shp": b"1"}), "page.html.gz": _gzip(b"<html>")}
    _write(folder, {**others, "holiday.rar": b"Rar!\x1a\x07\0", "late.HDF.part": b"\x89HDF", "map.tif": b"II*\0"})
    assert _names(folder) == list(pair)
    result = run("info", folder)
    warned = [Path(line.split(": ")[1]).name for line in result.stderr.splitlines()]
    assert (result.exit_code, warned) == (0, ["holiday.rar", "late.HDF.part"])
    assert _names(*(folder / name for name in [*pair, *others, "map.tif"])) == list(pair)


@pytest.mark.parametrize("is_whole", [True, False])
def test_a_calibrator_file_among_the_named_holds_nothing_back(folder, tmp_path, is_whole):
    band = next(folder.glob("*1000M*"))
    obc = Path(shutil.copy(band, band.with_name(band.name.replace("1000M", "OBCXX"))))
    with h5py.File(obc, "r+") as file:
        file.clear()
        file["Engineering/BB_1km"] = np.zeros((4, 20, 6), "i2")
    set_attributes(obc, **{"File Name": obc.name})
    if not is_whole:
        os.truncate(obc, 2000)
    result = _grid(tmp_path / "out", *folder.glob("*.HDF"))
    assert (result.exit_code, len(result.stdout.splitlines())) == (0, 1)
    assert obc.name in result.stderr
    assert _grid(tmp_path / "none", obc).exit_code == 1


@pytest.mark.parametrize("ending", [" (1).HDF", "(2).hdf", " - 副本.HDF", ".HDF.1", ".HDF.part", ".HDF.gz"])
@pytest.mark.parametrize("kind", ["1000M", "GEO1K"])
def test_a_damaged_copy_beside_the_whole_file_holds_nothing_back(pair, folder, caplog, ending, kind):
    whole = next(folder.glob(f"*{kind}*"))
    _write(folder, {whole.stem + ending: whole.read_bytes()[:5000]})
    assert _names(*folder.iterdir()) == list(pair)
    assert "damaged copy" in caplog.text


def test_the_second_download_may_be_the_whole_one(pair, folder, plain_map, tmp_path):
    first = next(folder.glob("*GEO1K*"))
    shutil.copy(first, first.with_stem(f"{first.stem} (1)"))
    os.truncate(first, 5000)
    result = _grid(tmp_path / "out", next(folder.glob("*1000M*")))
    assert result.exit_code == 0
    np.testing.assert_array_equal(read_map(result.stdout.strip())[0], plain_map)


def test_without_a_time_in_its_name_a_copy_is_known_by_its_bytes(pair, tmp_path):
    whole = _zip(pair)
    _write(tmp_path, {"a.zip": whole, "a (1).zip": whole[:5000], "a (2).zip": _zip({"b.HDF": whole})[:5000]})
    assert [Path(name).name for name, _ in discover([str(tmp_path)]).damaged] == ["a (2).zip"]


def test_a_damaged_daily_product_counts_for_its_whole_day(folder, tmp_path):
    _write(folder, {"FY3D_MERSI_GBAL_L2_LSR_MLT_GLL_20230304_POAD_5000M_MS.HDF": b""})
    assert "POAD_5000M_MS.HDF: is empty" in _grid(tmp_path / "out", folder, "--start", "2023-03-04T09:00").stderr


@posix
@pytest.mark.parametrize("pattern", ["", "**/*.HDF", "**"])
def test_linked_folders_are_entered_once(pair, folder, tmp_path, pattern):
    (top := tmp_path / "top").mkdir()
    _write(tmp_path, {"outside.HDF": b""})
    for link, target in {top / "a": folder, top / "b": folder, folder / "c": top, folder / "d": folder}.items():
        link.symlink_to(target)
    (top / "up").symlink_to(tmp_path)
    assert _names(top / pattern) == list(pair)


@posix
@pytest.mark.parametrize(("name", "status"), [("a.HDF", 1), ("a.zip", 1), ("unmounted", 1), ("a.txt", 0)])
def test_a_link_to_nothing(folder, name, status):
    (folder / name).symlink_to(folder / "gone")
    result = run("info", folder)
    assert (result.exit_code, "link to nothing" in result.stderr) == (status, bool(status))


@posix
@pytest.mark.parametrize(("name", "status"), [("a.HDF", 1), ("pipe", 0)])
def test_a_pipe_is_not_waited_for(folder, name, status):
    os.mkfifo(folder / name)
    result = run("info", folder)
    assert (result.exit_code, "is a pipe" in result.stderr) == (status, True)


@pytest.mark.parametrize(("name", "status"), [("private", 1), ("lost+found", 0)])
def test_a_folder_that_cannot_be_listed(folder, monkeypatch, name, status):
    def scandir(path, real=os.scandir):  # permissions do not bind an administrator
        if str(path).endswith(name):
            raise PermissionError(13, "Permission denied", path)
        return real(path)

    (folder / name).mkdir()
    monkeypatch.setattr(os, "scandir", scandir)
    result = run("info", folder)
    assert (result.exit_code, "cannot be listed" in result.stderr) == (status, bool(status))
