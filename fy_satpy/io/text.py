"""Text files as people's editors save them."""

import codecs
from contextlib import suppress

from fy_satpy.errors import FengYunError

_MARKS = (  # UTF-32's come first, because one of them begins like UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)


def encodings_of(raw: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return (encoding,)
    if 0 in raw:  # the high byte of UTF-16's digits, spaces and line ends
        return ("utf-16-le" if raw[1::2].count(0) >= raw[::2].count(0) else "utf-16-be",)
    return ("utf-8", "gb18030", "cp936")


def decode(raw: bytes) -> str:
    """Return text in UTF-8, UTF-16 or GBK (GB18030), without its byte-order mark. Line ends stay as they are.

    Raises:
        FengYunError: If it is none of them. The message is a cause, to which the caller adds the file.
    """
    for encoding in encodings_of(raw):
        with suppress(UnicodeDecodeError):
            if "\0" not in (text := raw.decode(encoding)):
                return text.lstrip("\ufeff")
    raise FengYunError("it is not text in UTF-8, UTF-16 or GBK. Save it as UTF-8")
