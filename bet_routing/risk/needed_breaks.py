"""How much of each break the rules need. The rest of it is a wait, which a delay can use up."""

from dataclasses import replace

from bet_routing.model import Break, Day, Route
from bet_routing.model.breaks import place_of
from bet_routing.model.units import TOLERANCE
from bet_routing.model.verification.verifier import route_violations


def needed_breaks(day: Day, route: Route) -> tuple[Break, ...]:
    """The route's breaks, each in turn cut as short as the verifier allows."""
    if not route.breaks:
        return ()
    kept: list[Break] = []
    faults = _faults(day, route)
    for number, pause in enumerate(route.breaks, 1):
        allowed = (
            parts
            for parts in _shorter(day, route, pause)
            if _faults(day, replace(route, breaks=(*kept, *parts, *route.breaks[number:])))
            <= faults
        )
        kept += next(allowed, [pause])
    return tuple(kept)


def _faults(day: Day, route: Route) -> set[str]:
    return {violation.message for violation in route_violations(day, route)}


def _shorter(day: Day, route: Route, pause: Break) -> list[list[Break]]:
    """What could stand in for a break, shortest first. One that holds up a leg stays whole."""
    place = place_of(route, pause)
    if place.is_roadside or pause.end_min > route.stops[place.stop].departure_min + TOLERANCE:
        return []
    drivers, law = day.drivers, day.drivers.law
    lengths = {law.least_break_min, law.second_part_min, law.break_min, drivers.lunch_min} - {0}
    starts = sorted({pause.start_min, max(pause.start_min, drivers.lunch_hours[0])})
    parts = (Break(start, start + minutes) for minutes in sorted(lengths) for start in starts)
    return [[], *([part] for part in parts if part.end_min <= pause.end_min + TOLERANCE)]
