"""The balance of the visible bands, which age at different rates. Cold, thick cloud tops are white, and show it."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fy_satpy.core.arrays import Array

WARMEST_TOP = 215.0  # K; above such tops there is little air to tint them
STEEPEST_ANGLE = 60.0  # degrees from the zenith, of the sun and of the satellite
COLDEST_TOPS = 400
GAIN_LIMITS = (0.5, 2.0)
MEASURED = "measured"

_DIMMEST_TOP = 55.0  # % over the sun's cosine; thinner cloud lets the ground through
_FEWEST_TOPS = 25


@dataclass(frozen=True)
class Balance:
    gains: Mapping[str, float]
    origin: str
    reference: str | None = None
    """The band that the others were measured against, if they were."""


NO_BALANCE = Balance({}, "none: too few cold, bright cloud tops, and no published figure for this date")


def on_cloud_tops(names: Sequence[str], reflectances: Array) -> Balance | None:
    """Take the reflectance in % of cold cloud tops over the sun's cosine, as (band, top). None if they are too few.

    A sensor only loses sensitivity, so the band that reads highest is taken to be right.
    """
    bright = reflectances[:, (reflectances.max(axis=0) > _DIMMEST_TOP) & (reflectances.min(axis=0) > 0)]
    if bright.shape[1] < _FEWEST_TOPS:
        return None
    shares = np.median(bright / bright.mean(axis=0), axis=1)
    gains = shares.max() / shares
    origin = f"{MEASURED} on {bright.shape[1]} cold cloud tops"
    if gains.max() > GAIN_LIMITS[1]:
        origin += f", and held to {GAIN_LIMITS[1]:g} where they ask for up to {gains.max():.1f}"
    bounded = np.minimum(gains, GAIN_LIMITS[1]).astype(float).round(3).tolist()
    return Balance(dict(zip(names, bounded, strict=True)), origin, names[int(shares.argmax())])


def on_date(date: dt.date, published: Mapping[dt.date, Mapping[str, float]], source: str) -> Balance | None:
    """Interpolate between published gains. None outside their dates, where a file's coefficients are unknown."""
    dates = sorted(published)
    if not dates or not dates[0] <= date <= dates[-1]:
        return None
    days = [day.toordinal() for day in dates]
    gains = {
        band: round(float(np.interp(date.toordinal(), days, [published[day][band] for day in dates])), 3)
        for band in published[dates[0]]
    }
    return Balance(gains, f"published: {source}")
