"""Synthetic GHI and AGRI frames. Their geometry comes from pyproj and ephem, apart from the readers' own."""

import datetime as dt
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import Proj

from fy_satpy.calibration import planck
from fy_satpy.core.arrays import Array, split
from fy_satpy.errors import FengYunError
from fy_satpy.samples import truth, writing
from fy_satpy.samples.orbit import Ground, direction_of
from fy_satpy.samples.writing import SampleFile, quantise

_A, _B, _DISTANCE = 6378137.0, 6356752.3, 42164000.0
_FACTORS = {250: 163730199, 500: 81865099, 1000: 40932549, 2000: 20466274, 4000: 10233137}
_DISK_METRES = 10_992_000
_AGRI = (0.47, 0.65, 0.83, 1.37, 1.61, 2.22, 3.72, 3.72, 6.25)
_WAVELENGTHS = {
    ("FY-4B", "GHI"): (0.675, 0.47, 0.545, 0.645, 1.378, 1.61, 11.4),
    ("FY-4A", "AGRI"): (*_AGRI, 7.1, 8.5, 10.8, 12.0, 13.5),
    ("FY-4B", "AGRI"): (*_AGRI, 6.95, 7.42, 8.5, 10.8, 12.0, 13.5),
}
_BANDS = {
    "GHI": {250: [1], 500: range(1, 7), 2000: range(1, 8)},
    "AGRI": {500: [2], 1000: range(1, 4), 2000: range(1, 8), 4000: range(1, 16)},
}
_GEO = ("NOMSunZenith", "NOMSunAzimuth", "NOMSatelliteZenith", "NOMSatelliteAzimuth", "NOMSunGlintAngle")
_SWEEP_METRES = 16_000  # lines that share one time


@dataclass
class _Frame:
    platform: str
    sensor: str
    longitude: float
    region: tuple[int, int, int, int] | None
    start: dt.datetime
    noise: np.random.Generator | None
    haze: bool

    def __post_init__(self) -> None:
        if (self.platform, self.sensor) not in _WAVELENGTHS:
            raise FengYunError(f"{self.platform} has no {self.sensor}.")
        self.wavelengths = _WAVELENGTHS[self.platform, self.sensor]
        self.cell = max(_BANDS[self.sensor])
        self.cells = self.region or (0, 0, _DISK_METRES // self.cell, _DISK_METRES // self.cell)
        self.duration = 59 if self.sensor == "GHI" else 899
        self.end = self.start + dt.timedelta(seconds=self.duration)
        self._projection = Proj(proj="geos", sweep="y", lon_0=self.longitude, h=_DISTANCE - _A, a=_A, b=_B)

    def _window(self, resolution: int) -> list[int]:
        """Return the top, left, height and width in pixels."""
        return [cells * self.cell // resolution for cells in self.cells]

    def _ground(self, resolution: int, rows: Array, cols: Array) -> Ground:
        top, left, _, _ = self._window(resolution)
        middle, step = (_DISK_METRES / resolution - 1) / 2, np.radians(65536 / _FACTORS[resolution]) * (_DISTANCE - _A)
        x, y = np.meshgrid((left + cols - middle) * step, (middle - top - rows) * step)
        lon, lat = (np.where(np.isfinite(a), a, np.nan) for a in self._projection(x, y, inverse=True))
        east, north, turn = x / (_DISTANCE - _A), y / (_DISTANCE - _A), np.radians(self.longitude)
        back = [np.cos(north) * np.cos(turn - east), np.cos(north) * np.sin(turn - east), -np.sin(north)]
        return Ground(lon, lat, np.array(back))

    def _line(self, band: int) -> tuple[float, float]:
        """Return the scale and offset from counts to reflectance (0-1) or radiance (W m-2 sr-1 µm-1)."""
        if band < 7:
            return 0.0003 + 4e-6 * band, -0.002 * band
        wavenumber = 1e4 / self.wavelengths[band - 1]
        warmest = float(planck.radiance(315.0 + band, wavenumber)) * planck.per_micrometre(wavenumber)
        return warmest / 4095, warmest * 1e-4

    def _table(self, band: int) -> Array:
        scale, offset = self._line(band)
        # AGRI's C07 is reported to have an entry for every 16-bit count, the reserved ones too.
        values = scale * np.arange(65536 if (self.sensor, band) == ("AGRI", 7) else 4096) + offset
        wavenumber = 1e4 / self.wavelengths[band - 1]
        return values if band < 7 else planck.temperature(values / planck.per_micrometre(wavenumber), wavenumber)

    def _counts(self, band: int, earth: truth.Earth, sun: tuple[Array, Array], view: tuple[Array, Array]) -> Array:
        wavelength = self.wavelengths[band - 1]
        if band < 7:
            values = truth.sunlit(earth, wavelength, sun, view, self.haze) / 100
        else:
            wavenumber = 1e4 / wavelength
            values = planck.radiance(earth.temperature(wavelength), wavenumber) * planck.per_micrometre(wavenumber)
        scale, offset = self._line(band)
        noise = 3 * self.noise.standard_normal(values.shape, np.float32) if self.noise else 0
        return quantise((values - offset) / scale + noise, np.uint16, 0, 4095, 65535)

    def _images(self, resolution: int, bands: list[int]) -> tuple[dict[Any, Array], Array]:
        """Return the counts of bands, or with no bands the angles, and the start of each line in seconds."""
        _, _, height, width = self._window(resolution)
        images: dict[Any, Array] = {key: np.empty((height, width), "u2" if bands else "f4") for key in bands or _GEO}
        seconds = np.empty(height)
        for part in split(height, _SWEEP_METRES // resolution):
            seconds[part] = round(self.duration * part.start / height, 3)
            ground = self._ground(resolution, np.arange(part.start, part.stop), np.arange(width))
            to_sun = direction_of("Sun", self.start + dt.timedelta(seconds=seconds[part.start]))
            earth = truth.Earth(ground.lon, ground.lat)
            sun, view = ground.angles(to_sun), ground.angles(ground.to_satellite)
            for band in bands:
                images[band][part] = self._counts(band, earth, sun, view)
            if not bands:
                mirrored = 2 * np.cos(np.radians(sun[0])) * np.cos(np.radians(view[0]))
                cosine = mirrored - np.einsum("i,ijk->jk", to_sun, ground.to_satellite)
                glint = np.degrees(np.arccos(np.clip(cosine, -1, 1)))
                for key, angle in zip(_GEO, (sun[0], sun[1] % 360, view[0], view[1] % 360, glint), strict=True):
                    images[key][part] = np.nan_to_num(angle, nan=65535)
        return images, seconds

    def write(self, folder: Path, kind: str, compress: bool) -> Path:
        resolution = self.cell if kind == "GEO" else int(kind[:4])
        bands = [] if kind == "GEO" else [b for b in _BANDS[self.sensor][resolution] if b <= len(self.wavelengths)]
        coverage = "DISK" if self.region is None else "REGX"
        path = folder / (
            f"{self.platform.replace('-', '')}-_{self.sensor:-<6}_N_{coverage}_{round(self.longitude * 10):04d}E_L1-_"
            f"{'FDI' if bands else 'GEO'}-_MULT_NOM_"
            f"{self.start:%Y%m%d%H%M%S}_{self.end:%Y%m%d%H%M%S}_{resolution:04d}M_V0001.HDF"
        )
        images, seconds = self._images(resolution, bands)
        with writing.create(path, self.platform, (self.start, self.end), compress, self.platform == "FY-4B") as file:
            file.set({"Sensor Name": self.sensor, "Sensor Identification Code": self.sensor, "OBType": coverage})
            self._add_placement(file, resolution)
            if bands:
                self._add_bands(file, images)
                self._add_records(file, seconds, images[bands[0]].shape)
            else:
                for key, values in images.items():
                    file.add(f"Navigation/{key}", values, 65535, valid=[0, 360], units="degree")
        return path

    def _add_placement(self, file: SampleFile, resolution: int) -> None:
        top, left, height, width = self._window(resolution)
        first = int(self.sensor == "GHI")
        for word, begin, count in (("Line", top + first, height), ("Pixel", left + first, width)):
            file.set({f"Begin {word} Number": np.uint16(begin), f"End {word} Number": np.uint16(begin + count - 1)})
        file.set({"RegLength": np.float32(height), "RegWidth": np.float32(width)})
        if self.sensor == "AGRI":
            file.set({"NOMCenterLon": np.float32(self.longitude), "NOMCenterLat": np.float32(0), "dEA": _A / 1000})
            file.set({"NOMSatHeight": np.float32(_DISTANCE), "dObRecFlat": _A / (_A - _B)})
            return
        corners = self._ground(resolution, np.array([0, height - 1]), np.array([0, width - 1]))
        for name, values in (("Longitudes", corners.lon), ("Latitudes", corners.lat)):
            file.set({f"Corner-Point {name}": np.nan_to_num(values.ravel(), nan=65534 if self.region else 65535)})
        file.set({"NOMSubSatLon": np.float32(self.longitude), "NOMSubSatLat": np.float32(0)})
        file.set({"NOMSatHeight": _DISTANCE / 1000, "Semi_major_axis": _A / 1000, "Semi_minor_axis": _B / 1000})

    def _add_bands(self, file: SampleFile, images: dict[int, Array]) -> None:
        for band, counts in images.items():
            file.add(f"Data/NOMChannel{band:02d}", counts, 65535, valid=[0, 4095], units="DN")
            table = self._table(band).astype(np.float32)
            file.add(f"Calibration/CALChannel{band:02d}", table, -65535, valid=[0, 1.5] if band < 7 else [100, 500])
        file.add("Calibration/CALIBRATION_COEF(SCALE+OFFSET)", np.array([self._line(b) for b in images], "f4"), -65535)
        if self.platform == "FY-4B":
            file.add("Calibration/ESUN", np.array([[(2000 - 100 * b) * (b < 7)] for b in images], "f4"), -65535)

    def _add_records(self, file: SampleFile, seconds: Array, shape: tuple[int, ...]) -> None:
        def digits(second: float) -> int:
            return int(f"{self.start + dt.timedelta(seconds=second):%Y%m%d%H%M%S%f}"[:-3])

        file.add("Data_Info/NOMObsTime", np.array([[digits(s), digits(s + 0.1)] for s in seconds], np.int64), 9999)
        flags = np.zeros(shape, np.float32 if self.sensor == "GHI" else np.uint8)
        file.add("QA/L1dataQualityFlag", flags, 0, valid=[1, 10])
        for name in ("NavQualityFlag", "CalQualityFlag"):
            file.add(f"QA/{name}", np.zeros(1, np.uint16), 0)
        for number, name in enumerate(("NR", "StrayLight", "MTF", "Vis", "IR")):
            file.add(f"Data_Info/VerSoft{name}", np.array([1000 + number], np.uint16), 0)
        file.set({"Data Quality": np.int8(0), "QA_Scan_Flag": np.uint8(0), "QA_Pixel_Flag": np.uint16(0)})

    def write_all(self, folder: str | os.PathLike[str], kinds: Iterable[str] | None, compress: bool) -> list[Path]:
        known = [*(f"{resolution:04d}M" for resolution in _BANDS[self.sensor]), "GEO"]
        wanted = known if kinds is None else list(kinds)
        if not set(wanted) <= set(known):
            raise FengYunError(f"A sample of {self.sensor} has the files {', '.join(known)}.")
        return [self.write(Path(folder), kind, compress) for kind in wanted]


def write_ghi(
    folder: str | os.PathLike[str],
    *,
    region: tuple[int, int, int, int] | None = (1180, 1900, 40, 48),
    longitude: float = 133.0,
    kinds: Iterable[str] | None = None,
    start: dt.datetime = dt.datetime(2023, 6, 21, 4, 0),
    noise: bool = False,
    haze: bool = False,
    compress: bool = False,
) -> list[Path]:
    """Write a synthetic FY-4B GHI frame.

    Args:
        region: The part of the disk, as `(top, left, height, width)` in cells of 2 km, counted from 0.
            `None` gives the full disk.
        kinds: Which files to write, out of `"0250M"`, `"0500M"`, `"2000M"` and `"GEO"`. The default is all.

    The other arguments are the [sample arguments][fy_satpy.samples--sample-arguments]; see `help(samples)`.
    """
    frame = _Frame("FY-4B", "GHI", longitude, region, start, np.random.default_rng(0) if noise else None, haze)
    return frame.write_all(folder, kinds, compress)


def write_agri(
    folder: str | os.PathLike[str],
    platform: str = "FY-4B",
    *,
    region: tuple[int, int, int, int] | None = (580, 1560, 40, 48),
    longitude: float = 105.0,
    kinds: Iterable[str] | None = None,
    start: dt.datetime = dt.datetime(2023, 6, 21, 4, 0),
    noise: bool = False,
    haze: bool = False,
    compress: bool = False,
) -> list[Path]:
    """Write a synthetic AGRI frame.

    Args:
        platform: `"FY-4A"` or `"FY-4B"`.
        region: The part of the disk, as `(top, left, height, width)` in cells of 4 km, counted from 0.
            `None` gives the full disk.
        kinds: Which files to write, out of `"0500M"`, `"1000M"`, `"2000M"`, `"4000M"` and `"GEO"`. The default is all.

    The other arguments are the [sample arguments][fy_satpy.samples--sample-arguments]; see `help(samples)`.
    """
    frame = _Frame(platform, "AGRI", longitude, region, start, np.random.default_rng(0) if noise else None, haze)
    return frame.write_all(folder, kinds, compress)
