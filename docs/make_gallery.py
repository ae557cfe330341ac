"""Draw the README's gallery from synthetic files: `python docs/make_gallery.py`."""

import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

from fy_satpy.samples import write_mersi

GALLERY = Path(__file__).with_name("gallery")
SIZE = (700, 700)


def draw(name: str, files: list[Path], *options: object) -> None:
    command = [sys.executable, "-m", "fy_satpy", "quicklook", *files, "-o", files[0].parent, *options]
    drawn = subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True).stdout.strip()
    image = Image.open(drawn)
    image.thumbnail(SIZE)
    image.save(GALLERY / f"{name}.jpg", quality=85)


def main() -> None:
    common = {"kinds": ["1000M", "GEO1K"], "noise": True}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        draw("true_color", write_mersi(folder / "day", "FY-3D", scans=140, haze=True, **common))
        draw("day_night", write_mersi(folder / "dusk", scans=140, **common))
        striped = write_mersi(folder / "striped", scans=40, stripes=0.04, **common)
        box = ["-p", "6", "--bounds", 113.5, 29.2, 116.5, 30.6]
        draw("striped", striped, *box)
        draw("destriped", striped, *box, "--destripe")


if __name__ == "__main__":
    main()
