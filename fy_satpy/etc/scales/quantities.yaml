# The fixed scales of figures. docs/reference/colour-scales.md explains the keys. Of the entries that fit a product, the last is used.
rain_rate:
  standard_names: [rainfall_rate, lwe_precipitation_rate]
  names: (.*_)?(precipitation|precip_?rate|precipitation_rate|rain_?rate)
  units: {mm h-1: 1, mm/h: 1, mm/hr: 1}
  values: [0.1, 0.5, 1, 2, 4, 8, 12, 16, 20, 50]
  colours: ["#c4f0b4", "#7fd47a", "#2f9e44", "#61b8ff", "#1c4fe0", "#ffd92e", "#ff8c1a", "#e31a1c", "#e018e0", "#6a0a4a"]
  steps: true
  below: none
rain_total:
  standard_names: [lwe_thickness_of_precipitation_amount, thickness_of_rainfall_amount]
  names: (.*_)?(precipitation|precip_?rate|precipitation_rate|rain_?rate)
  units: {mm: 1}
  is_amount: true
  values: [0.1, 1, 5, 10, 25, 50, 100, 250, 500, 1000]
  colours: ["#d8f5cc", "#a6e896", "#6cc964", "#2a9235", "#61b8ff", "#1430e0", "#f020f0", "#800040", "#ff9d1a", "#5c3a10"]
  steps: true
  below: none

cloud_top_height:
  standard_names: [cloud_top_altitude, height_at_cloud_top]
  names: CTH|(.*_)?cloud_top_height
  units: {m: 1, km: 1000}
  values: [0, 18000]
  colours: turbo
  extend: max
cloud_top_pressure:
  standard_names: [air_pressure_at_cloud_top]
  names: CTP|(.*_)?cloud_top_pressure
  units: {hPa: 1, Pa: 0.01}
  values: [100, 1000]
  colours: turbo_r
cloud_top_temperature:
  standard_names: [air_temperature_at_cloud_top]
  names: CTT|(.*_)?cloud_top_temperature
  units: {K: 1}
  values: [180, 300]
  colours: turbo_r
cloud_fraction:  # by standard name alone: other files may give no unit to values in %
  standard_names: [cloud_area_fraction, low_type_cloud_area_fraction, high_type_cloud_area_fraction]
  units: {"1": 1}
  values: [0, 1]
  colours: &cloud ["#1f4e79", "#8fa3b8", "#ffffff"]
  extend: neither
cloud_percentage:
  standard_names: [cloud_area_fraction]
  names: CFR|(.*_)?cloud_(fraction|amount)
  units: {"%": 1}
  values: [0, 100]
  colours: *cloud
  extend: neither

brightness_temperature:  # of products; the same greys as the infrared window
  names: TBB|NOMChannel\d+
  units: {K: 1}
  values: [180, 325]
  colours: gray_r
land_surface_temperature:
  standard_names: [surface_temperature]
  names: (.*_)?LST(_(D|N|day|night))?|land_surface_temperature
  units: {K: 1}
  values: [233.15, 333.15]
  colours: turbo
sea_surface_temperature:
  standard_names: [sea_surface_temperature, sea_surface_skin_temperature]
  names: SST(_ALL)?|sea_surface_temperature
  units: {K: 1}
  values: [271.15, 308.15]
  colours: turbo
outgoing_longwave_radiation:
  standard_names: [toa_outgoing_longwave_flux]
  names: OLR(_(D|N|day|night))?
  units: &flux {W m-2: 1, W/m2: 1}
  values: [80, 360]
  colours: RdYlBu_r
surface_sunlight:
  standard_names: [surface_downwelling_shortwave_flux_in_air]
  names: (Dir|Dif)?SSI
  units: *flux
  values: [0, 1200]
  colours: inferno
  extend: max

ndvi:
  standard_names: [normalized_difference_vegetation_index]
  names: (.*_)?NDVI
  units: {"1": 1}
  values: [-0.1, 0.9]
  colours: enhancement

precipitable_water:
  standard_names: [lwe_thickness_of_atmosphere_mass_content_of_water_vapor, atmosphere_mass_content_of_water_vapor]
  names: (.*_)?(TPW|PWV)
  units: &water {mm: 1, cm: 10, kg m-2: 1, kg/m2: 1, g cm-2: 10, g/cm2: 10}
  values: [0, 80]
  colours: &moisture ["#8c510a", "#dfc27d", "#f2f2c0", "#6cc4a8", "#1d91c0", "#253494", "#5b0a6b"]
  extend: max
layer_precipitable_water:
  names: LPW_(LOW|MID|HIGH)
  units: *water
  values: [0, 40]
  colours: *moisture
  extend: max
relative_humidity:
  standard_names: [relative_humidity]
  units: {"%": 1}
  values: [0, 100]
  colours: *moisture
  extend: neither
