"""Where a fixed sequence of orders must stop to charge, in plain Python."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from bet_routing.model.legs import Leg, leg_to, legs_of
from bet_routing.model.plan import Itinerary, Visit
from bet_routing.model.problem.day import DEPOT, Day
from bet_routing.model.scheduling.amounts import advance
from bet_routing.model.scheduling.frontier import Frontier, departing


@dataclass(frozen=True, order=True)
class _Way:
    """One way of driving the start of the route; those with less detour come first."""

    detour_kwh: float
    stops: int
    legs_left: int
    visits: tuple[Visit, ...]
    frontier: Frontier = field(compare=False)


def place_chargers(day: Day, truck_type: int, orders: Sequence[int]) -> Itinerary | None:
    """The orders with the charging stops of least detour; None if none keep battery and windows.

    A stop that shortens the way counts as no detour, so none is made as a short cut.
    """
    truck = day.trucks[truck_type]
    legs = legs_of(day, truck, [Visit(order) for order in orders])
    ways = [_Way(0.0, 0, len(legs), (), departing(day.shift_start_min, truck.start_kwh))]
    seen: dict[tuple[int, Visit | None], list[_Way]] = {}
    while ways:
        way = heapq.heappop(ways)
        if not way.legs_left:
            return Itinerary(truck_type, way.visits[:-1])
        rivals = seen.setdefault((way.legs_left, way.visits[-1] if way.visits else None), [])
        if not _outdone(day, way, rivals):
            rivals.append(way)
            for longer in _extensions(day, truck_type, way, legs[-way.legs_left]):
                heapq.heappush(ways, longer)
    return None


def _outdone(day: Day, way: _Way, rivals: list[_Way]) -> bool:
    """Whether ways with no more detour already offer all that this one does."""
    unlimited = day.charging.max_stops is None
    pieces = [
        p for rival in rivals if unlimited or rival.stops <= way.stops for p in rival.frontier
    ]
    return all(any(piece.covers(own) for piece in pieces) for own in way.frontier)


def _extensions(day: Day, truck_type: int, way: _Way, goal: Leg) -> Iterator[_Way]:
    truck = day.trucks[truck_type]
    here = way.visits[-1] if way.visits else Visit(DEPOT)
    direct = leg_to(day, truck, here.site, goal.to, goal.cargo_kg)
    if frontier := advance(day, truck, way.frontier, direct):
        yield _Way(way.detour_kwh, way.stops, way.legs_left - 1, (*way.visits, goal.to), frontier)
    if way.stops >= day.charging.stop_limit:
        return
    for site in day.chargers:
        stop = Visit(site, charger=True)
        there = leg_to(day, truck, here.site, stop, goal.cargo_kg)
        if frontier := advance(day, truck, way.frontier, there):
            onward = leg_to(day, truck, site, goal.to, goal.cargo_kg)
            detour_kwh = way.detour_kwh + max(0.0, there.kwh + onward.kwh - direct.kwh)
            yield _Way(detour_kwh, way.stops + 1, way.legs_left, (*way.visits, stop), frontier)
