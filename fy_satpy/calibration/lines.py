"""Calibration by arithmetic in single precision, for bands whose gain may change from line to line."""

from collections.abc import Sequence

import numpy as np

from fy_satpy.calibration.planck import C1, C2, BandTemperature
from fy_satpy.core.arrays import Array


def apply_polynomial(values: Array, polynomial: Sequence[float]) -> None:
    """Replace values by a polynomial of them, given in rising powers."""
    constant, *middle, highest = map(np.float32, polynomial)
    factor: Array | np.float32 = highest
    for coefficient in reversed(middle):
        factor = values * factor
        factor += coefficient
    values *= factor
    values += constant


def to_temperature(values: Array, band: BandTemperature) -> None:
    """Replace radiances by what `band` gives for them, to within 0.001 K."""
    values[values <= 0] = np.nan
    np.divide(np.float32(C1 * band.wavenumber**3), values, out=values)
    values += 1
    np.log(values, out=values)
    np.divide(np.float32(band.a * C2 * band.wavenumber), values, out=values)
    values += np.float32(band.b)
