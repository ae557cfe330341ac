reader:
  name: agri_l1
  short_name: AGRI L1
  long_name: FY-4A and FY-4B AGRI Level 1
  description: FY-4A and FY-4B AGRI Level 1, from fy-satpy
  status: Beta
  supports_fsspec: true
  sensors: [agri]
  reader: !!python/name:fy_satpy.readers.fy4.reader.Fy4Reader
  family: fy4

instrument: AGRI
also_called: RADIATION IMAGER

file_patterns:
  - '{platform_id:4s}-_AGRI--_N_{coverage:4s}_{station:5s}_L1-_${content}-_MULT_NOM_{start_time:%Y%m%d%H%M%S}_{end_time:%Y%m%d%H%M%S}_${metres}M_{version}.HDF'

file_types:
  0500M: {role: bands, resolution: 500}
  1000M: {role: bands, resolution: 1000}
  2000M: {role: bands, resolution: 2000}
  4000M: {role: bands, resolution: 4000}
  GEO: {role: geo, resolution: 4000}

# Reported by users of real files: lines and pixels count from 0.
frame: {cell: 4000, placed_by_corners: false, first_number: 0}

white_bands: [C01, C02, C03]

# Wavelengths in um, as in Satpy's reader, so that recipes by wavelength pick the same bands.
bands:
  C01: {kind: solar, wavelength: [0.45, 0.47, 0.49], at: [1000, 2000, 4000]}
  C02: {kind: solar, wavelength: [0.55, 0.65, 0.75], at: [500, 1000, 2000, 4000]}
  C03: {kind: solar, wavelength: [0.75, 0.83, 0.9], at: [1000, 2000, 4000]}
  C04: {kind: solar, wavelength: [1.36, 1.37, 1.39], at: [2000, 4000]}
  C05: {kind: solar, wavelength: [1.58, 1.61, 1.64], at: [2000, 4000]}
  C06: {kind: solar, wavelength: [2.1, 2.22, 2.35], at: [2000, 4000]}
  C07: {kind: infrared, wavelength: [3.5, 3.72, 4.0], at: [2000, 4000]}
  C08: {kind: infrared, wavelength: [3.5, 3.72, 4.0], at: [4000]}
