reader:
  name: fy_awx
  short_name: FY AWX
  long_name: FY-2 and FY-4 images and grids in AWX files
  description: FY-2 and FY-4 images and grids in AWX files, from fy-satpy
  status: Beta
  supports_fsspec: true
  sensors: [vissr, agri]
  reader: !!python/name:fy_satpy.readers.awx.reader.AwxReader
  family: awx

container: AWX

# A file holds a grid, or one band of its satellite's Level 1 reader. The contents tell which, under any name.
file_types:
  grid: {file_patterns: ['{name}.AWX']}
  IR1: {}
  IR2: {}
  IR3: {}
  IR4: {}
  VIS: {}
  C07: {}
  C08: {}
  C09: {}
  C10: {}
  C11: {}
  C12: {}
  C13: {}
  C14: {}
  C15: {}

platforms: {FY-2C: {}, FY-2D: {}, FY-2E: {}, FY-2F: {}, FY-2G: {}, FY-2H: {}, FY-4A: {}, FY-4B: {}}
