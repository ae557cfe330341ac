"""Ending on a signal as on an error, so that unfinished outputs and scratch are removed."""

import atexit
import os
import signal
import sys
import threading
import time

from fy_satpy.system import scratch

_ENDING = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
_ABORTED = 1  # click's status after Ctrl-C
_GRACE_SECONDS = 3
_REPEAT_SECONDS = 0.05

_status: int | None = None
"""How the process is to end, once a signal has come."""


def _unwind(number: int, frame: object) -> None:
    global _status
    for other in _ENDING:  # a second signal must not cut the tidying short
        signal.signal(other, signal.SIG_IGN)
    _status = 128 + number
    sys.exit(_status)


def _interrupt(number: int, frame: object) -> None:
    global _status
    _status = _ABORTED
    raise KeyboardInterrupt


def _repeat_if_dropped(dropped: "sys.UnraisableHookArgs") -> None:
    """Python drops an exception that is raised in a finalizer, so a signal that came there must come again."""
    if _status is None or _status == _ABORTED or not isinstance(dropped.exc_value, SystemExit):
        sys.__unraisablehook__(dropped)
        return
    signal.signal(number := _status - 128, _unwind)
    later = threading.Timer(_REPEAT_SECONDS, signal.raise_signal, [number])
    later.daemon = True
    later.start()


def _end_if_stuck() -> None:
    """A signal can stop a pool before it records a thread that it has started. Python would wait for that for ever."""
    threading.main_thread().join()  # which has then tidied up
    if _status is not None:
        time.sleep(_GRACE_SECONDS)
        if any(thread.is_alive() and not thread.daemon for thread in threading.enumerate()):
            scratch.remove_own()
            os._exit(_status)


def _remove_late_scratch() -> None:
    """Other threads go on during the tidying, and may write into a folder while it is removed."""
    if _status is not None:
        scratch.remove_own()


def unwind_on_signals() -> None:
    for number, handler in {signal.SIGINT: _interrupt, **dict.fromkeys(_ENDING, _unwind)}.items():
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, handler)
    sys.unraisablehook = _repeat_if_dropped
    threading.Thread(target=_end_if_stuck, daemon=True).start()
    atexit.register(_remove_late_scratch)
