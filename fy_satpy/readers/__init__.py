"""Satpy readers: the shared core, and one subpackage per file family."""
