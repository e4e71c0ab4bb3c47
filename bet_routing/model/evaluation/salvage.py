"""Turn itineraries that may be stale or wasteful into feasible ones."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from bet_routing.model.evaluation.evaluator import is_drivable
from bet_routing.model.plan import Itinerary, Visit
from bet_routing.model.problem.day import Day
from bet_routing.model.scheduling.placement import place_chargers


def without_needless_stops(day: Day, itinerary: Itinerary) -> Itinerary:
    """The itinerary less each charging stop that it can do without, its amounts left open."""
    visits = tuple(Visit(visit.site, visit.charger) for visit in itinerary.visits)
    for i, visit in enumerate(visits):
        if visit.charger:
            shorter = replace(itinerary, visits=visits[:i] + visits[i + 1 :])
            if is_drivable(day, shorter):
                return without_needless_stops(day, shorter)
    return replace(itinerary, visits=visits)


def salvage(day: Day, itineraries: Iterable[Itinerary]) -> list[Itinerary]:
    """What is valid of some itineraries: each order once, no truck too many, no rule broken."""
    kept: list[Itinerary] = []
    served: set[int] = set()
    used: Counter[int] = Counter()
    for itinerary in itineraries:
        if used[itinerary.truck_type] >= day.available(itinerary.truck_type):
            continue
        orders = [
            order
            for order in dict.fromkeys(itinerary.orders)
            if order not in served and day.sites[order].is_order
        ]
        feasible = without_needless_stops(day, itinerary)
        if list(feasible.orders) != orders or not is_drivable(day, feasible):
            feasible = replace(_rebuilt(day, itinerary.truck_type, orders), truck=itinerary.truck)
        if feasible.orders:
            kept.append(feasible)
            served.update(feasible.orders)
            used[feasible.truck_type] += 1
    return kept


def _rebuilt(day: Day, truck_type: int, orders: list[int]) -> Itinerary:
    """All the orders if they fit with new charging stops, or else each in turn that still does."""

    def charged(sequence: list[int]) -> Itinerary | None:
        itinerary = place_chargers(day, truck_type, sequence)
        return itinerary if itinerary and is_drivable(day, itinerary) else None

    best = charged(orders)
    if best is None:
        best = Itinerary(truck_type, ())
        for order in orders:
            best = charged([*best.orders, order]) or best
    return without_needless_stops(day, best)
