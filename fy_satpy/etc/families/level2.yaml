# Products whose datasets get Satpy's names. Those of any other product are discovered.
kinds:
  surface:
    reflectance: {standard_name: surface_bidirectional_reflectance, units: "%", factor: 100}
    counts: {standard_name: counts, units: "1"}

products:
  land_surface_reflectance:  # NSMC's product card of FY-3D MERSI-II daily land surface reflectance
    platform: FY-3D
    code: LSR
    keys: [MERSI Land Surface, MERSI Land Surface Reflectance, MERSI-II Land Surface Reflectance]  # name, long names
    forerunner_keys: [MERSI_LSR_SDS, MERSI_LSR_1KMSDS]  # reported of FY-3C and FY-3A
    slope: 0.0001
    bands:  # in the order of the layers; wavelengths in um
      "1": [0.445, 0.47, 0.495]
      "2": [0.525, 0.55, 0.575]
      "3": [0.625, 0.65, 0.675]
      "4": [0.84, 0.865, 0.89]
      "19": [1.02, 1.03, 1.04]
      "6": [1.615, 1.64, 1.665]
      "7": [2.105, 2.13, 2.155]
    fields:
      quality_flags: {keys: [QA_Flags, Quality Assurance Flags], is_flag: true, long_name: Quality flags}
      solar_zenith_angle: {keys: [SolarZenith], standard_name: solar_zenith_angle, units: degree, limits: [0, 180]}
      solar_azimuth_angle: {keys: [SolarAzimuth], standard_name: solar_azimuth_angle, units: degree, limits: [-180, 360]}
      satellite_zenith_angle: {keys: [SensorZenith], standard_name: sensor_zenith_angle, units: degree, limits: [0, 180]}
      satellite_azimuth_angle: {keys: [SensorAzimuth], standard_name: sensor_azimuth_angle, units: degree, limits: [-180, 360]}

variables:
  cloud_mask:  # bits 1 and 2 of the first byte of Cloud_Mask
    long_name: Cloud mask
    classes: {0: cloudy, 1: uncertain, 2: probably_clear, 3: clear}
