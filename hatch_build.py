"""Compile the inner loops while the package is built. If that fails, numba compiles them at their first use."""

import subprocess
import sys
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CompileLoops(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if subprocess.run([sys.executable, "-m", "fy_satpy.kernels.building"], cwd=self.root).returncode:
            self.app.display_warning("The loops are not compiled now, so the first gridding will take longer.")
