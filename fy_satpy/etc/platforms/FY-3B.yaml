readers: {MERSI: mersi1_l1}
mersi_sensor: mersi-1

# Reported by users of real files: band 5 holds 100 times the radiance, although its Slope says 1.
infrared_slope: 0.01

# No spectral response or table of FY-3B is at hand. These values are those of the first-generation MERSI
# in SSEC's HYDRA (edu.wisc.ssec.adapter.MERSI_L1B_Emis_RangeProcessor), which names no satellite.
infrared_caveat: constants reported for the first MERSI instruments, not confirmed for this satellite
infrared:  # equivalent wavenumber in cm-1, A, B
  "5": [875.1379, 1.0103, -1.8521]

# Reported: the 1 km positions are in the band file, and those at 250 m in a file named GEOXX.
file_types: [1000M, 0250M, GEOQK]
