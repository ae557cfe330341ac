"""The fire pixels that FY-4's and FY-3's fire products list, as rows."""

import pandas as pd

from fy_satpy.core.arrays import wrap
from fy_satpy.pipeline.request import Request
from fy_satpy.readers.handler import FengYunFile

FIRST_COLUMNS = ("lon", "lat", "time", "satellite")


def fire_rows(file: FengYunFile, request: Request) -> pd.DataFrame:
    """Return the fires of a file that lie within the request's box, shape and times."""
    table = file.fires()
    assert table is not None
    lon, lat = table["lon"].to_numpy(), table["lat"].to_numpy()
    inside = request.holds(lon, lat)
    if request.region:
        import shapely

        shape = shapely.union_all(request.region.shapes)
        inside[inside] = shapely.intersects_xy(shape, wrap(lon[inside]), lat[inside])
    table = table[inside]
    table = table[table["time"] >= request.start] if request.start else table
    table = table[table["time"] <= request.end] if request.end else table
    return table.assign(satellite=file.platform, time=table["time"].dt.tz_localize("UTC"))
