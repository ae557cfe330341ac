"""Input files: HDF5, HDF4, archives and text. Each quirk of a container is mended here."""
