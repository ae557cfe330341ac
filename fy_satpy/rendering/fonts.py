"""Finding an installed font for text that Matplotlib's own lacks, such as Chinese."""

import logging
from functools import cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

LOG = logging.getLogger(__name__)

_DEFAULT = "DejaVu Sans"
# Parts of file names. Japanese and Korean fonts have most Chinese characters too, but in other shapes.
_PREFERRED = ("msyh.", "pingfang", "hiragino sans gb", "sanssc-regular", "wqy", "simhei", "sanscjk-regular", "simsun")


def _lacking(path: str, characters: frozenset[str]) -> frozenset[str]:
    try:
        font = FT2Font(path)
        if not font.scalable or "lastresort" in font.family_name.lower().replace(" ", ""):  # it has only boxes
            return characters
        return frozenset(character for character in characters if not font.get_char_index(ord(character)))
    except (OSError, RuntimeError):
        return characters


def _rank(path: str) -> tuple[int, str]:
    return next((rank for rank, part in enumerate(_PREFERRED) if part in path.lower()), len(_PREFERRED)), path


@cache
def _search(characters: frozenset[str], installed: frozenset[str]) -> tuple[list[str], frozenset[str]]:
    families = []
    for path in sorted(installed, key=_rank):
        if (left := _lacking(path, characters)) != characters:
            font_manager.fontManager.addfont(path)
            families.append(FT2Font(path).family_name)
            characters = left
        if not characters:
            break
    return families, characters


def _fonts_for(text: str) -> tuple[list[str], frozenset[str]]:
    """Ask the system, because Matplotlib's list lacks any font installed since its first run."""
    foreign = _lacking(str(font_manager.findfont(_DEFAULT)), frozenset("".join(text.split())))
    return _search(foreign, frozenset(font_manager.findSystemFonts())) if foreign else ([], foreign)


def without_font(text: str) -> str:
    """Return the characters of a text that no installed font has."""
    return "".join(sorted(_fonts_for(text)[1]))


def families_for(text: str) -> list[str]:
    """Return font families that together have the characters of a text, and warn if none do."""
    families, missing = _fonts_for(text)
    if missing:
        LOG.warning(
            "No installed font has the characters %s, so they appear as boxes. "
            "For Chinese, install Noto Sans CJK or WenQuanYi Micro Hei, and run the command again",
            "".join(sorted(missing))[:20],
        )
    return [_DEFAULT, *families]
