"""An invented Earth. Each quantity is a smooth function of longitude and latitude, also at the poles."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fy_satpy.core.arrays import Array

_WAVELENGTHS = (0.41, 0.47, 0.55, 0.65, 0.7, 0.8, 1.03, 1.38, 1.64, 2.2)
_SEA = (5, 5, 3.5, 2, 1.5, 1, 0.8, 0.3, 0.6, 0.5)
_FOREST = (3, 4, 9, 5, 14, 38, 40, 1, 19, 8)
_DESERT = (9, 13, 21, 29, 31, 35, 39, 2, 46, 39)
_CLOUD = (78, 78, 78, 78, 78, 78, 75, 20, 42, 28)


def _waves(seed: int, count: int, longest: float, shortest: float) -> list[tuple[Array, float, float]]:
    """Return plane waves through the globe, with lengths in km: the wave vector, phase and amplitude of each."""
    lengths = np.geomspace(longest, shortest, count)
    amplitudes = lengths**0.7 / np.linalg.norm(lengths**0.7)
    waves = []
    for number, (length, amplitude) in enumerate(zip(lengths, amplitudes, strict=True), 10 * seed):
        z, turn = 2 * (number * 0.7548777 % 1) - 1, number * 2.399963
        direction = np.array([np.sqrt(1 - z * z) * np.cos(turn), np.sqrt(1 - z * z) * np.sin(turn), z])
        vector = (direction * 2 * np.pi * 6371 / length).astype(np.float32)
        waves.append((vector, 1.7 * number % 6.28, float(amplitude)))
    return waves


_LAND, _WEATHER, _CLIMATE = _waves(1, 14, 1500, 40), _waves(3, 20, 700, 18), _waves(6, 7, 900, 60)


def _step(values: Array, middle: float, width: float) -> Array:
    return np.asarray(0.5 + 0.5 * np.tanh((values - middle) / width))


class Earth:
    """The true values of the invented Earth at some places.

    ```python
    from fy_satpy import samples

    kelvin = samples.truth.Earth([115, 116], [30, 30]).temperature(10.8)
    ```

    Args:
        lon: Longitudes in degrees: a number or an array.
        lat: Latitudes in degrees. `lon` and `lat` are broadcast against each other.
    """

    def __init__(self, lon: ArrayLike, lat: ArrayLike) -> None:
        east, north = (np.radians(angle).astype(np.float32) for angle in np.broadcast_arrays(lon, lat))
        self._xyz = (np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north))

    def _pattern(self, waves: list[tuple[Array, float, float]]) -> Array:
        x, y, z = self._xyz
        return np.asarray(sum(size * np.sin(k[0] * x + k[1] * y + k[2] * z + phase) for k, phase, size in waves))

    @cached_property
    def _relief(self) -> Array:
        return self._pattern(_LAND)

    @cached_property
    def land(self) -> Array:
        """The share of land at each place, from 0 to 1."""
        return _step(self._relief, 0.0, 0.03)

    @cached_property
    def cloud(self) -> Array:
        """The share of cloud at each place, from 0 to 1."""
        return _step(self._pattern(_WEATHER), 0.65, 0.25)

    @cached_property
    def _dryness(self) -> Array:
        return _step(self._pattern(_CLIMATE), 0.2, 0.6)

    @property
    def altitude(self) -> Array:
        """In metres. It does not displace the samples' positions."""
        return np.asarray(900 * np.maximum(self._relief, 0) ** 2)

    def surface_reflectance(self, wavelength: float) -> Array:
        """Return the reflectance of the ground in %, at a `wavelength` in µm."""
        sea, forest, desert = (float(np.interp(wavelength, _WAVELENGTHS, s)) for s in (_SEA, _FOREST, _DESERT))
        return np.asarray(sea + self.land * (forest + (desert - forest) * self._dryness - sea))

    def reflectance(self, wavelength: float) -> Array:
        """Return the reflectance in % at a `wavelength` in µm, with clouds, under an overhead sun and without air."""
        surface = self.surface_reflectance(wavelength)
        return np.asarray(surface + self.cloud * (float(np.interp(wavelength, _WAVELENGTHS, _CLOUD)) - surface))

    def temperature(self, wavelength: float) -> Array:
        """Return the brightness temperature in K, at a `wavelength` in µm."""
        surface = 296 - 25 * self._xyz[2] ** 2 + self.land * (2 + 9 * self._dryness)
        window = surface + self.cloud * (228 - surface)
        if 6 < wavelength < 8:  # water vapour
            return np.asarray(228 + (window - 228) * 0.2 * (wavelength - 5.5))
        return np.asarray(window + (10.8 - wavelength) * (0.4 + 0.5 * self.cloud))


def daylight(zenith: Array) -> Array:
    """Return the light on level ground as a share of an overhead sun's: a cosine, and a tenth per 2.3° of twilight."""
    twilight = 0.007 * np.exp(np.minimum(90 - zenith, 0))
    return np.asarray(np.maximum(np.cos(np.radians(zenith)), 0) + twilight)


def _haze(wavelength: float, sun: tuple[Array, Array], view: tuple[Array, Array]) -> Array:
    """Return a rough reflectance of the air in %, by single scattering. Each direction is zenith and azimuth."""
    sun_zenith, view_zenith, between = map(np.radians, (np.minimum(sun[0], 87), view[0], sun[1] - view[1]))
    mu0, mu = np.cos(sun_zenith), np.cos(view_zenith)
    backward = mu0 * mu + np.sin(sun_zenith) * np.sin(view_zenith) * np.cos(between)
    depth = 0.0089 / wavelength**4
    return np.asarray(100 * 1.2 * 0.75 * (1 + backward**2) / (4 * (mu + mu0)) * -np.expm1(-depth * (1 / mu + 1 / mu0)))


def sunlit(earth: Earth, wavelength: float, sun: tuple[Array, Array], view: tuple[Array, Array], haze: bool) -> Array:
    """Return reflectance in % times the sun's cosine."""
    albedo = through_air(earth, wavelength, sun, view) if haze else earth.reflectance(wavelength)
    return np.asarray(albedo * np.maximum(np.cos(np.radians(sun[0])), 0))


def through_air(earth: Earth, wavelength: float, sun: tuple[Array, Array], view: tuple[Array, Array]) -> Array:
    """Return reflectance in % as the air dims it and adds haze. Clouds lie above the air."""
    paths = sum(1 / np.cos(np.radians(np.minimum(zenith, 80))) for zenith in (sun[0], view[0]))
    lost = -np.expm1(-0.0089 / wavelength**4 * paths / 2) * earth.surface_reflectance(wavelength)
    return np.asarray(earth.reflectance(wavelength) + (_haze(wavelength, sun, view) - lost) * (1 - earth.cloud))
