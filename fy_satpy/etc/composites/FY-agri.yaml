# What differs from Satpy's recipes for agri.
sensor_name: FY-agri
composite_identification_keys:
  name: {required: true}
  resolution: {transitive: false}

modifiers:
  rayleigh_corrected:
    modifier: !!python/name:fy_satpy.imagery.haze.RayleighCorrected
    prerequisites: [solar_zenith_angle, solar_azimuth_angle, satellite_zenith_angle, satellite_azimuth_angle]
    optional_prerequisites: [{name: C02, modifiers: [sunz_corrected]}]
  nir_reflectance:
    modifier: !!python/name:fy_satpy.imagery.sunlight.NearInfraredReflectance
    prerequisites: [10.8, solar_zenith_angle]

composites:
  true_color:
    compositor: !!python/name:fy_satpy.imagery.colour.CorrectedColour
    prerequisites:
      - {name: C02, modifiers: [balanced]}
      - {name: C01, modifiers: [balanced]}
      - {name: C03, modifiers: [balanced]}
      - solar_zenith_angle
      - solar_azimuth_angle
      - satellite_zenith_angle
      - satellite_azimuth_angle
    makes_green: true
    standard_name: true_color
  false_color:
    compositor: !!python/name:fy_satpy.imagery.colour.CorrectedColour
    prerequisites:
      - {name: C06, modifiers: []}
      - {name: C03, modifiers: [balanced]}
      - {name: C02, modifiers: [balanced]}
      - solar_zenith_angle
      - solar_azimuth_angle
      - satellite_zenith_angle
      - satellite_azimuth_angle
    standard_name: shortwave_false_color
  day_night:
    compositor: !!python/name:fy_satpy.imagery.clouds.DayNight
    prerequisites: [true_color, solar_zenith_angle, 10.8]
    optional_prerequisites: [C08]
    standard_name: true_color_and_infrared
  ndvi:
    compositor: !!python/name:fy_satpy.imagery.colour.NormalisedDifference
    prerequisites: [{name: C03, modifiers: []}, {name: C02, modifiers: []}]
    optional_prerequisites: [solar_zenith_angle]
    darkest: 0.5
    lowest_sun: 85
    long_name: Vegetation index above the air
    standard_name: normalized_difference_vegetation_index
    units: "1"
    is_quantity: true
  fire_temperature:
    compositor: !!python/name:fy_satpy.imagery.colour.TrueColour
    prerequisites: [{name: C07, modifiers: []}, {name: C06, modifiers: []}, {name: C05, modifiers: []}]
    standard_name: shortwave_fire_temperature
  true_color_nocorr:
    compositor: !!python/name:fy_satpy.imagery.colour.SimulatedTrueColour
    prerequisites:
      - {name: C02}
      - {name: C01}
      - {name: C03}
    standard_name: true_color
    # The weights of C02, C01 and C03 are those of Satpy's `pseudored` and `green`.
    red: [1.149425, 0, -0.149425]
    green: [0.465, 0.465, 0.07]
  water_vapor:  # the Simple Water Vapor RGB; 7.25 um is the lowest vapour band of either satellite
    compositor: !!python/name:satpy.composites.core.GenericCompositor
    prerequisites: [10.8, 6.25, 7.25]
    standard_name: window_and_water_vapor

  # Satpy names the infrared bands by FY-4A's numbers, which are other bands on FY-4B. These go by wavelength.
  cloud_phase_distinction:
    compositor: !!python/name:satpy.composites.core.GenericCompositor
    prerequisites:
      - 10.8
      - {name: C02, modifiers: [sunz_corrected, rayleigh_corrected]}
      - {name: C05, modifiers: [sunz_corrected]}
    standard_name: cloud_phase_distinction
  cloud_phase_distinction_raw:
    compositor: !!python/name:satpy.composites.core.GenericCompositor
    prerequisites:
      - 10.8
      - {name: C02}
      - {name: C05}
    standard_name: cloud_phase_distinction
  snow_fog:
    compositor: !!python/name:satpy.composites.core.GenericCompositor
    prerequisites:
      - {name: C03, modifiers: [sunz_corrected]}
      - {name: C05, modifiers: [sunz_corrected]}
      - compositor: !!python/name:satpy.composites.arithmetic.DifferenceCompositor
        prerequisites: [C07, 10.8]
    standard_name: snow
  snow:
    compositor: !!python/name:satpy.composites.core.GenericCompositor
    prerequisites:
      - {name: C03, modifiers: [sunz_corrected]}
      - {name: C05, modifiers: [sunz_corrected]}
      - {name: C07, resolution: 4000, modifiers: [nir_reflectance]}
    standard_name: snow
  day_microphysics_eum:
    compositor: !!python/name:satpy.composites.core.GenericCompositor
    prerequisites:
      - {name: C03, modifiers: [sunz_corrected]}
      - {name: C07, resolution: 4000, modifiers: [nir_reflectance]}
      - 10.8
    standard_name: day_microphysics
  day_microphysics:
    compositor: !!python/name:satpy.composites.core.GenericCompositor
    prerequisites:
      - {name: C03, modifiers: [sunz_corrected]}
      - {name: C07, resolution: 4000, modifiers: [nir_reflectance]}
      - 10.8
    standard_name: day_microphysics
  day_microphysics_agri:
    compositor: !!python/name:satpy.composites.core.GenericCompositor
    prerequisites:
      - {name: C03}
      - {name: C06}
      - 10.8
    standard_name: day_microphysics_ahi
  day_severe_storms:
    compositor: !!python/name:satpy.composites.core.GenericCompositor
    prerequisites:
      - compositor: !!python/name:satpy.composites.arithmetic.DifferenceCompositor
        prerequisites: [6.25, 7.25]
      - compositor: !!python/name:satpy.composites.arithmetic.DifferenceCompositor
        prerequisites: [C07, 10.8]
      - compositor: !!python/name:satpy.composites.arithmetic.DifferenceCompositor
        prerequisites: [C05, C02]
    standard_name: day_severe_storms
