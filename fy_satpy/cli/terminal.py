"""All that reaches the terminal passes here, so that text from a file cannot act on it."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import click

from fy_satpy.errors import printable


def say(text: object = "", *, err: bool = False) -> None:
    click.echo(printable(text), err=err)


def say_kept(path: object, state: str = "which exists") -> None:
    say(f"Kept {path}, {state}; --overwrite replaces it", err=True)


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
