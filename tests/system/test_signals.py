"""A command that is told to stop tidies up and ends."""

import os
import signal
import subprocess
import sys
import time

import pytest

HANG_SECONDS = 120

# A small mosaic keeps its state in files, as a large one does, and waits for the signal before it is finished.
_WAITING = """
import signal, time
signal.signal(signal.SIGINT, signal.default_int_handler)  # whoever started the tests may have had these ignored
signal.signal(signal.SIGHUP, signal.SIG_DFL)
from fy_satpy.cli import main
from fy_satpy.periods import reduction
from fy_satpy.writers.formats import GeoTiff
reduction.LARGEST_IN_MEMORY = 100
GeoTiff.finish = lambda *_: time.sleep(120)
main()
"""

# The signal comes when a pool has started a thread, and has not yet recorded it.
_STARTING_A_THREAD = """
import signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
from fy_satpy.cli import main
from fy_satpy.system import scratch
start = threading.Thread.start

def interrupted(thread):
    start(thread)
    if thread.name.startswith("ThreadPoolExecutor"):
        (scratch.process_folder() / "unpacked").touch()
        signal.raise_signal(signal.{name})

threading.Thread.start = interrupted
main()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
@pytest.mark.parametrize(
    ("name", "options", "unfinished", "status"),
    [
        # A worker does not wait, so it gets 648 million cells.
        ("SIGINT", ["--workers", "1", "--res", "0.01"], "out/*.part", 1),
        ("SIGHUP", ["--mosaic", "--res", "0.2"], "*/*.npy", 129),
    ],
)
def test_a_signal_leaves_nothing_and_prints_no_traceback(clean, tmp_path, name, options, unfinished, status):
    command = ["grid", str(clean("LSR")[0]), "-p", "3", "-o", str(tmp_path / "out"), *options]
    settings = {"env": {**os.environ, "TMPDIR": str(tmp_path)}, "start_new_session": True, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", _WAITING, *command], **settings) as process:
        while not any(tmp_path.glob(unfinished)):
            assert process.poll() is None, process.communicate()[1]
            time.sleep(0.02)
        os.killpg(process.pid, getattr(signal, name))
        try:
            errors = process.communicate(timeout=HANG_SECONDS)[1]
        finally:
            process.kill()
    assert (process.returncode, b"Traceback" in errors) == (status, False), errors
    assert [path.name for path in tmp_path.rglob("*") if path.name != "out"] == []


@pytest.mark.parametrize(("name", "status"), [("SIGINT", 1), ("SIGTERM", 143)])
def test_a_signal_while_a_thread_starts_does_not_hang_the_command(clean, tmp_path, name, status):
    command = ["grid", str(clean("LSR")[0]), "-p", "3", "-o", str(tmp_path / "out")]
    settings = {"env": {**os.environ, "TMPDIR": str(tmp_path)}, "stderr": subprocess.PIPE, "timeout": HANG_SECONDS}
    ended = subprocess.run([sys.executable, "-c", _STARTING_A_THREAD.format(name=name), *command], **settings)
    assert (ended.returncode, b"Traceback" in ended.stderr) == (status, False), ended.stderr
    assert [path.name for path in tmp_path.rglob("*") if path.name != "out"] == []


def test_scratch_that_a_thread_wrote_during_the_tidying_is_removed(tmp_path):
    program = """
import signal, threading
from fy_satpy.system import scratch, signals
signals.unwind_on_signals()
with scratch.folder() as folder:
    threading.Thread(target=lambda: threading.main_thread().join() or (folder / "tile").mkdir(parents=True)).start()
    signal.raise_signal(signal.SIGTERM)
"""
    ended = subprocess.run([sys.executable, "-c", program], env={**os.environ, "TMPDIR": str(tmp_path)})
    assert (ended.returncode, list(tmp_path.iterdir())) == (143, [])


def test_a_signal_that_comes_during_a_finalizer_is_not_lost():
    program = """
import signal, time
from fy_satpy.system import signals
signals.unwind_on_signals()

class Garbage:
    def __del__(self):
        signal.raise_signal(signal.SIGTERM)

Garbage()
for _ in range(1000):
    time.sleep(0.02)
"""
    ended = subprocess.run([sys.executable, "-c", program], stderr=subprocess.PIPE)
    assert (ended.returncode, ended.stderr) == (143, b"")
