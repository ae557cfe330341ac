"""Checks of an AGRI product against itself and the shape of the Earth."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from fy_satpy.core.arrays import Array, Index, split
from fy_satpy.core.classes import space_codes
from fy_satpy.core.sources import Source
from fy_satpy.readers.finding import CONTRADICTION, NOTE, OK, Finding, mesh
from fy_satpy.readers.fy4.placement import named_longitude
from fy_satpy.readers.fy4_level2.decoding import NO_CODE, STORED_ZERO, VALID, Decoder
from fy_satpy.readers.fy4_level2.file import ProductFile

_LINES_AT_ONCE = 256
_MOST_LISTED = 8
_STRAY_SHARE = 0.01
_FIRE_TOLERANCE = 0.011  # degrees; the list has two decimals
_LONGITUDE_TOLERANCE = 0.5  # degrees


def _strips(source: Source) -> Iterator[tuple[Index, Array]]:
    for part in split(source.shape[0], _LINES_AT_ONCE):
        rows = np.arange(part.start, part.stop)
        yield rows, source.read(rows, np.arange(source.shape[1]))


def _numbers(name: str, image: Decoder) -> Iterator[Finding]:
    """Read all of an image, and report the numbers that neither the file nor the tables explain."""
    field = image.classes() if image.is_class else image.status()
    explained = [*field.attrs.get("flag_values", ()), field.fill]
    if not image.is_class and 0 not in image.codes:  # the status names a stored 0, but not why it is there
        explained = [code for code in explained if code != STORED_ZERO]
    strays: Counter[int] = Counter()
    valid = wild = 0
    for _, strip in _strips(field.source):
        numbers, counts = np.unique(strip[~np.isin(strip, explained)], return_counts=True)
        strays.update(dict(zip(numbers.tolist(), counts.tolist(), strict=True)))
        valid, wild = valid + int((strip == VALID).sum()), wild + int((strip == NO_CODE).sum())
    if not image.is_class and STORED_ZERO in strays:
        strays[0] = strays.pop(STORED_ZERO)
    if strays and "flag_values" in field.attrs:
        listed = ", ".join(f"{number} ({count:,} pixels)" for number, count in strays.most_common(_MOST_LISTED))
        yield Finding("codes", NOTE, f"{name} holds numbers without a known meaning: {listed}")
    if not image.is_class:
        wild += sum(count for _, count in strays.most_common()[_MOST_LISTED:])  # too many to be codes
        status = CONTRADICTION if wild > _STRAY_SHARE * valid else OK if valid else NOTE
        yield Finding("plausible values", status, f"{name} has {valid:,} values, and {wild:,} out of range")


def _space(file: ProductFile, name: str, image: Decoder) -> Iterator[Finding]:
    """A region in the wrong place shows as space on the Earth."""
    field = image.classes() if image.is_class else image.status()
    if codes := space_codes(field.attrs):
        rows, cols = mesh(file.shape)
        region = file.placement.region
        zenith = region.view.look_angles(*region.lonlat(rows, cols, file.shape))[0]
        share = float((np.isin(field.source.read(rows, cols), codes) & (zenith < 60)).mean())
        detail = f"{share:.1%} of {name} is marked as space where the satellite stands over 30 degrees high"
        yield Finding("place", CONTRADICTION if share > _STRAY_SHARE else OK, detail)


def _fires(file: ProductFile) -> Iterator[Finding]:
    listed, image = file.fires(), file.images.get(file.product)
    if listed is None or image is None or image.known.prevailing is None:
        return
    places = [np.empty((0, 2))]
    for rows, strip in _strips(image.classes().source):
        burns = strip == image.known.prevailing
        for row in np.flatnonzero(burns.any(axis=1)):
            lon, lat = file.placement.region.lonlat(rows[row, None], np.flatnonzero(burns[row]), file.shape)
            places.append(np.column_stack([lon[0] % 360, lat[0]]))
    pixels = np.concatenate(places)
    points = np.column_stack([listed["lon"] % 360, listed["lat"]])
    pixels = pixels[np.argsort(pixels[:, 1])]
    starts, stops = (np.searchsorted(pixels[:, 1], points[:, 1] + side * _FIRE_TOLERANCE) for side in (-1, 1))
    agreeing = sum(
        bool((np.abs(pixels[start:stop, 0] - east) <= _FIRE_TOLERANCE).any())
        for east, start, stop in zip(points[:, 0], starts, stops, strict=True)
    )
    detail = f"{agreeing} of the {len(points)} listed fire pixels lie on one of the image's {len(pixels)}"
    yield Finding("fires", OK if agreeing == len(points) == len(pixels) else CONTRADICTION, detail)


def run(files: Sequence[ProductFile]) -> Iterator[Finding]:
    for file in files:
        named, used = named_longitude(file), file.placement.region.view.longitude
        if named is not None and abs(named - used) > _LONGITUDE_TOLERANCE:
            yield Finding("place", CONTRADICTION, f"the satellite is at {used:g} E, but at {named:g} E in the name")
        for name, image in file.images.items():
            yield from _numbers(name, image)
            yield from _space(file, name, image)
        yield from _fires(file)
