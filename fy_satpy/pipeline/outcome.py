"""What came of a request. Outcomes add up."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from pathlib import Path
from typing import NamedTuple

from fy_satpy.errors import FengYunError, FileError

LOG = logging.getLogger(__name__)


class Lack(NamedTuple):
    """A pass that does not offer a product."""

    subject: str
    product: str
    missing_files: list[str]
    offered: list[str]


@dataclass(frozen=True)
class Outcome:
    written: tuple[Path, ...] = ()
    kept: tuple[tuple[Path, str], ...] = ()
    """With the reason."""
    without_values: tuple[Path, ...] = ()
    errors: tuple[str, ...] = ()
    skipped_damage: tuple[str, ...] = ()
    outside_box: tuple[str, ...] = ()
    lacks: tuple[Lack, ...] = ()
    found_products: tuple[str, ...] = ()

    def __add__(self, other: "Outcome") -> "Outcome":
        return Outcome(*(getattr(self, field.name) + getattr(other, field.name) for field in fields(self)))

    @classmethod
    def of_error(cls, subject: object, error: FengYunError) -> "Outcome":
        return cls(errors=(str(error) if isinstance(error, FileError) else f"{subject}: {error}",))


@contextmanager
def as_our_error() -> Iterator[None]:
    """Turn a fault of ours or of a library into an error that costs only the job that met it."""
    try:
        yield
    except FengYunError:
        raise
    except Exception as error:
        LOG.debug("Unexpected failure", exc_info=True)
        raise FengYunError(f"unexpected {type(error).__name__}: {error}. Run with -v and report it.") from error
