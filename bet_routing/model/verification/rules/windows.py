"""Service starts inside its window, and a truck is out only during the shift."""

from collections.abc import Iterator

from bet_routing.model.plan import Route, Rule
from bet_routing.model.problem.day import Day
from bet_routing.model.problem.site import Kind
from bet_routing.model.units import TOLERANCE
from bet_routing.model.verification.finding import Finding


def check(day: Day, route: Route) -> Iterator[Finding]:
    """Each visit that starts too early or too late, the departure and the return included."""
    first, home = route.stops[0], route.stops[-1]
    if first.departure_min < day.shift_start_min - TOLERANCE:
        when = _when(day, first.departure_min, day.shift_start_min, "the shift starts")
        yield first, Rule.SHIFT, f"Leaves {when}."
    for stop in route.stops[1:-1]:
        earliest_min, latest_min, _ = day.sites[stop.site].terms(stop.kind is Kind.CHARGER)
        if stop.start_min < earliest_min - TOLERANCE:
            when = _when(day, stop.start_min, earliest_min, "its window opens")
            yield stop, Rule.EARLY, f"Starts at {stop.id} {when}."
        if stop.start_min > latest_min + TOLERANCE:
            when = _when(day, stop.start_min, latest_min, "its window closes")
            yield stop, Rule.LATE, f"Reaches {stop.id} {when}."
    if home.arrival_min > day.shift_end_min + TOLERANCE:
        when = _when(day, home.arrival_min, day.shift_end_min, "the shift ends")
        yield home, Rule.SHIFT, f"Returns {when}."


def _when(day: Day, time_min: float, limit_min: float, event: str) -> str:
    apart_min = abs(time_min - limit_min)
    amount = f"{apart_min:.0f} min" if apart_min >= 1 else "under a minute"
    side = "after" if time_min > limit_min else "before"
    return f"at {day.clock(time_min)}, {amount} {side} {event} at {day.clock(limit_min)}"
