"""The encoding of a vector file's text, which is often undeclared or declared wrongly."""

import codecs
import re
from collections.abc import Iterable
from contextlib import suppress

BYTE_FOR_BYTE = "ISO-8859-1"

_GBK = "gb18030"  # includes it
_LANGUAGE_DRIVERS = {0x4D: _GBK, 0x7A: _GBK, 0x4F: "cp950", 0x78: "cp950"}
_MOST_DAMAGED_SHARE = 0.1
_ACCENT_IN_A_WORD = re.compile(rb"[A-Za-z][\x80-\xff]|[\x80-\xff][A-Za-z]")


def declared_encoding(code_page: str, language_driver: int) -> str | None:
    """Return the encoding that a shapefile names in its .cpg, or else in the header of its .dbf."""
    name = re.sub(r"^(ANSI|OEM)\s*", "", code_page.strip().upper())
    name = re.sub(r"^8859-?", "ISO-8859-", name).replace("65001", "UTF-8")
    with suppress(LookupError, ValueError):
        encoding = codecs.lookup(f"cp{name}" if name.isdigit() else name).name
        return _GBK if encoding in ("gbk", "gb2312") else encoding
    return _LANGUAGE_DRIVERS.get(language_driver)


def decoded(text: bytes, encoding: str) -> str:
    """Leave out a last character that the width of its field has cut."""
    return codecs.getincrementaldecoder(encoding)("replace").decode(text).removeprefix("\ufeff")


def _fits(texts: list[bytes], encoding: str) -> bool:
    readings = [decoded(text, encoding) for text in texts]
    damaged = sum(
        "\ufffd" in reading and b"\xef\xbf\xbd" not in text for reading, text in zip(readings, texts, strict=True)
    )
    return damaged <= _MOST_DAMAGED_SHARE * len(texts) and not "".join(readings).isascii()


def encoding_of(texts: Iterable[bytes], declared: str | None = None) -> str:
    """Return the one encoding of some texts."""
    telling = [text for text in texts if not text.removeprefix(codecs.BOM_UTF8).isascii()]
    joined, fits_utf8 = b" ".join(telling), _fits(telling, "utf-8")
    if not telling or (fits_utf8 and re.search("[\u0800-\uffff]", joined.decode("utf-8", "ignore"))):
        return "utf-8"  # characters of three bytes are no accident
    if declared and _fits(telling, declared):
        return declared
    # Those of two bytes may be: 太原 in GBK is also valid UTF-8.
    if fits_utf8 and (_ACCENT_IN_A_WORD.search(joined) or not _fits(telling, "gb2312")):
        return "utf-8"
    return _GBK if _fits(telling, _GBK) else BYTE_FOR_BYTE


def text_of(content: bytes) -> str:
    return decoded(content, encoding_of([content]))
