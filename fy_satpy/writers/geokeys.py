"""Where a GeoTIFF keeps its CRS: in its keys if GDAL reads it back from there, else in a file beside it."""

from collections.abc import Iterable
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
import rasterio
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from pyresample.geometry import AreaDefinition

_SAME_PLACE = 1e-3  # of a cell


def _read_back(options: dict[str, Any]) -> CRS | None:
    one_cell = {"width": 1, "height": 1, "count": 1, "dtype": "uint8", "transform": rasterio.Affine.scale(2, -2)}
    with rasterio.Env(GDAL_PAM_ENABLED=False), rasterio.MemoryFile() as memory:
        memory.open(driver="GTiff", **one_cell, **options).close()
        with memory.open() as file:
            return CRS(file.crs.to_wkt()) if file.crs else None


def _places_alike(area: AreaDefinition, crs: CRS) -> bool:
    if crs.equals(area.crs, ignore_axis_order=True):
        return True
    left, bottom, right, top = area.area_extent
    cells = np.meshgrid(np.linspace(left, right, 9)[1:-1], np.linspace(bottom, top, 9)[1:-1])
    try:
        # Both go through a transformation, which may wrap a cell round the Earth or find it in space.
        there = Transformer.from_crs(area.crs, crs, always_xy=True).transform(*cells)
        back = Transformer.from_crs(area.crs, area.crs.geodetic_crs, always_xy=True)
        right_places = back.transform(*back.transform(*cells), direction="INVERSE")
    except ProjError:
        return False
    slack = _SAME_PLACE * abs(area.pixel_size_x)
    is_alike = np.isclose(there, right_places, rtol=0, atol=slack) | np.isclose(there, cells, rtol=0, atol=slack)
    return bool(is_alike.all())


def crs_options(area: AreaDefinition, flavours: Iterable[str]) -> dict[str, Any]:
    """Return rasterio's options that put a grid's CRS into the keys, or none if they cannot hold it."""
    for flavour in flavours:
        options = {"crs": area.crs, "geotiff_keys_flavor": flavour}
        if (found := _read_back(options)) and _places_alike(area, found):
            return options
    return {}


def aux_xml(crs: CRS) -> str:
    return f"<PAMDataset><SRS>{escape(crs.to_wkt())}</SRS></PAMDataset>\n"
