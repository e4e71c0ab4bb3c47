"""Chooses the schedule of an itinerary."""

from bet_routing.model.legs import driven_legs
from bet_routing.model.plan import Call, Itinerary, Schedule
from bet_routing.model.problem.day import Day
from bet_routing.model.scheduling.amounts import choose_amounts


def choose_schedule(day: Day, itinerary: Itinerary) -> Schedule:
    """Leave when the shift starts, wait only for windows, and charge just what the route needs.

    If any schedule of these visits keeps every rule, this one does.
    """
    truck = day.trucks[itinerary.truck_type]
    legs = driven_legs(day, truck, itinerary.visits)
    calls = tuple(
        Call(leg.to, day.sites[leg.to.site].terms(leg.to.charger)[0], charge_kwh)
        for leg, charge_kwh in zip(legs, choose_amounts(day, truck, legs), strict=True)
    )
    return Schedule(itinerary.truck or truck.name, itinerary.truck_type, day.shift_start_min, calls)
