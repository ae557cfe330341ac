"""What a variable's attributes say in free text: the meanings of its numbers, and its unit."""

import re

from fy_satpy.io.attributes import Attributes

_NUMBER = r"[-+]?\d{1,10}(?:\.\d+)?"
# A range, such as `0-20:rain rate`, ends the entry before it but is no code.
_ENTRY = re.compile(rf"(?:^|(?<=[,;\s\uff0c\uff1b]))({_NUMBER})(\s*(?:-|~|to)\s*{_NUMBER})?\s*[:\uff1a]", re.ASCII)
_WITHOUT_COLON = re.compile(rf"((?:^|[,;\uff0c\uff1b])\s*{_NUMBER})\s+(?=[A-Za-z])", re.ASCII)
_NO_UNIT = ("", "none", "null", "n", "na", "n/a", "nan", "-", "1")
_UNITS = {
    "K": ("k", "kelvin"),
    "degC": ("℃", "°c", "c", "degc", "celsius", "degreec", "degreesc", "degreecelsius", "degreescelsius"),
    "m": ("m", "meter", "meters", "metre", "metres"),
    "hPa": ("hpa", "mb", "mbar"),
    "W m-2": ("w/m2", "wm-2", "w/m²", "w/m**2", "w.m-2"),
    "mm h-1": ("mm/h", "mm/hr", "mm/hour", "mmh-1"),
}


def _word(text: str) -> str:
    """Return a meaning as one word of CF's `flag_meanings`."""
    text = text.lower().replace(">", " over ").replace("<", " under ")
    word = "_".join(re.findall(r"[^\W_]+(?:\.\d+[a-z]*)?", text))[:80]
    return "fill" if word in ("fillvalue", "fill_value") else word


def listed(text: str) -> dict[float, str]:
    """Read a list of `code:meaning`."""
    entries = list(_ENTRY.finditer(text))
    ends = [entry.start() for entry in entries[1:]] + [len(text)]
    return {
        float(entry[1]): _word(text[entry.end() : end]) or f"code_{entry[1]}"
        for entry, end in zip(entries, ends, strict=False)
        if not entry[2]
    }


def flags(attrs: Attributes) -> dict[float, str]:
    """Pair `flag_values` with `flag_meanings`, which may be numbered in any style, hold commas, or outnumber them."""
    text, values = attrs.text("flag_meanings"), attrs.numbers("flag_values").tolist()
    if re.fullmatch(rf"({_NUMBER} +[A-Za-z]\w*( +|$))+", text, re.ASCII):
        text = re.sub(rf"(?<!\S)({_NUMBER}) +", r"\1:", text)
    elif re.match(rf"{_NUMBER}[\s:\uff1a]", text, re.ASCII):
        text = _WITHOUT_COLON.sub(r"\1:", text)
    if numbered := listed(text):
        return numbered
    words = [word for part in re.split("[,;]" if re.search("[,;]", text) else r"\s", text) if (word := _word(part))]
    if values and len(values) < len(words) and values == list(range(len(values))):
        values = list(range(len(words)))
    return dict(zip(values, words, strict=True)) if len(values) == len(words) else {}


def unit(attrs: Attributes) -> str | None:
    """Return the unit, as UDUNITS spells it if it is a usual one."""
    text = attrs.text("units")
    if text in ("37", "75", "109"):  # %, K or m as an array of one character, which looks like a number
        text = chr(int(text))
    key = re.sub(r"[\s_^]", "", text.lower())
    return None if key in _NO_UNIT else next((name for name, others in _UNITS.items() if key in others), text)
