"""Which observations a request needs, which part of each, and which of them a damaged file holds back."""

import datetime as dt
import logging
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from fy_satpy.algebra.derivation import CLOUD_MASK, CLOUD_MASKS
from fy_satpy.catalog import filenames
from fy_satpy.catalog.discovery import Catalog, discover
from fy_satpy.catalog.identification import family_of
from fy_satpy.catalog.observations import Observation, into_observations
from fy_satpy.catalog.passes import Granule, Pass, into_passes
from fy_satpy.errors import ArrivingFileError, FengYunError, FileError, IncompleteFileError
from fy_satpy.gridding import target
from fy_satpy.gridding.scene import outside, touches
from fy_satpy.pipeline.dependencies import Dependencies, Provider, unneeded_series
from fy_satpy.pipeline.products import meant_by_code, on_offer
from fy_satpy.pipeline.report import Lack, Outcome
from fy_satpy.pipeline.request import Request
from fy_satpy.readers import names

LOG = logging.getLogger(__name__)

_BOX_SHAPE = (256, 256)
_LONGEST_PASS = dt.timedelta(hours=2)
_JITTER = dt.timedelta(seconds=20)  # frames do not all begin at the same second of their minute


class Surroundings(NamedTuple):
    """All passes in a request's times, also those that add to no product. Joint outputs are named after them."""

    first: Pass
    end: dt.datetime
    unused: frozenset[str]
    """The labels of those that add to no product."""
    damaged: tuple[dt.datetime, ...]
    """When the files begin whose damage keeps an output of many observations from being written."""


class Selection(NamedTuple):
    observations: list[Observation]
    """In order of time. One that gives products from different passes comes once for each."""
    outcome: Outcome
    """What is known before an image is read."""
    surroundings: Surroundings | None


def _touches_box(granule: Granule, request: Request, missed: list[tuple[Pass, str]]) -> bool:
    """What its family cannot tell, and damage, a granule's job judges."""
    box = target.check_bounds(request.bounds).area(_BOX_SHAPE) if request.bounds else request.area
    with suppress(FengYunError):
        swath = None if box is None else family_of(granule[0]).footprint(granule)
        if swath is not None and not touches([swath], box):
            missed.append((Pass.of([granule]), str(outside([swath]))))
            return False
    return True


def _mark_missing(passes: list[Pass], catalog: Catalog, request: Request) -> list[FileError]:
    """Tell each pass of its unreadable files, unless those are to be skipped. Return the errors that matter."""
    starts, errors = [item.start_time for item in passes], []
    for name, error in catalog.damaged:
        period = filenames.period(name)
        if period is None or request.spans(*period):
            errors.append(error)
        if period and not request.skip_damaged and request.spans(*period):
            reach = period[1] - period[0] + _LONGEST_PASS  # a composite of days is named after its last
            for number in range(bisect(starts, period[0] - reach), bisect(starts, period[0] + reach)):
                if passes[number].lacks(filenames.original(name)):
                    passes[number] = replace(passes[number], missing=(*passes[number].missing, error))
    return errors


def _newest_start(wholes: Sequence[Observation], request: Request) -> dt.datetime:
    """Prefer an observation that has all its files, and gives all products. Else one that gives the most."""
    dependencies = Dependencies(item for whole in wholes for item in whole.passes if request.products)

    def merit(whole: Observation) -> tuple[int, dt.datetime]:
        ready = {
            product
            for product, answer in _providers(whole, request, dependencies)
            if isinstance(answer, Provider) and not any(whole.passes[number].missing for number in answer.holders)
        }
        return len(ready) if request.products else not any(item.missing for item in whole.passes), whole.start_time

    return max(map(merit, wholes))[1]


def _newest(catalog: Catalog, request: Request) -> Catalog:
    """Return the part of a catalog that `--last` leaves. Damage is kept unless it is older."""
    if request.last is None:
        return catalog
    wholes = observations_in(catalog, replace(request, last=None, bounds=None, area=None))[0]
    if not wholes:
        return catalog
    newest, reach = _newest_start(wholes, request), max(request.last - _JITTER, dt.timedelta(0))
    kept = [whole for whole in wholes if -_JITTER <= newest - whole.start_time <= reach]
    files, first = {file for whole in kept for file in whole.files}, kept[0].start_time - _JITTER
    lacking = {error for whole in kept for item in whole.passes for error in item.missing}
    return replace(
        catalog,
        files=[file for file in catalog.files if file in files],
        damaged=[
            (name, error)
            for name, error in catalog.damaged
            if error in lacking or not (period := filenames.period(name)) or period[0] >= first
        ],
        unopened=[name for name in catalog.unopened if (span := names.span(name)) and first <= span[0] <= newest],
    )


def observations_in(
    catalog: Catalog, request: Request
) -> tuple[list[Observation], list[FileError], list[tuple[Pass, str]]]:
    """Return the whole observations in a request's times and box, the errors of files, and what missed the box."""
    missed: list[tuple[Pass, str]] = []
    catalog = _newest(catalog, request)
    in_time = [file for file in catalog.files if request.spans(file.start_time, file.end_time)]
    if request.lists_fires and not in_time:  # a time without fires is an answer too
        in_time = catalog.files
    passes = into_passes(in_time, lambda granule: _touches_box(granule, request, missed))
    errors = _mark_missing(passes, catalog, request)
    if not in_time and not errors and not any(_unopened_frames(catalog, request)):
        raise FengYunError("No data lie between --start and --end. `fy-satpy info` shows their times, in UTC.")
    return into_observations(passes), errors, missed


def _unopened_frames(catalog: Catalog, request: Request) -> Iterator[tuple[tuple[object, ...], str, dt.datetime]]:
    """Yield the satellite, instrument and minute of each, a name for its observation, and its end."""
    for name in catalog.unopened:
        if (span := names.span(name)) and request.spans(*span):
            satellite, instrument = names.words(filenames.original(name))[:2]
            observation = f"{satellite}_{instrument}_{span[0]:%Y%m%d_%H%M%S}"
            yield (satellite, instrument, span[0].replace(second=0)), observation, span[1]


def _frame_of(whole: Observation) -> tuple[object, ...]:
    minute = whole.start_time.replace(second=0, microsecond=0)
    return whole.platform.replace("-", ""), whole.lead.files[0].spec.instrument, minute


def _of_damage(errors: Sequence[FileError], held: Sequence[Observation], request: Request) -> Outcome:
    outcome, costs = Outcome(), defaultdict(list)
    for observation in held:
        for error in (error for item in observation.passes for error in item.missing):
            costs[error].append(f"{observation} is left out without it.")
    for error in errors:
        text = (" ".join([str(error), *dict.fromkeys(costs[error])]),)
        if isinstance(error, ArrivingFileError):
            outcome += Outcome(arriving=text)
        elif request.skip_damaged:
            outcome += Outcome(skipped_damage=text)
        elif filenames.period(error.file) is None:  # any output might lack it
            raise error
        else:
            outcome += Outcome(held_back=text) if isinstance(error, IncompleteFileError) else Outcome(errors=text)
    return outcome


def _providers(
    whole: Observation, request: Request, dependencies: Dependencies
) -> Iterator[tuple[str, Provider | str]]:
    """Yield each product with what gives it, or with the name of the dataset that it cannot be made without."""
    for product in request.needed_products:
        if request.lists_fires:
            found: Sequence[Provider | str] = [
                Provider((n,), product) for n, item in enumerate(whole.passes) if item.files[0].lists_fires
            ]
        elif request.derivation:
            found = dependencies.derived_providers(whole.passes, product, request.derivation)
        else:
            found = dependencies.providers(whole.passes, product)
        yield from ((product, provider) for provider in found or [product])


def _parts(whole: Observation, providers: Sequence[tuple[str, Provider]]) -> Iterator[Observation]:
    """Yield the observation once for each set of its passes that gives a product."""
    wanted: dict[tuple[int, ...], dict[str, Provider]] = defaultdict(dict)
    for product, provider in providers:
        wanted[provider.holders][product] = provider
    for holders, own in sorted(wanted.items()):
        inputs = {name: used for provider in own.values() for name, used in provider.inputs}
        part = Observation(
            whole.name,
            tuple(whole.passes[number] for number in holders),
            {product: provider.name for product, provider in own.items()},
            inputs={
                name: (tuple(whole.passes[n].label for n in used.holders), used.name) for name, used in inputs.items()
            },
            sunlit=frozenset(product for product, provider in own.items() if provider.is_sunlit),
        )
        if (matched := part.in_step()) != part:
            shortest = min(part.passes, key=lambda item: len(item.granules)).label
            LOG.warning("%s of %s leaves out the granules that lack a file of %s", ", ".join(own), whole, shortest)
        yield from filter(None, [matched])


def _cause(whole: Observation, product: str, request: Request, dependencies: Dependencies) -> str:
    if request.lists_fires:
        return "they list no fires. Those of FY-4's FHS and FY-3's GFR do"
    if files := [name for item in whole.passes for name in dependencies.missing_files(item, product)]:
        return f"it needs {' and '.join(files)}"
    return next(filter(None, (family_of(item.files[0]).refusal(item.files[0], product) for item in whole.passes)), "")


def _lacks(
    product: str, lacking: Sequence[Observation], request: Request, dependencies: Dependencies, is_found: bool
) -> Iterator[Lack]:
    """Explain the first observation of each kind."""
    kinds = set()
    for whole in lacking:
        is_first = (kind := tuple(item.kind for item in whole.passes)) not in kinds
        kinds.add(kind)
        cause = _cause(whole, product, request, dependencies) if is_first and product != CLOUD_MASK else ""
        if is_first and not (is_found or cause or product == CLOUD_MASK):
            yield Lack(whole.name, product, offered=on_offer(whole), meant=meant_by_code(whole, product))
        else:
            yield Lack(whole.name, product, cause)


def _warn_of_mixed_bands(wavelengths: dict[str, dict[float, str]]) -> None:
    for product, platforms in wavelengths.items():
        if max(platforms) > 1.01 * min(platforms):
            meanings = " and ".join(f"{micrometres:g} um on {name}" for micrometres, name in platforms.items())
            LOG.warning("%s is %s. For one quantity, ask for a wavelength, such as -p 10.8", product, meanings)


def _is_cut_off(whole: Observation, outside_box: Sequence[Pass]) -> bool:
    """Tell whether an observation may lack a product only because a file is not there yet, or misses the box."""
    own = (item for item in outside_box if item.files[0].platform == whole.platform)
    meets = any(item.start_time < whole.end_time and whole.start_time < item.end_time for item in own)
    return meets or any(item.missing for item in whole.passes)


def choose(catalog: Catalog, request: Request) -> Selection:
    """With no product in the request, each pass stands alone."""
    catalog, request = _newest(catalog, request), replace(request, last=None)
    wholes, errors, missed = observations_in(catalog, request)
    passes, outside_box = [item for whole in wholes for item in whole.passes], [item for item, _ in missed]
    dependencies = Dependencies([*passes, *outside_box] if request.products else [])
    parts: list[Observation] = []
    lacking: dict[str, list[Observation]] = defaultdict(list)
    wavelengths: dict[str, dict[float, str]] = defaultdict(dict)
    found: set[str] = set()
    for whole in wholes:
        answers = list(_providers(whole, request, dependencies))
        providers = [(product, answer) for product, answer in answers if isinstance(answer, Provider)]
        parts += _parts(whole, providers) if request.products else (replace(whole, passes=(p,)) for p in whole.passes)
        for name, provider in (pair for product, own in providers for pair in ((product, own), *own.inputs)):
            found.add(name)
            if provider.micrometres:
                wavelengths[name].setdefault(provider.micrometres, whole.platform)
        absent = (answer for product, answer in answers if isinstance(answer, str) and product not in dict(providers))
        for name in dict.fromkeys(absent) if not _is_cut_off(whole, outside_box) else ():
            lacking[name].append(whole)
    _warn_of_mixed_bands(wavelengths)
    found.update(name for name in lacking for item in outside_box if dependencies.providers([item], name))
    found.update(name for name in lacking for whole in wholes if dependencies.input_for(whole.passes, name, None))
    awaited = (filenames.original(error.file) for error in errors if isinstance(error, IncompleteFileError))
    if parts and any(not any(item.resembles(name) for item in passes) for name in awaited):
        found.update(lacking)  # what such a file offers is not known yet
    unopened, opened = list(_unopened_frames(catalog, request)), set(map(_frame_of, wholes))
    others = {frame: name for frame, name, _ in unopened if frame not in opened}
    lacks = [Lack(name, product) for product in request.products for name in others.values()]
    for product, some in lacking.items():
        lacks += _lacks(product, some, request, dependencies, product in found)
    found.update(request.products if request.derivation else ())  # else one of their datasets is said to be missing
    lacks = [lack._replace(is_mask=lack.product in request.derivation.mask_names) for lack in lacks]
    held = [part for part in parts if any(item.missing for item in part.passes)]
    outcome = Outcome(outside_box=tuple(text for _, text in missed), lacks=tuple(lacks), found_products=tuple(found))
    surroundings = None
    if passes:
        end = max([*(item.end_time for item in passes), *(end for _, _, end in unopened)])
        unused = {item.label for item in passes} - {item.label for part in parts for item in part.passes}
        spans = (filenames.period(error.file) for error in errors if not isinstance(error, IncompleteFileError))
        surroundings = Surroundings(
            min(passes, key=_order), end, frozenset(unused), tuple(span[0] for span in spans if span)
        )
    ready = (part for part in parts if not any(item.missing for item in part.passes))
    outcome += _of_damage(errors, held, request)
    return Selection(sorted(ready, key=lambda part: _order(part.lead)), outcome, surroundings)


def _order(item: Pass) -> tuple[dt.datetime, str]:
    return item.start_time, item.label


def _dataset_names(request: Request) -> list[str]:
    derivation = request.derivation
    names = [
        *(name for product in request.needed_products for name in derivation.names_in(product)),
        *derivation.mask_names,
    ]
    return [CLOUD_MASKS[0] if name == CLOUD_MASK else name for name in names]


def select(files: Sequence[str], request: Request) -> Selection:
    return choose(
        discover(files, partial(unneeded_series, _dataset_names(request)) if request.products else None), request
    )
