reader:
  name: mersi_ll_l1
  short_name: MERSI-LL L1
  long_name: FY-3E MERSI-LL Level 1
  description: FY-3E MERSI-LL Level 1, from fy-satpy
  status: Beta
  supports_fsspec: true
  sensors: [mersi-ll]
  reader: !!python/name:fy_satpy.readers.mersi.reader.MersiReader
  family: mersi

instrument: MERSI
also_called: MEDIUM RESOLUTION

file_patterns:
  - '${satellite}_MERSI_{coverage:4s}_L1_{start_time:%Y%m%d_%H%M}_${type}_{version}.HDF'
  - '{station}_MERSI_${type}_L1B.HDF'

file_types:
  1000M:
    role: bands
    resolution: 1000
    rows_per_scan: 10
    documented:
      [Frame_Count, Kmirror_Side, EV_start_time, SV_DN_average_Emissive, LL_Gain_Stage_Table, IR_Cal_Coeff,
       LL_Cal_Coeff, Effect_Center_WaveLength, Solar_Irradiance|Solar_Irradiance_LL, Latitude, Longitude,
       QA_Frame_Flag]
  0250M:
    role: bands
    resolution: 250
    rows_per_scan: 40
    documented:
      [Frame_Count, EV_start_time, Kmirror_Side, SV_DN_average, IR_Cal_Coeff, Effect_Center_Wavelength,
       Latitude, Longitude, QA_Frame_Flag]
  GEO1K:
    role: geo
    resolution: 1000
    rows_per_scan: 10
    columns: 1536
    documented:
      [Latitude, Longitude, Altitude, SensorAzimuth, SensorZenith, SolarAzimuth, SolarZenith, MoonAzimuth,
       MoonZenith, LandSeaMask, LandCover, Day_Count, Millisecond_Count, DayNightFlag]
  GEOQK:
    role: geo
    resolution: 250
    rows_per_scan: 40
    columns: 6144
    documented:
      [Latitude, Longitude, Altitude, SensorAzimuth, SensorZenith, SolarAzimuth, SolarZenith, Day_Count,
       Millisecond_Count, DayNightFlag]

# Wavelengths in um, as in Satpy's reader, so that recipes by wavelength pick the same bands.
# `at` gives the dataset, and its layer, at each resolution.
bands:
  "1": {kind: low_light, wavelength: [0.5, 0.7, 0.9], at: {1000: [EV_1KM_LL]}}
  "2": {kind: infrared, wavelength: [3.71, 3.8, 3.89], at: {1000: [EV_1KM_Emissive, 0]}}
  "3": {kind: infrared, wavelength: [3.9725, 4.05, 4.1275], at: {1000: [EV_1KM_Emissive, 1]}}
  "4": {kind: infrared, wavelength: [6.95, 7.2, 7.45], at: {1000: [EV_1KM_Emissive, 2]}}
  "5": {kind: infrared, wavelength: [8.4, 8.55, 8.7], at: {1000: [EV_1KM_Emissive, 3]}}
  "6": {kind: infrared, wavelength: [10.3, 10.8, 11.3], at: {1000: [EV_250_Aggr.1KM_Emissive, 0], 250: [EV_250_Emissive_b6]}}
  "7": {kind: infrared, wavelength: [11.5, 12.0, 12.5], at: {1000: [EV_250_Aggr.1KM_Emissive, 1], 250: [EV_250_Emissive_b7]}}

fields:
  gain_stage: {read: lines, keys: [LL_Gain_Stage_Table], long_name: Gain stage of the low-light band, units: "1"}
  low_light_coefficients:
    read: lines
    keys: [LL_Cal_Coeff]
    terms_last: true  # so a single row holds for the granule, even if it has as many terms as there are scans
    axes: [term]
    long_name: Calibration coefficients of the low-light band
    units: "1"
  moon_illumination_fraction: {read: moon, long_name: Lit share of the moon's disk, units: "%", coarse_by_default: true}
