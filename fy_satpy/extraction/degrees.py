"""A longitude or latitude as people write it."""

import re
import unicodedata
from typing import NamedTuple

from fy_satpy.errors import FengYunError

AXES = ("longitude", "latitude")

_MARKS = str.maketrans("º˚度\u2032\u2019分\u2033\u201d秒\u2212\u2013", "°°°'''\"\"\"--")
_WORDS = {"东经": "E", "西经": "W", "北纬": "N", "南纬": "S", "东": "E", "西": "W", "北": "N", "南": "S"}
_SIDES = {"longitude": "EW", "latitude": "NS"}
_RANGES = {"longitude": (-180, 360), "latitude": (-90, 90)}
_PART = r"(\d+(?:\.\d*)?|\.\d+)"
_DECIMAL = re.compile(rf"{_PART}(E[-+]?\d+)? ?°?", re.ASCII)
_SEXAGESIMAL = re.compile(rf"(\d+) ?[°:] ?{_PART} ?(?:'|[':] ?{_PART} ?(?:\"|'')?)?", re.ASCII)
_SPACED = re.compile(rf"(\d{{1,3}})[ -](\d\d?(?:\.\d+)?)(?:[ -]{_PART})?", re.ASCII)
_PLAIN = re.compile(r"-?\d+(\.\d+)?", re.ASCII)
_LIKE_DEGREES = re.compile(r"[EWNS]? ?[-+]?\.?\d[-\d.,°'\": EWNS]*")
_BETWEEN_TWO = (r"[;/、|]", r",? +,?", ",", r"(?<=[EWNS]) ?(?=[-\d])", r"(?<=[\d°'\"]) ?(?=[EWNS] ?\d)")
_SIGNED = re.compile(r"([EWNS]?) ?([-+]?)(.*?) ?([EWNS]?)")
_LONGEST = 40
_FORMS = "Write decimal degrees, as 116.47, or mark the minutes, as 116°28'"


_PACKED = "If it is packed degrees and minutes, head it 经度(度分) or 纬度(度分), or give --columns lon_dm=N,lat_dm=N"


class Notation(NamedTuple):
    """What a heading says of its numbers."""

    packing: str = ""
    """`dm` if 11403 is 114°03', `dms` if 1140300 is, and `dotted` if 114.03 is."""
    is_negative: bool = False
    """They count west or south."""


_DECIMAL_DEGREES = Notation()


def _normal(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.translate(_MARKS)).upper()
    for word, letter in _WORDS.items():
        text = text.replace(word, letter)
    return text


def looks_like_degrees(text: str) -> bool:
    return bool(_LIKE_DEGREES.fullmatch(_normal(text[:_LONGEST])))


def is_side(text: str, axis: str) -> bool:
    return _normal(text) in tuple(_SIDES[axis])


def _unpacked(number: str, axis: str, packing: str) -> str:
    """Mark the minutes and seconds. A number too short for its packing may be in another."""
    whole, point, decimals = number.partition(".")
    if packing == "dotted":
        return f"{whole}:{decimals[:2]:0<2}:{decimals[2:4]:0<2}.{decimals[4:]}"
    digits = 2 if packing == "dm" else 4
    if len(whole) < digits + (2 if axis == "longitude" else 1):
        raise FengYunError(f"has no mark between degrees and minutes, which its column announces. {_FORMS}")
    parts = (whole[:-2], whole[-2:]) if packing == "dm" else (whole[:-4], whole[-4:-2], whole[-2:])
    return ":".join(parts) + point + decimals


def _unsigned(text: str, axis: str, packing: str) -> float:
    if found := _DECIMAL.fullmatch(text):
        if not packing or (packing != "dotted" and text.endswith("°") and found[1].isdigit()):
            return float(found[1] + (found[2] or ""))
        text = _unpacked(found[1], axis, packing) + (found[2] or "")
    found = _SEXAGESIMAL.fullmatch(text) or _SPACED.fullmatch(text)
    if not found or (found[3] and "." in found[2]):
        raise FengYunError(f"is no number of degrees. {_FORMS}")
    degrees, minutes, seconds = (float(part or 0) for part in found.groups())
    if max(minutes, seconds) >= 60:
        raise FengYunError("has 60 or more minutes or seconds")
    return degrees + minutes / 60 + seconds / 3600


def _signed(text: str, axis: str, notation: Notation) -> float:
    if notation == _DECIMAL_DEGREES and _PLAIN.fullmatch(text):
        return float(text)
    text = _normal(text).replace(",", ".")
    found = _SIGNED.fullmatch(" ".join(text.split()))
    assert found  # every part of the pattern is optional
    before, sign, number, after = found.groups()
    value, side = _unsigned(number, axis, notation.packing), before + after
    if not side and notation.is_negative:
        side = _SIDES[axis][1]
    if side not in ("", *_SIDES[axis]):
        raise FengYunError(f"is marked {side}, which no {axis} is. Are the columns swapped?")
    if sign == "-" and side:
        raise FengYunError(f"is both negative and {side}. Keep one of the two")
    return -value if sign == "-" or side == _SIDES[axis][1] else value


def read_degrees(text: str, axis: str, notation: Notation = _DECIMAL_DEGREES) -> float:
    """Return a `longitude` or `latitude`. An error's message is a cause."""
    if not text:
        raise FengYunError(f"the {axis} is missing")
    low, high = _RANGES[axis]
    try:
        if len(text) > _LONGEST:
            raise FengYunError("is too long for a number")
        value = _signed(text, axis, notation)
        if not low <= value <= high:
            hint = ". Are longitude and latitude swapped?" if axis == "latitude" and abs(value) <= 180 else ""
            if abs(value) > 360:
                hint = f". It may be hundredths of a degree, or metres. {_PACKED}"
            raise FengYunError(f"is outside {low} to {high}{hint}")
    except FengYunError as error:
        raise FengYunError(f"the {axis} '{text[:_LONGEST]}' {error}") from None
    return value


def joined(axis: str, degrees: str, minutes: str | None = None, seconds: str = "", side: str = "") -> str:
    """Return the cells of one coordinate as one text."""
    if side and not is_side(side, axis):
        raise FengYunError(f"the {axis} is marked '{side[:_LONGEST]}', which is neither {' nor '.join(_SIDES[axis])}")
    if not degrees or (minutes is None and not seconds):
        return degrees and degrees + side
    if not minutes:
        if "." in degrees and not seconds:
            return degrees + side
        raise FengYunError(f"the minutes of the {axis} are missing. Write 0 if there are none")
    degrees, minutes, seconds = (re.sub(r"[.,]0*$|[°'\"]+$", "", _normal(part)) for part in (degrees, minutes, seconds))
    return f"{degrees}°{minutes}'{seconds}{side}"


def split_pair(text: str) -> list[str]:
    """Return the two coordinates of one cell, in its order, or nothing."""
    inner = _normal(text[: 3 * _LONGEST]).strip("()[] ")
    for between in _BETWEEN_TWO:
        parts = [part.strip(", ") for part in re.split(between, inner)]
        if len(parts) == 2 and all(map(looks_like_degrees, parts)):
            return parts
    return []
