"""The times that a plan file states. One that cannot be read is worked out again."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from bet_routing.formats.faults import CellError
from bet_routing.formats.tables.clock import parse_clock
from bet_routing.formats.tables.numbers import parse_number
from bet_routing.model import Break, Day, Times, Timetable
from bet_routing.model.units import MINUTES_PER_DAY, TOLERANCE

_WITH_DAYS = re.compile(r"(.*?) ?([+-]\d{1,3})d")


class Stated(NamedTuple):
    """A timetable whose sites have not been looked up yet."""

    stops: Sequence[tuple[float, float]]  # each stop's start and departure
    breaks: tuple[Break, ...] = ()
    is_rounded: bool = False
    charges_kwh: tuple[float, ...] = ()

    def at(self, sites: Sequence[int]) -> Timetable | None:
        """The timetable of a route through these sites, if there are times for just so many."""
        if len(sites) != len(self.stops):
            return None
        times = tuple(Times(site, *pair) for site, pair in zip(sites, self.stops, strict=True))
        return Timetable(times, self.breaks, self.is_rounded, self.charges_kwh)


def is_minute(value: object) -> bool:
    """Whether a value from a JSON file can be a time."""
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e11


def stated_in_json(route: Mapping[str, Any]) -> Stated | None:
    """The times and breaks of a route of plan.json."""
    stops = _pairs(route["stops"], "start_min", "departure_min")
    pairs = _pairs(route.get("breaks") or [], "start_min", "end_min")
    if stops is None or pairs is None:
        return None
    breaks = tuple(Break(*pair) for pair in sorted(pairs))
    # Breaks that overlap would be counted twice.
    if any(later < sooner - TOLERANCE for sooner, later in pairwise(t for b in breaks for t in b)):
        return None
    return Stated(stops, breaks)


def _pairs(items: Any, first: str, second: str) -> list[tuple[float, float]] | None:
    if not isinstance(items, list) or not all(
        isinstance(item, dict) and is_minute(item.get(first)) and is_minute(item.get(second))
        for item in items
    ):
        return None
    return [(float(item[first]), float(item[second])) for item in items]


def minute_in_cell(day: Day, cell: str) -> float | None:
    """The time that `Day.clock` wrote, also after a spreadsheet has saved it in its own way."""
    dated = _WITH_DAYS.fullmatch(cell[:40])
    try:
        if day.benchmark:
            return parse_number(cell, ".")
        time_min = parse_clock(dated[1] if dated else cell).after_midnight_min
    except CellError:
        return None
    time_min -= day.clock_origin_min
    # Whoever types a time after midnight will not think of the `+1d`.
    return time_min + MINUTES_PER_DAY * (int(dated[2]) if dated else time_min < -1)
