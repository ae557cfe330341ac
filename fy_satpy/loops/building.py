"""`python -m fy_satpy.loops.building` is the released name of `python -m fy_satpy.kernels.building`."""

import runpy

if __name__ == "__main__":
    runpy.run_module("fy_satpy.kernels.building", run_name="__main__", alter_sys=True)
