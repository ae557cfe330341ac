"""What a caller of the package's functions may give, as the values of a request."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from fy_satpy.errors import FengYunError

if TYPE_CHECKING:
    from fy_satpy.vectors.regions import Region

File = str | os.PathLike[str]
Files = File | Iterable[File]
Products = str | float | Iterable[str | float]
Where = str | Sequence[str] | Mapping[str, object]


def paths_of(files: Files) -> list[str]:
    try:
        return [os.fsdecode(file) for file in ([files] if isinstance(files, str | os.PathLike) else files)]
    except TypeError as error:
        raise FengYunError(f"Give a path, a pattern or a list of them, not {type(files).__name__}.") from error


def names_of(products: Products) -> tuple[str, ...]:
    each = products if isinstance(products, Iterable) and not isinstance(products, str) else [products]
    if not (names := tuple(dict.fromkeys(map(str, each)))):
        raise FengYunError("Give at least one product. `fy-satpy info` lists them.")
    return names


def one_of(value: str | None, choices: Sequence[str], flag: str) -> str | None:
    if value is not None and value not in choices:
        raise FengYunError(f"{flag} is one of {', '.join(choices)}, not '{value}'.")
    return value


def region_of(shape: File | None, where: Where, name_field: str | None = None) -> "Region | None":
    if shape is None:
        if where or name_field:
            raise FengYunError("--where and --name-field are about the features of --shape. Give that too.")
        return None
    from fy_satpy.vectors.regions import read_region

    return read_region(os.fspath(shape), where, name_field)


def numbers_of(values: Iterable[float] | None, flag: str, *meanings: str) -> Any:
    """Return as many numbers as there are meanings, or None."""
    try:
        return None if values is None else tuple(float(value) for value, _ in zip(values, meanings, strict=True))
    except (TypeError, ValueError) as error:
        raise FengYunError(f"{flag} takes {len(meanings)} numbers ({', '.join(meanings)}), not {values}.") from error
