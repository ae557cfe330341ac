reader:
  name: vissr_l1
  short_name: VISSR L1
  long_name: FY-2 VISSR Level 1 in NOM HDF files
  description: FY-2 VISSR Level 1 in NOM HDF files, from fy-satpy
  status: Alpha
  supports_fsspec: true
  sensors: [vissr]
  reader: !!python/name:fy_satpy.readers.vissr.reader.VissrReader
  family: vissr

instrument: VISSR

# The contents tell the type, so the names of all are listed once.
file_types:
  ALL:
    resolution: 5000
    file_patterns:
      - '{platform_id:4s}_FDI_{channel}_NOM_{start_time:%Y%m%d_%H%M}.HDF'
      - 'Z_SATE_C_{centre:4s}_{start_time:%Y%m%d%H%M%S}_O_{platform_id:4s}_FDI_{channel}_NOM.HDF'
  IR1: {resolution: 5000}
  IR2: {resolution: 5000}
  IR3: {resolution: 5000}
  IR4: {resolution: 5000}
  VIS: {resolution: 5000}
  VIS1KM: {resolution: 1250}

# Wavelengths in um, from WMO's OSCAR. Every constant of calibration is in the files.
bands:
  VIS: &visible {kind: solar, wavelength: [0.55, 0.65, 0.75], at: {5000: [NOMChannelVIS], 1250: [NOMChannelVIS1KM]}}
  IR4: {kind: infrared, wavelength: [3.5, 3.75, 4.0], at: {5000: [NOMChannelIR4]}}
  IR3: {kind: infrared, wavelength: [6.3, 6.95, 7.6], at: {5000: [NOMChannelIR3]}}
  IR2: {kind: infrared, wavelength: [11.5, 12.0, 12.5], at: {5000: [NOMChannelIR2]}}
  IR1: {kind: infrared, wavelength: [10.3, 10.8, 11.3], at: {5000: [NOMChannelIR1]}}

platforms:
  FY-2C: &wider {bands: {VIS: {<<: *visible, wavelength: [0.55, 0.725, 0.9]}}}
  FY-2D: *wider
  FY-2E: *wider
  FY-2F: {}
  FY-2G: {}
  FY-2H: {}
