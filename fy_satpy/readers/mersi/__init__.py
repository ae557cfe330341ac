"""MERSI Level 1, of every FY-3 satellite."""
