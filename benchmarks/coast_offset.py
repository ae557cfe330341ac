"""Measure how far the coast in an FY-4 frame or an AWX file lies from the coastline that is drawn.

    python benchmarks/coast_offset.py FILE [BAND] [--reach PIXELS] [--match CORRELATION]

The image is cut into boxes. In each box with a coast, the land's share of every pixel is computed from the
coastline, and shifted in eighths of a pixel until it correlates best with the band, in which land is bright and
water dark; in what is no reflectance, land may be higher or lower. A box counts if the match is close, which rules
out cloud, and fixes the shift in every direction.
"""

import argparse
import sys

import numpy as np
import shapely
from numpy.lib.stride_tricks import sliding_window_view
from pyproj import Geod
from satpy import Scene

from fy_satpy.catalog.identification import identify
from fy_satpy.gridding.target import Target
from fy_satpy.rendering.coastlines import polygons

BOX = 40
STEPS = 8
FAINT_MATCH = 0.3  # without a shift; an infrared box below it is not searched
SHARP_PEAK = 0.005  # the least loss of correlation one pixel from the best shift
FARTHEST_DEGREES = 60  # from the point below the satellite
GEOD = Geod(ellps="WGS84")


def land_polygons():
    points, levels, _, counts = polygons("i")
    rings = np.split(points, np.cumsum(counts)[:-1])
    land = [shapely.Polygon(ring) for ring, level in zip(rings, levels, strict=True) if level == 1 and len(ring) > 3]
    shapely.prepare(land)
    return shapely.STRtree(land)


def is_near(lon, lat):
    return (np.cos(np.radians(lon)) * np.cos(np.radians(lat)) > np.cos(np.radians(FARTHEST_DEGREES))).all()


def is_land(tree, lon, lat):
    lon, lat = np.broadcast_arrays(lon, lat)
    found = np.zeros(lon.shape, bool)
    for number in tree.query(shapely.box(lon.min(), lat.min(), lon.max(), lat.max())):
        found |= shapely.contains_xy(tree.geometries[number], lon, lat)
    return found


def correlation(land, values, is_signed):
    """Return the correlation over the last two axes of `land`."""
    land, values = land - land.mean((-2, -1), keepdims=True), values - values.mean()
    with np.errstate(invalid="ignore"):
        found = np.tensordot(land, values) / np.sqrt(np.einsum("...ij,...ij", land, land) * (values**2).sum())
    return np.nan_to_num(found if is_signed else np.abs(found))


def best_shift(values, fine_land, reach, close_match, is_signed):
    """Return the rows and columns by which the image lies below and right of the coastline, or None."""
    sums = np.pad(fine_land.cumsum(0).cumsum(1), ((1, 0), (1, 0)))
    shares = sums[STEPS:, STEPS:] - sums[:-STEPS, STEPS:] - sums[STEPS:, :-STEPS] + sums[:-STEPS, :-STEPS]
    shifted = sliding_window_view(shares.astype(float), ((BOX - 1) * STEPS + 1,) * 2)[..., ::STEPS, ::STEPS]
    match = np.array([correlation(row.copy(), values, is_signed) for row in shifted])
    peak = np.array(np.unravel_index(match.argmax(), match.shape))
    far = np.hypot(*(np.indices(match.shape) - peak[:, None, None])) >= STEPS
    is_inside = peak.min() > 0 and peak.max() < len(match) - 1
    if is_inside and match.max() >= close_match and match.max() - match[far].max() >= SHARP_PEAK:
        return reach - peak / STEPS
    return None


def offsets(values, area, reach, close_match, is_signed):
    """Yield longitude, latitude, the shift down and right in pixels, and its length on the ground in km."""
    grid, tree = Target(area), land_polygons()
    mapping = area.crs.to_cf()
    below = mapping["longitude_of_projection_origin"] if mapping.get("grid_mapping_name") == "geostationary" else None
    coarse = np.arange(0, BOX, 4.0)
    fine = (np.arange((BOX + 2 * reach) * STEPS) + 0.5) / STEPS - 0.5 - reach
    for top in range(0, area.height - BOX + 1, BOX):
        for left in range(0, area.width - BOX + 1, BOX):
            box = values[top : top + BOX, left : left + BOX]
            lon, lat = grid.lonlat(top + coarse, left + coarse)
            if not (np.isfinite(box).all() and (below is None or is_near(lon - below, lat))):
                continue
            land = is_land(tree, lon, lat)
            is_faint = not is_signed and correlation(land, box[::4, ::4], is_signed) < FAINT_MATCH
            if is_faint or not 0.15 < land.mean() < 0.85:
                continue
            fine_land = is_land(tree, *grid.lonlat(top + fine, left + fine))
            shift = best_shift(box, fine_land, reach, close_match, is_signed)
            if shift is not None:
                middle = np.array([[top], [left]]) + BOX / 2
                drawn, seen = grid.lonlat(*middle), grid.lonlat(*(middle + shift[:, None]))
                ends = [angle.item() for angle in (*drawn, *seen)]
                yield *ends[:2], *shift, GEOD.inv(*ends)[2] / 1000


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("band", nargs="?", default="C05")
    parser.add_argument("--reach", type=int, default=3, help="how many pixels to search, each way")
    parser.add_argument("--match", type=float, default=0.9, help="the least correlation that counts")
    options = parser.parse_args()
    [(_, file)] = identify(options.file)
    if isinstance(file, Exception):
        sys.exit(str(file))
    scene = Scene([options.file], reader=file.header.reader)
    scene.load([options.band])
    image = scene[options.band]
    values, is_signed = image.to_numpy().astype(float), image.attrs.get("calibration") == "reflectance"
    found = np.array(list(offsets(values, image.attrs["area"], options.reach, options.match, is_signed)))
    if not len(found):
        sys.exit("No clear coast was found.")
    print("    lon     lat   south    east (pixels)   km")
    for row in found:
        print("{:7.1f} {:7.1f} {:7.2f} {:7.2f} {:13.1f}".format(*row))
    _, _, south, east, km = found.T
    length = np.hypot(south, east)
    print(f"{len(found)} boxes. Median shift: {np.median(south):.2f} pixels south, {np.median(east):.2f} east.")
    print(f"Distance: median {np.median(length):.2f} pixels, {np.median(km):.1f} km; ", end="")
    print(f"largest {length.max():.2f} pixels, {km.max():.1f} km.")


if __name__ == "__main__":
    main()
