"""Turn itineraries that may be stale or wasteful into feasible ones."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from bet_routing.model.evaluation.evaluator import checked, is_drivable
from bet_routing.model.plan import Itinerary, Visit
from bet_routing.model.problem.day import Day
from bet_routing.model.scheduling.placement import Halted, never, place_chargers


def without_needless_stops(day: Day, itinerary: Itinerary) -> Itinerary:
    """The itinerary less each charging stop that it can do without, its amounts left open."""
    visits = tuple(Visit(visit.site, visit.charger) for visit in itinerary.visits)
    for i, visit in enumerate(visits):
        if visit.charger:
            shorter = replace(itinerary, visits=visits[:i] + visits[i + 1 :])
            if is_drivable(day, shorter):
                return without_needless_stops(day, shorter)
    return replace(itinerary, visits=visits)


def salvage(day: Day, itineraries: Iterable[Itinerary], halted: Halted = never) -> list[Itinerary]:
    """What is valid of some itineraries: each order once, no truck too many, no rule broken."""
    kept: list[Itinerary] = []
    served: set[int] = set()
    used: Counter[int] = Counter()
    for itinerary in checked(day, itineraries):
        if used[itinerary.truck_type] >= day.available(itinerary.truck_type):
            continue
        orders = [
            order
            for order in dict.fromkeys(itinerary.orders)
            if order not in served and day.sites[order].is_order
        ]
        feasible = without_needless_stops(day, itinerary)
        if list(feasible.orders) != orders or not is_drivable(day, feasible):
            feasible = replace(
                _rebuilt(day, itinerary.truck_type, orders, halted), truck=itinerary.truck
            )
        if feasible.orders:
            kept.append(feasible)
            served.update(feasible.orders)
            used[feasible.truck_type] += 1
    return kept


def with_stops(
    day: Day, truck_type: int, orders: Sequence[int], halted: Halted = never
) -> Itinerary | None:
    """A sequence of orders with just the stops that it needs; None if it breaks a rule."""
    itinerary = place_chargers(day, truck_type, orders, halted).itinerary
    if itinerary is None or not is_drivable(day, itinerary):
        return None
    return without_needless_stops(day, itinerary)


def _rebuilt(day: Day, truck_type: int, orders: list[int], halted: Halted) -> Itinerary:
    """All the orders if they fit with new charging stops, or else each in turn that still does."""
    if whole := with_stops(day, truck_type, orders, halted):
        return whole
    best = Itinerary(truck_type, ())
    for order in orders:
        best = with_stops(day, truck_type, [*best.orders, order], halted) or best
    return best
