"""Images that can compute any of their rows and columns alone.

Every dataset is a `Source`. That is what lets a small box, or a coarse mesh, read only what it needs.
Sources hold no open file, so they pickle.
"""

import logging
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import DTypeLike

from fy_satpy.core.arrays import Array, Index, runs
from fy_satpy.errors import DamagedFileError

LOG = logging.getLogger(__name__)


class Source(ABC):
    def __init__(self, shape: Sequence[int], dtype: DTypeLike = np.float32, leading: Sequence[int] = ()) -> None:
        self.shape = (int(shape[0]), int(shape[1]))
        self.leading = tuple(leading)
        """The axes before the rows, such as the three colours of a composite."""
        self.dtype: np.dtype = np.dtype(dtype)

    @abstractmethod
    def read(self, rows: Index, cols: Index) -> Array:
        """Return a new array of the values where `rows` and `cols` cross."""

    def pick(self, rows: Index, cols: Index, where: tuple[Index, Index]) -> Array:
        """Return `read(rows, cols)[where]`, as one row."""
        return self.read(rows, cols)[where][None]


class Windowed(Source):
    """A function of the rows and columns that are asked for."""

    def __init__(self, function: Callable[[Index, Index], Array], shape: Sequence[int], dtype: DTypeLike = np.float32):
        super().__init__(shape[-2:], dtype, shape[:-2])
        self.function = function

    def read(self, rows: Index, cols: Index) -> Array:
        return self.function(rows, cols)


class InMemory(Source):
    """Values that are at hand already. An axis of length 1 is repeated to fill `shape`."""

    def __init__(self, values: Array, shape: Sequence[int] | None = None) -> None:
        super().__init__(shape or values.shape, values.dtype)
        self.values = values

    def read(self, rows: Index, cols: Index) -> Array:
        index = ([0] if length == 1 else axis for axis, length in zip((rows, cols), self.values.shape, strict=True))
        return np.broadcast_to(self.values[np.ix_(*index)], (len(rows), len(cols))).copy()


def by_line(values: Array, width: int = 1) -> Source:
    return InMemory(values[:, None], (len(values), width))


class Mapped(Source):
    """A function of other sources of one shape, pixel by pixel."""

    def __init__(self, function: Callable[..., Array], *inputs: Source, dtype: DTypeLike = np.float32) -> None:
        super().__init__(inputs[0].shape, dtype)
        self.function = function
        self.inputs = inputs

    def read(self, rows: Index, cols: Index) -> Array:
        return self.function(*(source.read(rows, cols) for source in self.inputs)).astype(self.dtype, copy=False)

    def pick(self, rows: Index, cols: Index, where: tuple[Index, Index]) -> Array:
        picked = (source.pick(rows, cols, where) for source in self.inputs)
        return self.function(*picked).astype(self.dtype, copy=False)


class Joined(Source):
    """Sources laid end to end: downwards (axis 0) or to the right (axis 1)."""

    def __init__(self, parts: Sequence[Source], axis: int = 0) -> None:
        self.parts = parts
        self.axis = axis
        self.starts = np.cumsum([0, *(part.shape[axis] for part in parts)])
        shape = list(parts[0].shape)
        shape[axis] = self.starts[-1]
        super().__init__(shape, np.result_type(*{part.dtype for part in parts}))

    def read(self, rows: Index, cols: Index) -> Array:
        index = (rows, cols)[self.axis]
        owners = np.searchsorted(self.starts, index, side="right") - 1
        pieces = []
        for run in runs(owners):
            owner = owners[run.start]
            local = index[run] - self.starts[owner]
            piece = self.parts[owner].read(*((local, cols) if self.axis == 0 else (rows, local)))
            pieces.append(piece.astype(self.dtype, copy=False))
        return pieces[0] if len(pieces) == 1 else np.concatenate(pieces, axis=self.axis)


class Selection(Source):
    """Some rows, in any order, and some columns of another source."""

    def __init__(self, source: Source, rows: Index, cols: Index) -> None:
        super().__init__((len(rows), len(cols)), source.dtype, source.leading)
        self.source = source
        self.rows = rows
        self.cols = cols

    def read(self, rows: Index, cols: Index) -> Array:
        wanted = self.rows[rows]
        if (np.diff(wanted) >= 0).all():
            return self.source.read(wanted, self.cols[cols])
        distinct, order = np.unique(wanted, return_inverse=True)
        return self.source.read(distinct, self.cols[cols])[..., order, :]


def read_forgivingly(source: Source, fill: float, rows: Index, cols: Index) -> Array:
    """Give `fill`, and a warning, where a source's file turns out to be corrupt."""
    try:
        return source.read(rows, cols)
    except DamagedFileError as error:
        LOG.warning("Skipped lines %d-%d of %s", rows[0], rows[-1], error)
        return np.full((len(rows), len(cols)), fill, source.dtype)
