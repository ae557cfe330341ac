"""What a name suggests of a file that cannot be read, and so whether to miss it."""

import datetime as dt
import re

from fy_satpy.io.location import file_name
from fy_satpy.readers import names

_ARCHIVE = re.compile(r"(\.(zip|tar|tgz|tbz2?|txz|gz|bz2|xz|rar|7z|zst|z)(\.001)?)+$", re.IGNORECASE)
_ARRIVING = re.compile(r"\.(part|partial|crdownload|filepart|(baiduyun\.p\.)?download(ing)?|xltd|tmp)$", re.IGNORECASE)
_RSYNC_TEMPORARY = re.compile(r"^\.(?!_)(.+\.\w+)\.[A-Za-z0-9]{6}$")
PROGRESS_SUFFIXES = (".aria2", ".lftp-pget-status", ".st")
"""Of the files in which aria2, lftp and axel note which parts of a download they still lack."""
_SIDECAR = re.compile(
    r"(^\._.*|\.(md5|sha\d*|jpe?g|png|webp|gif|mp4|tiff?|xml|txt|md|csv|json|log|ok|pdf|docx?|xlsx?|ini|db"
    r"|aria2|lftp-pget-status|st))$",
    re.IGNORECASE,
)
_COPY_MARK = re.compile(r"( ?\(\d+\)| - (COPY|副本)| COPY( \d+)?)+(?=\.|$)|((?<=\.HDF)|(?<=\.AWX)|(?<=\.NC))\.\d+$")
_FENGYUN = re.compile(r"FY[-_]?[1-4]|MERSI|AGRI|风云", re.IGNORECASE)
_TIME_OF_DAY = re.compile(r"_20\d{6}_?\d{4}")
_FRAME_TIMES = re.compile(r"_\d{14}_\d{14}_")
_LONGEST_LEVEL1 = dt.timedelta(minutes=15)
_LONGEST_ORBIT = dt.timedelta(minutes=105)
_LONGEST_PRODUCT = dt.timedelta(days=31)


def _finished(name: str) -> str:
    """Return the name that a file will have when it has arrived."""
    return _ARRIVING.sub("", _RSYNC_TEMPORARY.sub(r"\1", file_name(name)))


def original(name: str) -> str:
    """Return a name without what packing, downloading and copying add to it."""
    return names.canonical(_ARCHIVE.sub("", _COPY_MARK.sub("", _finished(name).upper())))


def is_data_file(name: str) -> bool:
    """Tell whether the name is that of one HDF or AWX file, packed or not."""
    return names.is_data_file(original(name))


def may_be_output(name: str) -> bool:
    """Tell a NetCDF file that is not named as NSMC's are."""
    return name.lower().endswith(".nc") and not is_data_file(name)


def is_archive(name: str) -> bool:
    return bool(_ARCHIVE.search(_finished(name)))


def is_arriving(name: str) -> bool:
    return _finished(name) != file_name(name)


def is_sidecar(name: str) -> bool:
    return bool(_SIDECAR.search(_ARCHIVE.sub("", file_name(name))))


def is_onboard_calibration(name: str) -> bool:
    return is_data_file(name) and any(word.startswith("OBC") for word in names.words(name))


def suggests_fengyun(name: str) -> bool:
    return is_data_file(name) or bool(_FENGYUN.search(file_name(name)))


def series(name: str) -> str | None:
    """Return what the names of all FY-4 frames of one product, sector and resolution have in common."""
    return _FRAME_TIMES.sub("_", original(name)) if is_data_file(name) and names.span(name) else None


def period(name: str) -> tuple[dt.datetime, dt.datetime] | None:
    """Return the times that a file may cover. The date of an archive or a folder says nothing of its members."""
    start = names.start_minute(name)
    if start is None or not is_data_file(name):
        return None
    if "L2" in names.words(name) and (stated := names.span(name)):
        return stated
    if not _TIME_OF_DAY.search(original(name)):
        return start, start + (dt.timedelta(days=1) if "POAD" in names.words(name) else _LONGEST_PRODUCT)
    return start, start + (_LONGEST_LEVEL1 if "L1" in names.words(name) else _LONGEST_ORBIT)
