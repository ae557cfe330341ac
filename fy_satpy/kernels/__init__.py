"""The inner loops, which numba compiles.

Importing numba and compiling take longer than most jobs, so an install does both and keeps the code. Call a loop
through `machine_code.loop`: importing its module would import numba.
"""
