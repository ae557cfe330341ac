"""Checks that apply to every reader: layout, fallbacks, line times and plausible values."""

from collections.abc import Iterator

import dask
import dask.array as da

from fy_satpy.calibration.ageing import GAIN_LIMITS
from fy_satpy.io.attributes import spelling
from fy_satpy.readers.base import AnyReader
from fy_satpy.readers.datasets import Dataset
from fy_satpy.readers.finding import CONTRADICTION, NOTE, OK, Finding

_OUTLIER_SHARE = 0.01  # fires, glint and noise
_PLAUSIBLE = {"brightness_temperature": (150, 400), "reflectance": (-5, 160)}
_BALANCE_TOLERANCE = 1.04  # cloud tops are white to about this
_ALSO_READ = ("Longitude", "Latitude", "NOMObsTime")


def _dataset_keys(info: Dataset) -> list[str]:
    stored = [info.band.stored_as(info.name, info.resolution).key] if info.band else []
    return [*stored, *info.keys, *info.pair, *_ALSO_READ]


def layout(reader: AnyReader) -> Iterator[Finding]:
    """Report what the files lack of the documented layout, and what they hold beyond it."""
    optional = {error for data_id, error in reader.failing.items() if data_id.get("calibration") == "radiance"}
    causes = {f"{error.file}: {error.cause}": error in optional for error in reversed(reader.failing.values())}
    for cause, is_optional in causes.items():
        yield Finding("layout", NOTE if is_optional else CONTRADICTION, cause)
    if not reader.spec.bands:
        return
    known = {spelling(key) for info in reader.all_ids.values() for key in _dataset_keys(info)}
    known.update(spelling(key) for keys in reader.family_spec.dataset_flags.values() for key in keys)
    aliases = {spelling(key): info.keys for info in reader.all_ids.values() for key in info.keys}
    for file in reader.files:
        expected = file.type_spec.documented if file.constants.is_documented else []
        absent = [name for name in expected if not file.hdf.find(*aliases.get(spelling(name), name.split("|")))]
        unread = [variable.path for variable in file.hdf.variables if spelling(variable.name) not in known]
        parts = [f"{what} {', '.join(paths)}" for what, paths in (("lacks", absent), ("also holds", unread)) if paths]
        yield Finding("layout", NOTE if parts else OK, f"{file.file_type} {'; '.join(parts) or 'is as expected'}")


def consistency(reader: AnyReader) -> Iterator[Finding]:
    return reader.family.check(reader.files)


def values(reader: AnyReader) -> Iterator[Finding]:
    """Read everything once, which finds corrupt chunks, and judge temperatures and reflectances."""
    ids = [data_id for data_id in reader.available_ids if data_id.get("calibration") not in ("counts", "radiance")]
    datasets = reader.load(ids)
    notes = (note for data in datasets.values() for note in data.attrs.get("fallbacks", "").split("; ") if note)
    yield from (Finding("fallback", NOTE, note) for note in dict.fromkeys(notes))
    judged = 0
    for data_id, data in datasets.items():
        if limits := _PLAUSIBLE.get(data.attrs.get("calibration")):
            low, high = limits
            counts = da.isfinite(data.data).sum(), ((data.data < low) | (data.data > high)).sum()
            valid, outside = dask.compute(*counts)
            subject = f"band {data_id['name']} at {data_id['resolution']} m"
            is_implausible = outside > _OUTLIER_SHARE * valid
            judged += not is_implausible
            if not valid:
                yield Finding("plausible values", NOTE, f"{subject} has no valid value")
            elif is_implausible:
                detail = f"{outside / valid:.0%} of {subject} lies outside {low} to {high} {data.attrs['units']}"
                yield Finding("plausible values", CONTRADICTION, detail)
        elif "dataset_attributes" in data.attrs and "interpolated" not in data.attrs.get("fallbacks", ""):
            data.isnull().sum().compute()
    if judged:
        yield Finding("plausible values", OK, f"{judged} bands are within their ranges")


def balance(reader: AnyReader) -> Iterator[Finding]:
    """Name the visible bands that have aged, where the granule has cold cloud tops to show it."""
    if reader.spec.white_bands and (found := reader.balance).reference:
        low = {band: gain for band, gain in found.gains.items() if gain > _BALANCE_TOLERANCE}
        for band, gain in low.items():
            ratio = f"band {band} reads {'at most ' * (gain == GAIN_LIMITS[1])}{1 / gain:.2f} of band {found.reference}"
            detail = f"{ratio} on cold cloud tops, which are white; the modifier balanced multiplies it by {gain:.2f}"
            yield Finding("band balance", NOTE, detail)
        if not low:
            yield Finding("band balance", OK, f"bands {', '.join(found.gains)} agree on cold cloud tops")
