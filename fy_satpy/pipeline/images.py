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
from fy_satpy.pipeline.jobs import Job
from fy_satpy.pipeline.loading import Loaded, load
from fy_satpy.pipeline.mosaic import mosaics
from fy_satpy.pipeline.report import Outcome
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


def grid_of(loaded: Sequence[Loaded]) -> AreaDefinition:
    return loaded[0].request.grid([area for one in loaded for area in one.areas])


class ImageJob(Job):
    def load(self) -> list[Loaded]:
        """Load all products, also those that are not wanted now, so that the default grid is the one they have."""
        return [load(one, self.request) for one in self.observations]

    @contextmanager
    def images(self, wanted: Sequence[str]) -> Iterator[tuple[dict[str, xr.DataArray], Outcome]]:
        """Give lazy images by product, and what is lacking. Observations that share a product make a mosaic."""
        loaded, images = self.load(), dict[str, xr.DataArray]()
        outcome = sum((one.outcome(wanted) for one in loaded), Outcome())
        if not (useful := [one for one in loaded if one.keys.keys() & wanted]):
            yield images, outcome
            return
        grid, region = grid_of(loaded), self.request.region
        if not (touching := [one for one in useful if len(useful) == 1 or touches(one.areas, grid)]):
            raise outside([area for one in useful for area in one.areas])
        shared = [name for name in wanted if sum(name in one.keys for one in touching) > 1]
        for one in touching:
            if own := [name for name in wanted if name in one.keys and name not in shared]:
                images.update(one.on_grid(own, grid))
                _warn_of_night(one, own, grid)
        with scratch.folder() as folder:
            images.update(mosaics([one for one in touching if one.keys.keys() & shared], shared, grid, folder))
            yield {name: region.blanked(data) if region else data for name, data in images.items()}, outcome
