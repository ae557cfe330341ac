"""The contents of an HDF4 file, read through pyhdf."""

import os
import shutil
import struct
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np
import pyhdf.V  # noqa: F401  (HDF.vgstart needs it loaded)
from pyhdf.error import HDF4Error
from pyhdf.HDF import HC, HDF
from pyhdf.SD import SD, SDC, SDS

from fy_satpy.core.arrays import Array, Index
from fy_satpy.core.library_internals import vgroup_class_and_name
from fy_satpy.io import unpacked
from fy_satpy.io.attributes import Attributes, clean_text
from fy_satpy.io.file import HdfFile, truncated
from fy_satpy.io.location import Location
from fy_satpy.io.variable import Variable, pick
from fy_satpy.system import paths

_LOCK = threading.Lock()  # the HDF4 library is not thread-safe
_NUMBERS = ("int8", "uint8", "int16", "uint16", "int32", "uint32", "float32", "float64")
_TYPES = {SDC.CHAR8: "int8", SDC.UCHAR8: "uint8"} | {getattr(SDC, name.upper()): name for name in _NUMBERS}
_LIBRARY_GROUPS = ("CDF", "Var", "Dim", "UDim", "RIG", "RI0")
_UNUSED = 0xFFFFFFFF
_TRIAL_SECONDS = 15


def _library_path(location: Location) -> str:
    """Return the file's path or, if the library cannot take that, the path of a copy."""
    path = location.local_path()

    def copy(target: BinaryIO) -> None:
        with open(path, "rb") as source:
            shutil.copyfileobj(source, target, 1 << 20)
        location.local_path()  # which refuses a file that has changed meanwhile

    return path if paths.suits_every_library(path) else unpacked.path_of(f"{location.token} for HDF4", copy)


@contextmanager
def _opened(location: Location) -> Iterator[SD]:
    path = _library_path(location)
    with _LOCK:
        file = SD(path, SDC.READ)
        try:
            yield file
        finally:
            file.end()


@dataclass
class _ThroughPyhdf:
    number: int
    attrs: Attributes

    def attributes(self, location: Location) -> Attributes:
        return self.attrs

    def storage(self, location: Location) -> "_ThroughPyhdf":
        return self

    def read(self, variable: Variable, index: Sequence[Index]) -> Array:
        start = [int(axis[0]) for axis in index]
        with _opened(variable.location) as file:
            dataset = file.select(self.number)
            block = dataset.get(start=start, count=[int(axis[-1] - axis[0]) + 1 for axis in index])
            dataset.endaccess()
        return pick(block.view(variable.dtype), index, start)


def _require_whole(location: Location) -> None:
    """Walk the table of data descriptors, which tells how long the file must be."""
    with open(location.local_path(), "rb") as stream:
        size = stream.seek(0, 2)
        block, expected, seen = 4, 0, set()
        while block and block not in seen:
            seen.add(block)
            stream.seek(block)
            count, following = struct.unpack(">HI", stream.read(6).ljust(6, b"\0"))
            expected = max(expected, block + 6 + 12 * count)
            table = stream.read(12 * count)
            for _, _, offset, length in struct.iter_unpack(">HHII", table[: len(table) // 12 * 12]):
                if _UNUSED not in (offset, length):
                    expected = max(expected, offset + length)
            block = following
    if size < expected:
        raise truncated(location, size, expected)


def _attributes(owner: SD | SDS) -> Attributes:
    stored = {}
    for name, (value, _, code, _) in owner.attributes(full=1).items():
        stored[name] = value.encode("latin-1") if isinstance(value, str) else np.asarray(value, _TYPES[code])
    return Attributes(stored)


def _groups(path: str) -> dict[int, str]:
    """Return the name of the group that each dataset, by its reference number, belongs to."""
    file = HDF(path)
    groups = file.vgstart()
    owners, reference = {}, -1
    with suppress(HDF4Error):  # which also ends the walk
        while True:
            reference = groups.getid(reference)
            group = groups.attach(reference)
            kind, name = vgroup_class_and_name(group)
            if not kind.startswith(_LIBRARY_GROUPS):
                owners.update({member: name for tag, member in group.tagrefs() if tag == HC.DFTAG_NDG})
            group.detach()
    groups.end()
    file.close()
    return owners


def _require_harmless(location: Location) -> None:
    """List the file in another process first, because a corrupt one can crash or hang the HDF4 library."""
    command = [sys.executable, "-P", "-m", __name__, _library_path(location)]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    try:
        trial = subprocess.run(command, capture_output=True, timeout=_TRIAL_SECONDS, env=environment)
    except subprocess.TimeoutExpired as error:
        raise OSError(f"the HDF4 library did not finish reading it in {_TRIAL_SECONDS} s") from error
    if trial.returncode not in (0, 1):  # an ordinary error comes again in this process, with its message
        raise OSError("it crashes the HDF4 library")


def read_contents(location: Location) -> HdfFile:
    _require_whole(location)
    _require_harmless(location)
    return _list(location)


def _list(location: Location) -> HdfFile:
    variables = []
    local_path = _library_path(location)
    with _opened(location) as file:
        owners = _groups(local_path)
        for number in range(file.info()[0]):
            dataset = file.select(number)
            name, _, shape, code, _ = dataset.info()
            path = f"{owners[dataset.ref()]}/{name}" if dataset.ref() in owners else name
            attrs, is_axis = _attributes(dataset), dataset.iscoordvar()
            dataset.endaccess()
            if code in _TYPES and not is_axis:
                shape = tuple(np.atleast_1d(shape).tolist())
                entry = _ThroughPyhdf(number, attrs)
                variables.append(Variable(location, clean_text(path), shape, np.dtype(_TYPES[code]), entry))
        return HdfFile(location, _attributes(file), variables, {})


if __name__ == "__main__":
    _list(Location(sys.argv[1]))
