"""The fire pixels that FY-4's and FY-3's fire products list, as one table."""

import logging
from collections.abc import Sequence

import pandas as pd

from fy_satpy.catalog import filenames
from fy_satpy.catalog.discovery import collect
from fy_satpy.catalog.passes import into_passes
from fy_satpy.core.arrays import wrap
from fy_satpy.errors import FengYunError, FileError
from fy_satpy.pipeline.outcome import Outcome
from fy_satpy.pipeline.request import Request

LOG = logging.getLogger(__name__)

PRODUCT = "fires"
_FIRST_COLUMNS = ["lon", "lat", "time", "satellite"]


def _wanted(table: pd.DataFrame, request: Request) -> pd.DataFrame:
    lon, lat = table["lon"].to_numpy(), table["lat"].to_numpy()
    inside = request.holds(lon, lat)
    if request.region:
        import shapely

        inside[inside] = shapely.intersects_xy(
            shapely.union_all(request.region.shapes), wrap(lon[inside], -180), lat[inside]
        )
    table = table[inside]
    table = table[table["time"] >= request.start] if request.start else table
    return table[table["time"] <= request.end] if request.end else table


def fire_table(files: Sequence[str], request: Request) -> tuple[pd.DataFrame, Outcome]:
    """Return one row for each fire pixel, in order of time. A damaged file is an error, unless it may be skipped."""
    inputs, tables, others = collect(files), [], []
    damage = [error for name, error in inputs.damaged if not (span := filenames.period(name)) or request.spans(*span)]
    for item in into_passes(inputs.files):
        for file in item.files:
            try:
                table = file.fires()
            except FileError as error:
                damage += [error] * request.spans(file.start_time, file.end_time)
                continue
            if table is None:
                others.append(item.label)
            else:
                tables.append(_wanted(table, request).assign(satellite=file.platform))
    if damage and not (request.skip_damaged and tables):
        raise damage[0]
    labels = ", ".join(sorted(set(others)))
    if not tables:
        raise FengYunError(f"The files of {labels} list no fires. Those of FY-4's FHS and FY-3's GFR do.")
    if others:
        LOG.warning("Passing over the files of %s, which list no fires", labels)
    whole = pd.concat(tables, ignore_index=True).sort_values("time", kind="stable", ignore_index=True)
    whole["time"] = whole["time"].dt.tz_localize("UTC")
    columns = [*_FIRST_COLUMNS, *(name for name in whole if name not in _FIRST_COLUMNS)]
    return whole[columns], Outcome(skipped_damage=tuple(map(str, damage)))
