"""What goes into the trailer for each trip, in words."""

import math
from typing import NamedTuple

from bet_routing.model import Kind, Route, Site, Stop
from bet_routing.model.text import load_text
from bet_routing.report.wording import Wording, fullness, ordinal


class Loading(NamedTuple):
    """The work at the depot before one trip."""

    trip: str  # such as `Trip 2`; empty if the truck makes only one
    orders: list[tuple[str, str, str]]  # turn, id and size
    total: str
    notes: list[str]


def loadings(words: Wording, route: Route) -> list[Loading]:
    """A loading for each trip."""
    day, trips, found = words.day, route.trips, []
    for number, trip in enumerate(trips):
        sites = [stop.place(day.sites) for stop in reversed(trip) if stop.kind is Kind.DELIVERY]
        orders = [
            (ordinal(turn), site.id, ", ".join(words.size(site)))
            for turn, site in enumerate(sites, 1)
        ]
        notes = _notes(words, sites, trips[number - 1] if number else ())
        name = f"Trip {number + 1}" if trips[1:] else ""
        found.append(Loading(name, orders, aboard(words, route, trip[0]), notes))
    return found


def aboard(words: Wording, route: Route, stop: Stop) -> str:
    """The cargo on leaving a stop, such as `3,000 kg, 12 of 16 pallets`."""
    capacity = dict(words.day.trucks[route.truck_type].capacity)
    loads = (load_text(fullness(amount, capacity.get(name)), name) for name, amount in stop.loads)
    return ", ".join([words.weight(stop.cargo_kg), *loads])


def _notes(words: Wording, deliveries: list[Site], trip_before: tuple[Stop, ...]) -> list[str]:
    notes = []
    if pickups := [stop.id for stop in trip_before if stop.kind is Kind.PICKUP]:
        notes.append(f"First unload {', '.join(pickups)}.")
    ready_min = max((site.release_min for site in deliveries), default=-math.inf)
    if math.isfinite(ready_min):
        notes.append(f"The last goods are ready at {words.time(ready_min)}.")
    return notes
