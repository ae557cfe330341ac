# What fy-satpy adds to Satpy's recipes for mersi-ll.
sensor_name: FY-mersi-ll
composite_identification_keys:
  name: {required: true}
  resolution: {transitive: false}

composites:
  hncc_dnb:
    compositor: !!python/name:fy_satpy.imagery.lowlight.NearConstantContrast
    prerequisites:
      - {name: "1", calibration: reflectance}
      - {name: solar_zenith_angle, resolution: 1000}
      - {name: moon_zenith_angle, resolution: 1000}
      - {name: moon_illumination_fraction, resolution: 1000}
    standard_name: near_constant_contrast
    units: "%"
  dynamic_dnb:
    compositor: !!python/name:fy_satpy.imagery.lowlight.DynamicContrast
    prerequisites:
      - {name: "1", calibration: reflectance}
      - {name: solar_zenith_angle, resolution: 1000}
      - {name: moon_zenith_angle, resolution: 1000}
      - {name: moon_illumination_fraction, resolution: 1000}
    standard_name: equalized_radiance
    units: "1"
  day_night:
    compositor: !!python/name:fy_satpy.imagery.lowlight.DayNight
    prerequisites:
      - {name: "1", calibration: reflectance}
      - {name: "6", resolution: 1000}
      - {name: solar_zenith_angle, resolution: 1000}
      - {name: moon_zenith_angle, resolution: 1000}
      - {name: moon_illumination_fraction, resolution: 1000}
    standard_name: low_light_and_infrared
