# FY-2's NOM files, as public readers report them.
needed_keys: [instrument, bands, resolution]

kinds:
  solar:
    reflectance: {standard_name: toa_bidirectional_reflectance, units: "%"}
    counts: &counts {standard_name: counts, units: "1"}
  infrared:
    brightness_temperature: {standard_name: toa_brightness_temperature, units: K}
    counts: *counts

# An angle without `keys` is computed. NOMAzimuth is not read, as no source says whose azimuth it is.
fields:
  solar_azimuth_angle: &sun
    {read: computed, of: sun, angle: azimuth, standard_name: solar_azimuth_angle, units: degree, coarse_by_default: true}
  solar_zenith_angle: {<<: *sun, angle: zenith, keys: [NOMSunZenith], standard_name: solar_zenith_angle}
  satellite_azimuth_angle: &satellite {<<: *sun, of: satellite, standard_name: sensor_azimuth_angle}
  satellite_zenith_angle: {<<: *satellite, angle: zenith, keys: [NOMSatelliteZenith], standard_name: sensor_zenith_angle}
  solar_glint_angle:
    {read: glint, keys: [NOMSunGlintAngle], standard_name: solar_glint_angle, units: degree, coarse_by_default: true}
