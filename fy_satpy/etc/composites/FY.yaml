# For all Level 1 readers of fy-satpy. Each file 0-fy-READER.yaml lists the sets that a reader takes.
sensor_name: FY
composite_identification_keys:
  name: {required: true}
  resolution: {transitive: false}

modifiers:
  sunz_corrected:
    modifier: !!python/name:fy_satpy.imagery.sunlight.SunZenithCorrected
    prerequisites: [solar_zenith_angle]
    correction_limit: 88
    max_sza: 95
  apparent:
    modifier: !!python/name:fy_satpy.imagery.sunlight.Apparent
    prerequisites: [solar_zenith_angle]
  destriped:
    modifier: !!python/name:fy_satpy.imagery.destriping.Destriped
    optional_prerequisites: [mirror_side]

composites:
  colorized_ir_clouds:
    compositor: !!python/name:fy_satpy.imagery.clouds.Temperatures
    prerequisites: [10.8]
    standard_name: colorized_ir_clouds
