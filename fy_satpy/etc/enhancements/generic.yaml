# Every entry names one of our readers, so that images from Satpy's own readers stay as they are.
enhancements:
  fy_satpy_temperature_mersi_ll_l1: &temperature
    reader: mersi_ll_l1
    standard_name: toa_brightness_temperature
    operations:
      - {name: temperature, method: !!python/name:fy_satpy.imagery.enhancements.temperature }
  fy_satpy_temperature_mersi1_l1: {<<: *temperature, reader: mersi1_l1}
  fy_satpy_temperature_mersi2_l1: {<<: *temperature, reader: mersi2_l1}
  fy_satpy_temperature_mersi3_l1: {<<: *temperature, reader: mersi3_l1}
  fy_satpy_temperature_mersi_rm_l1: {<<: *temperature, reader: mersi_rm_l1}
  fy_satpy_temperature_ghi_fy4b_l1: {<<: *temperature, reader: ghi_fy4b_l1}
  fy_satpy_temperature_agri_l1: {<<: *temperature, reader: agri_l1}

  fy_satpy_wavenumber_radiance_mersi_ll_l1: &wavenumber_radiance
    reader: mersi_ll_l1
    standard_name: toa_outgoing_radiance_per_unit_wavenumber
    operations:
      - {name: radiance, method: !!python/name:fy_satpy.imagery.enhancements.radiance }
  fy_satpy_wavenumber_radiance_mersi1_l1: {<<: *wavenumber_radiance, reader: mersi1_l1}
  fy_satpy_wavenumber_radiance_mersi2_l1: {<<: *wavenumber_radiance, reader: mersi2_l1}
  fy_satpy_wavenumber_radiance_mersi3_l1: {<<: *wavenumber_radiance, reader: mersi3_l1}
  fy_satpy_wavenumber_radiance_mersi_rm_l1: {<<: *wavenumber_radiance, reader: mersi_rm_l1}
  fy_satpy_wavenumber_radiance_ghi_fy4b_l1: {<<: *wavenumber_radiance, reader: ghi_fy4b_l1}
  fy_satpy_wavenumber_radiance_agri_l1: {<<: *wavenumber_radiance, reader: agri_l1}

  fy_satpy_wavelength_radiance_ghi_fy4b_l1: &wavelength_radiance
    reader: ghi_fy4b_l1
    standard_name: toa_outgoing_radiance_per_unit_wavelength
    operations:
      - {name: radiance, method: !!python/name:fy_satpy.imagery.enhancements.radiance }
  fy_satpy_wavelength_radiance_agri_l1: {<<: *wavelength_radiance, reader: agri_l1}

  fy_satpy_counts_mersi_ll_l1: &counts
    reader: mersi_ll_l1
    standard_name: counts
    operations:
      - {name: radiance, method: !!python/name:fy_satpy.imagery.enhancements.radiance }
  fy_satpy_counts_mersi1_l1: {<<: *counts, reader: mersi1_l1}
  fy_satpy_counts_mersi2_l1: {<<: *counts, reader: mersi2_l1}
  fy_satpy_counts_mersi3_l1: {<<: *counts, reader: mersi3_l1}
  fy_satpy_counts_mersi_rm_l1: {<<: *counts, reader: mersi_rm_l1}
  fy_satpy_counts_ghi_fy4b_l1: {<<: *counts, reader: ghi_fy4b_l1}
  fy_satpy_counts_agri_l1: {<<: *counts, reader: agri_l1}

  fy_satpy_low_light_reflectance: &low_light
    reader: mersi_ll_l1
    standard_name: toa_bidirectional_reflectance
    operations:
      - name: low_light
        method: !!python/name:fy_satpy.imagery.enhancements.low_light
        kwargs: {darkest: 1.0e-5, brightest: 100}
  fy_satpy_low_light_radiance: {<<: *low_light, standard_name: toa_outgoing_radiance}

  fy_satpy_near_constant_contrast:
    reader: mersi_ll_l1
    standard_name: near_constant_contrast
    operations:
      - name: stretch
        method: !!python/name:satpy.enhancements.contrast.stretch
        kwargs: {stretch: crude, min_stretch: 0, max_stretch: 100}
      - name: gamma
        method: !!python/name:satpy.enhancements.contrast.gamma
        kwargs: {gamma: 1.8}
  fy_satpy_equalized_radiance: &unit_range
    reader: mersi_ll_l1
    standard_name: equalized_radiance
    operations:
      - name: stretch
        method: !!python/name:satpy.enhancements.contrast.stretch
        kwargs: {stretch: crude, min_stretch: 0, max_stretch: 1}
  fy_satpy_low_light_and_infrared: {<<: *unit_range, standard_name: low_light_and_infrared}

  fy_satpy_ndvi:
    reader: fy3_l2
    standard_name: normalized_difference_vegetation_index
    operations:
      - name: colorize
        method: !!python/name:satpy.enhancements.colormap.colorize
        kwargs:
          palettes:
            - {colors: brbg, min_value: -0.2, max_value: 0.9}
