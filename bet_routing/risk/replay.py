"""Replays all trucks together, as they share the plugs."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bet_routing.model import Day, Kind, Plan
from bet_routing.model.plugs import bookings_of
from bet_routing.risk.factors import Factors
from bet_routing.risk.truck import Replayed, ReplayedTruck


def replay(
    day: Day, plan: Plan, factors: Iterator[Factors], size: int
) -> Iterator[tuple[int, int, Replayed]]:
    """Each visit with the index of its route and its position there, by planned start.

    That order is the one in which trucks get a charger's plugs. Every array has `size` entries.
    """
    if day.conditions.window_margin_min:
        day = replace(day, conditions=replace(day.conditions, window_margin_min=0.0))
    trucks = [ReplayedTruck(day, route, size) for route in plan.routes]
    free_min = {
        site: np.full((plugs, size), -math.inf)
        for site, uses in Counter(booking.site for booking in bookings_of(plan.routes)).items()
        if (plugs := day.sites[site].plugs) and plugs < uses
    }
    visits = sorted(
        (stop.start_min, number, position)
        for number, route in enumerate(plan.routes)
        for position, stop in enumerate(route.stops[1:], 1)
    )
    for _, number, position in visits:
        stop = plan.routes[number].stops[position]
        stays = stop.kind is Kind.CHARGER and stop.departure_min > stop.start_min
        plugs_min = free_min.get(stop.site) if stays or stop.charge_min else None
        first_free_min = -math.inf if plugs_min is None else plugs_min[0]
        replayed = trucks[number].visit(position, next(factors), first_free_min)
        if plugs_min is not None:
            plugs_min[0] = replayed.unplugged_min
            plugs_min.sort(axis=0)
        yield number, position, replayed
