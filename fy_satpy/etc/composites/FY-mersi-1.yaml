# What differs from Satpy's recipes for mersi-1.
sensor_name: FY-mersi-1
composite_identification_keys:
  name: {required: true}
  resolution: {transitive: false}

modifiers:
  rayleigh_corrected:
    modifier: !!python/name:fy_satpy.imagery.haze.RayleighCorrected
    prerequisites: [solar_zenith_angle, solar_azimuth_angle, satellite_zenith_angle, satellite_azimuth_angle]
    optional_prerequisites: [{name: "3", modifiers: [sunz_corrected]}, altitude]

composites:
  true_color:
    compositor: !!python/name:fy_satpy.imagery.colour.TrueColour
    prerequisites:
      - {name: "3", modifiers: [sunz_corrected, rayleigh_corrected]}
      - {name: "2", modifiers: [sunz_corrected, rayleigh_corrected]}
      - {name: "1", modifiers: [sunz_corrected, rayleigh_corrected]}
    standard_name: true_color
