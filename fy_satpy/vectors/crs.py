"""The CRS of a vector file, without the network.

With PROJ_NETWORK=ON, PROJ fetches any grid or file that a CRS names. pyproj can turn that off and pyogrio cannot, so
GDAL is never shown a file's own definition.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from pyproj import CRS, network
from pyproj.exceptions import CRSError

_LOCK = threading.RLock()  # the setting is also the default of every new thread


@contextmanager
def offline() -> Iterator[None]:
    """Must enclose the use of a transformer too, since PROJ opens grids late."""
    with _LOCK:
        was_enabled = network.is_network_enabled()  # type: ignore[attr-defined]
        network.set_network_enabled(False)  # type: ignore[attr-defined]
        try:
            yield
        finally:
            network.set_network_enabled(was_enabled)  # type: ignore[attr-defined]


@offline()
def known_crs(*definitions: str) -> CRS | None:
    """Return the first that PROJ understands."""
    for definition in definitions:
        if set(definition) & set(":[="):  # for a bare word, PROJ would take any CRS with a similar name
            with suppress(CRSError):
                return CRS.from_user_input(definition.strip("\0\x1a \t\r\n"))
    return None
