"""From loaded observations to one image of each product on a grid."""

import logging
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

import numpy as np
import xarray as xr
from pyresample.geometry import AreaDefinition

from fy_satpy.gridding.coverage import sample_points
from fy_satpy.gridding.scene import outside, touches
from fy_satpy.navigation import sky
from fy_satpy.pipeline.dependencies import Dependencies
from fy_satpy.pipeline.loading import Loaded
from fy_satpy.pipeline.mosaic import mosaics
from fy_satpy.system import scratch

LOG = logging.getLogger(__name__)

_WORKS_AT_NIGHT = re.compile("night|fire")
_SUNSET = 90


def _warn_of_night(loaded: Loaded, products: Collection[str], grid: AreaDefinition) -> None:
    """Warn of products that need the sun, if it is down all over the data, or all over the grid."""
    one, kinds = loaded.observation, ("reflectance", None)
    images = {name: loaded.scene.get(loaded.keys[name]) for name in products if not _WORKS_AT_NIGHT.search(name)}
    doubtful = [name for name, data in images.items() if data is None or data.attrs.get("calibration") in kinds]
    if one.lead.is_product or not doubtful:
        return
    times = np.array([one.start_time, one.end_time], "datetime64[ns]")
    for lon, lat in map(sample_points, [loaded.areas[0], grid]):
        if lon.size and sky.sun_angles(times, lon[None], lat[None])[0].min() > _SUNSET:
            dependencies = Dependencies(one.passes)
            for name in doubtful:
                if any(i.is_required and i.info.kind == "solar" for i in dependencies.ingredients(one.passes, name)):
                    advice = "day_night and colorized_ir_clouds show clouds at any hour"
                    LOG.warning("%s has no daylight there, so %s is black or empty. %s", one, name, advice)
            return


@contextmanager
def on_grid(
    loaded: Sequence[Loaded], wanted: Collection[str], grid: AreaDefinition
) -> Iterator[dict[str, xr.DataArray]]:
    """Give lazy images, by product. A product that several observations have is their mosaic.

    Raises:
        OutsideDataError: If no observation touches the grid.
    """
    useful = [one for one in loaded if one.keys.keys() & wanted]
    touching = useful if len(useful) < 2 else [one for one in useful if touches(one.areas, grid)]
    if useful and not touching:
        raise outside([area for one in useful for area in one.areas])
    shared = [name for name in wanted if sum(name in one.keys for one in touching) > 1]
    images: dict[str, xr.DataArray] = {}
    for one in touching:
        if own := [name for name in wanted if name in one.keys and name not in shared]:
            images.update(one.on_grid(own, grid))
            _warn_of_night(one, own, grid)
    with scratch.folder() as folder:
        images.update(mosaics([one for one in touching if one.keys.keys() & shared], shared, grid, folder))
        region = loaded[0].request.region
        yield {name: region.blanked(images[name]) if region else images[name] for name in wanted if name in images}
