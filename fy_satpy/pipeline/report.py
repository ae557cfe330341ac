"""What came of a request, and who is told. In Python that is the log, and a failure is raised."""

import difflib
import logging
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from fy_satpy.errors import FengYunError

if TYPE_CHECKING:
    from fy_satpy.pipeline.request import Request

LOG = logging.getLogger(__name__)

_MOST_NAMED = 3
_MOST_SUGGESTED = 4


class Lack(NamedTuple):
    """An observation that does not offer a product."""

    subject: str
    product: str
    cause: str = ""
    offered: tuple[str, ...] = ()
    """What it offers instead, where no observation has the product."""
    meant: tuple[str, ...] = ()
    """Its main datasets, where the name that was asked for is the code of its product."""
    is_mask: bool = False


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


class Listener:
    def progress(self, share: float) -> None:
        LOG.debug("%.0f %% done", 100 * share)

    def written(self, path: Path) -> None:
        LOG.info("Wrote %s", path)

    def conclude(self, outcome: Outcome, warnings: Sequence[str], errors: Sequence[str]) -> None:
        """Tell what was not made. Raises if there are errors."""
        for path, reason in outcome.kept:
            LOG.info("Kept %s, %s", path, reason)
        for text in dict.fromkeys([*warnings, *(f"Skipped {text}" for text in outcome.skipped_damage)]):
            LOG.warning("%s", text)
        if errors:
            raise FengYunError(" ".join(dict.fromkeys(errors)))


_current: ContextVar[Listener] = ContextVar("listener")


def listener() -> Listener:
    return _current.get(Listener())


@contextmanager
def heard_by(chosen: Listener) -> Iterator[None]:
    token = _current.set(chosen)
    try:
        yield
    finally:
        _current.reset(token)


def listed(names: Sequence[str], most: int = _MOST_NAMED) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def in_order(products: Iterable[str]) -> list[str]:
    """Sort names with the numbered bands first, by number."""
    return sorted(products, key=lambda name: (not name.isdigit(), name.zfill(2)))


def _unknown(product: str, offered: set[str], meant: Sequence[str]) -> str:
    folded = {name.lower(): name for name in offered}
    spellings = (product.lower(), f"c{product.lstrip('cC'):0>2}")
    close = [folded[match] for name in spellings for match in difflib.get_close_matches(name, folded, 1, 0.75)]
    suggested = [*dict.fromkeys(meant or close)][:_MOST_SUGGESTED]
    hint = f" Did you mean {' or '.join(suggested)}?" if suggested else ""
    if re.search(r"[-+*/<>]|==", product):
        hint = f' An expression needs a name, as in -p "name={product}".'
    return f"Unknown product {product!r} for these files.{hint} They offer: {', '.join(in_order(offered))}."


def _summed_up(lacks: Sequence[Lack], is_found: bool) -> str:
    """Return one line for all observations that lack a product."""
    product, subjects = lacks[0].product, list(dict.fromkeys(lack.subject for lack in lacks))
    LOG.info("%s is missing from %s", product, ", ".join(subjects))
    count = f"{len(subjects):,} observation{'s' if len(subjects) > 1 else ''}"
    if explained := next((lack for lack in lacks if lack.cause), None):
        others = f" In all it is missing from {count}." if len(subjects) > 1 else ""
        return f"The files of {explained.subject} do not offer {product}: {explained.cause}.{others}"
    if not is_found and (offered := {name for lack in lacks for name in lack.offered}):
        return _unknown(product, offered, [name for lack in lacks for name in lack.meant])
    if any(lack.is_mask for lack in lacks):
        return f"For lack of {product}, {count} {'are' if len(subjects) > 1 else 'is'} left out: {listed(subjects)}"
    return f"{product} is missing from {count}: {listed(subjects)}"


def _mask_of(request: "Request | None") -> str:
    return " and ".join(condition.text for condition in request.derivation.conditions) if request else ""


def _why_nothing(outcome: Outcome, request: "Request | None") -> list[str]:
    if outcome.without_values and request:
        hint = " A shape that holds no cell's centre needs a finer --res." if request.region is not None else ""
        if not (mask := _mask_of(request)):
            return [f"The box is outside the data, or they have no valid value in it.{hint}"]
        if request.derivation.celsius and request.derivation.keep:
            hint = f" --keep compares temperatures in kelvin, also with --celsius.{hint}"
        return [f"The mask ({mask}) leaves no valid value in the box.{hint}"]
    if len(outcome.outside_box) > 1:
        return ["The box is outside the data of every pass."]
    return [*outcome.outside_box, *outcome.arriving] or ["The files that are left give none of the products."]


def is_spoiled(outcome: Outcome) -> bool:
    """Tell whether an output of many observations would look whole, and not be."""
    return bool(outcome.errors) or any(lack.product not in outcome.found_products for lack in outcome.lacks)


def conclude(outcome: Outcome, request: "Request | None" = None, has_result: bool = False) -> list[Path]:
    """Report what was not made. Return the outputs that answer the request: those written, and those kept."""
    warnings, errors = list(outcome.arriving), [*outcome.errors, *outcome.held_back]
    for product in dict.fromkeys(lack.product for lack in outcome.lacks):
        is_found = product in outcome.found_products
        line = _summed_up([lack for lack in outcome.lacks if lack.product == product], is_found)
        (warnings if is_found else errors).append(line)
    unwritten = " in the box, and is not written" if request and request.has_box else ""
    masked = f" under the mask ({_mask_of(request)})" if _mask_of(request) else ""
    warnings += [f"{path.name} has no valid value{masked}{unwritten}" for path in outcome.without_values]
    # Paths compare without regard to case on Windows, and a script must get one order on every system.
    outputs = sorted({*outcome.written, *(path for path, _ in outcome.kept)}, key=lambda path: path.parts)
    if not (outputs or has_result or errors or outcome.skipped_damage):
        errors = _why_nothing(outcome, request)
    listener().conclude(outcome, [text for text in warnings if text not in errors], errors)
    return outputs
