"""Where on a route each break falls."""

from typing import NamedTuple

from bet_routing.model.plan import Route
from bet_routing.model.problem.drivers import Drivers
from bet_routing.model.timetable import Break
from bet_routing.model.units import TOLERANCE


class BreakPlace(NamedTuple):
    """At a stop, or at the roadside on the way to it."""

    stop: int  # an index into the route's stops
    is_roadside: bool
    share_of_leg: float  # of the driving to that stop, how much is done; 1 at the stop


def is_lunch(drivers: Drivers, pause: Break) -> bool:
    """Whether a break holds a whole lunch inside the lunch window."""
    return 0 < drivers.lunch_min <= pause.overlap_min(*drivers.lunch_hours) + TOLERANCE


def place_of(route: Route, pause: Break) -> BreakPlace:
    """Where one of a route's breaks begins."""
    for index, stop in enumerate(route.stops[1:], 1):
        if pause.start_min < stop.arrival_min - TOLERANCE:
            left_min = route.stops[index - 1].departure_min
            rested_min = sum(b.overlap_min(left_min, pause.start_min) for b in route.breaks)
            driven_min = max(0.0, pause.start_min - left_min - rested_min)
            return BreakPlace(index, True, driven_min / stop.leg_min if stop.leg_min else 1.0)
        if pause.start_min < stop.departure_min - TOLERANCE:
            return BreakPlace(index, False, 1.0)
    return BreakPlace(len(route.stops) - 1, False, 1.0)
