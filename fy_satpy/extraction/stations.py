"""The rows of one pass at points."""

import datetime as dt
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, split
from fy_satpy.core.classes import no_value_codes
from fy_satpy.errors import FengYunError
from fy_satpy.extraction.picking import pick
from fy_satpy.extraction.pixels import Pixels, locate
from fy_satpy.extraction.points import Points
from fy_satpy.gridding.scene import takes_nearest
from fy_satpy.navigation import sky, times
from fy_satpy.pipeline.loading import Loaded

MAX_WINDOW = 101

_ANGLES = {
    "satellite_zenith_angle": re.compile(r"(satellite|sensor|view)[_ ]?zenith([_ ]?angle)?", re.IGNORECASE),
    "solar_zenith_angle": re.compile(r"(solar|sun)[_ ]?zenith([_ ]?angle)?", re.IGNORECASE),
}
_COLUMNS = ("name", "lon", "lat", "time", "satellite", "product", "value", "units", *_ANGLES, "distance_km")
_WINDOW_COLUMNS = ("window_mean", "window_std", "window_count")
_ONE_MOMENT = dt.timedelta(minutes=15)  # the start of a longer product says nothing of where the sun stood
_CELLS_AT_ONCE = 1 << 20


def columns(points: Points, window: int | None) -> list[str]:
    """Return the names of the columns, and refuse a window that has no middle or is too large."""
    if window is not None and (window not in range(1, MAX_WINDOW + 1, 2) or not isinstance(window, int | np.integer)):
        raise FengYunError(f"--window must be an odd number of pixels from 1 to {MAX_WINDOW}, not {window}.")
    return [*_COLUMNS, *(_WINDOW_COLUMNS if window else ()), *(["station"] if points.numbers else [])]


def _image(loaded: Loaded, product: str) -> xr.DataArray:
    data = loaded.native(product)
    if data.sizes.get("bands") == 1:
        data = data.squeeze("bands", drop=True)
    if "bands" in data.dims:
        raise FengYunError(f"'{product}' is a colour picture, and has no value to extract. Name its bands, or ndvi.")
    if data.dims != ("y", "x") or data.attrs.get("area") is None:
        raise FengYunError(f"'{product}' is no image with one value for each place, so it has none at a point.")
    return data


def _is_valid(data: xr.DataArray, values: Array) -> Array:
    if values.dtype.kind == "f":
        return np.asarray(np.isfinite(values))
    return ~np.isin(values, no_value_codes(data.attrs))


def _values(data: xr.DataArray, pixels: Pixels) -> object:
    values = pick(lazy.as_dask(data), pixels.rows, pixels.cols)
    if values.dtype.kind == "f":
        return values
    whole = values if values.dtype == np.uint64 else values.astype(np.int64)
    return pd.arrays.IntegerArray(whole, ~_is_valid(data, values))


def _window(data: xr.DataArray, pixels: Pixels, size: int) -> dict[str, Array]:
    mean, std = np.full((2, len(pixels.rows)), np.nan, np.float32)
    count, steps = np.zeros(len(mean), np.int64), np.arange(size) - size // 2
    has_mean = data.attrs.get("calibration") == "counts" or not takes_nearest(data)
    order, (height, width) = np.argsort(pixels.rows), data.shape
    for part in split(len(order), _CELLS_AT_ONCE // size**2):
        some = order[part]
        rows, cols = pixels.rows[some, None, None] + steps[:, None], pixels.cols[some, None, None] + steps
        if pixels.goes_round and size <= width:
            cols %= width
        values = pick(lazy.as_dask(data), rows.clip(0, height - 1), cols.clip(0, width - 1))
        valid = _is_valid(data, values) & (rows >= 0) & (rows < height) & (cols >= 0) & (cols < width)
        count[some] = valid.sum(axis=(1, 2))
        if has_mean:
            filled = count[some] > 0
            values, valid = values[filled].astype(np.float64), valid[filled]
            mean[some[filled]] = values.mean(axis=(1, 2), where=valid)
            std[some[filled]] = values.std(axis=(1, 2), where=valid)
    return dict(zip(_WINDOW_COLUMNS, (mean, std, count), strict=True))


def _stored_angle(loaded: Loaded, angle: str, like: xr.DataArray) -> xr.DataArray | None:
    """Return the reader's angle for the pixels of an image, if it has one."""
    scene = loaded.scene
    for key in scene.available_dataset_ids():
        is_alike = key.get("resolution") == like.attrs.get("resolution") and key.get("calibration") != "counts"
        if is_alike and _ANGLES[angle].fullmatch(key["name"]):
            if key not in scene:
                with scene.loading([key["name"]]):
                    scene.load([key], generate=False)
            data: xr.DataArray = scene[key]
            if data.shape == like.shape and data.dtype.kind == "f":
                return data
    return None


def _circumstances(loaded: Loaded, data: xr.DataArray, pixels: Pixels) -> dict[str, object]:
    """Return the columns that images of one geometry share."""
    # FY-4's reader would compute the same angles, but wherever the points' rows and columns cross.
    computes = pixels.view_zenith is not None and all(file.has_bands for file in loaded.observation.files)
    asks_reader = len(pixels.rows) > 0 and not (computes and "acq_time" in data.coords)
    stored = {angle: _stored_angle(loaded, angle, data) if asks_reader else None for angle in _ANGLES}
    start = loaded.observation.start_time
    timed = (image for image in (data, *stored.values()) if image is not None and "acq_time" in image.coords)
    lines = next((image["acq_time"].values for image in timed), np.full(len(data), np.datetime64("NaT", "ns")))
    angles = {angle: np.full(len(pixels.rows), np.nan) for angle in _ANGLES}
    if pixels.view_zenith is not None:
        angles["satellite_zenith_angle"] = pixels.view_zenith
    if not np.isnat(lines).all() or dt.timedelta(0) < loaded.observation.end_time - start <= _ONE_MOMENT:
        moments = times.without_gaps(lines, start)[pixels.rows]
        angles["solar_zenith_angle"] = sky.sun_angles(moments, pixels.lon[:, None], pixels.lat[:, None])[0][:, 0]
    for angle, image in stored.items():
        if image is not None and not computes:
            own = pick(lazy.as_dask(image), pixels.rows, pixels.cols)
            angles[angle] = np.where(np.isnan(own), angles[angle], own)
    own_times = lines[pixels.rows]
    return {
        "time": pd.DatetimeIndex(np.where(np.isnat(own_times), np.datetime64(start, "ns"), own_times), tz="UTC"),
        **{angle: values.astype(np.float64).round(3) for angle, values in angles.items()},
        "distance_km": pixels.distance_km.round(3),
    }


def joined(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    if len({table["value"].dtype for table in tables}) > 1:
        # By way of text, a float32 keeps its own few digits.
        tables = [table.assign(value=table["value"].astype("string").astype("Float64")) for table in tables]
        tables = [table.assign(value=table["value"].to_numpy(np.float64, na_value=np.nan)) for table in tables]
    return pd.concat(tables).sort_index(kind="stable")


def point_rows(loaded: Loaded, products: Sequence[str], points: Points, window: int | None) -> pd.DataFrame:
    """Return a row for each product at each point that the pass covers. The index is the point's position.

    `value` holds integers if all products do, and else floats.
    """
    names, tables = columns(points, window), []
    places: dict[object, tuple[Pixels, dict[str, object]]] = {}
    for product in filter(loaded.keys.__contains__, dict.fromkeys(products)):
        data = _image(loaded, product)
        area = data.attrs["area"]
        if area not in places:
            pixels = locate(area, points.lon, points.lat)
            places[area] = pixels, _circumstances(loaded, data, pixels)
        pixels, shared = places[area]
        table = {
            "name": np.array(points.names, object)[pixels.points],
            "lon": points.lon[pixels.points],
            "lat": points.lat[pixels.points],
            "satellite": loaded.observation.platform,
            "product": data.attrs.get("name", product),
            "value": _values(data, pixels),
            "units": data.attrs.get("units") or "",
            **shared,
            **(_window(data, pixels, window) if window else {}),
        }
        if points.numbers:
            table["station"] = np.array(points.numbers, object)[pixels.points]
        tables.append(pd.DataFrame({name: table[name] for name in names}, index=pixels.points, copy=False))
    return tables[0] if len(tables) == 1 else joined(tables)
