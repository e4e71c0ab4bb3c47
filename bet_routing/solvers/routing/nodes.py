"""The nodes of one routing model, as arrays: the depot, orders, then optional charger visits."""

from collections.abc import Sequence

import numpy as np

from bet_routing.model import DEPOT, Day, Kind, Visit
from bet_routing.model.legs import cargo_change_kg
from bet_routing.solvers.routing.part import Part

_SPARE_CHARGERS = 6


class Nodes:
    """Every array is indexed by node, and every table by (from, to)."""

    def __init__(self, day: Day, part: Part, with_battery: bool) -> None:
        orders = [Visit(order) for order in part.orders if _is_open(day, Visit(order))]
        stops = _charger_visits(day, part) if with_battery else []
        self.visits = [Visit(DEPOT), *orders, *stops]
        self.orders = range(1, 1 + len(orders))
        self.stops = range(self.orders.stop, len(self.visits))
        sites = [day.sites[visit.site] for visit in self.visits]
        terms = np.array([day.sites[v.site].terms(v.charger) for v in self.visits], dtype=float)
        self.earliest_min = np.maximum(terms[:, 0], day.shift_start_min)
        self.latest_min = np.minimum(terms[:, 1], day.shift_end_min)
        self.fixed_min = terms[:, 2]
        self.change_kg = np.array([cargo_change_kg(day, visit) for visit in self.visits])
        serves = np.array([not visit.charger for visit in self.visits])
        self.is_pickup = serves & [site.kind is Kind.PICKUP for site in sites]
        self.is_delivery = serves & [site.kind is Kind.DELIVERY for site in sites]
        places = [visit.site for visit in self.visits]
        distance_m, duration_s = (
            m[np.ix_(places, places)] for m in (day.distance_m, day.duration_s)
        )
        self.travel_min = duration_s / 60
        self.truck_types = sorted(set(part.truck_types))
        tables = {t: day.trucks[t].rates.tables(distance_m, duration_s) for t in self.truck_types}
        self.empty_kwh = {kind: pair[0] for kind, pair in tables.items()}
        self.kwh_per_kg = {kind: pair[1] for kind, pair in tables.items()}


def _charger_visits(day: Day, part: Part) -> list[Visit]:
    """A node serves one visit, so: one for each stop now made, and a spare at handy chargers."""
    made = [visit for tour in part.tours for visit in tour.visits if visit.charger]
    handy = _handiest_chargers(day, part.orders, _SPARE_CHARGERS) if day.charging.stop_limit else []
    return made + [Visit(site, True) for site in handy if _is_open(day, Visit(site, True))]


def _is_open(day: Day, visit: Visit) -> bool:
    earliest_min, latest_min, _ = day.sites[visit.site].terms(visit.charger)
    return max(earliest_min, day.shift_start_min) <= min(latest_min, day.shift_end_min)


def _handiest_chargers(day: Day, sites: Sequence[int], count: int) -> list[int]:
    """The chargers that lie closest to these sites, on the whole."""
    if len(day.chargers) <= count:
        return list(day.chargers)
    chargers = np.array(day.chargers)
    away_m = day.distance_m[np.ix_(np.array([DEPOT, *sites]), chargers)]
    nearest = np.bincount(away_m.argmin(axis=1), minlength=len(chargers))
    return [int(site) for site in chargers[np.lexsort((away_m.min(axis=0), -nearest))[:count]]]
