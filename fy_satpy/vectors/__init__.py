"""The user's shapefiles, GeoJSON and GeoPackages, as lines and regions."""
