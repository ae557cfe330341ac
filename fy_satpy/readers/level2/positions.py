"""Which Level 1 file holds the positions of an orbit product that has none."""

import datetime as dt
from collections.abc import Iterable

from fy_satpy.core import config
from fy_satpy.core.specs import FileTypeSpec, PlatformSpec
from fy_satpy.readers import names
from fy_satpy.readers.handler import SAME_START
from fy_satpy.readers.header import Header

_SAME_MINUTE = dt.timedelta(minutes=1)
_FIRST_SERIES = ("FY-3A", "FY-3B", "FY-3C", "FY-3D")  # whose names have GBAL and MS, for the later GRAN and V0


def kind_for(product: Header, resolution: int | None) -> FileTypeSpec | None:
    """Return the kind of file with the positions: a GEO file or, on a satellite that has none, a band file."""
    level1 = config.level1_reader(product.platform, product.instrument)
    if level1 is None:
        return None
    own = level1.platforms.get(product.platform, PlatformSpec()).file_types or level1.file_types
    kinds = [kind for name, kind in level1.file_types.items() if name in own and resolution in (None, kind.resolution)]
    return max(kinds, key=lambda kind: (kind.role == "geo", kind.resolution), default=None)


def _minute(header: Header) -> dt.datetime | None:
    return next(filter(None, map(names.start_minute, header.known_names)), None)


def file_name(product: Header, kind: str) -> str:
    coverage, version = ("GBAL", "MS") if product.platform in _FIRST_SERIES else ("GRAN", "V0")
    maker = f"{product.platform.replace('-', '')}_{product.instrument:X<5}"
    return f"{maker}_{coverage}_L1_{_minute(product) or product.start_time:%Y%m%d_%H%M}_{kind}_{version}.HDF"


def is_same_granule(product: Header, other: Header) -> bool:
    """A product may state the nominal start of its granule, so the minute in the names counts too."""
    if other.spec.products_of or (product.platform, product.instrument) != (other.platform, other.instrument):
        return False
    is_named_alike = _minute(product) is not None and _minute(product) == _minute(other)
    return abs(product.start_time - other.start_time) <= (_SAME_MINUTE if is_named_alike else SAME_START)


def choose(product: Header, kind: FileTypeSpec, shape: tuple[int, int], offered: Iterable[Header]) -> Header | None:
    """Return the nearest and newest file that has the granule's positions, or that should have by its name."""

    def fits(other: Header) -> bool:
        return any(v.name.lower() == "latitude" and v.shape == shape for v in other.hdf.variables)

    found = [o for o in offered if is_same_granule(product, o) and (fits(o) or kind.name in o.words)]
    return max(found, key=lambda o: (-abs(o.start_time - product.start_time), fits(o), o.recency), default=None)


def may_serve(product_name: object, name: object) -> bool:
    """Tell by the names alone whether a file may be a Level 1 file of a product's granule."""
    own, words = names.words(product_name), names.words(name)
    instrument = own[1][:4] if len(own) > 1 else ""
    is_alike = names.platform(" ".join(words)) in (None, names.platform(own[0])) and instrument in "_".join(words)
    minute = names.start_minute(name)
    is_of_its_time = minute == names.start_minute(product_name) or "L1B" in words  # a station names the whole pass
    return names.is_data_file(name) and is_alike and is_of_its_time and bool({"L1", "L1B"}.intersection(words))
