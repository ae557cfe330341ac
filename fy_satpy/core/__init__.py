"""What every layer uses: arrays, sources, the YAML's specs, and the cache of a run."""
