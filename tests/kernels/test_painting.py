"""Painting tries small quads many at a time, and large ones one by one. Both must give the same map."""

import numpy as np
import pytest

from fy_satpy.kernels.machine_code import loop
from fy_satpy.kernels.signatures import Placement

SHAPE = (1, 90, 100)


def _painted(x, y, image, nearest, listed):
    """With room for fewer than 128 cells, every quad is taken alone."""
    height, width = x.shape
    tile, ranks = np.full(SHAPE, np.nan, "f4"), np.zeros(SHAPE, "u1")
    shapes = ((2, height + 2, width + 2), (4, width + 1), (5, listed), (4, listed))
    room = map(np.zeros, shapes, ("f4", "i4", "u4", "f4"))
    spans, place = np.array([[0, height, 0, width]], "i8"), Placement(False, 0.0, 0.0, 1.0, 0.0, -1.0, 50.0)
    loop("painting.paint")(x, y, image[None], spans, 0.5, place, nearest, tile, ranks, *room)
    return tile[0]


@pytest.mark.parametrize("size", [0.4, 1, 2.7, 9])
def test_both_ways_restore_a_plane_and_agree_on_rough_ground(size):
    row, col = np.mgrid[-150:150, -200:200].astype("f4") * size
    x, y = 50 + col + row / 4, 45 + row - col / 4
    rows, cols = np.indices(SHAPE[1:])
    np.testing.assert_allclose(_painted(x, y, x + 2 * y, False, 3000), cols + 2 * rows, atol=1e-3)

    shift, image = np.random.default_rng(0).random((2, *x.shape), "f4")
    x += 2 * size * shift  # quads fold over each other, so their order matters
    x[150, 200], image[image < 0.05] = np.nan, np.nan
    for nearest in (False, True):
        np.testing.assert_array_equal(_painted(x, y, image, nearest, 3000), _painted(x, y, image, nearest, 100))
