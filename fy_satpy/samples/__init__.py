"""Functions that write synthetic FengYun files, so that you can try fy-satpy without real data.

```python
from fy_satpy import samples

files = samples.write_mersi("granule", "FY-3D", kinds=["1000M", "GEO1K"])
```

The files are valid HDF5, NetCDF or AWX files in the documented layout. They show an invented Earth.
`truth.Earth` gives the true values of that Earth at any place, so you can check any calibrated or gridded value.

Each function returns the list of the paths that it wrote. Asking for a kind of file that the satellite does not have
raises `FengYunError`.

# Sample arguments

These arguments mean the same in every function that has them.

- `folder`: The folder to write into. It is created if necessary.
- `start`: When the observation begins, as a `datetime` in UTC without a zone.
- `centre`: The place in the middle of the data, as `(lon, lat)` in degrees. For a granule, the satellite is above
  this place halfway through the granule.
- `heading`: The direction in which the satellite flies, in degrees clockwise from north.
- `longitude`: The longitude of the geostationary satellite, in degrees east.
- `noise`: Add the noise of an instrument.
- `haze`: Add the haze of the air to the solar bands.
- `compress`: Store the images with gzip compression.
"""

from fy_satpy.samples import truth
from fy_satpy.samples.awx import write_awx, write_awx_grid
from fy_satpy.samples.fy4 import write_agri, write_ghi
from fy_satpy.samples.fy4_level2 import write_agri_product
from fy_satpy.samples.mersi import write_mersi
from fy_satpy.samples.products import write_cloud_mask, write_fire_list, write_hammer_tile, write_surface_reflectance
from fy_satpy.samples.virr import write_virr
from fy_satpy.samples.vissr import write_vissr

__all__ = [
    "truth",
    "write_agri",
    "write_agri_product",
    "write_awx",
    "write_awx_grid",
    "write_cloud_mask",
    "write_fire_list",
    "write_ghi",
    "write_hammer_tile",
    "write_mersi",
    "write_surface_reflectance",
    "write_virr",
    "write_vissr",
]
