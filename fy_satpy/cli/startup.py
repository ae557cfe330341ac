"""A command owns its process, so it can spare itself what Satpy's imports cost in vain."""

import atexit
import gc
import os
import sys
from importlib import import_module

# dask and Satpy import these if they can, for what no command uses. Whoever asks for one later gets it.
_OPTIONAL = ("dask.distributed", "scipy.fftpack", "scipy.sparse", "imageio")
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def supply_streams() -> None:
    """Under Windows' pythonw, or with its output closed, a process has None for a stream."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115


def import_libraries() -> None:
    if "satpy" in sys.modules:
        return
    gc.disable()  # nothing that an import makes is garbage
    hidden = [name for name in _OPTIONAL if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import_module("satpy")
    finally:
        for name in hidden:
            del sys.modules[name]
    # Given a scheduler by name, or no way to rechunk, dask imports distributed to look for a client.
    dask, threads = import_module("dask"), import_module("dask.threaded").get
    dask.config.set({"scheduler": dask.config.get("scheduler", threads), "array.rechunk.method": "tasks"})
    gc.freeze()
    atexit.register(gc.freeze)  # or Python searches all objects for garbage as it exits
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    gc.enable()
