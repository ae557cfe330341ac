"""`info`: what each observation holds and offers."""

import logging
from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import asdict, replace
from typing import TypedDict

import numpy as np
from pyresample.geometry import SwathDefinition
from satpy import Scene

from fy_satpy.catalog.discovery import discover
from fy_satpy.catalog.observations import Observation
from fy_satpy.catalog.passes import Pass
from fy_satpy.errors import ArrivingFileError, FengYunError, OutsideDataError
from fy_satpy.gridding.coverage import extent_around, extent_of
from fy_satpy.navigation.latlon import Extent
from fy_satpy.pipeline.parsing import parse_last
from fy_satpy.pipeline.report import in_order
from fy_satpy.pipeline.request import Request
from fy_satpy.pipeline.selection import observations_in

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


def _composites(observation: Observation, known: dict[Hashable, list[str]]) -> list[str]:
    """Satpy takes half a second to list them, and observations of one kind have the same."""
    if (kind := tuple(item.kind for item in observation.passes)) not in known:
        known[kind] = observation.open().available_composite_names()
    return known[kind]


def _summarise(part: Observation, companions: set[str], known: dict[Hashable, list[str]]) -> Summary:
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
    return {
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
        "composites": _composites(part, known),
        "coverage": {side: round(edge, 3) for side, edge in asdict(extent).items()} if extent else None,
    }


def info(files: Iterable[str], last: str | None = None) -> Info:
    """Return satellite, times, coverage, companions and products of each pass, and what could not be read."""
    catalog, known = discover(files), dict[Hashable, list[str]]()
    observations, errors, _ = observations_in(catalog, Request((), last=parse_last(last)))
    found: Info = {"observations": [], "passes": [], "errors": []}
    for error in errors:
        if isinstance(error, ArrivingFileError) and observations:
            LOG.warning("%s", error)
        else:
            found["errors"].append(str(error))
    for whole in observations:
        summaries = []
        for item in whole.passes:
            try:
                summaries.append(_summarise(replace(whole, passes=(item,)), catalog.companions, known))
            except FengYunError as error:
                found["errors"].append(str(error))
        alone, joint = {name for summary in summaries for name in summary["composites"]}, []
        with suppress(FengYunError):  # which a pass has reported
            joint = [name for name in _composites(whole, known) if name not in alone]
        waits_for = list(dict.fromkeys(error.file for item in whole.passes for error in item.missing))
        found["observations"].append({"name": whole.name, "waits_for": waits_for, "composites": joint})
        found["passes"] += summaries
    return found
