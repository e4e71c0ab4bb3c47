"""Gives unserved orders to idle trucks, so that no solver's budget decides whether they go."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from bet_routing.model import Itinerary, Kind
from bet_routing.model.evaluation.own_trips import OwnTrips
from bet_routing.model.evaluation.routes import with_stops


def fill_idle_trucks(
    trips: OwnTrips, routes: Sequence[Itinerary], orders: Iterable[int]
) -> list[Itinerary]:
    """The routes, and a new one for each of these orders that is unserved and can have one.

    Higher priorities go first. An order goes alone if it can, or else with the orders that lie on
    its short cuts, which may be taken from other routes.
    """
    day, routes = trips.day, list(routes)
    waiting = sorted(orders, key=lambda order: -day.sites[order].priority)
    served = {order for route in routes for order in route.orders}
    used = Counter(route.truck_type for route in routes)
    is_changed = True
    while is_changed:  # taking orders from a route may free a truck for an order passed over
        is_changed = False
        for order in waiting:
            if order in served or not (idle := _idle_types(trips, used, order)):
                continue
            if alone := next(_alone(trips, order, idle), None):
                routes.append(alone)
                used[alone.truck_type] += 1
                served.add(order)
            elif escorted := next(_escorted(trips, routes, order), None):
                routes, is_changed = escorted, True
                used = Counter(route.truck_type for route in routes)
                served.update(routes[-1].orders)
    return routes


def _idle_types(trips: OwnTrips, used: Counter[int], order: int) -> list[int]:
    """The types that suit the order and have a truck idle, the most frugal first."""
    day = trips.day
    idle = [kind for kind in trips.suitable_types(order) if used[kind] < day.available(kind)]
    return sorted(idle, key=lambda kind: day.trucks[kind].rates.leg_kwh(1.0, 1.0, 0.0))


def _alone(trips: OwnTrips, order: int, idle_types: list[int]) -> Iterator[Itinerary]:
    day = trips.day
    if day.sites[order].kind is Kind.DELIVERY or day.rules.pickup_only_routes:
        for truck_type in idle_types:
            if itinerary := trips.trip(truck_type, order).itinerary:
                yield itinerary


def _escorted(
    trips: OwnTrips, routes: Sequence[Itinerary], order: int
) -> Iterator[list[Itinerary]]:
    """Plans whose last route serves the order by way of other orders."""
    used = Counter(route.truck_type for route in routes)
    for truck_type in _idle_types(trips, used, order):
        for sequence in () if trips.halted() else trips.short_cuts(truck_type).escorted(order):
            route = with_stops(trips.day, truck_type, sequence, trips.halted).itinerary
            if route and (others := _without(trips, routes, set(sequence))) is not None:
                yield [*others, route]
            if trips.halted():
                return


def _without(
    trips: OwnTrips, routes: Sequence[Itinerary], taken: set[int]
) -> list[Itinerary] | None:
    """The routes less some orders; None if a route cannot be driven without them."""
    kept = []
    for route in routes:
        rest = [order for order in route.sequence if order not in taken]
        if len(rest) == len(route.sequence):
            kept.append(route)
        elif set(route.orders) - taken:
            if not (
                shorter := with_stops(trips.day, route.truck_type, rest, trips.halted).itinerary
            ):
                return None
            kept.append(replace(shorter, truck=route.truck))
    return kept
