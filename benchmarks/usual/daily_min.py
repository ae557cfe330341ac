"""The lowest value in FY-4B frames, with Satpy's own reader: `daily_min.py OUTPUT_FOLDER BAND W S E N RES FILES...`."""

import sys
import tempfile

import numpy as np
from pyresample import create_area_def
from satpy import Scene
from satpy.readers.core.grouping import group_files

output, band = sys.argv[1:3]
west, south, east, north, res = map(float, sys.argv[3:8])
shape = (round((north - south) / res), round((east - west) / res))
area = create_area_def("grid", 4326, area_extent=(west, south, east, north), shape=shape)

lowest = np.full(shape, np.nan, np.float32)
with tempfile.TemporaryDirectory() as cache:
    for files in group_files(sys.argv[8:], reader="agri_fy4b_l1"):
        scene = Scene(files)
        scene.load([band])
        gridded = scene.resample(area, resampler="nearest", cache_dir=cache)
        np.fmin(lowest, gridded[band].values, out=lowest)
gridded[band] = gridded[band].copy(data=lowest).chunk()
gridded.save_dataset(band, f"{output}/min.tif", enhance=False, dtype=np.float32)
