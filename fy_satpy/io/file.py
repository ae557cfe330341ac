"""What a file holds, whichever container it comes in."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass

from fy_satpy.errors import IncompleteFileError, MissingDataError
from fy_satpy.io.attributes import Attributes, spelling
from fy_satpy.io.location import Location
from fy_satpy.io.variable import Variable

HDF, AWX = "HDF", "AWX"


def truncated(location: Location, size: int, expected: int) -> IncompleteFileError:
    cause = f"is truncated: it has {size} bytes of the {expected} expected. Fetch it again."
    return IncompleteFileError(location, cause)


@dataclass(eq=False, repr=False)
class HdfFile:
    """The attributes and datasets of a file that is closed again."""

    location: Location
    attrs: Attributes
    variables: Sequence[Variable]
    refused: dict[str, str]
    """Datasets that are not read, with the reason."""
    container: str = HDF

    def __post_init__(self) -> None:
        self.paths = (*(variable.path for variable in self.variables), *self.refused)
        """Of all datasets, readable or not."""
        self._by_spelling: dict[str, list[Variable]] = {}
        for variable in self.variables:
            self._by_spelling.setdefault(spelling(variable.name), []).append(variable)

    def copy(self) -> "HdfFile":
        """Return the same contents. The attributes and chunk tables that the copy fetches are not kept here."""
        return HdfFile(self.location, self.attrs, list(map(copy, self.variables)), self.refused, self.container)

    def find(self, *names: str) -> Variable | None:
        """Return the first of these datasets that is there, in whatever group and spelling."""
        for name in names:
            matches = self._by_spelling.get(spelling(name), [])
            if len(matches) > 1:
                paths = " and ".join(variable.path for variable in matches)
                raise MissingDataError(self.location, f"holds both {paths}, and it is unclear which is meant.")
            if matches:
                return matches[0]
        return None

    def require(self, name: str) -> Variable:
        if variable := self.find(name):
            return variable
        for path, cause in self.refused.items():
            if spelling(path.rsplit("/", 1)[-1]) == spelling(name):
                raise MissingDataError(self.location, f"dataset '{path}' {cause}. Use the original file.")
        raise MissingDataError(self.location, f"the dataset '{name}' is missing. Fetch the file again.")

    def mentions(self, name: str) -> bool:
        """Tell whether a dataset of this name is there, readable or not."""
        refused = (spelling(path.rsplit("/", 1)[-1]) for path in self.refused)
        return spelling(name) in self._by_spelling or spelling(name) in refused
