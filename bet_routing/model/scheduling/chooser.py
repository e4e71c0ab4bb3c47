"""Chooses the schedule of an itinerary."""

from collections.abc import Iterator, Sequence

from bet_routing.model.legs import Leg, can_charge, driven_legs, stay_min
from bet_routing.model.plan import Call, Itinerary, Schedule
from bet_routing.model.problem.charger import Charger
from bet_routing.model.problem.day import Day
from bet_routing.model.problem.fleet import Truck
from bet_routing.model.scheduling.amounts import choose_amounts
from bet_routing.model.scheduling.timing import best_departure_min, window_openings_min


def choose_schedule(day: Day, itinerary: Itinerary, legs: Sequence[Leg] = ()) -> Schedule:
    """Charge just what the route needs, and wait only for windows and goods.

    The truck leaves at the itinerary's own time, if it has one and the start is flexible.
    Otherwise, if any schedule of these visits keeps every rule, this one does. A caller that has
    the `driven_legs` may pass them.
    """
    truck = day.trucks[itinerary.truck_type]
    legs = legs or driven_legs(day, truck, itinerary.visits)
    amounts_kwh = choose_amounts(day, truck, legs)
    stays_min = list(_stays_min(day, truck, legs, amounts_kwh))
    departure_min = itinerary.departure_min
    if departure_min is None or not day.has_flexible_start:
        departure_min = best_departure_min(day, truck, legs, stays_min)
    openings_min = window_openings_min(departure_min, legs, stays_min)
    calls = tuple(
        Call(leg.to, opens_min, charge_kwh, leg.release_min)
        for leg, opens_min, charge_kwh in zip(legs, openings_min, amounts_kwh, strict=True)
    )
    return Schedule(itinerary.truck or truck.name, itinerary.truck_type, departure_min, calls)


def _stays_min(
    day: Day, truck: Truck, legs: Sequence[Leg], amounts_kwh: Sequence[float]
) -> Iterator[float]:
    level_kwh = truck.start_kwh
    for leg, amount_kwh in zip(legs, amounts_kwh, strict=True):
        level_kwh, charge_min = level_kwh - leg.kwh, 0.0
        if amount_kwh and can_charge(day, leg.to):
            charger = Charger.at(day, truck, leg.to.site)
            charge_min = charger.minutes(level_kwh, level_kwh + amount_kwh)
        level_kwh += amount_kwh
        yield stay_min(leg, charge_min)
