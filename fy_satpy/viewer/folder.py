"""The frames that a folder holds now. A file is opened once, and again only if it changes."""

import datetime as dt
import logging
import os
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from fy_satpy.catalog import filenames
from fy_satpy.catalog.discovery import Catalog, discover
from fy_satpy.catalog.identification import Found, identify
from fy_satpy.catalog.listing import expand
from fy_satpy.catalog.observations import Observation
from fy_satpy.errors import FengYunError
from fy_satpy.pipeline import products
from fy_satpy.pipeline.report import in_order
from fy_satpy.pipeline.request import Request
from fy_satpy.pipeline.selection import choose, observations_in
from fy_satpy.pipeline.series import Step, into_moments

LOG = logging.getLogger(__name__)

_PRODUCTS_KEPT = 16
_NO_IMAGES = ("table", "lines", "line_ends", "moon")

Listing = dict[str, dict[str, Hashable]]
"""The state of each file, by the argument that stands for it. An argument without files is left out."""


class NotFoundError(FengYunError):
    """The folder has no such product or time."""


@dataclass(frozen=True)
class Frame:
    """What gives one product at one time. Two are equal if their files are."""

    product: str
    token: tuple[str, ...]
    observations: Step = field(compare=False)

    @property
    def time(self) -> dt.datetime:
        return self.observations[0].start_time.replace(microsecond=0)

    @property
    def satellite(self) -> str:
        return self.observations[0].platform


def _state(path: str) -> Hashable:
    """What changes while a file arrives, or when the program that fetched it has done."""
    with suppress(OSError):
        status = os.stat(path)
        return status.st_size, status.st_mtime_ns, *(os.path.exists(path + s) for s in filenames.PROGRESS_SUFFIXES)
    return None


def _states_in(listing: Listing) -> dict[str, Hashable]:
    return {name: state for states in listing.values() for name, state in states.items()}


def _offered(observation: Observation) -> list[str]:
    names: list[str] = []
    for item in observation.passes:
        with suppress(FengYunError):
            infos = item.reader().available_ids.values()
            names += [info.name for info in infos if info.is_image or info.read not in _NO_IMAGES]
    with suppress(FengYunError):
        names += observation.open().available_composite_names()
    return [name for name in names if name not in ("longitude", "latitude")]


class Contents:
    """What the folder held at one look."""

    def __init__(self, catalog: Catalog, request: Request, offers: dict[Hashable, list[str]]) -> None:
        self._catalog, self._request, self._offers = catalog, request, offers
        self.frames = lru_cache(_PRODUCTS_KEPT)(self._frames)

    def _frames(self, product: str) -> list[Frame]:
        """Return a product's frames in order of time."""
        chosen = []
        with suppress(FengYunError):  # such as that no data lie between --start and --end
            chosen = choose(self._catalog, replace(self._request, products=(product,))).observations
        moments = into_moments(chosen)
        return [Frame(product, tuple(f.hdf.location.token for one in m for f in one.files), m) for m in moments]

    @cached_property
    def _wholes(self) -> list[Observation]:
        with suppress(FengYunError):
            return observations_in(self._catalog, replace(self._request, products=()))[0]
        return []

    @cached_property
    def products(self) -> list[str]:
        """Those that the user named come first."""
        kinds = {tuple(item.kind for item in one.passes): one for one in self._wholes}
        for kind in self._offers.keys() - kinds.keys():
            del self._offers[kind]
        self._offers.update({kind: _offered(one) for kind, one in kinds.items() if kind not in self._offers})
        found = in_order({name for names in self._offers.values() for name in names})
        return list(dict.fromkeys([*self._request.products, *found]))

    @cached_property
    def favourite(self) -> str | None:
        if self._request.products:
            return self._request.products[0]
        for one in sorted(self._wholes, key=lambda one: (not one.lead.is_product, one.start_time), reverse=True):
            with suppress(FengYunError):
                return products.favourite(one.of(one.lead.label).open())
        return None

    def frame(self, product: str, time: dt.datetime | None, satellite: str | None) -> Frame:
        """Return the frame that begins at a time, else the last that covers it. With no time, the latest."""
        if not (frames := self.frames(product)):
            if (derivation := self._request.derivation).conditions and product in self.products:
                needed = ", ".join(derivation.mask_names)
                raise NotFoundError(f"No observation that has '{product}' also has what the mask needs: {needed}.")
            raise NotFoundError(f"No file offers '{product}'. They offer: {', '.join(self.products) or 'nothing'}.")
        frames = [frame for frame in frames if satellite in (None, frame.satellite)]
        if time:
            covering = [f for f in frames if f.time.replace(second=0) <= time <= f.observations[0].end_time]
            frames = [frame for frame in frames if frame.time == time.replace(microsecond=0)] or covering
        if not frames:
            raise NotFoundError(f"No frame of {product} is of {satellite or 'any satellite'} at {time or 'any time'}.")
        return frames[-1]


class Folder:
    def __init__(self, arguments: Sequence[str], request: Request) -> None:
        self._arguments, self._request = arguments, replace(request, skip_damaged=True)
        self._known: dict[str, tuple[Hashable, list[Found]]] = {}
        self._offers: dict[Hashable, list[str]] = {}
        self._states: dict[str, Hashable] = {}
        self.version = 0
        self.contents = Contents(Catalog(), self._request, self._offers)

    def look(self) -> Listing:
        """This opens no file, so it may run beside other work."""
        listing = {}
        for argument in self._arguments:
            with suppress(FengYunError):  # it is empty
                listing[argument] = {str(file): _state(str(file)) for file, _ in expand(argument, [])}
        return listing

    def has_changed(self, listing: Listing) -> bool:
        return _states_in(listing) != self._states

    def _identify(self, file: object, is_named: bool) -> list[Found]:
        state = self._states.get(name := str(file))
        if name not in self._known or self._known[name][0] != state:
            self._known[name] = state, identify(file, is_named)
        return self._known[name][1]

    def update(self, listing: Listing) -> None:
        self._states, catalog = _states_in(listing), Catalog()
        self._known = {name: known for name, known in self._known.items() if name in self._states}
        with suppress(FengYunError):  # no FengYun file is there yet
            catalog = discover(listing, identifier=self._identify)
        for _, error in catalog.damaged:
            LOG.info("Not shown: %s", error)
        self.contents, self.version = Contents(catalog, self._request, self._offers), self.version + 1
