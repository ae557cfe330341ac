"""Counts to physical values. Nothing here knows a file."""
