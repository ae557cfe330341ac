"""HDF5 and HDF4 files as clean attributes and lazy arrays. Quirks of the container are mended here."""
