"""Satpy readers and a command line for FengYun satellite imagery.

`grid`, `extract`, `quicklook` and `animate` have many arguments in common. They are explained here once.

# Shared arguments

An observation is one pass of a polar satellite, or one frame of a geostationary satellite.

**What to read**

- `files`: A file, folder, pattern, archive or URL, or a list of them. See [input files](inputs.md).
- `products`: One product or a list. A product is a name that `fy-satpy info` lists (`"C13"`), a wavelength in µm
  (`10.8`), or an [expression](periods.md#arithmetic) (`"btd=C13-C14"`).
- `start`: Skip data that end before this time. Give a `datetime`, a `date`, or text such as `"2023-03-04T10:00"`.
  A time without a zone is in the zone `tz`.
- `end`: Skip data that begin after this time. It has the same forms as `start`. A date includes that whole day.
- `last`: Use only the newest data: `"30min"`, `"6h"`, `"2d"` or a `timedelta`. The length is counted back from the
  newest observation, not from now.
- `bounds`: A box, as `(west, south, east, north)` in degrees. These are the outer edges of a map. If west is greater
  than east, the box crosses the date line. The default is the box around `shape`, or else around the data.
- `shape`: A shapefile (also zipped), GeoJSON file or GeoPackage with [regions](regions.md). Only data inside the
  regions are used.
- `where`: Use only some features of `shape`. Give `"FIELD=VALUE"`, a list of such texts, or a dict.

**Masks and units**

- `clear`: Keep only the pixels that the cloud mask calls clear or probably clear. The cloud mask must be in `files`.
- `keep`: Keep only the pixels where a [test](periods.md#masks) is true, such as `"solar_zenith_angle<85"`. Give one
  test or a list.
- `celsius`: Give temperatures in degrees Celsius instead of kelvin.
- `destripe`: Remove the stripes from MERSI's bands, also inside composites.

**Statistics over time**

- `every`: Make one result for each [period](periods.md#periods), such as `"30min"`, `"hour"`, `"3h"`, `"day"`,
  `"5day"`, `"10day"`, `"month"`, `"year"` or `"all"`. If you give only `stat`, the period is `"all"`.
- `stat`: The [statistic](periods.md#statistics) of each period: `"mean"` (the default), `"min"`, `"max"`, `"sum"`,
  `"count"`, `"total"`, `"max-ndvi"`, `"nadir"` or `"latest"`.
- `min_coverage`: For `stat="total"`, the share of the period that must have data, from 0 to 1. With less data, the
  total is left empty.
- `tz`: The time zone, such as `"Asia/Shanghai"`, `"+08:00"` or a `tzinfo`. It applies to periods, to `start` and
  `end`, and to the times in tables and titles. The default is UTC.
- `day_start`: When a day begins, such as `"20:00"` or a `time`. The default is midnight.

**Running**

- `overwrite`: Replace outputs that exist. By default, maps, figures and animations that are up to date are kept,
  and a table that exists is an error.
- `skip_damaged`: Continue without damaged files. They are reported to the logger `fy_satpy`.
- `workers`: Work in this many local processes. Your script must then start its work under
  `if __name__ == "__main__":`, because each process imports the script.
- `scheduler`: The address of a dask cluster to use instead of `workers`. The cluster's workers need fy-satpy, and
  must see the files under the same paths.

# Figure arguments

`quicklook` and `animate` also take these arguments.

- `res`: The cell size of the map: degrees (`0.02`), or text with a unit (`"250m"`, `"2km"`).
- `range`: The ends of the colour bar, as `(low, high)` in the product's units. `"auto"` takes the percentiles 1 and
  99 of the picture. By default, known products have [fixed scales](colour-scales.md).
- `cmap`: The name of a Matplotlib colour map, such as `"turbo"`, or a file with a table of values and colours.
- `title`: Text that replaces the satellite and product in the title. The time is still shown.
- `size`: The width (`1600`), or the width and height (`(1920, 1080)` or `"1920x1080"`), in pixels from 300 to 6000.
- `coastlines`: Whether to draw coastlines.
- `overlay`: A shapefile (also zipped), GeoJSON file or GeoPackage to draw on the map, or a list of them.
- `track`: A CSV, TXT or XLSX file with the times and positions of a storm. The storm's track is drawn on the map.
- `follow`: Centre each figure on the storm of `track`. `bounds` then gives only the size of the box.
- `lang`: The language of the labels: `"en"` for English or `"zh"` for Chinese.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from fy_satpy.errors import DamagedFileError, FengYunError, FileError, OutsideDataError

if TYPE_CHECKING:
    from fy_satpy.api import animate, extract, grid, quicklook
    from fy_satpy.gridding.scene import regrid
    from fy_satpy.io.response import read_response
    from fy_satpy.rendering.drawing import draw_overlays
    from fy_satpy.tasks.opening import open_scene

__all__ = [
    "DamagedFileError",
    "FengYunError",
    "FileError",
    "OutsideDataError",
    "animate",
    "draw_overlays",
    "extract",
    "grid",
    "open_scene",
    "quicklook",
    "read_response",
    "regrid",
]

# Satpy imports this package to find `etc/`, so nothing heavy is loaded until it is used.
_LAZY = {
    "draw_overlays": "fy_satpy.rendering.drawing",
    **dict.fromkeys(("animate", "extract", "grid", "quicklook"), "fy_satpy.api"),
    "open_scene": "fy_satpy.tasks.opening",
    "regrid": "fy_satpy.gridding.scene",
    "read_response": "fy_satpy.io.response",
}


def __getattr__(name: str) -> object:
    if name in _LAZY:
        return getattr(import_module(_LAZY[name]), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
