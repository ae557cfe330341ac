"""Measure how far the coast in a daylit FY-4 frame lies from the coastline that is drawn.

    python benchmarks/coast_offset.py FILE [BAND]

The frame is cut into boxes. In each box with a coast, the land's share of every pixel is computed from the
coastline, and shifted in eighths of a pixel until it correlates best with the band, in which land is bright and
water dark. A box counts if the match is close, which rules out cloud, and fixes the shift in every direction.
"""

import sys

import numpy as np
import shapely
from pyproj import Geod
from satpy import Scene

from fy_satpy.gridding.target import Target
from fy_satpy.rendering.coastlines import polygons

BOX = 40
REACH = 3  # pixels, each way
STEPS = 8
CLOSE_MATCH = 0.9
SHARP_PEAK = 0.005  # the least loss of correlation one pixel from the best shift
FARTHEST_DEGREES = 60  # from the point below the satellite
GEOD = Geod(ellps="WGS84")


def land_polygons():
    points, levels, _, counts = polygons("i")
    rings = np.split(points, np.cumsum(counts)[:-1])
    land = [shapely.Polygon(ring) for ring, level in zip(rings, levels, strict=True) if level == 1 and len(ring) > 3]
    shapely.prepare(land)
    return shapely.STRtree(land)


def is_land(tree, lon, lat):
    found = np.zeros(lon.shape, bool)
    for number in tree.query(shapely.box(lon.min(), lat.min(), lon.max(), lat.max())):
        found |= shapely.contains_xy(tree.geometries[number], lon, lat)
    return found


def best_shift(values, fine_land):
    """Return the rows and columns by which the image lies below and right of the coastline, or None."""
    sums = np.pad(fine_land.cumsum(0).cumsum(1), ((1, 0), (1, 0)))
    shares = sums[STEPS:, STEPS:] - sums[:-STEPS, STEPS:] - sums[STEPS:, :-STEPS] + sums[:-STEPS, :-STEPS]
    match = np.empty((2 * REACH * STEPS + 1,) * 2)
    for row, col in np.ndindex(match.shape):
        match[row, col] = np.corrcoef(shares[row::STEPS, col::STEPS][:BOX, :BOX].ravel(), values.ravel())[0, 1]
    peak = np.array(np.unravel_index(match.argmax(), match.shape))
    far = np.hypot(*(np.indices(match.shape) - peak[:, None, None])) >= STEPS
    is_inside = peak.min() > 0 and peak.max() < len(match) - 1
    if is_inside and match.max() >= CLOSE_MATCH and match.max() - match[far].max() >= SHARP_PEAK:
        return REACH - peak / STEPS
    return None


def offsets(values, area):
    """Yield longitude, latitude, the shift down and right in pixels, and its length on the ground in km."""
    grid, tree = Target(area), land_polygons()
    below = area.crs.to_cf()["longitude_of_projection_origin"]
    coarse = np.arange(0, BOX, 4.0)
    fine = (np.arange((BOX + 2 * REACH) * STEPS) + 0.5) / STEPS - 0.5 - REACH
    for top in range(0, area.height - BOX + 1, BOX):
        for left in range(0, area.width - BOX + 1, BOX):
            box = values[top : top + BOX, left : left + BOX]
            lon, lat = grid.lonlat(top + coarse, left + coarse)
            is_near = np.cos(np.radians(lon - below)) * np.cos(np.radians(lat)) > np.cos(np.radians(FARTHEST_DEGREES))
            if not (is_near.all() and np.isfinite(box).all() and 0.15 < is_land(tree, lon, lat).mean() < 0.85):
                continue
            shift = best_shift(box, is_land(tree, *grid.lonlat(top + fine, left + fine)))
            if shift is not None:
                middle = np.array([[top], [left]]) + BOX / 2
                drawn, seen = grid.lonlat(*middle), grid.lonlat(*(middle + shift[:, None]))
                ends = [angle.item() for angle in (*drawn, *seen)]
                yield *ends[:2], *shift, GEOD.inv(*ends)[2] / 1000


def main(file, band="C05"):
    scene = Scene([file], reader="ghi_fy4b_l1" if "_GHI" in file else "agri_l1")
    scene.load([band])
    found = np.array(list(offsets(scene[band].to_numpy(), scene[band].attrs["area"])))
    if not len(found):
        sys.exit("No clear, daylit coast was found.")
    print("    lon     lat   south    east (pixels)   km")
    for row in found:
        print("{:7.1f} {:7.1f} {:7.2f} {:7.2f} {:13.1f}".format(*row))
    _, _, south, east, km = found.T
    length = np.hypot(south, east)
    print(f"{len(found)} boxes. Median shift: {np.median(south):.2f} pixels south, {np.median(east):.2f} east.")
    print(f"Distance: median {np.median(length):.2f} pixels, {np.median(km):.1f} km; ", end="")
    print(f"largest {length.max():.2f} pixels, {km.max():.1f} km.")


if __name__ == "__main__":
    main(*sys.argv[1:])
