"""All that reaches the terminal passes here, so that text from a file cannot act on it."""

import logging
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import click

from fy_satpy.errors import printable
from fy_satpy.pipeline.report import Listener, Outcome, heard_by


def say(text: object = "", *, err: bool = False) -> None:
    """Print a line. Characters that the stream's encoding lacks are escaped."""
    encoding = getattr(sys.stderr if err else sys.stdout, "encoding", None) or "utf-8"
    click.echo(printable(text).encode(encoding, "backslashreplace").decode(encoding), err=err)


def _shown(path: Path) -> str:
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)


class _Printer(Listener):
    def __init__(self, title: str) -> None:
        self.has_failed = False
        self._bar = None
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import Progress

            self._bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
            self._task = self._bar.add_task(title, total=1)
            self._bar.start()

    def remove_bar(self) -> None:
        if self._bar:
            self._bar.stop()

    def progress(self, share: float) -> None:
        if self._bar:
            self._bar.update(self._task, completed=share)

    def written(self, path: Path) -> None:
        is_shown = self._bar and self._bar.live.is_started
        self.remove_bar()
        say(_shown(path))
        if self._bar and is_shown:
            self._bar.start()

    def conclude(self, outcome: Outcome, warnings: Sequence[str], errors: Sequence[str]) -> None:
        self.remove_bar()
        for path, reason in outcome.kept:
            say(f"Kept {_shown(path)}, {reason}; --overwrite replaces it", err=True)
        for word, texts in (("Warning:", warnings), ("Skipped", outcome.skipped_damage), ("Error:", errors)):
            for text in dict.fromkeys(texts):
                say(f"{word} {text}", err=True)
        self.has_failed = bool(outcome.skipped_damage)
        if errors:
            raise click.exceptions.Exit(1)


@contextmanager
def reporting(title: str) -> Iterator[None]:
    """Show the progress and the outcome of a function of the package, and end with status 1 if any of it failed."""
    printer = _Printer(title)
    try:
        with heard_by(printer):
            yield
    finally:
        printer.remove_bar()
    if printer.has_failed:
        raise click.exceptions.Exit(1)


class _Handler(logging.Handler):
    """Shows each message once. Without -v, only those of this package."""

    def __init__(self, verbose: bool) -> None:
        super().__init__()
        self._verbose = verbose
        self._seen: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        text = self.format(record)
        if text not in self._seen and (self._verbose or record.name.startswith("fy_satpy")):
            self._seen.add(text)
            for line in f"{record.levelname.capitalize()}: {text}".split("\n"):
                say(line, err=True)


@contextmanager
def set_up_logging(verbose: bool) -> Iterator[None]:
    handler, ours = _Handler(verbose), logging.getLogger("fy_satpy")
    logging.getLogger().addHandler(handler)
    ours.setLevel(logging.DEBUG if verbose else logging.WARNING)
    try:
        with warnings.catch_warnings():
            if not verbose:
                warnings.simplefilter("ignore")
            yield
    finally:
        logging.getLogger().removeHandler(handler)
        ours.setLevel(logging.NOTSET)
