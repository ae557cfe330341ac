"""One AWX file: an image of one channel, or a grid of one element."""

from collections.abc import Hashable

from fy_satpy.core import config
from fy_satpy.core.specs import BandSpec, VariableSpec
from fy_satpy.errors import ForeignFileError
from fy_satpy.io import awx
from fy_satpy.readers.awx.placement import place
from fy_satpy.readers.handler import FengYunFile
from fy_satpy.readers.header import Header

GRID_TYPE = "grid"

_CHANNELS = {1: "IR1", 2: "IR3", 3: "IR2", 4: "VIS", 5: "IR4"}  # the vapour channel comes second
_SPANS = (("DAY", 24), ("5DAY", 120), ("10DAY", 240), ("MONTH", 720), ("YEAR", 8760))  # hours


def instrument_of(platform: str) -> str:
    return "AGRI" if platform.startswith("FY-4") else "VISSR"


def bands_of(platform: str) -> dict[str, BandSpec]:
    """Return the bands of the satellite's Level 1 reader. No real file shows how FY-4's sunlit ones are stored."""
    reader = config.level1_reader(platform, instrument := instrument_of(platform))
    bands = config.bands(reader, platform) if reader else {}
    return {name: band for name, band in bands.items() if instrument == "VISSR" or band.kind == "infrared"}


def _fy4_channel(header: Header, is_visible: bool) -> str:
    """The satellite's name ends with the wavelength in 0.1 µm. Where that fits no one band, the file's name tells."""
    digits = header.hdf.attrs.text("Satellite Name").partition("FY4-")[2]
    bands = {} if is_visible else bands_of(header.platform)
    fitting = [
        name
        for name, band in bands.items()
        if not digits.isdecimal() or abs(band.wavelength[1] - int(digits) / 10) < 0.21
    ]
    named = [name for name in fitting if f"C0{name[1:]}" in header.words or name in header.words]
    if not fitting:
        raise awx.unread(header.hdf.location, f"a visible or unknown channel of {header.platform}")
    if len(named or fitting) > 1:
        cause = f"holds one of {', '.join(fitting)}, but does not say which. Put that channel in its name."
        raise ForeignFileError(header.hdf.location, cause)
    return (named or fitting)[0]


def _channel(header: Header) -> str:
    number = int(header.hdf.attrs.number("Channel") or 0)
    if instrument_of(header.platform) == "AGRI":
        return _fy4_channel(header, _CHANNELS.get(number) == "VIS")
    if number not in _CHANNELS:
        raise awx.unread(header.hdf.location, f"the unknown channel {number}")
    return _CHANNELS[number]


def _element(header: Header) -> tuple[str, VariableSpec]:
    number = int(header.hdf.attrs.number("Element") or 0)
    for name, spec in config.family(header.spec).variables.items():
        if spec.element == number:
            # Only the name tells which channel's brightness temperature it is.
            others = [word for word in header.words if word in ("IR2", "IR3", "IR4") and name == "TBB"]
            return "_".join([name, *others[:1]]), spec
    raise awx.unread(header.hdf.location, f"the unknown element {number}")


class AwxFile(FengYunFile):
    element: VariableSpec | None
    """Of a grid."""

    def __init__(self, header: Header) -> None:
        is_grid = header.hdf.attrs.number("Category") == awx.GRID
        self.placement = place(header)
        self.resolution = self.placement.resolution
        self.dataset, self.element = _element(header) if is_grid else (_channel(header), None)
        super().__init__(header, header.spec.file_types[GRID_TYPE if is_grid else self.dataset])
        if not 0 <= (code := self.number("Time Range")) <= 2 * len(_SPANS):
            raise awx.damaged(self.filename, f"there is no time range {code}")
        self.span, self._hours = _SPANS[(code - 1) % len(_SPANS)] if code else ("", 0)
        self.method = ("sum" if code > len(_SPANS) else "mean") if code else ""

    def number(self, name: str) -> int:
        return int(self.hdf.attrs.number(name) or 0)

    @property
    def sensor(self) -> str:
        return instrument_of(self.platform).lower()

    @property
    def slot(self) -> Hashable:
        return self.dataset, self.span, self.method

    @property
    def sector(self) -> str:
        return self.placement.name

    @property
    def hours_summed(self) -> int:
        return self._hours

    @property
    def is_product(self) -> bool:
        return self.element is not None
