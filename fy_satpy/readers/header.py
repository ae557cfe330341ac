"""Which satellite made a file, when, and which reader takes it."""

import datetime as dt
import re
from copy import copy
from dataclasses import dataclass
from functools import cached_property

from satpy.readers.core.remote import FSFile

from fy_satpy.core import config
from fy_satpy.core.specs import ReaderSpec
from fy_satpy.errors import DamagedFileError, ForeignFileError
from fy_satpy.io.file import HDF, HdfFile
from fy_satpy.io.opening import open_file
from fy_satpy.readers import names

_DATE = re.compile(r"((?:19[89]|2[01]\d)\d)[-/]?(\d\d?)[-/]?(\d\d?)", re.ASCII)
_TIME = re.compile(r"([01]?\d|2[0-4]):([0-5]?\d):((?:60|[0-5]?\d)(?:\.\d{1,3})?)", re.ASCII)
_FY4_WITHOUT_LETTER = re.compile(r"FY4-\d+")
_FY4B_LAUNCH = dt.datetime(2021, 6, 2)


def parse_time(date: str, time: str) -> dt.datetime | None:
    """Read a date and a time of day, whatever follows each."""
    day, clock = _DATE.match(date), _TIME.match(time)
    if not day or not clock:
        return None
    try:
        midnight = dt.datetime(int(day[1]), int(day[2]), int(day[3]))
    except ValueError:
        return None
    return midnight + dt.timedelta(hours=int(clock[1]), minutes=int(clock[2]), seconds=float(clock[3]))


def _parse_stamp(text: str) -> dt.datetime | None:
    """Read a time such as `2021-01-01T00:00:04.555Z`."""
    date, _, time = text.replace(" ", "T", 1).partition("T")
    return parse_time(date, time)


@dataclass(eq=False)
class Header:
    hdf: HdfFile

    def __post_init__(self) -> None:
        self.platform = self._platform()
        self.spec = self._reader() if self.hdf.container == HDF else self._container_reader()
        self.reader = self.spec.about.name
        self.start_time = self._observing_time("Beginning")
        self.end_time = self._observing_time("Ending")
        if self.end_time < self.start_time:  # the date was not advanced at midnight
            self.end_time = max(self.end_time + dt.timedelta(days=1), self.start_time)

    @cached_property
    def known_names(self) -> list[str]:
        """The name that the file gives itself, which survives renaming, and the one it has."""
        return [name for name in (self.hdf.attrs.text("File Name", "ProductName"), self.hdf.location.name) if name]

    @cached_property
    def words(self) -> list[str]:
        return [word for name in self.known_names for word in names.words(name)]

    @cached_property
    def instrument(self) -> str | None:
        """The first that the file names of the readers' instruments, such as MERSI."""
        keys = ("Sensor Identification Code", "Sensor Name", "instrument_ID")
        stated = " ".join(map(self.hdf.attrs.text, keys)).strip().upper()
        text = stated or " ".join(self.words)
        known = {(spec.instrument, spec.also_called) for spec in config.readers().values() if spec.instrument}
        found = [(at.start(), name) for name, other in known if (at := re.search(f"{name}|{other or name}", text))]
        return min(found)[1] if found else None

    @property
    def recency(self) -> tuple[int, dt.datetime, str]:
        """Orders the copies of one granule: by the version in the name, then by the time of creation."""
        versions = [number for name in reversed(self.known_names) if (number := names.version(name)) is not None]
        created = parse_time(self.hdf.attrs.text("Data Creating Date"), self.hdf.attrs.text("Data Creating Time"))
        created = created or _parse_stamp(self.hdf.attrs.text("date_created"))
        return next(iter(versions), 0), created or dt.datetime.min, self.hdf.location.label

    def _platform(self) -> str:
        stated = self.hdf.attrs.text("Satellite Name", "platform_ID")
        if _FY4_WITHOUT_LETTER.fullmatch(stated):
            return self._fy4_platform(stated)
        found = names.platform(stated or " ".join(self.known_names))
        if not found:
            detail = f"its satellite is {stated[:40]!r}" if stated else "it has no attribute 'Satellite Name'"
            raise ForeignFileError(self.hdf.location, f"is not a FengYun file: {detail}.")
        return found

    def _fy4_platform(self, stated: str) -> str:
        """AWX has the wavelength where the satellite's letter would be."""
        if self._observing_time("Beginning") < _FY4B_LAUNCH:
            return "FY-4A"
        if (named := names.platform(" ".join(self.known_names))) and named.startswith("FY-4"):
            return named
        cause = f"says {stated!r}, but not which FY-4 made it, and their channels differ. Put FY4A or FY4B in its name."
        raise ForeignFileError(self.hdf.location, cause)

    def _container_reader(self) -> ReaderSpec:
        for spec in config.readers().values():
            if spec.container == self.hdf.container and self.platform in spec.platforms:
                return spec
        cause = f"is an {self.hdf.container} file of {self.platform}, which no reader takes. See `fy-satpy readers`."
        raise ForeignFileError(self.hdf.location, cause)

    def _reader(self) -> ReaderSpec:
        if "LMI" in (self.hdf.attrs.text("instrument_ID", "Sensor Name").upper(), *self.words[1:2]):
            cause = f"holds lightning data of {self.platform}'s LMI, which no reader takes. See `fy-satpy readers`."
            raise ForeignFileError(self.hdf.location, cause)
        claims = [self.hdf.attrs.text("Data Level", "processing_level").upper()[:2], *self.words]
        is_product = next((claim for claim in claims if claim in ("L1", "L2", "L3")), "L1") != "L1"
        if is_product:
            if self.hdf.attrs.text("history").startswith("Gridded by fy-satpy"):
                raise ForeignFileError(self.hdf.location, "is an output of fy-satpy. Give the file it was made from.")
            series = (spec for spec in config.readers().values() if spec.products_of == self.platform[:-1])
            reader = next((spec for spec in series if spec.instrument in ("", self.instrument)), None)
            if reader and reader.frame and "NUL" in self.words:  # no projection, as in the wind lists
                raise ForeignFileError(self.hdf.location, "holds a list, not an image on the disk. No reader takes it.")
        else:
            reader = config.level1_reader(self.platform, self.instrument)
        if reader is None:
            what = "a Level 2 product" if is_product else self.hdf.attrs.text("Sensor Name")[:60] or "unknown data"
            cause = f"holds {what} of {self.platform}, which no reader takes. See `fy-satpy readers`."
            raise ForeignFileError(self.hdf.location, cause)
        return reader

    def _observing_time(self, which: str) -> dt.datetime:
        date, time = (self.hdf.attrs.text(f"Observing {which} {part}") for part in ("Date", "Time"))
        parsed = parse_time(date, time)
        key = "time_coverage_start" if which == "Beginning" else "time_coverage_end"
        if parsed is None and (stamp := self.hdf.attrs.text(key)) and self.spec.products_of:
            parsed = _parse_stamp(stamp)
            if parsed is None:
                cause = f"the characters of its {key}, {stamp[:30]!r}, are no time."
                raise DamagedFileError(self.hdf.location, f"{cause} Fetch the file again.")
        if parsed is None:
            cause = f"its Observing {which} Date and Time, {date[:30]!r} and {time[:30]!r}, are no time."
            raise DamagedFileError(self.hdf.location, f"{cause} Fetch the file again.")
        return parsed


class Identified(FSFile):
    """A file whose header has been read. A reader takes it under any name, and does not list it again."""

    def __init__(self, header: Header) -> None:
        super().__init__(header.hdf.location.label)
        self.header = header


def read_header(file: object) -> Header:
    if not isinstance(file, Identified):
        return Header(open_file(file))
    # A run keeps the headers of all its files. What one reader fetches must go with that reader.
    header = copy(file.header)
    header.hdf = header.hdf.copy()
    return header
