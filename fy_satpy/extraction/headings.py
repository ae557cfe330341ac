"""What the heading of a column in a list of points says."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import takewhile

from fy_satpy.extraction.degrees import AXES, Notation

PAIR = "pair"

_SIMPLIFIED = str.maketrans("經緯東點稱號編碼區測臺\u2032\u2019", "经纬东点称号编码区测台''")
_WORD = re.compile(r"经纬度?|[经纬]度|[东西]经|[南北]纬|坐标|十进制|弧度|[a-z]+|[\d.]*\d|''|\w|[°'\"]")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_PADDING = re.compile(r"(?<=[\u4e00-\u9fff])\s+(?=[\u4e00-\u9fff])")
_JOINED = re.compile(r"(?<![a-z])(lon|lng|long|lat)(lon|lng|long|lat|deg|min|sec|dms|dd|dm|d|m|s)(?![a-z])")
_BRACKETS = re.compile(r"[(\[【/].*")
_AXIS_OF = {
    **dict.fromkeys(("lon", "long", "lng", "longitude", "经度", "东经", "西经"), "longitude"),
    **dict.fromkeys(("lat", "latitude", "纬度", "北纬", "南纬"), "latitude"),
    **dict.fromkeys(("经纬度", "经纬"), PAIR),
}
_OTHER_HEADINGS = {  # taken only where no column has an axis' own name
    "longitude": re.compile("pointx|jingdu|jd"),
    "latitude": re.compile("pointy|weidu|wd"),
    PAIR: re.compile("坐标|地理坐标|coordinates?|coords"),
}
_DATUM = re.compile(r"(wgs|cgcs|gcj|bd|epsg)[-_: ]?\d*(ll)?")
_SHIFTED = re.compile(r"gcj|bd[-_ ]?09|(?<![a-z])bd(?![a-z])|baidu|amap|百度|高德|火星|腾讯")
_UNITS = {  # of a heading's words after the axis, joined by spaces; the first that is found counts
    "dms": r"dms|d+ ?m+ ?s+|度 分 秒|° ' (''|\")|deg\w* min\w* sec\w*",
    "dm": r"d?dm|d+ ?m+( m+)?|度 分|° '|deg\w* min\w*",
    "foreign": r"弧度|rad|radians?|米|km|met(er|re)s?|0\.0*1|10+|[十百千] 分",
    "seconds": r"秒|sec|seconds?|ss|''|\"",
    "minutes": r"分|min|minutes?|mm?|'",
}
_SIDE = re.compile("ns|ew|hem|hemi|hemisphere|dir|direction|ref|半球|方向")
_DOTTED = re.compile(r"(?<![a-z])d+\.m|度\.分")
_UNIT_PATTERNS = {unit: re.compile(rf"(?<!\S)({words})(?!\S)") for unit, words in _UNITS.items()}
_DEGREES = re.compile(
    r"(?<!\S)([°度ewns东西南北值]|d|dd|deg|degrees?|decimal|dec|east|west|north|south|"
    r"十进制|坐标|[东西]经|[南北]纬|单 位)(?!\S)"
)
_NEGATIVE = {"w", "s", "west", "south", "西", "南", "西经", "南纬"}
_POSITIVE = {"e", "n", "east", "north", "东", "北", "东经", "北纬"}
_SIDE_HEADINGS = {"longitude": "(ew|东西)(经|半球)?", "latitude": "(ns|南北)(纬|半球)?|半球|hemisphere"}
_PROVINCE = re.compile("[广山陕江]西|[湖河海云]南")
_SITE = r"(\w*(站|点|点位|断面|样地)|\w*(station|site|point|stn))"
_LABELS = {  # of several names or numbers, the first listed is taken
    "name": "站名 站点名称 台站名称 台站名 站点名 测站名称 stationname sitename name 名称 站点 台站 station site "
    rf"{_SITE}(名称?|name) stnm 监测[点站]位? 点位 测站 地名 地点 "
    r"(?!\w*[省市县区州国镇乡份])\w+名称 城市(名称?)? city(name)?",
    "number": "站号 区站号 台站号 站点编号 站点号 站点代码 站码 stationid stationidc stationidd stationnumber "
    "stationno stationcode siteid stid wmo wmoid station 编号 id number code "
    rf"{_SITE}(编?号|[编代]?码|id|code|no) stcd",
}


@dataclass(frozen=True)
class Meaning:
    role: str
    """An axis, `pair` for both in one cell, `name` or `number`. Empty for a unit alone, such as 分."""
    part: str = "degrees"
    """Or `minutes`, `seconds`, `side` for E, W, N or S, or `foreign` for a unit that is no degree."""
    notation: Notation = Notation()  # noqa: RUF009
    rank: int = 0
    """Of several columns for one role, the lowest is taken."""
    qualifier: str = ""
    """Whose coordinate it is, as 站点 in 站点经度."""
    order: tuple[str, ...] = ()
    """Of a pair's axes, if the heading gives it."""
    is_shifted: bool = False
    """In GCJ-02 or BD-09, as Chinese web maps are."""


def _normal(heading: str) -> str:
    return (
        unicodedata.normalize("NFKC", _CAMEL.sub(" ", _PADDING.sub("", heading[:100]))).lower().translate(_SIMPLIFIED)
    )


def _words(text: str) -> list[str]:
    return _WORD.findall(_JOINED.sub(r"\1 \2", _SHIFTED.sub(" ", _DATUM.sub(" ", text))).replace("_", " "))


def _unit(text: str, words: list[str]) -> Meaning:
    unit = next((unit for unit, pattern in _UNIT_PATTERNS.items() if pattern.search(" ".join(words))), "degrees")
    is_negative = not _NEGATIVE.isdisjoint(words) and _POSITIVE.isdisjoint(words) and not _PROVINCE.search(text)
    if _DOTTED.search(text):
        return Meaning("", notation=Notation("dotted", is_negative))
    if unit in ("dm", "dms"):
        return Meaning("", notation=Notation(unit, is_negative))
    return Meaning("", unit, Notation("", is_negative))


def _are_units(words: list[str]) -> bool:
    text = " ".join(words)
    for pattern in (*_UNIT_PATTERNS.values(), _DEGREES):
        text = pattern.sub("", text)
    return not text.strip()


def unit_of(cell: str) -> Meaning | None:
    """Return what a cell says that holds only a unit, such as °E or 分. Pandas numbers a repeated one, as 分.1."""
    text = re.sub(r"(?<=[^\d.])[._]?\d$", "", _normal(cell))
    words = _words(text)
    return _unit(text, words) if words and _are_units(words) and not re.fullmatch(r"[\d.]+", text) else None


@lru_cache(1024)
def coordinate_of(heading: str) -> Meaning | None:
    """Return what a heading says of a longitude, a latitude or both."""
    text = _normal(heading)
    words = _words(text)
    named = [number for number, word in enumerate(words) if word in _AXIS_OF]
    for axis, pattern in _SIDE_HEADINGS.items():
        if re.fullmatch(pattern, "".join(words)):
            return Meaning(axis, "side")
    if not named:
        plain = "".join(_words(_BRACKETS.sub("", text)))
        role = next((role for role, pattern in _OTHER_HEADINGS.items() if pattern.fullmatch(plain)), None)
        return replace(_unit(text, words), role=role, rank=3, qualifier="unnamed") if role else None
    outside = _words(_BRACKETS.sub("", text))
    rest = (
        list(takewhile(lambda word: word not in _AXIS_OF, reversed(outside)))[::-1] if named[0] < len(outside) else []
    )
    if _SIDE.fullmatch("".join(rest)):
        return Meaning(_AXIS_OF[words[named[0]]], "side")
    if not _are_units(rest):
        return None  # such as lon_error
    roles = tuple(dict.fromkeys(_AXIS_OF[words[number]] for number in named))
    order = tuple(role for role in roles if role in AXES)
    qualifier = "".join(words[: named[0]])
    unit = _unit(text, words[named[0] :])
    is_shifted = bool(_SHIFTED.search(text))
    return replace(
        unit,
        role=roles[0] if len(roles) == 1 else PAIR,
        rank=2 if is_shifted else int(bool(qualifier)),
        qualifier=qualifier,
        order=order if len(order) == 2 else (),
        is_shifted=is_shifted,
    )


def label_rank(heading: str, role: str) -> int | None:
    """Return how well a heading suits a `name` or `number`, from 0 for the best. It may be in two languages."""
    plain = re.sub(r"[\W_]", "", _BRACKETS.sub("", _normal(heading)))
    forms = {plain, re.sub("[a-z]", "", plain)}
    patterns = enumerate(_LABELS[role].split())
    return next((rank for rank, pattern in patterns if any(re.fullmatch(pattern, form) for form in forms)), None)
