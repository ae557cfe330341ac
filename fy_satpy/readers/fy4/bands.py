"""GHI's and AGRI's bands at each calibration (GHI L1 product card, section 3)."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from fy_satpy.calibration import planck, plausibility
from fy_satpy.calibration.curves import Chain, Polynomial, Step, interpolation, times
from fy_satpy.core.arrays import Array
from fy_satpy.errors import MissingDataError
from fy_satpy.io.scaling import Scaling, Stored
from fy_satpy.readers.fields import Field, converted, integers
from fy_satpy.readers.fy4.file import Fy4File, image_key
from fy_satpy.readers.options import BandCoefficients, no_usable

_INVALID_ON_EARTH, _SPACE = 65534, 65535
_LEVELS = 4096
_FAR_BELOW_DARK = -0.01  # a count of 0 that gives less reflectance than this is no measurement
_THERMAL_MICROMETRES = 6
# Of a table: the least and the most that its median may be, and the most that any entry may be.
_REFLECTANCE_TABLE, _KELVIN_TABLE = (0.02, 1.6, 3), (200, 500, 1000)
_PER_WAVENUMBER = {"units": "mW m-2 sr-1 (cm-1)-1", "standard_name": "toa_outgoing_radiance_per_unit_wavenumber"}


class Band:
    def __init__(self, file: Fy4File, name: str, own: BandCoefficients, lead: Fy4File) -> None:
        """`lead` is the coarsest band file of the frame, which has the most bands."""
        self.lead = lead
        self.file = file
        self.name = name
        self.own = own
        self.is_solar = file.bands[name].kind == "solar"
        self.wavenumber = 1e4 / file.bands[name].wavelength[1]

    @cached_property
    def table(self) -> Array | None:
        """Reflectance (0-1) or temperature for each count, if the file has it."""
        values = self.file.table(f"CALChannel{self.name[1:]}").ravel()
        values = np.where(values > (-1 if self.is_solar else 0), values, np.nan)
        return values if len(values) > 1 and (values > 0).any() else None

    @cached_property
    def line(self) -> Polynomial | None:
        """Reflectance (0-1) or radiance as a straight line in counts, if the file has it."""
        values = self.file.table("CALIBRATION_COEF(SCALE+OFFSET)")
        row = self.file.row_of(self.name, values.reshape(-1, 2)) if values.shape[-1] == 2 else None
        return Polynomial((row[1], row[0])) if row is not None and np.isfinite(row).all() and row[0] else None

    @cached_property
    def usable_table(self) -> Array | None:
        """The table without its impossible entries, unless it is implausible as a whole."""
        if self.table is None:
            return None
        known = self.table[np.isfinite(self.table)]
        low, high, ceiling = _REFLECTANCE_TABLE if self.is_solar else _KELVIN_TABLE
        if not (low < np.median(known[known > 0][:_LEVELS]) < high and known.min() < known.max()):
            return None
        return np.where(self.table < ceiling, self.table, np.nan)

    @cached_property
    def usable_line(self) -> Polynomial | None:
        """The line, if it gives physical values. Radiance may be in either unit."""
        if (line := self.line) is None:
            return None
        if self.is_solar:
            return line if plausibility.is_reflectance(100 * line(plausibility.counts_up_to(_LEVELS - 1))) else None
        units = np.array([1, planck.per_micrometre(self.wavenumber)])
        offset, gain = (term / units for term in line.coefficients)
        full_scale = _LEVELS - 1, self._highest_count()
        return line if plausibility.is_radiance(offset, gain, full_scale, self.wavenumber).any() else None

    def _highest_count(self) -> int:
        return min(max(_LEVELS, 0 if self.table is None else len(self.table)), _INVALID_ON_EARTH) - 1

    def field(self, calibration: str) -> Field:
        variable = self.file.hdf.require(image_key(self.name))
        if variable.shape != self.file.shape or variable.dtype.kind == "f":
            raise MissingDataError(self.file.filename, f"'{variable.path}' is no image of counts like the other bands.")
        stored = Stored(variable)
        if calibration == "counts":
            return integers(stored, variable, default_fill=_SPACE)
        counts = Scaling.declared(variable, slope=1, intercept=0, limits=(0, self._highest_count()), dtype=np.float64)
        doubts: list[str] = []
        fallbacks: list[str] = []
        if self.is_solar:
            if (line := self.usable_line) and line.coefficients[0] < _FAR_BELOW_DARK:
                counts = replace(counts, invalid=(*counts.invalid, 0))
            steps = self._reflectance(fallbacks, doubts)
            if calibration == "radiance":
                steps.append(times(self._irradiance() / (100 * np.pi)))
        else:
            steps = [self._radiance()] if calibration == "radiance" else self._temperature()
        per_wavenumber = calibration == "radiance" and not self.is_solar and self.is_per_wavenumber()
        attrs = dict(_PER_WAVENUMBER) if per_wavenumber else {}
        return Field(converted(stored, Chain([counts, *steps])), variable, attrs, fallbacks, doubts=doubts)

    def _reflectance(self, fallbacks: list[str], doubts: list[str]) -> list[Step]:
        if self.own.polynomial:
            return [Polynomial(self.own.polynomial)]
        if line := self.usable_line:
            return [line, times(100)]
        if (table := self.usable_table) is None:
            raise no_usable(
                self.file.filename, self.name, "coefficients or table (absent or implausible)", "polynomial"
            )
        reason = "its coefficients are implausible" if self.line else "it has no coefficients"
        fallbacks.append(f"reflectance from the file's table, as {reason}")
        if self.line:
            doubts.append(f"{self.file.filename}: {self.name} has its {fallbacks[-1]}")
        return [interpolation(np.arange(len(table)), 100 * table)]

    def _irradiance(self) -> float:
        value = self.own.irradiance or self.file.row_of(self.name, self.file.table("ESUN").ravel())
        if value is None or not plausibility.is_irradiance(value):
            raise no_usable(self.file.filename, self.name, "solar irradiance (ESUN)", "irradiance")
        return float(value)

    def _radiance(self) -> Step:
        line = Polynomial(self.own.polynomial) if self.own.polynomial else self.usable_line
        if line is None:
            raise no_usable(self.file.filename, self.name, "coefficients (absent or implausible)", "polynomial")
        return line

    def _temperature(self) -> list[Step]:
        own, table, line = self.own, self.usable_table, self.usable_line
        if own.wavenumber:
            unit = 1 if self.is_per_wavenumber() else 1 / planck.per_micrometre(own.wavenumber)
            return [self._radiance(), times(unit), planck.BandTemperature(own.wavenumber, own.a or 1, own.b or 0)]
        if table is None or (own.polynomial and line is None):
            raise no_usable(self.file.filename, self.name, "temperature table (absent or implausible)", "wavenumber")
        counts = np.arange(len(table))
        steps: list[Step] = [interpolation(counts, table)]
        if own.polynomial and line:  # the table, read as temperature against the file's own radiance
            order = np.argsort(line(counts))
            steps = [self._radiance(), interpolation(line(counts)[order], table[order])]
        return [*steps, Polynomial((own.b or 0, own.a or 1))]

    def is_per_wavenumber(self) -> bool:
        if self.lead.is_per_wavenumber is None:
            self.lead.is_per_wavenumber = self._find_unit()
        return self.lead.is_per_wavenumber

    def _find_unit(self) -> bool:
        """Tell the unit of the frame's radiances from its longest sound band, whose table shows it beyond doubt."""
        for name in sorted(self.lead.held, key=lambda held: -self.lead.bands[held].wavelength[1]):
            band = Band(self.lead, name, BandCoefficients(), self.lead)
            if 1e4 / band.wavenumber < _THERMAL_MICROMETRES:
                break
            table, line = band.usable_table, band.usable_line
            if table is not None and line is not None:
                earthly = np.flatnonzero((table[:_LEVELS] > 230) & (table[:_LEVELS] < 310))
                ratios = line(earthly) / planck.radiance(table[earthly], band.wavenumber)
                return bool(earthly.size and np.median(ratios) > np.sqrt(planck.per_micrometre(band.wavenumber)))
        return False
