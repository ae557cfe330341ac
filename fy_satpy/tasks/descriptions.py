"""The products of an observation, each with its kind and what it shows. The texts are in `etc/descriptions/`."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

from fy_satpy.catalog.observations import Observation
from fy_satpy.core import config, recipes
from fy_satpy.core.specs import BandDescription
from fy_satpy.pipeline.dependencies import Dependencies
from fy_satpy.pipeline.report import in_order
from fy_satpy.pipeline.request import FIRES
from fy_satpy.readers.base import AnyReader
from fy_satpy.readers.datasets import Dataset

_LONGEST_TEXT = 200


class Kind(Enum):
    BAND = auto()
    FIELD = auto()
    COMPOSITE = auto()
    OTHER_COMPOSITE = auto()
    GEOMETRY = auto()
    QUALITY = auto()
    CALIBRATION = auto()
    OTHER = auto()


MAIN_KINDS = (Kind.BAND, Kind.FIELD, Kind.COMPOSITE)

# By the words of a dataset's name, since a Level 2 file may hold any. The first that fits counts.
_KINDS = {
    Kind.QUALITY: re.compile(r"\b(dqf|q[ac]|quality|status|mle)\b"),
    Kind.GEOMETRY: re.compile(r"\b(lat|lon|latitude|longitude|altitude|dem|zenith|azimuth|glint angle)\b"),
    Kind.CALIBRATION: re.compile(r"^(calibration table|calibrator|space view|black body|gain stage)|coefficients$"),
    Kind.OTHER: re.compile(r"\b(time|model|(day|millisecond) count|land ?cover|land ?sea ?mask|cloud mask \d)\b"),
}
_OTHER_CALIBRATION = ("solar_irradiance", "effective_wavelength", "radiance_scales", "radiance_offsets")


class Product(NamedTuple):
    name: str
    kind: Kind
    shows: str
    """Empty if nothing is known."""
    units: str = ""
    micrometres: float = 0
    metres: int = 0
    """A band's finest resolution, or 0 if the file does not tell."""

    @property
    def is_composite(self) -> bool:
        return self.kind in (Kind.COMPOSITE, Kind.OTHER_COMPOSITE)


def _band_description(info: Dataset) -> BandDescription | None:
    low, centre, high = info.wavelength or (0, 0, 0)
    for known in config.descriptions().bands:
        fits = known.between[0] <= centre < known.between[1] and known.widths[0] <= high - low <= known.widths[1]
        if fits and known.kind == (info.kind or "solar"):
            return known
    return None


def _band(variants: Sequence[Dataset]) -> Product:
    usual = [info for info in variants if info.calibration in ("reflectance", "brightness_temperature")]
    info, shows = min(usual or variants, key=lambda info: info.resolution), ""
    if known := _band_description(info):
        is_surface = info.standard_name == "surface_bidirectional_reflectance"
        shows = f"{known.light}: {'reflectance of the surface' if is_surface else known.shows}"
    micrometres = info.wavelength[1] if info.wavelength else 0
    return Product(info.name, Kind.BAND, shows, info.units or "", micrometres, info.resolution)


def _kind(info: Dataset, is_level2_image: bool) -> Kind:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", info.name).lower()
    if not is_level2_image and info.name in _OTHER_CALIBRATION:
        return Kind.CALIBRATION
    fitting = (kind for kind, pattern in _KINDS.items() if pattern.search(words))
    return next(fitting, Kind.FIELD if is_level2_image else Kind.OTHER)


def _one_line(text: object) -> str:
    line = " ".join(str(text or "").split())
    return line if len(line) <= _LONGEST_TEXT else f"{line[:_LONGEST_TEXT]}..."


def _field(reader: AnyReader, info: Dataset) -> Product:
    field = next(filter(None, reader.fields_of(info)))
    attrs = {"long_name": info.long_name, "units": info.units, **field.attrs}  # as the loaded dataset has them
    shows = config.descriptions().quantities.get(info.standard_name or "") or _one_line(attrs["long_name"])
    kind = _kind(info, any(file.is_product for file in reader.files) and field.tail is None)
    return Product(info.name, kind, "" if shows == info.name else shows, _one_line(attrs["units"]))


def _datasets(reader: AnyReader) -> Iterator[Product]:
    variants: dict[str, list[Dataset]] = {}
    for info in reader.available_ids.values():
        variants.setdefault(info.name, []).append(info)
    for name in in_order(variants):
        yield _band(variants[name]) if variants[name][0].calibration else _field(reader, variants[name][0])
    if reader.files[0].lists_fires:
        yield Product(FIRES, Kind.FIELD, "A table of the fire pixels, for `fy-satpy extract`")


def _users_descriptions(readers: Sequence[AnyReader]) -> dict[str, str]:
    """Return the composites that the user has recipes for. Only a `Custom-` one is sure to be the one in use."""
    found: dict[str, str] = {}
    for shared in sorted({"visir", *(name for reader in readers for name in reader.sensor_names)}):
        for name, text in recipes.users_descriptions(shared).items():
            has_rival = found.get(name, text) != text or name in config.descriptions().composites
            found[name] = "" if has_rival else text
    for reader in readers:
        found |= recipes.users_descriptions(f"Custom-{reader.name}")
    return {name: _one_line(text) for name, text in found.items()}


def _composite(name: str, needed: Sequence[Dataset], users: Mapping[str, str]) -> Product:
    bands = {info.name: _band_description(info) for info in needed if info.calibration}
    used = tuple(known.name if known else "" for known in bands.values())
    for known in config.descriptions().composites.get(name, ()) if name not in users else ():
        if known.bands == used:
            return Product(name, Kind.COMPOSITE if known.is_main else Kind.OTHER_COMPOSITE, known.shows)
    parts = dict.fromkeys(
        f"band {info.name}" if info.name.isdigit() else info.name
        for info in needed
        if _kind(info, is_level2_image=True) is not Kind.GEOMETRY
    )
    shows = users.get(name) or (f"Made of {', '.join(parts)}" if parts else "")
    return Product(name, Kind.COMPOSITE if name in users else Kind.OTHER_COMPOSITE, shows)


def products_of(observation: Observation) -> list[Product]:
    """Return the datasets by name, then the composites with the most useful first."""
    readers, dependencies = [item.reader() for item in observation.passes], Dependencies(observation.passes)
    products = [product for reader in readers for product in _datasets(reader)]
    users, ranks = _users_descriptions(readers), list(config.descriptions().composites)
    composites = []
    for name in observation.open().available_composite_names():
        needed = [item.info for item in dependencies.ingredients(observation.passes, name) if item.is_required]
        composites.append(_composite(name, needed, users))

    def rank(product: Product) -> int:
        return ranks.index(product.name) if product.kind is Kind.COMPOSITE and product.name in ranks else len(ranks)

    return products + sorted(composites, key=rank)


class Offers:
    """Satpy takes half a second to list composites, and observations of one kind have the same."""

    def __init__(self) -> None:
        self._known: dict[Hashable, list[Product]] = {}

    def of(self, observation: Observation, variant: Hashable = None) -> list[Product]:
        if (key := (variant, *(item.kind for item in observation.passes))) not in self._known:
            self._known[key] = products_of(observation)
        return self._known[key]
