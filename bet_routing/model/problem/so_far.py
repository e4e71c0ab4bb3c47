"""What is already settled of a day, where only the rest of it is to be planned."""

from collections.abc import Mapping
from typing import NamedTuple

KM_PER_CHANGE = 3.0
"""A moved order or a changed route has to save the cost of so much driving."""


class UnderWay(NamedTuple):
    """A truck that has left. It is a type of its own, and starts at a stand-in depot.

    The stand-in lies where the truck's past ends, and only the deliveries aboard are loaded there.
    """

    # A pickup that only this truck can reach, and only first. It weighs what rides to the trip's
    # end, and keeps the route from being empty, so that the way home is planned and priced.
    marker: int
    charging_stops: int  # made so far
    is_between_trips: bool  # it serves nobody before it has reloaded
    left_min: float  # its first departure
    legs: tuple[tuple[float, float, float], ...]  # each one's departure, arrival and driving time
    breaks: tuple[tuple[float, float], ...]


class SoFar(NamedTuple):
    """Only `keep` and `replan` make days that have this. It is no part of the public interface."""

    bookings: tuple[tuple[int, float, float, str], ...] = ()  # plugs held, as in `Booking`
    under_way: Mapping[str, UnderWay] = {}  # by the name of its type
    planned_on: Mapping[int, int] = {}  # an order's truck type until now
