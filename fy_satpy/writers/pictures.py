"""PNG, JPEG and WebP files, each with tags that can be read back."""

import io
import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from fy_satpy.core.arrays import Array
from fy_satpy.errors import FengYunError

SUFFIXES = {"png": (".png",), "jpeg": (".jpg", ".jpeg"), "webp": (".webp",)}
FORMAT_BY_SUFFIX = {suffix: format for format, suffixes in SUFFIXES.items() for suffix in suffixes}

_NAMES = {"png": "PNG", "jpeg": "JPEG", "webp": "WebP"}
_MAX_CELLS = 400_000_000  # of four bytes each
_LONGEST_SIDE = {"png": _MAX_CELLS, "jpeg": 65_500, "webp": 16_383}
_QUALITY = 90
_LONGEST_COMMENT = 65_533  # of a JPEG
_IMAGE_DESCRIPTION = 270  # in Exif


def check_size(format: str, height: int, width: int) -> None:
    advice = "Choose a coarser --res, smaller --bounds or --format geotiff."
    if height * width > _MAX_CELLS:
        raise FengYunError(
            f"A {_NAMES[format]} is made in memory, and one of {width:,} x {height:,} cells is past the limit of "
            f"{_MAX_CELLS:,}. {advice}"
        )
    if max(height, width) > _LONGEST_SIDE[format]:
        raise FengYunError(
            f"A {_NAMES[format]} has at most {_LONGEST_SIDE[format]:,} pixels on a side, and this one would have "
            f"{width:,} x {height:,}. {advice}"
        )


def _with_comments(jpeg: bytes, text: bytes) -> bytes:
    """Pillow writes one comment, which would not hold the record of many observations."""
    parts = (text[start : start + _LONGEST_COMMENT] for start in range(0, len(text), _LONGEST_COMMENT))
    comments = b"".join(b"\xff\xfe" + (len(part) + 2).to_bytes(2) + part for part in parts)
    after_header = 4 + int.from_bytes(jpeg[4:6])
    return jpeg[:after_header] + comments + jpeg[after_header:]


def write_picture(path: Path, format: str, pixels: Array, tags: Mapping[str, str]) -> None:
    """Write RGB or RGBA. A JPEG is black where the pixels are transparent."""
    from PIL import Image, PngImagePlugin

    image = Image.fromarray(pixels)
    if format == "png":
        chunks = PngImagePlugin.PngInfo()
        for key, text in tags.items():
            chunks.add_text(key, text)
        image.save(path, "PNG", compress_level=3 if image.mode == "RGBA" else 6, pnginfo=chunks)  # maps are large
    elif format == "webp":
        exif = Image.Exif()
        exif[_IMAGE_DESCRIPTION] = json.dumps(tags)
        image.save(path, "WEBP", quality=_QUALITY, exif=exif)
    else:
        opaque, stream = Image.new("RGB", image.size), io.BytesIO()
        opaque.paste(image, mask=image if image.mode == "RGBA" else None)
        opaque.save(stream, "JPEG", quality=_QUALITY, subsampling="4:4:4")  # thin lines keep their colours
        path.write_bytes(_with_comments(stream.getvalue(), json.dumps(tags).encode()))


def _as_tags(text: str | bytes) -> dict[str, str]:
    with suppress(ValueError, TypeError):  # another program's
        return dict(json.loads(text))
    return {}


def read_tags(path: Path) -> tuple[dict[str, str], tuple[int, int]]:
    """Return a picture's tags, and its height and width."""
    from PIL import JpegImagePlugin, PngImagePlugin, WebPImagePlugin  # Image.open refuses the size of a large map

    format = FORMAT_BY_SUFFIX[path.suffix.lower()]
    if format == "png":
        with PngImagePlugin.PngImageFile(path) as png:
            return {str(key): text for key, text in png.info.items() if isinstance(text, str)}, (png.height, png.width)
    if format == "webp":
        with WebPImagePlugin.WebPImageFile(path) as webp:
            return _as_tags(webp.getexif().get(_IMAGE_DESCRIPTION, "")), (webp.height, webp.width)
    with JpegImagePlugin.JpegImageFile(path) as jpeg:
        return _as_tags(b"".join(part for kind, part in jpeg.applist if kind == "COM")), (jpeg.height, jpeg.width)
