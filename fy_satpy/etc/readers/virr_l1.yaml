reader:
  name: virr_l1
  short_name: VIRR L1
  long_name: FY-3A, FY-3B and FY-3C VIRR Level 1
  description: FY-3A, FY-3B and FY-3C VIRR Level 1, from fy-satpy
  status: Beta
  supports_fsspec: true
  sensors: [virr]
  reader: !!python/name:fy_satpy.readers.virr.reader.VirrReader
  family: mersi

instrument: VIRR
also_called: VISIBLE AND INFRA-?RED RADIOMETER

file_patterns:
  - '${satellite}_VIRRX_{coverage:4s}_L1_{start_time:%Y%m%d_%H%M}_${type}_{version}.HDF'

file_types:
  1000M: {role: bands, resolution: 1000, rows_per_scan: 1, file_patterns: ['{station}_VIRRX_L1B.HDF']}
  GEOXX: {role: geo, resolution: 1000, rows_per_scan: 1, columns: 2048, file_patterns: ['{station}_VIRRX_GEOXX.HDF']}

white_bands: ["1", "2", "7", "8", "9"]

# Wavelengths in um, as in Satpy's reader, so that recipes by wavelength pick the same bands.
bands:
  "1": {kind: solar, wavelength: [0.58, 0.63, 0.68], at: {1000: [EV_RefSB, 0]}}
  "2": {kind: solar, wavelength: [0.84, 0.865, 0.89], at: {1000: [EV_RefSB, 1]}}
  "3": {kind: infrared, wavelength: [3.55, 3.74, 3.93], at: {1000: [EV_Emissive, 0]}}
  "4": {kind: infrared, wavelength: [10.3, 10.8, 11.3], at: {1000: [EV_Emissive, 1]}}
  "5": {kind: infrared, wavelength: [11.5, 12.0, 12.5], at: {1000: [EV_Emissive, 2]}}
  "6": {kind: solar, wavelength: [1.55, 1.6, 1.64], at: {1000: [EV_RefSB, 2]}}
  "7": {kind: solar, wavelength: [0.43, 0.455, 0.48], at: {1000: [EV_RefSB, 3]}}
  "8": {kind: solar, wavelength: [0.48, 0.505, 0.53], at: {1000: [EV_RefSB, 4]}}
  "9": {kind: solar, wavelength: [0.53, 0.555, 0.58], at: {1000: [EV_RefSB, 5]}}
  "10": {kind: solar, wavelength: [1.325, 1.36, 1.395], at: {1000: [EV_RefSB, 6]}}

fields:
  radiance_scales:
    read: lines
    keys: [Emissive_Radiance_Scales]
    axes: [band]
    long_name: Linear radiance of one count in bands 3 to 5
    units: mW m-2 sr-1 (cm-1)-1
  radiance_offsets:
    read: lines
    keys: [Emissive_Radiance_Offsets]
    axes: [band]
    long_name: Linear radiance at count 0 in bands 3 to 5
    units: mW m-2 sr-1 (cm-1)-1
