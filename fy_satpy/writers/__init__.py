"""The formats of outputs: GeoTIFF, NetCDF, PNG, animations and tables."""
