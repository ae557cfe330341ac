"""From files, folders, archives, patterns and URLs to identified files, with the GEO files that lie beside them."""

import logging
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from satpy.readers.core.remote import FSFile

from fy_satpy.catalog import filenames
from fy_satpy.catalog.companions import companions
from fy_satpy.catalog.identification import Found, UnknownArchiveError, identify
from fy_satpy.catalog.listing import expand
from fy_satpy.errors import ArrivingFileError, DamagedFileError, FengYunError, FileError, ForeignFileError, NotHdfError
from fy_satpy.io.archives import LimitError
from fy_satpy.io.location import file_name
from fy_satpy.readers.handler import FengYunFile
from fy_satpy.system import paths

LOG = logging.getLogger(__name__)


Candidate = tuple[str | FSFile, bool]
"""A file, and whether an argument names it."""
Identifier = Callable[[object, bool], list[Found]]
Sifter = Callable[[Mapping[str, FengYunFile]], set[str]]
"""Takes one file of each series of frames, and returns the series that are not needed."""


@dataclass
class Catalog:
    files: list[FengYunFile] = field(default_factory=list)
    damaged: list[tuple[str, FileError]] = field(default_factory=list)
    """The name and the error of each file that cannot be used, or not yet."""
    companions: set[str] = field(default_factory=set)
    """The files that were not given, but found."""
    unsupported: list[tuple[str, ForeignFileError]] = field(default_factory=list)
    """The name and the error of each sound file that no reader takes. These hold nothing back."""
    unopened: list[str] = field(default_factory=list)
    """The frames of series that are not needed."""
    others: list[str] = field(default_factory=list)
    """The files that are not FengYun data, such as notes and pictures."""


def _candidates(arguments: Iterable[str], unlisted: list[FileError]) -> dict[str | FSFile, Candidate]:
    """Return each file once, by its real path, and whether any argument names it."""
    candidates: dict[str | FSFile, Candidate] = {}
    for file, is_named in (item for argument in arguments for item in expand(argument, unlisted)):
        key = os.path.realpath(paths.from_file_url(file)) if isinstance(file, str) else file
        first, was_named = candidates.get(key, (file, False))
        # Of a file and a link to it, the name that tells more decides whether damage matters.
        is_better = isinstance(file, str) and filenames.period(file) and not filenames.period(first)
        candidates[key] = (file if is_better else first, is_named or was_named)
    return candidates


def _is_missed(name: str, error: FileError, is_named: bool) -> bool:
    """Tell whether a file that cannot be read may hold data that the user wants."""
    if filenames.is_sidecar(name) and (isinstance(error, NotHdfError | ArrivingFileError) or not is_named):
        return False
    if is_named or isinstance(error, LimitError):
        return True
    if isinstance(error, ArrivingFileError):
        return filenames.is_data_file(name) or filenames.is_archive(name)
    if filenames.may_be_output(name):
        return False
    if isinstance(error, UnknownArchiveError):
        return filenames.suggests_fengyun(name)
    if filenames.is_data_file(name) or filenames.is_archive(name):
        return True
    if isinstance(error, DamagedFileError):
        return not isinstance(error, NotHdfError)
    # It cannot be opened at all. Without an extension, it may be a link to a folder that is not mounted.
    is_special = os.path.exists(name) and not os.path.isfile(name)
    return not is_special and (filenames.suggests_fengyun(name) or "." not in file_name(name))


def _is_worth_a_word(unsupported: str, is_named: bool) -> bool:
    """A FengYun product that no reader takes is data left out; a calibrator file, or another program's, is not."""
    is_input = filenames.suggests_fengyun(unsupported) and not filenames.may_be_output(unsupported)
    return is_named or (is_input and not filenames.is_onboard_calibration(unsupported))


def _begins(whole: str, part: str) -> bool:
    """Tell whether one file on disk is the beginning of another."""
    if not os.path.isfile(part) or not 0 < os.path.getsize(part) < os.path.getsize(whole):
        return False
    with suppress(OSError), open(whole, "rb") as longer, open(part, "rb") as shorter:
        return all(block == longer.read(len(block)) for block in iter(lambda: shorter.read(1 << 20), b""))
    return False


def _forgive(catalog: Catalog, keeps_calibration: bool) -> None:
    """Drop the damaged files that no output needs: those of which a whole copy is there, and calibrator files."""
    whole = {filenames.original(file.hdf.location.name): file.filename for file in catalog.files}
    whole.update({filenames.original(name): name for name, _ in catalog.unsupported})
    places = (file.hdf.location.outermost for file in catalog.files)
    on_disk = {filenames.original(place.name): place.path for place in places if place.is_local}
    damaged = []
    for name, error in catalog.damaged:
        # Without a time in it, one name may stand for different data, so the bytes decide.
        is_timed = filenames.period(name) is not None
        copy = (whole if is_timed else on_disk).get(filenames.original(name))
        if copy and (is_timed or _begins(copy, name)):
            LOG.warning("Passing over a damaged copy of %s: %s", copy, error)
        elif catalog.files and not keeps_calibration and filenames.is_onboard_calibration(name):
            LOG.warning("Passing over a calibrator file, which is not needed: %s", error)
        else:
            damaged.append((name, error))
    catalog.damaged = damaged


def _identified(
    candidates: Iterable[Candidate], sift: Sifter | None, unopened: list[str], identify: Identifier
) -> Iterator[tuple[str, bool, list[Found]]]:
    """Open the files. Of a series of frames that is not needed, open only as many as it takes to know that."""
    opened: dict[str | FSFile, list[Found]] = {}
    examples: dict[str, FengYunFile] = {}
    listed = [(file, is_named, filenames.series(str(file)) if sift else None) for file, is_named in candidates]
    for file, is_named, series in listed:
        if series and series not in examples:
            opened[file] = identify(file, is_named)
            examples.update((series, found) for _, found in opened[file] if isinstance(found, FengYunFile))
    unneeded = sift(examples) if sift and len(examples) > 1 else set()
    for file, is_named, series in listed:
        if series and series in unneeded and not any(found is examples[series] for _, found in opened.get(file, [])):
            unopened.append(str(file))
        else:
            yield str(file), is_named, opened.pop(file, []) or identify(file, is_named)


def discover(
    arguments: Iterable[str],
    sift: Sifter | None = None,
    *,
    reports_unsupported: bool = False,
    identifier: Identifier | None = None,
) -> Catalog:
    """Identify what the arguments name. What a folder, archive or pattern holds besides FengYun files is passed over.

    A caller that `reports_unsupported` files itself gets no warning of them, and no error if they are all there is.
    One that looks again and again gives an `identifier` that remembers.
    """
    unlisted: list[FileError] = []
    candidates = _candidates(arguments, unlisted)
    catalog = Catalog(damaged=list({error.file: (error.file, error) for error in unlisted}.values()))
    passed_over: list[tuple[FileError, bool]] = []
    for own_name, is_named, contents in _identified(
        candidates.values(), sift, catalog.unopened, identifier or identify
    ):
        taken = len(catalog.files) + len(catalog.damaged) + len(catalog.unsupported)
        for name, found in contents:
            if isinstance(found, ForeignFileError):
                catalog.unsupported.append((name, found))
                passed_over.insert(0, (found, _is_worth_a_word(name, is_named) and not reports_unsupported))
            elif not isinstance(found, FileError):
                catalog.files.append(found)
            elif _is_missed(name, found, is_named and file_name(name) == file_name(own_name)):
                catalog.damaged.append((name, found))
            else:
                catalog.others.append(name)
                passed_over.append((found, not isinstance(found, DamagedFileError) and not filenames.is_sidecar(name)))
        is_archive = [name for name, _ in contents] != [own_name] and not filenames.is_sidecar(own_name)
        if is_archive and taken == len(catalog.files) + len(catalog.damaged) + len(catalog.unsupported):
            passed_over.append((FileError(own_name, "holds no FengYun file."), is_named))
    if not catalog.files and not catalog.damaged and not (reports_unsupported and catalog.unsupported):
        verdict = "No file can be used." if catalog.unsupported else "No FengYun file was found."
        raise FengYunError(f"{verdict} {passed_over[0][0] if passed_over else ''}")
    for error, is_notable in passed_over:
        LOG.log(logging.WARNING if is_notable else logging.INFO, "Passing over %s", error)
    for name, found in companions(catalog.files, {key for key in candidates if isinstance(key, str)}):
        if not isinstance(found, FileError):
            catalog.files.append(found)
            catalog.companions.add(found.filename)
        elif not isinstance(found, ForeignFileError):
            catalog.damaged.append((name, found))
    _forgive(catalog, keeps_calibration=reports_unsupported)
    return catalog
