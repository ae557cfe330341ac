"""Frames as a GIF or MP4."""

import itertools
import re
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import imageio_ffmpeg
import numpy as np
from PIL import Image

from fy_satpy.core.arrays import Array
from fy_satpy.errors import FengYunError
from fy_satpy.writers import atomic

_MAX_GIF_PIXELS = 1_000_000_000  # Pillow holds every frame, at a byte a pixel, until it has the last
_COMMON_COLOURS, _RARE_COLOURS = 160, 96
_UNSEEN_ERROR = 4  # levels of red, green or blue
_BAR_PIXELS = 16  # a row of a colour bar has about so many; blends at the edges of lines have fewer
_LOG_PREFIX = re.compile(r"^(\[.*?\] *)+")
_H264 = ("-c:v", "libx264", "-crf", "10", "-pix_fmt", "yuv420p", "-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white")


def _with_palette(frame: Array) -> Image.Image:
    """Pillow's palette follows the commonest colours. Add those that it serves worst, such as a colour bar's ends."""
    common = Image.fromarray(frame).quantize(_COMMON_COLOURS)
    palette, indices = np.reshape(common.getpalette() or [], (-1, 3)).tolist(), np.array(common)
    misses = np.abs(np.asarray(common.convert("RGB"), np.int16) - frame)
    errors = np.maximum(np.maximum(misses[..., 0], misses[..., 1]), misses[..., 2])
    is_off = errors > _UNSEEN_ERROR
    pixels = frame[is_off].astype(np.int32)
    _, first, places, counts = np.unique(
        pixels @ [1 << 16, 1 << 8, 1], return_index=True, return_inverse=True, return_counts=True
    )
    colours, left, chosen = pixels[first].T.astype(np.int16, order="C"), errors[is_off][first], indices[is_off][first]
    weights = np.sqrt(np.minimum(counts, _BAR_PIXELS), dtype=np.float32)
    while left.any() and len(palette) < _COMMON_COLOURS + _RARE_COLOURS:
        worst = colours[:, np.argmax(left * weights)]
        distances = np.abs(colours - worst[:, None]).max(axis=0)
        chosen[distances < left] = len(palette)
        left = np.minimum(left, distances)
        palette.append(worst.tolist())
    indices[is_off] = chosen[places]
    image = Image.fromarray(indices)
    image.putpalette([level for colour in palette for level in colour])
    return image


def _write_gif(path: Path, frames: Iterator[Array], fps: float, record: str) -> None:
    images = map(_with_palette, frames)
    next(images).save(path, "GIF", save_all=True, append_images=images, duration=1000 / fps, loop=0, comment=record)


def _ffmpeg(*arguments: str) -> list[str]:
    return [imageio_ffmpeg.get_ffmpeg_exe(), "-hide_banner", "-loglevel", "error", *arguments]


def _url(path: Path) -> str:
    """Without this, ffmpeg takes what stands before a colon for a protocol."""
    return f"file:{path.absolute()}"


def _write_mp4(path: Path, frames: Iterator[Array], fps: float, record: str) -> None:
    first = next(frames)
    path.touch()  # a folder that cannot be written gets the system's own words
    with tempfile.TemporaryDirectory(prefix="fy-satpy-") as scratch, tempfile.TemporaryFile() as log:
        tags = Path(scratch, "tags")  # a record can be longer than a command line
        tags.write_bytes(b";FFMETADATA1\ncomment=" + re.sub(rb"([=;#\\\r\n])", rb"\\\1", record.encode()))
        command = _ffmpeg(
            *("-f", "rawvideo", "-pix_fmt", "rgb24", "-s", f"{first.shape[1]}x{first.shape[0]}", "-r", f"{fps:.2f}"),
            *("-i", "pipe:0", "-f", "ffmetadata", "-i", _url(tags), "-map_metadata", "1"),
            *(*_H264, "-f", "mp4", "-y", _url(path)),
        )
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log)
        assert process.stdin
        count = 0
        try:
            for frame in itertools.chain([first], frames):
                count += 1
                try:
                    process.stdin.write(frame.tobytes())
                except OSError:  # ffmpeg no longer listens
                    break
        except BaseException:
            process.kill()
            raise
        finally:
            process.communicate()
        log.seek(0)
        if process.returncode:
            lines = log.read().decode(errors="replace").strip().splitlines()
            cause = _LOG_PREFIX.sub("", lines[0])[-200:] if lines else f"it ended with status {process.returncode}"
            raise OSError(f"ffmpeg: {cause}")
    with suppress(RuntimeError):  # whose message is all that ffmpeg has printed
        if imageio_ffmpeg.count_frames_and_secs(_url(path))[0] == count:
            return
    raise OSError("ffmpeg did not write every frame")


WRITERS = {".gif": _write_gif, ".mp4": _write_mp4}


def _within_limit(path: Path, frames: Iterator[Array], expected: int) -> Iterator[Array]:
    """Refuse an animation that is too long for its format."""
    for count, frame in enumerate(frames, 1):
        height, width = frame.shape[:2]
        if path.suffix.lower() == ".gif" and max(count, expected) * width * height > _MAX_GIF_PIXELS:
            raise FengYunError(
                f"{path}: a GIF is made in memory, and holds at most {_MAX_GIF_PIXELS // (width * height):,} frames of "
                f"{width} x {height} pixels. Write an .mp4 file, or choose a smaller --size."
            )
        yield frame


def write_animation(path: Path, frames: Iterator[Array], fps: float, record: str = "", count: int = 0) -> None:
    """Write RGB frames. `record` is ASCII text, which is kept as the file's comment."""
    try:
        with atomic.staged(path) as partial, atomic.writing(path):
            WRITERS[path.suffix.lower()](partial, _within_limit(path, frames, count), fps, record)
    except FengYunError as error:
        if isinstance(error.__cause__, MemoryError):
            raise FengYunError(f"{path}: the memory ran out. Choose a coarser --res or a smaller --size.") from error
        raise


def read_record(path: Path) -> str:
    """Return an animation's comment, or "" if it has none or cannot be read."""
    with suppress(OSError, RuntimeError, Image.DecompressionBombError):
        if path.suffix.lower() == ".gif":
            with Image.open(path, formats=["GIF"]) as image:
                return bytes(image.info.get("comment", b"")).decode("ascii", "replace")
        command = _ffmpeg("-f", "mp4", "-i", _url(path), "-f", "ffmetadata", "pipe:1")
        tags = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False).stdout
        if match := re.search(rb"^comment=((?:[^\\\n]|\\.)*)", tags, re.MULTILINE | re.DOTALL):
            return re.sub(rb"\\(.)", rb"\1", match[1], flags=re.DOTALL).decode("ascii", "replace")
    return ""
