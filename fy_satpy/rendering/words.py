"""What products, classes and units are called on a figure, in English or in a language of `etc/words/`."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

from fy_satpy.core import config

if TYPE_CHECKING:
    import xarray as xr

ENGLISH = "en"


def _key(text: str) -> str:
    return text.replace("_", " ").lower()


def _listed(text: str, table: Mapping[str, str]) -> str | None:
    return next((word for key, word in table.items() if _key(key) == _key(text)), None)


def _matched(text: str, patterns: Mapping[str, str], lang: str) -> str | None:
    for pattern, form in patterns.items():
        if match := re.fullmatch(pattern, text) or re.fullmatch(pattern, text.replace("_", " ")):
            return form.format(*(translated(group, lang) for group in match.groups()))
    return None


def translated(text: str, lang: str, within: str = "") -> str:
    """Return a long name, class, statistic or unit in a language, or as it is if it is unknown.

    `within` is the long name of a class's product: `water` is a cloud in one, and a lake in another.
    """
    if lang == ENGLISH:
        return text
    words = config.words(lang)
    own = _listed(text, words.classes.get(within, {}))
    return own or _listed(text, words.terms) or _matched(text, words.term_patterns, lang) or text


def product_title(name: str, lang: str) -> str:
    """Return what a product is called in a language. In English, or if it is unknown, that is its name."""
    if lang == ENGLISH:
        return name
    words = config.words(lang)
    return _listed(name, words.products) or _matched(name, words.product_patterns, lang) or name


def colour_bar_label(data: "xr.DataArray", lang: str) -> str:
    """Return the quantity and its units."""
    attrs = data.attrs
    if attrs.get("standard_name") == "colorized_ir_clouds":
        return f"{translated('Brightness temperature', lang)} ({translated(attrs.get('units', 'K'), lang)})"
    long_name, units = str(attrs.get("long_name") or ""), str(attrs.get("units") or "1")
    quantity = (translated(long_name, lang) or product_title(str(attrs["name"]), lang))[:60]
    return quantity if units == "1" else f"{quantity} ({translated(units, lang)[:30]})"


def class_name(data: "xr.DataArray", value: int, names: Mapping[int, str], lang: str) -> str:
    return translated(names.get(value, "not described"), lang, str(data.attrs.get("long_name"))).replace("_", " ")


def class_label(data: "xr.DataArray", value: int, names: Mapping[int, str], lang: str) -> str:
    """Return a line of a legend."""
    return f"{value} {class_name(data, value, names, lang)[:32]}"
