"""Draw the manual's pictures: `python docs/make_gallery.py FOLDER [NAME...]`, for all pictures or those named.

FOLDER holds the reference data. A page's picture `gallery/NAME.jpg` comes from that page's own command with `-o NAME`.
"""

import io
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from PIL import Image

from fy_satpy.samples import write_mersi

DOCS = Path(__file__).resolve().parent
FY_SATPY = [sys.executable, "-m", "fy_satpy"]
MAX_BYTES = 150_000
# The practice folders for which the pages show real files, and those files in the reference data.
REAL = {"fy4b": "fy4_disk/*.HDF", "fy4a_clouds": "fy4_l2_region/*_CLM-_*", "fy4a_fires": "fy4_l2/*_FHS-_*"}
STRIPED = "quicklook striped -p 6 --bounds 113.5 29.2 116.5 30.6 --size 700 --no-coastlines"
WITHOUT_COMMAND_ON_A_PAGE = {
    "banner": "quicklook fy4b -p true_color --bounds 70 17 140 35",
    "day_night": "quicklook fy4b",
    "true_color": "quicklook fy4b -p true_color --bounds 75 2 130 50",
    "cyclone": "quicklook fy4b -p colorized_ir_clouds --bounds 42 -26 64 -11",
    "ndvi": "quicklook fy4b -p ndvi --bounds 68 6 104 32",
    "fy2": "quicklook fy2.AWX -p colorized_ir_clouds",
    "striped": STRIPED,
    "destriped": f"{STRIPED} --destripe",
}


def put_real_files(reference: Path, practice: Path) -> None:
    for name, pattern in REAL.items():
        shutil.rmtree(practice / name)
        (practice / name).mkdir()
        shutil.copy(next(reference.glob(pattern)), practice / name)


def commands() -> dict[str, str]:
    found = {name: f"{command} -o {name}.png" for name, command in WITHOUT_COMMAND_ON_A_PAGE.items()}
    for page in [DOCS / "index.md", *DOCS.glob("how-to/*.md")]:
        text = page.read_text(encoding="utf-8")
        for command, name in re.findall(r"^fy-satpy (.* -o (\w+).*)", text, re.MULTILINE):
            if f"gallery/{name}.jpg" in text:
                found[name] = command
    return found


def draw(command: str) -> Image.Image:
    """Return the last picture that a command writes, or the last frame of its animation."""
    printed = subprocess.check_output([*FY_SATPY, *shlex.split(command)], text=True)
    with Image.open(printed.splitlines()[-1]) as picture:
        picture.seek(getattr(picture, "n_frames", 1) - 1)
        return picture.convert("RGB")


def photograph_viewer() -> Image.Image:
    from playwright.sync_api import sync_playwright

    command = [*FY_SATPY, "view", "fy4b", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1000, "height": 620}, locale="en-GB")
            page.goto(server.stdout.readline().strip() + "#product=colorized_ir_clouds&lon=108&lat=22&zoom=4")
            page.wait_for_selector("body[data-state=ready]")
            page.locator("#map").click()
            page.wait_for_selector("#value:has-text('K')")
            page.wait_for_timeout(3000)  # tiles fade in
            return Image.open(io.BytesIO(page.screenshot())).convert("RGB")
        finally:
            server.terminate()


def save(picture: Image.Image, name: str) -> None:
    path = DOCS / "gallery" / f"{name}.jpg"
    for quality in range(85, 30, -5):
        picture.save(path, quality=quality, optimize=True, progressive=True)
        if path.stat().st_size <= MAX_BYTES:
            return


def main(reference: Path, names: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, DOCS.parent / "examples" / "practice.py"], cwd=folder, check=True)
        with chdir(Path(folder, "practice")):
            put_real_files(reference, Path())
            shutil.copy(reference / "awx" / "ANI_IR1_R04_20220331_2100_FY2G.AWX", "fy2.AWX")
            write_mersi("striped", scans=40, stripes=0.04, kinds=["1000M", "GEO1K"], noise=True)
            subprocess.run([*FY_SATPY, "demo"], check=True)
            known = commands()
            for name in names or [*known, "viewer"]:
                save(photograph_viewer() if name == "viewer" else draw(known[name]), name)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), sys.argv[2:])
