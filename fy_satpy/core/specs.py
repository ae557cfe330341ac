"""What the YAML of readers, families, platforms and scales may say. A key without a default is needed."""

import datetime as dt
import math
import re
from itertools import pairwise
from typing import Literal

from msgspec import Struct

Wavelength = tuple[float, float, float]

_NEEDED_TO_READ = {
    "direction": ("angle", "pair"),
    "angle": ("angle", "pair", "of"),
    "computed": ("angle", "of"),
    **dict.fromkeys(("altitude", "glint", "lines", "quality", "table"), ("keys",)),
    **dict.fromkeys(("moon", "line_ends", ""), ()),
}


class Spec(Struct, frozen=True, forbid_unknown_fields=True):
    pass


class StoredAs(Spec, frozen=True, array_like=True):
    key: str
    layer: int | None = None


class BandSpec(Spec, frozen=True):
    kind: Literal["solar", "infrared", "low_light"]
    wavelength: Wavelength
    at: dict[int, StoredAs] | tuple[int, ...]  # resolutions alone where the datasets have FY-4's names
    is_panchromatic: bool = False

    def stored_as(self, name: str, resolution: int) -> StoredAs:
        return self.at[resolution] if isinstance(self.at, dict) else StoredAs(f"NOMChannel{name[1:]}")


class FieldSpec(Spec, frozen=True):
    """A quantity, and how to read it if it is no band."""

    standard_name: str | None = None
    long_name: str | None = None
    units: str | None = None
    read: str = ""
    keys: tuple[str, ...] = ()  # alternative names in the file
    pair: tuple[str, ...] = ()  # longitude and latitude, or azimuth and zenith angle
    angle: Literal["longitude", "latitude", "azimuth", "zenith", ""] = ""
    of: Literal["sun", "satellite", ""] = ""
    axes: tuple[str, ...] = ()
    dtype: str | None = None
    factor: float = 1
    limits: tuple[float, float] | None = None
    meanings: dict[int, str] = {}
    coarse_by_default: bool = False
    is_flag: bool = False
    is_image: bool = False
    per_granule: bool = False
    terms_last: bool = False

    def __post_init__(self) -> None:
        if self.read not in _NEEDED_TO_READ:
            raise ValueError(f"Invalid value {self.read!r} of `read`")
        for key in _NEEDED_TO_READ[self.read]:
            if not getattr(self, key):
                raise ValueError(f"Object missing required field `{key}`")


class FileTypeSpec(Spec, frozen=True):
    name: str = ""  # filled in from its key
    role: Literal["bands", "geo"] = "bands"
    resolution: int = 0
    rows_per_scan: int = 0
    columns: int = 0  # tells GEO files apart
    documented: tuple[str, ...] = ()  # beside the bands; `fy-satpy check` reports those that are absent
    file_patterns: tuple[str, ...] = ()  # beside the reader's


class AgeingSpec(Spec, frozen=True):
    source: str
    gains: dict[dt.date, dict[str, float]]


class PlatformSpec(Spec, frozen=True):
    """The constants of one instrument on one satellite."""

    bands: dict[str, BandSpec] = {}  # beside the reader's
    file_types: tuple[str, ...] | None = None  # where it has not all of the reader's
    is_documented: bool = False
    ageing: AgeingSpec | None = None
    gain_date_key: str | None = None  # the attribute from whose date a solar gain may run as a polynomial in days
    infrared: dict[str, tuple[float, float, float]] = {}
    infrared_caveat: str | None = None
    infrared_slope: float | None = None
    low_light_margin: int = 0
    padded_solar_rows: int | None = None
    quality_bits: dict[int, str] = {}
    reflectance_to_percent: float = 1
    saturation: dict[str, float] = {}
    solar_coefficients: dict[str, tuple[float, ...]] = {}  # in rising powers, for files that have none
    solar_irradiance: dict[str, float] = {}
    unconfirmed_wavelengths: dict[str, tuple[float, float]] = {}
    units: dict[str, str] = {}


class ProductSpec(Spec, frozen=True):
    platform: str
    code: str
    keys: tuple[str, ...]
    bands: dict[str, Wavelength]
    fields: dict[str, FieldSpec]
    forerunner_keys: tuple[str, ...] = ()  # on other satellites they hold other bands
    slope: float | None = None  # of the bands, for a file whose own is implausible


class VariableSpec(Spec, frozen=True):
    """What is known of a product's variable, beside what its file says."""

    long_name: str | None = None
    standard_name: str | None = None
    units: str | None = None
    limits: tuple[float, float] | None = None
    classes: dict[int, str] = {}
    codes: dict[int, str] = {}  # stored numbers that are no values
    first_bit: int | None = None  # of a bit field: the number that the file's Description gives the lowest bit
    element: int | None = None  # its number in AWX
    prevailing: int | None = None  # the class that a coarser cell takes if any of its pixels has it


class FamilySpec(Spec, frozen=True):
    kinds: dict[str, dict[str, FieldSpec]]  # by kind of band, then by calibration
    needed_keys: tuple[str, ...] = ()  # of a reader, or of each of its file types
    fields: dict[str, FieldSpec] = {}
    grids: dict[int, tuple[float, int]] = {}
    calibration_tables: dict[str, FieldSpec] = {}
    root_flags: dict[str, str] = {}
    dataset_flags: dict[str, tuple[str, ...]] = {}
    products: dict[str, ProductSpec] = {}
    variables: dict[str, VariableSpec] = {}


class FrameSpec(Spec, frozen=True):
    cell: int
    placed_by_corners: bool
    first_number: int

    def __bool__(self) -> bool:
        return self.cell > 0


class AboutSpec(Spec, frozen=True):
    """The section `reader`, which Satpy reads too."""

    name: str
    reader: str
    family: str
    long_name: str
    sensors: tuple[str, ...]
    recipes: tuple[str, ...] = ()
    """The sets of recipes of a reader that has no `composites/0-fy-NAME.yaml`."""
    short_name: str = ""
    description: str = ""
    status: str = ""
    supports_fsspec: bool = True
    group_keys: tuple[str, ...] = ()
    default_channels: tuple[str, ...] = ()


class ReaderSpec(Spec, frozen=True, rename={"about": "reader"}):
    about: AboutSpec
    file_types: dict[str, FileTypeSpec]
    file_patterns: tuple[str, ...] = ()  # with ${satellite}, ${type}, ${metres} and ${content}, which is FDI or GEO
    instrument: str = ""  # as in file names
    also_called: str = ""  # a regular expression for its name in attributes, in capitals
    container: str = "HDF"  # or AWX, whose files all go to one reader
    products_of: str = ""  # the series, such as FY-3, whose Level 2 and 3 files it takes
    platforms: dict[str, PlatformSpec] = {}  # beside those whose own files name this reader
    bands: dict[str, BandSpec] = {}
    bands_like: str = ""  # another reader
    white_bands: tuple[str, ...] = ()  # in which a cold cloud top is white
    fields: dict[str, FieldSpec] = {}
    frame: FrameSpec = FrameSpec(0, False, 0)


class WordsSpec(Spec, frozen=True):
    """A language's words for figures, by the English ones."""

    products: dict[str, str] = {}
    product_patterns: dict[str, str] = {}
    terms: dict[str, str] = {}
    term_patterns: dict[str, str] = {}
    classes: dict[str, dict[str, str]] = {}


class BandDescription(Spec, frozen=True):
    name: str  # by which composites name such a band
    between: tuple[float, float]
    light: str
    shows: str
    kind: str = "solar"
    widths: tuple[float, float] = (0, math.inf)


class CompositeDescription(Spec, frozen=True):
    bands: tuple[str, ...]
    shows: str
    is_main: bool = False


class DescriptionsSpec(Spec, frozen=True):
    """What bands and products show."""

    bands: tuple[BandDescription, ...]
    composites: dict[str, tuple[CompositeDescription, ...]]
    quantities: dict[str, str]


class ScaleSpec(Spec, frozen=True):
    values: tuple[float, ...]
    colours: str | tuple[str, ...]  # a Matplotlib colour map, `enhancement`, or a list
    units: dict[str, float]  # the size of each in the unit of `values`
    standard_names: tuple[str, ...] = ()
    names: str = ""  # a regular expression
    steps: bool = False
    below: str | None = None
    extend: Literal["neither", "min", "max", "both"] = "both"
    is_amount: bool = False  # it also fits sums over time

    def __post_init__(self) -> None:
        if len(self.values) < 2 or not all(-math.inf < low < high < math.inf for low, high in pairwise(self.values)):
            raise ValueError("`values` are two or more rising numbers")
        if not all(size > 0 for size in self.units.values()):
            raise ValueError("the sizes of `units` are above 0")
        if not isinstance(self.colours, str):
            is_even = len(self.values) == 2 and len(self.colours) > 2 and not self.steps
            if len(self.colours) != len(self.values) and not is_even:
                raise ValueError("`colours` has one colour for each of `values`")
        try:
            re.compile(self.names)
        except re.error as error:
            raise ValueError(f"`names` is no regular expression: {error}") from error
