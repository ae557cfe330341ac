"""The MERSI instruments as the samples model them. The layout is written apart from the readers', to check theirs."""

import datetime as dt
from dataclasses import dataclass, replace

from fy_satpy.core import config
from fy_satpy.errors import FengYunError
from fy_satpy.samples.orbit import Scanner

_POLAR_SCANNER = Scanner(836, 1.5, (-55.1, 55.1))


@dataclass(frozen=True)
class Instrument:
    name: str
    """The file name, with {satellite}, {time} and {kind}."""
    wavelengths: tuple[float, ...]
    """Of bands 1, 2, 3..., in µm."""
    layout: dict[str, dict[str, tuple[int, ...]]]
    """By kind of band file: its datasets, and the bands in each."""
    geo_kinds: tuple[str, ...] = ("GEO1K", "GEOQK")
    columns: int = 2048
    """In the coarsest file."""
    scanner: Scanner = _POLAR_SCANNER
    start: dt.datetime = dt.datetime(2023, 6, 21, 2, 30)
    generation: int = 2
    is_flat: bool = False
    """No groups, and the navigation in the band files."""
    code: str = "MERSI"
    long_name: str = "Medium Resolution Spectral Imager"

    def infrared_constants(self, platform: str, band: int) -> tuple[float, float, float]:
        reader = config.level1_reader(platform, self.code)
        if reader is None:
            raise FengYunError(f"No reader takes {self.code} of {platform}.")
        return reader.platforms[platform].infrared[str(band)]

    @property
    def infrared(self) -> list[int]:
        return [band for band, wavelength in enumerate(self.wavelengths, 1) if wavelength > 3]

    @property
    def solar(self) -> list[int]:
        return [band for band, wavelength in enumerate(self.wavelengths, 1) if wavelength < 3]

    @property
    def is_low_light(self) -> bool:
        return "EV_1KM_LL" in self.layout.get("1000M", {})


# Each kind of file: how many times finer than the instrument's coarsest it is.
FINENESS = {"1000M": 1, "GEO1K": 1, "0250M": 4, "GEOQK": 4, "GEOXX": 4, "0500M": 1, "GEOHK": 1}

_VISIBLE = (0.47, 0.55, 0.65, 0.865)
_THERMAL = (3.8, 4.05, 7.2, 8.55, 10.8, 12.0)
_SHARP_VISIBLE: dict[str, tuple[int, ...]] = {f"EV_250_RefSB_b{band}": (band,) for band in (1, 2, 3, 4)}
_GRANULE = "{satellite}_MERSI_GRAN_L1_{time}_{kind}_V0.HDF"
_GLOBAL = "{satellite}_MERSI_GBAL_L1_{time}_{kind}_MS.HDF"

_FIRST = Instrument(
    _GLOBAL,
    (*_VISIBLE, 11.25, 1.64, 2.13, 0.412, 0.443, 0.49, 0.52, 0.565, 0.65, 0.685, 0.765, 0.865, 0.905, 0.94, 0.98, 1.03),
    {
        "1000M": {
            "EV_250_Aggr.1KM_RefSB": (1, 2, 3, 4),
            "EV_250_Aggr.1KM_Emissive": (5,),
            "EV_1KM_RefSB": tuple(range(6, 21)),
        },
        "0250M": {**_SHARP_VISIBLE, "EV_250_Emissive": (5,)},
    },
    generation=1,
)
_NARROW = (0.412, 0.443, 0.49, 0.555, 0.67, 0.709, 0.746, 0.865, 0.905, 0.936, 0.94, 1.03)
_SECOND = Instrument(
    _GLOBAL,
    (*_VISIBLE, 1.38, 1.64, 2.13, *_NARROW, *_THERMAL),
    {
        "1000M": {
            "EV_250_Aggr.1KM_RefSB": (1, 2, 3, 4),
            "EV_1KM_RefSB": tuple(range(5, 20)),
            "EV_1KM_Emissive": (20, 21, 22, 23),
            "EV_250_Aggr.1KM_Emissive": (24, 25),
        },
        "0250M": {**_SHARP_VISIBLE, "EV_250_Emissive_b24": (24,), "EV_250_Emissive_b25": (25,)},
    },
)

INSTRUMENTS = {
    "FY-3A": replace(_FIRST, geo_kinds=(), is_flat=True),
    "FY-3B": replace(_FIRST, geo_kinds=("GEOXX",), is_flat=True),
    "FY-3C": _FIRST,
    "FY-3D": _SECOND,
    "FY-3E": Instrument(
        _GRANULE,
        (0.7, *_THERMAL),
        {
            "1000M": {"EV_1KM_LL": (1,), "EV_1KM_Emissive": (2, 3, 4, 5), "EV_250_Aggr.1KM_Emissive": (6, 7)},
            "0250M": {"EV_250_Emissive_b6": (6,), "EV_250_Emissive_b7": (7,)},
        },
        columns=1536,
        scanner=Scanner(836, 1.5, (-54.7, 50.0)),
        start=dt.datetime(2023, 3, 4, 10, 30),  # dusk at 115 E, under a gibbous moon
    ),
    "FY-3F": replace(_SECOND, name=_GRANULE, generation=3),
    "FY-3G": Instrument(
        _GRANULE.replace("V0", "V1"),
        (0.648, 0.862, 0.935, 1.377, 1.638, 3.809, 10.736, 12.019),
        {"0500M": {"EV_Reflectance": (1, 2, 3, 4, 5), "EV_Emissive": (6, 7, 8)}},
        geo_kinds=("GEOHK",),
        columns=1560,
        scanner=Scanner(407, 0.7, (-54.0, 54.0)),
        generation=3,
    ),
    "FY-3H": replace(_SECOND, name=_GRANULE, generation=3),
}
