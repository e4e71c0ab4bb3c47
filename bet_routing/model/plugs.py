"""When trucks hold the plugs of chargers."""

from collections.abc import Iterable
from typing import NamedTuple

from bet_routing.model.plan import Route
from bet_routing.model.problem.site import Kind


class Booking(NamedTuple):
    """One truck's time on a plug."""

    site: int
    start_min: float
    end_min: float
    truck: str


def bookings_of(routes: Iterable[Route]) -> list[Booking]:
    """Every use of a charger, by site and then by time.

    At a charging stop a truck holds its plug until it leaves, as moving it would end a break.
    In a reload or a service it holds one only while it charges.
    """
    bookings = []
    for route in routes:
        for stop in route.stops:
            is_stop = stop.kind is Kind.CHARGER
            end_min = stop.departure_min if is_stop else stop.start_min + stop.charge_min
            if end_min > stop.start_min and not stop.unlisted:
                bookings.append(Booking(stop.site, stop.start_min, end_min, route.truck))
    return sorted(bookings)
