"""What a MERSI instrument records of the invented Earth, as counts."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property

import ephem
import numpy as np

from fy_satpy.calibration import planck
from fy_satpy.core.arrays import Array
from fy_satpy.samples import truth
from fy_satpy.samples.instruments import INSTRUMENTS
from fy_satpy.samples.orbit import Ground, direction_of
from fy_satpy.samples.writing import quantise

LOW_LIGHT_IRRADIANCE = 429.091
LOW_LIGHT_COEFFICIENTS = (-2e-6, 1e-7)

_FULL_MOON = 2.5e-6  # of the sun's light
_SILENT_AT_NIGHT = ("FY-3F", "FY-3H")  # reported: their solar bands then hold 0
_NIGHT_ZENITH = 100
_NOISE = {"temperature": 0.15, "reflectance": 0.1, "low_light": 4e-6}


def solar_coefficients(band: int) -> tuple[float, float, float]:
    """Return reflectance in % as a polynomial in counts. Each band's differs, so that a wrong row shows."""
    return -1.0 - 0.05 * band, 0.025 + 0.0003 * band, 2e-8 * band


def infrared_slope(wavelength: float) -> float:
    return 0.0002 if wavelength < 5 else 0.01


@dataclass
class Scan:
    ground: Ground
    time: dt.datetime

    @cached_property
    def earth(self) -> truth.Earth:
        return truth.Earth(self.ground.lon, self.ground.lat)

    @cached_property
    def sun(self) -> tuple[Array, Array]:
        return self.ground.angles(direction_of("Sun", self.time))

    @cached_property
    def moon(self) -> tuple[Array, Array]:
        return self.ground.angles(direction_of("Moon", self.time))

    @cached_property
    def satellite(self) -> tuple[Array, Array]:
        return self.ground.angles(self.ground.to_satellite)

    def positions(self) -> dict[str, Array]:
        return {"Longitude": self.ground.lon.astype(np.float32), "Latitude": self.ground.lat.astype(np.float32)}

    def surface(self, height_name: str) -> dict[str, Array]:
        land = (self.earth.land > 0.5).astype(np.uint8)
        return {height_name: self.earth.altitude.astype(np.int16), "LandSeaMask": land, "LandCover": 12 * land}

    def angles(self, fill: int, with_moon: bool = False) -> dict[str, Array]:
        """Return the stored angles, in hundredths of a degree."""
        bodies = {"Solar": self.sun, "Sensor": self.satellite} | ({"Moon": self.moon} if with_moon else {})
        return {
            body + name: quantise(degrees * 100, np.int16, -18000, 18000, fill)
            for body, angles in bodies.items()
            for name, degrees in zip(("Zenith", "Azimuth"), angles, strict=True)
        }


@dataclass
class Detector:
    platform: str
    noise: np.random.Generator | None
    stripes: float
    haze: bool
    low_light_counts: bool

    def _noise(self, kind: str, like: Array) -> Array | float:
        return _NOISE[kind] * self.noise.standard_normal(like.shape, np.float32) if self.noise else 0.0

    def _striped(self, values: Array, band: int, side: int, typical: float) -> Array:
        if not self.stripes:
            return values
        errors = np.random.default_rng(band).standard_normal((2, len(values), 1))
        gain, offset = self.stripes * (errors - errors.mean(axis=1, keepdims=True))
        return np.asarray(values * (1 + gain + self.stripes * (side - 0.5)) + 0.3 * typical * offset)

    def record(self, band: int, scan: Scan, side: int) -> Array:
        instrument = INSTRUMENTS[self.platform]
        wavelength = instrument.wavelengths[band - 1]
        if band in instrument.infrared:
            wavenumber, a, b = instrument.infrared_constants(self.platform, band)
            kelvin = scan.earth.temperature(wavelength)
            radiance = planck.radiance((kelvin + self._noise("temperature", kelvin) - b) / a, wavenumber)
            radiance = self._striped(radiance, band, side, float(planck.radiance(240.0, wavenumber)))
            return quantise(radiance / infrared_slope(wavelength), np.uint16, 1, 65532, 65535)
        if instrument.is_low_light:
            return self._low_light(scan, side)
        if self.platform in _SILENT_AT_NIGHT and scan.sun[0].min() > _NIGHT_ZENITH:
            return np.zeros(scan.sun[0].shape, np.uint16)
        lit = truth.sunlit(scan.earth, wavelength, scan.sun, scan.satellite, self.haze)
        c0, c1, c2 = solar_coefficients(band)
        excess = self._striped(lit + self._noise("reflectance", lit), band, side, 10) - c0
        return quantise(2 * excess / (c1 + np.sqrt(c1 * c1 + 4 * c2 * excess)), np.uint16, 1, 4095, 65535)

    def _low_light(self, scan: Scan, side: int) -> Array:
        from_full = np.degrees(np.arccos(2 * ephem.Moon(scan.time).moon_phase - 1))
        moonlight = _FULL_MOON * float(np.exp(-from_full / 39)) * truth.daylight(scan.moon[0])  # a tenth at half moon
        light = (truth.daylight(scan.sun[0]) + moonlight) * LOW_LIGHT_IRRADIANCE / np.pi
        radiance = scan.earth.reflectance(0.7) / 100 * light
        radiance = self._striped(radiance + self._noise("low_light", radiance), 1, side, 3e-5)
        if not self.low_light_counts:
            return radiance.astype(np.float32)
        offset, gain = LOW_LIGHT_COEFFICIENTS
        return quantise((radiance.astype(np.float64) - offset) / gain, np.uint32, 0, 2**32 - 4, 2**32 - 1)
