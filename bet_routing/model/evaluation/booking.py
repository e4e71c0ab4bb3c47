"""Shares out the plugs among the routes of a plan."""

from collections.abc import Sequence

from bet_routing.model.evaluation.routes import drivable_route, is_drivable, route_of
from bet_routing.model.evaluation.stated import stated_route
from bet_routing.model.plan import Itinerary, Route
from bet_routing.model.plugs import Booking, bookings_of
from bet_routing.model.problem.day import Day
from bet_routing.model.scheduling.calendar import fits

_MOST_ROUNDS = 8
_ROUNDED_MIN = 1.0  # how far a time in a spreadsheet may be off


def booked_routes(day: Day, itineraries: Sequence[Itinerary]) -> list[Route]:
    """The routes as they are driven, with never more trucks at a charger than it has plugs.

    They book in turn, and those whose stated times hold go first. A route that a queue makes break
    a rule goes first in the next round. The round with the fewest such routes stands.
    """
    if not day.has_plug_limits:
        return [route_of(day, itinerary) for itinerary in itineraries]
    stated = [stated_route(day, itinerary) for itinerary in itineraries]
    wishes = [
        bookings_of([route]) if route else _rounded_bookings(day, itinerary)
        for route, itinerary in zip(stated, itineraries, strict=True)
    ]
    firsts_min = [min((booking.start_min for booking in own), default=0.0) for own in wishes]
    turns = sorted(range(len(stated)), key=lambda i: (not stated[i], not wishes[i], firsts_min[i]))
    rounds = []
    for _ in range(_MOST_ROUNDS):
        rounds.append(_round(day, itineraries, stated, wishes, turns))
        if not (losers := rounds[-1][1]):
            break
        turns = losers + [i for i in turns if i not in losers]
    routes, _ = min(rounds, key=lambda result: len(result[1]))
    return [routes[i] for i in range(len(routes))]


def _round(
    day: Day,
    itineraries: Sequence[Itinerary],
    stated: Sequence[Route | None],
    wishes: Sequence[Sequence[Booking]],
    turns: list[int],
) -> tuple[dict[int, Route], list[int]]:
    """Each route by its index, and those that break a rule only for want of a plug."""
    routes, losers, taken = {}, [], list[Booking]()
    for turn, i in enumerate(turns, 1):
        route = stated[i]
        if not route or not fits(day, wishes[i], taken):
            wished = [booking for other in turns[turn:] for booking in wishes[other]]
            route = drivable_route(day, itineraries[i], taken + wished) if wished else None
            route = route or drivable_route(day, itineraries[i], taken)
        if not route:
            route = route_of(day, itineraries[i], taken)
            if taken and is_drivable(day, itineraries[i]):
                losers.append(i)
        routes[i] = route
        taken += bookings_of([route])
    return routes, losers


def _rounded_bookings(day: Day, itinerary: Itinerary) -> list[Booking]:
    """The plugs that a truck surely holds, if it keeps the times of a spreadsheet."""
    timetable = itinerary.timetable
    if (
        not timetable
        or not timetable.is_rounded
        or len(timetable.stops) != len(itinerary.visits) + 2
    ):
        return []
    alone, bookings = route_of(day, itinerary), []
    for visit, stop, times in zip(
        itinerary.visits, alone.stops[1:], timetable.stops[1:], strict=False
    ):
        end_min = (
            times.departure_min
            if visit.charger
            else min(times.departure_min, times.start_min + stop.charge_min)
        )
        if end_min - times.start_min > 2 * _ROUNDED_MIN:
            bookings.append(
                Booking(
                    visit.site, times.start_min + _ROUNDED_MIN, end_min - _ROUNDED_MIN, alone.truck
                )
            )
    return bookings
