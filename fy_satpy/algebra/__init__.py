"""Arithmetic and masks on the native pixels of one observation."""
