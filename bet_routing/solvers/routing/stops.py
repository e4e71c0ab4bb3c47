"""Charging stops for a sequence of orders, with a bound on the work spent looking."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from bet_routing.model import DEPOT, Day, Itinerary, Truck, Visit
from bet_routing.model.legs import Leg, leg_to
from bet_routing.model.scheduling.amounts import advance
from bet_routing.model.scheduling.frontier import Frontier, departing
from bet_routing.model.scheduling.placement import place_chargers
from bet_routing.model.units import ROUNDING

_EXACT_CHOICES = 40  # legs times chargers; past this, exact placement can take seconds
_BEAM_WIDTH = 4
_BEAM_CHARGERS = 2


class _Way(NamedTuple):
    energy_kwh: float
    stops: int
    visits: tuple[Visit, ...]
    frontier: Frontier


def handiest_chargers(day: Day, sites: Sequence[int], count: int) -> list[int]:
    """The chargers that lie closest to these sites, on the whole."""
    if len(day.chargers) <= count:
        return list(day.chargers)
    chargers = np.array(day.chargers)
    away_m = day.distance_m[np.ix_(np.array([DEPOT, *sites]), chargers)]
    nearest = np.bincount(away_m.argmin(axis=1), minlength=len(chargers))
    return [int(site) for site in chargers[np.lexsort((away_m.min(axis=0), -nearest))[:count]]]


def one_stop(day: Day, truck: Truck, legs: Sequence[Leg]) -> list[tuple[Visit, ...]]:
    """The ways with a single stop, least energy first, less those that plainly cannot work."""
    visits, ways = [leg.to for leg in legs[:-1]], []
    used_kwh = [0.0, *accumulate(leg.kwh for leg in legs)]
    rest_kwh = [*accumulate((leg.kwh for leg in reversed(legs)), initial=0.0)][::-1]
    top_kwh = truck.level_kwh(day.charging.max_soc)
    for gap, (leave_min, due_min) in enumerate(zip(*time_limits(day, legs), strict=True)):
        for there, onward in _detours(
            day, truck, visits[gap - 1].site if gap else DEPOT, legs[gap]
        ):
            arrival_kwh = truck.start_kwh - used_kwh[gap] - there.kwh
            needed_kwh = truck.reserve_kwh + onward.kwh + rest_kwh[gap + 1]
            short_kwh = 0.0 if day.charging.while_serving else max(0.0, needed_kwh - arrival_kwh)
            minutes = 60 * short_kwh / day.sites[there.to.site].charger_kw
            spare_min = due_min - leave_min - there.minutes - onward.minutes
            in_reach = arrival_kwh >= truck.reserve_kwh - ROUNDING or day.charging.while_serving
            under_top = short_kwh <= ROUNDING or needed_kwh <= top_kwh + ROUNDING
            if (
                in_reach
                and under_top
                and minutes <= min(spare_min, day.charging.max_minutes) + 1e-6
            ):
                energy_kwh = used_kwh[gap] + there.kwh + onward.kwh + rest_kwh[gap + 1]
                ways.append((energy_kwh, (*visits[:gap], there.to, *visits[gap:])))
    return [way for energy_kwh, way in sorted(ways) if energy_kwh < math.inf]


def any_stops(day: Day, truck_type: int, legs: Sequence[Leg]) -> Itinerary | None:
    """A way with as many stops as allowed: the best on a short route, a good one on a long one."""
    if len(legs) * len(day.chargers) <= _EXACT_CHOICES or len(legs) <= 2:
        return place_chargers(day, truck_type, [leg.to.site for leg in legs[:-1]])
    truck, here = day.trucks[truck_type], DEPOT
    ways = [_Way(0.0, 0, (), departing(day.shift_start_min, truck.start_kwh))]
    for leg, due_min in zip(legs, time_limits(day, legs)[1], strict=True):
        detours = sorted(_detours(day, truck, here, leg), key=lambda two: two[0].kwh + two[1].kwh)
        options = [(leg,), *detours[:_BEAM_CHARGERS]]
        due_min = max(due_min, day.sites[leg.to.site].earliest_min) + 1e-6
        due_min += day.sites[leg.to.site].terms()[2]
        longer = (_extended(day, truck, way, option) for way in ways for option in options)
        ways = _beam([w for w in longer if w and min(p.early for p in w.frontier)[0] <= due_min])
        here = leg.to.site
    return Itinerary(truck_type, ways[0].visits[:-1]) if ways else None


def time_limits(day: Day, legs: Sequence[Leg]) -> tuple[list[float], list[float]]:
    """For each leg, the earliest time to set out, and the latest to arrive and keep all windows."""
    leave_min, due_min = [day.shift_start_min], [day.shift_end_min]
    for leg in legs[:-1]:
        site = day.sites[leg.to.site]
        leave_min.append(max(leave_min[-1] + leg.minutes, site.earliest_min) + site.service_min)
    for leg, onward in zip(reversed(legs[:-1]), reversed(legs), strict=False):
        site = day.sites[leg.to.site]
        due_min.append(min(site.latest_min, due_min[-1] - onward.minutes - site.service_min))
    return leave_min, due_min[::-1]


def _detours(day: Day, truck: Truck, origin: int, leg: Leg) -> Iterator[tuple[Leg, Leg]]:
    for site in day.chargers:
        there = leg_to(day, truck, origin, Visit(site, charger=True), leg.cargo_kg)
        yield there, leg_to(day, truck, site, leg.to, leg.cargo_kg)


def _extended(day: Day, truck: Truck, way: _Way, legs: Sequence[Leg]) -> _Way | None:
    stops, frontier = way.stops + len(legs) - 1, way.frontier
    if stops > day.charging.stop_limit:
        return None
    for leg in legs:
        frontier = advance(day, truck, frontier, leg)
    energy_kwh = way.energy_kwh + sum(leg.kwh for leg in legs)
    visits = (*way.visits, *(leg.to for leg in legs))
    return _Way(energy_kwh, stops, visits, frontier) if frontier else None


def _beam(ways: Sequence[_Way]) -> list[_Way]:
    """Cheapest first, those that can be fuller than every cheaper one; the fullest always stays."""
    kept: list[_Way] = []
    fullest_kwh = -math.inf
    for way in sorted(ways, key=lambda way: way[:2]):
        level_kwh = max(piece.late.battery_kwh for piece in way.frontier)
        if level_kwh > fullest_kwh or way.stops < kept[-1].stops:
            kept.append(way)
            fullest_kwh = max(fullest_kwh, level_kwh)
    return kept[: _BEAM_WIDTH - 1] + kept[_BEAM_WIDTH - 1 :][-1:]
