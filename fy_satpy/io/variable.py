"""One dataset of a file, and the limits that every dataset must keep."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from fy_satpy.core.arrays import Array, Index, selector
from fy_satpy.errors import DamagedFileError, MissingDataError
from fy_satpy.io.attributes import Attributes
from fy_satpy.io.location import Location

MAX_SIDE = 100_000
_LIST_COLUMNS = 9  # a list of fires may have more rows than an image
MAX_IMAGE_CELLS = 1_000_000_000  # AGRI's disk at 500 m has 483 million, and the globe at 0.01 degrees 648
MAX_CELLS = 10 * MAX_IMAGE_CELLS
MAX_TABLE_CELLS = 20_000_000
MAX_CHUNK_BYTES = 2**30


class Storage(Protocol):
    def read(self, variable: "Variable", index: Sequence[Index]) -> Array: ...


class Entry(Protocol):
    """A dataset in the table of contents. It fetches the rest of the description, which most datasets never need."""

    def attributes(self, location: Location) -> Attributes: ...

    def storage(self, location: Location) -> Storage: ...


@dataclass(eq=False)
class Variable:
    location: Location
    path: str
    shape: tuple[int, ...]
    dtype: np.dtype
    """In this machine's byte order, whatever the file's."""
    entry: Entry

    def __post_init__(self) -> None:
        is_list = len(self.shape) == 2 and self.shape[1] <= _LIST_COLUMNS and self.size <= MAX_TABLE_CELLS
        if max(self.shape, default=0) > MAX_SIDE and not is_list:
            raise self.error(f"has the shape {self.shape}, past the limit of {MAX_SIDE:,} cells on a side")
        if math.prod(sorted(self.shape)[-2:]) > MAX_IMAGE_CELLS:
            raise self.error(f"has the shape {self.shape}, past the limit of {MAX_IMAGE_CELLS:,} cells in an image")
        if self.size > MAX_CELLS:
            raise self.error(f"has the shape {self.shape}, past the limit of {MAX_CELLS:,} cells in all layers")

    @cached_property
    def attrs(self) -> Attributes:
        with self.location.reading(f"dataset '{self.path}'"):
            return self.entry.attributes(self.location)

    @cached_property
    def storage(self) -> Storage:
        return self.entry.storage(self.location)

    @property
    def name(self) -> str:
        return self.path.rsplit("/", 1)[-1]

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def error(self, cause: str) -> DamagedFileError:
        return DamagedFileError(self.location, f"dataset '{self.path}' {cause}. Fetch the file again.")

    def misshapen(self, wanted: object) -> MissingDataError:
        return MissingDataError(self.location, f"'{self.path}' has the shape {self.shape}, not {wanted}.")

    def read(self, index: Sequence[Index]) -> Array:
        """Return the stored values where the positions of all axes cross."""
        if not all(len(axis) for axis in index):
            return np.empty([len(axis) for axis in index], self.dtype)
        with self.location.reading(f"dataset '{self.path}'"):
            return self.storage.read(self, index).astype(self.dtype, copy=False)

    def read_all(self) -> Array:
        """Return the whole of a small dataset, such as coefficients or times."""
        if self.size > MAX_TABLE_CELLS:
            raise self.error(f"has {self.size:,} cells, past the limit of {MAX_TABLE_CELLS:,} for a table")
        return self.read([np.arange(length) for length in self.shape])


def pick(block: Array, index: Sequence[Index], origin: Sequence[int]) -> Array:
    """Select from a block whose first cell lies at `origin` in its dataset."""
    for axis, (positions, start) in enumerate(zip(index, origin, strict=True)):
        chosen = selector(positions - start)
        block = block[(slice(None),) * axis + (chosen,)] if isinstance(chosen, slice) else block.take(chosen, axis)
    return block
