reader:
  name: mersi1_l1
  short_name: MERSI-1 L1
  long_name: FY-3A, FY-3B and FY-3C MERSI Level 1
  description: FY-3A, FY-3B and FY-3C MERSI Level 1, from fy-satpy
  status: Beta
  supports_fsspec: true
  sensors: [mersi-1]
  reader: !!python/name:fy_satpy.readers.mersi.reader.MersiReader
  family: mersi

instrument: MERSI
also_called: MEDIUM RESOLUTION

file_patterns:
  - '${satellite}_MERSI_{coverage:4s}_L1_{start_time:%Y%m%d_%H%M}_${type}_{version}.HDF'
  - '{station}_MERSI_${type}_L1B.HDF'

file_types:
  1000M: {role: bands, resolution: 1000, rows_per_scan: 10}
  0250M:
    role: bands
    resolution: 250
    rows_per_scan: 40
    documented:
      [Scan number, EV_start_time, Kmirror_Side, BB_DN_average, SV_DN_average, IR_Cal_Coeff,
       VIS_Cal_Ceff|VIS_Cal_Coeff, QA_Index, VOC_DN_average]
  GEO1K: {role: geo, resolution: 1000, rows_per_scan: 10, columns: 2048}
  GEOQK:
    role: geo
    resolution: 250
    rows_per_scan: 40
    columns: 8192
    file_patterns:
      - 'FY3B_MERSI_{coverage:4s}_L1_{start_time:%Y%m%d_%H%M}_GEOXX_{version}.HDF'

white_bands: ["1", "2", "3", "4"]

# Wavelengths in um, as in Satpy's reader, so that recipes by wavelength pick the same bands.
# `at` gives the dataset, and its layer, at each resolution.
bands:
  "1": {kind: solar, wavelength: [0.445, 0.47, 0.495], at: {1000: [EV_250_Aggr.1KM_RefSB, 0], 250: [EV_250_RefSB_b1]}}
  "2": {kind: solar, wavelength: [0.525, 0.55, 0.575], at: {1000: [EV_250_Aggr.1KM_RefSB, 1], 250: [EV_250_RefSB_b2]}}
  "3": {kind: solar, wavelength: [0.625, 0.65, 0.675], at: {1000: [EV_250_Aggr.1KM_RefSB, 2], 250: [EV_250_RefSB_b3]}}
  "4": {kind: solar, wavelength: [0.84, 0.865, 0.89], at: {1000: [EV_250_Aggr.1KM_RefSB, 3], 250: [EV_250_RefSB_b4]}}
  "5": {kind: infrared, wavelength: [10.0, 11.25, 12.5], at: {1000: [EV_250_Aggr.1KM_Emissive], 250: [EV_250_Emissive]}}
  "6": {kind: solar, wavelength: [1.615, 1.64, 1.665], at: {1000: [EV_1KM_RefSB, 0]}}
  "7": {kind: solar, wavelength: [2.105, 2.13, 2.155], at: {1000: [EV_1KM_RefSB, 1]}}
  "8": {kind: solar, wavelength: [0.402, 0.412, 0.422], at: {1000: [EV_1KM_RefSB, 2]}}
  "9": {kind: solar, wavelength: [0.433, 0.443, 0.453], at: {1000: [EV_1KM_RefSB, 3]}}
  "10": {kind: solar, wavelength: [0.48, 0.49, 0.5], at: {1000: [EV_1KM_RefSB, 4]}}
  "11": {kind: solar, wavelength: [0.51, 0.52, 0.53], at: {1000: [EV_1KM_RefSB, 5]}}
  "12": {kind: solar, wavelength: [0.555, 0.565, 0.575], at: {1000: [EV_1KM_RefSB, 6]}}
  "13": {kind: solar, wavelength: [0.64, 0.65, 0.66], at: {1000: [EV_1KM_RefSB, 7]}}
  "14": {kind: solar, wavelength: [0.675, 0.685, 0.695], at: {1000: [EV_1KM_RefSB, 8]}}
  "15": {kind: solar, wavelength: [0.755, 0.765, 0.775], at: {1000: [EV_1KM_RefSB, 9]}}
  "16": {kind: solar, wavelength: [0.855, 0.865, 0.875], at: {1000: [EV_1KM_RefSB, 10]}}
  "17": {kind: solar, wavelength: [0.895, 0.905, 0.915], at: {1000: [EV_1KM_RefSB, 11]}}
  "18": {kind: solar, wavelength: [0.93, 0.94, 0.95], at: {1000: [EV_1KM_RefSB, 12]}}
  "19": {kind: solar, wavelength: [0.97, 0.98, 0.99], at: {1000: [EV_1KM_RefSB, 13]}}
  "20": {kind: solar, wavelength: [1.02, 1.03, 1.04], at: {1000: [EV_1KM_RefSB, 14]}}
