"""Gridded datasets as files: GeoTIFF, NetCDF, PNG, figures and animations."""
