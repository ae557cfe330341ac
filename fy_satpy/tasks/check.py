"""Running all checks, granule by granule, into a report that can be shared."""

import platform
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict
from importlib.metadata import version
from typing import Any, NotRequired, TypedDict

from satpy.readers.core.loading import load_readers

from fy_satpy.catalog.discovery import discover
from fy_satpy.catalog.passes import into_passes
from fy_satpy.errors import ArrivingFileError, FengYunError, FileError, ForeignFileError, printable
from fy_satpy.io.location import file_name
from fy_satpy.io.variable import Variable
from fy_satpy.readers.finding import CONTRADICTION, NOTE, Finding
from fy_satpy.readers.header import Header, Identified
from fy_satpy.tasks import content_checks

_PATH = re.compile(r"(?<![\w)])(?:[A-Za-z]:\\|/)(?:[^\s/\\'\"]+[/\\])+")


class Entry(TypedDict):
    satellite: NotRequired[str]
    reader: NotRequired[str]
    files: list[dict[str, object]]
    findings: list[dict[str, str]]


class Report(TypedDict):
    versions: dict[str, str]
    contradictions: int
    granules: list[Entry]


def _unread(error: FengYunError, detail: str) -> Finding:
    if isinstance(error, ForeignFileError):
        return Finding("supported", NOTE, f"not checked: {detail}")
    return Finding("readable", NOTE if isinstance(error, ArrivingFileError) else CONTRADICTION, detail)


def _findings(headers: tuple[Header, ...]) -> Iterator[Finding]:
    try:
        (reader,) = load_readers([Identified(header) for header in headers], headers[0].reader).values()
    except FengYunError as error:
        yield _unread(error, str(error))
        return
    for test in (content_checks.layout, content_checks.consistency, content_checks.values, content_checks.balance):
        try:
            yield from test(reader)
        except FengYunError as error:
            yield _unread(error, str(error))


def _without_paths(item: object, labels: dict[str, str]) -> Any:
    if isinstance(item, dict):
        return {key: _without_paths(value, labels) for key, value in item.items()}
    if isinstance(item, list):
        return [_without_paths(value, labels) for value in item]
    if isinstance(item, str):
        for label in sorted(labels, key=len, reverse=True):
            item = item.replace(label, labels[label])
        return _PATH.sub("", item)
    return item


def _attributes(variable: Variable) -> Mapping[str, object]:
    with suppress(FileError):  # which the findings report
        return variable.attrs.for_json()
    return {}


def _describe(header: Header) -> dict[str, object]:
    datasets = {
        v.path: {"shape": list(v.shape), "type": v.dtype.name, "attributes": _attributes(v)}
        for v in header.hdf.variables
    }
    location = header.hdf.location
    return {
        "name": printable(location.name),
        "bytes": location.size,
        "attributes": header.hdf.attrs.for_json(),
        "datasets": datasets,
    }


def check(files: Iterable[str]) -> Report:
    """Test files against their expected layout, themselves and physics. The report holds no image and no path."""
    catalog = discover(files, reports_unsupported=True)
    granules: list[Entry] = []
    for name, error in (*catalog.damaged, *catalog.unsupported):
        entry = {
            "files": [{"name": printable(file_name(name))}],
            "findings": [asdict(_unread(error, error.cause))],
        }
        granules.append(_without_paths(entry, {name: file_name(name), error.file: file_name(name)}))
    for granule in (granule for item in into_passes(catalog.files) for granule in item.granules):
        headers = tuple(file.header for file in granule)
        locations = [header.hdf.location for header in headers]
        labels = {text: printable(place.name) for place in locations for text in (place.label, place.path)}
        findings = list(map(asdict, dict.fromkeys(_findings(headers))))
        about = {"satellite": headers[0].platform, "reader": headers[0].reader}
        granules.append(_without_paths({**about, "files": list(map(_describe, headers)), "findings": findings}, labels))
    return {
        "versions": {
            "python": platform.python_version(),
            **{name: version(name) for name in ("fy-satpy", "satpy", "h5py")},
        },
        "contradictions": sum(
            finding["status"] == CONTRADICTION for entry in granules for finding in entry["findings"]
        ),
        "granules": granules,
    }
