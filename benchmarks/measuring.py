"""Time and peak memory, on Linux."""

import os
import re
import subprocess
import sys
import time
from pathlib import Path


def peak_bytes() -> int:
    """Return this process's highest resident size. Unlike getrusage, it leaves out the parent's."""
    return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])


_COMMAND = """
import atexit, sys
sys.path.insert(0, {folder!r})
from measuring import peak_bytes
atexit.register(lambda: print(peak_bytes()))
from fy_satpy.cli import main
main()
"""


def command(*arguments: object) -> tuple[float, int]:
    """Run `fy-satpy`, and return its seconds from start to exit, and its peak bytes."""
    os.sync()
    start = time.perf_counter()
    program = _COMMAND.format(folder=str(Path(__file__).parent))
    done = subprocess.run(
        [sys.executable, "-c", program, *map(str, arguments)], check=True, stdout=subprocess.PIPE, text=True
    )
    return time.perf_counter() - start, int(done.stdout.split()[-1])
