"""Reading NSMC's spectral response files, `*_SRF_CHnn_Pub.txt`."""

import os
import re
import unicodedata
from pathlib import Path

import numpy as np

from fy_satpy.calibration.spectral import SpectralResponse
from fy_satpy.errors import FileError
from fy_satpy.io.text import encodings_of

MAX_BYTES = 5_000_000
_MICROMETRES = (0.2, 20.0)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])")  # but not a spreadsheet's error, such as #VALUE!
_BAND_LABEL = re.compile(r"(band|channel|ch|通道|波段)\W*", re.IGNORECASE)
_WAVENUMBERS = re.compile(r"wave[ _]?number|cm\^?-1|1/cm|波数", re.IGNORECASE)
_WAVELENGTHS = re.compile(r"wave[ _]?length|波长", re.IGNORECASE)


def _cells(line: str) -> list[str]:
    line = unicodedata.normalize("NFKC", line).replace("\N{MINUS SIGN}", "-")
    return [cell for cell in re.split(r"[\s,;\"\x1a\ufeff\u200b]+", _COMMENT.split(line)[0]) if cell]


def _is_header(cells: list[str]) -> bool:
    """Tell words from a row of numbers that is spoiled."""
    text = "".join(cells)
    follows_wavelength = not _BAND_LABEL.fullmatch(cells[0]) if len(cells) == 2 else _NUMBER.fullmatch(cells[-2:][0])
    has_response = follows_wavelength and _NUMBER.fullmatch(cells[-1])
    is_mostly_digits = sum(map(str.isdigit, text)) > 2 * sum(map(str.isalpha, text))
    return not (_NUMBER.fullmatch(cells[0]) or has_response or is_mostly_digits)


def _rows(path: object, text: str) -> list[list[float]]:
    rows: list[list[float]] = []
    for number, line in enumerate(text.splitlines(), 1):
        cells = _cells(line)
        numeric = [bool(_NUMBER.fullmatch(cell)) for cell in cells]
        if numeric == [True, True]:
            rows.append([float(cell) for cell in cells])
        elif cells and (rows or not _is_header(cells)):
            cause = f"line {number} ({line.strip()[:40]!r}) is not a wavelength and a response."
            raise FileError(path, f"{cause} Give two columns, with a point for decimals.")
        elif not rows and _WAVENUMBERS.search(line) and not _WAVELENGTHS.search(line):
            raise FileError(path, f"line {number} announces wavenumbers. Give wavelengths: 10,000 / wavenumber, in µm.")
    return rows


def read_response(path: str | os.PathLike[str]) -> SpectralResponse:
    r"""Read the spectral response of a band, such as one of NSMC's `*_SRF_CHnn_Pub.txt` files.

    ```python
    from pathlib import Path

    import fy_satpy

    Path("triangle.txt").write_text("10300 0\n10800 1\n11300 0\n")
    response = fy_satpy.read_response("triangle.txt")
    radiance = response.radiance([250, 300])  # 46.08 and 112.78 mW m-2 sr-1 (cm-1)-1
    kelvin = response.brightness_temperature(radiance)  # 250 and 300 again
    ```

    The file has two columns. The first is the wavelength, in nanometres or micrometres, between 0.2 and 20 µm. The
    second is the relative response. Spaces, tabs, commas or semicolons may separate the columns. Header lines, falling
    wavelengths, a byte-order mark, UTF-16 and any line ending are accepted.

    Args:
        path: A text file of up to 5 MB.

    Returns:
        The response, with its wavelengths in µm.

    Raises:
        FileError: If the file cannot be opened, or does not hold such columns. A line that looks like a damaged row
            of numbers is an error, even if it is the first line. It is not taken for a header.
    """
    try:
        with Path(path).open("rb") as stream:
            raw = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise FileError(path, f"cannot be opened ({error.strerror}). Check the path.") from error
    if len(raw) > MAX_BYTES:
        raise FileError(path, f"is past the limit of {MAX_BYTES:,} bytes for a spectral response.")
    text = raw.decode(encodings_of(raw)[0], "replace").lstrip("\ufeff")  # a header's encoding does not matter
    listed = np.reshape(_rows(path, text), (-1, 2))
    is_in_order = [len(set(np.sign(np.diff(column)))) == 1 and column[0] != column[-1] for column in listed.T]
    if is_in_order == [False, True] and listed[:, 0].max() <= 1:
        raise FileError(path, "seems to have its columns swapped. Give the wavelength first.")
    rows = np.unique(listed, axis=0)
    wavelength, response = rows.T
    if len(rows) < 2 or not np.isfinite(rows).all() or response.sum() <= 0:
        raise FileError(path, "holds no spectral response: it needs two or more lines, and a response above zero.")
    for micrometres in (wavelength, wavelength / 1000):  # the two ranges do not overlap
        if _MICROMETRES[0] <= micrometres[0] and micrometres[-1] <= _MICROMETRES[1]:
            return SpectralResponse(micrometres, response)
    advice = "Give them all in nanometres (200 to 20,000) or all in micrometres."
    raise FileError(path, f"has wavelengths from {wavelength[0]:g} to {wavelength[-1]:g}. {advice}")
