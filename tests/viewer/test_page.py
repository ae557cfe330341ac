"""The viewer's page, in Chromium."""

import datetime as dt
import json
import os
import re
import shutil

import pytest
from serving import viewing
from support import set_attributes

import fy_satpy
from fy_satpy import samples

START = dt.datetime(2023, 6, 21, 4)
MARKUP = "<img src=x onerror=alert(1)>"
VIEW = "#product=C13&lat=30.5&lon=114&zoom=7"


def frame(folder, minutes):
    return samples.write_agri(folder, kinds=["4000M"], start=START + dt.timedelta(minutes=minutes))


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("Chromium is not installed")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser):
    """It fails a test in which a script has an error, or which fetches from another host."""
    page, faults = browser.new_page(viewport={"width": 800, "height": 560}, locale="en-GB"), []
    page.set_default_timeout(60_000)
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on("request", lambda request: request.url.startswith(("http://127.0.0.1:", "data:")) or faults.append(request))
    yield page
    page.close()
    assert faults == []


def test_a_forecasters_round(page, tmp_path):
    from playwright.sync_api import expect

    folder, square = tmp_path / "in", [[113.5, 30], [114.5, 30], [114.5, 31], [113.5, 30]]
    for minutes in (0, 15):
        frame(folder, minutes)
    [product] = samples.write_agri_product(folder, "LST")
    set_attributes(product, "LST", units=MARKUP)
    (overlay := tmp_path / "a.geojson").write_text(json.dumps({"type": "LineString", "coordinates": square}))
    when, ready = page.locator("#when"), page.locator("body[data-state=ready]")
    with viewing(folder, "--overlay", overlay, "--tz", "+08:00") as server:
        page.goto(server.address + VIEW)
        expect(when).to_have_text("FY-4B (synthetic) 2023-06-21 12:15:00 UTC+08:00")
        expect(page.locator("#legend")).to_contain_text("brightness temperature (K)")
        expect(page.locator(".leaflet-tile-loaded[src*='/lines/7/']").first).to_be_attached()

        page.keyboard.press("ArrowLeft")
        expect(when).to_contain_text("12:00:00")
        expect(page.locator(".leaflet-tile-loaded[src*='C13/2023-06-21T04%3A00']").first).to_be_attached()

        page.locator("#map").click()
        expect(page.locator("#plot circle")).to_have_count(2)
        north, east = map(float, re.findall(r"([\d.]+)°", page.locator("#place").inner_text()))
        value = fy_satpy.extract(folder, "C13", points=[(east, north)])["value"][0]
        assert (north, east) == pytest.approx((30.5, 114), abs=0.02)
        assert float(page.locator("#value").inner_text().removesuffix(" K")) == pytest.approx(value, abs=0.01)

        page.reload()  # the URL holds the view
        expect(when).to_contain_text("12:00:00")
        page.get_by_role("button", name="Play").click()
        expect(when).to_contain_text("12:15:00")
        page.get_by_role("button", name="Pause").click()
        page.keyboard.press("ArrowRight")
        frame(folder, 30)
        expect(when).to_contain_text("12:30:00")

        page.get_by_role("button", name="Command").click()
        expect(page.locator("#quicklook")).to_contain_text("-p C13 --start 2023-06-21T04:30:00Z")
        page.keyboard.press("Escape")

        page.locator("#product").select_option("LST")
        expect(page.locator("#legend")).to_contain_text(MARKUP)
        page.get_by_role("button", name="中文").click()
        expect(when).to_contain_text("2023年6月21日 12:00:00")
        expect(ready).to_be_attached()
        assert re.search(r"product=LST.*zoom=7&lang=zh", page.url)
    expect(page.locator("#status")).to_contain_text("无法连接")


def test_it_says_when_it_is_empty_and_when_it_has_failed(page, tmp_path):
    from playwright.sync_api import expect

    (folder := tmp_path / "in").mkdir()
    with viewing(folder) as server:
        page.goto(server.address)
        expect(page.locator("#status")).to_contain_text("No data yet")
        [path] = samples.write_awx(tmp_path, channels=["IR1"])
        content = path.read_bytes()
        (folder / path.name).write_bytes(content[:104] + bytes(2048) + content[2152:])  # no calibration
        expect(page.locator("#status")).to_contain_text(re.compile("Failed: .*calibration table|No file offers"))
        shutil.copy(path, folder)
        expect(page.locator("body[data-state=ready]")).to_be_attached()
        expect(page.locator("#when")).to_contain_text("FY-2G")
