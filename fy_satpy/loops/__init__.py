"""Keeps a released command working. The code is in `kernels`."""
