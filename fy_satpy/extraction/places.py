"""What a table has rows for: points, or the features of a region."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import compress

import pandas as pd

from fy_satpy.errors import FengYunError
from fy_satpy.extraction import stations
from fy_satpy.extraction.layouts import Columns
from fy_satpy.extraction.points import Points, PointsLike, read_points
from fy_satpy.pipeline.loading import Loaded
from fy_satpy.pipeline.request import FIRES, Request


@dataclass(frozen=True)
class Places:
    names: Sequence[str]
    columns: Sequence[str]
    """Those that every table has. A class field adds its own."""
    rows: Callable[[Loaded, Sequence[str]], pd.DataFrame]
    """Gives the products' rows for the places that a pass covers, indexed by their position in `names`."""
    last_columns: Sequence[str] = ()
    """Those that follow the columns of any class field."""


def _in_bounds(points: Points, request: Request) -> Points:
    inside = request.holds(points.lon, points.lat)
    if not inside.any():
        raise FengYunError("No point lies within --bounds.")
    numbers = points.numbers and tuple(compress(points.numbers, inside))
    return Points(tuple(compress(points.names, inside)), points.lon[inside], points.lat[inside], numbers)


def places_of(
    request: Request, points: "PointsLike | None", window: int | None, columns: Columns | None = None
) -> Places | None:
    """Return None for fires, which bring their own places."""
    region = request.region
    if window is not None and points is None:
        raise FengYunError("--window is about the pixels around points. Give --points or --point too.")
    if columns is not None and points is None:
        raise FengYunError("--columns names the columns of a list. Give --points too.")
    if window is not None and request.summary and not request.summary.picks:
        raise FengYunError(
            f"--window describes one observation, and has no {request.summary.statistic.name} over time."
        )
    if FIRES in request.products:
        if request.summary or request.derivation:
            raise FengYunError("-p fires lists fire pixels, and takes no period, statistic, mask or --celsius.")
        if len(request.products) > 1 or points is not None:
            raise FengYunError("-p fires lists fire pixels, and takes no points and no other product.")
        return None
    if (points is None) == (region is None):
        raise FengYunError("Give either --points, --point or --shape, to say where the values are wanted.")
    if region is None:
        chosen = _in_bounds(read_points([] if points is None else points, columns), request)
        names = [f"{name} ({x:g}, {y:g})" for name, x, y in zip(chosen.names, chosen.lon, chosen.lat, strict=True)]
        rows = partial(stations.point_rows, points=chosen, window=window)
        return Places(names, stations.columns(chosen, window), rows)
    if request.bounds != region.bounds:
        raise FengYunError("--bounds would cut the features of --shape. Pick whole ones with --where.")
    from fy_satpy.extraction.zones import COLUMNS, LAST_COLUMNS, region_rows

    return Places(region.names, COLUMNS, partial(region_rows, region=region), LAST_COLUMNS)
