"""Putting a Scene on a map grid, tile by tile."""
