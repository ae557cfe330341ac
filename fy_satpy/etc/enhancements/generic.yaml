# An entry holds for each of our readers, or for the one that it names, and never for Satpy's own.
enhancements: !!python/object/apply:fy_satpy.imagery.enhancements.for_every_reader
- temperature:
    standard_name: toa_brightness_temperature
    operations:
      - {name: temperature, method: !!python/name:fy_satpy.imagery.enhancements.temperature }
  wavenumber_radiance: &radiance
    standard_name: toa_outgoing_radiance_per_unit_wavenumber
    operations:
      - {name: radiance, method: !!python/name:fy_satpy.imagery.enhancements.radiance }
  wavelength_radiance: {<<: *radiance, standard_name: toa_outgoing_radiance_per_unit_wavelength}
  counts: {<<: *radiance, standard_name: counts}
  classes: &classes
    standard_name: status_flag
    operations:
      - {name: classes, method: !!python/name:fy_satpy.rendering.classes.coloured }
  landcover: {<<: *classes, standard_name: landcover}
  landseamask: {<<: *classes, standard_name: landseamask}

  true_color: &daylight
    standard_name: true_color
    operations:
      - {name: daylight, method: !!python/name:fy_satpy.imagery.enhancements.daylight }
  false_color: {<<: *daylight, standard_name: shortwave_false_color}
  day_night: &unit_range
    standard_name: true_color_and_infrared
    operations:
      - name: stretch
        method: !!python/name:satpy.enhancements.contrast.stretch
        kwargs: {stretch: crude, min_stretch: 0, max_stretch: 1}
  fire_temperature:  # the ranges of Satpy's fire_temperature_awips; the gamma keeps warm ground dark
    standard_name: shortwave_fire_temperature
    operations:
      - name: stretch
        method: !!python/name:satpy.enhancements.contrast.stretch
        kwargs: {stretch: crude, min_stretch: [273, 0, 0], max_stretch: [333, 100, 75]}
      - name: gamma
        method: !!python/name:satpy.enhancements.contrast.gamma
        kwargs: {gamma: [0.4, 1, 1]}
  # The ranges of CIRA's Simple Water Vapor RGB, as Satpy's simple_water_vapor gives them.
  # Satpy's gammas of 10, 5.5 and 5.5 are left out: they turn most cloud white.
  water_vapor:
    standard_name: window_and_water_vapor
    operations:
      - name: stretch
        method: !!python/name:satpy.enhancements.contrast.stretch
        kwargs: {stretch: crude, min_stretch: [279.0, 242.7, 261.0], max_stretch: [202.3, 214.7, 245.1]}
  colorized_ir_clouds:
    standard_name: colorized_ir_clouds
    operations:
      - name: palette
        method: !!python/name:fy_satpy.imagery.enhancements.palette
        kwargs:
          stops:
            - [180, 255, 255, 255]
            - [186, 235, 130, 235]
            - [192, 70, 10, 70]
            - [197, 150, 0, 20]
            - [204, 240, 40, 20]
            - [213, 255, 225, 40]
            - [222, 60, 190, 70]
            - [232, 20, 90, 200]
            - [242.9, 130, 220, 245]
            - [243, 215, 215, 215]
            - [310, 15, 15, 15]
  ndvi:
    standard_name: normalized_difference_vegetation_index
    operations:
      - name: palette
        method: !!python/name:fy_satpy.imagery.enhancements.palette
        kwargs:
          stops:
            - [-0.1, 20, 45, 90]
            - [-0.04, 90, 120, 160]
            - [0.0, 235, 235, 235]
            - [0.04, 225, 215, 195]
            - [0.1, 185, 145, 95]
            - [0.25, 195, 190, 95]
            - [0.4, 115, 170, 60]
            - [0.6, 35, 120, 40]
            - [0.9, 0, 55, 20]

  low_light_reflectance: &low_light
    reader: mersi_ll_l1
    standard_name: toa_bidirectional_reflectance
    operations:
      - name: low_light
        method: !!python/name:fy_satpy.imagery.enhancements.low_light
        kwargs: {darkest: 1.0e-5, brightest: 100}
  low_light_radiance: {<<: *low_light, standard_name: toa_outgoing_radiance}
  near_constant_contrast:
    reader: mersi_ll_l1
    standard_name: near_constant_contrast
    operations:
      - name: stretch
        method: !!python/name:satpy.enhancements.contrast.stretch
        kwargs: {stretch: crude, min_stretch: 0, max_stretch: 100}
      - name: gamma
        method: !!python/name:satpy.enhancements.contrast.gamma
        kwargs: {gamma: 1.8}
  equalized_radiance: {<<: *unit_range, reader: mersi_ll_l1, standard_name: equalized_radiance}
  low_light_and_infrared: {<<: *unit_range, reader: mersi_ll_l1, standard_name: low_light_and_infrared}
