mersi1_l1:
  # Reported by users of real files: band 5 holds 100 times the radiance, although its Slope says 1.
  infrared_slope: 0.01

  # Reported for stations' files (pytroll/mpop): VIS_Cal_Coeff is a gain, as a polynomial in the days since this date.
  gain_date_key: DN_Normalized_LUT_UpdateDate

  # Our fit to NSMC's spectral response: within 0.04 K from 200 to 300 K.
  infrared:  # equivalent wavenumber in cm-1, A, B
    "5": [913.74, 1.0047, -0.8549]

  # W m-2 um-1: the ASTM E-490 solar spectrum, weighted by NSMC's spectral responses.
  solar_irradiance: {
    "1": 1972.2, "2": 1856.2, "3": 1587.3, "4": 985.6, "6": 231.4,
    "7": 91.9, "8": 1710.3, "9": 1885.1, "10": 1928.9, "11": 1857.2,
    "12": 1841.1, "13": 1577.2, "14": 1475.0, "15": 1224.6, "16": 967.8,
    "17": 916.0, "18": 848.1, "19": 778.8, "20": 693.0,
  }

  # NSMC's FY-3C MERSI L1 (250M) product card V1.1, table 6.
  quality_bits:
    0: band_1_bad
    1: band_2_bad
    2: band_3_bad
    3: band_4_bad
    4: band_5_bad
    5: band_6_bad
    6: band_7_bad
    7: band_8_bad
    8: band_9_bad
    9: band_10_bad
    10: band_11_bad
    11: band_12_bad
    12: band_13_bad
    13: band_14_bad
    14: band_15_bad
    15: band_16_bad
    16: band_17_bad
    17: band_18_bad
    18: band_19_bad
    19: band_20_bad
    25: calibration_failed
    26: geolocation_failed
    27: geolocation_from_ioe_not_gps
    28: black_body_contaminated
    29: space_view_contaminated
    30: time_code_wrong
    31: no_data

  # A format document of this satellite stands behind the `documented` lists of its reader.
  is_documented: true

  # Where they differ from the family's.
  units: {ev_start_time: hour}

virr_l1:
  # Our fit to NSMC's spectral responses.
  infrared:  # wavenumber in cm-1, A, B; the temperature is (Te - A) / B
    "3": [2701.61, 2.8362, 0.996351]
    "4": [920.85, 0.8459, 0.997035]
    "5": [838.63, 0.8443, 0.996890]

  # W m-2 um-1: the ASTM E-490 solar spectrum, weighted by NSMC's spectral responses.
  solar_irradiance: {"1": 1625.2, "2": 1024.5, "6": 252.4, "7": 1976.2, "8": 1908.4, "9": 1860.3, "10": 367.0}
