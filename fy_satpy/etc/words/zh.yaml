# Simplified Chinese. In all keys, case does not count, and _ is a space. What is not listed stays in English.

products:  # by name
  true_color: 真彩色
  true_color_nocorr: 真彩色（未作大气订正）
  true_color_raw: 真彩色（未订正）
  natural_color: 自然色
  natural_color_raw: 自然色（未订正）
  false_color: 假彩色
  day_night: 昼夜合成云图
  visible: 可见光云图
  colorized_ir_clouds: 红外增强云图
  overview: 三通道合成云图
  overview_raw: 三通道合成云图（未订正）
  airmass: 气团 RGB
  ash: 火山灰 RGB
  dust: 沙尘 RGB
  fog: 雾 RGB
  night_fog: 夜间雾 RGB
  snow: 积雪 RGB
  snow_fog: 雪雾 RGB
  green_snow: 积雪假彩色
  cloudtop: 云顶 RGB
  convection: 对流 RGB
  day_severe_storms: 白天强对流 RGB
  day_microphysics: 白天云微物理 RGB
  day_microphysics_agri: 白天云微物理 RGB
  day_microphysics_eum: 白天云微物理 RGB
  night_microphysics: 夜间云微物理 RGB
  24h_microphysics: 全天云微物理 RGB
  cloud_phase: 云相态 RGB
  cloud_phase_distinction: 云相态识别 RGB
  cloud_phase_distinction_raw: 云相态识别 RGB（未订正）
  fire_temperature: 火点温度 RGB
  water_vapor: 水汽 RGB
  water_vapour: 水汽 RGB
  water_vapors1: 水汽 RGB
  water_vapors2: 差分水汽 RGB
  dynamic_dnb: 微光云图（动态增强）
  hncc_dnb: 微光云图（近恒定对比度）
  histogram_dnb: 微光云图（直方图均衡）
  adaptive_dnb: 微光云图（自适应增强）
  ndvi: 归一化植被指数
  fires: 火点
  CLM: 云检测
  cloud_mask: 云检测
  CLT: 云类型
  CLP: 云相态
  CLC: 云分类
  CTH: 云顶高度
  CTT: 云顶温度
  CTP: 云顶气压
  CFR: 云量
  CTA: 总云量
  CTA_LOW: 低云量
  CTA_HIGH: 高云量
  FHS: 火点/热点检测
  GFR: 全球火点
  LST: 地表温度
  LSR: 陆表反射比
  SST: 海表温度
  SNW: 积雪覆盖
  SNC: 积雪覆盖
  AOD: 气溶胶光学厚度
  QPE: 降水估计
  Precipitation: 降水估计
  PRE_6H: 6 小时降水估计
  PRE_24H: 24 小时降水估计
  RAIN_INDEX_1H: 1 小时降水指数
  RAIN_INDEX_6H: 6 小时降水指数
  RAIN_INDEX_12H: 12 小时降水指数
  RAIN_INDEX_24H: 24 小时降水指数
  SSI: 地面入射太阳辐射
  DirSSI: 地面太阳直接辐射
  DifSSI: 地面太阳散射辐射
  OLR: 射出长波辐射
  RSR: 反射短波辐射
  TPW: 大气可降水量
  LPW_LOW: 低层大气可降水量
  LPW_MID: 中层大气可降水量
  LPW_HIGH: 高层大气可降水量
  UTH: 对流层上部湿度
  TBB: 相当黑体亮度温度
  DQF: 数据质量标识
  quality_flags: 质量标识
  solar_zenith_angle: 太阳天顶角
  solar_azimuth_angle: 太阳方位角
  satellite_zenith_angle: 卫星天顶角
  satellite_azimuth_angle: 卫星方位角
  moon_zenith_angle: 月亮天顶角
  moon_azimuth_angle: 月亮方位角
  longitude: 经度
  latitude: 纬度
  altitude: 海拔高度
  landseamask: 海陆掩码
  landcover: 土地覆盖类型

product_patterns:  # the whole name matches, and each {} takes a group
  '(C\d\d|\d\d?|IR\d|VIS)': 通道 {}
  'NOMChannel(\d\d)': 通道 C{}
  '(\d+)[._](\d+) ?(?:um)?': '{}.{} μm 通道'
  'RH_(\d+)': '{} hPa 相对湿度'

terms:
  # Long names
  Brightness temperature: 亮温
  Reflectance: 反射率
  Radiance: 辐亮度
  Counts: 计数值
  Surface reflectance: 地表反射率
  Surface counts: 地表反射率计数值
  Cloud mask: 云检测
  Conditions and tests of the cloud mask: 云检测的条件与判据
  Cloud type: 云类型
  Cloud phase: 云相态
  Cloud class: 云分类
  Cloud top height: 云顶高度
  Cloud top temperature: 云顶温度
  Cloud top pressure: 云顶气压
  Cloud fraction: 云量
  Total cloud amount: 总云量
  Low cloud amount: 低云量
  High cloud amount: 高云量
  Fog: 雾
  Fire and hot spots: 火点/热点检测
  Land surface temperature: 地表温度
  Sea surface temperature: 海表温度
  Precipitation: 降水
  Surface solar irradiance: 地面入射太阳辐射
  Sunlight at the surface: 地面入射太阳辐射
  Direct surface solar irradiance: 地面太阳直接辐射
  Diffuse surface solar irradiance: 地面太阳散射辐射
  Outgoing longwave radiation: 射出长波辐射
  Reflected shortwave radiation: 反射短波辐射
  Total precipitable water: 大气可降水量
  Precipitable water in clear air: 晴空大气可降水量
  Precipitable water of the low layer: 低层大气可降水量
  Precipitable water of the middle layer: 中层大气可降水量
  Precipitable water of the high layer: 高层大气可降水量
  Upper tropospheric humidity: 对流层上部湿度
  Vegetation index: 植被指数
  Normalized difference vegetation index: 归一化植被指数
  Snow cover class: 积雪覆盖
  Aerosol optical depth: 气溶胶光学厚度
  Wind speed: 风速
  Wind direction: 风向
  Quality flags: 质量标识
  Quality of the pixel: 像元质量
  Land-sea mask: 海陆掩码
  Land cover: 土地覆盖类型
  Share of the period that was observed: 时段内有观测的比例
  # Classes
  cloud: 云
  cloudy: 云
  probably_cloud: 可能云
  probably_clear: 可能晴空
  clear: 晴空
  uncertain: 不确定
  supercooled: 过冷水云
  cirrus: 卷云
  overlap: 多层云
  fire: 火点
  glint: 耀斑
  land: 陆地
  water: 水体
  desert: 荒漠
  night: 夜间
  space: 太空
  fill: 填充值
  no_data: 无数据
  no_value: 无值
  valid: 有效
  out_of_range: 超出范围
  good: 优
  good_pixel: 优质像元
  conditionally_usable_pixel: 有条件可用像元
  out_of_range_pixel: 超出范围像元
  no_value_pixel: 无值像元
  not described: 未说明
  # Statistics
  mean: 平均值
  min: 最小值
  max: 最大值
  sum: 总和
  count: 有效次数
  total: 累计量
  max-ndvi: 最大 NDVI 合成
  nadir: 最近星下点合成
  latest: 最新值合成
  # Units. Symbols stay as they are
  degree: 度
  degrees: 度
  degC: °C
  # Titles. Each {} is filled in
  synthetic: 合成样例
  UTC: 世界时
  UTC+08:00: 北京时
  '{year}-{month:02}-{day:02}': '{year}年{month}月{day}日'
  '{start} to {end} {zone}, {statistic} of {count}': '{start} 至 {end} {zone}，{count} 次观测的{statistic}'

term_patterns:  # groups are translated in turn
  'Band at ([\d.]+) um': '{} μm 通道'
  'Band (\S+) (.+)': 通道 {} {}
  'Rain over (\d+) hours?': '{} 小时降水估计'
  'Rain index over (\d+) hours?': '{} 小时降水指数'
  'Relative humidity at (\d+) hPa': '{} hPa 相对湿度'
  'Status of (\S+)': '{} 的状态'
  'Quality of (\S+)': '{} 的质量标识'
  'Observations with a value of (\S+)': '{} 的有效观测次数'
  'cloud (\d)': 云（判据 {}）
  'satellite zenith over (\d+)': 卫星天顶角大于 {}°
  'solar zenith over (\d+)': 太阳天顶角大于 {}°
  '([\d.]+)um under (\d+)K': '{} μm 亮温低于 {} K'

classes:  # that mean something else in one product, by its long name
  Cloud type: &phases {water: 暖水云, mixed: 混合云, ice: 冰云}
  Cloud phase: *phases
