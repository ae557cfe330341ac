# What differs from Satpy's recipes for mersi-2. Its true colour is that of mersi-1, whose bands 1-3 are the same.
sensor_name: FY-mersi-1/FY-mersi-2

modifiers:
  nir_reflectance:
    modifier: !!python/name:fy_satpy.imagery.sunlight.NearInfraredReflectance
    prerequisites: ["24", solar_zenith_angle]
