"""An output appears whole or not at all, and never over one that another command has just written."""

import glob
import os
import secrets
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path

from fy_satpy.errors import FengYunError
from fy_satpy.system import path_aliases, paths, scratch

_PAUSES = (0.05, 0.2, 0.75)  # seconds
_HIDDEN_NAME_ADDS = 35  # characters at most
# Some libraries report a full disk as a RuntimeError or an error of their own, but none as one of these.
_NO_FAULT_OF_THE_DISK = (ArithmeticError, AttributeError, LookupError, MemoryError, NameError, TypeError, ValueError)
# GDAL prefers these to what a file itself holds: overviews, masks, statistics and the CRS.
_SIDECARS = (".aux.xml", ".aux", ".ovr", ".OVR", ".ovr.aux.xml", ".msk", ".MSK", ".msk.ovr", ".msk.aux.xml")


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Report the failure of a writing library as an error of this output."""
    try:
        yield
    except FengYunError:
        raise
    except Exception as error:
        reason = getattr(error, "strerror", None) or error
        if isinstance(error, _NO_FAULT_OF_THE_DISK):
            raise FengYunError(f"{path}: cannot be written ({type(error).__name__}: {error}).") from error
        advice = "Check the folder and the free space."
        if paths.IS_WINDOWS and len(os.path.abspath(path)) + _HIDDEN_NAME_ADDS > paths.LONGEST_ON_WINDOWS:
            advice += " The path may also be too long for Windows."
        raise FengYunError(f"{path}: cannot be written ({reason}). {advice}") from error


def _identity(path: Path) -> tuple[int, int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


class Destination:
    """An output's path, and what was there when it was decided to write it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.is_written = False
        self.aux_xml = ""
        """What GDAL is to find beside the output."""
        self._before = _identity(path)
        self.existed = self._before is not None

    def _publish(self, partial: Path) -> None:
        with partial.open("rb+") as stream:
            os.fsync(stream.fileno())
        if not self.existed:
            with suppress(OSError):  # another was quicker, or the file system has no links
                return os.link(partial, self.path)  # unlike a rename, this replaces nothing
        for pause in _PAUSES if paths.IS_WINDOWS else ():  # a virus scanner holds a new file for a moment
            with suppress(PermissionError):
                return self._replace(partial)
            time.sleep(pause)
        try:
            self._replace(partial)
        except PermissionError as error:
            if not self.path.is_file():
                raise
            raise FengYunError(
                f"{self.path}: cannot be replaced, and stays as it was. It is read-only, or open in another program "
                "such as QGIS or Excel. Close it there, or choose another output."
            ) from error

    def _replace(self, partial: Path) -> None:
        if _identity(self.path) not in (self._before, None):
            raise FengYunError(
                f"{self.path}: another command wrote it meanwhile, and its file is kept. Give each its own output."
            )
        partial.replace(self.path)

    def _renew_sidecars(self) -> None:
        for suffix in _SIDECARS:
            if os.path.isfile(sidecar := f"{self.path}{suffix}"):
                try:
                    os.unlink(sidecar)
                except OSError as error:
                    raise FengYunError(
                        f"{self.path} is written, but {sidecar} shows the old data and cannot be removed "
                        f"({error.strerror}). Delete it."
                    ) from error
        if self.aux_xml:
            Path(f"{self.path}.aux.xml").write_text(self.aux_xml, "utf-8")

    @contextmanager
    def staged(self) -> Iterator[Path]:
        """Give a hidden path to write to, which becomes the output if all goes well and is removed if not."""
        path = self.path
        paths.require_allowed(path)
        partial = path.with_name(f".{path.name}.{scratch.owner()}{secrets.token_hex(2)}.part")
        with writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with ExitStack() as detour:
                with writing(path):
                    place = detour.enter_context(path_aliases.for_writing(partial, path.suffix))
                yield place
                with writing(path):
                    detour.close()
            if partial.exists():
                with writing(path):
                    self._publish(partial)
                    self._renew_sidecars()
                self.is_written = True
        finally:
            for leftover in path.parent.glob(f"{glob.escape(partial.name)}*"):
                with suppress(OSError):  # Windows keeps a file that is open; a later run sweeps it
                    leftover.unlink()
            scratch.sweep(path.parent.glob(f".{glob.escape(path.name)}.*.part*"))


def staged(path: Path) -> AbstractContextManager[Path]:
    return Destination(path).staged()


def sweep(folder: Path) -> None:
    """Remove what killed commands left, in an output folder and in the temporary one."""
    scratch.sweep(path for path in folder.glob(".*.part*") if scratch.has_owner(path))
    scratch.sweep_temporary_folder()
