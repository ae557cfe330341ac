"""Loading products by name."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np
from satpy import DataQuery, Scene
from satpy.dataset import DataID

from fy_satpy.calibration import saturation
from fy_satpy.catalog.identification import family_of
from fy_satpy.catalog.observations import Observation
from fy_satpy.core import lazy
from fy_satpy.errors import FengYunError
from fy_satpy.gridding.alignment import aligned, finest
from fy_satpy.gridding.tiling import AVERAGING_RATIO
from fy_satpy.imagery.destriping import destripe
from fy_satpy.imagery.windows import by_pixel
from fy_satpy.readers.names import slug

_FAVOURITES = ("day_night", "true_color", "natural_color")
_WINDOW_MICROMETRES = 11
_DAY_ZENITH = 85
_AUXILIARY = re.compile(r"lat|lon|count|flag|mask|model|time|q[ac]|zenith|azimuth|dqf|_status$", re.IGNORECASE)

Key: TypeAlias = DataID | str


def on_offer(observation: Observation) -> tuple[str, ...]:
    with suppress(FengYunError):
        scene = observation.open()
        return (*scene.available_dataset_names(), *scene.available_composite_names())
    return ()


def _main_datasets(scene: Scene) -> list[str]:
    """Return the bands, else the datasets that are not auxiliary, else all."""
    bands = [data_id["name"] for data_id in scene.available_dataset_ids() if "calibration" in data_id]
    bands.sort(key=len)  # 2 comes before 19
    names = [name for name in scene.available_dataset_names() if name == "cloud_mask" or not _AUXILIARY.search(name)]
    names.sort(key=lambda name: not re.search("speed|cloud_mask", name))
    return list(dict.fromkeys(bands or names or scene.available_dataset_names()))


def meant_by_code(observation: Observation, code: str) -> tuple[str, ...]:
    """Return the main datasets of the product that has this code, such as Precipitation for QPE."""
    for item in observation.passes:
        file = item.files[0]
        if family_of(file).product_code(file).upper() == code.upper():
            with suppress(FengYunError):
                names = _main_datasets(replace(observation, passes=(item,)).open())
                return ("fires",) if file.lists_fires and names == ["FIRES"] else tuple(names)
    return ()


def in_file_name(product: str) -> str:
    return slug(product)[:120]


def _resolution(scene: Scene, name: str, cell_metres: float) -> int | str:
    """Return the coarsest resolution whose pixels a cell would still average, or * for the default."""
    known = {data_id.get("resolution", 0) for data_id in scene.all_dataset_ids()}
    if sum(size * AVERAGING_RATIO <= cell_metres for size in known) < 2:
        return "*"  # without asking what is available, which tries every dataset
    ids = scene.available_dataset_ids()
    candidates = [data_id for data_id in ids if data_id["name"] == name] or [i for i in ids if "calibration" in i]
    sizes = {data_id.get("resolution", 0) for data_id in candidates}
    enough = [size for size in sizes if size * AVERAGING_RATIO <= cell_metres]
    return max(enough) if len(enough) > 1 else "*"


def is_band(product: str) -> bool:
    return bool(re.fullmatch(r"C?\d+", product))


def read(scene: Scene, names: Sequence[str], calibration: str = "*", cell_metres: float = 0) -> dict[str, Key]:
    """Load the datasets that these products are made from. Return the key that each will have in the Scene."""
    datasets, keys = set(scene.all_dataset_names()), {}
    calibrations = {name: calibration if is_band(name) else "*" for name in names}
    # Satpy reuses what is loaded: a composite must not find radiances, nor a band a composite's coarser input.
    for name in sorted(names, key=lambda name: (calibrations[name] != "*", name not in datasets)):
        before, resolution = scene.wishlist, _resolution(scene, name, cell_metres) if cell_metres else "*"
        try:
            scene.load([name], calibration=calibrations[name], resolution=resolution, generate=False)
        except KeyError as error:
            if name in scene.available_dataset_names():
                raise FengYunError(f"'{name}' does not have the calibration {calibration}.") from error
        else:
            keys[name] = next(iter(scene.wishlist - before), name) if name in datasets else name
    return keys


def compose(scene: Scene, keys: Mapping[str, Key]) -> dict[str, Key]:
    """Make the composites. Return the keys of the products that are there, or will be once they share a grid."""
    scene.generate_possible_composites(unload=True)
    awaited = {data_id["name"] for data_id in scene.wishlist}
    return {name: key for name, key in keys.items() if name in awaited or key in scene}


def align(scene: Scene) -> None:
    """Bring all images of a Scene onto the pixels of the finest."""
    images = {key: scene[key] for key in scene.keys() if scene[key].attrs.get("area") is not None}  # noqa: SIM118
    for key, data in images.items():
        scene[key] = aligned(data, finest(images.values()))


def destripe_bands(scene: Scene) -> None:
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


def fill_saturated(scene: Scene) -> None:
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
    return _main_datasets(scene)[0]
