"""The rows of a table that has one for each period: of the values at points, or of each period's map over shapes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from pyresample.geometry import AreaDefinition, BaseDefinition

from fy_satpy.core.arrays import Array
from fy_satpy.extraction.places import Places
from fy_satpy.extraction.stations import joined
from fy_satpy.gridding import target
from fy_satpy.gridding.locators import view_of
from fy_satpy.gridding.regular import RegularPlan
from fy_satpy.periods.calendar import Period
from fy_satpy.periods.reduction import Clues, Reduction
from fy_satpy.periods.statistics import Count, Quantity
from fy_satpy.periods.summary import Summary
from fy_satpy.pipeline import angles
from fy_satpy.pipeline.accumulation import quantity_of
from fy_satpy.pipeline.images import ImageJob, clues_of
from fy_satpy.pipeline.jobs import Job, Progress
from fy_satpy.pipeline.loading import load
from fy_satpy.pipeline.report import Outcome
from fy_satpy.pipeline.request import Request
from fy_satpy.vectors.regions import Region

_OF_ONE_OBSERVATION = (*angles.ANGLES, "distance_km")
_NUMBER = " number"  # no product's name
_EVERY_PLACE = (slice(None),)
_BOX_SHAPE = (256, 256)


def columns_of(usual: Sequence[str], summary: Summary, is_of_points: bool) -> list[str]:
    kept = [name for name in usual if summary.picks or name not in _OF_ONE_OBSERVATION]
    more = ["coverage"] if summary.integrates else ["observation_time"] if summary.picks and is_of_points else []
    return [*kept, "end_time", "statistic", "observations", *more]


def _dated(rows: pd.DataFrame, period: Period, summary: Summary) -> pd.DataFrame:
    start, end = (pd.DatetimeIndex([edge] * len(rows), tz="UTC").as_unit("s") for edge in period)
    return rows.assign(time=start, end_time=end, statistic=summary.statistic.name)


class _Sample(NamedTuple):
    """What the observations of one time give at the points."""

    period: Period
    rows: Mapping[str, pd.DataFrame]
    quantities: Mapping[str, Quantity]
    clues: Clues


@dataclass(frozen=True)
class SampleJob(Job):
    places: Places

    def make(self, progress: Progress) -> Outcome:
        outcome, rows, quantities = Outcome(), dict[str, pd.DataFrame](), {}
        for loaded in (load(one, self.request) for one in self.observations):
            outcome += loaded.outcome()
            for product in loaded.keys:
                own = self.places.rows(loaded, [product])
                if product in rows:  # a region fills what the disk of its time lacks
                    both = pd.concat([rows[product], own]).sort_values("value", key=pd.isna, kind="stable")
                    own = both[~both.index.duplicated()]
                rows[product], quantities[product] = own, replace(quantity_of(loaded.native(product)), leading=())
        period = self.observations[0].period
        assert period
        return outcome + Outcome(parts=(_Sample(period, rows, quantities, clues_of(self.observations)),))


class _PointStatistics:
    """Of one period."""

    def __init__(self, period: Period, count: int, request: Request) -> None:
        assert request.summary
        self.period, self._count, self._request, self._summary = period, count, request, request.summary
        self._values = Reduction(request.summary.statistic, (count,), None, is_period=True)
        self._counts = Reduction(Count(), (count,), None, is_period=False)
        self._rows: dict[str, pd.DataFrame] = {}
        self._platforms: set[str] = set()
        self._added = 0

    def _spread(self, column: pd.Series, quantity: Quantity) -> Array:
        values = np.full(self._count, quantity.fill, quantity.dtype)
        values[column.index] = column.to_numpy(quantity.dtype, na_value=quantity.fill)
        return values

    def add(self, sample: _Sample) -> None:
        values = {name: self._spread(rows["value"], sample.quantities[name]) for name, rows in sample.rows.items()}
        for name, quantity in sample.quantities.items():
            self._values.admit(name, quantity)
            self._counts.admit(name, quantity)
            self._platforms.add(quantity.attrs["platform_name"])
        arrays, wins = dict(sample.clues.arrays), np.zeros(self._count, bool)
        number = Quantity({"name": _NUMBER}, np.dtype(np.float64))
        if values:
            lead = sample.rows[next((name for name in values if name in sample.clues.sunlit), next(iter(values)))]
            arrays["view_zenith"], arrays["sun_zenith"] = (self._spread(lead[name], number) for name in angles.ANGLES)
        self._counts.add(_EVERY_PLACE, values, sample.clues)
        self._added += 1
        if self._summary.picks and values:
            arrays.update({"ndvi": values[self._request.ndvi]} if self._request.ndvi in values else {})
            self._values.admit(_NUMBER, number)
            values[_NUMBER] = np.full(self._count, float(self._added))
        self._values.add(_EVERY_PLACE, values, replace(sample.clues, arrays=arrays), riders=[_NUMBER])
        if _NUMBER in values:
            wins = self._values.result(_NUMBER, _EVERY_PLACE) == self._added
        for name, rows in sample.rows.items():
            before = self._rows.setdefault(name, rows)
            if len(new := rows[wins[rows.index] | ~rows.index.isin(before.index)]):
                self._rows[name] = pd.concat([before[~before.index.isin(new.index)], new])

    def _table(self, product: str) -> pd.DataFrame:
        rows, summary = self._rows[product], self._summary
        quantity = summary.statistic.describe(self._values.quantities[product])
        values = summary.result(self._values, product, self.period, _EVERY_PLACE)[rows.index]
        has_value = quantity.has_value(values)
        rows = rows.assign(
            value=values if values.dtype.kind == "f" else pd.arrays.IntegerArray(values.astype(np.int64), ~has_value),
            units=quantity.attrs.get("units") or "",
            observations=self._counts.result(product, _EVERY_PLACE)[rows.index],
        )
        if summary.picks:
            rows = rows.assign(observation_time=rows["time"].where(has_value))
        else:
            rows = rows.drop(columns=list(_OF_ONE_OBSERVATION))
            rows = rows.assign(satellite=", ".join(sorted(self._platforms)), product=quantity.attrs["name"])
        if summary.integrates:
            rows["coverage"] = summary.coverage(self._values, product, self.period, _EVERY_PLACE)[rows.index].round(6)
        return _dated(rows, self.period, summary)

    def parts(self) -> tuple[pd.DataFrame, ...]:
        tables = [self._table(name) for name in self._request.products if len(self._rows.get(name, ()))]
        return (joined(tables),) if tables else ()


def of_points(results: Iterable[Outcome], count: int, request: Request) -> Iterator[Outcome]:
    """Take the outcomes of `SampleJob`s in order of time, and give the rows of each period once it is over."""
    current = None
    for result in results:
        yield replace(result, parts=())
        for sample in result.parts:
            if current and current.period != sample.period:
                yield Outcome(parts=current.parts())
            if not current or current.period != sample.period:
                current = _PointStatistics(sample.period, count, request)
            current.add(sample)
    yield Outcome(parts=current.parts() if current else ())


@dataclass(frozen=True)
class ShapesJob(ImageJob):
    """Its request has no region, since a shape may be too small to hold a cell's centre."""

    region: Region

    def grid_for(self, areas: Sequence[BaseDefinition]) -> AreaDefinition:
        """Frames of one geometry keep their own pixels."""
        area = areas[0] if len(areas) == 1 else None
        if isinstance(area, AreaDefinition) and (view_of(area) or target.is_lonlat(area)):
            plan = RegularPlan(area, target.Target(target.check_bounds(self.region.bounds).area(_BOX_SHAPE)))
            if plan.needs:
                return area[plan.rows, plan.cols]
        return super().grid_for(areas)

    def _grids(self) -> tuple[dict[AreaDefinition, list[str]], Outcome]:
        """Each product has the grid that it would have alone."""
        grids, outcome = dict[AreaDefinition, list[str]](), Outcome()
        for name in self.request.products:
            if own := [
                replace(one, products={name: one.products[name]}) for one in self.observations if name in one.products
            ]:
                grid, said = replace(self, observations=tuple(own)).surveyed_grid()
                outcome += said
                if grid is not None:
                    grids.setdefault(grid, []).append(name)
        return grids, outcome

    def make(self, progress: Progress) -> Outcome:
        from fy_satpy.extraction.zones import image_rows

        period, summary, tables = self.observations[0].period, self.request.summary, {}
        assert period
        assert summary
        grids, outcome = self._grids()
        for grid, names in grids.items():
            with replace(self, request=self.request.on(grid)).images(names, progress) as (images, said):
                outcome += said
                for name, data in images.items():
                    rows = image_rows([data], self.region, period[0], data.attrs["platform_name"])
                    if (coverage := data.attrs.get("coverage")) is not None:
                        rows["coverage"] = image_rows([coverage], self.region, period[0], "")["mean"].round(6)
                    tables[name] = _dated(rows, period, summary).assign(observations=data.attrs["observations"])
        filled = [tables[name] for name in self.request.products if len(tables.get(name, ()))]
        return outcome + Outcome(parts=(pd.concat(filled).sort_index(kind="stable"),) if filled else ())
