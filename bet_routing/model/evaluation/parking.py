"""Moves breaks from the roadside to a stop, where a driver can be sure to park."""

from dataclasses import replace

from bet_routing.model.breaks import place_of
from bet_routing.model.plan import Route
from bet_routing.model.problem.day import Day
from bet_routing.model.problem.site import Kind
from bet_routing.model.timetable import Break
from bet_routing.model.units import TOLERANCE
from bet_routing.model.verification.verifier import route_violations


def with_breaks_at_stops(day: Day, route: Route) -> Route:
    """The route with each roadside break at the stop before it, if every rule still holds.

    Only that stop's departure changes. A charging stop is left alone, as it would hold its plug.
    """
    for i, pause in enumerate(route.breaks):
        goal, is_roadside, _ = place_of(route, pause)
        stop = route.stops[goal - 1]
        # Two breaks in a row would be one.
        is_rested = i > 0 and route.breaks[i - 1].end_min >= stop.departure_min - TOLERANCE
        if is_roadside and goal > 1 and stop.kind is not Kind.CHARGER and not is_rested:
            sooner = Break(stop.departure_min, stop.departure_min + pause.end_min - pause.start_min)
            moved = replace(
                route,
                stops=(
                    *route.stops[: goal - 1],
                    replace(stop, departure_min=sooner.end_min),
                    *route.stops[goal:],
                ),
                breaks=(*route.breaks[:i], sooner, *route.breaks[i + 1 :]),
            )
            route = route if any(route_violations(day, moved)) else moved
    return route
