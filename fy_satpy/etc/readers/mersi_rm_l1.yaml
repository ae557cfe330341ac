reader:
  name: mersi_rm_l1
  short_name: MERSI-RM L1
  long_name: FY-3G MERSI-RM Level 1
  description: FY-3G MERSI-RM Level 1, from fy-satpy
  status: Beta
  supports_fsspec: true
  sensors: [mersi-rm]
  reader: !!python/name:fy_satpy.readers.mersi.reader.MersiReader
  family: mersi

instrument: MERSI
also_called: MEDIUM RESOLUTION

file_patterns:
  - '${satellite}_MERSI_{coverage:4s}_L1_{start_time:%Y%m%d_%H%M}_${type}_{version}.HDF'
  - '{station}_MERSI_${type}_L1B.HDF'

file_types:
  0500M: {role: bands, resolution: 500, rows_per_scan: 10}
  GEOHK: {role: geo, resolution: 500, rows_per_scan: 10, columns: 1560}

white_bands: ["1", "2"]

# Wavelengths in um, as in Satpy's reader, so that recipes by wavelength pick the same bands.
# `at` gives the dataset, and its layer, at each resolution.
bands:
  "1": {kind: solar, wavelength: [0.6, 0.648, 0.7], at: {500: [EV_Reflectance, 0]}}
  "2": {kind: solar, wavelength: [0.82, 0.862, 0.91], at: {500: [EV_Reflectance, 1]}}
  "3": {kind: solar, wavelength: [0.89, 0.935, 0.97], at: {500: [EV_Reflectance, 2]}}
  "4": {kind: solar, wavelength: [1.33, 1.377, 1.42], at: {500: [EV_Reflectance, 3]}}
  "5": {kind: solar, wavelength: [1.58, 1.638, 1.69], at: {500: [EV_Reflectance, 4]}}
  "6": {kind: infrared, wavelength: [3.64, 3.809, 3.99], at: {500: [EV_Emissive, 0]}}
  "7": {kind: infrared, wavelength: [10.08, 10.736, 11.62], at: {500: [EV_Emissive, 1]}}
  "8": {kind: infrared, wavelength: [11.31, 12.019, 12.81], at: {500: [EV_Emissive, 2]}}
