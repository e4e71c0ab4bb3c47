"""How much to charge at each chance along a fixed sequence of visits."""

import math
from collections.abc import Sequence

from bet_routing.model.legs import Leg, can_charge, charge_limit_min
from bet_routing.model.plan import Visit
from bet_routing.model.problem.charger import Charger
from bet_routing.model.problem.day import Day
from bet_routing.model.problem.fleet import Truck
from bet_routing.model.scheduling import frontier as frontiers
from bet_routing.model.scheduling.frontier import Frontier


def arrive(day: Day, truck: Truck, frontier: Frontier, leg: Leg, timed: bool = True) -> Frontier:
    """The frontier at the start of a leg's visit; `timed` keeps to the windows."""
    if math.isinf(leg.km):
        return []
    earliest_min, latest_min, _ = day.sites[leg.to.site].terms(leg.to.charger)
    frontier = frontiers.shifted(frontier, leg.minutes, leg.kwh)
    latest_min = min(latest_min, day.shift_end_min) if timed else math.inf
    return frontiers.admitted(frontier, truck.reserve_kwh, earliest_min, latest_min)


def leave(day: Day, truck: Truck, frontier: Frontier, visit: Visit) -> Frontier:
    """The frontier at the end of a visit, given the one at its start."""
    frontier = frontiers.shifted(frontier, day.sites[visit.site].terms(visit.charger)[2])
    if not frontier or not can_charge(day, visit) or math.isinf(truck.battery_kwh):
        return frontier
    charger, limit_min = Charger.at(day, truck, visit.site), charge_limit_min(day, visit)
    if visit.charge_kwh is not None:
        return frontiers.after_amount(frontier, charger, visit.charge_kwh, limit_min, visit.charger)
    if visit.charger:
        return frontiers.after_stop(frontier, charger, limit_min)
    return frontiers.after_service(frontier, charger, limit_min)


def choose_amounts(day: Day, truck: Truck, legs: Sequence[Leg]) -> list[float]:
    """The charge at the end of each leg: as given, and elsewhere just what the route needs.

    If any amounts keep all the rules, these do. Otherwise they keep the battery above its reserve
    at the price of being late or, failing that too, are as large as the rules allow.
    """
    amounts_kwh = [leg.to.charge_kwh or 0.0 for leg in legs]
    chances = [i for i, leg in enumerate(legs) if can_charge(day, leg.to)]
    free = [i for i in chances if legs[i].to.charge_kwh is None]
    if not free or min(_arrivals_kwh(truck, legs, amounts_kwh)) >= truck.reserve_kwh:
        return amounts_kwh
    found = _schedule(day, truck, legs, timed=True) or _schedule(day, truck, legs, timed=False)
    for i in free:
        if found:
            amounts_kwh[i] = max(0.0, found[chances.index(i)])
        else:
            arrival_kwh = _arrivals_kwh(truck, legs, amounts_kwh)[i]
            charger = Charger.at(day, truck, legs[i].to.site)
            full_kwh = charger.after(arrival_kwh, charge_limit_min(day, legs[i].to))
            amounts_kwh[i] = full_kwh - arrival_kwh
    for i in reversed(free):  # from the back, so that no trim changes the speed of a later charge
        spare_kwh = min(_arrivals_kwh(truck, legs, amounts_kwh)[i + 1 :]) - truck.reserve_kwh
        if any(amounts_kwh[i + 1 :]) and truck.charge_curve:
            continue
        # The hair left over keeps rounding from showing a level just under the reserve.
        amounts_kwh[i] = max(0.0, amounts_kwh[i] - max(spare_kwh - 1e-10, -1e-9))
    return [kwh if kwh > 2e-9 else 0.0 for kwh in amounts_kwh]


def _schedule(day: Day, truck: Truck, legs: Sequence[Leg], timed: bool) -> tuple[float, ...]:
    """The amount at each chance that brings the truck home soonest; empty if none does."""
    frontier = frontiers.departing(day.shift_start_min, truck.start_kwh)
    for leg in legs:
        frontier = leave(day, truck, arrive(day, truck, frontier, leg, timed), leg.to)
    return min(piece.early for piece in frontier).amounts_kwh if frontier else ()


def _arrivals_kwh(truck: Truck, legs: Sequence[Leg], amounts_kwh: Sequence[float]) -> list[float]:
    level_kwh, arrivals_kwh = truck.start_kwh, []
    for leg, amount_kwh in zip(legs, amounts_kwh, strict=True):
        level_kwh -= leg.kwh
        arrivals_kwh.append(level_kwh)
        level_kwh += amount_kwh
    return arrivals_kwh
