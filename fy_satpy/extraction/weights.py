"""How much of each feature's ground each pixel covers.

Areas are measured in the cylindrical equal-area plane of WGS 84: longitude across, the sine of authalic latitude up.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from pyresample.geometry import AreaDefinition, SwathDefinition

from fy_satpy.core.arrays import Array, split, wrap
from fy_satpy.extraction.footprints import Footprints, footprints_under
from fy_satpy.gridding.target import Target
from fy_satpy.kernels.machine_code import loop
from fy_satpy.vectors import segments
from fy_satpy.vectors.polygons import polygons_in
from fy_satpy.vectors.regions import Region

_ECCENTRICITY = 0.0818191908426215
_BLOCK = 64  # pixels on a side that share one cut of a polygon
_SLIVER = 1e-6  # of a pixel or of a feature: less is rounding
_THINNEST = 1e-14  # in the plane, about a square centimetre: a pixel that was trimmed away
_MOST_KEPT = 16_000_000  # pixels whose weights are kept for the next frame, at 12 bytes each


@dataclass(frozen=True)
class Weights:
    """For one window, the area that pixels, counted row by row, share with features."""

    rows: slice
    cols: slice
    features: Array
    pixels: Array
    areas: Array


_KEPT: dict[tuple[object, ...], list[Weights]] = {}


def _height(lat: Array) -> Array:
    sine = np.sin(np.radians(lat))
    return np.asarray(sine / (1 - (_ECCENTRICITY * sine) ** 2) + np.arctanh(_ECCENTRICITY * sine) / _ECCENTRICITY) / 2


def _in_plane(points: Array) -> Array:
    return np.column_stack([points[:, 0], _height(points[:, 1])])


def whole_areas(region: Region) -> Array:
    """Return each feature's area, in the units of the weights."""
    return np.asarray(shapely.area(shapely.transform(region.shapes, _in_plane)))


def _sides(lon: Array, lat: Array, pixels: Array) -> Iterator[tuple[Array, Array, Array, Array]]:
    """Yield corners, areas and numbers of pixels, west and east of Greenwich. One on the date line is in both."""
    first = wrap(lon[:, :1])
    xs, ys = first + wrap(lon - first), _height(lat)
    sizes = np.abs((xs[:, 2] - xs[:, 0]) * (ys[:, 3] - ys[:, 1]) - (xs[:, 3] - xs[:, 1]) * (ys[:, 2] - ys[:, 0])) / 2
    sound = np.flatnonzero(sizes > _THINNEST)
    past, before = (sound[(test[sound]).any(axis=1)] for test in (xs > 180, xs < -180))
    xs, used = np.concatenate([xs[sound], xs[past] - 360, xs[before] + 360]), np.concatenate([sound, past, before])
    is_east = xs[:, 0] >= 0
    for side in (is_east, ~is_east):
        if side.any():
            yield xs[side], ys[used[side]], sizes[used[side]], pixels[used[side]]


def _weigh(window: Footprints, tree: shapely.STRtree, wholes: Array) -> Weights | None:
    """`tree` holds the features in the plane."""
    _, height, width = window.lon.shape
    numbers, found = np.arange(height * width).reshape(height, width), []
    for rows, cols in ((rows, cols) for rows in split(height, _BLOCK) for cols in split(width, _BLOCK)):
        lon, lat = (angle[:, rows, cols].reshape(4, -1).T for angle in (window.lon, window.lat))
        for xs, ys, sizes, pixels in _sides(lon, lat, numbers[rows, cols].ravel()):
            wests, souths, easts, norths = xs.min(axis=1), ys.min(axis=1), xs.max(axis=1), ys.max(axis=1)
            box = shapely.box(wests.min(), souths.min(), easts.max(), norths.max())
            for feature in tree.query(box):
                if not len(parts := polygons_in(shapely.intersection(tree.geometries[feature], box))):
                    continue
                west, south, east, north = shapely.total_bounds(parts)
                near = np.flatnonzero((easts > west) & (wests < east) & (norths > south) & (souths < north))
                rings = shapely.get_rings(shapely.orient_polygons(parts))
                edges = segments.joining(*shapely.get_coordinates(rings, return_index=True))
                areas, inputs = np.empty(len(near)), (xs[near], ys[near], edges)
                loop("overlapping.shared_areas")(*(np.ascontiguousarray(array, np.float64) for array in inputs), areas)
                real = areas > _SLIVER * np.minimum(sizes[near], wholes[feature])
                found.append((feature * numbers.size + pixels[near[real]], areas[real]))
    if not found:
        return None
    pairs, areas = map(np.concatenate, zip(*found, strict=True))
    pairs, order = np.unique(pairs, return_inverse=True)  # a pixel on the date line came twice
    features, pixels = (index.astype(np.int32) for index in np.divmod(pairs, numbers.size))
    areas = np.bincount(order, areas).astype(np.float32)
    return Weights(window.rows, window.cols, features, pixels, areas) if len(pairs) else None


def _computed(area: AreaDefinition | SwathDefinition, region: Region) -> Iterator[Weights]:
    own = shapely.transform(region.shapes, np.copy)  # no two threads may share a prepared geometry
    shapely.prepare(own)
    plane = shapely.transform(region.shapes, _in_plane)
    broken = ~shapely.is_valid(plane)  # edges that almost touch may cross once they are stretched
    plane[broken] = shapely.make_valid(plane[broken], method="structure", keep_collapsed=False)
    tree, wholes = shapely.STRtree(plane), shapely.area(plane)
    for window in footprints_under(area, shapely.STRtree(own)):
        if weights := _weigh(window, tree, wholes):
            yield weights


def weights_of(area: AreaDefinition | SwathDefinition, region: Region) -> Iterator[Weights]:
    """Yield the weights window by window. Those of the latest grids are kept, as far as they fit."""
    if isinstance(area, SwathDefinition):
        yield from _computed(area, region)
        return
    key = (region.stamp, Target(area).token)
    if (known := _KEPT.get(key)) is not None:
        yield from known
        return
    kept, count = list[Weights](), 0
    for weights in _computed(area, region):
        count += len(weights.pixels)
        kept = [*kept, weights] if count <= _MOST_KEPT else []
        yield weights
    if count <= _MOST_KEPT:
        if count + sum(len(part.pixels) for parts in list(_KEPT.values()) for part in parts) > _MOST_KEPT:
            _KEPT.clear()
        _KEPT[key] = kept
