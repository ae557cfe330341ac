# What is known of AGRI's Level 2 variables, beside what their files say. Any other variable is read by its attributes.
# FHS, CLM, CTH and CTT are as in real files, and SSI as in the header of one. The other classes and codes are reported by users.
needed_keys: [instrument, frame]
kinds: {}

grids:  # Level 1's; every resolution divides the same disk
  4000: [1373.5, 10233137]

# `limits` are generous bounds of what nature allows, in `units`. They are not applied to a file that states another unit.
# A class without a meaning takes the file's. PRODUCT_NAME is the variable NAME of that product alone.
variables:
  CLM:
    long_name: Cloud mask
    classes: {0: cloud, 1: probably_cloud, 2: probably_clear, 3: clear, 126: space, 127: fill}
  CLM_qc: {long_name: Conditions and tests of the cloud mask, first_bit: 1}
  CLT:
    long_name: Cloud type
    classes: {0: clear, 2: water, 3: supercooled, 4: mixed, 5: ice, 6: cirrus, 7: overlap, 9: uncertain, 126: space, 127: fill}
  CLP:
    long_name: Cloud phase
    classes: {0: clear, 1: water, 2: supercooled, 3: mixed, 4: ice, 5: uncertain, 126: space, 127: fill}
  FOG: {long_name: Fog, classes: {100: "", 65519: ""}}
  FHS:
    long_name: Fire and hot spots
    prevailing: 10
    classes:
      10: fire
      40: fill
      50: satellite_zenith_over_80
      60: glint
      100: land
      126: 3.9um_under_200K
      127: 10.8um_under_200K
      150: desert
      153: water
      200: cloud_1
      205: cloud_2
      210: cloud_3
      215: cloud_4
      220: cloud_5
      255: space  # which the file describes as 65535

  CTH: {long_name: Cloud top height, units: m, limits: [1, 25000]}
  CTT: {long_name: Cloud top temperature, units: K, limits: [150, 350]}
  CTP: {long_name: Cloud top pressure, units: hPa, limits: [1, 1100]}
  CFR: {long_name: Cloud fraction, limits: [0, 100], codes: {-1: no_data, 65535: no_data}}
  LST: {long_name: Land surface temperature, units: K, limits: [150, 370]}
  SST: {long_name: Sea surface temperature, units: degC, limits: [-5, 50]}
  Precipitation: {long_name: Precipitation, limits: [0, 2000], codes: {65533: no_data, 65534: fill, 65535: no_data}}
  SSI: &irradiance
    long_name: Surface solar irradiance
    units: W m-2
    limits: [0, 2000]
    codes: {-999: fill, 65532: solar_zenith_over_70, 65535: space}
  DirSSI: {<<: *irradiance, long_name: Direct surface solar irradiance}
  DifSSI: {<<: *irradiance, long_name: Diffuse surface solar irradiance}
  OLR: {long_name: Outgoing longwave radiation, units: W m-2, limits: [1, 700], codes: {0: no_data, 32766: no_data}}
  RSR: {long_name: Reflected shortwave radiation, units: W m-2, limits: [0, 2000], codes: {65532: night, 65535: space}}
  TPW: {long_name: Total precipitable water, limits: [0, 150]}
  LPW_LOW: {long_name: Precipitable water of the low layer, limits: [0, 150]}
  LPW_MID: {long_name: Precipitable water of the middle layer, limits: [0, 150]}
  LPW_HIGH: {long_name: Precipitable water of the high layer, limits: [0, 150]}
  NOMChannel07: &temperature {standard_name: toa_brightness_temperature, units: K, limits: [100, 500]}
  NOMChannel08: *temperature
  NOMChannel09: *temperature
  NOMChannel10: *temperature
  NOMChannel11: *temperature
  NOMChannel12: *temperature
  NOMChannel13: *temperature
  NOMChannel14: *temperature
  NOMChannel15: *temperature
