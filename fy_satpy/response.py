"""Reading NSMC's spectral response files, `*_SRF_CHnn_Pub.txt`."""

import codecs
import os
import re
import unicodedata
from pathlib import Path

import numpy as np

from fy_satpy.calibration.spectral import SpectralResponse
from fy_satpy.errors import FileError

MAX_BYTES = 5_000_000
_NANOMETRES = (200.0, 20_000.0)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def _decode(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", "replace")
    if b"\0" in raw[:2]:
        return raw.decode("utf-16-be" if raw[0] == 0 else "utf-16-le", "replace")
    return raw.decode("utf-8-sig", "replace")  # a header's encoding does not matter


def _cells(line: str) -> list[str]:
    line = unicodedata.normalize("NFKC", line).replace("\N{MINUS SIGN}", "-").split("#")[0]
    return [cell for cell in re.split(r"[\s,;\"\x1a]+", line) if cell]


def _rows(path: object, text: str) -> list[list[float]]:
    rows: list[list[float]] = []
    for number, line in enumerate(text.splitlines(), 1):
        cells = _cells(line)
        numeric = [bool(_NUMBER.fullmatch(cell)) for cell in cells]
        if numeric == [True, True]:
            rows.append([float(cell) for cell in cells])
        elif cells and (rows or numeric[0]):
            raise FileError(
                path,
                f"line {number} ({line.strip()[:40]!r}) is not a wavelength and a response. "
                "Give two columns, with a point for decimals.",
            )
    return rows


def read_response(path: str | os.PathLike[str]) -> SpectralResponse:
    """Read two columns: wavelength in nanometres, and relative response.

    The result has `central_wavelength`, `radiance(temperature)` and `brightness_temperature(radiance)`.
    """
    try:
        with Path(path).open("rb") as stream:
            raw = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise FileError(path, f"cannot be opened ({error.strerror}). Check the path.") from error
    if len(raw) > MAX_BYTES:
        raise FileError(path, f"is past the limit of {MAX_BYTES:,} bytes for a spectral response.")
    rows = np.unique(np.reshape(_rows(path, _decode(raw)), (-1, 2)), axis=0)
    wavelength, response = rows.T
    if len(rows) < 2 or not np.isfinite(rows).all() or response.sum() <= 0:
        raise FileError(path, "holds no spectral response: it needs two or more lines, and a response above zero.")
    if wavelength[0] < _NANOMETRES[0] or wavelength[-1] > _NANOMETRES[1]:
        raise FileError(path, f"has wavelengths from {wavelength[0]:g} to {wavelength[-1]:g}. Give them in nanometres.")
    return SpectralResponse(wavelength / 1000, response)
