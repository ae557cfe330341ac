"""`animate`: the figures of one instrument and product through time, on one grid and with one stretch."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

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
from fy_satpy.pipeline.series import Step, survey
from fy_satpy.rendering.figure import Artist, Style
from fy_satpy.tasks.figures import FigureJob, by_product, with_favourite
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

    def _frames(self, steps: Sequence[Step], request: Request, said: list[Outcome]) -> Iterator[Array]:
        def parts(result: Outcome) -> Sequence[Any]:
            said.append(replace(result, parts=()))
            if result.errors:
                raise _SpoiledError
            return result.parts

        chosen = _spread(len(steps), _FRAMES_FOR_STRETCH)
        examples = {
            number: parts(_FrameJob(steps[number], request, str(self.only)).run(lambda share: None))
            for number in chosen
        }
        if not (images := list(chain.from_iterable(examples.values()))):
            raise _SpoiledError
        artist = Artist(images, self.style)
        jobs = [
            _FrameJob(step, request, str(self.only), artist)
            for number, step in enumerate(steps)
            if number not in examples
        ]
        with closing(run(jobs, request)) as results:
            for number in range(len(steps)):
                yield from map(artist.draw, examples[number]) if number in examples else parts(next(results))

    def produce(self, outputs: Outputs, progress: Progress) -> Outcome:
        [(product, output)] = outputs.items()
        path, record = output.path, self.record(product)
        found, outcome = survey(self.observations, self.request)
        if outcome.errors or not found:
            return outcome
        areas = list(dict.fromkeys(own[0] for _, own in found))
        request = self.request.on(self.grid_for(areas))
        touching = {area for area in areas if touches([area], request.grid([]))}
        if not (shown := [one for one, own in found if own[0] in touching]):
            raise outside(areas)
        steps, said = into_periods(_with_one_balance(shown, self.request), request), [outcome]
        with suppress(_SpoiledError):
            animation.write_animation(path, self._frames(steps, request, said), self.fps, str(record), len(steps))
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
