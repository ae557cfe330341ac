"""A small job for each loop. Machine code is kept only if it does that job as numba does."""

from collections.abc import Callable

import numpy as np

from fy_satpy.kernels.signatures import Placement

_F = np.float32


def arguments() -> dict[str, tuple[object, ...]]:
    """The swath has both straight quads and curved ones, which call the system's trigonometry."""
    image = np.arange(1, 49, dtype=_F).reshape(3, 4, 4)
    lon, lat = (np.ascontiguousarray(mesh, _F) for mesh in np.meshgrid([0, 1, 5, 9], [88, 87, 86, 85]))
    swath, place = (lon, lat, image, np.array([[0, 4, 0, 4]], np.int64)), Placement(True, 4.0, 4.0, 1.0, 89.0, 1.0, 9.0)

    def zeros(dtype: type, *shape: int) -> np.ndarray:
        return np.zeros(shape or (3, 6, 10), dtype)

    room = zeros(_F, 2, 6, 6), zeros(np.int32, 4, 5), zeros(np.uint32, 5, 1024), zeros(_F, 4, 1024)
    nodes, terms = (
        np.array([[0] * 4, [1] * 4, [0, 0.3, 0.6, 1]], _F),
        np.linspace(0.1, 1, 36, dtype=_F).reshape(9, 2, 2),
    )
    square = np.array([[0.0, 2, 2, 0], [0, 0, 2, 2]])
    return {
        "painting.paint": (*swath, 0.5, place, False, zeros(_F), zeros(np.uint8), *room),
        "painting.accumulate": (*swath, place, zeros(np.float64), zeros(np.int32)),
        "gathering.gather": (image, 0, 0, image[:2] / 11, 1, False, zeros(_F, 3, 4, 4)),
        "overlapping.shared_areas": (*square[:, None], np.array([[[0.0, 2], [2, 0]]]), zeros(np.float64, 1)),
        "clearing.clear": (
            *image,
            terms,
            nodes,
            nodes,
            np.array([0, 1], np.int64),
            zeros(_F, 3, 4, 4),
            zeros(_F, 3, 9, 4),
        ),
    }


def result(name: str, loop: Callable[..., None]) -> bytes:
    given = arguments()[name]
    loop(*given)
    return b"".join(item.tobytes() for item in given if isinstance(item, np.ndarray))
