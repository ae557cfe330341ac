"""Synthetic VIRR granules. The layout is written apart from the reader's, to check it."""

import datetime as dt
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fy_satpy.calibration import planck
from fy_satpy.core import config
from fy_satpy.core.arrays import Array, split
from fy_satpy.errors import FengYunError
from fy_satpy.samples import truth, writing
from fy_satpy.samples.observation import Scan
from fy_satpy.samples.orbit import Ground, Scanner
from fy_satpy.samples.writing import SampleFile, quantise

_PLATFORMS = ("FY-3A", "FY-3B", "FY-3C")
_SCANNER = Scanner(836, 1 / 6, (-55.4, 55.4))
_COLUMNS = 2048
_FULL_SCALE = 1023
_LINES_UNDER_ONE_SUN = 12
_START = dt.datetime(2015, 6, 21, 2, 30)
_SOLAR = (0.63, 0.865, 1.6, 0.455, 0.505, 0.555, 1.36)
_INFRARED = (3.74, 10.8, 12.0)
# Invented, and different for each band, so that a wrong row shows.
_SOLAR_COEFFICIENTS = np.array([(0.1 + 0.004 * n, -1.2 - 0.1 * n) for n in range(len(_SOLAR))], np.float32)
_NONLINEARITY = np.array([(0.004, -0.03, 0.02), (1.5, -0.06, 4e-4), (2.0, -0.07, 3.5e-4)], np.float32)
_TYPICAL_SCALES = np.array([0.0012, 0.15, 0.17])
_NOISE_KELVIN, _NOISE_PERCENT = 0.15, 0.1


@dataclass
class _Granule:
    platform: str
    numbers: Array
    """Of its lines, on the orbit."""
    start: dt.datetime
    noise: np.random.Generator | None
    haze: bool

    def __post_init__(self) -> None:
        self.constants = np.array(list(config.readers()["virr_l1"].platforms[self.platform].infrared.values()))
        wobble = np.sin(self.numbers[:, None] * 0.9 + np.arange(len(_INFRARED)))
        self.scales = (_TYPICAL_SCALES * (1 + 0.02 * wobble)).astype(np.float32)
        self.offsets = (_TYPICAL_SCALES * (3 * wobble - 20)).astype(np.float32)
        self.is_flat = self.platform != "FY-3C"
        self.images: dict[str, Array] = {}

    def _time(self, number: float) -> dt.datetime:
        return self.start + dt.timedelta(seconds=float(number) * _SCANNER.period)

    def _noisy(self, values: Array, spread: float) -> Array:
        return values + spread * self.noise.standard_normal(values.shape, np.float32) if self.noise else values

    def _solar(self, scan: Scan, layer: int) -> Array:
        wavelength, (gain, offset) = _SOLAR[layer], _SOLAR_COEFFICIENTS[layer]
        lit = self._noisy(truth.sunlit(scan.earth, wavelength, scan.sun, scan.satellite, self.haze), _NOISE_PERCENT)
        return quantise((lit - offset) / gain, np.uint16, 1, _FULL_SCALE, 65535)

    def _infrared(self, scan: Scan, layer: int, part: slice) -> Array:
        (wavenumber, a, b), (b0, b1, b2) = self.constants[layer], _NONLINEARITY[layer]
        kelvin = self._noisy(scan.earth.temperature(_INFRARED[layer]), _NOISE_KELVIN)
        excess = planck.radiance(a + b * kelvin, wavenumber) - b0
        linear = 2 * excess / (1 + b1 + np.sqrt((1 + b1) ** 2 + 4 * b2 * excess))
        counts = (linear - self.offsets[part, layer, None]) / self.scales[part, layer, None]
        return quantise(counts, np.uint16, 1, _FULL_SCALE, 65535)

    def _record(self, scan: Scan, part: slice) -> dict[str, Array]:
        made = {
            "EV_RefSB": np.stack([self._solar(scan, layer) for layer in range(len(_SOLAR))]),
            "EV_Emissive": np.stack([self._infrared(scan, layer, part) for layer in range(len(_INFRARED))]),
        }
        return made | scan.positions() | scan.surface("Height" if self.is_flat else "DEM") | scan.angles(32767)

    def observe(self, centre: tuple[float, float], heading: float) -> None:
        count = len(self.numbers)
        for part in split(count, _LINES_UNDER_ONE_SUN):
            seconds = (self.numbers[part] - (count - 1) / 2) * _SCANNER.period
            lines = [_SCANNER.scan(centre, heading, second, (1, _COLUMNS)) for second in seconds]
            columns = zip(*((line.lon, line.lat, line.to_satellite) for line in lines), strict=True)
            ground = Ground(*(np.concatenate(arrays, axis=-2) for arrays in columns))
            for name, values in self._record(Scan(ground, self._time(self.numbers[part].mean())), part).items():
                if name not in self.images:
                    self.images[name] = np.empty((*values.shape[:-2], count, _COLUMNS), values.dtype)
                self.images[name][..., part, :] = values

    def _add_bands(self, file: SampleFile) -> None:
        file.add("Data/EV_RefSB", self.images["EV_RefSB"], 65535, valid=[0, 32767])
        file.add("Data/EV_Emissive", self.images["EV_Emissive"], 65535, valid=[0, 50000])
        file.add("Data/Emissive_Radiance_Scales", self.scales, 65535)
        file.add("Data/Emissive_Radiance_Offsets", self.offsets, 65535)
        prefix = "Emmisive" if self.platform == "FY-3B" else "Emissive"
        file.set({"RefSB_Cal_Coefficients": _SOLAR_COEFFICIENTS.ravel()})
        file.set({"Prelaunch_Nonlinear_Coefficients": _NONLINEARITY.ravel()})
        file.set({f"{prefix}_Centroid_Wave_Number": self.constants[:, 0].astype(np.float32)})
        file.set({f"{prefix}_BT_Coefficients": self.constants[:, 1:].astype(np.float32).ravel()})

    def _add_geolocation(self, file: SampleFile) -> None:
        for name, values in self.images.items():
            if name.endswith("itude"):
                file.add(f"Geolocation/{name}", values, -999.9, units="degree")
            elif name.endswith(("Zenith", "Azimuth")):
                file.add(f"Geolocation/{name}", values, 32767, 0.01, [-18000, 18000], units="degree")
            elif not name.startswith("EV_"):
                file.add(f"Geolocation/{name}", values, np.iinfo(values.dtype).max)

    def write(self, folder: Path, kind: str, station: bool, compress: bool) -> Path:
        times = self._time(self.numbers[0]), self._time(self.numbers[-1] + 1)
        satellite = self.platform.replace("-", "")
        if station:
            path = folder / f"tf{times[0]:%Y%j%H%M%S}.{satellite}-L_VIRRX_{kind.replace('1000M', 'L1B')}.HDF"
        else:
            path = folder / f"{satellite}_VIRRX_GBAL_L1_{times[0]:%Y%m%d_%H%M}_{kind}_MS.HDF"
        with writing.create(path, self.platform, times, compress, not self.is_flat) as file:
            file.set({"Sensor Name": "Visible and InfraRed Radiometer", "Sensor Identification Code": "VIRR"})
            file.set({"Orbit Number": np.uint32(8650), "Day Or Night Flag": "M"})
            if kind == "1000M":
                self._add_bands(file)
            if kind == "GEOXX" or self.is_flat:
                self._add_geolocation(file)
            elif station:  # Satpy's reader of these files takes the positions from here
                for name in ("Longitude", "Latitude"):
                    file.add(name, self.images[name], -999.9, units="degree")
        return path


def write_virr(
    folder: str | os.PathLike[str],
    platform: str = "FY-3C",
    *,
    lines: int = 40,
    start: dt.datetime | None = None,
    centre: tuple[float, float] = (115.0, 30.0),
    heading: float = -10.0,
    first_line: int = 0,
    station: bool = False,
    noise: bool = False,
    haze: bool = False,
    compress: bool = False,
) -> list[Path]:
    """Write a synthetic VIRR granule. By default, it starts on 2015-06-21 at 02:30.

    Args:
        platform: `"FY-3A"`, `"FY-3B"` or `"FY-3C"`.
        lines: The number of lines. A granule of five minutes has 1800.
        first_line: Begin this many lines later on the same orbit.
        station: Name the files as a receiving station does.

    The other arguments are the [sample arguments][fy_satpy.samples--sample-arguments]; see `help(samples)`.
    """
    if platform not in _PLATFORMS or lines < 1:
        raise FengYunError(f"A VIRR sample has at least one line, and is of {', '.join(_PLATFORMS)}.")
    chance = np.random.default_rng(first_line) if noise else None
    granule = _Granule(platform, first_line + np.arange(lines), start or _START, chance, haze)
    granule.observe(centre, heading)
    kinds = ["1000M"] if granule.is_flat else ["1000M", "GEOXX"]
    return [granule.write(Path(folder), kind, station, compress) for kind in kinds]
