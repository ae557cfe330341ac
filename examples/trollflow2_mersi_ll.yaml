# A trollflow2 product list for FY-3E MERSI-LL. To try it on one granule:
#
#   mkdir products
#   SATPY_CONFIG_PATH=examples satpy_cli -p examples/trollflow2_mersi_ll.yaml \
#       -m '{"start_time": "2023-03-04T10:30:00"}' FY3E_MERSI_GRAN_L1_20230304_1030_*.HDF
#
# SATPY_CONFIG_PATH only lets Satpy find the area in areas.yaml. satpy_cli exits with 0 even if it wrote nothing,
# so check the files.
product_list:
  reader: mersi_ll_l1
  reader_kwargs: {skip_damaged: true}
  subscribe_topics: [/fy3e/mersi-ll/granule]
  output_dir: products
  fname_pattern: "FY3E_{start_time:%Y%m%d_%H%M}_{areaname}_{productname}.{format}"
  delay_composites: false  # the low-light recipes need their scans, so they are made before resampling
  resampler: ewa
  areas:
    east_china:
      areaname: east_china
      products:
        "6":
          productname: ir108
          formats:
            - {format: tif, writer: geotiff, enhance: false}  # temperatures, as float32
        day_night:
          productname: day_night
          formats:
            - {format: png, writer: simple_image}
        night_fog:
          productname: night_fog
          resolution: 1000
          formats:
            - {format: tif, writer: geotiff}

workers:
  - fun: !!python/name:trollflow2.plugins.create_scene
  - fun: !!python/name:trollflow2.plugins.load_composites
  - fun: !!python/name:trollflow2.plugins.resample
  - fun: !!python/name:trollflow2.plugins.save_datasets
