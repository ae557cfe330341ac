reader:
  name: mersi3_l1
  short_name: MERSI-3 L1
  long_name: FY-3F and FY-3H MERSI-III Level 1
  description: FY-3F and FY-3H MERSI-III Level 1, from fy-satpy
  status: Beta
  supports_fsspec: true
  sensors: [mersi-3]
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

# Band 19 is taken to lie at 1.03 um, as on FY-3D.
bands_like: mersi2_l1
