# For pytroll-collectors: `segment_gatherer.py -c examples/segment_gatherer_mersi_ll.yaml`.
# It publishes a granule once its four files are there, or after `timeliness` seconds if the 1 km files are.
patterns:
  mersi_ll:
    pattern: "{platform_shortname:4s}_MERSI_GRAN_L1_{start_time:%Y%m%d_%H%M}_{segment:5s}_{version}.HDF"
    critical_files: ":1000M,:GEO1K"
    wanted_files: ":1000M,:GEO1K,:0250M,:GEOQK"
    all_files: ":1000M,:GEO1K,:0250M,:GEOQK"
    is_critical_set: true
    variable_tags: [version]

timeliness: 600
time_name: start_time

posttroll:
  topics: [/fy3e/mersi-ll/file]
  publish_topic: /fy3e/mersi-ll/granule
