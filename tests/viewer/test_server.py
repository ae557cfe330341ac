import asyncio
import datetime as dt
import math
import re
import shlex
import shutil
import signal
import socket
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr
from PIL import Image
from pyresample.geometry import AreaDefinition
from serving import viewing
from support import run

import fy_satpy
from fy_satpy import samples
from fy_satpy.api import as_for_figures
from fy_satpy.rendering.colouring import Colouring
from fy_satpy.viewer.folder import Folder
from fy_satpy.viewer.server import Viewer

START = dt.datetime(2023, 6, 21, 4)
HALF = 20037508.342789244  # of the Web Mercator square, in metres


def tile_at(lon, lat, zoom):
    down = (1 - math.log(math.tan(math.radians(45 + lat / 2))) / math.pi) / 2
    return zoom, int((lon + 180) / 360 * 2**zoom), int(down * 2**zoom)


def path_of(product, tile, time="latest"):
    return f"/tiles/{product}/{time}/{'/'.join(map(str, tile))}.png"


def gridded(files, product, tile, folder, across=1, **options):
    zoom, x, y = tile
    size = 2 * HALF / 2**zoom
    edges = (x * size - HALF, HALF - (y + 1) * size, (x + across) * size - HALF, HALF - y * size)
    area = AreaDefinition("a", "a", "a", "EPSG:3857", 256 * across, 256, edges)
    [path] = fy_satpy.grid(files, product, folder / "box.png", area=area, overwrite=True, **options)
    return np.array(Image.open(path).convert("RGBA"))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("风云 data")
    for minutes in (0, 15):
        samples.write_agri(folder, kinds=["4000M"], start=START + dt.timedelta(minutes=minutes))
    samples.write_agri_product(folder, "CLM")
    samples.write_mersi(folder, "FY-3D", scans=4, kinds=["1000M", "GEO1K"], start=START - dt.timedelta(hours=1))
    samples.write_surface_reflectance(folder, res=2)
    samples.write_awx(folder, channels=["IR1"], projection="mercator", centre=(180, 10))
    return folder


@pytest.fixture(scope="module")
def server(folder):
    with viewing(folder, "-p", "C13", "-p", "btd=C13-C14") as found:
        yield found


def test_the_first_line_is_the_address_and_the_page_fetches_nothing_from_elsewhere(server):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/", server.address)
    links = re.findall(r'(?:src|href)="(?!data:)([^"]+)', server.get("/")[1].decode())
    assert [(link[:6], server.get(link)[0]) for link in links] == [("/page/", 200)] * 4


@pytest.mark.parametrize(
    ("product", "place"), [("C13", (114, 30.5)), ("true_color", (114, 30.5)), ("IR1", (-179.5, 10))]
)
def test_a_tile_is_what_grid_makes_of_its_box(server, folder, tmp_path, product, place):
    tile, time = tile_at(*place, 7), "2023-06-21T04:00:00Z"
    shown = server.tile(path_of(product, tile, time) + ("?satellite=FY-4B" if product != "IR1" else ""))
    made = gridded(sorted(folder.glob("*FY[24]*")), product, tile, tmp_path, start=time, end=time)
    seen = made[..., 3] > 0
    assert (seen.sum() > 1000, ((shown[..., 3] > 0) == seen).all()) == (True, True)
    assert np.abs(shown.astype(int) - made)[seen].max() <= 1


def test_a_swath_and_a_global_grid_are_in_their_place(server, folder):
    for product, pattern in (("24", "FY3D_MERSI_GBAL_L1*"), ("3", "*LSR*")):
        frame = next(f for f in server.json(f"/frames?product={product}")["frames"])
        west, south, east, north = server.json(f"/legend?product={product}&time={frame['time']}")["bounds"]
        middle = (west + east) / 2, (south + north) / 2
        assert server.tile(path_of(product, tile_at(*middle, 5), frame["time"]))[..., 3].any(), pattern
    assert not server.tile(path_of("24", tile_at(-60, -30, 5)))[..., 3].any()


@pytest.mark.parametrize("product", ["btd", "overview"])
def test_a_stretch_is_that_of_the_frame_and_not_of_each_tile(server, product):
    tile = zoom, x, y = tile_at(114, 30.5, 12)
    left, right = (server.tile(path_of(product, (zoom, x + n, y))).astype(int) for n in (0, 1))
    assert (left[..., 3].all(), np.ptp(server.tile(path_of(product, tile_at(114, 30.5, 7)))[..., :3]) > 100) == (
        True,
        True,
    )
    assert np.abs(left[:, -1] - right[:, 0]).max() <= 6, tile


@pytest.mark.parametrize("product", ["C13", "10.8", "CLM", "btd"])
def test_a_value_is_that_of_extract(server, folder, product):
    asked = "btd=C13-C14" if product == "btd" else product
    row = fy_satpy.extract(sorted(folder.glob("FY4B*")), asked, points=[(114, 30.5)]).iloc[-1]
    answer = server.json(f"/value?product={product}&time=latest&lon=114&lat=30.5")
    assert (np.float32(answer["value"]), answer["units"]) == (row["value"], row["units"])
    assert answer["time"] == f"{row['time']:%Y-%m-%dT%H:%M:%SZ}"
    assert server.json(f"/value?product={product}&time=latest&lon=0&lat=0")["value"] is None


def test_a_time_may_have_a_zone_or_lie_within_its_frame(server):
    times = ["2023-06-21T12:00:00+08:00", "2023-06-21T12:07:00%2B08:00", "2023-06-21T04:00"]
    found = {server.json(f"/value?product=C13&time={time}&lon=114&lat=30.5")["time"][:15] for time in times}
    assert found == {"2023-06-21T04:0"}


def test_the_legend_has_the_colours_of_the_tiles(server):
    legend = server.json("/legend?product=C13")
    assert (legend["colours"][0][:3], legend["colours"][-1][:3], legend["label"]["en"][-3:]) in [
        (first, last, "(K)") for first in ("#ff", "#fe") for last in ("#00", "#01")
    ]
    share = dict(map(reversed, legend["ticks"]))["300"]
    assert share == pytest.approx((300 - 180) / (325 - 180))
    assert [3, {"en": "clear", "zh": "晴空"}] in [row[1:] for row in server.json("/legend?product=CLM")["classes"]]


def test_the_commands_on_screen_run(server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = server.json("/command?product=btd&time=2023-06-21T04:15Z&west=113&south=30&east=115&north=31")
    for command in commands.values():
        assert run(*shlex.split(command.replace("\\", "/"))[1:]).exit_code == 0
    stem = "FY4B_AGRI_20230621_041500_btd"
    assert sorted(path.name for path in tmp_path.iterdir()) == [f"{stem}.tif", f"{stem}_quicklook.png"]


def test_a_command_has_only_its_satellite_and_the_colours_that_are_on_screen(tmp_path):
    for platform in ("FY-2G", "FY-2H"):
        samples.write_awx(tmp_path, platform, channels=["IR1", "IR2"])
    with viewing(tmp_path, "-p", "IR1", "--range", 200, 300) as server:
        box = "satellite=FY-2G&west=113&south=30&east=115&north=31"
        named, other = (server.json(f"/command?product={name}&{box}")["quicklook"] for name in ("IR1", "IR2"))
    assert ["--range 200.0 300.0" in named, "--range" in other, "FY2G" in named, "FY2H" in named] == [
        True,
        False,
        True,
        False,
    ]


def test_a_lacking_mask_is_named(tmp_path):
    samples.write_awx(tmp_path, channels=["IR1"])
    files, request, _ = as_for_figures(files=[tmp_path], keep=["CTA<0.5"])
    (folder := Folder(files, request)).update(folder.look())
    with pytest.raises(fy_satpy.FengYunError, match="what the mask needs: CTA"):
        folder.contents.frame("IR1", None, None)


def test_coastlines_are_drawn_where_there_is_a_coast(server):
    inked = [
        server.tile(f"/lines/{'/'.join(map(str, tile_at(*place, 8)))}.png")[..., 3].any()
        for place in [(121.5, 25.2), (140, 15), (-179.9, -16.5)]
    ]
    assert inked == [True, False, True]


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("/tiles/C99/latest/3/6/3.png", 404, "No file offers 'C99'"),
        ("/tiles/*/latest/3/6/3.png", 404, "No file offers"),
        ("/tiles/a=C13+1/latest/3/6/3.png", 404, "No file offers"),
        ("/tiles/C13/2020-01-01T00:00/3/6/3.png", 404, "No frame of C13"),
        ("/tiles/C13/noon/3/6/3.png", 400, "is no time"),
        ("/tiles/C13/latest/40/6/3.png", 400, "zoom"),
        ("/tiles/C13/latest/3/8/3.png", 400, "from 0 to 7"),
        ("/tiles/C13/latest/3/6/-1.png", 400, "from 0 to 7"),
        ("/value?product=C13&lon=114&lat=91", 400, "`lat`"),
        ("/value?product=C13&lon=nan&lat=1", 400, "`lon`"),
        ("/value?lon=114&lat=30", 400, "`product`"),
        ("/value?product=true_color&lon=114&lat=30.5", 400, "colour picture"),
        ("/page/../server.py", 404, "Not Found"),
        ("/page/%2e%2e/server.py", 404, "Not Found"),
    ],
)
def test_a_wrong_request_gets_its_cause(server, path, status, words):
    found, body = server.get(path)
    assert (found, words in body.decode()) == (status, True), body


def test_a_foreign_host_is_refused(server):
    assert [
        server.get("/version", Host=host)[0] for host in ("example.org", "localhost:1", "127.0.0.1.example.org")
    ] == [400, 200, 400]


def test_an_abandoned_request_is_not_computed():
    class Call:
        def __init__(self, is_gone):
            self.is_gone = is_gone

        async def is_disconnected(self):
            return self.is_gone

    made = []
    endpoint = Viewer(*as_for_figures(files=["."]), {}).in_turn(lambda call: made.append(call.is_gone) or b"")

    async def ask():
        await asyncio.gather(*(endpoint(Call(is_gone)) for is_gone in (False, True, False)))

    asyncio.run(ask())
    assert made == [False, False]


def test_it_follows_a_folder_past_unfinished_and_damaged_files_and_ends_on_ctrl_c(tmp_path):
    first, second, third = (
        samples.write_agri(tmp_path / "all", kinds=["4000M"], start=START + dt.timedelta(minutes=15 * n))[0]
        for n in range(3)
    )
    (live := tmp_path / "live").mkdir()
    with viewing(live) as server:
        assert (server.json("/frames")["frames"], server.get(path_of("C13", (0, 0, 0)))[0]) == ([], 404)
        (live / second.name).write_bytes(second.read_bytes()[:5000])
        (marker := live / f"{third.name}.aria2").touch()
        (live / "broken.HDF").write_bytes(b"<html>")
        for path in (third, first):
            shutil.copy(path, live)
        assert len(server.wait_for("/frames?product=C13", lambda found: found["frames"])["frames"]) == 1
        assert server.tile(path_of("C13", tile_at(114, 30.5, 7)))[..., 3].any()
        marker.unlink()
        shutil.copy(second, live)
        server.wait_for("/frames?product=C13", lambda found: len(found["frames"]) == 3)
        (live / third.name).unlink()
        assert (
            server.wait_for("/frames?product=C13", lambda found: len(found["frames"]) == 2)["frames"][-1]["time"]
            == "2023-06-21T04:15:00Z"
        )
        if sys.platform != "win32":
            server.process.send_signal(signal.SIGINT)
            assert server.process.wait(60) == 0


def test_a_histogram_is_equalised_as_on_the_example():
    attrs = {"name": "a", "sensor": "agri", "standard_name": "ir_overview", "prerequisites": []}
    values = np.broadcast_to(np.arange(101.0) ** 2, (3, 2, 101))
    image = xr.DataArray(values, {"bands": list("RGB")}, ("bands", "y", "x"), attrs=attrs)
    colouring = Colouring(image, None, None)
    whole = colouring.rgba(image)
    np.testing.assert_array_equal(colouring.rgba(image[..., 40:60]), whole[:, 40:60])
    assert sorted(whole[0, [0, 50, 100], 0].tolist()) == pytest.approx([0, 128, 255], abs=2)


def test_a_missing_folder_and_a_port_in_use_are_errors(tmp_path):
    assert "no file is there" in run("view", tmp_path / "absent", "--no-browser").output
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port 0" in run("view", tmp_path, "--no-browser", "--port", taken.getsockname()[1]).output


def test_other_commands_do_not_import_the_server():
    program = "import sys, fy_satpy.cli, fy_satpy.api, fy_satpy.tasks.figures; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert ("fy_satpy.cli.view" in loaded, {"starlette", "uvicorn", "fy_satpy.viewer"}.intersection(loaded)) == (
        True,
        set(),
    )
