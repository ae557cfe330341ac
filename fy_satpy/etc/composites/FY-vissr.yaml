# What FY-2's five channels allow, in NOM and AWX files.
sensor_name: FY-vissr
composite_identification_keys:
  name: {required: true}
  resolution: {transitive: false}

composites:
  visible:  # in grey
    compositor: !!python/name:fy_satpy.imagery.colour.TrueColour
    prerequisites: [&sunlit {name: VIS, modifiers: [sunz_corrected]}, *sunlit, *sunlit]
    standard_name: true_color
  day_night:
    compositor: !!python/name:fy_satpy.imagery.clouds.DayNight
    prerequisites: [visible, solar_zenith_angle, IR1]
    optional_prerequisites: [IR4]
    standard_name: true_color_and_infrared
  fog:  # by night
    compositor: !!python/name:fy_satpy.imagery.clouds.Fog
    prerequisites: [IR1, IR4]
    standard_name: true_color_and_infrared
  night_microphysics: &night
    compositor: !!python/name:satpy.composites.core.GenericCompositor
    prerequisites:
      - compositor: !!python/name:satpy.composites.arithmetic.DifferenceCompositor
        prerequisites: [IR2, IR1]
      - compositor: !!python/name:satpy.composites.arithmetic.DifferenceCompositor
        prerequisites: [IR1, IR4]
      - IR1
    standard_name: night_microphysics
  night_fog: {<<: *night, standard_name: night_fog}
