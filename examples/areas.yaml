east_china:
  description: Eastern China, 0.02 degrees
  projection: EPSG:4326
  shape: {height: 750, width: 1000}
  area_extent:
    lower_left_xy: [105, 22]
    upper_right_xy: [125, 37]
