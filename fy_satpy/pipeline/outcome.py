"""What came of a request. Outcomes add up."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, NamedTuple


class Lack(NamedTuple):
    """An observation that does not offer a product."""

    subject: str
    product: str
    cause: str = ""
    offered: tuple[str, ...] = ()
    """What it offers instead, where no observation has the product."""


@dataclass(frozen=True)
class Outcome:
    written: tuple[Path, ...] = ()
    kept: tuple[tuple[Path, str], ...] = ()
    """With the reason."""
    without_values: tuple[Path, ...] = ()
    errors: tuple[str, ...] = ()
    """An output of many observations is not written after one of these."""
    held_back: tuple[str, ...] = ()
    """Errors of truncated files, which cost only their own observation."""
    arriving: tuple[str, ...] = ()
    """Of files that are marked as unfinished. These are no errors, unless nothing else is there."""
    skipped_damage: tuple[str, ...] = ()
    dropped_files: tuple[str, ...] = ()
    """Those that a job found it could not read, and went on without."""
    outside_box: tuple[str, ...] = ()
    lacks: tuple[Lack, ...] = ()
    found_products: tuple[str, ...] = ()
    parts: tuple[Any, ...] = ()
    """What a job hands back for an output of many observations: rows, an image or a frame."""

    def __add__(self, other: "Outcome") -> "Outcome":
        return Outcome(*(getattr(self, field.name) + getattr(other, field.name) for field in fields(self)))
