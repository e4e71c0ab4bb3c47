"""Cheapest insertion, which gives the model its starting routes.

OR-Tools' own first-solution heuristics cannot see the battery's side constraints, and none of its
moves adds an order together with the stop that the order needs.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import permutations

import numpy as np

from bet_routing.model import DEPOT, Day, Kind, Visit
from bet_routing.model.legs import Leg, legs_of
from bet_routing.model.units import ROUNDING
from bet_routing.solvers.routing.tours import Judge, Tour
from callbacks.scales import Floats

_MOST_RESCUED = 6

# The columns of a gap: a leg of a tour, driven without its stops, that an order could split.
(
    _TYPE,
    _POSITION,  # among the tour's orders
    _FROM,
    _TO,
    _LEAVE_MIN,  # the earliest departure from _FROM
    _DUE_MIN,  # the latest arrival at _TO
    _CARGO_KG,
    _KM_BEFORE,  # from the depot to _FROM
    _KM_AFTER,  # from _TO to the depot
    _DELIVERY_ROOM_KG,  # negative where no delivery may go
    _PICKUP_ROOM_KG,
    _OTHER_KWH,  # the tour's other legs
    _TOUR_KWH,  # the tour as it is, stops included
) = range(13)


class Inserter:
    """Adds orders to tours. `halted` is asked before each piece of slow work."""

    def __init__(self, judge: Judge, halted: Callable[[], bool], thorough: bool) -> None:
        self._thorough = thorough
        self._judge, self._day, self._halted = judge, judge.day, halted
        day = judge.day
        tables = (truck.rates.tables(day.distance_m, day.duration_s)[0] for truck in day.trucks)
        self._empty_kwh = np.stack(list(tables))
        self._kwh_per_km_kg = np.array([truck.rates.kwh_per_km_kg for truck in day.trucks])
        self._range_kwh = np.array(
            [
                t.start_kwh - t.reserve_kwh if t.battery_kwh < math.inf else math.inf
                for t in day.trucks
            ]
        )

    def insert(
        self, tours: Sequence[Tour], orders: Iterable[int], idle: Counter[int], tries: int
    ) -> list[Tour]:
        """The tours with each order in turn where it adds least, if it fits anywhere.

        `tries` limits the places, for each order, at which charging stops are looked for.
        """
        idle = +idle
        pool = [*tours, *(Tour(0.0, kind, (), ()) for kind in idle)]
        gaps, left = [self._gaps(tour) for tour in pool], []
        for order in orders:
            if self._halted() or not pool:
                break
            if not (found := self._cheapest(pool, gaps, order, tries)):
                left.append(order)
                continue
            place, tour = found
            if not pool[place].orders:
                idle[tour.truck_type] -= 1
                if idle[tour.truck_type]:
                    pool.append(pool[place])
                    gaps.append(gaps[place])
            pool[place], gaps[place] = tour, self._gaps(tour)
        return [tour for tour in pool if tour.orders] + self._rescued(left, idle, tries > 0)

    def _rescued(self, left: Sequence[int], idle: Counter[int], charge: bool) -> list[Tour]:
        """A tour that no gap shows: by way of a charger's road, or of two that cannot go alone."""
        few = left[:_MOST_RESCUED]
        for kind in +idle:
            for orders in (*permutations(few, 2), *permutations(few, 1)):
                if not self._halted() and (tour := self._judge.best_tour(kind, orders, charge)):
                    return [tour]
        return []

    def _cheapest(
        self, pool: Sequence[Tour], gaps: Sequence[Floats], order: int, tries: int
    ) -> tuple[int, Tour] | None:
        table = np.concatenate(gaps).T
        owners = np.repeat(np.arange(len(pool)), [len(rows) for rows in gaps])
        direct_kwh = self._direct_kwh(table, order)
        in_range = direct_kwh <= self._range_kwh[table[_TYPE].astype(int)] + ROUNDING
        added_kwh = direct_kwh - table[_TOUR_KWH]
        tiers = (table[_FROM] == table[_TO]) * self._new_truck_tier()
        open_gaps = np.flatnonzero(np.isfinite(direct_kwh) & (in_range | (tries > 0)))
        best, least = None, (math.inf, math.inf)
        for gap in open_gaps[np.lexsort((added_kwh[open_gaps], tiers[open_gaps]))].tolist():
            if (tiers[gap], added_kwh[gap]) >= least:
                if not self._thorough:
                    break
                if in_range[gap]:  # out of range, a stop on a short cut could yet save energy
                    continue
            old, position = pool[owners[gap]], int(table[_POSITION, gap])
            if old.orders and not in_range[gap] and ((tries := tries - 1) < 0 or self._halted()):
                continue
            orders = (*old.orders[:position], order, *old.orders[position:])
            tour = self._judge.best_tour(old.truck_type, orders, True)
            if tour and (cost := (tiers[gap], tour.energy_kwh - old.energy_kwh)) < least:
                best, least = (int(owners[gap]), tour), cost
        return best

    def _new_truck_tier(self) -> int:
        rules = self._day.rules
        return -1 if rules.use_all_trucks else int(rules.fewest_trucks)

    def _direct_kwh(self, table: Floats, order: int) -> Floats:
        """Each gap's tour with the order in it and no stops; infinite if late or overloaded."""
        day, site = self._day, self._day.sites[order]
        kind, before, after = (table[column].astype(int) for column in (_TYPE, _FROM, _TO))
        start_min = table[_LEAVE_MIN] + day.duration_s[before, order] / 60
        start_min = np.maximum(start_min, site.earliest_min)
        onward_min = start_min + site.service_min + day.duration_s[order, after] / 60
        delivers = site.kind is Kind.DELIVERY
        fits = table[_DELIVERY_ROOM_KG if delivers else _PICKUP_ROOM_KG] >= site.weight_kg
        fits &= (start_min <= site.latest_min + ROUNDING) & np.isfinite(onward_min)
        fits &= onward_min <= table[_DUE_MIN] + ROUNDING
        km_in = np.where(fits, day.distance_m[before, order], 0.0) / 1000
        km_out = np.where(fits, day.distance_m[order, after], 0.0) / 1000
        carried_km = table[_KM_BEFORE] + km_in if delivers else km_out + table[_KM_AFTER]
        kg_km = table[_CARGO_KG] * (km_in + km_out) + site.weight_kg * carried_km
        empty_kwh = self._empty_kwh[kind, before, order] + self._empty_kwh[kind, order, after]
        energy_kwh = table[_OTHER_KWH] + empty_kwh + self._kwh_per_km_kg[kind] * kg_km
        return np.where(fits, energy_kwh, np.inf)

    def _gaps(self, tour: Tour) -> Floats:
        day, truck = self._day, self._day.trucks[tour.truck_type]
        legs = legs_of(day, truck, [Visit(order) for order in tour.orders])
        total_km, total_kwh = sum(leg.km for leg in legs), sum(leg.kwh for leg in legs)
        if math.isinf(total_km):  # only its stops connect this tour
            return np.empty((0, _TOUR_KWH + 1))
        leave_min, due_min = _time_limits(day, legs)
        deliveries = sum(day.sites[order].kind is Kind.DELIVERY for order in tour.orders)
        first_pickup = deliveries if day.rules.pickup_only_routes else max(1, deliveries)
        room_kg = truck.payload_kg + ROUNDING
        rows, here, km = [], DEPOT, 0.0
        for position, leg in enumerate(legs):
            rows.append((
                tour.truck_type, position, here, leg.to.site, leave_min[position],
                due_min[position], leg.cargo_kg, km, total_km - km - leg.km,
                room_kg - legs[0].cargo_kg if position <= deliveries else -1.0,
                room_kg - legs[-1].cargo_kg if position >= first_pickup else -1.0,
                total_kwh - leg.kwh, tour.energy_kwh,
            ))  # fmt: skip
            here, km = leg.to.site, km + leg.km
        return np.array(rows)


def _time_limits(day: Day, legs: Sequence[Leg]) -> tuple[list[float], list[float]]:
    """For each leg, the earliest time to set out, and the latest to arrive and keep all windows."""
    leave_min, due_min = [day.shift_start_min], [day.shift_end_min]
    for leg in legs[:-1]:
        site = day.sites[leg.to.site]
        leave_min.append(max(leave_min[-1] + leg.minutes, site.earliest_min) + site.service_min)
    for leg, onward in zip(reversed(legs[:-1]), reversed(legs), strict=False):
        site = day.sites[leg.to.site]
        due_min.append(min(site.latest_min, due_min[-1] - onward.minutes - site.service_min))
    return leave_min, due_min[::-1]
