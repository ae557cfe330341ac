reader:
  name: fy4_l2
  short_name: AGRI L2
  long_name: FY-4 AGRI Level 2 products
  description: FY-4 AGRI Level 2 products, from fy-satpy
  status: Beta
  supports_fsspec: true
  sensors: [agri]
  reader: !!python/name:fy_satpy.readers.fy4_level2.reader.ProductReader
  family: fy4_level2

products_of: FY-4
instrument: AGRI

file_types:
  product:
    file_patterns:
      - '{platform_id:4s}-_AGRI--_N_{coverage:4s}_{station:5s}_L2-_{product:4s}_{channel:4s}_NOM_{start_time:%Y%m%d%H%M%S}_{end_time:%Y%m%d%H%M%S}_{size:5s}_{version}.NC'

frame: {cell: 4000, placed_by_corners: false, first_number: 0}
