reader:
  name: fy3_l2
  short_name: FY-3 L2
  long_name: FY-3 Level 2 and 3 products
  description: FY-3 Level 2 and 3 products, from fy-satpy
  status: Beta
  supports_fsspec: true
  sensors: [mersi-1, mersi-2, mersi-3, mersi-ll, mersi-rm, virr, windrad]
  reader: !!python/name:fy_satpy.readers.level2.reader.Level2Reader
  family: level2

products_of: FY-3

file_types:
  orbit:
    file_patterns:
      - 'FY3{satellite:1s}_{instrument}_{coverage}_L{level:1d}_{product}_{channel}_{projection:3s}_{start_time:%Y%m%d_%H%M}_{size}_{version}.HDF'
  grid:
    file_patterns:
      - 'FY3{satellite:1s}_{instrument}_{coverage}_L{level:1d}_{product}_{channel}_{projection:3s}_{start_time:%Y%m%d}_{period:4s}_{size}_{version}.HDF'
  fires: {}  # a table, under either kind of name
