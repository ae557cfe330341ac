"""Synthetic MERSI granules."""

import datetime as dt
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fy_satpy.core.arrays import Array
from fy_satpy.errors import FengYunError
from fy_satpy.samples import observation, writing
from fy_satpy.samples.instruments import FINENESS, INSTRUMENTS
from fy_satpy.samples.observation import Detector, Scan
from fy_satpy.samples.writing import SampleFile

_NOON_2000 = dt.datetime(2000, 1, 1, 12)


@dataclass
class _Granule:
    """The files of one resolution."""

    detector: Detector
    scans: int
    start: dt.datetime
    centre: tuple[float, float]
    heading: float
    first_scan: int
    fineness: int

    def __post_init__(self) -> None:
        self.platform = self.detector.platform
        self.instrument = INSTRUMENTS[self.platform]
        self.numbers = self.first_scan + np.arange(self.scans)
        self.times = [self.start + dt.timedelta(seconds=int(n) * self.instrument.scanner.period) for n in self.numbers]
        self.seconds = np.array([(time - _NOON_2000).total_seconds() for time in self.times])
        self.has_geo_file = any(FINENESS[kind] == self.fineness for kind in self.instrument.geo_kinds)

    def observe(self, kinds: list[str]) -> None:
        """Compute every image of these files, scan by scan."""
        has_angles = self.fineness == 1 and (not self.has_geo_file or any(kind.startswith("GEO") for kind in kinds))
        bands = [band for kind in kinds for held in self.instrument.layout.get(kind, {}).values() for band in held]
        rows, cols = 10 * self.fineness, self.instrument.columns * self.fineness
        self.images: dict[int | str, Array] = {}
        for position, (number, time) in enumerate(zip(self.numbers.tolist(), self.times, strict=True)):
            seconds = (number - (self.scans - 1) / 2) * self.instrument.scanner.period
            scan = Scan(self.instrument.scanner.scan(self.centre, self.heading, seconds, (rows, cols)), time)
            made: dict[Any, Array] = scan.positions()
            if has_angles:
                made |= scan.angles(-32767, self.platform in ("FY-3E", "FY-3G")) | scan.surface("Altitude")
            made |= {band: self.detector.record(band, scan, number % 2) for band in bands}
            for key, values in made.items():
                if key not in self.images:
                    self.images[key] = np.empty((self.scans * rows, cols), values.dtype)
                self.images[key][position * rows : (position + 1) * rows] = values

    def write(self, folder: Path, kind: str, compress: bool) -> Path:
        satellite = self.platform.replace("-", "")
        name = self.instrument.name.format(satellite=satellite, time=f"{self.times[0]:%Y%m%d_%H%M}", kind=kind)
        times = (self.times[0], self.times[-1] + dt.timedelta(seconds=self.instrument.scanner.period))
        with writing.create(folder / name, self.platform, times, compress, not self.instrument.is_flat) as file:
            file.set({"Sensor Name": self.instrument.long_name, "Sensor Identification Code": self.instrument.code})
            file.set({"Orbit Number": np.uint32(8650), "Number Of Scans": np.int32(self.scans)})
            if kind in self.instrument.layout:
                self._add_bands(file, kind)
                self._add_coefficients(file, kind)
                self._add_scan_data(file, kind)
            if kind not in self.instrument.layout or not self.has_geo_file:
                self._add_geolocation(file)
            elif self.instrument.generation > 1:
                self._add_positions(file, "Geolocation/", step=5 * self.fineness)
        return folder / name

    def _add_bands(self, file: SampleFile, kind: str) -> None:
        instrument = self.instrument
        for name, bands in instrument.layout[kind].items():
            values = self.images[bands[0]] if len(bands) == 1 else np.stack([self.images[band] for band in bands])
            slopes, fill, valid = [1.0] * len(bands), 0 if self.platform == "FY-3C" else 65535, [0, 4095]
            if bands[0] in instrument.infrared and instrument.generation > 1:
                slopes = [observation.infrared_slope(instrument.wavelengths[band - 1]) for band in bands]
                valid = [0, 65532]
            elif name == "EV_1KM_LL":
                fill, valid = (-9999, [-1, 1000]) if values.dtype.kind == "f" else (2**32 - 1, [0, 2**32 - 4])
            also = {"_FillValue": fill} if instrument.is_flat else {}
            file.add(f"Data/{name}", values, fill, slopes, valid, band_name=",".join(map(str, bands)), **also)

    def _add_coefficients(self, file: SampleFile, kind: str) -> None:
        instrument = self.instrument
        constants = [instrument.infrared_constants(self.platform, band) for band in instrument.infrared]
        wavenumbers, a, b = np.array(constants, np.float32).T
        solar = np.array([observation.solar_coefficients(band) for band in instrument.solar], np.float32)
        irradiance = np.array([2000 - 40 * band for band in instrument.solar], np.float32)
        wavelengths = np.array(instrument.wavelengths, np.float32)
        wavelengths[np.array(instrument.infrared) - 1] = 1e4 / wavenumbers
        if instrument.is_low_light:
            file.set({"TBB_Trans_Coefficient": np.concatenate([a, b])})
            file.add("Calibration/Effect_Center_WaveLength", wavelengths, -9999)
            if kind == "1000M":
                file.add("Calibration/Solar_Irradiance_LL", np.array([observation.LOW_LIGHT_IRRADIANCE], "f4"), -9999)
                file.add("Calibration/LL_Cal_Coeff", np.array([observation.LOW_LIGHT_COEFFICIENTS], np.float32), -9999)
                stages = np.digitize(self.images[1], np.quantile(self.images[1], [0.3, 0.7])).astype(np.uint8)
                file.add("Calibration/LL_Gain_Stage_Table", stages, 255)
        elif instrument.is_flat:
            file.set({"VIR_Cal_Coeff": solar.ravel()})
        elif kind == "0500M":
            file.add("Calibration/RSB_Cal_Coeff", solar / 100, -9999)
            file.add("Calibration/Solar_Irradiance", irradiance, -9999)
        else:
            file.add("Calibration/VIS_Cal_Coeff", solar, -9999)
            if instrument.generation > 1:
                file.set({"TBB_Trans_Coefficient_A": a, "TBB_Trans_Coefficient_B": b})
                file.set({"Solar_Irradiance": irradiance, "Effect_Center_WaveLength": wavelengths})

    def _add_scan_data(self, file: SampleFile, kind: str) -> None:
        bands = sum(len(held) for held in self.instrument.layout[kind].values())
        averages = (np.arange(bands)[:, None] * 100 + self.numbers).astype(np.float32)
        terms = (np.arange(4)[:, None] + self.numbers / 1000).astype(np.float32)
        file.add("Calibration/Kmirror_Side", (self.numbers % 2).astype(np.int8), -1)
        if self.instrument.generation == 1:
            file.add("Data/Scan number", self.numbers.astype(np.uint32), -9999, [0.0] * 5)
            file.add("Data/EV_start_time", (self.seconds / 3600 + 12) % 24, -9999, [1.0] * 5, units="hour")
            for offset, name in enumerate(("SV", "BB", "VOC")):
                file.add(f"Calibration/{name}_DN_average", averages + 1000 * offset, -9999, [1.0] * bands)
            file.add("Calibration/IR_Cal_Coeff", terms, -9999)
            file.add("QA/QA_Index", np.zeros(self.scans, np.int64), 65535)
        else:
            file.add("Calibration/Frame_Count", self.numbers.astype(np.uint32), 2**32 - 1)
            file.add("Calibration/EV_start_time", self.seconds, -9999, units="second")
            file.add("Calibration/SV_DN_average", averages, -9999)
            file.add("Calibration/IR_Cal_Coeff", np.stack([terms] * len(self.instrument.infrared)), -9999)
            file.add("QA/QA_Frame_Flag", np.zeros(self.scans, np.uint64), 2**32 - 1)

    def _add_positions(self, file: SampleFile, group: str, step: int = 1) -> None:
        for name, limit in (("Longitude", 180), ("Latitude", 90)):
            file.add(group + name, self.images[name][::step, ::step], -9999.9, valid=[-limit, limit], units="degree")

    def _add_geolocation(self, file: SampleFile) -> None:
        self._add_positions(file, "Geolocation/" if self.fineness == 1 else "")
        for name, values in self.images.items():
            if isinstance(name, str) and name.endswith(("Zenith", "Azimuth")):
                file.add(f"Geolocation/{name}", values, -32767, 0.01, [-18000, 18000], units="degree")
            elif name in ("Altitude", "LandSeaMask", "LandCover"):
                file.add(f"Geolocation/{name}", values, np.iinfo(values.dtype).max)
        if self.instrument.generation > 1:
            days, seconds = np.divmod(self.seconds, 86400)
            file.add("Timedata/Day_Count", days.astype(np.uint16), 65535)
            file.add("Timedata/Millisecond_Count", np.rint(seconds * 1e4).astype(np.uint32), 2**32 - 1, 0.1)
            file.add("Timedata/DayNightFlag", (self.numbers % 3).astype(np.uint8), 255)


def write_mersi(
    folder: str | os.PathLike[str],
    platform: str = "FY-3E",
    *,
    scans: int = 4,
    kinds: Iterable[str] | None = None,
    start: dt.datetime | None = None,
    centre: tuple[float, float] = (115.0, 30.0),
    heading: float = -10.0,
    first_scan: int = 0,
    noise: bool = False,
    stripes: float = 0.0,
    haze: bool = False,
    low_light_counts: bool = False,
    compress: bool = False,
) -> list[Path]:
    """Write a synthetic MERSI granule of any FY-3 satellite, with a true scan geometry.

    By default, the granule starts on 2023-06-21 at 02:30. FY-3E's starts at dusk, on 2023-03-04 at 10:30.

    Args:
        platform: `"FY-3A"` to `"FY-3H"`.
        scans: The number of scans. A scan has 10 lines in the coarsest file.
        kinds: Which files to write, such as `["1000M", "GEO1K"]`. The default is all files of the satellite.
        first_scan: Begin this many scans later on the same orbit. Use it to write granules that follow each other.
        stripes: How much the gains of the detectors differ, such as 0.02 for 2 %.
        low_light_counts: Store MERSI-LL's band 1 as counts instead of radiance.

    The other arguments are the [sample arguments][fy_satpy.samples--sample-arguments]; see `help(samples)`.
    """
    if platform not in INSTRUMENTS:
        raise FengYunError(f"No MERSI sample is known for {platform}. Choose from {', '.join(INSTRUMENTS)}.")
    instrument = INSTRUMENTS[platform]
    known = [*instrument.layout, *instrument.geo_kinds]
    wanted = known if kinds is None else list(kinds)
    if scans < 1 or not set(wanted) <= set(known):
        raise FengYunError(f"A sample of {platform} has at least one scan, and the files {', '.join(known)}.")
    detector = Detector(platform, np.random.default_rng(first_scan) if noise else None, stripes, haze, low_light_counts)
    paths = {}
    for fineness in sorted({FINENESS[kind] for kind in wanted}):
        granule = _Granule(detector, scans, start or instrument.start, centre, heading, first_scan, fineness)
        chosen = [kind for kind in wanted if FINENESS[kind] == fineness]
        granule.observe(chosen)
        paths.update({kind: granule.write(Path(folder), kind, compress) for kind in chosen})
    return [paths[kind] for kind in wanted]
