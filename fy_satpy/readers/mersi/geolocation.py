"""Positions, angles and altitude of a granule, each from the best source among its files."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from fy_satpy.core.sources import Windowed
from fy_satpy.errors import MissingDataError
from fy_satpy.io.scaling import Stored
from fy_satpy.io.variable import Variable
from fy_satpy.navigation.interpolation import Spacing, read_nearest
from fy_satpy.readers.datasets import Dataset
from fy_satpy.readers.directions import direction, lowest_azimuth, stored_angle
from fy_satpy.readers.fields import Field, physical
from fy_satpy.readers.mersi.file import MersiFile
from fy_satpy.readers.mersi.granule import Granule

_TIE_STEPS = (5, 20)
_ALTITUDES = (-1000, 10_000)


@dataclass
class Nodes:
    """Variables of one file that cover the granule, at full or reduced spacing."""

    file: MersiFile
    variables: list[Variable]
    step: int
    """In the file's own pixels."""

    @property
    def description(self) -> str:
        return f"the tie points of {self.file.file_type}" if self.step in _TIE_STEPS else self.file.file_type

    def spacing(self, granule: Granule, resolution: int) -> Spacing | None:
        """Return where the nodes lie among the pixels of `resolution`, or None if they are those pixels."""
        ratio = self.file.resolution / resolution
        if self.step * ratio == 1:
            return None
        origin = 0 if self.step in _TIE_STEPS else (self.step - 1) / 2
        return Spacing(self.step * ratio, origin * ratio + (ratio - 1) / 2, granule.rows_per_scan[resolution])

    def direction(self, angle: str, granule: Granule, resolution: int, lowest: float = -180.0) -> Field:
        around, tilt = self.variables
        spacing = self.spacing(granule, resolution)
        field = direction(angle, around, tilt, spacing, granule.shape(resolution), lowest)
        if spacing:
            subject = "positions" if angle.endswith("itude") else "angles"
            field.fallbacks.append(f"{subject} interpolated from {self.description}")
        return field


def nodes_in(file: MersiFile, keys: Sequence[str]) -> Nodes | None:
    variables = [variable for key in keys if (variable := file.hdf.find(key))]
    if len(variables) < len(keys) or len({variable.shape for variable in variables}) > 1:
        return None
    shape = variables[0].shape
    for step in (1, 4, *_TIE_STEPS):
        fits = len(shape) == 2 and shape[0] * step == file.shape[0] and abs(shape[1] * step - file.shape[1]) < step
        can_interpolate = file.rows_per_scan % step == 0 and file.rows_per_scan // step > 1
        if fits and (step == 1 or can_interpolate):
            return Nodes(file, variables, step)
    return None


def _best(granule: Granule, resolution: int, keys: Sequence[str]) -> Nodes | None:
    def rank(nodes: Nodes) -> tuple[bool, int, bool, bool]:
        metres = nodes.step * nodes.file.resolution
        return metres != resolution, metres, nodes.file.resolution != resolution, nodes.file.has_bands

    return min(filter(None, (nodes_in(file, keys) for file in granule.files)), key=rank, default=None)


def read_direction(granule: Granule, info: Dataset) -> Field | None:
    """Return a position or an angle."""
    resolution, angle, is_position = info.resolution, info.angle, info.angle.endswith("itude")
    own_key = info.pair[angle in ("latitude", "zenith")]
    for file in granule.files:  # damage in a GEO file, which another source must not hide
        keys = info.pair if is_position else [own_key] * file.hdf.mentions(own_key)
        if keys and not file.has_bands and not nodes_in(file, keys):
            shapes = " and ".join(f"'{key}' has the shape {file.hdf.require(key).shape}" for key in keys)
            raise MissingDataError(file.filename, f"{shapes}, which does not fit {file.shape}. Fetch the file again.")
    # One file sets the range of an azimuth for all resolutions.
    first = next(filter(None, (file.hdf.find(own_key) for file in granule.files)), None) if angle == "azimuth" else None
    lowest = lowest_azimuth(first) if first else -180.0
    if nodes := _best(granule, resolution, info.pair):
        return nodes.direction(angle, granule, resolution, lowest)
    alone = None if is_position else _best(granule, resolution, [own_key])
    if alone is None or alone.spacing(granule, resolution):
        return None
    return stored_angle(angle, alone.variables[0], lowest)


def read_altitude(granule: Granule, info: Dataset) -> Field | None:
    resolution = info.resolution
    nodes = next(filter(None, (_best(granule, resolution, [key]) for key in info.keys)), None)
    if nodes is None:
        return None
    field = physical(Stored(nodes.variables[0]), _ALTITUDES)
    if spacing := nodes.spacing(granule, resolution):
        field.source = Windowed(partial(read_nearest, field.source, spacing), granule.shape(resolution))
        field.fallbacks.append(f"altitude of the nearest pixel of {nodes.description}")
    return field
