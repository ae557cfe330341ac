"""Frames as a GIF or MP4."""

import itertools
from collections.abc import Iterator
from pathlib import Path

import imageio_ffmpeg
import numpy as np
from PIL import Image

from fy_satpy.arrays import Array
from fy_satpy.output import atomic


def _write_gif(path: Path, frames: Iterator[Array], fps: float) -> None:
    images = map(Image.fromarray, frames)
    next(images).save(path, "GIF", save_all=True, append_images=images, duration=1000 / fps, loop=0)


def _write_mp4(path: Path, frames: Iterator[Array], fps: float) -> None:
    first = next(frames)
    size = (first.shape[1], first.shape[0])
    writer = imageio_ffmpeg.write_frames(
        str(path), size, fps=fps, quality=8, macro_block_size=2, output_params=["-f", "mp4"]
    )
    writer.send(None)
    count = 0
    try:
        for frame in itertools.chain([first], frames):
            writer.send(np.ascontiguousarray(frame))
            count += 1
    finally:
        writer.close()
    if imageio_ffmpeg.count_frames_and_secs(str(path))[0] != count:  # its writer does not report ffmpeg's failure
        raise OSError("ffmpeg did not write every frame")


WRITERS = {".gif": _write_gif, ".mp4": _write_mp4}


def write_animation(path: Path, frames: Iterator[Array], fps: float) -> None:
    with atomic.staged(path) as partial, atomic.writing(path):
        WRITERS[path.suffix.lower()](partial, frames, fps)
