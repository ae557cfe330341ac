# What the last release offers. Written by surface.py; do not edit.
readers:
  agri_l1:
    datasets:
      brightness_temperature: [C07, C08, C09, C10, C11, C12, C13, C14, C15]
      counts: [C01, C02, C03, C04, C05, C06, C07, C08, C09, C10, C11, C12, C13, C14, C15]
      plain: [calibration_coefficients, calibration_table_C01, calibration_table_C02, calibration_table_C03, calibration_table_C04,
        calibration_table_C05, calibration_table_C06, calibration_table_C07, calibration_table_C08, calibration_table_C09,
        calibration_table_C10, calibration_table_C11, calibration_table_C12, calibration_table_C13, calibration_table_C14,
        calibration_table_C15, line_end_time, quality_flags, satellite_azimuth_angle, satellite_zenith_angle, solar_azimuth_angle,
        solar_glint_angle, solar_irradiance, solar_zenith_angle]
      radiance: [C01, C02, C03, C04, C05, C06, C07, C08, C09, C10, C11, C12, C13, C14, C15]
      reflectance: [C01, C02, C03, C04, C05, C06]
    composites: [cloud_phase_distinction, cloud_phase_distinction_raw, colorized_ir_clouds, day_microphysics, day_microphysics_agri,
      day_microphysics_eum, day_night, day_severe_storms, false_color, fire_temperature, ndvi, snow, snow_fog, true_color,
      true_color_nocorr, water_vapor]
    modifiers: [apparent, destriped, nir_reflectance, rayleigh_corrected, sunz_corrected]
  fy3_l2:
    datasets:
      counts: ['1', '19', '2', '3', '4', '6', '7']
      plain: [quality_flags, satellite_azimuth_angle, satellite_zenith_angle, solar_azimuth_angle, solar_zenith_angle]
      reflectance: ['1', '19', '2', '3', '4', '6', '7']
    composites: [natural_color, ndvi, true_color]
    modifiers: [rayleigh_corrected, sunz_corrected]
  fy4_l2:
    datasets: {}
    composites: []
    modifiers: []
  fy_awx:
    datasets:
      brightness_temperature: [C07, C08, C09, C10, C11, C12, C13, C14, C15, IR1, IR2, IR3, IR4]
      counts: [C07, C08, C09, C10, C11, C12, C13, C14, C15, IR1, IR2, IR3, IR4, VIS]
      plain: [CLC, CTA, CTA_HIGH, CTA_LOW, CTP, CTT, NDVI, OLR, PRE_24H, PRE_6H, RAIN_INDEX_12H, RAIN_INDEX_1H,
        RAIN_INDEX_24H, RAIN_INDEX_6H, RH_1000, RH_300, RH_400, RH_500, RH_600, RH_700, RH_850, SNW, SSI, SST, TBB,
        TPW, UTH, solar_azimuth_angle, solar_zenith_angle]
      reflectance: [VIS]
    composites: [cloud_phase_distinction, cloud_phase_distinction_raw, colorized_ir_clouds, day_microphysics, day_microphysics_agri,
      day_microphysics_eum, day_night, day_severe_storms, false_color, fire_temperature, fog, ndvi, night_fog, night_microphysics,
      snow, snow_fog, true_color, true_color_nocorr, visible, water_vapor]
    modifiers: [apparent, destriped, nir_reflectance, rayleigh_corrected, sunz_corrected]
  ghi_fy4b_l1:
    datasets:
      brightness_temperature: [C07]
      counts: [C01, C02, C03, C04, C05, C06, C07]
      plain: [calibration_coefficients, calibration_table_C01, calibration_table_C02, calibration_table_C03, calibration_table_C04,
        calibration_table_C05, calibration_table_C06, calibration_table_C07, line_end_time, quality_flags, satellite_azimuth_angle,
        satellite_zenith_angle, solar_azimuth_angle, solar_glint_angle, solar_irradiance, solar_zenith_angle]
      radiance: [C01, C02, C03, C04, C05, C06, C07]
      reflectance: [C01, C02, C03, C04, C05, C06]
    composites: [colorized_ir_clouds, day_night, true_color, true_color_nocorr, true_color_raw]
    modifiers: [apparent, destriped, rayleigh_corrected, sunz_corrected]
  mersi1_l1:
    datasets:
      brightness_temperature: ['5']
      counts: ['1', '10', '11', '12', '13', '14', '15', '16', '17', '18', '19', '2', '20', '3', '4', '5', '6', '7',
        '8', '9']
      plain: [altitude, black_body, calibrator, day_count, day_night_flag, effective_wavelength, ev_start_time,
        frame_count, infrared_coefficients, landcover, landseamask, latitude, longitude, millisecond_count, mirror_side,
        moon_azimuth_angle, moon_zenith_angle, quality_flags, satellite_azimuth_angle, satellite_zenith_angle, scan_number,
        solar_azimuth_angle, solar_coefficients, solar_irradiance, solar_zenith_angle, space_view]
      radiance: ['1', '10', '11', '12', '13', '14', '15', '16', '17', '18', '19', '2', '20', '3', '4', '5', '6',
        '7', '8', '9']
      reflectance: ['1', '10', '11', '12', '13', '14', '15', '16', '17', '18', '19', '2', '20', '3', '4', '6', '7',
        '8', '9']
    composites: [colorized_ir_clouds, day_night, false_color, ndvi, true_color]
    modifiers: [apparent, destriped, rayleigh_corrected, sunz_corrected]
  mersi2_l1:
    datasets:
      brightness_temperature: ['20', '21', '22', '23', '24', '25']
      counts: ['1', '10', '11', '12', '13', '14', '15', '16', '17', '18', '19', '2', '20', '21', '22', '23', '24',
        '25', '3', '4', '5', '6', '7', '8', '9']
      plain: [altitude, black_body, calibrator, day_count, day_night_flag, effective_wavelength, ev_start_time,
        frame_count, infrared_coefficients, landcover, landseamask, latitude, longitude, millisecond_count, mirror_side,
        moon_azimuth_angle, moon_zenith_angle, quality_flags, satellite_azimuth_angle, satellite_zenith_angle, scan_number,
        solar_azimuth_angle, solar_coefficients, solar_irradiance, solar_zenith_angle, space_view]
      radiance: ['1', '10', '11', '12', '13', '14', '15', '16', '17', '18', '19', '2', '20', '21', '22', '23', '24',
        '25', '3', '4', '5', '6', '7', '8', '9']
      reflectance: ['1', '10', '11', '12', '13', '14', '15', '16', '17', '18', '19', '2', '3', '4', '5', '6', '7',
        '8', '9']
    composites: [colorized_ir_clouds, day_night, false_color, fire_temperature, ndvi, true_color]
    modifiers: [apparent, destriped, nir_reflectance, rayleigh_corrected, sunz_corrected]
  mersi3_l1:
    datasets:
      brightness_temperature: ['20', '21', '22', '23', '24', '25']
      counts: ['1', '10', '11', '12', '13', '14', '15', '16', '17', '18', '19', '2', '20', '21', '22', '23', '24',
        '25', '3', '4', '5', '6', '7', '8', '9']
      plain: [altitude, black_body, calibrator, day_count, day_night_flag, effective_wavelength, ev_start_time,
        frame_count, infrared_coefficients, landcover, landseamask, latitude, longitude, millisecond_count, mirror_side,
        moon_azimuth_angle, moon_zenith_angle, quality_flags, satellite_azimuth_angle, satellite_zenith_angle, scan_number,
        solar_azimuth_angle, solar_coefficients, solar_irradiance, solar_zenith_angle, space_view]
      radiance: ['1', '10', '11', '12', '13', '14', '15', '16', '17', '18', '19', '2', '20', '21', '22', '23', '24',
        '25', '3', '4', '5', '6', '7', '8', '9']
      reflectance: ['1', '10', '11', '12', '13', '14', '15', '16', '17', '18', '19', '2', '3', '4', '5', '6', '7',
        '8', '9']
    composites: [colorized_ir_clouds, day_night, false_color, fire_temperature, ndvi, true_color]
    modifiers: [apparent, destriped, nir_reflectance, rayleigh_corrected, sunz_corrected]
  mersi_ll_l1:
    datasets:
      brightness_temperature: ['2', '3', '4', '5', '6', '7']
      counts: ['1', '2', '3', '4', '5', '6', '7']
      plain: [altitude, black_body, calibrator, day_count, day_night_flag, effective_wavelength, ev_start_time,
        frame_count, gain_stage, infrared_coefficients, landcover, landseamask, latitude, longitude, low_light_coefficients,
        millisecond_count, mirror_side, moon_azimuth_angle, moon_illumination_fraction, moon_zenith_angle, quality_flags,
        satellite_azimuth_angle, satellite_zenith_angle, scan_number, solar_azimuth_angle, solar_coefficients, solar_irradiance,
        solar_zenith_angle, space_view]
      radiance: ['1', '2', '3', '4', '5', '6', '7']
      reflectance: ['1']
    composites: [colorized_ir_clouds, day_night, dynamic_dnb, hncc_dnb]
    modifiers: [apparent, destriped, sunz_corrected]
  mersi_rm_l1:
    datasets:
      brightness_temperature: ['6', '7', '8']
      counts: ['1', '2', '3', '4', '5', '6', '7', '8']
      plain: [altitude, black_body, calibrator, day_count, day_night_flag, effective_wavelength, ev_start_time,
        frame_count, infrared_coefficients, landcover, landseamask, latitude, longitude, millisecond_count, mirror_side,
        moon_azimuth_angle, moon_zenith_angle, quality_flags, satellite_azimuth_angle, satellite_zenith_angle, scan_number,
        solar_azimuth_angle, solar_coefficients, solar_irradiance, solar_zenith_angle, space_view]
      radiance: ['1', '2', '3', '4', '5', '6', '7', '8']
      reflectance: ['1', '2', '3', '4', '5']
    composites: [cloudtop, colorized_ir_clouds, day_microphysics, false_color, ndvi]
    modifiers: [apparent, destriped, nir_reflectance, rayleigh_corrected, sunz_corrected]
  virr_l1:
    datasets:
      brightness_temperature: ['3', '4', '5']
      counts: ['1', '10', '2', '3', '4', '5', '6', '7', '8', '9']
      plain: [altitude, black_body, calibrator, day_count, day_night_flag, effective_wavelength, ev_start_time,
        frame_count, infrared_coefficients, landcover, landseamask, latitude, longitude, millisecond_count, mirror_side,
        moon_azimuth_angle, moon_zenith_angle, quality_flags, radiance_offsets, radiance_scales, satellite_azimuth_angle,
        satellite_zenith_angle, scan_number, solar_azimuth_angle, solar_coefficients, solar_irradiance, solar_zenith_angle,
        space_view]
      radiance: ['1', '10', '2', '3', '4', '5', '6', '7', '8', '9']
      reflectance: ['1', '10', '2', '6', '7', '8', '9']
    composites: [colorized_ir_clouds, day_night, false_color, ndvi, true_color]
    modifiers: [apparent, destriped, nir_reflectance, rayleigh_corrected, sunz_corrected]
  vissr_l1:
    datasets:
      brightness_temperature: [IR1, IR2, IR3, IR4]
      counts: [IR1, IR2, IR3, IR4, VIS]
      plain: [satellite_azimuth_angle, satellite_zenith_angle, solar_azimuth_angle, solar_glint_angle, solar_zenith_angle]
      reflectance: [VIS]
    composites: [colorized_ir_clouds, day_night, fog, night_fog, night_microphysics, visible]
    modifiers: [apparent, destriped, sunz_corrected]
reader options: [mask_saturated, mask_bad_scans, skip_damaged, coefficients, balance, line_times]
coefficients: [polynomial, irradiance, wavenumber, a, b]
attributes:
  FY-3E: [ancillary_variables, area, calibration, dataset_attributes, end_orbit, end_time, file_attributes, instruments,
    long_name, modifiers, name, platform_name, reader, resolution, rows_per_scan, sensor, standard_name, start_orbit,
    start_time, units, wavelength]
  GHI: [ancillary_variables, area, calibration, calibration_quality_flag, data_quality, dataset_attributes, end_time,
    file_attributes, infrared_calibration_software_version, instruments, long_name, modifiers, mtf_software_version,
    name, navigation_quality_flag, navigation_software_version, orbital_parameters, pixel_quality_flag, platform_name,
    reader, resolution, scan_quality_flag, sensor, standard_name, start_time, stray_light_software_version, units,
    visible_calibration_software_version, wavelength]
  LSR: [ancillary_variables, area, calibration, dataset_attributes, end_time, file_attributes, instruments, long_name,
    modifiers, name, platform_name, reader, resolution, sensor, standard_name, start_time, units, wavelength]
commands:
  fy-satpy:
    required: []
    --version: [switch]
    --verbose: [-v, switch]
    --help: [-h, switch]
  demo:
    required: []
    --help: [-h, switch]
  info:
    required: [files]
    files: [takes many]
    --all: [switch]
    --last: [takes 1]
    --json: [switch]
    --help: [-h, switch]
  quicklook:
    required: [files]
    files: [takes many]
    --output: [-o, takes 1]
    --format: [takes 1, choice png, choice jpeg, choice webp]
    --product: [-p, takes 1, repeatable]
    --bounds: [takes 4]
    --res: [takes 1]
    --range: [takes 2]
    --cmap: [takes 1]
    --title: [takes 1]
    --size: [takes 1]
    --coastlines: [--no-coastlines, switch]
    --overlay: [takes 1, repeatable]
    --track: [takes 1]
    --follow: [switch]
    --lang: [takes 1, choice en, choice zh]
    --overwrite: [switch]
    --start: [takes 1]
    --end: [takes 1]
    --last: [takes 1]
    --tz: [takes 1]
    --shape: [takes 1]
    --where: [takes 1, repeatable]
    --destripe: [switch]
    --skip-damaged: [switch]
    --workers: [takes 1]
    --scheduler: [takes 1]
    --every: [takes 1]
    --stat: [takes 1, repeatable, choice mean, choice min, choice max, choice sum, choice count, choice total, choice
        max-ndvi, choice nadir, choice latest]
    --min-coverage: [takes 1]
    --day-start: [takes 1]
    --clear: [switch]
    --keep: [takes 1, repeatable]
    --celsius: [switch]
    --help: [-h, switch]
  animate:
    required: [files]
    files: [takes many]
    --output: [-o, takes 1]
    --fps: [takes 1]
    --product: [-p, takes 1, repeatable]
    --bounds: [takes 4]
    --res: [takes 1]
    --range: [takes 2]
    --cmap: [takes 1]
    --title: [takes 1]
    --size: [takes 1]
    --coastlines: [--no-coastlines, switch]
    --overlay: [takes 1, repeatable]
    --track: [takes 1]
    --follow: [switch]
    --lang: [takes 1, choice en, choice zh]
    --overwrite: [switch]
    --start: [takes 1]
    --end: [takes 1]
    --last: [takes 1]
    --tz: [takes 1]
    --shape: [takes 1]
    --where: [takes 1, repeatable]
    --destripe: [switch]
    --skip-damaged: [switch]
    --workers: [takes 1]
    --scheduler: [takes 1]
    --every: [takes 1]
    --stat: [takes 1, repeatable, choice mean, choice min, choice max, choice sum, choice count, choice total, choice
        max-ndvi, choice nadir, choice latest]
    --min-coverage: [takes 1]
    --day-start: [takes 1]
    --clear: [switch]
    --keep: [takes 1, repeatable]
    --celsius: [switch]
    --help: [-h, switch]
  view:
    required: [files]
    files: [takes many]
    --product: [-p, takes 1, repeatable]
    --port: [takes 1]
    --browser: [--no-browser, switch]
    --overlay: [takes 1, repeatable]
    --start: [takes 1]
    --end: [takes 1]
    --last: [takes 1]
    --tz: [takes 1]
    --clear: [switch]
    --keep: [takes 1, repeatable]
    --celsius: [switch]
    --range: [takes 2]
    --cmap: [takes 1]
    --lang: [takes 1, choice en, choice zh]
    --help: [-h, switch]
  grid:
    required: [files, --product]
    files: [takes many]
    --product: [-p, takes 1, repeatable]
    --bounds: [takes 4]
    --res: [takes 1]
    --crs: [takes 1]
    --area: [takes 1]
    --allow-huge: [switch]
    --output: [-o, takes 1]
    --format: [takes 1, choice geotiff, choice cog, choice netcdf, choice png, choice jpeg, choice webp]
    --overwrite: [switch]
    --calibration: [takes 1, choice reflectance, choice brightness_temperature, choice radiance, choice counts]
    --coastlines: [switch]
    --overlay: [takes 1, repeatable]
    --mosaic: [switch]
    --stack: [switch]
    --time-first: [switch]
    --start: [takes 1]
    --end: [takes 1]
    --last: [takes 1]
    --tz: [takes 1]
    --shape: [takes 1]
    --where: [takes 1, repeatable]
    --destripe: [switch]
    --skip-damaged: [switch]
    --workers: [takes 1]
    --scheduler: [takes 1]
    --every: [takes 1]
    --stat: [takes 1, repeatable, choice mean, choice min, choice max, choice sum, choice count, choice total, choice
        max-ndvi, choice nadir, choice latest]
    --min-coverage: [takes 1]
    --day-start: [takes 1]
    --clear: [switch]
    --keep: [takes 1, repeatable]
    --celsius: [switch]
    --help: [-h, switch]
  extract:
    required: [files, --product, --output]
    files: [takes many]
    --product: [-p, takes 1, repeatable]
    --output: [-o, takes 1]
    --points: [takes 1]
    --columns: [takes 1]
    --point: [takes 2, repeatable]
    --window: [takes 1]
    --name-field: [takes 1]
    --bounds: [takes 4]
    --calibration: [takes 1, choice reflectance, choice brightness_temperature, choice radiance, choice counts]
    --overwrite: [switch]
    --start: [takes 1]
    --end: [takes 1]
    --last: [takes 1]
    --tz: [takes 1]
    --shape: [takes 1]
    --where: [takes 1, repeatable]
    --destripe: [switch]
    --skip-damaged: [switch]
    --workers: [takes 1]
    --scheduler: [takes 1]
    --every: [takes 1]
    --stat: [takes 1, repeatable, choice mean, choice min, choice max, choice sum, choice count, choice total, choice
        max-ndvi, choice nadir, choice latest]
    --min-coverage: [takes 1]
    --day-start: [takes 1]
    --clear: [switch]
    --keep: [takes 1, repeatable]
    --celsius: [switch]
    --help: [-h, switch]
  check:
    required: [files]
    files: [takes many]
    --json: [switch]
    --help: [-h, switch]
  readers:
    required: []
    --help: [-h, switch]
python:
  fy_satpy.DamagedFileError:
    is a: [FileError, FengYunError, Exception]
    parameters: [file, cause]
  fy_satpy.FengYunError:
    is a: [Exception]
  fy_satpy.FileError:
    is a: [FengYunError, Exception]
    parameters: [file, cause]
  fy_satpy.OutsideDataError:
    is a: [FengYunError, Exception]
  fy_satpy.animate:
    parameters: [files, products=None, out='.', '*', fps=5, bounds=None, res=None, shape=None, where=(), destripe=False,
      range=None, cmap=None, title=None, size=1000, coastlines=True, overlay=(), track=None, follow=False, lang='en',
      start=None, end=None, last=None, overwrite=False, skip_damaged=False, workers=None, scheduler=None, every=None,
      stat=None, min_coverage=0.75, tz=None, day_start=None, clear=False, keep=(), celsius=False]
  fy_satpy.draw_overlays:
    parameters: [image, coastlines=True, overlays=()]
  fy_satpy.extract:
    parameters: [files, products, out=None, '*', points=None, columns=None, window=None, shape=None, where=(), name_field=None,
      bounds=None, calibration=None, destripe=False, start=None, end=None, last=None, overwrite=False, skip_damaged=False,
      workers=None, scheduler=None, every=None, stat=None, min_coverage=0.75, tz=None, day_start=None, clear=False,
      keep=(), celsius=False]
  fy_satpy.grid:
    parameters: [files, products, out='.', '*', bounds=None, res=None, crs=None, area=None, shape=None, where=(),
      allow_huge=False, format=None, overwrite=False, calibration=None, destripe=False, coastlines=False, overlay=(),
      start=None, end=None, last=None, mosaic=False, stack=False, time_first=False, skip_damaged=False, workers=None,
      scheduler=None, every=None, stat=None, min_coverage=0.75, tz=None, day_start=None, clear=False, keep=(), celsius=False]
  fy_satpy.open_scene:
    parameters: [files, '**reader_options']
  fy_satpy.quicklook:
    parameters: [files, products=None, out='.', '*', format=None, bounds=None, res=None, shape=None, where=(), destripe=False,
      range=None, cmap=None, title=None, size=1000, coastlines=True, overlay=(), track=None, follow=False, lang='en',
      start=None, end=None, last=None, overwrite=False, skip_damaged=False, workers=None, scheduler=None, every=None,
      stat=None, min_coverage=0.75, tz=None, day_start=None, clear=False, keep=(), celsius=False]
  fy_satpy.read_response:
    parameters: [path]
  fy_satpy.regrid:
    parameters: [scene, bounds=None, res=None, '*', area=None, crs=None, max_cells=2000000000]
  fy_satpy.samples.truth: module
  fy_satpy.samples.write_agri:
    parameters: [folder, platform='FY-4B', '*', 'region=(580, 1560, 40, 48)', longitude=105.0, kinds=None, 'start=datetime.datetime(2023,
        6, 21, 4, 0)', noise=False, haze=False, compress=False]
  fy_satpy.samples.write_agri_product:
    parameters: [folder, product='LST', platform='FY-4B', '*', 'region=(580, 1560, 40, 48)', resolution=None, longitude=105.0,
      'start=datetime.datetime(2023, 6, 21, 4, 0)']
  fy_satpy.samples.write_awx:
    parameters: [folder, platform='FY-2G', '*', channels=None, projection='lambert', 'centre=(114.0, 30.0)', 'shape=(60,
        80)', km=5, 'start=datetime.datetime(2023, 6, 21, 4, 0)']
  fy_satpy.samples.write_awx_grid:
    parameters: [folder, platform='FY-2G', '*', element='TBB', 'centre=(114.0, 30.0)', 'shape=(41, 61)', 'start=datetime.datetime(2023,
        6, 21, 4, 0)']
  fy_satpy.samples.write_cloud_mask:
    parameters: [folder, '*', scans=2, first_scan=0, bytes_last=False]
  fy_satpy.samples.write_fire_list:
    parameters: [folder, 'places=((116.4, 39.9), (101.25, 24.5), (-55.5, -10.125), (131.0, -14.75))', '*', 'date=datetime.date(2023,
        6, 21)']
  fy_satpy.samples.write_ghi:
    parameters: [folder, '*', 'region=(1180, 1900, 40, 48)', longitude=133.0, kinds=None, 'start=datetime.datetime(2023,
        6, 21, 4, 0)', noise=False, haze=False, compress=False]
  fy_satpy.samples.write_hammer_tile:
    parameters: [folder, tile='30A0', '*', cells=100, 'date=datetime.date(2023, 6, 20)', compress=False]
  fy_satpy.samples.write_mersi:
    parameters: [folder, platform='FY-3E', '*', scans=4, kinds=None, start=None, 'centre=(115.0, 30.0)', heading=-10.0,
      first_scan=0, noise=False, stripes=0.0, haze=False, low_light_counts=False, compress=False]
  fy_satpy.samples.write_surface_reflectance:
    parameters: [folder, '*', res=0.5, tile=None, 'date=datetime.date(2023, 6, 21)', corners_are_centres=False,
      compress=False]
  fy_satpy.samples.write_virr:
    parameters: [folder, platform='FY-3C', '*', lines=40, start=None, 'centre=(115.0, 30.0)', heading=-10.0, first_line=0,
      station=False, noise=False, haze=False, compress=False]
  fy_satpy.samples.write_vissr:
    parameters: [folder, platform='FY-2G', '*', 'channels=(''IR1'', ''IR2'', ''IR3'', ''IR4'', ''VIS'')', separate=False,
      'lines=(0, 2288)', longitude=99.5, subpoint=1144, 'start=datetime.datetime(2019, 1, 18, 4, 0)']
  fy_satpy.samples.truth.Earth:
    parameters: [lon, lat]
  an Earth:
    temperature:
      parameters: [wavelength]
    reflectance:
      parameters: [wavelength]
    surface_reflectance:
      parameters: [wavelength]
    land: value
    cloud: value
  a response:
    radiance:
      parameters: [temperature]
    brightness_temperature:
      parameters: [radiance]
    central_wavelength: value
    wavelength: value
    response: value
json:
  info: [errors, observations, observations.composites, observations.name, observations.waits_for, passes, passes.companions_found,
    passes.companions_missing, passes.composites, passes.coverage, passes.coverage.east, passes.coverage.north,
    passes.coverage.south, passes.coverage.west, passes.datasets, passes.descriptions, passes.descriptions.C01,
    passes.descriptions.C02, passes.descriptions.C03, passes.descriptions.C04, passes.descriptions.C05, passes.descriptions.C06,
    passes.descriptions.C07, passes.descriptions.calibration_coefficients, passes.descriptions.calibration_table_C01,
    passes.descriptions.calibration_table_C02, passes.descriptions.calibration_table_C03, passes.descriptions.calibration_table_C04,
    passes.descriptions.calibration_table_C05, passes.descriptions.calibration_table_C06, passes.descriptions.calibration_table_C07,
    passes.descriptions.cimss_cloud_type, passes.descriptions.cimss_cloud_type_raw, passes.descriptions.cloud_phase_distinction,
    passes.descriptions.cloud_phase_distinction_raw, passes.descriptions.colorized_ir_clouds, passes.descriptions.day_night,
    passes.descriptions.green_snow, passes.descriptions.ir108_3d, passes.descriptions.ir_cloud_day, passes.descriptions.line_end_time,
    passes.descriptions.natural_color, passes.descriptions.natural_color_raw, passes.descriptions.natural_enh, passes.descriptions.overview,
    passes.descriptions.overview_raw, passes.descriptions.quality_flags, passes.descriptions.satellite_azimuth_angle,
    passes.descriptions.satellite_zenith_angle, passes.descriptions.solar_azimuth_angle, passes.descriptions.solar_glint_angle,
    passes.descriptions.solar_irradiance, passes.descriptions.solar_zenith_angle, passes.descriptions.true_color,
    passes.descriptions.true_color_nocorr, passes.descriptions.true_color_raw, passes.end_time, passes.files, passes.files.attributes,
    passes.files.given, passes.files.path, passes.files.type, passes.observation, passes.reader, passes.satellite,
    passes.sensor, passes.start_time, passes.wavelengths, passes.wavelengths.C01, passes.wavelengths.C02, passes.wavelengths.C03,
    passes.wavelengths.C04, passes.wavelengths.C05, passes.wavelengths.C06, passes.wavelengths.C07]
  check: [contradictions, granules, granules.files, granules.files.attributes, granules.files.bytes, granules.files.datasets,
    granules.files.datasets.*, granules.files.datasets.*.attributes, granules.files.datasets.*.shape, granules.files.datasets.*.type,
    granules.files.name, granules.findings, granules.findings.check, granules.findings.detail, granules.findings.status,
    granules.reader, granules.satellite, versions, versions.fy-satpy, versions.h5py, versions.python, versions.satpy]
outputs:
  grid a swath:
    FY3E_MERSI-LL_20230304_103000_6.tif:
      layout: 1 x float32, no data nan, EPSG:4326
      tags: [AREA_OR_POINT, TIFFTAG_DATETIME, comment, end_time, fy_satpy_record, long_name, name, platform_name,
        reader, sensor, software, standard_name, start_time, units]
      band tags: []
  grid a product:
    FY3D_MERSI_LSR_GBAL_POAD_200000M_20230621_000000_3.tif:
      layout: 1 x float32, no data nan, EPSG:4326
      tags: [AREA_OR_POINT, TIFFTAG_DATETIME, comment, end_time, fy_satpy_record, long_name, name, platform_name,
        reader, sensor, software, standard_name, start_time, units]
      band tags: []
  grid a composite:
    FY4B_GHI_20230621_040000_true_color.tif:
      layout: 4 x uint8, no data None, EPSG:4326
      tags: [AREA_OR_POINT, TIFFTAG_DATETIME, balance_gains, balance_origin, comment, end_time, fy_satpy_record,
        name, platform_name, reader, sensor, software, standard_name, start_time]
      band tags: []
  grid a mosaic:
    mosaic_20230621_040000_20230621_040059_C07.tif:
      layout: 1 x float32, no data nan, EPSG:4326
      tags: [AREA_OR_POINT, TIFFTAG_DATETIME, comment, end_time, fy_satpy_record, long_name, name, platform_name,
        reader, sensor, software, standard_name, start_time, units]
      band tags: []
  grid as netcdf:
    FY4B_GHI_20230621_040000_C07.nc:
      attributes: [Conventions, comment, end_time, fy_satpy_record, history, platform_name, reader, sensor, start_time,
        title]
      lon(lon) float64: [axis, standard_name, units]
      lat(lat) float64: [axis, standard_name, units]
      time() float64: [calendar, standard_name, units]
      crs() int32: [crs_wkt, geographic_crs_name, grid_mapping_name, horizontal_datum_name, inverse_flattening,
        longitude_of_prime_meridian, prime_meridian_name, reference_ellipsoid_name, semi_major_axis, semi_minor_axis]
      C07(lat, lon) float32: [_FillValue, coordinates, grid_mapping, long_name, standard_name, units]
  grid as png: {FY4B_GHI_20230621_040000_C07.png: picture}
  quicklook: {FY4B_GHI_20230621_040000_C07_quicklook.png: picture}
