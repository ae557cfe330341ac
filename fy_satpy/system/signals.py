"""Ending on a signal as on an error, so that unfinished outputs and scratch are removed."""

import signal
import sys

_ENDING = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]


def _unwind(number: int, frame: object) -> None:
    for other in _ENDING:  # a second signal must not cut the tidying short
        signal.signal(other, signal.SIG_IGN)
    sys.exit(128 + number)


def unwind_on_signals() -> None:
    for number in _ENDING:
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, _unwind)
