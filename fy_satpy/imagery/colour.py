"""Compositors of sunlit bands."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import xarray as xr
from satpy.composites.core import CompositeBase, GenericCompositor

from fy_satpy.calibration import saturation
from fy_satpy.core import lazy
from fy_satpy.core.arrays import Array, Index
from fy_satpy.core.lazy import DaskArray
from fy_satpy.core.library_internals import composite_attributes
from fy_satpy.imagery import haze, scales
from fy_satpy.imagery.mesh import Mesh
from fy_satpy.imagery.pixelwise import Datasets
from fy_satpy.imagery.windows import Input, Nodes, by_pixel, computed

_AIR_SPACING_METRES = 16_000
_RED_MICROMETRES = 0.65


class Rgb(GenericCompositor):
    """What the compositors of three bands share."""

    def _image(self, rgb: DaskArray, like: xr.DataArray, bands: Datasets, attrs: dict[str, object]) -> xr.DataArray:
        """Return colours that lie on the pixels of `like` as a composite of `bands`."""
        attrs = composite_attributes(self, bands, attrs, "RGB")
        attrs.update({key: like.attrs[key] for key in ("area", "resolution", "rows_per_scan") if key in like.attrs})
        if balanced := [band.attrs for band in bands if "balance_gain" in band.attrs]:
            attrs.pop("balance_gain", None)
            attrs["balance_gains"] = {band["name"]: band["balance_gain"] for band in balanced}
            attrs["balance_origin"] = balanced[0]["balance_origin"]
        coords = {name: coord for name, coord in like.coords.items() if name != "acq_time"}
        return xr.DataArray(rgb, dims=("bands", "y", "x"), coords={**coords, "bands": list("RGB")}, attrs=attrs)

    def _sharpest(self, rgb: DaskArray, bands: Datasets, details: Datasets, attrs: dict[str, object]) -> xr.DataArray:
        """Return colours at the resolution of the coarsest band, with the detail of the first finest of `details`."""
        coarse = scales.coarsest(bands)
        fine = max([coarse, *details], key=len)
        if fine is not coarse:
            rgb = scales.sharpened(rgb, fine, scales.fineness(fine, coarse))
        return self._image(rgb, fine, bands, attrs)


def _stack(ceilings: Sequence[float], *bands: Array) -> Array:
    rgb = np.stack(list(map(saturation.filled, bands, ceilings))).astype(np.float32, copy=False)
    missing = np.isnan(rgb[0] + rgb[1] + rgb[2])
    if missing.any():
        np.copyto(rgb, np.nan, where=missing)
    return rgb


def _at_coarsest(bands: Datasets) -> list[DaskArray]:
    return [scales.averaged(band, scales.coarsest(bands)) for band in bands]


class TrueColour(Rgb):
    """Three bands as they are. A finer optional band gives the detail, and leaves each coarse pixel's mean as it is."""

    def __call__(self, datasets: Datasets, optional_datasets: Datasets | None = None, **attrs: object) -> xr.DataArray:
        ceilings = [saturation.ceiling_for(band.attrs.get("units")) for band in datasets]
        rgb = by_pixel(partial(_stack, ceilings), *_at_coarsest(datasets), leading=(3,))
        return self._sharpest(rgb, datasets, optional_datasets or [], attrs)


def _mix(weights: Sequence[Sequence[float]], *bands: Array) -> Array:
    mixed = (sum(weight * band for weight, band in zip(row, bands, strict=True) if weight) for row in weights)
    return _stack([saturation.BEYOND_WHITE] * 3, *map(np.asarray, mixed))


class SimulatedTrueColour(Rgb):
    """True colour from red, blue and near infrared, uncorrected. `red` and `green` are the weights of those three."""

    def __call__(self, datasets: Datasets, optional_datasets: Datasets | None = None, **attrs: object) -> xr.DataArray:
        weights = [self.attrs["red"], self.attrs["green"], (0, 1, 0)]
        rgb = by_pixel(partial(_mix, weights), *_at_coarsest(datasets), leading=(3,))
        return self._sharpest(rgb, datasets, datasets[:1], attrs)


def _corrected(
    wavelengths: Sequence[float], style: Array, down: Nodes, across: Nodes, rows: Index, cols: Index, *inputs: Array
) -> Array:
    from fy_satpy.kernels.machine_code import loop  # Satpy imports this module for any load, and that one imports LLVM

    first, second, third = (np.ascontiguousarray(saturation.filled(band), np.float32) for band in inputs[:3])
    with np.errstate(all="ignore"):
        terms = haze.colour_terms(wavelengths, *inputs[3:])
    known = np.isfinite(terms[2:3])
    weights = [np.array(nodes.weights(pixels), np.float32) for nodes, pixels in ((down, rows), (across, cols))]
    rgb = np.empty((3, *first.shape), np.float32)
    at_nodes = np.ascontiguousarray(np.concatenate([np.where(known, terms, 0), known]), np.float32)
    lines = np.empty((3, len(at_nodes), first.shape[1]), np.float32)
    loop("clearing.clear")(first, second, third, at_nodes, *weights, style, rgb, lines)
    return rgb


class CorrectedColour(Rgb):
    """Three reflectances in %, corrected for the sun's height and the air, and fading into the night.

    The prerequisites are the bands, with red first or last, then the sun's zenith angle and azimuth, and the
    satellite's. The altitude and a panchromatic band are optional. With `makes_green`, the bands are red, blue
    and near infrared.
    """

    def __call__(self, datasets: Datasets, optional_datasets: Datasets | None = None, **attrs: object) -> xr.DataArray:
        bands, optional = datasets[:3], optional_datasets or []
        altitude = [data for data in optional if data.attrs["name"] == "altitude"]
        scales.coarsest([*datasets, *optional])
        like, wavelengths = scales.coarsest(bands), [float(band.attrs["wavelength"][1]) for band in bands]
        red = min((0, 2), key=lambda place: abs(wavelengths[place] - _RED_MICROMETRES))
        style = np.array([red, self.attrs.get("makes_green", False)], np.int64)
        mesh = Mesh([*datasets[3:], *altitude], like.shape, _AIR_SPACING_METRES)
        rgb = computed(
            partial(_corrected, wavelengths, style, mesh.down, mesh.across),
            [*map(Input, _at_coarsest(bands)), *mesh.inputs],
            (3, *like.shape),
            lazy.as_dask(like).chunks[0],
        )
        details = [bands[red], *(data for data in optional if "wavelength" in data.attrs)]
        return self._sharpest(rgb, bands, details, attrs)


def as_composite(compositor: CompositeBase, like: xr.DataArray, values: DaskArray) -> xr.DataArray:
    """Return one band of values under a compositor's name."""
    dropped = ("wavelength", "calibration", "modifiers", "long_name", "dataset_attributes")
    attrs = {key: value for key, value in like.attrs.items() if key not in dropped}
    return xr.DataArray(values, dims=like.dims, coords=like.coords, attrs={**attrs, **compositor.attrs})


def _normalised_difference(
    darkest: float, lowest_sun: float, first: Array, second: Array, zenith: Array | float = 0
) -> Array:
    total = first + second
    is_sound = (np.minimum(first, second) >= 0) & (np.maximum(first, second) < saturation.BEYOND_WHITE)
    is_lit = is_sound & (total > darkest) & ~np.greater(zenith, lowest_sun)
    return np.asarray((first - second) / np.where(is_lit, total, np.nan), np.float32)


class NormalisedDifference(CompositeBase):
    """`(a - b) / (a + b)`. NaN where the sum is not above `darkest`, or the optional sun is below `lowest_sun`."""

    def __call__(self, datasets: Datasets, optional_datasets: Datasets | None = None, **attrs: object) -> xr.DataArray:
        like = scales.coarsest(datasets)
        sun = [scales.smoothed(zenith, like) for zenith in optional_datasets or []]
        function = partial(_normalised_difference, self.attrs.get("darkest", 0), self.attrs.get("lowest_sun", 90))
        return as_composite(self, like, by_pixel(function, *_at_coarsest(datasets), *sun))
