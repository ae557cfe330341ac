"""Write the manual's practice files into `practice/`. They show an invented Earth, not observations."""

import datetime as dt
import json
from pathlib import Path

from fy_satpy import samples

FOLDER = Path("practice")
# Parts of the FY-4 disk: top, left, height and width in 4 km cells.
SOUTH_CHINA, MIDDLE_YANGTZE = (500, 1300, 440, 540), (520, 1460, 200, 240)
START = dt.datetime(2025, 2, 26, 7)

samples.write_agri(FOLDER / "fy4b", region=SOUTH_CHINA, kinds=["4000M"], start=START)
samples.write_agri_product(FOLDER / "fy4a_fires", "FHS", "FY-4A", region=SOUTH_CHINA, start=START)
samples.write_agri_product(FOLDER / "fy4a_clouds", "CLM", "FY-4A", region=SOUTH_CHINA, start=START)

for quarter in range(4):
    start = START + dt.timedelta(minutes=15 * quarter)
    samples.write_agri(FOLDER / "frames", region=MIDDLE_YANGTZE, kinds=["4000M"], start=start)
    samples.write_agri_product(FOLDER / "frames", "CLM", region=MIDDLE_YANGTZE, start=start)

for day, centre in ((11, (112, 29.5)), (14, (114, 30.5))):
    start = dt.datetime(2025, 6, day, 5, 30)
    samples.write_mersi(FOLDER / "fy3d", "FY-3D", scans=30, kinds=["1000M", "GEO1K"], start=start, centre=centre)

for quarter in range(96):  # a day from 20:00, Beijing time
    start = dt.datetime(2025, 6, 20, 12) + dt.timedelta(minutes=15 * quarter)
    samples.write_agri_product(FOLDER / "rain", "QPE", region=(570, 1540, 100, 100), start=start)

(FOLDER / "stations.csv").write_text("name,lon,lat\nWuhan,114.05,30.60\nChangsha,112.92,28.22\nNanchang,115.90,28.59\n")
(FOLDER / "track.csv").write_text(
    "time,lon,lat\n2025-02-26 07:00,116,28\n2025-02-26 07:30,114,29.5\n2025-02-26 08:00,113,32\n"
)

outlines = {
    "North": [[111, 30], [116, 30], [114, 32], [111, 32], [111, 30]],
    "South": [[111, 28], [114, 28], [116, 30], [111, 30], [111, 28]],
}
features = [
    {"type": "Feature", "properties": {"name": name}, "geometry": {"type": "Polygon", "coordinates": [outline]}}
    for name, outline in outlines.items()
]
(FOLDER / "regions.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
print(f"Wrote synthetic files to {FOLDER}.")
