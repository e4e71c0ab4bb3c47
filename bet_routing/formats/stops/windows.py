"""Put the windows of a stops file on one time line, across midnight too."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from bet_routing.formats.faults import Faults, listed
from bet_routing.formats.tables.clock import Clock, day_numbers
from bet_routing.model.problem.day import DEFAULT_SHIFT_MIN
from bet_routing.model.units import MINUTES_PER_DAY, clock_text

Moment = Clock | float | None
"""A time of day, minutes after the start of the day's clock, or nothing."""

Span = tuple[float, float]

# A pair of times that only makes a longer span by passing midnight is more likely a slip.
_LONGEST_OVERNIGHT_MIN = 15 * 60
_LONGEST_SHIFT_MIN = 7 * MINUTES_PER_DAY


class Window(NamedTuple):
    """A row's times as written."""

    place: str
    earliest: Moment = None
    latest: Moment = None


def place_windows(
    windows: Sequence[Window], start_min: float, faults: Faults
) -> tuple[float, list[Span]]:
    """The clock's origin after midnight, and each window in minutes after it. Depot first."""
    starts_by_the_clock = isinstance(windows[0].earliest, Clock)
    windows = _without_dates(windows, start_min, faults)
    depot = windows[0]
    shift = _shift(depot, start_min, faults)
    spans = [shift, *(_span(window, start_min, shift, faults) for window in windows[1:])]
    far_min = max(shift[1], start_min + 2 * MINUTES_PER_DAY)
    if len({time for span in spans for time in span if far_min < time < math.inf}) > 1:
        faults.add(
            f"{depot.place}: the orders' windows lie days after this shift. Their times are "
            "probably seconds; say so in the headers, as in earliest_s and latest_s."
        )
    origin_min = shift[0] if starts_by_the_clock else min(start_min, shift[0])
    return origin_min, [(opens - origin_min, closes - origin_min) for opens, closes in spans]


def _without_dates(windows: Sequence[Window], start_min: float, faults: Faults) -> Sequence[Window]:
    """Where the dates differ, turn each dated time into minutes, which say which day is meant."""
    depot = windows[0]
    clocks = [time for window in windows for time in window[1:] if isinstance(time, Clock)]
    zones = {clock.zone for clock in clocks}
    if len(zones - {""}) > 1 or ("utc" in zones and ("" in zones or depot.earliest is None)):
        faults.add(
            f"{depot.place}: the shift and the windows differ in time zone. Use local times."
        )
    dates = [clock.date for clock in clocks if clock.date]
    days = day_numbers(dates)
    if days is None:
        faults.add(
            f"{depot.place}: the windows' dates, {listed(sorted(set(dates)))}, are not those of "
            "one shift. Plan one day at a time."
        )
    if not days or not any(days.values()):
        return windows
    if isinstance(depot.earliest, Clock) and depot.earliest.date:
        today = days[depot.earliest.date]
    elif _shift(depot, start_min, Faults())[1] > MINUTES_PER_DAY:
        today = 0
    else:
        today = Counter(days[date] for date in dates).most_common(1)[0][0]

    def dated(time: Moment) -> Moment:
        if not isinstance(time, Clock) or not time.date:
            return time
        return (days[time.date] - today) * MINUTES_PER_DAY + time.after_midnight_min - start_min

    return [Window(place, dated(earliest), dated(latest)) for place, earliest, latest in windows]


def _minutes(time: Moment, start_min: float, default: float) -> float:
    if time is None:
        return default
    return time.after_midnight_min if isinstance(time, Clock) else start_min + time


def _past_midnight(window: Window, opens: float, closes: float) -> float:
    """The close of a window, on the next day if that is the plain meaning."""
    overnight = closes < opens and closes + MINUTES_PER_DAY - opens <= _LONGEST_OVERNIGHT_MIN
    if isinstance(window.latest, Clock) and (overnight or closes == 0):
        return closes + MINUTES_PER_DAY
    return closes


def _shift(depot: Window, start_min: float, faults: Faults) -> Span:
    opens = _minutes(depot.earliest, start_min, start_min)
    closes = _past_midnight(
        depot, opens, _minutes(depot.latest, start_min, opens + DEFAULT_SHIFT_MIN)
    )
    if closes <= opens:
        faults.add(
            f"{depot.place}: the shift ends at {clock_text(closes)}, which is not after its start "
            f"at {clock_text(opens)}. Check the times, with AM and PM or a 24-hour clock."
        )
        return opens, opens + DEFAULT_SHIFT_MIN
    if closes - opens > _LONGEST_SHIFT_MIN:
        faults.add(
            f"{depot.place}: the shift lasts {(closes - opens) / 60:,.0f} hours. "
            "The times are probably seconds; say so in the header, as in latest_s."
        )
    return opens, closes


def _span(window: Window, start_min: float, shift: Span, faults: Faults) -> Span:
    opens = _minutes(window.earliest, start_min, -math.inf)
    closes = _minutes(window.latest, start_min, math.inf)
    overnight = shift[1] > MINUTES_PER_DAY
    if overnight or closes == 0:
        closes = _past_midnight(window, opens, closes)
    latest = window.latest
    if closes < opens:
        faults.add(
            f"{window.place}: the window closes at {clock_text(closes)}, before it opens at "
            f"{clock_text(opens)}. Check the times, with AM and PM or a 24-hour clock."
        )
    elif overnight and not any(isinstance(time, float) for time in window[1:]):
        if MINUTES_PER_DAY - 1 <= closes - opens < math.inf:
            return -math.inf, math.inf  # open round the clock
        days = min((0, 1), key=lambda days: _distance(opens, closes, days, shift))
        return opens + days * MINUTES_PER_DAY, closes + days * MINUTES_PER_DAY
    elif isinstance(latest, Clock) and latest.may_be_pm and closes < shift[0] <= closes + 720:
        faults.add(
            f"{window.place}: the window closes at {clock_text(closes)}, before the shift starts. "
            f"Write {clock_text(closes + 720)} for the afternoon, or add AM."
        )
    return opens, closes


def _distance(opens: float, closes: float, days: int, shift: Span) -> float:
    """How far a window lies from the shift when put off by some days; negative if they overlap."""
    times = [time + days * MINUTES_PER_DAY for time in (opens, closes) if math.isfinite(time)]
    return max(min(times), shift[0]) - min(max(times), shift[1]) if times else 0.0
