"""PyVRP on a Day: least distance, with no battery."""

import math

import numpy as np
import pyvrp
from pyvrp.constants import MAX_VALUE
from pyvrp.stop import MaxRuntime

from bet_routing import Day, Itinerary, Kind, Visit

_NEVER = 2**62


def solve(day: Day, seconds: float, seed: int) -> list[Itinerary]:
    """PyVRP's best routes with its default parameters, for one type of truck."""
    result = pyvrp.solve(_problem(day), MaxRuntime(seconds), seed, collect_stats=False)
    return [
        Itinerary(0, tuple(Visit(day.orders[stop.idx]) for stop in route if stop.is_client()))
        for route in result.best.routes()
    ]


def _problem(day: Day) -> pyvrp.ProblemData:
    """Whole numbers, rounded so that what PyVRP finds feasible is so."""
    places = [0, *day.orders]
    sites, block = [day.sites[place] for place in places], np.ix_(places, places)
    km, minutes = day.distance_m[block] / 1000, day.duration_s[block] / 60
    per_km = 1 if np.array_equal(km, km.round()) or km.mean() > 1000 else 1000
    per_min = per_km if day.benchmark else 600
    distances = (km * per_km).round().astype(np.int64)
    durations = np.ceil(minutes * per_min - 1e-9).astype(np.int64)
    # Backhauls as in PyVRP's own reader: a forbidden leg is as long as a leg can be.
    is_pickup = np.array([site.kind is Kind.PICKUP for site in sites])
    is_delivery = np.array([site.kind is Kind.DELIVERY for site in sites])
    distances[np.ix_(is_pickup, is_delivery)] = MAX_VALUE
    if not day.rules.pickup_only_routes:
        distances[0, is_pickup] = MAX_VALUE
    windows = [
        {
            "tw_early": math.ceil(max(0.0, site.earliest_min) * per_min),
            "tw_late": math.floor(min(site.latest_min * per_min, _NEVER)),
        }
        for site in sites
    ]
    if math.isinf(day.shift_end_min) and all(math.isinf(site.latest_min) for site in sites):
        windows, durations = [{} for _ in sites], 0 * durations  # so that it skips time altogether
    clients = [
        pyvrp.Client(
            i,
            delivery=[math.ceil(site.weight_kg) * (site.kind is Kind.DELIVERY)],
            pickup=[math.ceil(site.weight_kg) * (site.kind is Kind.PICKUP)],
            service_duration=math.ceil(site.service_min * per_min),
            **windows[i],
        )
        for i, site in enumerate(sites)
        if i
    ]
    fleet = pyvrp.VehicleType(
        day.available(0), [math.floor(day.trucks[0].payload_kg)], **windows[0]
    )
    locations = [pyvrp.Location(*(site.xy or (0, 0))) for site in sites]
    depot = pyvrp.Depot(0, **windows[0])
    return pyvrp.ProblemData(locations, clients, [depot], [fleet], [distances], [durations])
