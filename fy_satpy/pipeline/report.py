"""Who hears how a function's work goes. In Python that is the log, and a failure is raised; a command prints."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from fy_satpy.errors import FengYunError
from fy_satpy.pipeline.outcome import Outcome

LOG = logging.getLogger(__name__)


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
