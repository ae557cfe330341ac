"""A Scene from files as the commands take them."""

import datetime as dt
import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations

from satpy import Scene

from fy_satpy.catalog.discovery import Inputs, collect
from fy_satpy.catalog.passes import Pass, into_passes
from fy_satpy.errors import FengYunError
from fy_satpy.pipeline.arguments import Files, paths_of
from fy_satpy.readers.handler import FengYunFile
from fy_satpy.readers.header import Identified

LOG = logging.getLogger(__name__)


SAME_OBSERVATION = dt.timedelta(minutes=1)  # a product may give the nominal start, or that of the first line
_MOST_NAMED = 6


def is_same_observation(first: Pass, second: Pass) -> bool:
    """Tell whether two passes are Level 1 and a product, or two products, of one instrument and time."""
    is_same_instrument = (first.files[0].platform, first.sensor) == (second.files[0].platform, second.sensor)
    is_same_time = abs(first.start_time - second.start_time) < SAME_OBSERVATION
    return is_same_instrument and is_same_time and first.label != second.label


def find(files: Files, skip_damaged: bool = False) -> Inputs:
    inputs = collect(paths_of(files))
    if not skip_damaged or not inputs.files:
        inputs.undamaged()
    for _, damage in inputs.damaged:
        LOG.warning("Skipped %s", damage)
    return inputs


def scene_of(files: Sequence[FengYunFile], reader_options: Mapping[str, object]) -> Scene:
    passes = into_passes(files)
    if not all(is_same_observation(*pair) for pair in combinations(passes, 2)):
        named = ", ".join(map(str, passes[:_MOST_NAMED])) + ", ..." * (len(passes) > _MOST_NAMED)
        raise FengYunError(
            f"These files are {len(passes)} passes, which make no single image: {named}. "
            "Open the files of one, or make a series with `fy-satpy grid --stack`."
        )
    by_reader: dict[str, dict[FengYunFile, None]] = defaultdict(dict)
    for item in passes:
        by_reader[item.files[0].header.reader].update(dict.fromkeys(item.files))
    identified = {reader: [Identified(file.header) for file in own] for reader, own in by_reader.items()}
    return Scene(identified, reader_kwargs=dict(reader_options))


def open_scene(files: Files, **reader_options: object) -> Scene:
    """Return a Scene of one pass or frame, with its reader chosen and the GEO files beside it found.

    Args:
        files: A file, pattern, folder or archive, or a list of them. Level 1 and Level 2 may be mixed.
        reader_options: What a reader takes as `reader_kwargs`, such as `mask_saturated=False`.

    Raises:
        FileError: If a file is damaged, unless `skip_damaged=True`.
        FengYunError: If there is no FengYun file, or more than one pass.
    """
    return scene_of(find(files, bool(reader_options.get("skip_damaged"))).files, reader_options)
