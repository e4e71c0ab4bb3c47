"""When a truck leaves, and which window it takes at each visit, once its charges are known."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bet_routing.model.legs import Leg, release_min
from bet_routing.model.problem.day import Day
from bet_routing.model.problem.fleet import Truck
from bet_routing.model.problem.site import Window
from bet_routing.model.units import ROUNDING


class _Timing(NamedTuple):
    """The start of a route: a departure within these limits takes `minutes`, and no other less."""

    minutes: float
    earliest_min: float
    latest_min: float

    def then(self, minutes: float, window: Window) -> "_Timing | None":
        """The timing after so many minutes more and a wait for a window; None if that is missed."""
        (opens_min, closes_min), reach_min = window, self.minutes + minutes
        if max(self.earliest_min + reach_min, opens_min) > closes_min + ROUNDING:
            return None
        latest_min = max(self.earliest_min, min(self.latest_min, closes_min - reach_min))
        earliest_min = min(latest_min, max(self.earliest_min, opens_min - reach_min))
        return _Timing(max(reach_min, opens_min - latest_min), earliest_min, latest_min)


def departure_windows(day: Day, truck: Truck, legs: Sequence[Leg]) -> list[Window]:
    """When a truck may leave with its first trip's goods. There is always one such window."""
    shift = day.shift_of(truck)
    ready_min = max(shift.start_min, release_min(day, (leg.to for leg in legs)))
    windows = [
        (max(opens_min, ready_min), closes_min)
        for opens_min, closes_min in day.start_windows[shift.start]
        if closes_min >= ready_min
    ] or [(ready_min, ready_min)]
    return windows if day.has_flexible_start else [(windows[0][0], windows[0][0])]


def best_departure_min(
    day: Day, truck: Truck, legs: Sequence[Leg], stays_min: Sequence[float]
) -> float:
    """The earliest departure that gives the shortest duty; if none is in time, the earliest."""
    windows = departure_windows(day, truck, legs)
    if not day.has_flexible_start:
        return windows[0][0]
    timings = [_Timing(0.0, *window) for window in windows]
    for leg, stay_min in zip(legs, stays_min, strict=True):
        timings = _non_dominated(_extended(timings, leg, stay_min))
    shortest_min = min((timing.minutes for timing in timings), default=0.0)
    best = (timing.earliest_min for timing in timings if timing.minutes <= shortest_min + 1e-9)
    return min(best, default=windows[0][0])


def window_openings_min(
    departure_min: float, legs: Sequence[Leg], stays_min: Sequence[float]
) -> Iterator[float]:
    """For each visit, when the first window that it can make opens; or the last, if none."""
    time_min = departure_min
    for leg, stay_min in zip(legs, stays_min, strict=True):
        time_min += leg.minutes + leg.setup_min
        made = (window for window in leg.windows if time_min <= window[1] + 5 * ROUNDING)
        opens_min = next(made, leg.windows[-1])[0]
        yield opens_min
        time_min = max(max(time_min, opens_min) + stay_min, leg.release_min)


def _extended(timings: Sequence[_Timing], leg: Leg, stay_min: float) -> Iterator[_Timing]:
    for timing in timings:
        for window in leg.windows:
            started = timing.then(leg.minutes + leg.setup_min, window)
            if left := started and started.then(stay_min, (leg.release_min, math.inf)):
                yield left


def _non_dominated(timings: Iterator[_Timing]) -> list[_Timing]:
    kept: list[_Timing] = []
    for timing in sorted(timings):
        ends_min = timing.earliest_min + timing.minutes
        if not any(
            other.earliest_min + other.minutes <= ends_min and other.latest_min >= timing.latest_min
            for other in kept
        ):
            kept.append(timing)
    return kept
