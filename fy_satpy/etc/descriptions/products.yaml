# What bands and products show, as `fy-satpy info` says it.

# The first entry that fits a band describes it. `between` holds its central wavelength, and `widths` its width, in um.
bands:
  - {name: low_light, kind: low_light, between: [0.5, 0.9], light: Low light, shows: "city lights, and clouds by moonlight or twilight"}
  - {name: wide, between: [0.6, 0.8], widths: [0.3, 1], light: Visible to near infrared, shows: clouds and land by day}

  # MERSI's bands of 20 nm are made for the dark sea.
  - {name: violet, between: [0.4, 0.43], <<: &ocean {widths: [0, 0.025], shows: ocean colour}, light: Violet}
  - {name: blue, between: [0.43, 0.495], <<: *ocean, light: Blue}
  - {name: green, between: [0.51, 0.58], <<: *ocean, light: Green}
  - {name: red, between: [0.62, 0.69], <<: *ocean, light: Red}
  - {name: far_red, between: [0.7, 0.72], <<: *ocean, light: Far red}
  - {name: near_infrared, between: [0.74, 0.88], <<: *ocean, light: Near infrared, shows: haze over the sea}

  - {name: blue, between: [0.43, 0.495], light: Blue, shows: haze and smoke}
  - {name: blue_green, between: [0.495, 0.53], light: Blue-green, shows: ocean colour}
  - {name: green, between: [0.53, 0.58], light: Green, shows: "plants, and sediment in water"}
  - {name: red, between: [0.6, 0.69], light: Red, shows: "clouds, snow and land by day"}
  - {name: near_infrared, between: [0.8, 0.88], light: Near infrared, shows: "plants bright, water dark"}
  - {name: solar_vapour, between: [0.89, 0.92], <<: &column {light: Near infrared, shows: total water vapour by day}}
  - {name: other_solar_vapour, between: [0.92, 0.99], <<: *column}
  - {name: one_micron, between: [1.0, 1.1], light: Near infrared, shows: "land, snow and clouds by day"}
  - {name: cirrus, between: [1.35, 1.4], light: Shortwave infrared, shows: thin cirrus by day}
  - {name: snow, between: [1.55, 1.7], light: Shortwave infrared, shows: snow and ice cloud are dark}
  - {name: particles, between: [2.1, 2.3], light: Shortwave infrared, shows: cloud particle size}
  - {name: fire, between: [3.6, 3.95], <<: &thermal {kind: infrared}, light: Midwave infrared, shows: "fires, and fog at night"}
  - {name: four_microns, between: [4.0, 4.1], <<: *thermal, light: Midwave infrared, shows: "fires, surface temperature"}
  - {name: high_vapour, between: [6.1, 6.6], <<: *thermal, light: Water vapour, shows: upper troposphere}
  - {name: vapour, between: [6.6, 7.0], <<: *thermal, light: Water vapour, shows: middle to upper troposphere}
  - {name: vapour, between: [7.0, 7.3], <<: *thermal, light: Water vapour, shows: middle troposphere}
  - {name: vapour, between: [7.3, 7.5], <<: *thermal, light: Water vapour, shows: lower to middle troposphere}
  - {name: phase, between: [8.4, 8.8], <<: *thermal, light: Thermal infrared, shows: "ice or water cloud, dust"}
  - {name: window, between: [10.3, 11.5], <<: *thermal, light: Thermal infrared, shows: cloud and surface temperature}
  - {name: split, between: [11.8, 12.5], <<: *thermal, light: Thermal infrared, shows: "thin cirrus, low-level vapour"}
  - {name: carbon_dioxide, between: [13.2, 13.7], <<: *thermal, light: Carbon dioxide, shows: height of cloud tops}

# One name stands for other recipes on other instruments. So a text holds only for a recipe that needs just these `bands`,
# in this order. `is_main` lists a composite without --all, in the order given here.
composites:
  true_color:
    - {bands: &rgb [red, green, blue], is_main: true, shows: "The Earth as the eye sees it, by day"}
    - {bands: &no_green [red, blue, near_infrared], is_main: true, shows: "Nearly as the eye sees it, by day; green is simulated"}
  visible: [{bands: [red], <<: &grey {is_main: true, shows: "Clouds and land by day, in grey"}}, {bands: [wide], <<: *grey}]
  day_night:
    - {bands: [red, green, blue, window], <<: &day_night {is_main: true, shows: "True colour by day, infrared clouds by night"}}
    - {bands: [red, blue, near_infrared, window], <<: *day_night}
    - {bands: [red, window], <<: &grey_day {is_main: true, shows: "Visible light by day, infrared clouds by night"}}
    - {bands: [wide, window], <<: *grey_day}
    - {bands: [low_light, window], is_main: true, shows: "Low light where there is some, infrared clouds elsewhere"}
  hncc_dnb: [{bands: [low_light], is_main: true, shows: "Low light, evened out between sunlight and moonlight"}]
  colorized_ir_clouds: [{bands: [window], is_main: true, shows: "Cold, high cloud tops in colour, by day and night"}]
  natural_color:
    - {bands: &natural [snow, near_infrared, red], is_main: true, shows: "Plants green, snow and ice cloud cyan, by day"}
  false_color:
    - {bands: [particles, near_infrared, red], is_main: true, shows: "Burnt land, floods and snow, by day"}
    - {bands: *natural, is_main: true, shows: "Floods, plants and snow, by day"}
  ndvi: [{bands: [near_infrared, red], is_main: true, shows: "Vegetation index: high where plants are dense"}]
  fire_temperature: [{bands: &fire [fire, particles, snow], is_main: true, shows: "Fires: red, and yellow to white where intense"}]
  water_vapor: [{bands: [window, high_vapour, vapour], is_main: true, shows: "Moist and dry air aloft, and high clouds"}]
  convection: [{bands: &storms [high_vapour, vapour, fire, window, snow, red], is_main: true, shows: "Strong thunderstorms, by day"}]
  day_microphysics:
    - {bands: &droplets [near_infrared, fire, window], is_main: true, shows: "Kinds of cloud and the size of their particles, by day"}
  night_fog: [{bands: &night [split, window, fire], is_main: true, shows: "Fog and low cloud, at night"}]
  dust: [{bands: &thermal_rgb [split, window, phase], is_main: true, shows: "Dust storms in magenta, by day and night"}]
  fog:
    - {bands: *thermal_rgb, shows: "Fog and low cloud, by day and night"}
    - {bands: [window, fire], is_main: true, shows: "Infrared clouds with fog and low cloud tinted, at night"}
  cloud_phase_distinction: [{bands: &tops [window, red, snow], shows: "Cloud tops that turn from water to ice, by day"}]

  24h_microphysics: [{bands: *thermal_rgb, shows: "Kinds of cloud, by day and night"}]
  adaptive_dnb: [{bands: [low_light], shows: "Low light, with the contrast equalised locally"}]
  ash: [{bands: *thermal_rgb, shows: "Volcanic ash and sulphur dioxide, by day and night"}]
  cimss_cloud_type: [{bands: &cirrus [cirrus, red, snow], shows: "Thin cirrus, thick ice cloud and low cloud, by day"}]
  cimss_cloud_type_raw: [{bands: *cirrus, shows: cimss_cloud_type without corrections}]
  cloud_phase: [{bands: &phase [snow, particles, red], shows: "Ice and water cloud, and particle size, by day"}]
  cloud_phase_distinction_raw: [{bands: *tops, shows: cloud_phase_distinction without corrections}]
  cloud_phase_raw: [{bands: *phase, shows: cloud_phase without corrections}]
  cloudtop: [{bands: [fire, window, split], shows: Cloud tops in three infrared bands}]
  color_infrared: [{bands: [near_infrared, red, blue], shows: "Plants in red, by day"}]
  colorized_ir: [{bands: [window], shows: Cold cloud tops in colour}]
  day_essl_colorized_low_level_moisture: [{bands: &moisture [solar_vapour, near_infrared], shows: "Low-level moisture in colour, with the night left out"}]
  day_essl_low_level_moisture: [{bands: *moisture, shows: "Low-level moisture in grey, with the night left out"}]
  day_microphysics_agri: [{bands: [near_infrared, particles, window], shows: "Kinds of cloud by day, with 2.2 um for particle size"}]
  day_microphysics_eum: [{bands: *droplets, shows: "Kinds of cloud and the size of their particles, by day"}]
  day_severe_storms: [{bands: *storms, shows: "Strong thunderstorms, by day"}]
  day_severe_storms_tropical: [{bands: *storms, shows: day_severe_storms with ranges for the tropics}]
  dynamic_dnb: [{bands: [low_light], shows: "Low light, stretched to suit the light of sun and moon"}]
  essl_colorized_low_level_moisture: [{bands: *moisture, shows: "Low-level moisture in colour, by day"}]
  essl_low_level_moisture: [{bands: *moisture, shows: "Low-level moisture in grey, by day"}]
  fire_temperature_awips: [{bands: *fire, shows: "Fires by their intensity, with Satpy's stretch"}]
  green: [{bands: &green [blue, red, near_infrared], shows: A simulated green band}]
  green_nocorr: [{bands: *green, shows: "A simulated green band, without corrections"}]
  green_snow: [{bands: [snow, red, window], shows: "Snow against low cloud, by day"}]
  histogram_dnb: [{bands: [low_light], shows: "Low light, with its histogram equalised"}]
  ir108_3d: [{bands: [window], shows: Infrared clouds shaded as a relief}]
  ir_cloud_day: [{bands: [window], shows: "Infrared clouds, transparent where it is warm"}]
  land_cloud: [{bands: *natural, shows: "Plants, snow and clouds, by day"}]
  land_cloud_fire: [{bands: [particles, near_infrared, red], shows: "Plants, burnt land and hot fires, by day"}]
  natural_color_lowres: [{bands: *natural, shows: natural_color without sharpening}]
  natural_color_raw: [{bands: *natural, shows: "Plants green, snow cyan, from the bands as they are"}]
  natural_enh: [{bands: *natural, shows: natural_color with whiter ice clouds}]
  natural_with_night_fog: [{bands: [snow, near_infrared, red, split, window, fire], shows: "natural_color by day, night_fog by night"}]
  night_microphysics: [{bands: *night, shows: "Fog and kinds of cloud, at night"}]
  night_microphysics_tropical: [{bands: *night, shows: night_microphysics with ranges for the tropics}]
  overview: [{bands: &overview [red, near_infrared, window], shows: "Low clouds yellowish, high ones white or blue, by day"}]
  overview_raw: [{bands: *overview, shows: overview without corrections}]
  pseudored: [{bands: [red, near_infrared], shows: The red band less its share of near infrared}]
  pseudored_nocorr: [{bands: [red, near_infrared], shows: pseudored without corrections}]
  rocket_plume_day: [{bands: [fire, high_vapour, red], shows: "Hot plumes of rockets, by day"}]
  rocket_plume_night: [{bands: [fire, high_vapour, snow], shows: "Hot plumes of rockets, at night"}]
  snow: [{bands: [near_infrared, snow, fire, window], shows: "Snow against fog and low cloud, by day"}]
  snow_fog: [{bands: [near_infrared, snow, fire, window], shows: "Snow against fog and low cloud, by day"}]
  true_color_nocorr: [{bands: *rgb, <<: &plain {shows: true_color without corrections for sun and air}}, {bands: *no_green, <<: *plain}]
  true_color_raw: [{bands: *rgb, shows: "Red, green and blue; the recipe removes no haze"}]
  true_color_uncorr: [{bands: *rgb, shows: "Red, green and blue; the recipe removes no haze"}]

# Datasets by their standard name. Any other is described by its long name.
quantities:
  longitude: Longitude of each pixel
  latitude: Latitude of each pixel
  altitude: Height of the ground
  solar_zenith_angle: Angle of the sun from straight overhead
  solar_azimuth_angle: Compass direction of the sun
  sensor_zenith_angle: Angle of the satellite from straight overhead
  sensor_azimuth_angle: Compass direction of the satellite
  lunar_zenith_angle: Angle of the moon from straight overhead
  lunar_azimuth_angle: Compass direction of the moon
  solar_glint_angle: Angle between the view and the sun's reflection
