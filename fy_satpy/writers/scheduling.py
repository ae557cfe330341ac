"""Storing dask arrays in flat memory."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import dask.array as da
from dask import threaded

from fy_satpy.core.lazy import DaskArray


def _read_in_order_of_lines(graph: object, state: dict[str, Any]) -> None:
    """Start the tasks that read files from the top of their images down, all images abreast.

    A tile is then made, and its chunks are freed, as soon as its last scan is in. In dask's own order, several
    granules of a long pass wait in memory at once.
    """
    blocks = defaultdict(list)
    for key in state["ready"]:
        if isinstance(key, tuple):
            blocks[key[0]].append(key)
    depth = {key: rank / len(keys) for keys in blocks.values() for rank, key in enumerate(sorted(keys))}
    state["ready"].sort(key=lambda key: -depth.get(key, 0))  # dask takes them from the end


def store(arrays: Sequence[DaskArray], sinks: Sequence[object]) -> None:
    """Compute in threads of this process, also inside a task of a dask cluster: an open file cannot travel."""
    da.store(
        arrays, sinks, lock=False, scheduler=threaded.get, callbacks=[(None, _read_in_order_of_lines, None, None, None)]
    )
