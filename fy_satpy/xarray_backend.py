"""`xarray.open_dataset(path, engine="fy_satpy")`. xarray imports this to list its engines, so it loads nothing more."""

from collections.abc import Iterable, Mapping
from typing import Any

import xarray as xr
from xarray.backends import BackendEntrypoint


class FengYunBackend(BackendEntrypoint):
    description = "Calibrated FengYun satellite imagery, with its positions"

    def guess_can_open(self, filename_or_obj: object) -> bool:
        """Never: these files are HDF too, and whoever names no engine expects their stored values."""
        return False

    def open_dataset(
        self,
        filename_or_obj: Any,
        *,
        drop_variables: str | Iterable[str] | None = None,
        mask_and_scale: bool = True,
        resolution: int | None = None,
        calibration: str | None = None,
        reader_kwargs: Mapping[str, object] | None = None,
        line_times: bool = True,
    ) -> xr.Dataset:
        from fy_satpy.tasks.dataset import open_dataset

        dropped = {drop_variables} if isinstance(drop_variables, str) else set(drop_variables or ())
        options = {"line_times": line_times, **(reader_kwargs or {})}
        return open_dataset(filename_or_obj, dropped, mask_and_scale, resolution, calibration, options)
