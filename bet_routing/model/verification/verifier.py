"""Applies every rule. A new rule is a file in `rules`, listed here."""

from collections.abc import Iterator, Sequence

from bet_routing.model.findings import Violation
from bet_routing.model.plan import Route
from bet_routing.model.problem.day import Day
from bet_routing.model.verification.rules import (
    aboard,
    battery,
    breaks,
    capacities,
    charging,
    drivers_hours,
    duty,
    lunch,
    payload,
    plugs,
    roads,
    sequence,
    served_once,
    skills,
    trips,
    truck_count,
    windows,
)

_ROUTE_RULES = (
    roads,
    windows,
    duty,
    breaks,
    drivers_hours,
    lunch,
    payload,
    capacities,
    skills,
    sequence,
    trips,
    aboard,
    battery,
    charging,
)
_FLEET_RULES = (served_once, truck_count, plugs)


def route_violations(day: Day, route: Route) -> Iterator[Violation]:
    """What one route breaks by itself."""
    for rules in _ROUTE_RULES:
        for stop, rule, message in rules.check(day, route):
            yield Violation(route.truck, stop.id, rule, message)


def plan_violations(day: Day, routes: Sequence[Route]) -> Iterator[Violation]:
    """What each route breaks, and then what they break together."""
    for route in routes:
        yield from route_violations(day, route)
    for rules in _FLEET_RULES:
        yield from rules.check(day, routes)
