"""The quickest ways between sites, which need not be the direct legs.

A matrix may say that the way through an order or a charger is quicker than the direct one, or that
it is the only road. Some orders can be served only by such a short cut.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bet_routing.model.problem.day import Day
from bet_routing.model.problem.energy import Matrix
from bet_routing.model.problem.site import DEPOT, Kind
from bet_routing.model.units import TOLERANCE

Mask = NDArray[np.bool_]


def own_trip_min(day: Day, order: int) -> tuple[float, float]:
    """When a truck that drives straight to an order and back starts serving it, and is home."""
    site = day.sites[order]
    start_min = max(day.shift_start_min + day.leg(DEPOT, order)[1], site.earliest_min)
    return start_min, start_min + site.service_min + day.leg(order, DEPOT)[1]


def is_in_time(day: Day, order: int, start_min: float, back_min: float) -> bool:
    """Whether a trip with these times keeps the order's window and the shift."""
    latest_min = day.sites[order].latest_min + TOLERANCE
    return (
        start_min <= latest_min
        and math.isfinite(back_min)
        and back_min <= day.shift_end_min + TOLERANCE
    )


class ShortCuts:
    """The quickest ways of one day, worked out when first asked for."""

    def __init__(self, day: Day) -> None:
        self._day = day
        self._kinds = np.array([site.kind for site in day.sites])
        self._is_order = (self._kinds == Kind.DELIVERY) | (self._kinds == Kind.PICKUP)
        self._is_stop = np.array([site.charger_kw > 0 for site in day.sites])
        self._is_stop &= day.charging.stop_limit > 0

    def quickest_trip_min(self, order: int) -> tuple[float, float]:
        """Like `own_trip_min`, by any way. No truck can do better."""
        site = self._day.sites[order]
        start_min = max(self._outward.arrival_min.item(order), site.earliest_min)
        return start_min, start_min + site.service_min + self._homeward.arrival_min.item(order)

    def escorted(self, order: int) -> Iterator[tuple[int, ...]]:
        """Sequences that serve an order together with the other orders on its quickest ways."""
        ways = (*self._outward.way_to(order), *self._homeward.way_to(order))
        if not self._is_order[list(ways)].any():
            return
        if not is_in_time(self._day, order, *self.quickest_trip_min(order)):
            return
        seen: set[tuple[int, ...]] = {(order,)}
        for stops in (self._is_stop, self._is_stop & False):
            for out, home in self._ways_there_and_back(order, stops):
                # An order with a charger may be either served or only passed.
                for served in (self._is_order & ~stops, self._is_order):
                    sequence = (
                        *(i for i in out if served[i]),
                        order,
                        *(i for i in home if served[i]),
                    )
                    if sequence not in seen:
                        seen.add(sequence)
                        yield sequence

    def _ways_there_and_back(
        self, order: int, stops: Mask
    ) -> Iterator[tuple[list[int], list[int]]]:
        """An order can be served only once, so each way in turn gets the first pick."""
        day, site = self._day, self._day.sites[order]
        before = self._kinds == Kind.DELIVERY if site.kind is Kind.DELIVERY else self._is_order
        after = self._kinds == Kind.PICKUP if site.kind is Kind.PICKUP else self._is_order
        leave_min = self.quickest_trip_min(order)[0] + site.service_min

        def way(
            origin: int, goal: int, time_min: float, orders: Mask, taken: list[int]
        ) -> list[int]:
            orders = orders.copy()
            orders[[order, *taken]] = False
            return _Tree(day, day.duration_s, origin, time_min, orders, stops).way_to(goal)

        out = way(DEPOT, order, day.shift_start_min, before, [])
        yield out, way(order, DEPOT, leave_min, after, out)
        home = way(order, DEPOT, leave_min, after, [])
        yield way(DEPOT, order, day.shift_start_min, before, home), home
        yield out, []
        yield [], home

    @cached_property
    def _outward(self) -> "_Tree":
        day = self._day
        return _Tree(day, day.duration_s, DEPOT, day.shift_start_min, self._is_order, self._is_stop)

    @cached_property
    def _homeward(self) -> "_Tree":
        """The minutes from each site to the depot. The way is read backward, so without windows."""
        day = self._day
        return _Tree(day, day.duration_s.T, DEPOT, 0.0, self._is_order, self._is_stop, timed=False)


class _Tree:
    """Dijkstra's earliest arrivals from one site, passing only the given orders and stops."""

    def __init__(
        self,
        day: Day,
        duration_s: Matrix,
        origin: int,
        time_min: float,
        orders: Mask,
        stops: Mask,
        timed: bool = True,
    ) -> None:
        self.arrival_min: Matrix = time_min + duration_s[origin] / 60
        self._origin, self._previous = origin, np.full(len(day.sites), origin)
        waiting = orders | stops
        waiting[origin] = False
        while waiting.any():
            site = int(np.where(waiting, self.arrival_min, np.inf).argmin())
            if not waiting[site] or math.isinf(self.arrival_min[site]):
                break
            waiting[site] = False
            earliest_min, latest_min, fixed_min = day.sites[site].terms(bool(stops[site]))
            start_min = max(self.arrival_min[site], earliest_min if timed else -math.inf)
            if not timed or start_min <= latest_min + TOLERANCE:
                onward_min = start_min + fixed_min + duration_s[site] / 60
                sooner = onward_min < self.arrival_min - TOLERANCE / 1000
                self.arrival_min[sooner], self._previous[sooner] = onward_min[sooner], site

    def way_to(self, site: int) -> list[int]:
        """The sites passed on the way, without either end."""
        way = []
        while (site := int(self._previous[site])) != self._origin:
            way.append(site)
        return way[::-1]
