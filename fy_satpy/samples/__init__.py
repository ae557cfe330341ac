"""Writers of synthetic FengYun files, for the demo, tests and benchmarks.

The files are real HDF5 or AWX in the documented layout. What they show is invented: a known function of place,
`truth`, so that any calibrated or gridded value can be checked.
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
