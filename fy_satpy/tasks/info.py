"""What `fy-satpy info` says of a pass."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import TypedDict

import numpy as np
from pyresample.geometry import SwathDefinition
from satpy import Scene

from fy_satpy.catalog.discovery import collect
from fy_satpy.catalog.passes import Pass, into_passes
from fy_satpy.errors import FengYunError, OutsideDataError
from fy_satpy.gridding.coverage import extent_around, extent_of
from fy_satpy.pipeline import products


class Summary(TypedDict):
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


class Info(TypedDict):
    passes: list[Summary]
    errors: list[str]


def _around_fires(item: Pass) -> dict[str, float] | None:
    lists = [rows for file in item.files if (rows := file.fires()) is not None and len(rows)]
    if not lists:
        return None
    lon, lat = (np.concatenate([rows[axis] for rows in lists]) for axis in ("lon", "lat"))
    return {side: round(edge, 3) for side, edge in asdict(extent_around(lon, lat)).items()}


def _coverage(scene: Scene) -> dict[str, float] | None:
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
    try:
        return None if area is None else {side: round(edge, 3) for side, edge in asdict(extent_of([area])).items()}
    except OutsideDataError:
        return None


def _summarise(item: Pass, companions: set[str]) -> Summary:
    scene, granules, files = item.open(), item.granules, item.files
    first = files[0]
    expected = [kind.name for kind in item.expected_types]
    waves = {i["name"]: i["wavelength"].central for i in scene.available_dataset_ids() if "wavelength" in i}
    missing = [
        kind if len(granules) == 1 else f"{kind} of {granule[0].start_time:%H:%M:%S}"
        for granule in granules
        for kind in expected
        if kind not in {file.file_type for file in granule}
    ]
    return {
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
        "datasets": products.in_order(scene.available_dataset_names()),
        "wavelengths": {name: waves[name] for name in products.in_order(waves)},
        "composites": scene.available_composite_names(),
        "coverage": _coverage(scene) or _around_fires(item),
    }


def info(files: Iterable[str]) -> Info:
    """Return satellite, times, coverage, companions and products of each pass, and what could not be read."""
    inputs = collect(files)
    found: Info = {"passes": [], "errors": [str(error) for _, error in inputs.damaged]}
    for item in into_passes(inputs.files):
        try:
            found["passes"].append(_summarise(item, inputs.companions))
        except FengYunError as error:
            found["errors"].append(str(error))
    return found
