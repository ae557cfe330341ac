"""The reader of VIRR."""

import re
from collections.abc import Iterator, Mapping, Sequence

from fy_satpy.readers import names
from fy_satpy.readers.finding import NOTE, OK, Finding
from fy_satpy.readers.mersi.file import MersiFile
from fy_satpy.readers.mersi.reader import MersiReader, Swaths
from fy_satpy.readers.options import BandCoefficients
from fy_satpy.readers.virr.bands import VirrBand
from fy_satpy.readers.virr.coefficients import VirrCoefficients

_KIND = re.compile(r"_(1000M|GEOXX|L1B)[_.]")
_SAME_KELVIN = 0.1


def _constants(file: MersiFile) -> Iterator[Finding]:
    """Compare the file's infrared constants with those that fit the spectral responses."""
    for name in file.constants.infrared:
        if stored := VirrCoefficients(name, [file], BandCoefficients()).stored_temperature():
            detail = f"those of band {name} in the file, which are used, lie {stored[1]:.2f} K from the table's"
            yield Finding("infrared constants", OK if stored[1] <= _SAME_KELVIN else NOTE, detail)


class VirrSwaths(Swaths):
    def check(self, granule: Sequence[MersiFile]) -> Iterator[Finding]:
        yield from super().check(granule)
        for file in granule:
            if file.has_bands:
                yield from _constants(file)

    def satpy_name_fields(self, file: object, fields: Mapping[str, object], satellite: str | None) -> dict[str, object]:
        named = super().satpy_name_fields(file, fields, satellite)
        return {**named, "platform_id": satellite} if satellite else named

    def name_words(self, file: MersiFile) -> list[str]:
        return ["VIRRX", "L1"]

    def is_companion_name(self, name: str) -> bool:
        return "_GEOXX" in names.canonical(name)

    def pairs_by_name(self, file: MersiFile, damaged: str) -> bool:
        return len({_KIND.split(names.canonical(name))[0] for name in (file.hdf.location.name, damaged)}) == 1


class VirrReader(MersiReader):
    family = VirrSwaths()
    band_type = VirrBand

    @property
    def scans_per_chunk(self) -> int:
        """A granule is small, and quickest in one piece. But `skip_damaged` loses a whole chunk to any damage."""
        return 100 if self.options.skip_damaged else 2400
