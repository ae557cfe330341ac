reader:
  name: mersi2_l1
  short_name: MERSI-2 L1
  long_name: FY-3D MERSI-II Level 1
  description: FY-3D MERSI-II Level 1, from fy-satpy
  status: Beta
  supports_fsspec: true
  sensors: [mersi-2]
  reader: !!python/name:fy_satpy.readers.mersi.reader.MersiReader
  family: mersi

instrument: MERSI
also_called: MEDIUM RESOLUTION

file_patterns:
  - '${satellite}_MERSI_{coverage:4s}_L1_{start_time:%Y%m%d_%H%M}_${type}_{version}.HDF'
  - '{station}_MERSI_${type}_L1B.HDF'

file_types:
  1000M: {role: bands, resolution: 1000, rows_per_scan: 10}
  0250M: {role: bands, resolution: 250, rows_per_scan: 40}
  GEO1K: {role: geo, resolution: 1000, rows_per_scan: 10, columns: 2048}
  GEOQK: {role: geo, resolution: 250, rows_per_scan: 40, columns: 8192}

white_bands: ["1", "2", "3", "4"]

# Wavelengths in um, as in Satpy's reader, but for band 19: NSMC's spectral response puts it at 1.03.
# `at` gives the dataset, and its layer, at each resolution.
bands:
  "1": {kind: solar, wavelength: [0.445, 0.47, 0.495], at: {1000: [EV_250_Aggr.1KM_RefSB, 0], 250: [EV_250_RefSB_b1]}}
  "2": {kind: solar, wavelength: [0.525, 0.55, 0.575], at: {1000: [EV_250_Aggr.1KM_RefSB, 1], 250: [EV_250_RefSB_b2]}}
  "3": {kind: solar, wavelength: [0.625, 0.65, 0.675], at: {1000: [EV_250_Aggr.1KM_RefSB, 2], 250: [EV_250_RefSB_b3]}}
  "4": {kind: solar, wavelength: [0.84, 0.865, 0.89], at: {1000: [EV_250_Aggr.1KM_RefSB, 3], 250: [EV_250_RefSB_b4]}}
  "5": {kind: solar, wavelength: [1.37, 1.38, 1.39], at: {1000: [EV_1KM_RefSB, 0]}}
  "6": {kind: solar, wavelength: [1.615, 1.64, 1.665], at: {1000: [EV_1KM_RefSB, 1]}}
  "7": {kind: solar, wavelength: [2.105, 2.13, 2.155], at: {1000: [EV_1KM_RefSB, 2]}}
  "8": {kind: solar, wavelength: [0.402, 0.412, 0.422], at: {1000: [EV_1KM_RefSB, 3]}}
  "9": {kind: solar, wavelength: [0.433, 0.443, 0.453], at: {1000: [EV_1KM_RefSB, 4]}}
  "10": {kind: solar, wavelength: [0.48, 0.49, 0.5], at: {1000: [EV_1KM_RefSB, 5]}}
  "11": {kind: solar, wavelength: [0.545, 0.555, 0.565], at: {1000: [EV_1KM_RefSB, 6]}}
  "12": {kind: solar, wavelength: [0.66, 0.67, 0.68], at: {1000: [EV_1KM_RefSB, 7]}}
  "13": {kind: solar, wavelength: [0.699, 0.709, 0.719], at: {1000: [EV_1KM_RefSB, 8]}}
  "14": {kind: solar, wavelength: [0.736, 0.746, 0.756], at: {1000: [EV_1KM_RefSB, 9]}}
  "15": {kind: solar, wavelength: [0.855, 0.865, 0.875], at: {1000: [EV_1KM_RefSB, 10]}}
  "16": {kind: solar, wavelength: [0.895, 0.905, 0.915], at: {1000: [EV_1KM_RefSB, 11]}}
  "17": {kind: solar, wavelength: [0.926, 0.936, 0.946], at: {1000: [EV_1KM_RefSB, 12]}}
  "18": {kind: solar, wavelength: [0.915, 0.94, 0.965], at: {1000: [EV_1KM_RefSB, 13]}}
  "19": {kind: solar, wavelength: [1.02, 1.03, 1.04], at: {1000: [EV_1KM_RefSB, 14]}}
  "20": {kind: infrared, wavelength: [3.71, 3.8, 3.89], at: {1000: [EV_1KM_Emissive, 0]}}
  "21": {kind: infrared, wavelength: [3.9725, 4.05, 4.1275], at: {1000: [EV_1KM_Emissive, 1]}}
  "22": {kind: infrared, wavelength: [6.95, 7.2, 7.45], at: {1000: [EV_1KM_Emissive, 2]}}
  "23": {kind: infrared, wavelength: [8.4, 8.55, 8.7], at: {1000: [EV_1KM_Emissive, 3]}}
  "24": {kind: infrared, wavelength: [10.3, 10.8, 11.3], at: {1000: [EV_250_Aggr.1KM_Emissive, 0], 250: [EV_250_Emissive_b24]}}
  "25": {kind: infrared, wavelength: [11.5, 12.0, 12.5], at: {1000: [EV_250_Aggr.1KM_Emissive, 1], 250: [EV_250_Emissive_b25]}}
