"""Loading products by name."""

import difflib
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import TypeAlias

import numpy as np
from satpy import DataQuery, Scene
from satpy.dataset import DataID

from fy_satpy.calibration import saturation
from fy_satpy.catalog.passes import Pass
from fy_satpy.core import lazy
from fy_satpy.errors import FengYunError
from fy_satpy.gridding.tiling import AVERAGING_RATIO
from fy_satpy.imagery.destriping import destripe
from fy_satpy.imagery.windows import by_pixel
from fy_satpy.pipeline.outcome import Lack
from fy_satpy.readers.names import slug

_FAVOURITES = ("day_night", "true_color", "natural_color")
_WINDOW_MICROMETRES = 11
_DAY_ZENITH = 85
_AUXILIARY = re.compile(r"lat|lon|count|flag|mask|model|time|qa|zenith|azimuth|dqf|_status$", re.IGNORECASE)
_WAVELENGTH = re.compile(r"(\d+\.\d*|\d+(?= ?[uµμ]m)) ?(?:[uµμ]m)?")

Key: TypeAlias = DataID | str


def on_offer(scene: Scene) -> list[str]:
    return [*scene.available_dataset_names(), *scene.available_composite_names()]


def in_order(products: Iterable[str]) -> list[str]:
    """Sort names with the numbered bands first, by number."""
    return sorted(products, key=lambda name: (not name.isdigit(), name.zfill(2)))


def in_file_name(product: str) -> str:
    return slug(product)[:120]


def _unknown(product: str, offered: set[str]) -> str:
    folded = {name.lower(): name for name in offered}
    spellings = (product.lower(), f"c{product.lstrip('cC'):0>2}")
    close = [folded[match] for name in spellings for match in difflib.get_close_matches(name, folded, 1, 0.75)]
    hint = f" Did you mean {' or '.join(dict.fromkeys(close))}?" * bool(close)
    return f"Unknown product {product!r} for these files.{hint} They offer: {', '.join(in_order(offered))}."


def describe(lack: Lack) -> str:
    cause = f": it needs {' and '.join(lack.missing_files)}" * bool(lack.missing_files)
    return f"The files of {lack.subject} do not offer {lack.product}{cause}."


def why_absent(lacks: Sequence[Lack]) -> list[str]:
    """Explain a product that no pass offers: by the files that it needs, else as unknown."""
    explained = [describe(lack) for lack in lacks if lack.missing_files]
    return explained or [_unknown(lacks[0].product, {name for lack in lacks for name in lack.offered})]


def name_in(item: Pass, product: str) -> str:
    """Return the band that a wavelength in µm stands for, and any other product as it is."""
    if found := _WAVELENGTH.fullmatch(product):
        with suppress(KeyError, FengYunError):  # which loading then reports
            return str(item.reader().get_dataset_key(float(found[1]))["name"])
    return product


def _resolution(scene: Scene, name: str, cell_metres: float) -> int | str:
    """Return the coarsest resolution whose pixels a cell would still average, or * for the default."""
    ids = scene.available_dataset_ids()
    candidates = [data_id for data_id in ids if data_id["name"] == name] or [i for i in ids if "calibration" in i]
    sizes = {data_id.get("resolution", 0) for data_id in candidates}
    enough = [size for size in sizes if size * AVERAGING_RATIO <= cell_metres]
    return max(enough) if len(enough) > 1 else "*"


def is_band(product: str) -> bool:
    return bool(re.fullmatch(r"C?\d+", product))


def _load_one(scene: Scene, name: str, calibration: str, cell_metres: float) -> Key:
    """Return the key under which the product will be in the Scene."""
    before = scene.wishlist
    scene.load([name], calibration=calibration, resolution=_resolution(scene, name, cell_metres), generate=False)
    return next(iter(scene.wishlist - before), name) if name in scene.available_dataset_names() else name


def load(
    scene: Scene,
    products: Sequence[str],
    calibration: str = "*",
    destriped: bool = False,
    cell_metres: float = 0,
    as_pictures: bool = False,
) -> dict[str, Key]:
    """Load those of the products that the files offer, and return the key of each in the Scene."""
    datasets = set(scene.available_dataset_names())
    offered = datasets if datasets.issuperset(products) else datasets.union(scene.available_composite_names())
    calibrations = {name: calibration if is_band(name) else "*" for name in products}
    keys = {}
    # Satpy reuses what is loaded: a composite must not find radiances, nor a band a composite's coarser input.
    for name in sorted(products, key=lambda name: (calibrations[name] != "*", name not in datasets)):
        try:  # also if it is not on offer: should damage be the reason, our error says so
            keys[name] = _load_one(scene, name, calibrations[name], cell_metres)
        except KeyError as error:
            if name in offered:
                raise FengYunError(f"'{name}' does not have the calibration {calibration}.") from error
    if destriped:
        _destripe_bands(scene)
    if as_pictures:
        _fill_saturated(scene)
    scene.generate_possible_composites(unload=True)
    return {name: keys[name] for name in products if name in offered}


def _destripe_bands(scene: Scene) -> None:
    """Replace the bands themselves, so that composites are made of destriped bands too."""
    available = {(data_id["name"], data_id.get("resolution")) for data_id in scene.available_dataset_ids()}
    for data_id in list(scene.keys()):
        if "calibration" in data_id and "rows_per_scan" in scene[data_id].attrs:
            mirror = None
            if ("mirror_side", data_id["resolution"]) in available:
                query = DataQuery(name="mirror_side", resolution=data_id["resolution"])
                scene.load([query], generate=False)
                mirror = scene[query]
            scene[data_id] = destripe(scene[data_id], mirror, estimate_now=True)


def _fill_saturated(scene: Scene) -> None:
    """A picture shows a saturated pixel as the brightest or hottest, where the values have a hole."""
    for data_id in list(scene.keys()):
        if (band := scene[data_id]).attrs.get("calibration") in ("reflectance", "brightness_temperature"):
            fill = partial(saturation.filled, ceiling=saturation.ceiling_for(band.attrs["units"]))
            scene[data_id] = band.copy(deep=False, data=by_pixel(fill, band.data))


def _is_daylit(scene: Scene) -> bool:
    if "solar_zenith_angle" not in scene.available_dataset_names():
        return True
    scene.load(["solar_zenith_angle"])
    zenith = scene["solar_zenith_angle"].data
    rows, cols = (np.arange(length // 32, length, length // 16 + 1) for length in zenith.shape)
    sample = lazy.take(zenith, rows, cols)
    del scene["solar_zenith_angle"]
    values = sample.compute()
    return bool((values < _DAY_ZENITH).sum() >= (values >= _DAY_ZENITH).sum())


def favourite(scene: Scene) -> str:
    """Return the product that shows most: `day_night`, else colour by day, else the infrared window."""
    ids, composites = scene.available_dataset_ids(), scene.available_composite_names()
    thermal = [data_id for data_id in ids if data_id.get("calibration") == "brightness_temperature"]
    for name in _FAVOURITES:
        if name in composites and (name == "day_night" or not thermal or _is_daylit(scene)):
            return name
    if thermal:
        return str(min(thermal, key=lambda data_id: abs(data_id["wavelength"].central - _WINDOW_MICROMETRES))["name"])
    bands = [data_id["name"] for data_id in ids if "calibration" in data_id]
    names = [name for name in scene.available_dataset_names() if name == "cloud_mask" or not _AUXILIARY.search(name)]
    return str(
        next(
            iter(
                bands
                or sorted(names, key=lambda name: not re.search("speed|cloud_mask", name))
                or scene.available_dataset_names()
            )
        )
    )
