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
        """Open one pass or frame as an xarray Dataset, calibrated and not resampled.

        Call this through xarray, and name the engine. xarray never chooses this engine by itself.

        ```python
        import xarray as xr

        dataset = xr.open_dataset("fy-satpy-demo/input", engine="fy_satpy")
        ```

        Args:
            filename_or_obj (str | Path): A file, or a folder or pattern with the files of one pass or frame.
                GEO files nearby are found.
            drop_variables: The names of variables to leave out.
            mask_and_scale: Whether the fill value of an integer field becomes NaN. Bit fields always stay integers.
                Bands are calibrated in either case.
            resolution: The resolution in metres. The default is that of the file, or the coarsest of several files.
            calibration: `"reflectance"`, `"brightness_temperature"`, `"radiance"` or `"counts"`. Bands that lack it
                are left out. By default, a band gives reflectance in % or brightness temperature in K.
            reader_kwargs: The [reader's options](readers.md#options).
            line_times: Whether to include the coordinate `acq_time`, the time of each line.

        Returns:
            A Dataset with its [positions and times](time-series.md). An image is read when you use its values.

        Raises:
            FileError: If a file is damaged.
            FengYunError: If there are several passes, or the files lack the resolution or calibration.
        """
        from fy_satpy.tasks.dataset import open_dataset

        dropped = {drop_variables} if isinstance(drop_variables, str) else set(drop_variables or ())
        options = {"line_times": line_times, **(reader_kwargs or {})}
        return open_dataset(filename_or_obj, dropped, mask_and_scale, resolution, calibration, options)
