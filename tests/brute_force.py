"""The best plan of a tiny day, by trying every sequence and every charging stop."""

from functools import cache
from itertools import combinations, combinations_with_replacement, pairwise, permutations, product

import numpy as np

from bet_routing.model import Itinerary, Kind, Rule, Visit, evaluate, is_drivable
from bet_routing.model.evaluation.routes import route_of
from bet_routing.model.verification.verifier import route_violations


def placements(day, truck_type, orders, stops):
    """Every itinerary with these orders and exactly so many charging stops."""
    for gaps in combinations_with_replacement(range(len(orders) + 1), stops):
        for sites in product(day.chargers, repeat=stops):
            visits = [Visit(order) for order in orders]
            for gap, site in reversed(list(zip(gaps, sites, strict=True))):
                visits.insert(gap, Visit(site, True))
            yield Itinerary(truck_type, tuple(visits))


def best_charged(day, truck_type, orders, below_kwh=float("inf")):
    """(energy, itinerary) of the best way to drive a sequence with no needless stop, or None."""
    plain = Itinerary(truck_type, tuple(map(Visit, orders)))
    route = route_of(day, plain)
    broken = {violation.rule for violation in route_violations(day, route)}
    if not broken:
        return (route.energy_kwh, plain) if route.energy_kwh < below_kwh else None
    if not broken <= {Rule.BATTERY, Rule.LATE, Rule.SHIFT} or not could_be_in_time(day, orders):
        return None
    options = [
        (_energy_kwh(day, option), option)
        for stops in range(1, day.charging.max_stops + 1)
        for option in placements(day, truck_type, orders, stops)
    ]
    for energy_kwh, option in sorted(options, key=lambda pair: pair[0]):
        if energy_kwh >= below_kwh:
            break
        if is_drivable(day, option) and not _has_needless_stop(day, option):
            return energy_kwh, option
    return None


def could_be_in_time(day, orders):
    """False if the orders are late even by the quickest ways through chargers."""
    minutes, time_min = _quickest_min(day), day.shift_start_min
    for origin, site in pairwise((0, *orders, 0)):
        earliest_min, latest_min, service_min = day.sites[site].terms()
        time_min = max(time_min + minutes[origin, site], earliest_min) + service_min
        if time_min - service_min > latest_min + 1e-6:
            return False
    return True


@cache
def _quickest_min(day):
    minutes = day.duration_s / 60
    for site in day.chargers:
        minutes = np.minimum(minutes, minutes[:, [site]] + minutes[site])
    return minutes


def brute_force(day):
    """The best plan, as the evaluator drove it."""
    routes = {
        (truck_type, frozenset(orders)): found
        for truck_type in range(len(day.trucks))
        for size in range(1, len(day.orders) + 1)
        for orders in combinations(day.orders, size)
        if (found := _best_route(day, truck_type, orders))
    }
    priorities = sorted({day.sites[order].priority for order in day.orders}, reverse=True)

    def plus(key, missing=None, trucks=0, energy_kwh=0.0):
        step = [*(priority == missing for priority in priorities), 0, trucks, energy_kwh]
        return tuple(a + b for a, b in zip(key, step, strict=True))

    @cache
    def best(left, idle):
        if not left:
            counted = [n for n, t in zip(idle, day.trucks, strict=True) if t.count is not None]
            return (*[0] * len(priorities), day.rules.use_all_trucks * sum(counted), 0, 0.0), ()
        first = min(left)
        key, rest = best(left - {first}, idle)
        options = [(plus(key, missing=day.sites[first].priority), rest)]
        for (truck_type, orders), (energy_kwh, route) in routes.items():
            if first in orders and orders <= left and idle[truck_type]:
                fewer = tuple(n - (i == truck_type) for i, n in enumerate(idle))
                key, rest = best(left - orders, fewer)
                options.append(
                    (plus(key, None, day.rules.fewest_trucks, energy_kwh), (route, *rest))
                )
        return min(options, key=lambda option: option[0])

    idle = tuple(map(day.available, range(len(day.trucks))))
    return evaluate(day, best(frozenset(day.orders), idle)[1])


def _best_route(day, truck_type, orders):
    halves = [
        [order for order in orders if day.sites[order].kind is kind]
        for kind in (Kind.DELIVERY, Kind.PICKUP)
    ]
    payload_kg = day.trucks[truck_type].payload_kg
    if any(sum(day.sites[order].weight_kg for order in half) > payload_kg for half in halves):
        return None
    best = None
    for deliveries, pickups in product(*map(permutations, halves)):
        below_kwh = best[0] if best else float("inf")
        best = best_charged(day, truck_type, deliveries + pickups, below_kwh) or best
    return best


def _energy_kwh(day, itinerary):
    closed = tuple(visit._replace(charge_kwh=0.0) for visit in itinerary.visits)
    return route_of(day, Itinerary(itinerary.truck_type, closed)).energy_kwh


def _has_needless_stop(day, itinerary):
    visits = itinerary.visits
    return any(
        is_drivable(day, Itinerary(itinerary.truck_type, visits[:i] + visits[i + 1 :]))
        for i, visit in enumerate(visits)
        if visit.charger
    )
