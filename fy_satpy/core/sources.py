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


class Constant(Source):
    def __init__(self, shape: Sequence[int], dtype: DTypeLike, value: float) -> None:
        super().__init__(shape, dtype)
        self.value = value

    def read(self, rows: Index, cols: Index) -> Array:
        return np.full((len(rows), len(cols)), self.value, self.dtype)


class Whole(Source):
    """Values that are in memory already."""

    def __init__(self, values: Array) -> None:
        super().__init__(values.shape, values.dtype)
        self.values = values

    def read(self, rows: Index, cols: Index) -> Array:
        return self.values[np.ix_(rows, cols)]


class ByLine(Source):
    """One value for each line."""

    def __init__(self, values: Array, width: int = 1) -> None:
        super().__init__((len(values), width), values.dtype)
        self.values = values

    def read(self, rows: Index, cols: Index) -> Array:
        return np.repeat(self.values[rows, None], len(cols), axis=1)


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


class Forgiving(Source):
    """A source that gives `fill`, and a warning, where its file turns out to be corrupt."""

    def __init__(self, source: Source, fill: float) -> None:
        super().__init__(source.shape, source.dtype)
        self.source = source
        self.fill = fill

    def read(self, rows: Index, cols: Index) -> Array:
        try:
            return self.source.read(rows, cols)
        except DamagedFileError as error:
            LOG.warning("Skipped lines %d-%d of %s", rows[0], rows[-1], error)
            return Constant(self.shape, self.dtype, self.fill).read(rows, cols)
