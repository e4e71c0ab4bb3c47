"""The least time and energy between sites by any way, which bound the flows on each link."""

import math

import numpy as np

from bet_routing.model import DEPOT, Day, Kind
from bet_routing.model.problem.charger import Charger
from bet_routing.model.problem.energy import Matrix


class Reach:
    """Bounds for one truck type. Battery levels are energy above the reserve."""

    def __init__(self, day: Day, truck_type: int) -> None:
        self._day, truck = day, day.trucks[truck_type]
        empty_kwh, kwh_per_kg = day.rates_of(truck).tables(day.distance_m, day.travel_s)
        self._empty_kwh, self._kwh_per_kg = _shortest(empty_kwh), _shortest(kwh_per_kg)
        self.minutes = _shortest(day.travel_s / 60)
        self.drains = math.isfinite(truck.battery_kwh)
        self.start_kwh = truck.start_kwh - truck.reserve_kwh if self.drains else math.inf
        self.top_kwh: dict[int, float] = {}  # no charging above this, at each charger
        self.most_charge_kwh: dict[int, float] = {}
        for site in day.chargers if self.drains and day.charging.stop_limit else ():
            charger = Charger.at(day, truck, site)
            top_kwh = self.top_kwh[site] = max(0.0, charger.top_kwh - truck.reserve_kwh)
            self.most_charge_kwh[site] = min(
                top_kwh, charger.steps[0][1] * day.charging.max_minutes
            )

    def fullest_kwh(self, origin: int, destination: int, stopped: bool) -> float:
        """The most energy that a truck can have on leaving the origin for the destination."""
        cargo_kg = self._weight_kg(Kind.DELIVERY, origin, destination)
        levels_kwh = [self.start_kwh - self._kwh(DEPOT, origin, cargo_kg)]
        for site, most_kwh in self.most_charge_kwh.items() if stopped else ():
            arrival_kwh = self.start_kwh - self._kwh(DEPOT, site, cargo_kg)
            charged_kwh = min(self.top_kwh[site], arrival_kwh + most_kwh)
            levels_kwh.append(charged_kwh - self._kwh(site, origin, cargo_kg))
        return max(levels_kwh)

    def emptiest_kwh(self, origin: int, destination: int, stopped: bool) -> float:
        """The least energy that brings a truck home from the destination."""
        cargo_kg = self._weight_kg(Kind.PICKUP, origin, destination)
        levels_kwh = [self._kwh(destination, DEPOT, cargo_kg)]
        for site, most_kwh in () if stopped else self.most_charge_kwh.items():
            home_kwh = self._kwh(site, DEPOT, cargo_kg)
            if home_kwh <= self.top_kwh[site] + 1e-7:
                there_kwh = self._kwh(destination, site, cargo_kg)
                levels_kwh.append(there_kwh + max(0.0, home_kwh - most_kwh))
        return min(levels_kwh)

    def _weight_kg(self, kind: Kind, *sites: int) -> float:
        return sum(self._day.sites[i].weight_kg for i in sites if self._day.sites[i].kind is kind)

    def _kwh(self, origin: int, destination: int, cargo_kg: float) -> float:
        load_kwh = self._kwh_per_kg.item(origin, destination) * cargo_kg if cargo_kg else 0.0
        return self._empty_kwh.item(origin, destination) + load_kwh


def _shortest(table: Matrix) -> Matrix:
    """Floyd and Warshall's closure."""
    for via in range(len(table)):
        table = np.minimum(table, table[:, [via]] + table[via])
    return table
