"""Checks of a Level 2 file against itself."""

from collections.abc import Iterator

from fy_satpy.checks import contents
from fy_satpy.checks.finding import CONTRADICTION, OK, Finding
from fy_satpy.readers.level2.discovery import discover
from fy_satpy.readers.level2.reader import Level2Reader


def run(reader: Level2Reader) -> Iterator[Finding]:
    for file in reader.files:
        if file.is_grid and file.tile:
            detail = f"the corners give {file.extent}; the tile code gives {file.tile}"
            yield Finding("corners", OK if file.extent == file.tile else CONTRADICTION, detail)
        by_group = {layer.variable.path.rpartition("/")[0]: layer for layer in discover(file, reader.family).values()}
        for group, layer in by_group.items():
            if (line_times := layer.line_times()) is not None:
                yield contents.line_times(group or "the file", file, line_times)
