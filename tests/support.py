"""What the tests share: the samples, ways to open and change them, and formulas written apart from the package's."""

from collections.abc import Callable
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

import h5py
import numpy as np
import rasterio
from click.testing import CliRunner
from pyproj import Geod
from satpy import Scene
from scipy import constants

from fy_satpy import samples
from fy_satpy.cli import cli
from fy_satpy.pipeline import loading
from fy_satpy.pipeline.request import Request
from fy_satpy.pipeline.selection import select
from fy_satpy.samples.virr import write_virr


@dataclass
class Sample:
    reader: str
    builtin: str | None
    write: Callable
    band: str
    """The infrared window if there is one."""
    wavelength: float
    key: str
    """The band's dataset in the first file."""


def _mersi(platform, reader, builtin, band, wavelength=10.8, key="EV_250_Aggr.1KM_Emissive"):
    return Sample(reader, builtin, partial(samples.write_mersi, platform=platform, scans=2), band, wavelength, key)


def _coarsest_first(write, *args):
    return lambda folder: sorted(write(folder, *args), key=lambda file: ("GEO" in file.name, -int(file.name[-15:-11])))


SAMPLES = {
    "FY-3E": _mersi("FY-3E", "mersi_ll_l1", "mersi_ll_l1b", "6"),
    "FY-3A": _mersi("FY-3A", "mersi1_l1", "fy3a_mersi1_l1b", "5", 11.25),
    "FY-3B": _mersi("FY-3B", "mersi1_l1", "fy3b_mersi1_l1b", "5", 11.25),
    "FY-3C": _mersi("FY-3C", "mersi1_l1", "fy3c_mersi1_l1b", "5", 11.25),
    "FY-3D": _mersi("FY-3D", "mersi2_l1", "mersi2_l1b", "24"),
    "FY-3F": _mersi("FY-3F", "mersi3_l1", "mersi3_l1b", "24"),
    "FY-3H": _mersi("FY-3H", "mersi3_l1", "mersi3_l1b", "24"),
    "FY-3G": _mersi("FY-3G", "mersi_rm_l1", "mersi_rm_l1b", "7", 10.736, "EV_Emissive"),
    # Satpy's reader takes only a station's names, so test_virr.py compares the two.
    "VIRR": Sample("virr_l1", None, partial(write_virr, lines=20), "4", 10.8, "EV_Emissive"),
    "GHI": Sample("ghi_fy4b_l1", "ghi_l1", _coarsest_first(samples.write_ghi), "C07", 11.4, "NOMChannel07"),
    "FY-4A": Sample(
        "agri_l1", "agri_fy4a_l1", _coarsest_first(samples.write_agri, "FY-4A"), "C12", 10.8, "NOMChannel12"
    ),
    "FY-4B": Sample("agri_l1", "agri_fy4b_l1", _coarsest_first(samples.write_agri), "C13", 10.8, "NOMChannel13"),
    "LSR": Sample("fy3_l2", None, partial(samples.write_surface_reflectance, res=2), "3", 0.65, "MERSI Land Surface"),
}
ONE_PER_READER = ["FY-3E", "FY-3C", "FY-3D", "FY-3F", "FY-3G", "VIRR", "GHI", "FY-4B", "LSR"]


def scene_of(files, reader="mersi_ll_l1", **options):
    reader = SAMPLES[reader].reader if reader in SAMPLES else reader
    return Scene(list(files), reader=reader, reader_kwargs=options)


def load(files, name, reader="mersi_ll_l1", options=None, **query):
    scene = scene_of(files, reader, **(options or {}))
    scene.load([name], **query)
    return scene[name]


def run(*arguments):
    """Run the command line. An exception that is not ours fails the test."""
    return CliRunner().invoke(cli, [str(argument) for argument in arguments], catch_exceptions=False)


def datasets_in(file):
    found = []
    file.visititems(lambda _, item: found.append(item) if isinstance(item, h5py.Dataset) else None)
    return found


def find(file, name):
    return next(dataset for dataset in datasets_in(file) if dataset.name.endswith(f"/{name}"))


def stored(path, name):
    with h5py.File(path) as file:
        return find(file, name)[()]


@contextmanager
def editing(path, name=None):
    with h5py.File(path, "r+") as file:
        yield file if name is None else find(file, name)


def replace(path, name, values=None, **storage):
    """Store other values, or the same ones in another way, under a dataset's name and attributes."""
    with editing(path) as file:
        old = find(file, name)
        where, attrs, values = old.name, dict(old.attrs), old[()] if values is None else values
        del file[where]
        file.create_dataset(where, data=values, **storage).attrs.update(attrs)


def remove(path, *names):
    with editing(path) as file:
        for name in names:
            del file[find(file, name).name]


def set_attributes(path, dataset=None, /, **attrs):
    with editing(path, dataset) as owner:
        for name, value in attrs.items():
            if value is None:
                del owner.attrs[name]
            else:
                owner.attrs[name] = np.bytes_(value) if isinstance(value, str) else value


def metres_apart(first, second):
    """Return the distances between two (lon, lat) pairs of arrays."""
    return Geod(ellps="WGS84").inv(*(np.asarray(angle, float) for angle in (*first, *second)))[2]


def inverse_planck(radiance, wavenumber):
    """Take mW m-2 sr-1 (cm-1)-1 and cm-1, and work in SI units."""
    h, c, k, per_metre = constants.h, constants.c, constants.k, 100 * wavenumber
    return h * c * per_metre / k / np.log(1 + 2 * h * c**2 * per_metre**3 / (radiance * 1e-5))


def read_map(path):
    """Return a GeoTIFF's first band, and the longitudes and latitudes of its cell centres."""
    with rasterio.open(path) as file:
        lon, lat = file.transform * np.meshgrid(np.arange(file.width) + 0.5, np.arange(file.height) + 0.5)
        return file.read(1), lon, lat


def error_from_truth(values, lon, lat, wavelength=10.8):
    """Return the 95th percentile of the error of gridded temperatures, or surface reflectances."""
    earth = samples.truth.Earth(lon, lat)
    true = earth.temperature(wavelength) if wavelength > 3 else earth.surface_reflectance(wavelength)
    assert np.isfinite(values).sum() > 20
    return np.nanpercentile(np.abs(values - true), 95)


def loaded_of(files, *products):
    """Return the first observation of the files, loaded as a command would."""
    request = Request(products)
    return loading.load(select(list(map(str, files)), request).observations[0], request)
