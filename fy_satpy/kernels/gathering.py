"""The inner loop that fills a tile from a geostationary or lat/lon image."""

import numpy as np

from fy_satpy.core.arrays import Array
from fy_satpy.kernels.compiled import Real, blend, compiled


@compiled
def gather(image: Array, top: int, left: int, index: Array, samples: int, nearest: bool, tile: Array) -> None:
    """Fill a tile from an image whose first pixel is (`top`, `left`) of the source.

    `index` holds the source's fractional row and column for `samples` x `samples` points of each cell,
    whose values are averaged.
    """
    bands, height, width = image.shape
    for band in range(bands):
        plane = image[band]
        for row in range(tile.shape[1]):
            for col in range(tile.shape[2]):
                total: Real = 0.0
                count = 0
                for i in range(row * samples, (row + 1) * samples):
                    for j in range(col * samples, (col + 1) * samples):
                        y, x = float(index[0, i, j]) - top, float(index[1, i, j]) - left
                        if not (-0.5 <= y < height - 0.5 and -0.5 <= x < width - 0.5):
                            continue
                        y, x = max(y, 0.0), max(x, 0.0)
                        upper, first = np.uint32(y), np.uint32(x)
                        lower, last = np.uint32(min(upper + 1, height - 1)), np.uint32(min(first + 1, width - 1))
                        a, b, c, d = plane[upper, first], plane[upper, last], plane[lower, first], plane[lower, last]
                        value = blend(a, b, c, d, np.float32(x - first), np.float32(y - upper), nearest)
                        if value == value:
                            total += value
                            count += 1
                tile[band, row, col] = total if count == 1 else total / count
