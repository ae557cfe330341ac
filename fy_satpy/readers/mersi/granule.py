"""The files of one MERSI granule, and the times and quality of its scans."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from fy_satpy.core.arrays import Array
from fy_satpy.core.sources import Mapped, by_line
from fy_satpy.errors import MissingDataError
from fy_satpy.io.scaling import table
from fy_satpy.navigation import times
from fy_satpy.readers.datasets import Dataset
from fy_satpy.readers.fields import Field
from fy_satpy.readers.handler import Siblings
from fy_satpy.readers.mersi.file import MersiFile

_TIME_SLACK = 600  # seconds by which a scan's time may lie outside its header's, and still be believed


def stored_scan_times(file: MersiFile) -> Iterator[Array]:
    """Yield the time of each scan, once for each way in which the file records it."""

    def read(name: str) -> Array | None:
        variable = file.hdf.find(name)
        return file.per_scan(variable, table(variable)) if variable else None

    if (start := read("EV_start_time")) is not None and (start > 0).any():
        in_hours = not (start > 24).any() or ((start > 0) & (start <= 24)).sum() > len(start) / 2
        yield times.from_hours(start, file.start_time) if in_hours else times.from_seconds(start)
    days, milliseconds = read("Day_Count"), read("Millisecond_Count")
    if days is not None and milliseconds is not None:
        yield times.from_day_count(days, milliseconds)


def _blank_where(fill: object, values: Array, is_bad: Array) -> Array:
    values[is_bad] = fill
    return values


class Granule(Siblings[MersiFile]):
    def __init__(self, files: Sequence[MersiFile]) -> None:
        super().__init__(files)
        self.rows_per_scan = {kind.resolution: kind.rows_per_scan for kind in self.lead.spec.file_types.values()}
        for file in self.files[1:]:
            if file.shape != self.shape(file.resolution):
                raise self._misfit(file, f"shape {file.shape}", self.shape(file.resolution))

    def shape(self, resolution: int) -> tuple[int, int]:
        return self.lead.scans * self.rows_per_scan[resolution], self.lead.shape[1] * self.lead.resolution // resolution

    def describe(self, name: str, resolution: int) -> Dataset:
        return Dataset.named(self.lead.family_spec.fields[name], name, resolution=resolution)

    def band_files(self, resolution: int) -> list[MersiFile]:
        """Return the band files, the one of this resolution first."""
        return sorted((file for file in self.files if file.has_bands), key=lambda file: file.resolution != resolution)

    @cached_property
    def scan_times(self) -> tuple[Array, list[str]]:
        """The start of each scan, and the fallback if one was needed."""
        start = self.lead.start_time
        duration = (self.lead.end_time - start).total_seconds()
        for file in self.files:
            for candidate in stored_scan_times(file):
                believed = np.abs(times.seconds_since(start, candidate) - duration / 2) <= duration / 2 + _TIME_SLACK
                if believed.any():
                    return np.where(believed, candidate, np.datetime64("NaT", "ns")), []
        evenly = times.evenly(start, self.lead.end_time, self.lead.scans)
        return evenly, ["acq_time spread evenly between the header's times, as no scan time fits them"]

    def line_times(self, resolution: int) -> Array:
        return np.repeat(self.scan_times[0], self.rows_per_scan[resolution])

    def without_bad_scans(self, field: Field, resolution: int, meanings: Sequence[str]) -> Field:
        """Blank the scans that have any of these quality bits set, where a document defines the bits."""
        bits = self.lead.constants.quality_bits
        mask = sum(1 << bit for bit, meaning in bits.items() if meaning in meanings)
        files = self.band_files(resolution)
        if meanings and not bits:
            doubt = f"mask_bad_scans masks nothing on {self.lead.platform}, whose quality bits are not documented"
            return replace(field, doubts=[*field.doubts, doubt])
        if not mask or not files:
            return field
        flags = next((file.flags for file in files if file.flags is not None), None)
        if flags is None:
            raise MissingDataError(files[0].filename, "has no quality flag for each scan, which mask_bad_scans needs.")
        is_bad = by_line(np.repeat(flags & mask != 0, self.rows_per_scan[resolution]), field.source.shape[1])
        source = Mapped(partial(_blank_where, field.fill), field.source, is_bad, dtype=field.source.dtype)
        return replace(field, source=source)
