"""AWX images and grids of FY-2 and FY-4."""
