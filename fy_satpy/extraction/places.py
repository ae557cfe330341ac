"""What a table has rows for: points, or the features of a region."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import TYPE_CHECKING, Protocol

import pandas as pd

from fy_satpy.errors import FengYunError
from fy_satpy.extraction import stations
from fy_satpy.extraction.points import Points, PointsLike, read_points
from fy_satpy.pipeline.loading import Loaded
from fy_satpy.pipeline.request import FIRES, Request

if TYPE_CHECKING:
    from fy_satpy.vectors.regions import Region


class Places(Protocol):
    @property
    def names(self) -> Sequence[str]: ...

    @property
    def columns(self) -> Sequence[str]:
        """Those that every table has. A class field adds its own."""

    def rows(self, loaded: Loaded, products: Sequence[str]) -> pd.DataFrame:
        """Return the rows of the places that a pass covers, indexed by their position in `names`."""


@dataclass(frozen=True)
class _Stations:
    points: Points
    window: int | None
    columns: Sequence[str]

    @property
    def names(self) -> Sequence[str]:
        points = self.points
        return [f"{name} ({x:g}, {y:g})" for name, x, y in zip(points.names, points.lon, points.lat, strict=True)]

    def rows(self, loaded: Loaded, products: Sequence[str]) -> pd.DataFrame:
        return stations.point_rows(loaded, products, self.points, self.window)


@dataclass(frozen=True)
class _Features:
    region: "Region"
    names: Sequence[str]
    columns: Sequence[str]

    def rows(self, loaded: Loaded, products: Sequence[str]) -> pd.DataFrame:
        from fy_satpy.extraction.zones import region_rows

        return region_rows(loaded, products, self.region)


def _in_bounds(points: Points, request: Request) -> Points:
    inside = request.holds(points.lon, points.lat)
    if not inside.any():
        raise FengYunError("No point lies within --bounds.")
    numbers = points.numbers and tuple(compress(points.numbers, inside))
    return Points(tuple(compress(points.names, inside)), points.lon[inside], points.lat[inside], numbers)


def places_of(request: Request, points: "PointsLike | None", window: int | None) -> Places | None:
    """Return None for fires, which bring their own places."""
    region = request.region
    if window is not None and points is None:
        raise FengYunError("--window is about the pixels around points. Give --points or --point too.")
    if FIRES in request.products:
        if len(request.products) > 1 or points is not None:
            raise FengYunError("-p fires lists fire pixels, and takes no points and no other product.")
        return None
    if (points is None) == (region is None):
        raise FengYunError("Give either --points, --point or --shape, to say where the values are wanted.")
    if region is None:
        chosen = _in_bounds(read_points([] if points is None else points), request)
        return _Stations(chosen, window, stations.columns(chosen, window))
    if request.bounds != region.bounds:
        raise FengYunError("--bounds would cut the features of --shape. Pick whole ones with --where.")
    from fy_satpy.extraction.zones import COLUMNS

    return _Features(region, region.names, COLUMNS)
