"""The jobs that are timed, and the samples that they read."""

import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from fy_satpy import samples
from fy_satpy.samples.virr import write_virr

REFERENCE = Path(os.environ.get("FY_SATPY_REFERENCE", Path(__file__).parents[2] / "shared")) / "data"
ASIA = (70, 0, 140, 55)
STATIONS = 2400
STRIDE = 7  # between the cells at which both sides are compared

FY3D_CENTRES = {"mersi_2_west": (106, 29), "mersi_2_above": (112, 31), "mersi_2_east": (118, 33)}


@dataclass(frozen=True)
class Job:
    title: str
    sample: str
    readers: tuple[str, str]
    """Ours, and Satpy's."""
    products: tuple[str, ...]
    goal: float
    bounds: tuple[float, float, float, float] | None = None
    res: float = 0.0025
    satpy_products: tuple[str, ...] | None = None
    satpy_resampler: str = "ewa"
    tolerance: float = 0.3
    """Of the mean difference between both sides, in K, % or grey levels."""
    wavelength: float | None = None
    """Of the first product, if it is a temperature that can be compared with the samples' truth."""


LOW_LIGHT = ("mersi_ll_l1", "mersi_ll_l1b")
JOBS = {
    "read": Job("MERSI-LL 250 m, bands 6 and 7 into memory", "mersi_ll", LOW_LIGHT, ("6", "7"), 3),
    "inflate": Job("The same from deflated chunks", "mersi_ll_deflated", LOW_LIGHT, ("6", "7"), 3),
    # Band 1 comes first and is compared; Satpy's temperatures lack two corrections.
    "virr": Job("VIRR, ten bands into memory", "virr", ("virr_l1", "virr_l1b"), tuple(map(str, range(1, 11))), 2),
    "box": Job(
        "MERSI-LL 250 m, band 6 to a 3 x 3 degree box",
        "mersi_ll",
        LOW_LIGHT,
        ("6",),
        10,
        (114, 29, 117, 32),
        wavelength=10.8,
    ),
    "granule": Job(
        "The same to 12,000 x 9,200 cells", "mersi_ll", LOW_LIGHT, ("6",), 2, (98, 18, 128, 41), wavelength=10.8
    ),
    "ghi": Job(
        "GHI 500 m, three bands to 3,200 x 3,600 cells",
        "ghi",
        ("ghi_fy4b_l1", "ghi_l1"),
        ("C02", "C03", "C04"),
        8,
        (107, 21, 123, 39),
        0.005,
        satpy_resampler="gradient_search",
        tolerance=1,
    ),
    "true_color": Job(
        "FY-3C 250 m true colour, 50 scans to 12,000 x 4,000 cells",
        "mersi_1",
        ("mersi1_l1", "fy3c_mersi1_l1b"),
        ("true_color",),
        2,
        (100, 25, 130, 35),
        satpy_products=("true_color_uncorr",),
        tolerance=2,
    ),
    "agri": Job(
        "AGRI 1 km full-disk true colour to 8,000 x 8,000 cells",
        "agri",
        ("agri_l1", "agri_fy4a_l1"),
        ("true_color",),
        2,
        (6.5, -80, 166.5, 80),
        0.02,
        satpy_products=("true_color_nocorr",),
        satpy_resampler="gradient_search",
        tolerance=2,
    ),
}


def write_stations(path: Path, box: tuple[float, float, float, float]) -> Path:
    places = np.random.default_rng(0).uniform(box[:2], box[2:], (STATIONS, 2)).round(3)
    pd.DataFrame(places, columns=["lon", "lat"]).to_csv(path, index_label="name")
    return path


def write_sample(name: str, folder: Path, tiny: bool) -> None:
    if name.startswith("mersi_ll"):
        kinds = ["0250M", "GEOQK"]
        samples.write_mersi(folder, scans=2 if tiny else 200, kinds=kinds, noise=True, compress="deflated" in name)
    elif name == "mersi_1":
        kinds = ["0250M", "GEOQK", "GEO1K"]
        samples.write_mersi(folder, "FY-3C", scans=2 if tiny else 50, kinds=kinds, noise=True, haze=True)
    elif name in FY3D_CENTRES:
        kinds, centre = ["1000M", "GEO1K"], FY3D_CENTRES[name]
        samples.write_mersi(folder, "FY-3D", scans=2 if tiny else 200, kinds=kinds, centre=centre, noise=True)
    elif name == "virr":
        write_virr(folder, lines=20 if tiny else 1800, station=True, noise=True, haze=True)
    elif name == "ghi":
        samples.write_ghi(
            folder, region=(1180, 1900, 60, 60) if tiny else (780, 1480, 900, 1000), kinds=["0500M"], noise=True
        )
    else:
        # At 86.5 E, because Satpy's gradient search fails on a disk that reaches across the date line.
        region = (590, 1960, 50, 80) if tiny else None
        samples.write_agri(folder, "FY-4A", region=region, longitude=86.5, kinds=["1000M"], noise=True, haze=True)


def sample_files(name: str, root: Path, tiny: bool = False) -> list[str]:
    """Return a sample's files, after writing them if they are not there."""
    folder = root / (f"{name}_tiny" if tiny else name)
    if not folder.exists():
        unfinished = folder.with_suffix(".unfinished")
        write_sample(name, unfinished, tiny)
        unfinished.rename(folder)
    return sorted(map(str, folder.iterdir()))
