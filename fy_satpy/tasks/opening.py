"""A Scene from files as the commands take them."""

import logging

from satpy import Scene

from fy_satpy.catalog import filenames
from fy_satpy.catalog.discovery import Catalog, discover
from fy_satpy.catalog.observations import Observation
from fy_satpy.errors import ArrivingFileError, FengYunError, IncompleteFileError
from fy_satpy.pipeline import report
from fy_satpy.pipeline.parsing import Files, paths_of
from fy_satpy.pipeline.request import Request
from fy_satpy.pipeline.selection import observations_in

LOG = logging.getLogger(__name__)

_MOST_NAMED = 6


def find_observation(files: Files, skip_damaged: bool) -> tuple[Observation, Catalog]:
    """Return the one observation of these files. Another one that is still arriving does not count."""
    catalog = discover(paths_of(files))
    found, errors, _ = observations_in(catalog, Request((), skip_damaged=skip_damaged))
    ready = [one for one in found if not any(item.missing for item in one.passes)]
    for error in errors:
        is_elsewhere = isinstance(error, IncompleteFileError) and filenames.period(error.file)
        if not ready or not (skip_damaged or is_elsewhere or isinstance(error, ArrivingFileError)):
            raise error
        LOG.warning("Skipped %s", error)
    if len(ready) > 1:
        raise FengYunError(
            f"These files are {len(ready)} passes, which make no single image: "
            f"{report.listed(list(map(str, ready)), _MOST_NAMED)}. "
            "Open the files of one, or make a series with `fy-satpy grid --stack`."
        )
    return ready[0], catalog


def open_scene(files: Files, **reader_options: object) -> Scene:
    """Return a Scene of one pass or frame, with its reader chosen and the GEO files beside it found.

    Args:
        files: A file, pattern, folder or archive, or a list of them. Level 1 and Level 2 may be mixed.
        reader_options: What a reader takes as `reader_kwargs`, such as `mask_saturated=False`.
            `line_times=False` leaves out the coordinate `acq_time`, which hinders rioxarray and merging.

    Raises:
        FileError: If a file is damaged, unless `skip_damaged=True`.
        FengYunError: If there is no FengYun file, or more than one pass.
    """
    observation, _ = find_observation(files, bool(reader_options.get("skip_damaged")))
    return Scene(observation.by_reader(), reader_kwargs=reader_options)
