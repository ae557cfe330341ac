"""The greenest of FY-3D passes, with Satpy's own reader: `max_ndvi.py OUTPUT_FOLDER PRODUCTS W S E N RES FILES...`.

PRODUCTS is `ndvi`, and any pictures after commas.
"""

import sys

import numpy as np
from pyresample import create_area_def
from satpy import Scene
from satpy.readers.core.grouping import group_files

output, products = sys.argv[1], sys.argv[2].split(",")
west, south, east, north, res = map(float, sys.argv[3:8])
shape = (round((north - south) / res), round((east - west) / res))
area = create_area_def("grid", 4326, area_extent=(west, south, east, north), shape=shape)

best = {}
for files in group_files(sys.argv[8:], reader="mersi2_l1b"):
    scene = Scene(files)
    scene.load(["3", "4", *products[1:]])
    red, infrared = scene["3"], scene["4"]
    scene["ndvi"] = ((infrared - red) / (infrared + red)).assign_attrs(red.attrs, name="ndvi", units="1")
    gridded = scene.resample(area, datasets=products, resampler="ewa").compute()
    new = {name: gridded[name].values for name in products}
    best = best or new
    wins = (new["ndvi"] > best["ndvi"]) | np.isnan(best["ndvi"])
    best = {name: np.where(wins, new[name], best[name]) for name in products}
for name in products:
    values = {"enhance": False, "dtype": np.float32} if name == "ndvi" else {}
    gridded[name] = gridded[name].copy(data=best[name]).chunk()
    gridded.save_dataset(name, f"{output}/{name}.tif", **values)
