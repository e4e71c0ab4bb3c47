"""What each order takes of a truck, and which truck types may carry it."""

import math

import numpy as np
from numpy.typing import NDArray

from bet_routing.model import Day, Kind, Site, Truck
from callbacks.scales import Floats


def load_changes(day: Day, sites: list[Site]) -> Floats:
    """What serving each site adds to each load: the weight, and then the day's capacities."""
    signs = {Kind.PICKUP: 1, Kind.DELIVERY: -1}
    amounts = [[s.weight_kg, *(dict(s.loads).get(n, 0.0) for n in day.capacities)] for s in sites]
    return np.multiply(amounts, [[signs.get(site.kind, 0)] for site in sites], dtype=np.float64)


def load_limits(day: Day, truck: Truck) -> list[float]:
    """The most of each of those loads that a truck holds."""
    capacity = dict(truck.capacity)
    return [truck.payload_kg, *(capacity.get(name, math.inf) for name in day.capacities)]


def carriers(day: Day, order: int) -> NDArray[np.bool_]:
    """For each truck type, whether it may serve the order on its one trip."""
    site = day.sites[order]

    def calls_at_its_depot(truck: Truck) -> bool:
        shift = day.shift_of(truck)
        depot = shift.start if site.kind is Kind.DELIVERY else shift.end
        return site.only_depot in (None, day.sites[depot].id)

    return np.array([day.may_serve(t, order) and calls_at_its_depot(t) for t in day.trucks])
