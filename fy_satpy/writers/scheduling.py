"""Storing dask arrays in flat memory."""

from collections.abc import Sequence

import dask.array as da
from dask import threaded

from fy_satpy.core.lazy import DaskArray
from fy_satpy.core.library_internals import read_in_order_of_lines


def store(arrays: Sequence[DaskArray], sinks: Sequence[object]) -> None:
    """Compute in threads of this process, also inside a task of a dask cluster: an open file cannot travel."""
    callbacks = [(None, read_in_order_of_lines, None, None, None)]
    da.store(arrays, sinks, lock=False, scheduler=threaded.get, callbacks=callbacks)
