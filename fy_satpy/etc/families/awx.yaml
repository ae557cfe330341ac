# Elements and units are those of NSMC's distribution format 2.1 (2005).
kinds:
  solar:
    reflectance: {standard_name: toa_bidirectional_reflectance, units: "%"}
    counts: &counts {standard_name: counts, units: "1"}
  infrared:
    brightness_temperature: {standard_name: toa_brightness_temperature, units: K}
    counts: *counts

fields:
  solar_zenith_angle: &sun {read: computed, of: sun, angle: zenith, standard_name: solar_zenith_angle, units: degree}
  solar_azimuth_angle: {<<: *sun, angle: azimuth, standard_name: solar_azimuth_angle}

# Values outside `limits` are empty. One that runs from 0 to 1 or to 100 % may be stored as either. Classes have no units.
variables:
  SST: {element: 1, long_name: Sea surface temperature, standard_name: sea_surface_temperature, units: K, limits: [260, 320]}
  OLR: {element: 4, long_name: Outgoing longwave radiation, standard_name: toa_outgoing_longwave_flux, units: W m-2, limits: [30, 500]}
  NDVI: {element: 5, long_name: Vegetation index, standard_name: normalized_difference_vegetation_index, units: "1", limits: [-1, 1]}
  SNW: {element: 7, long_name: Snow cover class, standard_name: status_flag}
  CTP: {element: 10, long_name: Cloud top pressure, standard_name: air_pressure_at_cloud_top, units: hPa, limits: [30, 1100]}
  CTT: {element: 11, long_name: Cloud top temperature, standard_name: air_temperature_at_cloud_top, units: K, limits: [150, 350]}
  CTA_LOW: &cloud {element: 12, long_name: Low cloud amount, standard_name: low_type_cloud_area_fraction, units: "1", limits: [0, 1]}
  CTA_HIGH: {<<: *cloud, element: 13, long_name: High cloud amount, standard_name: high_type_cloud_area_fraction}
  RAIN_INDEX_1H: &rain
    {element: 14, long_name: Rain index over 1 hour, standard_name: lwe_thickness_of_precipitation_amount, units: mm, limits: [0, 2000]}
  RAIN_INDEX_6H: {<<: *rain, element: 15, long_name: Rain index over 6 hours}
  RAIN_INDEX_12H: {<<: *rain, element: 16, long_name: Rain index over 12 hours}
  RAIN_INDEX_24H: {<<: *rain, element: 17, long_name: Rain index over 24 hours}
  UTH: &humidity {element: 18, long_name: Upper tropospheric humidity, standard_name: relative_humidity, units: "%", limits: [0, 100]}
  TBB: {element: 19, long_name: Brightness temperature, standard_name: toa_brightness_temperature, units: K, limits: [150, 400]}
  CTA: {<<: *cloud, element: 20, long_name: Total cloud amount, standard_name: cloud_area_fraction}
  CLC: {element: 21, long_name: Cloud class, standard_name: status_flag}
  PRE_6H: {<<: *rain, element: 22, long_name: Rain over 6 hours}
  PRE_24H: {<<: *rain, element: 23, long_name: Rain over 24 hours}
  TPW:
    element: 24
    long_name: Precipitable water in clear air
    standard_name: lwe_thickness_of_atmosphere_mass_content_of_water_vapor
    units: mm
    limits: [0, 150]
  SSI: {element: 26, long_name: Sunlight at the surface, standard_name: surface_downwelling_shortwave_flux_in_air, units: W m-2, limits: [0, 1600]}
  RH_1000: {<<: *humidity, element: 31, long_name: Relative humidity at 1000 hPa}
  RH_850: {<<: *humidity, element: 32, long_name: Relative humidity at 850 hPa}
  RH_700: {<<: *humidity, element: 33, long_name: Relative humidity at 700 hPa}
  RH_600: {<<: *humidity, element: 34, long_name: Relative humidity at 600 hPa}
  RH_500: {<<: *humidity, element: 35, long_name: Relative humidity at 500 hPa}
  RH_400: {<<: *humidity, element: 36, long_name: Relative humidity at 400 hPa}
  RH_300: {<<: *humidity, element: 37, long_name: Relative humidity at 300 hPa}
