"""Lambert AWX images at stations with the package `awx`: `awx_stations.py OUTPUT_FOLDER STATIONS.csv FILES...`."""

import sys

import numpy as np
import pandas as pd
from awx import Awx
from pyproj import Proj

output, station_file, *files = sys.argv[1:]
stations = pd.read_csv(station_file, dtype={"name": str})[["name", "lon", "lat"]]

tables, pixels = [], None
for file in sorted(files):
    image = Awx(file, calibrating=True).values
    if pixels is None:  # all images have one geometry
        x, y = Proj(image.attrs["proj4"])(stations["lon"].to_numpy(), stations["lat"].to_numpy())
        pixels = tuple(image.indexes[axis].get_indexer(at, method="nearest") for axis, at in (("y", y), ("x", x)))
    time = np.datetime_as_string(image["time"].to_numpy()[0], "s")
    tables.append(stations.assign(time=f"{time}Z", value=image.to_numpy()[0][pixels] / 100))
pd.concat(tables).to_csv(f"{output}/stations.csv", index=False)
