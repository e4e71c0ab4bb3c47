"""PyVRP on a Day, with no battery and no cargo in the energy."""

import math
from typing import Any

import numpy as np
import pyvrp
from pyvrp.constants import MAX_VALUE
from pyvrp.stop import MaxRuntime

from bet_routing import Day, Itinerary, Kind, Truck
from bet_routing.model.legs import visits_to

_NEVER = 2**62
_BARRED = 10**7  # with longer legs for skills, PyVRP's search may never return


def solve(day: Day, seconds: float, seed: int) -> list[Itinerary]:
    """PyVRP's best routes with its default parameters."""
    translation = _Translation(day)
    result = pyvrp.solve(translation.data(), MaxRuntime(seconds), seed, collect_stats=False)
    return [translation.itinerary(route) for route in result.best.routes()]


class _Translation:
    """Whole numbers, rounded so that what PyVRP finds feasible is so.

    An order is a client for each of its windows. A reload takes time at a depot of its own, as
    PyVRP would also spend a depot's service time before the first trip.
    """

    def __init__(self, day: Day) -> None:
        self._day, self._places = day, [*day.depots, *day.orders]
        km = day.distance_m[np.ix_(self._places, self._places)] / 1000
        is_priced = day.rules.objective == "cost"
        self._per_km = (
            1 if np.array_equal(km, km.round()) or (km.mean() > 1000 and not is_priced) else 1000
        )
        self._per_min = self._per_km if day.benchmark else 600
        self._per_money = 100_000 if day.benchmark else 360_000
        self._per_load = 1 if not is_priced else 1000
        self._km, self._location = km, {site: i for i, site in enumerate(self._places)}
        self._clients = [(i, window) for i in day.orders for window in day.start_windows[i]]
        reloads_min = sorted({t.reload_min for t in day.trucks if t.trip_limit > 1} - {0.0})
        self._depots = [(i, minutes) for minutes in (0.0, *reloads_min) for i in day.depots]
        self._is_timed = any(math.isfinite(site.latest_min) for site in day.sites)

    def data(self) -> pyvrp.ProblemData:
        day = self._day
        barred = [tuple(not day.may_serve(t, i) for i in self._places) for t in day.trucks]
        profiles = list(dict.fromkeys(barred))
        several = [order for order in day.orders if day.sites[order].windows]
        members = [[c for c, (i, _) in enumerate(self._clients) if i == order] for order in several]
        minutes = day.travel_s[np.ix_(self._places, self._places)] / 60
        durations = np.ceil(minutes * self._per_min - 1e-6).astype(np.int64) * self._is_timed
        return pyvrp.ProblemData(
            [pyvrp.Location(*(day.sites[i].xy or (0, 0))) for i in self._places],
            [self._client(i, window, several) for i, window in self._clients],
            [self._depot(*depot) for depot in self._depots],
            [self._vehicles(kind, profiles.index(barred[kind])) for kind in range(len(barred))],
            [self._distances(np.array(profile)) for profile in profiles],
            [durations] * len(profiles),
            [pyvrp.ClientGroup(clients) for clients in members],
        )

    def itinerary(self, route: Any) -> Itinerary:
        stops = [(self._clients if s.is_client() else self._depots)[s.idx][0] for s in route]
        return Itinerary(route.vehicle_type(), visits_to(self._day, stops[1:-1]))

    def _distances(self, is_barred: np.ndarray) -> np.ndarray:
        distances = (self._km * self._per_km).round().astype(np.int64)
        kinds = np.array([self._day.sites[i].kind for i in self._places])
        # Backhauls as in PyVRP's own reader: a forbidden leg is as long as a leg can be.
        if self._day.rules.deliveries_first:
            distances[np.ix_(kinds == Kind.PICKUP, kinds == Kind.DELIVERY)] = MAX_VALUE
        if not self._day.rules.pickup_only_routes:
            distances[0, kinds == Kind.PICKUP] = MAX_VALUE
        distances[is_barred] = distances[:, is_barred] = _BARRED
        np.fill_diagonal(distances, 0)
        return distances

    def _time(self, minutes: float, rounded: Any = math.ceil) -> int:
        return int(rounded(round(min(max(0.0, minutes) * self._per_min, _NEVER), 6)))

    def _window(self, earliest_min: float, latest_min: float) -> dict[str, Any]:
        if not self._is_timed:  # so that PyVRP skips time altogether
            return {}
        return {"tw_early": self._time(earliest_min), "tw_late": self._time(latest_min, math.floor)}

    def _client(self, order: int, window: tuple[float, float], several: list[int]) -> pyvrp.Client:
        site = self._day.sites[order]
        amounts = [
            site.weight_kg,
            *(1000 * dict(site.loads).get(n, 0) for n in self._day.capacities),
        ]
        loads = [math.ceil(amount * self._per_load) for amount in amounts]
        return pyvrp.Client(
            self._location[order],
            delivery=[load * (site.kind is Kind.DELIVERY) for load in loads],
            pickup=[load * (site.kind is Kind.PICKUP) for load in loads],
            service_duration=self._time(site.service_min),
            release_time=min(self._time(site.release_min), self._time(window[1], math.floor)),
            required=not site.windows,
            group=several.index(order) if site.windows else None,
            **self._window(*window),
        )

    def _depot(self, index: int, reload_min: float) -> pyvrp.Depot:
        site = self._day.sites[index]
        hours = self._window(site.earliest_min, site.latest_min)
        return pyvrp.Depot(self._location[index], service_duration=self._time(reload_min), **hours)

    def _vehicles(self, truck_type: int, profile: int) -> pyvrp.VehicleType:
        day, truck = self._day, self._day.trucks[truck_type]
        shift, limits = day.shift_of(truck), dict(truck.capacity)
        amounts = [truck.payload_kg, *(1000 * limits.get(name, 1e6) for name in day.capacities)]
        reloads = [i for i, (_, minutes) in enumerate(self._depots) if minutes == truck.reload_min]
        rules: dict[str, Any] = self._window(shift.start_min, shift.end_min) | self._rates(truck)
        if truck.trip_limit > 1:
            rules |= {"reload_depots": reloads, "max_reloads": int(min(truck.trip_limit - 1, 1000))}
        if math.isfinite(truck.max_duty_min):
            rules["shift_duration"] = self._time(truck.max_duty_min, math.floor)
        return pyvrp.VehicleType(
            day.available(truck_type),
            [math.floor(amount * self._per_load) for amount in amounts],
            day.depots.index(shift.start),
            day.depots.index(shift.end),
            profile=profile,
            **rules,
        )

    def _rates(self, truck: Truck) -> dict[str, int]:
        if self._day.rules.objective != "cost":
            return {}
        price = self._day.charging.price_per_kwh or 0.0
        per_km = truck.cost_per_km + price * self._day.rates_of(truck).kwh_per_km
        return {
            "fixed_cost": round(truck.cost_per_day * self._per_money),
            "unit_distance_cost": round(per_km * self._per_money / self._per_km),
            "unit_duration_cost": round(truck.cost_per_hour / 60 * self._per_money / self._per_min),
        }
