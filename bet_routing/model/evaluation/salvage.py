"""Turns itineraries that may be stale or wasteful into feasible ones."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from bet_routing.model.evaluation.evaluator import checked
from bet_routing.model.evaluation.routes import is_drivable, with_stops, without_needless_stops
from bet_routing.model.plan import Itinerary
from bet_routing.model.problem.day import Day
from bet_routing.model.problem.site import Kind
from bet_routing.model.scheduling.placement import Halted, never


def salvage(day: Day, itineraries: Iterable[Itinerary], halted: Halted = never) -> list[Itinerary]:
    """What is valid of some itineraries: each order once, no truck too many, no rule broken."""
    kept: list[Itinerary] = []
    served: set[int] = set()
    used: Counter[int] = Counter()
    for itinerary in checked(day, itineraries):
        if used[itinerary.truck_type] >= day.available(itinerary.truck_type):
            continue
        sequence: list[int] = []
        for site in itinerary.sequence:
            is_new = day.sites[site].is_order and site not in served and site not in sequence
            if is_new or day.sites[site].kind is Kind.DEPOT:
                sequence.append(site)
        feasible = without_needless_stops(day, itinerary)
        if list(feasible.sequence) != sequence or not is_drivable(day, feasible):
            rebuilt = _rebuilt(day, itinerary.truck_type, sequence, halted)
            feasible = replace(rebuilt, truck=itinerary.truck)
        if feasible.orders:
            kept.append(feasible)
            served.update(feasible.orders)
            used[feasible.truck_type] += 1
    return kept


def _rebuilt(day: Day, truck_type: int, sequence: list[int], halted: Halted) -> Itinerary:
    """The whole sequence if it fits with new stops, or else each order in turn that still does."""
    if whole := with_stops(day, truck_type, sequence, halted).itinerary:
        return whole
    best, reload = Itinerary(truck_type, ()), []
    for site in sequence:
        if day.sites[site].kind is Kind.DEPOT:
            reload = [site]
        elif longer := with_stops(
            day, truck_type, [*best.sequence, *reload, site], halted
        ).itinerary:
            best, reload = longer, []
    return best
