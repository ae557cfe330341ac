"""FY-2's VISSR in NOM HDF files."""
