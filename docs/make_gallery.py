"""Draw the README's gallery: `python docs/make_gallery.py FOLDER [NAME...]`, for all pictures or those named.

FOLDER holds the reference data, with `fy4_disk` and `awx`.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

from fy_satpy.samples import write_mersi

GALLERY = Path(__file__).with_name("gallery")


def draw(name: str, files: list[Path], *options: object) -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "fy_satpy", "quicklook", *files, "-o", folder, *options]
        drawn = subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True).stdout.strip()
        Image.open(drawn).save(GALLERY / f"{name}.jpg", quality=85)


def main(reference: str, *names: str) -> None:
    disk, fy2 = [Path(reference, "fy4_disk")], [Path(reference, "awx", "ANI_IR1_R04_20220331_2100_FY2G.AWX")]
    with tempfile.TemporaryDirectory() as folder:
        striped = write_mersi(folder, scans=40, stripes=0.04, kinds=["1000M", "GEO1K"], noise=True)
        box = ["-p", "6", "--bounds", 113.5, 29.2, 116.5, 30.6, "--size", 700, "--no-coastlines"]
        pictures = {
            "day_night": [disk],
            "true_color": [disk, "-p", "true_color", "--bounds", 75, 2, 130, 50],
            "cyclone": [disk, "-p", "colorized_ir_clouds", "--bounds", 42, -26, 64, -11],
            "ndvi": [disk, "-p", "ndvi", "--bounds", 68, 6, 104, 32],
            "fy2": [fy2, "-p", "colorized_ir_clouds"],
            "striped": [striped, *box],
            "destriped": [striped, *box, "--destripe"],
        }
        for name in names or pictures:
            draw(name, *pictures[name])


if __name__ == "__main__":
    main(*sys.argv[1:])
