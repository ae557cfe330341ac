reader:
  name: ghi_fy4b_l1
  short_name: GHI L1
  long_name: FY-4B GHI Level 1
  description: FY-4B GHI Level 1, from fy-satpy
  status: Beta
  supports_fsspec: true
  sensors: [ghi]
  reader: !!python/name:fy_satpy.readers.fy4.reader.Fy4Reader
  family: fy4

instrument: GHI
also_called: HIGH.SPEED

file_patterns:
  - '${satellite}-_GHI---_N_{coverage:4s}_{station:5s}_L1-_${content}-_MULT_NOM_{start_time:%Y%m%d%H%M%S}_{end_time:%Y%m%d%H%M%S}_${metres}M_{version}.HDF'

file_types:
  0250M: {role: bands, resolution: 250}
  0500M: {role: bands, resolution: 500}
  2000M:
    role: bands
    resolution: 2000
    documented:
      [CALIBRATION_COEF(SCALE+OFFSET), ESUN, NOMObsTime, VerSoftNR, VerSoftStrayLight, VerSoftMTF, VerSoftVis,
       VerSoftIR, L1dataQualityFlag, NavQualityFlag, CalQualityFlag]
  GEO: {role: geo, resolution: 2000}

# A frame lies on whole 2 km cells. The product card counts lines and pixels from 1.
frame: {cell: 2000, placed_by_corners: true, first_number: 1}

white_bands: [C02, C03, C04]

# Wavelengths in um, as in Satpy's reader, so that recipes by wavelength pick the same bands.
bands:
  C01: {kind: solar, wavelength: [0.45, 0.675, 0.9], at: [250, 500, 2000], is_panchromatic: true}
  C02: {kind: solar, wavelength: [0.445, 0.47, 0.495], at: [500, 2000]}
  C03: {kind: solar, wavelength: [0.52, 0.545, 0.57], at: [500, 2000]}
  C04: {kind: solar, wavelength: [0.62, 0.645, 0.67], at: [500, 2000]}
  C05: {kind: solar, wavelength: [1.371, 1.378, 1.386], at: [500, 2000]}
  C06: {kind: solar, wavelength: [1.58, 1.61, 1.64], at: [500, 2000]}
  C07: {kind: infrared, wavelength: [10.3, 11.4, 12.5], at: [2000]}
