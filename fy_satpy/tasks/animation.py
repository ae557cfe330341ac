"""`animate`: the figures of one instrument and product through time, on one grid and with one stretch."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from pyresample.geometry import BaseDefinition

from fy_satpy.calibration.ageing import MEASURED
from fy_satpy.catalog.observations import Observation
from fy_satpy.core.arrays import Array
from fy_satpy.errors import FengYunError
from fy_satpy.gridding.scene import outside, touches
from fy_satpy.pipeline import report
from fy_satpy.pipeline.grouping import into_periods
from fy_satpy.pipeline.images import ImageJob
from fy_satpy.pipeline.jobs import Progress
from fy_satpy.pipeline.loading import load
from fy_satpy.pipeline.report import Outcome
from fy_satpy.pipeline.request import Request
from fy_satpy.pipeline.running import run
from fy_satpy.pipeline.selection import select
from fy_satpy.pipeline.series import survey
from fy_satpy.rendering.figure import Artist, Style
from fy_satpy.tasks.figures import FigureJob, by_product, warn_of_times_off_track, with_favourite
from fy_satpy.tasks.maps import Outputs
from fy_satpy.writers import animation

_FRAMES_FOR_STRETCH = 5  # spread over the series, which may run from night into day
_FRAMES_FOR_BALANCE = 12


class _SpoiledError(FengYunError):
    """Ends the writing of an animation. The outcome has the cause."""


def _spread(count: int, most: int) -> list[int]:
    return sorted(set(np.linspace(0, count - 1, most).round().astype(int).tolist()))


def _with_one_balance(observations: Sequence[Observation], request: Request) -> list[Observation]:
    """Give all frames the same gains, or the colours would flicker as cloud tops come and go."""
    found = []
    for number in _spread(len(observations), _FRAMES_FOR_BALANCE):
        loaded = load(observations[number], replace(request, destripe=False))
        found += [data.attrs for data in loaded.scene if "balance_gains" in data.attrs][:1]
        if loaded.keys and not found:
            break
    measured = [attrs["balance_gains"] for attrs in found if attrs["balance_origin"].startswith(MEASURED)]
    each = measured or [attrs["balance_gains"] for attrs in found]
    gains = {band: float(np.median([frame[band] for frame in each])) for band in each[0]} if each else None
    return [replace(one, balance=gains) for one in observations]


@dataclass(frozen=True)
class _FrameJob(ImageJob):
    """Hands back the figure or, without an artist, the image."""

    product: str
    artist: Artist | None = None

    def make(self, progress: Progress) -> Outcome:
        with self.images([self.product], progress) as (images, outcome):
            computed = [data.compute() for data in images.values()]
        return outcome + Outcome(parts=tuple(self.artist.draw(data) if self.artist else data for data in computed))


@dataclass(frozen=True)
class _AnimationJob(FigureJob):
    """Runs in the command's own process, and gives its frames to the workers."""

    fps: float = 5

    def path(self, product: str) -> Path:
        return self.request.file or self.request.folder / f"{self.stem(product)}.gif"

    def flags(self, product: str) -> dict[str, object]:
        return {**super().flags(product), "--fps": self.fps}

    @property
    def last_time(self) -> dt.datetime:
        last, summary = self.observations[-1], self.request.summary
        return summary.edges(summary.period_of(last), self.observations)[1] if summary else last.start_time

    def _frames(self, jobs: Sequence[_FrameJob], said: list[Outcome]) -> tuple[Artist, Iterator[Array]]:
        def parts(result: Outcome) -> Sequence[Any]:
            said.append(replace(result, parts=()))
            if result.errors:
                raise _SpoiledError
            return result.parts

        chosen = _spread(len(jobs), _FRAMES_FOR_STRETCH)
        examples = {number: parts(jobs[number].run(lambda share: None)) for number in chosen}
        if not (images := list(chain.from_iterable(examples.values()))):
            raise _SpoiledError
        artist = Artist(images, self.style)
        others = [replace(job, artist=artist) for number, job in enumerate(jobs) if number not in examples]

        def frames() -> Iterator[Array]:
            with closing(run(others, jobs[0].request)) as results:
                for number in range(len(jobs)):
                    yield from map(artist.draw, examples[number]) if number in examples else parts(next(results))

        return artist, frames()

    def _frame_jobs(self, found: Sequence[tuple[Observation, Sequence[BaseDefinition]]]) -> list[_FrameJob]:
        """Leave out the observations that miss their frame's grid."""
        areas = list(dict.fromkeys(own[0] for _, own in found))
        grid, area_of = self.grid_for(areas), {one.files[0]: own[0] for one, own in found}
        touching = {area for area in areas if self.style.follow or touches([area], grid)}
        shown = [one for one, own in found if own[0] in touching]
        steps = into_periods(_with_one_balance(shown, self.request), self.request.on(grid)) if shown else []
        if self.style.follow:
            steps = [step for step in steps if touches([area_of[one.files[0]] for one in step], self.moved(grid, step))]
        if not steps:
            raise outside(areas)
        warn_of_times_off_track(steps, self.style)
        return [_FrameJob(step, self.request.on(self.moved(grid, step)), str(self.only)) for step in steps]

    def produce(self, outputs: Outputs, progress: Progress) -> Outcome:
        [(product, output)] = outputs.items()
        path, record = output.path, self.record(product)
        found, outcome = survey(self.observations, self.request)
        if outcome.errors or not found:
            return outcome
        jobs, said = self._frame_jobs(found), [outcome]
        with suppress(_SpoiledError):
            artist, frames = self._frames(jobs, said)
            record = replace(record, without_font=artist.without_font)
            animation.write_animation(path, frames, self.fps, str(record), len(jobs))
            said.append(Outcome((path,)))
        return sum(said, Outcome())


def make_animations(files: Sequence[str], request: Request, style: Style, fps: float) -> list[Path]:
    request = with_favourite(files, request)
    observations, outcome, surroundings = select(files, request)
    by_label = defaultdict(list)
    for one in observations if not outcome.errors else ():
        by_label["" if request.summary else one.lead.label].append(one)  # a period joins satellites
    series = [(name, own) for some in by_label.values() for name, own in by_product(some, request).items()]
    subjects = report.listed([f"{own[0].lead.label} {name}" for name, own in series])
    request.require_one_output(len(series), f"animations to make, each of one instrument and product ({subjects})")
    jobs = [_AnimationJob(own, request, surroundings, name, style, fps) for name, own in series]
    return report.conclude(sum(run(jobs, request, is_local=True), outcome))
