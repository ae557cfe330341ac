"""What differs between operating systems: paths, scratch folders and signals."""
