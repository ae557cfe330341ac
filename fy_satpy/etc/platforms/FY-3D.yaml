readers: {MERSI: mersi2_l1}
mersi_sensor: mersi-2

# Reported from NSMC's documents by public readers.
# They match integration over NSMC's spectral responses within 0.05 K.
infrared:  # equivalent wavenumber in cm-1, A, B
  "20": [2634.359, 1.00103, -0.4759]
  "21": [2471.654, 1.00085, -0.3139]
  "22": [1382.621, 1.00125, -0.2662]
  "23": [1168.182, 1.00030, -0.0513]
  "24": [933.364, 1.00133, -0.0734]
  "25": [836.941, 1.00065, 0.0875]

# W m-2 um-1: the ASTM E-490 solar spectrum, weighted by NSMC's spectral responses.
solar_irradiance: {
  "1": 1978.9, "2": 1854.6, "3": 1575.1, "4": 969.1, "5": 355.9,
  "6": 229.7, "7": 92.4, "8": 1678.0, "9": 1889.3, "10": 1936.2,
  "11": 1852.4, "12": 1523.4, "13": 1382.1, "14": 1273.3, "15": 968.8,
  "16": 910.9, "17": 852.1, "18": 845.1, "19": 693.0,
}
