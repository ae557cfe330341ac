"""`info`: what each observation holds and offers."""

import logging
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from typing import NamedTuple, TypedDict

import numpy as np
from pyresample.geometry import SwathDefinition
from satpy import Scene

from fy_satpy.catalog.discovery import Catalog, discover
from fy_satpy.catalog.observations import Observation
from fy_satpy.catalog.passes import Pass
from fy_satpy.errors import ArrivingFileError, FengYunError, OutsideDataError
from fy_satpy.gridding.coverage import extent_around, extent_of
from fy_satpy.navigation.latlon import Extent
from fy_satpy.pipeline.parsing import parse_last
from fy_satpy.pipeline.report import in_order
from fy_satpy.pipeline.request import Request
from fy_satpy.pipeline.selection import observations_in
from fy_satpy.tasks.descriptions import Offers, Product

LOG = logging.getLogger(__name__)


class Summary(TypedDict):
    observation: str
    satellite: str
    sensor: str
    reader: str
    start_time: str
    end_time: str
    files: list[dict[str, object]]
    companions_found: list[str]
    companions_missing: list[str]
    datasets: list[str]
    wavelengths: dict[str, float]
    composites: list[str]
    coverage: dict[str, float] | None
    descriptions: dict[str, str]


class Whole(TypedDict):
    name: str
    waits_for: list[str]
    composites: list[str]
    """Those that need more than one of its passes."""


class Info(TypedDict):
    observations: list[Whole]
    passes: list[Summary]
    errors: list[str]


def _around_fires(item: Pass) -> Extent | None:
    lists = [rows for file in item.files if (rows := file.fires()) is not None and len(rows)]
    if not lists:
        return None
    lon, lat = (np.concatenate([rows[axis] for rows in lists]) for axis in ("lon", "lat"))
    return extent_around(lon, lat)


def _coverage(scene: Scene) -> Extent | None:
    ids = sorted(
        scene.available_dataset_ids(), key=lambda data_id: (-data_id.get("resolution", 0), "calibration" not in data_id)
    )
    positions = [data_id for data_id in ids if data_id["name"] in ("longitude", "latitude")][:2]
    area = None
    if len(positions) == 2:
        scene.load(positions)
        area = SwathDefinition(scene["longitude"], scene["latitude"])
    for data_id in ids:
        if area is None:
            scene.load([data_id])
            area = scene[data_id].attrs.get("area")
    with suppress(OutsideDataError):
        return None if area is None else extent_of([area])
    return None


def _summarise(part: Observation, companions: set[str], offers: Offers) -> tuple[Summary, list[Product]]:
    item = part.lead
    scene, granules, files = part.open(), item.granules, item.files
    first, extent = files[0], _coverage(scene) or _around_fires(item)
    expected = [kind.name for kind in item.expected_types]
    waves = {i["name"]: i["wavelength"].central for i in scene.available_dataset_ids() if "wavelength" in i}
    missing = [
        kind if len(granules) == 1 else f"{kind} of {granule[0].start_time:%H:%M:%S}"
        for granule in granules
        for kind in expected
        if kind not in {file.file_type for file in granule}
    ]
    products = offers.of(part, frozenset(scene.available_dataset_ids()))
    summary: Summary = {
        "observation": part.name,
        "satellite": first.platform,
        "sensor": item.sensor,
        "reader": first.header.reader,
        "start_time": item.start_time.isoformat(timespec="seconds"),
        "end_time": item.end_time.isoformat(timespec="seconds"),
        "files": [
            {
                "path": f.filename,
                "type": f.file_type,
                "given": f.filename not in companions,
                "attributes": f.hdf.attrs.for_json(),
            }
            for f in files
        ],
        "companions_found": [kind for kind in expected if kind in {file.file_type for file in files}],
        "companions_missing": missing,
        "datasets": in_order(scene.available_dataset_names()),
        "wavelengths": {name: waves[name] for name in in_order(waves)},
        "composites": sorted(product.name for product in products if product.is_composite),
        "coverage": {side: round(edge, 3) for side, edge in asdict(extent).items()} if extent else None,
        "descriptions": {product.name: product.shows for product in products if product.shows},
    }
    return summary, products


class Described(NamedTuple):
    whole: Whole
    passes: list[Summary]
    products: list[Product]


@dataclass
class Holdings:
    """The observations that some files make. The errors grow as observations are opened."""

    catalog: Catalog
    observations: list[Observation]
    errors: list[FengYunError]
    offers: Offers = field(default_factory=Offers)

    @classmethod
    def of(cls, files: Iterable[str], last: str | None = None) -> "Holdings":
        catalog = discover(files)
        observations, errors, _ = observations_in(catalog, Request((), last=parse_last(last)))
        found = cls(catalog, observations, list(errors))
        for error in filter(found._is_awaited, errors):
            LOG.warning("%s", error)
        return found

    def _is_awaited(self, error: FengYunError) -> bool:
        return isinstance(error, ArrivingFileError) and bool(self.observations)

    @property
    def failures(self) -> list[str]:
        return [str(error) for error in self.errors if not self._is_awaited(error)]

    def describe(self, whole: Observation) -> Described:
        """Open an observation, and each of its passes."""
        summaries, products = [], list[Product]()
        for item in whole.passes:
            try:
                summary, own = _summarise(replace(whole, passes=(item,)), self.catalog.companions, self.offers)
            except FengYunError as error:
                self.errors.append(error)
            else:
                summaries.append(summary)
                products += own
        alone, joint = {product.name for product in products}, []
        if len(summaries) > 1:
            with suppress(FengYunError):  # passes that make no Scene together
                joint = [one for one in self.offers.of(whole) if one.is_composite and one.name not in alone]
        waits_for = list(dict.fromkeys(error.file for item in whole.passes for error in item.missing))
        about: Whole = {"name": whole.name, "waits_for": waits_for, "composites": sorted(one.name for one in joint)}
        return Described(about, summaries, list(dict.fromkeys(products + joint)))


def info(files: Iterable[str], last: str | None = None) -> Info:
    """Return satellite, times, coverage, companions and products of each pass, and what could not be read."""
    holdings = Holdings.of(files, last)
    described = list(map(holdings.describe, holdings.observations))
    return {
        "observations": [one.whole for one in described],
        "passes": [summary for one in described for summary in one.passes],
        "errors": holdings.failures,
    }
