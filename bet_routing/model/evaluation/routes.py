"""One route by itself: as it is driven, whether it keeps the rules, and with the stops it needs."""

from collections.abc import Sequence
from dataclasses import replace

from bet_routing.model.costs import objective_cost
from bet_routing.model.legs import driven_legs, visits_to
from bet_routing.model.plan import Itinerary, Route, Rule
from bet_routing.model.problem.day import Day
from bet_routing.model.scheduling.chooser import choose_schedule
from bet_routing.model.scheduling.placement import Halted, Placement, never, place_chargers
from bet_routing.model.verification.drive import drive
from bet_routing.model.verification.verifier import route_violations

MENDED_BY_STOPS = frozenset(
    {Rule.BATTERY, Rule.LATE, Rule.MARGIN, Rule.SHIFT, Rule.DUTY, Rule.NO_ROAD}
)
"""The rules that a stop at a charger can help a route to keep, if only as a short cut."""

_STEPS_UNDER_A_DUTY_LIMIT = 400  # the labels know nothing of duty, so most such work is in vain


def route_of(day: Day, itinerary: Itinerary) -> Route:
    """An itinerary as it is driven. Its own departure is kept unless a rule needs another."""
    legs = driven_legs(day, day.trucks[itinerary.truck_type], itinerary.visits)
    route = drive(day, choose_schedule(day, itinerary, legs), legs)
    if itinerary.departure_min is not None and (broken := list(route_violations(day, route))):
        other = drive(day, choose_schedule(day, replace(itinerary, departure_min=None), legs), legs)
        if len(list(route_violations(day, other))) < len(broken):
            return other
    return route


def is_drivable(day: Day, itinerary: Itinerary) -> bool:
    """Whether one itinerary, taken by itself, breaks no rule."""
    return not any(route_violations(day, route_of(day, itinerary)))


def broken_rules(day: Day, itinerary: Itinerary) -> set[Rule]:
    """The rules that one itinerary, taken by itself, breaks."""
    return {violation.rule for violation in route_violations(day, route_of(day, itinerary))}


def with_stops(
    day: Day, truck_type: int, sequence: Sequence[int], halted: Halted = never
) -> Placement:
    """A sequence of orders and reloads with just the stops that let it keep every rule."""
    direct = Itinerary(truck_type, visits_to(day, sequence))
    if not (broken := broken_rules(day, direct)):
        return Placement(direct)
    if not broken <= MENDED_BY_STOPS:
        return Placement(None)
    steps = {"most_steps": _STEPS_UNDER_A_DUTY_LIMIT} if Rule.DUTY in broken else {}
    found = place_chargers(
        day, truck_type, sequence, halted, accepts=lambda way: is_drivable(day, way), **steps
    )
    return Placement(without_needless_stops(day, found.itinerary)) if found.itinerary else found


def without_needless_stops(day: Day, itinerary: Itinerary) -> Itinerary:
    """The itinerary less each charging stop that it can do without, its choices left open.

    Where cost is the objective, a stop at which the truck charges may stay if it saves money.
    """
    visits = tuple(visit._replace(charge_kwh=None) for visit in itinerary.visits)
    whole = replace(itinerary, visits=visits, departure_min=None)
    for i, visit in enumerate(visits):
        if visit.charger:
            shorter = replace(whole, visits=visits[:i] + visits[i + 1 :])
            if is_drivable(day, shorter) and not _saves_money(day, whole, shorter, i):
                return without_needless_stops(day, shorter)
    return whole


def _saves_money(day: Day, whole: Itinerary, shorter: Itinerary, stop: int) -> bool:
    if day.rules.objective != "cost" or not is_drivable(day, whole):
        return False
    route = route_of(day, whole)
    saving = objective_cost(day, route_of(day, shorter)) - objective_cost(day, route)
    return route.stops[stop + 1].charge_kwh > 0 and saving > 1e-6
