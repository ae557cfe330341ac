"""The text that `info` prints."""

import datetime as dt
import textwrap
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from fy_satpy.cli.terminal import say
from fy_satpy.io.location import file_name
from fy_satpy.periods.gaps import to_minutes
from fy_satpy.pipeline.report import in_order, listed
from fy_satpy.tasks.descriptions import MAIN_KINDS, Kind, Product
from fy_satpy.tasks.info import Described, Summary
from fy_satpy.tasks.overview import Instrument, Overview, Series

_WIDTH = 79
_TITLE_WIDTH = 20
_LONGEST_NAME = 30
_MOST_LISTED = 5
_HEADINGS = {
    Kind.BAND: "Bands",
    Kind.FIELD: "Level 2 products",
    Kind.COMPOSITE: "Composites",
    Kind.OTHER_COMPOSITE: "Other composites",
    Kind.GEOMETRY: "Angles and positions",
    Kind.QUALITY: "Quality",
    Kind.CALIBRATION: "Calibration tables",
    Kind.OTHER: "Other datasets",
}


def _wrapped(start: str, text: str, indent: int) -> None:
    lines = textwrap.wrap(
        text,
        _WIDTH,
        initial_indent=start.ljust(indent),
        subsequent_indent=" " * indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
    for line in lines or [start.rstrip()]:
        say(line)


def _line(title: str, *texts: str) -> None:
    for number, text in enumerate(texts):
        _wrapped(f"  {'' if number else title} ", text, _TITLE_WIDTH + 2)


def _paths(title: str, paths: Iterable[object]) -> None:
    """A path stays on one line, so that it can be copied."""
    for number, path in enumerate(paths):
        say(f"  {'' if number else title:<{_TITLE_WIDTH}}{path}")


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}{'es' if noun.endswith('s') else 's'}"


def _size(metres: int) -> str:
    if not metres:
        return "-"
    return f"{metres} m" if metres < 1000 else f"{metres / 1000:.3g} km"


def _length(length: dt.timedelta) -> str:
    days, minutes = divmod(int(to_minutes(length).total_seconds()) // 60, 24 * 60)
    parts = {_counted(days, "day"): days, f"{minutes // 60} h": minutes // 60, f"{minutes % 60} min": minutes % 60}
    return " ".join(text for text, count in parts.items() if count) or "under 1 min"


def _span(start: dt.datetime, end: dt.datetime) -> str:
    last = f"{end:%H:%M}" if end.date() == start.date() else f"{end:%Y-%m-%d %H:%M}"
    return f"{start:%Y-%m-%d %H:%M} to {last}"


def _table(kind: Kind, products: Sequence[Product]) -> None:
    width = max((len(one.name) for one in products if len(one.name) <= _LONGEST_NAME), default=0)
    say()
    if kind is Kind.BAND:
        say("Bands: wavelength, resolution, unit, and what each shows")
    else:
        say(_HEADINGS[kind])
    for one in products:
        start, text = f"  {one.name:<{width}}  ", one.shows
        if kind is Kind.BAND:
            start += f"{one.micrometres:>6g} um  {_size(one.metres):>7}  {one.units}  "
        elif one.units not in ("", "1"):
            text = f"{text} ({one.units})".strip()
        _wrapped(start, text, len(start) if kind is Kind.BAND else width + 4)


def _products(products: Sequence[Product], shows_all: bool) -> None:
    kinds = list(Kind) if shows_all or not any(one.kind in MAIN_KINDS for one in products) else MAIN_KINDS
    for kind in kinds:
        if own := [one for one in products if one.kind is kind]:
            _table(kind, own)
    if rest := {one.name for one in products if one.kind not in kinds}:
        headings = [
            _HEADINGS[kind].lower() for kind in Kind if kind not in kinds and kind in {p.kind for p in products}
        ]
        say()
        _wrapped("", f"Choose a product with -p NAME. --all lists {len(rest)} more: {', '.join(headings)}.", 0)


def _pass(summary: Summary) -> None:
    _line("Time (UTC)", f"{summary['start_time']} to {summary['end_time']}".replace("T", " "))
    sides = (f"{side} {degrees:g}" for side, degrees in (summary["coverage"] or {}).items())
    _line("Coverage", ", ".join(sides) or "none")
    _line("Reader", summary["reader"])
    _paths("Files", (file["path"] for file in summary["files"]))
    if summary["companions_found"]:
        _line("Companions found", ", ".join(summary["companions_found"]))
    if summary["companions_missing"]:
        _line("Companions missing", ", ".join(summary["companions_missing"]))


def show_observations(observations: Iterable[Described], shows_all: bool) -> None:
    """The products are listed once for all observations that have the same."""
    first_with: dict[tuple[Product, ...], str] = {}
    for whole, passes, products in (one for one in observations if one.passes):
        if first_with:
            say()
        say(f"{passes[0]['satellite']} {passes[0]['sensor'].upper()}, observation {whole['name']}")
        for number, summary in enumerate(passes):
            if number:
                say()
            _pass(summary)
        _paths("Waits for", whole["waits_for"])
        if tuple(products) in first_with:
            _line("Products", f"as in {first_with[tuple(products)]}")
        else:
            first_with[tuple(products)] = whole["name"]
            _products(products, shows_all)


def _some(texts: Sequence[str]) -> list[str]:
    rest = len(texts) - _MOST_LISTED
    return [*texts[:_MOST_LISTED], f"and {rest:,} more"] if rest > 1 else list(texts)


def _interval(series: Series) -> str:
    if series.rhythm.usual:
        return f"usually {_length(series.rhythm.usual)}"
    steps = [after - before for before, after in pairwise(series.times)]
    lengths = " to ".join(dict.fromkeys([_length(min(steps)), _length(max(steps))]))
    return f"{lengths}, from one pass to the next" if series.is_swath else lengths


def _gaps(series: Series) -> list[str]:
    usual, gaps, _ = series.rhythm
    if gaps is None:
        return ["not known: the times have no regular interval"]
    count = f"{len(gaps):,}" if gaps else "none"
    if series.is_swath:
        count += " within a pass"
    elif usual is None or series.longest_pause > usual:
        count += f" (a pause of up to {_length(series.longest_pause)} may be scheduled)"
    longest = sorted(gaps, key=lambda gap: gap[0] - gap[1])
    shown = sorted(longest[:_MOST_LISTED] if len(gaps) > _MOST_LISTED + 1 else gaps)
    lines = [f"{_span(*gap)} ({_length(gap[1] - gap[0])})" for gap in shown]
    return [
        count,
        *lines,
        *([f"and {len(gaps) - len(shown):,} more, no longer than these"] if gaps[len(shown) :] else []),
    ]


def _series(series: Series, is_alone: bool) -> None:
    if not is_alone:
        say()
        names = ", ".join(dict.fromkeys(series.products)) + (f" ({series.sector})" if series.sector else "")
        count = _counted(len(series.times), "pass" if series.is_swath else "observation")
        when = _span(series.times[0], series.times[-1]) if series.times[1:] else f"{series.times[0]:%Y-%m-%d %H:%M}"
        _wrapped("", f"{names}: {count}, {when}", 2)
    if len(series.times) > 1:
        _line("Interval", _interval(series))
    if len(series.times) > 1 or series.rhythm.gaps:
        _line("Gaps", *_gaps(series))
    _line("Daily pause", *_some([f"{start:%H:%M} to {end:%H:%M}" for start, end in series.rhythm.daily_pauses]))


def _by_count(counts: Counter[str], total: int, kind: Kind) -> list[str]:
    groups: dict[int, list[str]] = {}
    for name in counts if kind is Kind.COMPOSITE else in_order(counts):
        groups.setdefault(counts[name], []).append(name)
    if groups.keys() == {total}:
        return [", ".join(groups[total])]
    return [f"in {count:,} of {total:,}: {', '.join(names)}" for count, names in sorted(groups.items(), reverse=True)]


def _instrument(instrument: Instrument) -> None:
    observations = instrument.observations
    say(f"{instrument.satellite} {instrument.sensor.upper()}: {_counted(len(observations), 'observation')}")
    _line("Time (UTC)", _span(observations[0].start_time, max(one.end_time for one in observations)))
    for kind, counts in instrument.products.items():
        _line(_HEADINGS[kind], *_by_count(counts, len(observations), kind))
    is_optional = observations[0].lead.is_geostationary
    for name, starts in instrument.missing_geo.items():
        times = listed([f"{start:%Y-%m-%d %H:%M}" for start in starts], 2)
        _line(f"No {name} file", f"{times}; the angles are computed instead" if is_optional else times)
    for series in instrument.series:
        _series(series, len(instrument.series) == 1)
    say()


def show_overview(overview: Overview) -> None:
    for instrument in overview.instruments:
        _instrument(instrument)
    unused = {"Damaged": overview.damaged, "Unfinished": overview.unfinished, "Not recognised": overview.unrecognised}
    if any(unused.values()):
        say("Files that are not used")
        for title, names in unused.items():
            _paths(f"{title} ({len(names):,})", _some([file_name(name) for name in names]))
        say()
    say("This summary rests on the files' headers; `fy-satpy check` tests their data.")
    say("--all lists every observation. `info` on one file says what its products show.")
