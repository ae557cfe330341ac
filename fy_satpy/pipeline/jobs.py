"""A job does one piece of a command's work on some observations, and no error escapes it."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Self

from fy_satpy.catalog.observations import Observation
from fy_satpy.errors import FengYunError, FileError, IncompleteFileError, OutsideDataError
from fy_satpy.pipeline.report import Outcome
from fy_satpy.pipeline.request import Request

LOG = logging.getLogger(__name__)

Progress = Callable[[float], None]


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


def without_files(observations: Iterable[Observation], files: Iterable[str], request: Request) -> list[Observation]:
    """Leave out these files if damage is to be skipped, and else their observations."""
    left = list(observations)
    for name in files:
        if request.skip_damaged:
            left = [rest for one in left if (rest := one.without(name))]
        else:
            left = [one for one in left if all(file.filename != name for file in one.files)]
    return left


@dataclass(frozen=True)
class Job(ABC):
    observations: tuple[Observation, ...]
    request: Request

    def __str__(self) -> str:
        return str(self.observations[0])

    @property
    def can_share(self) -> bool:
        """Whether it hands parts of its work to the workers itself, when it runs in the command's process."""
        return False

    @abstractmethod
    def make(self, progress: Progress) -> Outcome:
        """Do the work, telling the share that is done."""

    def run(self, progress: Progress) -> Outcome:
        try:
            with as_our_error():
                return self.make(progress)
        except FengYunError as error:
            return self.recover(error, lambda job: job.run(progress))

    def recover(self, error: FengYunError, retry: Callable[[Self], Outcome]) -> Outcome:
        """Try again without a file that turns out to be incomplete, or damaged where that is to be skipped."""
        if isinstance(error, OutsideDataError) and self.request.has_box:
            return Outcome(outside_box=(str(error),))
        if not isinstance(error, FileError):
            return self.failed(str(error))
        may_go_on = self.request.skip_damaged or isinstance(error, IncompleteFileError)
        left = tuple(without_files(self.observations, [error.file] if may_go_on else [], self.request))
        if left == self.observations:
            return Outcome(errors=(str(error),))
        said = Outcome(skipped_damage=(str(error),)) if self.request.skip_damaged else Outcome(held_back=(str(error),))
        rest = retry(replace(self, observations=left)) if left else Outcome()
        return replace(said, dropped_files=(error.file,)) + rest

    def failed(self, cause: str) -> Outcome:
        return Outcome(errors=(f"{self}: {cause}",))
