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
    """Open one pass or frame as a Satpy Scene. The reader is chosen for you, and GEO files nearby are found.

    ```python
    import fy_satpy

    scene = fy_satpy.open_scene("fy-satpy-demo/input")
    scene.load(["6"])
    ```

    Args:
        files (str | Path | list): A [file, folder, pattern or archive](inputs.md), or a list of them. Level 1 and
            Level 2 files of the same pass or frame go into the same Scene.
        **reader_options: The [reader's options](readers.md#options), such as `mask_saturated=False`.
            `line_times=False` leaves out the coordinate `acq_time`, which hinders rioxarray and merging.

    Returns:
        A Scene in which nothing is loaded yet.

    Raises:
        FileError: If a file is damaged, unless you give `skip_damaged=True`.
        FengYunError: If there is no FengYun file, or if there are several passes. The message names the passes.
    """
    observation, _ = find_observation(files, bool(reader_options.get("skip_damaged")))
    return Scene(observation.by_reader(), reader_kwargs=reader_options)
